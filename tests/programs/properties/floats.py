"""Laws of floats, checked against exact arithmetic on integers."""

import math
import random
import struct
from binascii import crc32

rng = random.Random(2)
EDGES = [0.0, 5e-324, 2.2250738585072014e-308, 0.1, 0.5, 1.0, 2.5, 2.0**50, 2.0**53, 2.0**53 + 2, 2.0**63, 1e16, 1e23]


def number():
    while True:
        (any_bits,) = struct.unpack("d", rng.randbytes(8))
        whole = float(rng.getrandbits(rng.randint(1, 60)))
        x = rng.choice((any_bits, whole, whole, rng.choice(EDGES), round(rng.uniform(0, 1000), 2), rng.random()))
        if math.isfinite(x):
            return x * rng.choice((1, -1))


def scaled(x):
    """As a multiple of the smallest float."""
    numerator, denominator = x.as_integer_ratio()
    return numerator * (2**1074 // denominator)


def nearest(numerator, denominator):
    try:
        return numerator / denominator
    except OverflowError:
        return math.inf if (numerator > 0) == (denominator > 0) else -math.inf


checksum = 0
for _ in range(1200):
    x, y, places = number(), number(), rng.randint(-3, 17)
    case, a, b = (x, y, places), scaled(x), scaled(y)
    assert float(repr(x)).hex() == float.fromhex(x.hex()).hex() == float(f"{x:.17g}").hex() == x.hex(), case
    assert x + y == nearest(a + b, 2**1074) and x * y == nearest(a * b, 2**2148), case
    assert (x < y) == (a < b) and math.floor(x) == a >> 1074 and math.floor(x) <= x <= math.ceil(x), case
    assert (int(x) + 1 > x) and (int(x) == x) == x.is_integer() and (hash(int(x)) == hash(x) or int(x) != x), case
    assert abs((round(x) << 1074) - a) <= 2**1073, case
    results = [x, hash(x), round(x, places), f"{x:.{abs(places)}e}", "%.*g" % (abs(places), x), f"{y:,.2f}"]
    if y:
        assert x / y == nearest(a, b) and x % y == nearest(a % b, 2**1074), case
        assert math.copysign(1, x % y) == math.copysign(1, y) and divmod(x, y)[1] == x % y, case
        results += [x % y, x // y]
    checksum = crc32(repr(results).encode(), checksum)
print(checksum)
