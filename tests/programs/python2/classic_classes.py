"""Classic classes: their order, their special methods, coercion, three-way comparison and the slice methods."""
import sys, types


def attempt(action):
    try:
        print repr(action())
    except Exception, error:
        print type(error).__name__ + ":", error


class Base:
    "Documented."
    shared = 1
    def who(self): return "base"
class Left(Base): pass
class Right(Base):
    def who(self): return "right"
class Both(Left, Right): pass
class Modern(Left, Right, object): pass
class Reversed(object, Left): pass

print Both().who(), Modern().who(), Reversed().who(), [each.__name__ for each in Modern.__mro__]
print type(Both), type(Both()), type(Modern), Both, Base.__bases__, Left.__doc__, sorted(Base.__dict__), dir(Left())
print isinstance(Both, type), isinstance(Both(), object), issubclass(Both, object), map(type, [Both()])
print [hasattr(Base, name) for name in "__init__", "__mro__", "__class__", "__call__", "__name__"]
print [hasattr(Base(), name) for name in "__repr__", "__hash__", "__eq__", "__class__", "next"], callable(Base())
for action in [lambda: len(Base()), lambda: Base()[0], lambda: Base()(), lambda: -Base(), lambda: Base() + 1,
               lambda: iter(Base()), lambda: Base(1), lambda: Base().absent, lambda: Base.absent, lambda: Base() / 2]:
    attempt(action)
Base.__dict__["added"] = 2
Left.__bases__ = (Right,)
print Left().added, Left().who(), types.InstanceType(Base, {"shared": 5}).shared

own = Both()
own.__len__ = lambda: 0
own.__dict__["__str__"] = lambda: "its own"
setattr(own, "__add__", lambda other: other * 2)
print len(own), bool(own), bool(Both()), own, own + 4, list(Both.__bases__) == [Left, Right]


class Proxy:
    def __init__(self, target): self.target = target
    def __getattr__(self, name): return getattr(self.target, name)

proxy = Proxy([3, 1, 2])
print len(proxy), proxy[0], proxy[1:], 2 in proxy, list(proxy), proxy, proxy == [3, 1, 2], Proxy(7) + 1, Proxy(7) / 2


class Guarded:
    __slots__ = ("only",)
    def __new__(cls): raise SystemError
    def __getattribute__(self, name): raise SystemError
    value = property(lambda self: "computed")

guarded = Guarded()
print guarded.value,
guarded.value = "stored"
print guarded.value, Guarded().value


class Number:
    def __init__(self, value): self.value = value
    def __coerce__(self, other): return self.value, other

print Number(7) + 1, 20 / Number(7), Number(2) ** 3, divmod(Number(7), 2), Number(1) < 2, cmp(3, Number(3))
print coerce(1, 2.5), coerce(1, 2L), coerce(Number(4), 1)


class Version:
    def __init__(self, number): self.number = number
    def __cmp__(self, other): return cmp(self.number, getattr(other, "number", other))
    def __repr__(self): return "v%d" % self.number
class Same(object):
    def __eq__(self, other): return True

print sorted([Version(2), Version(1)]), max(Version(1), 3), 2 > Version(1), Version(1) == 1, Version(1) != Version(1)
attempt(lambda: hash(Version(1)))
print Same() == Same(), Same() != Same(), len({Same(): 1})
print sorted([(), "a", [], None, 1.5, {}, u"b", 1L]), {1: 2} < {1: 3}, cmp({1: 1}, {}), None < -sys.maxint
attempt(lambda: 1j < 2j)


class Slices:
    def __len__(self): return 10
    def __getitem__(self, key): return key
class OldSlices(object):
    def __len__(self): return 10
    def __getitem__(self, key): return "item", key
    def __getslice__(self, start, stop): return start, stop
    def __setslice__(self, start, stop, value): print "set", start, stop, value
    def __delslice__(self, start, stop): print "del", start, stop

old = OldSlices()
print Slices()[-2:], Slices()[::2], Slices()[..., 1], old[:-1], old[1:2:], old["a":], old[slice(1, 2)]
old[1:] = "x"
old[:2] += (1,)
del old[-3:-1]


class Protocols(object):
    count = 0
    def __nonzero__(self): return 0
    def __iter__(self): return self
    def next(self):
        self.count += 1
        if self.count > 2: raise StopIteration
        return self.count
    def __div__(self, other): return "div"
    def __rdiv__(self, other): return "rdiv"
    def __idiv__(self, other): return "idiv"
    def __oct__(self): return "oct"
    def __hex__(self): return "hex"
    def __long__(self): return 5L

each = Protocols()
print bool(each), list(each), each / 1, 1 / each, oct(each), hex(each), repr(long(each))
each /= 2
Protocols.__nonzero__ = lambda self: 2
print each, bool(Protocols())
