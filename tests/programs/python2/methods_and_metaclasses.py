"""Unbound methods, the old names of a function's parts, `__metaclass__`, and the errors of calls."""
import types


def attempt(action):
    try:
        print repr(action())
    except Exception, error:
        print type(error).__name__ + ":", error


def outer(cell):
    def inner(first, second=2):
        "Inner."
        return cell
    return inner

inner = outer(5)
inner.func_dict["note"] = 1
print inner.func_name, inner.func_doc, inner.func_defaults, inner.func_code.co_argcount, inner.note
print inner.func_globals is globals(), inner.func_closure[0].cell_contents


class Shape(object):
    def area(self, scale=1): return 4 * scale
    def __repr__(self): return "<shape>"
    unit = staticmethod(lambda: 1)
class Square(Shape):
    area = Shape.area

print Shape.area, Square().area, Shape.area.im_self, Square.area.im_class, Shape().area.im_func.__name__
print type(Shape.area), type(Shape.area) is type(Shape().area), Shape.area == Square.area, Shape.area(Square(), 2)
print types.MethodType(lambda self: 7, None, Shape)(Shape()), types.MethodType(lambda self: self, 3, int)()
for action in [lambda: Shape.area(3), lambda: Shape.area(), lambda: Shape.__dict__["unit"](), lambda: inner(),
               lambda: inner(1, 2, 3), lambda: inner(1, first=1), lambda: inner(1, third=3), lambda: outer(),
               lambda: outer(1, 2), lambda: Shape.unit(1), lambda: Shape(1), lambda: Shape().area(1, 2)]:
    attempt(action)


class Meta(type):
    def __new__(cls, name, bases, members):
        print "making", name, sorted(members)
        return type.__new__(cls, name, bases, members)
class Made:
    __metaclass__ = Meta
class Derived(Made):
    value = 1

__metaclass__ = type
class Implied: pass
del __metaclass__

class Listed:
    def __metaclass__(name, bases, members): return name, bases

print type(Derived), Implied.__mro__, Listed, int, KeyError, type(None), type(xrange(1)), int.__module__


class Single(object):
    def __new__(cls, *args): return object.__new__(cls, *args)
    def __init__(self, value): self.value = value

class Slotted(object):
    __slots__ = ["hidden", "kept"]
    hidden = "class variable"

print Single(3).value, Slotted().hidden, Slotted.kept
attempt(lambda: type("Broken", (int, str), {}))
