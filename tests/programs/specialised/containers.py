# Containers that change, or are not what they were, in the middle of a loop.
import builtins
from array import array
from collections import OrderedDict, defaultdict


class Doubling(list):
    def __getitem__(self, i): return 2 * list.__getitem__(self, i)
    def __len__(self): return 99
    def __contains__(self, item): return True
    def __iter__(self): return iter("it")


class Lenient(dict):
    def __missing__(self, key): return -1
    def get(self, key, default): return "own"
    def items(self): return [[1, 2], "ab", (3,)]


class Clearing:
    def __init__(self, target): self.target = target
    def __del__(self): self.target.clear()


def attempt(function, *arguments):
    seen = []
    try:
        function(seen, *arguments)
    except Exception as error:
        seen.append(f"{type(error).__name__}: {error}")
    print(*seen)


def index(seen, items):
    for i in [0, -1, True, 2, -4, 3, 2**64, 1.0]:
        try:
            seen.append(items[i] * 2)
        except (LookupError, TypeError) as error:
            seen.append(type(error).__name__)
    seen.append([(len(items), key in items) for key in (items[0], items[1])])


def store(seen, items):
    for i, value in enumerate([1, 255, True, 256, -1, 2**63, 0.5]):
        try:
            items[i % 2] = value
            seen.append(items[i % 2] + 1)
        except (OverflowError, TypeError, ValueError) as error:
            seen.append(type(error).__name__)


def lookup(seen, table):
    for key in [1, "a", 1.0, True, 2, (1, 2), 2**61, []]:
        seen.append((table.get(key, 0), key in table))


def pairs(seen, table, change):
    for key, value in table.items():
        seen.append((key, value))
        if len(seen) == 2:
            change(table)


def numbered(seen, items, start, change):
    for i, item in enumerate(items, start):
        seen.append((i, item))
        if len(seen) == 2:
            change(items)


def zipped(seen, left, right, change):
    for a, b in zip(left, right):
        seen.append((a, b))
        if len(seen) == 2:
            change(right)
    seen.append(list(left))


def shrinking(seen):
    items = [1, 2, Clearing(None), 4]
    items[2].target = items
    for i in range(len(items)):
        items[i] = i
        seen.append(items[0] + len(items))


for items in [[1, 2.5, "c"], (1, 2, 3), "abc", "aé😀", b"abc", array("d", [1, 2, 3]), range(3), Doubling([1, 2, 3])]:
    attempt(index, items)
for items in [{0: 1, 1: 2}, defaultdict(int), Lenient()]:
    attempt(index, items)
for items in [[0, 0], bytearray(2), array("B", [0, 0]), array("q", [0, 0]), array("Q", [0, 0]), array("f", [0, 0]), (0, 0)]:
    attempt(store, items)
for table in [{1: "one", "a": None, (1, 2): 3}, {1.0: "float"}, Lenient(a=1)]:
    attempt(lookup, table)
for change in [len, dict.clear, lambda d: d.update(c=30), lambda d: d.update(z=0), lambda d: d.pop("a")]:
    attempt(pairs, dict(a=1, b=2, c=3), change)
moved = OrderedDict(a=1, b=2)
moved.move_to_end("a")
attempt(pairs, moved, len)
attempt(pairs, Lenient(), len)
for change in [list.clear, list.pop, list.reverse, lambda items: items.extend(range(2)), lambda items: items.insert(0, 0)]:
    attempt(numbered, [5, 6, 7], 0, change)
    attempt(zipped, iter("abcde"), [5, 6, 7], change)
for start in [2**50 - 2, 2**63 - 2, True, 0.5]:
    attempt(numbered, "abc", start, len)
attempt(numbered, Doubling([1]), 0, len)
shared = iter(range(7))
attempt(zipped, shared, shared, id)
attempt(zipped, [1], 5, id)
attempt(shrinking)
globals()["enumerate"] = lambda items, start: [(start, "global")]
builtins.zip, original = lambda a, b: ["xy", "z"], zip
attempt(numbered, [1], 0, len)
attempt(zipped, [1], [2], len)
builtins.zip = original


def names():
    """Names of 8 to 12 small letters are told apart by their hashes alone."""
    words = [stem + tail for stem in ("abcdefg", "abcdefgh", "_bcdefgh~~~", "ABCDEFGH") for tail in "a_~`\x7f?\0é"]
    words += [word + "a" for word in words]
    counts = {}
    for word in words * 3:
        word = "".join(list(word))
        counts[word] = counts.get(word, 0) + 1
    print(len(words), len(counts), sorted(set(counts.values())), len(set(words)), b"abcdefgh" in counts)


names()


def cases():
    edges = "@AZ[`az{\0\x7f"
    for text in ("", "A", "z", edges, edges * 15, edges + "éß中", "É" + edges, edges * 3 + "\udc80", "ÀÉ"):
        lower, upper = text.lower(), text.upper()
        print(ascii(lower[-30:]), ascii(upper[-30:]), len(lower), len(upper), {"".join(list(lower)): 1}.get(lower))


cases()
