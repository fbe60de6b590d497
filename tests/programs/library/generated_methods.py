"""The methods that dataclasses, namedtuple, enum and abc write, in their usual case and beside it."""

import abc
import collections
import dataclasses
import enum
import inspect
import traceback
import typing
from dataclasses import dataclass, field


def show(function):
    try:
        print({repr(function()) for _ in range(30)})
    except Exception as error:
        print(type(error).__name__, error, [frame.name for frame in traceback.extract_tb(error.__traceback__)][2:])


@dataclass(order=True, frozen=True)
class Point:
    x: object
    y: object = 0
    note: str = field(default="", compare=False)


class Sub(Point):
    pass


class Odd:
    def __eq__(self, other):
        return "equal"

    def __lt__(self, other):
        return "less"

    def __hash__(self):
        return 7

    def __repr__(self):
        return "Odd()"


nan = float("nan")
for a, b in [(1, 1), (1, 2), (1.0, 1), ("a", "b"), (nan, nan), (Odd(), Odd()), (None, 1), ([1], [1]), (2**70, 2**70)]:
    show(lambda: (Point(a, note="x") == Point(b), Point(0, a) == Point(0, b), Point(a) != Point(b)))
    show(lambda: (Point(a) < Point(b), Point(a) <= Point(b), Point(0, a) > Point(0, b), Point(a, 1) >= Point(b)))
    show(lambda: hash(Point(a, b)) == hash((a, b)))
show(lambda: (Point(1) == Sub(1), Point(1).__eq__(1), Point(1).__lt__(Sub(2))))
show(lambda: Point())
show(lambda: Point(1, 2, 3, 4))
show(lambda: Point(y=1, x=2))
show(lambda: setattr(Point(1), "x", 2))
print(inspect.signature(Point), Point.__init__.__qualname__, type(Point.__eq__).__name__)

hash = lambda value: 42
show(lambda: Point(1).__hash__())
del hash
show(lambda: Point(1).__hash__() == hash((1, 0)))


@dataclass
class Account:
    owner: str
    balance: int = 0
    _: dataclasses.KW_ONLY
    limit: int = 5


show(lambda: Account("a", 1, limit=2))
stores = []
Account.__setattr__ = lambda self, name, value: (stores.append(name), object.__setattr__(self, name, value))[1]
print(Account("b"), stores)
del Account.__setattr__
Account.balance = property(lambda self: self.cents // 100, lambda self, value: setattr(self, "cents", value * 100))
show(lambda: (vars(Account("c", 3)), Account("c", 3) == Account("c", 4)))
broken = Account("d")
del broken.owner
show(lambda: broken == Account("d"))


@dataclass(slots=True)
class Later:
    first: int
    items: list = field(default_factory=list)

    def __post_init__(self):
        self.items.append(self.first)


show(lambda: Later(1))

Pair = collections.namedtuple("Pair", "left right", defaults=[9])


class Labelled(Pair):
    label = "pair"


show(lambda: (Pair(1, 2), Pair(1), Pair(right=1, left=2), Labelled(3, 4), Labelled(3).label))
show(lambda: Pair())
show(lambda: Pair.__new__(list, 1, 2))
show(lambda: Pair.__new__(tuple, 1, 2))
Pair.__new__.__defaults__ = (7, 8)
show(lambda: Pair())


class Colour(enum.Enum):
    RED = 1
    GREEN = [2]
    value_like = 3


class Doubled(enum.IntEnum):
    ONE = 1

    @enum.property
    def value(self):
        return self._value_ * 2


class Named(enum.Enum):
    name = "a member called name"
    value = "a member called value"


show(lambda: (Colour.RED.value, Colour.GREEN.value, Colour.RED.name, hash(Colour.GREEN) == hash("GREEN")))
show(lambda: (Doubled.ONE.value, Named.name.name, Named.value.value, Named.name.value))
show(lambda: Colour.value)
Colour.RED._value_ = "changed"
show(lambda: Colour.RED.value)


class Shape(abc.ABC):
    pass


class Square:
    pass


class Pretender:
    __class__ = Square


show(lambda: (isinstance(Square(), Shape), isinstance(Pretender(), Shape)))
Shape.register(Square)
show(lambda: (isinstance(Square(), Shape), isinstance(Pretender(), Shape), isinstance(1, Shape)))
Shape._abc_registry_clear()
Shape._abc_caches_clear()
show(lambda: isinstance(Square(), Shape))


class Plain:
    pass


for annotation in [int, "text", Plain, Shape, list[Plain], int | None, typing.Any, list[typing.Any], typing.List[int], None]:
    fields = [("first", annotation), ("second", annotation, 2), ("third", int, field(default_factory=list, kw_only=True))]
    print(dataclasses.make_dataclass("Made", fields).__doc__, dataclasses.make_dataclass("Made", fields[2:], slots=True).__doc__)


@dataclass
class Forward(Shape):
    self: Unknown | None
    hidden: int = field(init=False)
    seed: dataclasses.InitVar[int] = 1


@dataclass
class Allocated:
    size: int

    def __new__(cls, *args):
        return super().__new__(cls)


@dataclass(init=False)
class Inheriting(Allocated):
    more: int


print(Forward.__doc__, Allocated.__doc__, Inheriting.__doc__, dataclass(type("Empty", (), {})).__doc__)
