"""The abstract base classes of numbers."""

from numbers import Complex, Integral, Number, Rational, Real

__all__ = ["Number", "Complex", "Real", "Rational", "Integral"]
