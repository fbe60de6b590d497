"""The runtime's shortcuts give way at the first thing that they do not cover."""

import gc
import heapq
import random
import re
import weakref
from collections import OrderedDict


def records(keys, values):
    for _ in range(3):
        record = dict(zip(keys, values))
    return record


def zipped():
    global dict, zip
    names = [f"name{number}" for number in range(40)]
    for keys in (["a", "b"], ("a", "b", "a"), ["a", 1, "c"], "ab", [], names[:9], names, ["a", "b", "c", "d"]):
        for values in ([1, 2, 3], (None,) * 40, range(2)):
            record = records(keys, values)
            print(list(record.items())[-3:], len(record), all(key in record for key in list(record)))
    for keys, values in ([[[]], [1]], [["a"], 5]):
        try:
            records(keys, values)
        except TypeError as error:
            print(error)
    dict = OrderedDict
    print(records(["a"], [1]))
    del dict
    zip = lambda keys, values: [(values[0], keys[0])]
    print(records(["a"], [1]))
    del zip


class Noisy:
    def __init__(self, name):
        self.name = name

    def __del__(self):
        print("freed", self.name)


class Holder:
    def __init__(self, first, second, third):
        self.first = first
        self.second = second
        self.third = third


def freeing():
    shared = Noisy("shared")
    for make in (Holder, lambda *items: items, lambda *items: list(items)):
        for place in range(4):
            holder = make(*[Noisy(place) if index == place else shared for index in range(3)])
            del holder
            print("after", place)
    holder = Holder(shared, 1, 2)
    watcher = weakref.ref(holder, lambda _: print("gone"))
    del holder, shared
    print(watcher())
    gc.collect()
    kind = type("Passing", (), {})
    last, watcher = kind(), weakref.ref(kind)
    del kind, last
    gc.collect()
    print(watcher())


class Alike:
    def __init__(self, text):
        self.text = text

    def __hash__(self):
        return hash(self.text)

    def __eq__(self, other):
        return False


def numerals():
    texts = ["0" * size for size in range(6, 18)] + ["10.0.1.23", "10.0.12.3", "2025-01-15", "12:30:45", "1234567\0"]
    texts += ["1234567;", "1234567+", "12345678\0", "12345678,"]
    for kind in (set, lambda keys: {key: None for key in keys}):
        table = kind(texts)
        print(len(table), all("".join(list(text)) in table for text in texts), "10.0.1.24" in table)
        print([text in kind([Alike(text)]).copy() for text in ("abc", "10.0.1.23")], b"10.0.1.23" in table)


def queues():
    rng = random.Random(5)
    makers = [
        lambda: rng.randrange(9),
        lambda: (rng.randrange(4), rng.random()),
        lambda: (rng.choice([1, 1.0, True, 2**70, 0.5]), rng.choice("abc")),
        lambda: (1, 2, 3)[: rng.randrange(4)],
    ]
    for make in makers:
        for push, pop in ((heapq.heappush, heapq.heappop), (heapq.heappush_max, heapq.heappop_max)):
            heap = []
            for _ in range(14):
                push(heap, make())
            print([pop(heap) for _ in range(6)], heap)


def guesses():
    patterns = [
        r'(\w+) ([^ ?]+)\S* (\d+|-)',
        r"(\w+)(\w) (x)?",
        r"([a-c]+)[c ]+(d|ce)",
        r"(a+)(a*)\W?\1",
        r"^(\d+)\d?(?:-(x)|(\d))$",
        r"(?P<all>[ab]+)b?,0123456789(\d)",
    ]
    texts = ["GET /a?b=1 200", "GET /a -", "abcce abc d", "aaaa-aa", "123", "12-x", "abb,01234567890", "abb,0123", "a"]
    for pattern in map(re.compile, patterns):
        found = filter(None, [way(text) for text in texts for way in (pattern.search, pattern.fullmatch)])
        print([(match.span(), match.groups(), match.lastindex) for match in found])


def literals():
    patterns = [r"(^|[^x])ab", r".{0,2}ab(c)?", r"\w+-ab", r"(ab|c)d", r"(?:ab)?[cé]", r"(.|--){1,3}ab", r"(?<=x).ab"]
    for pattern in map(re.compile, patterns):
        for text in ("ab xab -ab", "éé€ab😀😀abc", "no such thing", "cd ---ab word-ab x-ab abd"):
            print([match.span() for match in pattern.finditer(text)], end=" ")
        print()


for check in (zipped, freeing, numerals, queues, guesses, literals):
    check()
