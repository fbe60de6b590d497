"""Ranges whose bounds lie around the limits of the small integers and of a word."""

import itertools

EDGES = [sign * (1 << bits) + offset for bits in (50, 62, 63, 64) for sign in (1, -1) for offset in (-1, 0, 1)]
BOUNDS = [0, 7, *EDGES]
STEPS = [1, -1, 3, -3, *EDGES]


def counted(start, stop, step):
    items = []
    while len(items) < 4 and (start < stop if step > 0 else start > stop):
        items.append(start)
        start += step
    return items


def looped(start, stop, step):
    items = []
    for item in range(start, stop, step):
        items.append(item)
        if len(items) == 4:
            break
    return items


def generated(start, stop, step):
    for item in range(start, stop, step):
        yield item


def with_fewer_arguments(start, stop):
    firsts = []
    for item in range(stop):
        firsts.append(item)
        break
    else:
        firsts.append(None)
    for item in range(start, stop):
        firsts.append(item)
        break
    else:
        firsts.append(None)
    return firsts


def report(parts):
    try:
        print(looped(*parts))
    except (TypeError, ValueError) as error:
        print(type(error).__name__, error)


seen = []
for parts in itertools.product(BOUNDS, BOUNDS, STEPS):
    expected = counted(*parts)
    assert looped(*parts) == expected, parts
    assert list(itertools.islice(generated(*parts), 4)) == expected, parts
    assert list(itertools.islice(range(*parts), 4)) == expected, parts
    seen.append((expected, iter(range(*parts)).__length_hint__(), with_fewer_arguments(*parts[:2])))
print(len(seen), sum(place * ord(letter) for place, letter in enumerate(repr(seen))))

report((2**60, 10, 5))
report((2**60, 2**60 + 5, 2))
report((2**63 - 3, 2**63 - 1, 5))
report((True, 2**60, True))
report((2**60, 0, 0))
report((2**60, 0.0, 1))
