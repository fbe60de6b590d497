import math
from math import inf, nan


def attempt(function, *args, **keywords):
    try:
        return function(*args, **keywords)
    except (ArithmeticError, TypeError, ValueError) as error:
        return f"{type(error).__name__}: {error}"


def digest(results):
    state = 0
    for result in results:
        state = (state * 1000003 + int.from_bytes(str(result).encode())) % 0xFFFF_FFFF_FFFF_FFC5
    return state


def coarse(result):
    """The last digit of a transcendental function depends on the C library."""
    return f"{result:.11g}" if isinstance(result, float) else result


sizes = [0.0, 5e-324, 1e-21, 0.1, 0.5, 1.0, 2.0, 3.75, 23.0, 150.5, 171.7, 200.5, 1e16, 1.7e308, inf]
floats = [*sizes, *[-size for size in sizes], nan]
inexact = "acos acosh asin asinh atan atanh cbrt cos cosh erf erfc exp exp2 expm1 gamma lgamma log log10 log1p log2 sin sinh tan tanh"
for name in inexact.split():
    print(name, digest(coarse(attempt(getattr(math, name), x)) for x in [*floats, 0, -1, 10**400]))
for name in "ceil degrees fabs floor frexp isfinite isinf isnan modf radians sqrt trunc ulp".split():
    print(name, digest(attempt(getattr(math, name), x) for x in [*floats, 7, "a"]))
for name in "atan2 log pow".split():
    print(name, digest(coarse(attempt(getattr(math, name), x, y)) for x in floats for y in floats))
for name in "copysign fmod hypot isclose nextafter remainder".split():
    print(name, digest(attempt(getattr(math, name), x, y) for x in floats for y in floats))
for name, function in ("fma", math.fma), ("fsum", lambda *v: math.fsum(v)), ("sumprod", lambda *v: math.sumprod(v, (3, 0.1, v[0]))):
    print(name, digest(attempt(function, x, y, z) for x in floats[::2] for y in floats[1::2] for z in floats[::3]))
print(digest(attempt(math.ldexp, x, n) for x in floats for n in (0, -1, 1074, -1075, 2**70, -(2**70), 1.0)))
print(digest(attempt(math.nextafter, x, -0.5, steps=n) for x in floats for n in (-1, 0, 3, 2**70)))

integers = [-6, 0, 1, 12, 21, 70, 2**63, 2**130 - 1, 6**300, 15**200 * 7, 3**700 + 2**900]
for name in "gcd", "lcm":
    print(name, digest(getattr(math, name)(a, b) for a in integers for b in integers))
for name in "comb", "perm":
    print(name, digest(attempt(getattr(math, name), n, k) for n in integers[:8] for k in integers[:5]))
print([attempt(math.factorial, n) for n in (-1, 0, 20, 25, 2**70, 1.0)], digest(attempt(math.isqrt, n) for n in integers))
print(math.gcd(), math.lcm(), math.gcd(12, 18, -8), math.perm(4), math.prod([2, 3.5], start=2), math.prod([]), math.hypot())
print(math.fsum([1e16, 1.0, 1e-16]), math.fsum([0.1] * 10), math.sumprod([2, 0.1, 1j], [3, 10, 2]), math.dist((1, 2, 3), [4, 6, 15]))
print(attempt(math.dist, [1], []), attempt(math.sumprod, [1], []), attempt(math.isclose, 1, 1, rel_tol=-1), math.tau, math.e)
