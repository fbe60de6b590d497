def show(*cases):
    for case in cases:
        try:
            print(repr(case()))
        except Exception as error:
            print(type(error).__name__, error, *getattr(error, "__notes__", ()))


class Meta(type):
    @classmethod
    def __prepare__(mcs, name, bases, **options):
        return {"seen": sorted(options)}

    def __new__(mcs, name, bases, namespace, flavour=None, **options):
        return super().__new__(mcs, name, bases, namespace, **options)


class Named:
    def __set_name__(self, owner, name):
        self.place = owner.__name__, 1 // len(name[1:])


class A(metaclass=Meta, flavour=1):
    "Doc"
    field = Named()
    def __init_subclass__(cls, tag=None): cls.tag = tag
    def __eq__(self, other): return True
    def who(self): return ["A"]
    @classmethod
    def make(cls): return cls.__name__

class B(A, tag=2):
    def who(self): return ["B", *super().who()]
    @classmethod
    def make(cls): return "B" + super().make()

class C(A):
    def who(self): return ["C", *super(C, self).who()]

class D(B, C): pass
class Plain: pass
class Other: pass
class Entries:
    def __mro_entries__(self, bases): return (Plain,)
class Reversed(type):
    def mro(cls): return [cls, *cls.__bases__[::-1], object]
class Resolved(Entries()): pass

show(lambda: (A.seen, B.tag, A.field.place, A.__hash__, A.__doc__, B.__doc__, D().who(), D.make(), D.__mro__))
show(lambda: (list(vars(Plain)), A.__subclasses__(), Resolved.__bases__, len(Resolved.__orig_bases__), type(D)))
show(lambda: (Reversed("R", (Plain, Other), {}).__mro__, vars(Plain)["__dict__"], super(B, D()), super(B, D).__self__))
show(lambda: (int.__module__, int.__name__, type.__base__, object.__bases__, type(type), type(None)(), type(...)()))
show(lambda: [name for name in dir(D()) if name not in dir(object)], lambda: Plain.__flags__ >> 8 & 7)
for bases, namespace in [
    ((A, B), {}), ((A, A), {}), ((int, str), {}), ((bool,), {}), ((1,), {}), ((A, Reversed("R", (Plain,), {})), {}),
    ((Entries(),), {}), ((), {"x": Named()}), ((), {"__qualname__": 1}), ((), {"__classcell__": 1}),
    ((), {"__slots__": [1]}), ((), {"__slots__": "a b"}), ((), {"__slots__": "a", "a": 1}), ((int,), {"__slots__": "a"}),
    ((Plain,), {"__slots__": "__dict__"}), ((KeyError, OSError), {}),
]:
    show(lambda: type("X", bases, namespace).__base__)
show(lambda: type(), lambda: type(1, 2, 3), lambda: type("a\0", (), {}), lambda: type("X", (), {}, a=1))
show(lambda: object(1), lambda: Plain(1), lambda: object.__new__(int), lambda: Plain().__init__(1), lambda: format(Plain(), "x"))
show(lambda: super(B, 1), lambda: super(1), lambda: super(B, D()).nothing, lambda: type(None)(1), lambda: bool(NotImplemented))


class Slots: __slots__ = ("b", "__a")
class More(Slots): __slots__ = ("c", "__dict__")
class Twin: __slots__ = ("b", "_Slots__a")

slots, more, plain = Slots(), More(), Plain()
slots.b, more.b, more.c, more.d, plain.x = 1, 2, 3, 4, 5
show(lambda: (Slots._Slots__a, more.b, more.c, vars(more), plain.__getstate__()), lambda: slots._Slots__a, lambda: vars(slots))
class Child(Plain): pass
for target, name, value in [
    (slots, "z", 1), (slots, "__class__", Twin), (slots, "__class__", More), (plain, "__class__", Other),
    (plain, "__class__", int), (plain, "__class__", 1), (plain, "__dict__", 1), (Child, "__bases__", (Other,)),
    (Child, "__bases__", ()), (Other, "__bases__", (Child,)), (D, "__bases__", (A, B)), (Child, "__name__", "Kid"),
    (Child, "__name__", 1), (Child, "__dict__", {}), (int, "x", 1), (Child, 1, 1), (Plain, "__abstractmethods__", ("g", "f")),
]:
    show(lambda: setattr(target, name, value) or getattr(target, name))
show(lambda: (slots.b, plain.x, Child.__mro__, D.__bases__), Plain, lambda: object.__setattr__(Child, "x", 1))


class Poser:
    __class__ = property(lambda self: int)
    __bases__ = (int,)
class Even(type):
    def __instancecheck__(cls, number): return number % 2 == 0

show(lambda: (isinstance(Poser(), int), issubclass(Poser(), int), isinstance(2, Even("E", (), {})), isinstance(1, (str, (int,)))))
show(lambda: isinstance(1, 1), lambda: issubclass(1, int), lambda: issubclass(int, 1), lambda: hash(A()), lambda: A() != 1)
show(lambda: vars(type("Mixed", (Other, type), {})("M", (), {"a": 1}))["a"])
proxy = type(vars(A))({"a": 1})
show(lambda: (proxy, proxy | {"b": 2}, proxy == {"a": 1}, proxy.get("b", 3), [*proxy.items()], len(proxy)), lambda: type(proxy)([]))
