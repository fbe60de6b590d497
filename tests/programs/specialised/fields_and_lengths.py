"""Fields of named tuples, lengths and starred tuples stay right when their shortcuts stop holding."""

from array import array
from collections import deque, namedtuple

Point = namedtuple("Point", "x y")


class Loose(Point):
    pass


class Fallback(Point):
    def __getattr__(self, name):
        return "missing"


class Impostor:
    y = Point.y


def read(points, change=lambda: None):
    seen = []
    for turn in range(60):
        if turn == 40:
            change()
        for point in points:
            try:
                value = point.y
            except (AttributeError, IndexError, TypeError) as error:
                value = f"{type(error).__name__}: {error}"
            if value not in seen:
                seen.append(value)
    print(seen)


loose = Loose(3, 4)
read([Point(1, 2), tuple.__new__(Point, [1]), Impostor(), Fallback(5, 6)])
read([loose], lambda: loose.__dict__.update(y="hidden"))
read([loose], lambda: setattr(Loose, "y", Point.x))
read([loose], lambda: setattr(Loose, "y", None))
read([Point(1, 2)], lambda: setattr(Point, "y", property(lambda self: "patched")))
read([Point(1, 2), Fallback(5, 6)], lambda: delattr(Point, "y"))


class Boastful(deque):
    def __len__(self):
        return 99


def measure(container, change):
    seen = []
    for turn in range(60):
        if turn == 40:
            change(container)
        try:
            value = (len(container), 1 if container else 0)
        except (TypeError, ValueError) as error:
            value = str(error)
        if value not in seen:
            seen.append(value)
    print(seen)


measure(deque("abc"), deque.clear)
measure(Boastful("abc"), deque.clear)
measure(bytearray(), lambda it: it.extend(b"ab"))
measure(array("d", [1.5]), array.pop)
measure(b"abcd", len)
measure(memoryview(bytes(8)).cast("i"), memoryview.release)
measure(memoryview(bytes(4)).cast("i", []), memoryview.release)


class Backwards(tuple):
    def __iter__(self):
        return reversed(self)


for items in [(), (1, 2), Backwards((1, 2))]:
    print(0, *items, *items, sep="-")
