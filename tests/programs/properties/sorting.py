"""Sorting is stable, and gives what a plain merge does, for every kind of key and every pattern of runs."""

import bisect
import heapq
import random
from binascii import crc32

rng = random.Random(5)


class Ranked:
    def __init__(self, n):
        self.n = n

    def __lt__(self, other):
        return self.n < other.n


KEYS = [
    int, float, str, Ranked, lambda n: n * 2**49, lambda n: n if n % 2 else n + 0.5, lambda n: (n % 3, str(n)),
    lambda n: (n % 2 == 0, n / 4), lambda n: "é" * (n % 12) + str(n), lambda n: [n // 5, -n], lambda n: b"%d" % n,
]


def merged(pairs):
    if len(pairs) < 2:
        return pairs
    left, right, result = merged(pairs[: len(pairs) // 2])[::-1], merged(pairs[len(pairs) // 2 :])[::-1], []
    while left and right:
        result.append((right if right[-1][0] < left[-1][0] else left).pop())
    return result + left[::-1] + right[::-1]


def runs():
    numbers, spread = [], rng.choice((2, 20, 5000))
    for _ in range(rng.randint(0, 5)):
        run = [rng.randint(-spread, spread) for _ in range(rng.choice((1, 2, 7, 33, 90)))]
        numbers += rng.choice((list, sorted, lambda run: sorted(run)[::-1]))(run)
    return numbers


checksum = 0
for _ in range(120):
    keys = list(map(rng.choice(KEYS), runs()))
    places = range(len(keys))
    order = [place for _, place in merged([(keys[place], place) for place in places])]
    backwards = [place for _, place in merged([(keys[place], place) for place in reversed(places)])][::-1]
    assert sorted(places, key=keys.__getitem__) == order, keys
    assert sorted(places, key=keys.__getitem__, reverse=True) == backwards, keys
    inserted, heap = [], keys[:]
    for key in keys:
        bisect.insort(inserted, key)
    heapq.heapify(heap)
    for place, *others in zip(order, sorted(keys), inserted, [heapq.heappop(heap) for _ in keys], strict=True):
        assert others[0] is others[1] is keys[place] and not (others[2] < keys[place] or keys[place] < others[2]), keys
    checksum = crc32(repr(order).encode(), checksum)
print(checksum)
