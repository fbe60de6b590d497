"""The operations on two sets agree with their definitions, whichever is larger."""

import random

random.seed(3)
universe = [*range(40), *map(str, range(20)), *((n, n) for n in range(10)), 1.5, None, 2**70, frozenset([1])]
checked = 0
for left_size in (0, 1, 5, 9, 60):
    for right_size in (0, 1, 5, 9, 60):
        for kind in (set, frozenset):
            left, right = random.sample(universe, left_size), random.sample(universe, right_size)
            a, b = kind(left), set(right)
            for result, rule in [
                (a | b, lambda x, y: x or y),
                (a & b, lambda x, y: x and y),
                (a - b, lambda x, y: x and not y),
                (a ^ b, lambda x, y: x != y),
            ]:
                expected = [item for item in universe if rule(item in left, item in right)]
                assert type(result) is kind and len(result) == len(expected) and all(item in result for item in expected)
                assert result == frozenset(expected) and hash(frozenset(result)) == hash(frozenset(expected[::-1]))
                checked += 1
            assert (a <= b) == all(item in right for item in left) and a.isdisjoint(b) == (not a & b)
print(checked)
print({1, 2} & {1.0, 5, 6}, {1.0, 5, 6} & {1, 2}, {1} | {1.0}, {True} ^ {1, 2})
print({8, 1, 16} | {24, 3}, set(range(0, 200, 8)) - {16}, set(range(30)) & set(range(0, 64, 8)))
print(hash(frozenset()), hash(frozenset(range(10))), hash(frozenset([frozenset([1]), 2])))
