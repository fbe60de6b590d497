"""Mathematical functions. Most are those of 3.14 themselves, which the optimiser knows."""

import math as _math
from math import (
    acos,
    acosh,
    asin,
    asinh,
    atan,
    atan2,
    atanh,
    copysign,
    cos,
    cosh,
    degrees,
    e,
    erf,
    erfc,
    exp,
    expm1,
    fabs,
    fmod,
    frexp,
    fsum,
    gamma,
    hypot,
    isinf,
    isnan,
    ldexp,
    lgamma,
    log,
    log1p,
    log10,
    modf,
    pi,
    pow,
    radians,
    sin,
    sinh,
    sqrt,
    tan,
    tanh,
    trunc,
)

__all__ = [name for name in dir() if not name.startswith("_")] + ["ceil", "factorial", "floor"]


def floor(x: float, /) -> float:
    if type(x) is not float:
        x = ldexp(x, 0)
    return x // 1.0 if x - x == 0.0 else x


def ceil(x: float, /) -> float:
    if type(x) is not float:
        x = ldexp(x, 0)
    return -(-x // 1.0) if x - x == 0.0 else x


def factorial(x: float, /) -> int:
    if isinstance(x, float):
        if not x.is_integer():
            raise ValueError("factorial() only accepts integral values")
        x = int(x)
    return _math.factorial(x)
