"""Laws of integers, around every width at which their representation changes."""

import random
from binascii import crc32

rng = random.Random(1)
WIDTHS = [0, 1, 7, 8, 30, 31, 32, 49, 50, 51, 52, 53, 62, 63, 64, 65, 126, 127, 128, 129, 192, 700]
BASE = 1000


def number():
    width = rng.choice(WIDTHS)
    size = rng.getrandbits(width) if rng.random() < 0.5 else (1 << width) + rng.randint(-2, 2)
    return size * rng.choice((1, -1))


def digits(n):
    text = str(abs(n))
    return [int(text[max(0, end - 3) : end]) for end in range(len(text), 0, -3)]


def long_multiplication(a, b):
    """Uses only small numbers."""
    a, b = digits(a), digits(b)
    total = [0] * (len(a) + len(b) + 1)
    for i, x in enumerate(a):
        for j, y in enumerate(b):
            total[i + j] += x * y
    for i in range(len(total) - 1):
        total[i + 1] += total[i] // BASE
        total[i] %= BASE
    return "".join(f"{digit:03}" for digit in reversed(total)).lstrip("0") or "0"


checksum = 0
for _ in range(600):
    a, b, c, shift = number(), number(), number(), rng.randrange(140)
    case = a, b, c, shift
    assert (a + b) - b == a == -(-a) == ~~a and (a + b) + c == a + (b + c), case
    assert a * (b + c) == a * b + a * c and str(abs(a * b)) == long_multiplication(a, b), case
    assert (a & b) + (a | b) == a + b and (a ^ b) ^ b == a and ~(a & b) == ~a | ~b, case
    assert a << shift == a * 2**shift and a >> shift == a // 2**shift, case
    assert (a < b) == (a - b < 0) == (not a >= b) and (a == b) == (str(a) == str(b)), case
    assert int(str(a)) == int(hex(a), 16) == int(f"{a:_b}", 2) == a, case
    assert int.from_bytes(a.to_bytes(a.bit_length() // 8 + 1, signed=True), signed=True) == a, case
    assert (abs(hash(a)) - abs(a)) % (2**61 - 1) == 0 or hash(a) == -2, case
    results = [a + b, a * b, a & c, hash(a), float(a), a.bit_count(), round(a, -shift // 8)]
    if b:
        quotient, remainder = divmod(a, b)
        assert (quotient, remainder) == (a // b, a % b) and quotient * b + remainder == a, case
        assert abs(remainder) < abs(b) and remainder * b >= 0, case
        assert pow(a, shift % 9, b) == a ** (shift % 9) % b, case
        results += [quotient, a / b]
    items = range(a, a + b % 50 * (c or 1), c or 1)
    cut = slice(*(rng.choice((None, rng.randint(-60, 60) or 1)) for _ in range(3)))
    assert list(items[cut]) == list(items)[cut] and (not items or items[-1] == list(items)[-1]), (items, cut)
    checksum = crc32(repr([results, items[cut]]).encode(), checksum)
print(checksum)
