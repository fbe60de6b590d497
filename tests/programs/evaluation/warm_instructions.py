"""Code that has run often still notices every change to what it depends on."""

import sys


def warm(function, *args):
    return {repr(function(*args)) for _ in range(40)}


def attempt(function, *args):
    try:
        return warm(function, *args)
    except Exception as error:
        return f"{type(error).__name__}: {error}"


class Base:
    kind = "base"

    def __init__(self):
        self.size = 1

    def describe(self):
        return "Base"


class Leaf(Base):
    def describe(self):
        return "Leaf of " + super().describe() + " and " + super(Leaf, self).describe()


def read(item):
    return item.size, item.kind, item.describe()


def write(item):
    item.size = 5
    return vars(item) if item.kind == "open" else item.size


leaf = Leaf()
print(warm(read, leaf))
Base.kind = "changed"
print(warm(read, leaf))
Leaf.kind = "own"
print(warm(read, leaf))
Base.describe = lambda self: "new Base"
print(warm(read, leaf))
leaf.describe = lambda: "instance"
print(warm(read, leaf), warm(write, leaf))
Base.size = property(lambda self: "property", lambda self, value: None)
print(warm(read, leaf), warm(write, leaf))
del Base.size
print(warm(read, leaf))
Leaf.__getattribute__ = lambda self, name: (lambda: "hook") if name == "describe" else name
print(warm(read, leaf))
del Leaf.__getattribute__
Leaf.__setattr__ = lambda self, name, value: object.__setattr__(self, name, -value)
print(warm(write, leaf))
del Leaf.__setattr__
leaf.__class__ = Base
print(warm(read, leaf))
leaf.__dict__ = {"kind": "open", "size": 9}
print(warm(read, leaf), warm(write, leaf))
del leaf.kind
print(warm(read, leaf))
del leaf.size
print(attempt(read, leaf))


class Other:
    kind = "other"

    def describe(self):
        return "Other"


class Middle(Base):
    pass


class Moving(Middle):
    pass


moving = Moving()
print(warm(read, moving))
Middle.__bases__ = (Other,)
print(warm(read, moving))


def arithmetic(a, b):
    return a + b, a - b, a * b, a < b, a == b


for pair in [(1, 2), (2**50, 2**50), (1.5, 2), (2, 0.5), (True, True), (2**70, 1), ("a", "b"), (3, 4)]:
    print(attempt(arithmetic, *pair))


def member(item):
    return item in {1, "two", 3.0, None}, item not in (1, "two")


for item in [1, True, 3, "two", None, "other", frozenset(), set(), []]:
    print(attempt(member, item))


def pairs(source):
    return [(b, a) for a, b in source()]


for source in [{1: 2}.items, lambda: enumerate("ab"), lambda: zip("ab", "cd"), lambda: ["xy", [1, 2]], lambda: [(1,)], lambda: [3]]:
    print(attempt(pairs, source))


def growing():
    table = {1: 1, 2: 2}
    for key, value in table.items():
        table[key + 2] = value


print(attempt(growing))


def measure(item):
    return len(item), isinstance(item, str)


print(warm(measure, "abc"))
len = lambda item: "shadowed"
isinstance = lambda item, kind: kind.__name__
print(warm(measure, "abc"))
del len, isinstance
print(warm(measure, [1]))


def rebind(item):
    sys._getframe(1).f_locals["first"] = None
    return item


def displaced():
    first = [1, 2] * 2
    return rebind(first), first


print(warm(displaced))


def replacement():
    return "new code"


def replaced():
    replaced.__code__ = replacement.__code__
    return ["old code"] * 2


print(replaced(), replaced())


class Noisy:
    def __del__(self):
        print("dropped")


def consume(item):
    del item
    print("after del")


consume(Noisy())


class Maker:
    size = len
    make = classmethod(lambda cls, *args: (cls.__name__, args))
    fixed = staticmethod(lambda *args: args)
    plain = lambda *args: args


class Heir(Maker):
    @classmethod
    def inherited(cls):
        return super().make(1), super().fixed(2), super().plain(3), super().size("four"), type(super().__new__(cls))


class Meta(type):
    def mro(cls):
        return super().mro()


print(warm(Heir.inherited), warm(Meta("Last", (Heir,), {})().inherited))
