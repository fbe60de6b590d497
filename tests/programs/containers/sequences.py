"""Lists, tuples, slices and ranges."""

import sys


def show(function, *args, **kwargs):
    try:
        print(repr(function(*args, **kwargs)))
    except Exception as error:
        print(type(error).__name__, error, *getattr(error, "__notes__", ()))


class Items(list):
    pass


class Row(tuple):
    def __init__(self, items, label=None):
        self.label = label


class Clearing:
    def __eq__(self, other):
        victim.clear()
        return False


BIG = 2**70
for name, *args in [
    ("pop",), ("pop", 0), ("pop", 9), ("pop", BIG), ("insert", -9, 0), ("insert", -1, 0), ("insert", 9, 0), ("remove", 2),
    ("remove", 7), ("index", 2), ("index", 2, 2), ("index", 2, -BIG, -3), ("index", 2, None), ("count", 2.0), ("copy",),
    ("clear",), ("reverse",), ("extend", "ab"), ("extend", 1), ("append",), ("sort", 1), ("__imul__", 2),
    ("__mul__", BIG), ("__mul__", 2**62), ("__rmul__", -1), ("__add__", ()), ("__iadd__", (5,)), ("__getitem__", "a"),
    ("__getitem__", BIG), ("__getitem__", 4), ("__setitem__", -5, 0), ("__delitem__", 4), ("__delitem__", True),
    ("__setitem__", slice(1), 1), ("__setitem__", slice(0, 4, 2), [1]), ("__setitem__", slice(3, 1), "xy"), ("__init__", "z"),
]:
    items = [1, 2, 3, 2]
    show(lambda: (getattr(items, name)(*args), items))

for key in [slice(a, b, c) for a in (None, -BIG, 2, -2) for b in (None, 1, 9) for c in (None, 2, -1, -BIG)]:
    deleted, assigned = list(range(6)), list(range(6))
    del deleted[key]
    assigned[key] = "abcdef"[: len(assigned[key])]
    print(key.indices(6), list(range(6))[key], tuple(range(6))[key], range(3, 15, 2)[key], deleted, assigned)

items = [1, 2]
items += items
items[1:2] = items
items.append(items)
print(items, Items("ab") + [1], type(Items()[:]), Row("ab", label=1).label, Row("a") * 1, Row("ab").__getnewargs__())
nan = float("nan")
for a, b in [([1, 2], [1, 3]), ([1], [1, 0]), ((nan,), (nan,)), ((1, "a"), (1, 2)), ([], ()), (slice(1), slice(2))]:
    show(lambda: (a == b, a != b, a < b, a <= b, a > b, a >= b))
for search in [list.count, list.__contains__, list.index, lambda items, _: items == [0, 0]]:
    victim = [Clearing(), 1]
    show(search, victim, 1)

Hooks = type(sys.get_asyncgen_hooks())
hooks = Hooks("ab")
for function, *args in [
    (tuple, 1), (list, 1, 2), (().index, 1), (().__add__, []), ((1,).__getitem__, 1), (hash, (1, (2.5, 3))), (hash, ([],)),
    (range,), (range, 1, 2, 0), (range, 1.0), (slice,), (hash, slice(1, 2, 3)), (slice(1).indices, -1), (len, range(BIG)),
    (slice(1, 2, 0).indices, 1), (slice("a").indices, 1), (slice(-1, None, -3).indices, BIG), (slice(1).__reduce__,),
    (range(3).__getitem__, 3), (range(3).__getitem__, "a"), (range(3).index, 5), (range(3).index, "a"), (range(3).index, 2.0),
    (lambda: [] * "a",), (Hooks, (1,)), (Hooks, 1), (Hooks, "ab", 1), (Hooks, "ab", {"size": 1}), (setattr, hooks, "finalizer", 2),
    (lambda: (hooks, hooks.finalizer, hooks[:1], hooks.n_fields, hooks.__match_args__, hooks.__reduce__()[1]),),
    (lambda: hooks.__replace__(firstiter=0),), (lambda: hooks.__replace__(size=0),), (setattr, range(1), "stop", 2),
    (delattr, slice(1), "step"),
]:
    show(function, *args)
for constructor in (list, tuple, Items, range):
    show(constructor, key=1)

for span in [range(0), range(5, 0, -2), range(BIG, BIG + 5, 2), range(2**63 - 2, 2**63 + 1), range(-(2**63), 2**63 - 1, 2**62)]:
    print(span, len(span), bool(span), list(span), list(reversed(span)), span[::-1], [n in span for n in (3, 3.0, BIG + 2)])
    print(span == span[:], span.count(1), span.__reduce__(), hash(span) == hash(span[:]))

for iterator in [f(x) for f in (iter, reversed) for x in ([1, 2, 3], (1, 2, 3), range(3), range(BIG, BIG + 3))]:
    print(type(iterator).__name__, next(iterator), iterator.__length_hint__(), iterator.__reduce__()[1:])
    iterator.__setstate__(1)
    print(list(iterator), iterator.__length_hint__(), iterator.__reduce__()[1:])
