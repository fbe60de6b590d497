"""Sorting, and the other built-in functions of iterables."""


def show(function, *args, **kwargs):
    try:
        print(repr(function(*args, **kwargs)))
    except Exception as error:
        print(type(error).__name__, error, *getattr(error, "__notes__", ()))


class Logged:
    def __init__(self, value):
        self.value = value

    def __lt__(self, other):
        log.append((self.value, other.value))
        return self.value < other.value


class Squares:
    def __len__(self):
        return 3

    def __getitem__(self, index):
        return (0, 1, 4)[index]


def returning():
    return 5
    yield


data = [n * n * 7919 % 1009 - 500 for n in range(700)] + list(range(300)) + list(range(200, 0, -1))
for key in [
    None, abs, str, lambda n: n / 7 if n % 2 else n // 7, lambda n: "a long prefix %d" % (n % 50), lambda n: (n % 5, str(n % 7)),
    lambda n: (str(n % 3), -n), lambda n: [n % 9], lambda n: n % 11 * 2**70, lambda n: (0.0, -0.0, 0)[n % 3], lambda n: (1,) * (n % 3),
]:
    print([hash(tuple(sorted(data[:size], key=key, reverse=reverse))) for size in (9, 1200) for reverse in (False, True)])
for values in ([3, 1, 2, 5, 4], [2, 2, 1, 1, 0, 3, 1], [1, 2, 3]):
    log = []
    print([item.value for item in sorted(map(Logged, values))], log)
shuffled = [float("nan") if n % 3 == 0 else n for n in data]
print(sorted(shuffled[:12]), sorted(map(id, sorted(shuffled))) == sorted(map(id, shuffled)))
items = [3, 1, 2]
show(items.sort, key=lambda item: items.append(item) or item)
show(items.sort, key=lambda item: 1 / (item - 2))
print(items)

for function, *args in [
    (sorted,), (sorted, [1, "a"]), (sorted, [(1, "a"), (1, 2)]), (min,), (min, []), (min, 1), (min, 1, 1.0), (max, 1.0, 1, 0),
    (max, "abc"), (sum, [0.1] * 10), (sum, [1, 1e100, True, -1e100]), (sum, [2**62] * 4), (sum, [0.1j, 1, 0.1] * 10), (sum, [], ""),
    (sum, [], b""), (sum, [[1], [2]], []), (sum, [-0.0], -0.0), (sum, [1e308, 1e308]), (sum, [0.5, 10**400]), (sum, [], True),
    (any, [0, "", 3]), (all, [1, 0]), (all, []), (len, 1), (iter, 1, 2), (iter,), (next, 1), (next, iter([]), 7),
    (next, returning()), (reversed, {1}), (reversed,), (map, len), (filter, 1), (enumerate,), (enumerate, [], "a"), (zip, 1),
]:
    show(function, *args)
for function, args, keywords in [
    (min, [[]], {"default": 0}), (min, [1, 2], {"default": 0}), (max, [1, -2, 2], {"key": abs}), (max, [1], {"size": 1}),
    (sorted, [[]], {"size": 1}), (filter, [None, []], {"size": 1}),
]:
    show(function, *args, **keywords)
for iterator in [
    iter(Squares()), reversed(Squares()), iter([3, 2, 1].pop, 3), enumerate("ab", 2**63 - 1), zip(), zip("ab"), zip("ab", "cde"),
    zip("a", "b", "c"), zip("a", "", strict=True), zip("", "", "a", strict=True), map(max, "ab", "ba", "c", strict=True),
    map(next, [iter("a"), iter(""), iter("b")]), map(pow, [2, 3], [3, 2]), filter(None, [0, 1]), filter(str.isupper, "aB"),
]:
    print(type(iterator).__name__, [len(part) if type(part) is tuple else part for part in iterator.__reduce__()[1:]])
    show(list, iterator)
