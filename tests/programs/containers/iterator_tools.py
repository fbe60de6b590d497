"""The itertools module."""

import itertools


def show(function, *args, **kwargs):
    try:
        print(repr(function(*args, **kwargs)))
    except Exception as error:
        print(type(error).__name__, error, *getattr(error, "__notes__", ()))


def head(name, args):
    keywords = args.pop() if args and type(args[-1]) is dict else {}
    return list(itertools.islice(getattr(itertools, name)(*args, **keywords), 13))


def small(number):
    return number < 3


for name, *args in [
    ("count",), ("count", 2**63 - 2, 2), ("count", 0.5, -1), ("count", "a"), ("cycle", "abc"), ("cycle", ""), ("cycle",),
    ("repeat", 1), ("repeat", 1, 2), ("repeat", 1, -2), ("accumulate", [1, 2, 3]), ("accumulate", [1, 3, 2], max, {"initial": 2}),
    ("batched", "abcde", 2), ("batched", "abc", 2, {"strict": True}), ("batched", "", 0), ("chain", "ab", [], (1,)), ("chain", "a", 1),
    ("chain", {"size": 1}), ("compress", "abcd", [1, 0, 1]), ("dropwhile", small, [1, 5, 2]), ("takewhile", small, [1, 5, 2]),
    ("filterfalse", small, [1, 5, 2]), ("filterfalse", None, [0, 1, ""]), ("takewhile", small), ("islice", "abcdefg", 2),
    ("islice", "abcdefg", 1, None, 3), ("islice", "abc", 2, 1), ("islice", "", -1), ("islice", "", -1, 1), ("islice", "", 0, 1, 0),
    ("islice", ""), ("pairwise", "abc"), ("pairwise", "a"), ("starmap", pow, [(2, 3), [3, 2]]), ("zip_longest",),
    ("zip_longest", "abc", "d", {"fillvalue": 0}), ("zip_longest", {"size": 1}), ("product",), ("product", "ab", ""),
    ("product", "ab", [0], {"repeat": 2}), ("product", {"repeat": -1}), ("product", "a", "b", {"repeat": 2**62}), ("permutations", "abc"),
    ("permutations", "abcd", 2), ("permutations", "a", 2), ("permutations", "a", 0), ("permutations", "a", "b"),
    ("combinations", "abcd", 2), ("combinations", "a", 2), ("combinations", "", 0), ("combinations", "", -1), ("tee", "", -1),
    ("combinations_with_replacement", "abc", 2), ("combinations_with_replacement", "", 1), ("tee", 1, 0),
]:
    show(head, name, args)
print(itertools.count(True), itertools.count(1, 1.0), itertools.repeat("a"), itertools.repeat(1, 3), hash(tuple(itertools.permutations(range(6), 4))))
print([(key, list(group)) for key, group in itertools.groupby("aAbccC", str.lower)], [list(group) for _, group in list(itertools.groupby("aab"))])
source = iter(range(20))
print(list(itertools.islice(source, 1, 6, 3)), next(source), list(itertools.chain.from_iterable(["ab", "c"])))
first, second = itertools.tee(range(100_000))
print(next(first), next(first.__copy__()), sum(first), next(second), next(itertools.tee(second)[0]), next(second))
first, second = itertools.tee(iter(lambda: next(second), None))
show(next, first)
