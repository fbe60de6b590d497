import sys


def show(*cases):
    for case in cases:
        try:
            print(repr(case()))
        except Exception as error:
            print(type(error).__name__, error)


def outer(a, b: int = 1, /, *c, d: "later" = 2, **e) -> None:
    "Doc"
    def inner(): return a
    return inner

class Box:
    size: int
    def method(self): "Method"
    def __repr__(self): return "box"
    @property
    def value(self): "Value"; return self.stored
    @value.setter
    def value(self, new): self.stored = new
    @staticmethod
    def static(x: str): return x
    @classmethod
    def of(cls): return cls

box, inner, code, Function = Box(), outer(7), outer.__code__, type(outer)
cell = inner.__closure__[0]
show(lambda: (outer.__doc__, outer.__defaults__, outer.__kwdefaults__, outer.__annotations__, inner.__qualname__, outer.__closure__))
show(lambda: (code.co_varnames, code.co_cellvars, code.co_flags, code.co_argcount, code.co_firstlineno, inner.__code__.co_freevars))
show(lambda: (cell.cell_contents, Function(inner.__code__, {}, closure=(type(cell)(8),))(), code.replace(co_name="x").co_name))
show(lambda: Function(inner.__code__, {}), lambda: Function(code, {}, 1), lambda: type(cell)().cell_contents, lambda: cell > type(cell)())
show(lambda: (box.method, box.method == box.method, box.method.__doc__, box.method.__name__, box.of, Box.method.__get__(box)))
show(lambda: (Box.value.__doc__, Box.value.__name__, vars(Box)["static"](1), vars(Box)["static"].__annotations__, vars(Box)["of"].__name__))
show(lambda: (Box.__annotations__, type("X", (Box,), {}).__annotations__, Box.__annotate__(1)), lambda: int.__annotations__)
show(lambda: (len, len.__module__, len.__text_signature__, list.append, int.__add__, [].append.__qualname__, (1).__add__.__objclass__))
show(lambda: (vars(dict)["fromkeys"], len.__call__("ab"), list.append.__get__([]).__self__, len == len, Function.__name__, callable(box)))
show(lambda: delattr(box, "value"), lambda: property().__get__(box), lambda: outer.__get__(None), lambda: box.method.nothing)
Module, Namespace = type(sys), type(sys.implementation)
module = Module("m")
for target, name, value in [
    (box, "value", 3), (outer, "__name__", "renamed"), (outer, "__name__", 1), (outer, "__defaults__", 1), (outer, "__globals__", {}),
    (inner, "__code__", code), (outer, "__annotate__", 1), (outer, "__annotations__", None), (cell, "cell_contents", 9),
    (Box, "__annotations__", {"a": 1}), (Box.value, "fget", 1), (module, "__dict__", {}), (module, "__annotations__", {}),
]:
    show(lambda: setattr(target, name, value) or getattr(target, name))
show(lambda: (inner(), outer.__annotate__, Box.__annotate__, module, dir(module), sys), lambda: module.x)
module.__getattr__, module.__file__ = str.upper, "m.py"
space = Namespace({"a": 1}, b=2)
space.me = space
show(lambda: (module.x, module, space, Namespace(a=1) == Namespace(a=1), Namespace(a=1).__replace__(b=2)), lambda: Namespace({1: 2}))


def scopes(first):
    second = lambda: first
    del second
    view = sys._getframe().f_locals
    view["first"], view["added"] = 5, 6
    print(first, dir(), view["added"], "second" in view, [locals()["n"] for n in "a"], sys._getframe().f_back.f_code.co_name)
    show(lambda: view.pop("first"), lambda: view["nothing"], sys._getframe().clear)

scopes(1)
class Body:
    here = 1
    print([name for name in locals() if name[0] != "_"], globals()["Box"])
    def aliased(self, parent=super): return locals() and __class__ and parent().__thisclass__
show(Body().aliased, lambda: vars(1))
print(locals() is globals())
paused = (n for n in "ab")
show(paused.__next__, paused.gi_frame.clear)
