"""Dicts, their views and their iterators."""


def show(function, *args, **kwargs):
    try:
        print(repr(function(*args, **kwargs)))
    except Exception as error:
        print(type(error).__name__, error, *getattr(error, "__notes__", ()))


class Defaults(dict):
    def __missing__(self, key):
        return key * 2


class Mapping:
    def keys(self):
        return "xy"

    def __getitem__(self, key):
        return key.upper()


for name, *args in [
    ("get", "a"), ("get", "z", 0), ("get", []), ("pop", "a"), ("pop", (1, 2)), ("pop", "z", 0), ("popitem",), ("copy",),
    ("setdefault", "a", 5), ("setdefault", "z"), ("clear",), ("update", Mapping()), ("update", ["pq", [1, 2]]), ("update", 1),
    ("update", [1]), ("update", [(1, 2), (1,)]), ("update", 1, 2), ("fromkeys", {3, 4}, 0), ("fromkeys", "ab"),
    ("__or__", {"a": 0, "c": 3}), ("__ror__", {"b": 0}), ("__or__", []), ("__ior__", [(1, 2)]), ("__delitem__", "z"),
    ("__eq__", {"b": 2.0, "a": 1}), ("__ne__", {"a": 1, "b": 3}), ("__lt__", {}),
]:
    table = dict(a=1, b=2)
    show(lambda: (getattr(table, name)(*args), table))
show({}.popitem)
table[0], table[1] = table, table.values()
print(table, Defaults(a=1)["b"], Defaults().get("b"), type(Defaults.fromkeys("a")), type(Defaults() | {}), dict({1: 2}, self=3))

table = {1: 10, 2: 20, 3: 30}
for view in (table.keys(), table.values(), table.items()):
    print(view, len(view), list(reversed(view)), [item in view for item in (1, 10, (1, 10), (1, 0))], view.mapping[1])
    for iterator in (iter(view), reversed(view)):
        print(type(iterator).__name__, next(iterator), iterator.__length_hint__(), iterator.__reduce__()[1])
for view in (table.keys(), table.items()):
    for other in ({1, 9}, [2, (2, 20)], {1: 10, 2: 0}.keys(), {1: 10, 2: 0}.items(), set(view), 1):
        show(lambda: (view & other, other & view, view | other, view - other, other - view, view ^ other))
        show(lambda: (view.isdisjoint(other), view == other, view != other, view > other, view <= other))
print({1: []}.items() ^ {1: []}.items())

for change in (lambda: table.update(z=0), lambda: table.pop(1), lambda: table.setdefault(1, table.pop(1))):
    table = {1: 2}
    show(lambda: [change() for key in table])
table = dict.fromkeys(range(40))
for key in range(5, 40):
    del table[key]
print(table.popitem(), list(reversed(table)), table.setdefault(9), table)
