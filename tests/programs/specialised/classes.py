# Classes and instances that change in the middle of a loop. Each change is undone before the next.
import sys


class Base:
    LIMIT = 10
    def size(self): return self.x + self.LIMIT


class Other:
    LIMIT = 20
    def size(self): return -1


class Point(Base):
    def __init__(self, x, y=2):
        self.x = x
        self.y = y
    def size(self): return super().size() + self.y
    def move(self, by): self.x += by
    @property
    def double(self): return self.x * 2
    @staticmethod
    def unit(): return 1
    @classmethod
    def limit(cls): return cls.LIMIT


class Child(Point):
    LIMIT = 30
    def move(self, by): self.x -= by


class Between(Base):
    def size(self): return 500


class Diamond(Point, Between):
    pass


class Slotted:
    __slots__ = ("x", "y")
    def __init__(self, x, y):
        self.x = x
        self.y = y
    def norm(self): return self.x * self.x + self.y


def probe(label, change):
    p, seen = Point(1), []
    for i in range(5):
        if i == 3:
            change(p)
        try:
            p.move(1)
            q = Point(y=i, x=Point(7).y)
            seen.append((p.x + p.y, p.size(), p.double, Point.LIMIT + p.limit() + p.unit(), q.x + q.y, isinstance(p, Base)))
        except Exception as error:
            seen.append(f"{type(error).__name__}: {error}")
    print(label, *seen[2:])


def patched(owner, name, value):
    old = vars(owner).get(name)
    probe(name, lambda p: setattr(owner, name, value))
    if old is None:
        delattr(owner, name)
    else:
        setattr(owner, name, old)


def slots():
    s = Slotted(1, 2)
    for i in range(6):
        if i == 2: del s.y
        if i == 3: s.y = 0.5
        if i == 4: Slotted.x = 9
        try:
            print(s.norm(), Slotted(i, i).norm())
        except AttributeError as error:
            print(error)


def mixed():
    backwards = Point.__new__(Point)
    backwards.y, backwards.x = 100, 1
    points = [Point(1), Child(1), Diamond(1), backwards, Point(0.5)]
    for _ in range(3):
        for p in points:
            p.move(2)
            print(p.size() + p.limit(), end=" ")
    print()


freed = []
patched(Point, "move", lambda self, by: None)
patched(Base, "size", lambda self: 1000)
patched(Base, "LIMIT", 0.5)
patched(Point, "LIMIT", 2**63)
patched(Point, "double", 5)
patched(Point, "unit", lambda self: 70)
patched(Point, "__init__", lambda self, x, y: self.__dict__.update(x=-x, y=-y))
patched(Point, "__init__", lambda self, x, y: 1)
patched(Base, "y", property(lambda self: 40, lambda self, value: None))
patched(Base, "x", property(lambda self: 40))
patched(Base, "__setattr__", lambda self, name, value: object.__setattr__(self, name, value * 2))
patched(Base, "__getattribute__", lambda self, name: 9 if name == "x" else object.__getattribute__(self, name))
patched(Base, "__del__", lambda self: freed.append(self.y))
print(sorted(freed))
probe("shadow", lambda p: setattr(p, "size", lambda: "own"))
probe("constant", lambda p: setattr(p, "LIMIT", 0))
probe("deleted", lambda p: delattr(p, "y"))
probe("vars", lambda p: vars(p).update(x=50, double=0, move=abs))
probe("__dict__", lambda p: setattr(p, "__dict__", {"y": 0.5, "x": 8}))
probe("crowded", lambda p: [setattr(p, f"a{i}", i) for i in range(40)])
for kind in Child, Diamond, Other:
    probe(kind.__name__, lambda p: setattr(p, "__class__", kind))
probe("__bases__", lambda p: setattr(Point, "__bases__", (Other,)))
Point.__bases__ = (Base,)
patched(sys.modules[__name__], "super", Other)
probe("__defaults__", lambda p: setattr(Point.__init__, "__defaults__", (60,)))
mixed()
probe("__new__", lambda p: setattr(Base, "__new__", lambda cls, x, y=0: Slotted(-x, -y)))
slots()
