"""What the runtime does quickly for a subclass or a dataclass stops as soon as the class says otherwise."""

from collections import namedtuple
from dataclasses import dataclass
from enum import IntEnum, StrEnum


class Level(IntEnum):
    LOW = 1
    HIGH = 2


class Word(StrEnum):
    A = "a"
    B = "b"


class Backwards(int):
    def __lt__(self, other):
        return int(self) > other


Pair = namedtuple("Pair", "first second")
for _ in range(20):
    answers = Level.LOW < Level.HIGH, Level.HIGH == 2, Level.LOW < 1.5, Word.A < "b", Pair(1, 2) <= (1, 3), Word.A == 1
    answers += Backwards(1) < Backwards(2), 0 > Backwards(1), Pair(1, "a") == Pair(1, "b")
print(answers)
Level.__lt__ = lambda self, other: "patched"
print(Level.LOW < Level.HIGH, Level.HIGH > Level.LOW)


class Bag(list):
    pass


class Once(list):
    def __iter__(self):
        return self

    def __next__(self):
        if not self:
            raise StopIteration
        return self.pop()


def total(items, scale: int):
    result = 0
    for item in items:
        result += item * scale
    return result


print([total(Bag([1, 2, 3]), 2) for _ in range(3)], total(Bag([1, 2**62, 3]), 4), total(Once([1, 2**62, 3]), 4))
Bag.__iter__ = lambda self: iter([7])
print(total(Bag([1, 2, 3]), 2))


@dataclass(frozen=True)
class Point:
    x: float
    y: float = 0.0

    def __add__(self, other):
        return Point(self.x + other.x, self.y + other.y) if isinstance(other, Point) else NotImplemented


def made():
    return [Point(float(i), 2.0) + Point(1.0, 1.0) for i in range(20)][-1]


print(made(), vars(made()))
for wrong in 1, None:
    try:
        Point(1.0) + wrong
    except TypeError as error:
        print(error)
Point.__init__.__code__ = (lambda cell: lambda self, x, y: cell.__setattr__(self, "z", x))(object).__code__
print(vars(Point(1.0, 2.0)))

numbers = list(range(6))
numbers[:3] = numbers[2::-1]
numbers[2:4] = [[], "a"]
numbers[1:3] = [7, 8]
numbers[:] = numbers
print(numbers, min([2, 1.0, 1]), max(1, 3.0, 3), max([float("nan"), 1]), "é" in "aé", "b" in "abc", "ab" + "é")
print({1.0: "a", complex(2, 0): "b"}[2], hash(-1.0), hash(complex(-1, 2)), 65 in {1, 129}, 65 in {65} - {1})
