"""Rational numbers."""

from fractions import Fraction

from _python2 import _hints

__all__ = ["Fraction", "gcd"]


def gcd(a: _hints.Any, b: _hints.Any) -> _hints.Any:
    while b:
        a, b = b, a % b
    return a


Fraction.__div__ = Fraction.__truediv__
Fraction.__rdiv__ = Fraction.__rtruediv__
