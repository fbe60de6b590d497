import builtins
import types


def show(*cases):
    for case in cases:
        try:
            print(repr(case()))
        except (Exception, SystemExit) as error:
            print(type(error).__name__, error)


def generator():
    yield


class Items(list):
    pass


# Calls that do not fit.
show(
    lambda: generator().send(),
    lambda: generator().close(1),
    lambda: generator().send(value=1),
    lambda: Items().append(),
    lambda: list.append(),
    lambda: list.__init__(),
    lambda: vars(dict)["fromkeys"](),
    lambda: int.__add__(),
    lambda: (1).__add__(),
    lambda: (1).__add__(value=1),
    lambda: (1).__neg__(1),
    lambda: (1).__pow__(),
    lambda: (1).__rpow__(1, 2, 3),
    lambda: object().__setattr__(),
    lambda: property().__get__(),
    lambda: {}.__getitem__(),
    lambda: round(1, ndigit=2),
    lambda: round(1, 2, extra=3),
    lambda: round(1, 2, ndigits=3),
    lambda: round(1, number=1),
    lambda: round(a=1, b=2, c=3),
    lambda: round(ndigits=1),
    lambda: print(sepp=""),
    lambda: sorted([], revrse=True),
    lambda: sum(iterable=[]),
    lambda: len(obj=[]),
    lambda: globals(1),
    lambda: classmethod(function=len),
    lambda: object.__new__(types.GeneratorType),
)

# What built-in functions tell about themselves.
for function in sorted, print, issubclass, input, zip, map, filter, reversed, enumerate, super:
    print(function.__name__, function.__text_signature__)
show(
    lambda: (len.__module__, [].append.__module__),
    lambda: [type(vars(kind)[name]).__name__ for kind, name in [(str, "maketrans"), (dict, "fromkeys")]],
    lambda: [type(method).__name__ for method in (list.__getitem__, tuple.__getitem__, dict.__contains__)],
    lambda: str.maketrans("a", "b") == "".maketrans("a", "b"),
)

# The builtins of `site`.
show(
    lambda: (exit, quit, help),
    lambda: exit(3),
    lambda: quit(code="enough"),
    lambda: [type(getattr(builtins, name)).__name__ for name in ("copyright", "credits", "license")],
)


# Globals and builtins that are not plain.
class Lenient(dict):
    def __missing__(self, name):
        return name.upper()


class Twin:
    def __hash__(self):
        return hash("twin")

    def __eq__(self, other):
        return other == "twin"


show(
    lambda: eval("anything", {"__builtins__": Lenient()}),
    lambda: eval("twin", {Twin(): 2}),
    lambda: eval("items.__reduce__()", {"__builtins__": {}, "items": iter([])}),
)
