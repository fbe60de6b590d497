"""Sizes that cannot be allocated, and containers that change while they are in use."""

HUGE = [
    lambda: [0] * 10**14, lambda: (0, 1) * 2**62, lambda: [0].__imul__(2**61), lambda: [] * 2**62, lambda: [0] * 2**63,
    lambda: "a" * 2**62, lambda: "ab" * 2**62, lambda: "\u20ac" * 2**61, lambda: b"a" * 2**62, lambda: bytes(2**62),
    lambda: bytearray(b"ab") * 2**62, lambda: bytearray(b"ab").__imul__(2**62), lambda: bytearray().resize(2**62),
    lambda: 1 << 2**60, lambda: 1 << 2**70, lambda: 0 << 2**70, lambda: -1 >> 2**70, lambda: (1).to_bytes(2**62),
    lambda: "a".center(2**62), lambda: b"a".zfill(2**62), lambda: "%*d" % (2**62, 1), lambda: "%*d" % (-(2**63), 1),
    lambda: format("a", f"{2**62}"), lambda: format(1.0, f".{2**40}f"),
    lambda: list(range(2**60)), lambda: sorted(range(2**60)), lambda: len(range(2**64)),
]
for make in HUGE:
    try:
        print(make(), end=" ")
    except (MemoryError, OverflowError, ValueError) as error:
        print(type(error).__name__, end=" ")
print()


class Meddler:
    """Every comparison and hash changes the container under test."""

    act = None

    def meddle(self):
        act, Meddler.act = Meddler.act, None
        if act:
            act()

    def __eq__(self, other):
        self.meddle()
        return False

    __lt__ = __eq__

    def __hash__(self):
        return 1

    def __index__(self):
        self.meddle()
        return 5

    def __repr__(self):
        self.meddle()
        return "m"


def filled(kind):
    items = [Meddler() for _ in range(12)]
    return dict.fromkeys(items) if kind is dict else kind(items)


USES = {
    list: [
        lambda c: Meddler() in c, lambda c: c.index(Meddler()), lambda c: c.remove(Meddler()), lambda c: c.count(0),
        lambda c: c == filled(list), lambda c: c < filled(list), lambda c: c.sort(), repr, lambda c: c[Meddler()],
        lambda c: c[Meddler() :: 2], lambda c: c.pop(Meddler()), lambda c: c.insert(Meddler(), 0), lambda c: c * Meddler(),
        lambda c: c.__delitem__(slice(Meddler(), None, 3)), lambda c: c.__setitem__(slice(1, Meddler()), c),
    ],
    dict: [
        lambda c: c[Meddler()], lambda c: c.setdefault(Meddler()), lambda c: c.pop(Meddler(), 0), repr,
        lambda c: c == filled(dict), lambda c: c | filled(dict), lambda c: filled(dict).update(c),
        lambda c: c.keys() & filled(set), lambda c: c.items() ^ filled(dict).items(),
    ],
    set: [
        lambda c: c.add(Meddler()), lambda c: c.discard(Meddler()), repr, lambda c: c == filled(set),
        lambda c: c & filled(set), lambda c: c - filled(set), lambda c: c ^ filled(set), lambda c: filled(set) | c,
        lambda c: c.__isub__(filled(set)), lambda c: c.__ixor__(filled(set)), lambda c: c.isdisjoint(filled(list)),
    ],
}
for kind, uses in USES.items():
    consistent = 0
    for use in uses:
        for grows in False, True:
            container = filled(kind)
            grow = container.extend if kind is list else container.update
            Meddler.act = (lambda: grow(zip(range(40), range(40)))) if grows else container.clear
            try:
                use(container)
            except (LookupError, RuntimeError, ValueError):
                pass
            Meddler.act = None
            consistent += len(container) == len(list(container))
    print(kind.__name__, consistent)


class Counted:
    comparisons = limit = 0

    def __init__(self, rank, place):
        self.rank, self.place = rank, place

    def __lt__(self, other):
        Counted.comparisons += 1
        if Counted.comparisons == Counted.limit:
            raise OverflowError
        return self.rank < other.rank


blocks = [number for start in (0, 50) for block in range(4) for number in range(block * 100 + start, block * 100 + start + 50)]
for ranks in blocks, [number * 37 % 11 for number in range(300)], [*range(200, 400), *range(200)]:
    for Counted.limit in 0, 420:
        Counted.comparisons, items = 0, list(map(Counted, ranks, range(len(ranks))))
        try:
            items.sort()
            print([(item.rank, item.place) for item in items] == sorted(zip(ranks, range(400))), Counted.comparisons < 600)
        except OverflowError:
            pass
        print(sorted(item.place for item in items) == list(range(len(ranks))))
for reverse in False, True:
    partly = [3, 1, 2, 5, 4, None, 0]
    try:
        partly.sort(reverse=reverse)
    except TypeError:
        print(partly)
