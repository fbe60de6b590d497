import types
from typing import ParamSpec, TypeVar


def show(*cases):
    for case in cases:
        try:
            print(repr(case()))
        except Exception as error:
            print(type(error).__name__, error)


# Members, which are read-only or slots.
class Slotted:
    __slots__ = ("slot",)


T = TypeVar("T")
members = [
    (show, "__globals__"),
    (types.MethodType(show, 1), "__self__"),
    (property(), "fget"),
    (staticmethod(show), "__func__"),
    (super(Slotted, Slotted()), "__thisclass__"),
    (Slotted, "__base__"),
    (list[int], "__args__"),
    (T, "__covariant__"),
    (types, "__dict__"),
    (types.SimpleNamespace(), "__dict__"),
]
for owner, name in members:
    print(vars(type(owner))[name], end=" ")
    show(lambda: setattr(owner, name, {}))
show(
    lambda: type(Slotted.slot) is types.MemberDescriptorType is not types.GetSetDescriptorType,
    lambda: Slotted().slot,
    lambda: delattr(Slotted(), "slot"),
    lambda: delattr(Slotted, "__name__"),
    lambda: type("Both", (set, frozenset), {}),
)


# An AttributeError learns what was looked up, unless it knows.
class Failing:
    @property
    def computed(self):
        raise AttributeError("from a property")

    @property
    def indirect(self):
        return Slotted().inner

    __eq__ = __add__ = computed


class Hooked:
    def __getattr__(self, name):
        raise AttributeError("from a hook")


for owner, name in (Failing(), "computed"), (Failing(), "indirect"), (Hooked(), "absent"):
    try:
        getattr(owner, name)
    except AttributeError as error:
        print(error, error.name, type(error.obj).__name__)
show(lambda: Failing() == Failing(), lambda: Failing() + 1)


# The fallbacks of modules and methods are theirs, and not those of `object`.
class Plain:
    pass


class Module(Plain, types.ModuleType):
    computed = Failing.computed


module = Module("module")
show(lambda: module.computed)
module.__getattr__ = str.upper
show(
    lambda: [(module.absent, module.computed) for _ in range(2)],
    lambda: types.ModuleType.__getattribute__(module, "absent"),
    lambda: object.__getattribute__(module, "absent"),
    lambda: types.MethodType(show, 1).__name__,
    lambda: object.__getattribute__(types.MethodType(show, 1), "__name__"),
    lambda: vars(Plain)["__dict__"].__set__(module, {}),
)


# An order that `mro()` makes up.
class Adopting(type):
    def mro(cls):
        return (cls, Plain, object) if cls.__name__ != "Absent" else (Plain, object)


class Adopted(metaclass=Adopting):
    pass


for Plain.count in range(3):
    print(Adopted.count, Adopted().count)
show(lambda: Adopting("Absent", (), {}))


# The objects of `typing`.
class Late:
    pass


late = Late()
alias = dict[T, late]
print(alias.__parameters__)
late.__typing_subst__ = print
T.note = "kept"
show(
    lambda: (T.note, T.__module__, hasattr(T, "__dict__")),
    lambda: ParamSpec("P", bound=(int, str)).__bound__,
    lambda: TypeVar("U", bound=(int, str)),
    lambda: iter(int | str),
    lambda: 1 in (int | str),
)
try:
    alias[int]
except TypeError as error:
    print(str(error).partition("> ")[2])
