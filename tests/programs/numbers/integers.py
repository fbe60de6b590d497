def attempt(function, *args, **keywords):
    try:
        return repr(function(*args, **keywords))
    except (ArithmeticError, TypeError, ValueError, MemoryError) as error:
        return f"{type(error).__name__}: {error}"


def digest(results):
    state = 0
    for result in results:
        state = (state * 1000003 + int.from_bytes(result.encode())) % 0xFFFF_FFFF_FFFF_FFC5
    return state


# Each side of every change of representation.
edges = [sign * (2**bits + step) for bits in (0, 1, 50, 53, 63, 64, 127, 128, 200) for step in (-1, 0, 1) for sign in (1, -1)]
for name in "add sub mul truediv floordiv mod divmod and or xor lt eq ge".split():
    print(name, digest(attempt(getattr(a, f"__{name}__"), b) for a in edges for b in edges))
for name in "lshift rshift round".split():
    print(name, digest(attempt(getattr(a, f"__{name}__"), b) for a in edges for b in (-40, -1, 0, 1, 2, 3, 64, 127, 128)))
print("pow", digest(attempt(pow, a, b) for a in edges for b in (0, 1, 2, 3, 64, 127, 128)))
# The last digits differ from one C library to the next.
print(digest(attempt(lambda: f"{a**b:.9g}") for a in edges for b in (-40, -1)))
for function in hash, float, abs, hex, oct, bin, int.__neg__, int.__invert__, int.bit_length, int.bit_count:
    print(function.__name__, digest(attempt(function, a) for a in edges))
print(digest(attempt(pow, a, b, c) for a in edges[::5] for b in edges[::3] for c in edges[::3]))
print(digest(f"{a < float(b)}{a == float(b)}{b + 0.5 > a}" for a in edges for b in edges))
print(digest(attempt(a.to_bytes, n, "little", signed=s) for a in edges for n in (0, 1, 8, 16, 26) for s in (0, 1)))
print([int.from_bytes(b"\xfe" + bytes(n), order, signed=True) for n in (0, 17) for order in ("big", "little")])

for text in " +1_0\n", "-0x_fF", "0b2", "010", "0_0", "1__0", "_1", "", "- 1", "\u2003\u0661\uff12", "1\0", b"12", bytearray(b"z"):
    print(attempt(int, text), attempt(int, text, 0), attempt(int, text, 36), sep=" | ")


class Index:
    def __index__(self):
        return 7


class Count(int):
    def __rpow__(self, base, modulus=None):
        return "reflected", modulus


for function, *args in [
    (int, -2.9), (int, 1e22), (int, float("nan")), (int, Index()), (int, []), (int, 1, 2), (int, "1", 1), (int, "1" * 4301),
    (int, memoryview(b"12")), (str, 10**4300), (len, str(10**4299)), (float, 2**1024 - 2**970), (float, 2**1024 - 2**970 - 1),
    (int.__truediv__, 10**400, 3), (int.__truediv__, 3, 2**1075), (int.__truediv__, 0, -(2**70)), (int.__lshift__, 1, 2**70),
    (int.__lshift__, 1, 2**62), (int.__rshift__, -5, 2**70), (pow, -1, 2**70 + 1), (pow, 2, Count(3), 5), (pow, 2, 1.0, 1),
    (pow, "a", 1, 1), (divmod, 1, "a"), (round, 25, -1), (round, 35, -1), (round, 5, -400), (round, []), (abs, ""),
    (hex, Index()), (hex, 1.0), (int.from_bytes, "a"), (int.from_bytes, [1, 0]), (int.to_bytes, 1, 1, "middle"),
    (int.__new__, bool, 1), (bool.__and__, True, True), (bool.__xor__, True, 3), (bool, []), (Count(2**70).__getnewargs__,),
]:
    print(attempt(function, *args))
print([type(x).__name__ for x in (Count("5"), +Count(5), Count.from_bytes(b"a"), True.real, bool.from_bytes(b"a"), True | True)])
print(int("7" * 4000, 8) % 1009, (3**2000 // 7**500) % 1009, True + True, (6).as_integer_ratio(), (6).denominator)
