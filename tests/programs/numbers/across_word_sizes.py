"""Integers on both sides of each change of representation."""

import math
import operator
import random
import zlib

random.seed(11)
sizes = [0, 1, 31, 32, 50, 51, 52, 63, 64, 65, 127, 128, 129, 192, 500, 3000]
numbers = [number for bits in sizes for number in (2**bits - 1, 2**bits, random.getrandbits(bits))]
numbers += [-number for number in numbers[::2]]


def outcome(function, *args):
    try:
        return hex(function(*args))
    except (ArithmeticError, ValueError) as error:
        return str(error)


def digest(function, cases):
    print(function.__name__, zlib.crc32(" ".join(outcome(function, *case) for case in cases).encode()))


pairs = [(a, b) for a in numbers for b in numbers]
for name in "add sub mul floordiv mod and_ or_ xor".split():
    digest(getattr(operator, name), pairs)
for shift in (operator.lshift, operator.rshift):
    digest(shift, [(a, count) for a in numbers for count in (-1, 0, 1, 13, 63, 64, 65, 127, 128, 200)])
digest(math.gcd, pairs + [(a * c, b * c) for a, b in pairs[::37] for c in numbers[::13]])
digest(math.isqrt, [(a * a + offset,) for a in numbers for offset in (-1, 0, 1)])
digest(pow, [(a, exponent, m) for a, m in pairs[::5] for exponent in (-3, -1, 0, 2, 65537) if abs(m) < 2**200])
