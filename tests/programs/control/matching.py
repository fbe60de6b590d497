"""The tests behind patterns, and template strings."""


class Point:
    __match_args__ = ("x", "y")
    x, y = 1, 2


class Twice(Point):
    __match_args__ = ("x", "x")


class Short(Point):
    __match_args__ = ("x",)


class Listed(Point):
    __match_args__ = ["x", "y"]


class Row(list): pass
class Count(int): pass


class Lenient(dict):
    def __missing__(self, key): return "invented"


class Keys:
    a = b = "same"


def classify(subject):
    match subject:
        case []: return "empty"
        case [first, *rest]: return first, rest
        case {"k": value, **rest}: return value, rest
        case {Keys.a: _, Keys.b: _}: return "unreachable"
        case int(whole) | str(whole): return "itself", whole
        case Twice(x, y) if type(subject) is Twice: return x, y
        case Short(x, y): return x, y
        case Listed(x): return x
        case Point(z=_): return "unreachable"
        case Point(x, y=y): return x, y
        case float(_, _): return "unreachable"


for subject in [(), Row([1, 2]), range(3), memoryview(b"ab"), "ab", b"ab", iter([]), {"k": 1, "j": 2}, Lenient(j=1),
                Lenient(k=0), {"same": 1, "j": 2}, Count(3), Point(), Twice(), Short(), Listed(), 1.5]:
    try:
        print(classify(subject))
    except (TypeError, ValueError) as error:
        print(repr(error))

name = "world"
template = t"hello {name!r:>{3}}{1 + 1}"
Template, Interpolation = type(template), type(template.interpolations[0])
print(template, list(template), template.values, (template + t"!" + template).strings, sep="\n")
print(Template("a", "b", Interpolation(1), Interpolation(2, "two", "s")), Interpolation.__match_args__)
for action in [lambda: template + "a", lambda: Template(1), lambda: Interpolation(1, "", "x")]:
    try:
        action()
    except (TypeError, ValueError) as error:
        print(repr(error))
