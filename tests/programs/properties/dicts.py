"""A dict behaves as a list of pairs does, and a set as the keys of a dict, through any series of changes."""

import random
from binascii import crc32

rng = random.Random(4)


class Clash:
    def __init__(self, n):
        self.n = n

    def __hash__(self):
        return self.n % 3

    def __eq__(self, other):
        return isinstance(other, Clash) and self.n == other.n

    def __repr__(self):
        return f"Clash({self.n})"


class Derived(dict):
    pass


KINDS = [int, float, str, Clash, lambda n: n << 61, lambda n: f"a longer key than most {n}", lambda n: (n, "k")]


def put(pairs, key, value):
    for pair in pairs:
        if pair[0] == key:
            pair[1] = value
            return
    pairs.append([key, value])


checksum = 0
for _ in range(50):
    kinds, spread = rng.sample(KINDS, rng.randint(1, 3)), rng.choice((4, 12, 60))
    fresh_key = lambda: rng.choice(kinds)(rng.randrange(spread))
    first = [fresh_key() for _ in range(rng.choice((0, 3, 9, 40)))]
    table, pairs, members = rng.choice((dict, Derived))(zip(first, list(range(38)))), [], set(first[:38])
    for key, value in zip(first, range(38)):
        put(pairs, key, value)
    for step in range(120):
        key, action = fresh_key(), rng.random()
        known = [value for other, value in pairs if other == key]
        assert (key in table) == (key in members) == bool(known) and table.get(key, "no") == [*known, "no"][0]
        if action < 0.5:
            table[key] = step
            members.add(key)
            put(pairs, key, step)
        elif action < 0.6:
            assert table.setdefault(key, step) == table[key] == [*known, step][0]
            members |= {key}
            put(pairs, key, table[key])
        elif action < 0.88:
            assert table.pop(key, "no") == [*known, "no"][0]
            members.discard(key)
            pairs = [pair for pair in pairs if pair[0] != key]
        elif action < 0.95 and pairs:
            members.remove(pairs[-1][0])
            assert [*table.popitem()] == pairs.pop()
        else:
            table, members = rng.choice((dict.copy, Derived, lambda old: {**old}))(table), members.copy()
        assert len(table) == len(members) == len(pairs)
    assert [[*item] for item in table.items()] == pairs and [*reversed(table)] == [*table][::-1]
    assert members == table.keys() and table == dict(reversed(pairs))
    checksum = crc32(repr(table).encode(), checksum)
print(checksum)
