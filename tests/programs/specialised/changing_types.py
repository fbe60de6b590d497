# Numbers that change type, or reach a special value, in the middle of a loop.
import math
from fractions import Fraction
from math import sqrt

NAN, INF = float("nan"), float("inf")


class Odd(int):
    def __add__(self, other): return 100
    def __lt__(self, other): return "less"
    def __abs__(self): return -1


class Real(float):
    def __rmul__(self, other): return 0.25
    def __float__(self): return 9.0


def turn(other):
    x, seen = 1, []
    for i in range(6):
        if i == 3:
            x = other
        try:
            seen.append((2 * x, x < 2, abs(x), max(x, 1), min(1, x))[i > 3 :])
            x = x + 1
        except TypeError as error:
            seen.append(str(error))
    print(x, seen[3:5])


def annotated(n: int, scale: float, items: list[int]) -> int:
    total: int = 0
    for item in items:
        half: int = item / 2
        total += item * scale + n + half // 1
    return total


def flags():
    for a, b in [(1, 3), (True, True), (True, 2), (False, True)]:
        print(a & b, a | b, a ^ b, a + b, -a, +a, a >> 0, a and b, int(a), a if a < b else b, (a < b) & (b > 0), abs(a))


def floats(pairs):
    for a, b in pairs:
        row = [a + b, a * b, -a, 0 - a, a < b, a >= b, a == b, not a < b, min(a, b), max(a, b), 1 if a else 0]
        for op in range(4):
            try:
                row.append(a / b if op == 0 else a // b if op == 1 else a % b if op == 2 else type(a**b).__name__)
            except ArithmeticError as error:
                row.append(type(error).__name__)
        print(*row)


def domains(values):
    for x in values:
        row = []
        for op in range(8):
            try:
                if op == 0: y = math.sqrt(x) + sqrt(x)
                elif op == 1: y = round(math.log(x), 9)
                elif op == 2: y = round(math.exp(x), 9)
                elif op == 3: y = round(math.sin(x) + math.cos(x), 9)
                elif op == 4: y = int(x) % 1000
                elif op == 5: y = math.floor(x) % 1000
                elif op == 6: y = x**2 > 1
                else: y = float(x) * 0.5
            except (ArithmeticError, ValueError, TypeError) as error:
                y = f"{type(error).__name__}: {error}"
            row.append(y)
        print(row)


def drift():
    big, small, total = 1e300, -1e-300, 0
    for i in range(5):
        big *= 1e3
        small /= 1e9
        total += i if i < 3 else 0.5
        gap = big - big
        alias = gap
        print(big, small, total, gap, gap == alias, alias in [gap], gap is alias, small + 0, small * 0)


def unbound(count):
    for i in range(count):
        if i == 0:
            x = 1
        if i == 3:
            del x
        try:
            x += i
        except UnboundLocalError as error:
            print(i, error)


for other in [2.5, True, "ab", Fraction(1, 3), None, 2**70, 1.0, Odd(1), Real(1.5)]:
    turn(other)
for arguments in [(1, 2.0, [1, 2]), (1.5, 2, [1, 2]), (True, 2**70, [3, 0.5]), (0, 1, [Fraction(1, 3)]), (1, 2, (4, 6))]:
    print(annotated(*arguments))
flags()
floats([(7.5, 2.0), (-7.5, 2.0), (7.5, -2), (-8.0, 0.5), (6.0, -3.0), (0.0, -0.0), (-0.0, 5.0), (0, -1.0), (1.0, 0.1)])
floats([(NAN, 1.0), (1.0, NAN), (INF, INF), (-1.0, INF), (1e308, 10), (2**53 + 1, 2.0**53), (2.0**63, 2**63 - 1)])
domains([4.0, 4, -0.0, -1.5, -1, 1e19, 1e200, INF, NAN, 10**400, True, Real(4.0), Fraction(1, 4), "4"])
drift()
unbound(4)


def position(key):
    return key[0] if isinstance(key, tuple) else key


def positions():
    total = 0
    for turn in range(60):
        if turn == 40:
            globals()["tuple"] = int
        try:
            total += position(turn) + position((turn, 1)) + position(True) + position(0.5)
        except TypeError as error:
            print(turn, error)
            break
    del globals()["tuple"]
    print(total)


positions()
