# Operators, setters and constructors that are small enough to run without a frame.
import sys
import traceback


class Vec:
    def __init__(self, x, y):
        self.x = x
        self.y = y
    def __repr__(self): return f"<{self.x} {self.y}>"
    def __add__(self, other):
        if not isinstance(other, Vec):
            return NotImplemented
        return Vec(self.x + other.x, self.y + other.y)
    def __mul__(self, k): return Vec(self.x * k, self.y * k)
    def __neg__(self): return Vec(-self.x, -self.y)
    def __lt__(self, other): return self.x < other.x if isinstance(other, Vec) else NotImplemented
    def __eq__(self, other): return self.x == other.x if isinstance(other, Vec) else NotImplemented
    def __getitem__(self, i): return self.x[i]
    def __setitem__(self, i, value): self.x[i] = value
    def cross(self, other):
        self.x = other.y
        self.y = other.x + self.x
        return other.y
    def advance(self, by):
        self.x += 1
        self.y = self.y // by
    def replace(self, value):
        self.x = value
        self.y = self.y + 1
        return self.x
    @property
    def ratio(self): return divide(self.x, self.y)


class Eager(Vec):
    def __radd__(self, other): return "reflected"
    def __gt__(self, other): return "greater"
    def __eq__(self, other): return []


class Shy(Vec):
    def __radd__(self, other): return NotImplemented


class Stranger:
    def __radd__(self, other): return "stranger"


class Meddler:
    def __init__(self, owner): self.owner = owner
    def __del__(self):
        print("freed", self.owner, sys._getframe(1).f_code.co_name)
        self.owner.x, self.owner.y = "meddled", 100


def divide(a, b):
    return a / b


def first(a, b):
    return a


def report(error):
    print(type(error).__name__, error, [(frame.name, frame.lineno) for frame in traceback.extract_tb(error.__traceback__)])


def operators():
    a = Vec(1, 2)
    for b in [Vec(3, 4), Vec(1, 0.5), Eager(1, 1), Shy(1, 1), Stranger(), 5, Vec(2**63, 0), Vec("s", 0), Vec(0, 0)]:
        try:
            print(a == b, a != b, -a * 2 + b, a < b)
        except TypeError as error:
            report(error)
    for i in range(4):
        if i == 2:
            Vec.__iadd__ = lambda self, other: self
        before = a
        a += a
        print(a, a is before)


def setters():
    a, b = Vec(1, 2), Vec(30, 40)
    for other in [b, b, a, b, a]:
        print(a.cross(other), a, end=" ")
    for by in [1, 2, 0, 0.5, None, 2**64]:
        try:
            a.advance(by)
            print(a, a.ratio + 1)
        except (ZeroDivisionError, TypeError) as error:
            report(error)
    for i in range(4):
        if i == 2:
            a.x = Meddler(a)
        print(a.replace(i), a)


def items():
    for v in [Vec([1, 2], 0), Vec([3, 4], 0), Vec({1: 5, -1: 6}, 0), Vec([7], 0), Vec((8, 9), 0), Vec(Vec([1, 2], 0), 0)]:
        try:
            v[1] += v[-1] * 2
            print(v)
        except (IndexError, TypeError) as error:
            report(error)


def unused():
    for i in [2, 1, 0]:
        try:
            print(first(i, 1 // i), Vec(i, 1 % i).x)
        except ZeroDivisionError as error:
            report(error)


operators()
setters()
items()
unused()
