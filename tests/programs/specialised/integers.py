# Integers that outgrow each machine width in the middle of a loop.
EDGES = [2**31, 2**50, 2**53, 2**63, 2**64, 2**127]
MASK = 2**64 - 1


def cross(edge):
    up, down, seen = edge - 3, 3 - edge, []
    for _ in range(6):
        up += 1
        down = down - 1
        seen.append((up - edge, down + edge, -down - up, abs(down) == up, up * 2 // 2 - edge, (up + up - 1) % 10))
    print(up, down, seen[1:5], [n == float(edge) for n in range(edge - 1, edge + 2)])


def grow():
    a, b, product, square, shifted, negative = 0, 1, 1, 3, 1, -1
    for i in range(1, 131):
        a, b = b, a + b
        shifted <<= 1
        negative *= 2
        if i < 30:
            product *= i
        if i < 8:
            square = square**2
        if i in (50, 51, 63, 64, 127, 128):
            print(i, a, shifted, negative // -1 == shifted, ~negative % 1000, 1 << i == shifted, 3 << i >> i - 1)
    print(product, square)


def masked(x, mask):
    h = g = k = 1
    for i in range(20):
        x = (x * 6364136223846793005 + 1442695040888963407) & 0xFFFFFFFFFFFFFFFF
        h = ((h ^ x) * 16777619 - i) & 0xFFFFFFFF
        g = (g << 13 ^ x >> 7 ^ ~h) & mask
        # The high bits matter under a shift to the right or a division.
        k = ((k * x >> 40) + x * x // 3 + (-x >> 70) + (h << i * 7)) & MASK
    print(x, h, g, k)


def modular(x, m):
    y = z = 2
    for i in range(20):
        x = (x * x + i) % m
        y = (y * x * x * x - x) % m
        z = (i - z * x) % 1000000007
    print(x, y, z)


def signs(pairs):
    for a, b in pairs:
        row = []
        for op in range(7):
            try:
                if op == 0: c = a // b
                elif op == 1: c = a % b
                elif op == 2: c = a / b
                elif op == 3: c = a >> b
                elif op == 4: c = a << b if b < 99 else a & -b
                elif op == 5: c = a**b if b < 9 else a ^ -b
                else: c = (a << b) & 255 if b < 99 else a | -b
            except (ArithmeticError, ValueError) as error:
                c = str(error)
            row.append(c)
        print(a, b, row)


def constants(values):
    for a in values:
        print(a // 4, a % 4, a // -4, a % -4, a >> 2, a >> 64, a & -4, a % 1, a // -1, a**0, a / 3, min(a, 0), max(a, -1))


def ranges():
    for start, stop, step in [(2**50 - 2, 2**50 + 2, 1), (2**63 - 3, 2**63 - 1, 5), (2 - 2**63, -2 - 2**63, -1)]:
        total = 0
        for i in range(start, stop, step):
            total += i + 1
        print(i, total)


for edge in EDGES:
    cross(edge)
grow()
for seed, mask in [(1, 255), (-5, MASK), (2**70, 2**63), (True, -2), (7, 2**65 - 1)]:
    masked(seed, mask)
for modulus in [97, -97, 2**50 + 1, 2**61 - 1, 2**63, -(2**63), 2**64 + 13, 2**127 - 1, 97.0]:
    modular(12345, modulus)
signs([(7, 2), (-7, 2), (7, -2), (-7, -2), (7, 0), (0, -1), (0, 0), (-1, 63), (1, 63), (5, 64), (-(2**50), -1)])
signs([(-(2**63), -1), (2**53 + 1, 3), (2**63 - 1, 2**53 + 1), (True, True), (3, 2**64), (9, 4)])
constants([7, -7, 0, -(2**50), 2**53 + 1, -(2**63), 2**64, False])
ranges()


def in_place(start, step):
    """A large integer that nothing else holds is changed where it is, which no other name may notice."""
    total, kept = start * 3, []
    for turn in range(12):
        total *= step
        total += turn * step + start
        if turn % 4 == 0:
            kept.append(total)
        total += total
        total -= start
        kept.append(start * step + total - total * 2)
    before = total
    total -= before - 5
    small = start * 7 - start * 6 - start
    print(total, small, {total: 1}[5], hash(kept[0]), kept[::5], before, start)


class Large(int):
    pass


for start in (2**127, 2**128, -(2**200), 10**50, Large(2**130)):
    for step in (0, 1, -1, 3, -(2**63), 2**64, 2**130, True):
        in_place(start, step)


def wide_constants(which):
    word = 1
    for _ in range(2):
        word = (word * 6364136223846793005 + 1) & 0xFFFFFFFFFFFFFFFF
        if which == 0:
            word = 18446744073709551615
        elif which == 1:
            word = -9223372036854775808
        elif which == 2:
            word = 18446744073709551616
        elif which == 3:
            word = -9223372036854775809
        print(which, end=" ")
        print(word)


for which in range(4):
    wide_constants(which)
