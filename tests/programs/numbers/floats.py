def attempt(function, *args, **keywords):
    try:
        return repr(function(*args, **keywords))
    except (ArithmeticError, TypeError, ValueError) as error:
        return f"{type(error).__name__}: {error}"


def digest(results):
    state = 0
    for result in results:
        state = (state * 1000003 + int.from_bytes(result.encode())) % 0xFFFF_FFFF_FFFF_FFC5
    return state


inf, nan = float("inf"), float("nan")
sizes = [0.0, 5e-324, 2**-25, 1e-5, 0.0001, 0.1, 0.5, 1.0, 2.5, 2.675, 3.0, 250.0, 1e15, 1e16, 1e22, 1.7e308, inf]
floats = [*sizes, *[-size for size in sizes], nan]
print(*floats)
for name in "add sub mul truediv floordiv mod divmod pow lt ne".split():
    print(name, digest(attempt(getattr(a, f"__{name}__"), b) for a in floats for b in floats))
for function in round, float.hex, float.as_integer_ratio, float.is_integer, float.__floor__, float.__ceil__:
    print(function.__name__, digest(attempt(function, a) for a in floats))
print(digest(attempt(round, a, n) for a in floats for n in (-400, -308, -2, -1, 0, 1, 2, 20, 323, 400)))
print(digest(str(hash(a)) for a in floats[:-1]), all(float.fromhex(a.hex()) == a for a in floats[:-1]))
for text in " 1_0.5e-1_0 ", ".5", "5.", ".", "1e", "1_.0", "-iNfInItY", "+nan", "\u0661.\u0665", "1e999", "0x1", b"1.5", None:
    print(attempt(float, text))
for text in "0x1.8p1", "-.8", "1p-1075", "3p-1076", "1.00000000000008", "1.000000000000080001", "1p1024", "0p99999999999999999999", "1p", "0x", "inf":
    print(attempt(float.fromhex, text))

parts = [0.0, -0.0, 1.0, -2.5, 1e200, inf, nan]
numbers = [complex(real, imag) for real in parts for imag in parts]
print(*numbers[::4], hash(1.5 - 2j), 2 + 0j == 2, 2**53 + 0j == 2**53 + 1, abs(3 + 4j), (1 + 2j).conjugate())
for name in "add sub rsub mul truediv rtruediv eq".split():
    print(name, digest(attempt(getattr(a, f"__{name}__"), b) for a in numbers for b in numbers + parts))
# The last digits differ from one C library to the next.
print(digest(attempt(lambda: f"{pow(a, b):.9g}") for a in numbers for b in (0, 1, 2, -3, 0.5, 101, 1j, 1 - 1j)))
for text in "1", " ( -j ) ", "1e3-2.5J", "1+j", "infj", "nan+nanj", "1+", "1+2", "j1", "(1", "1 +2j", "1_0j", "1_j", b"1":
    print(attempt(complex, text))


class Real(float):
    def __float__(self):
        return 9.0


class Plane:
    def __complex__(self):
        return 1 + 2j


class Wrong:
    def __float__(self):
        return 1


for function, *args in [
    (float, Real(1)), (float, Wrong()), (float.from_number, Real(1)), (float.from_number, "1"), (complex, Plane()),
    (complex, 1, -0.0), (complex, "1", 1), (complex, 1, Plane()), (complex, 1, 2, 3), (complex.from_number, 2),
    (pow, 1j, 1, 1), (abs, 1.7e308 + 1.7e308j), (divmod, 1j, 1), (float.__add__, 1.0, 10**400), (float.__gt__, inf, 10**400),
]:
    print(attempt(function, *args))
print(attempt(complex, imag=2), attempt(complex, real="1"), type(Real.fromhex("1")).__name__, type(+Real(1)).__name__)
