"""Loops that keep their variables and their lists' items from round to round, while those change."""

from array import array


def attempt(function, *arguments):
    try:
        print(function(*arguments))
    except Exception as error:
        print(type(error).__name__, error)


def dot(left, right, start, stop):
    total = 0.0
    for index in range(start, stop):
        total += left[index] * right[index]
    return total


ones = [1.5] * 100
attempt(dot, ones, ones, 0, 100)
attempt(dot, ones, [float(n) for n in range(100)], -100, 50)
attempt(dot, ones, ones, 0, 101)
attempt(dot, ones, ones, -101, 0)
attempt(dot, ones, tuple(ones), 0, 100)
attempt(dot, ones, [2.0] * 50 + [3] + [2.0] * 49, 0, 100)
attempt(dot, ones, [2.0] * 50 + [float("nan")] * 50, 0, 100)
attempt(dot, ones, [2.0] * 50 + ["x"] * 50, 0, 100)


def running(values, same):
    for index in range(1, len(values)):
        values[index] = same[index - 1] * 3 + 1
    return values[-1]


numbers = [1] * 100
attempt(running, numbers, numbers)


def growing(values, same):
    for index in range(200):
        values.append(same[index] + same[-1])
    return len(values), values[-1]


numbers = [1]
attempt(growing, numbers, numbers)


def fill(items, step):
    for index in range(len(items)):
        items[index] = items[index - 1] + step
    return items[-1]


for items in (bytearray(100), array("i", [0] * 100), array("d", [0] * 100), array("h", [0] * 100), [0] * 100):
    for step in (1, 3, 2**26, 0.5):
        attempt(fill, items[:], step)


def total_below(limit):
    total = 0
    for number in range(limit):
        total += number
    return total, number


attempt(total_below, 100)
attempt(total_below, 0)
counting = range
globals()["range"] = lambda limit: counting(limit, 0, -7)
attempt(total_below, 100)


def exchange(pairs):
    for [x, y], left, right in pairs:
        left[0] -= x * y
        right[0] += left[0] / y
        right[1] = left[0] + right[0]
    return x, y


def exchange_with(odd):
    shared = [1.0, 2.0]
    pairs = [([0.5, 2.0], shared, shared) for _ in counting(40)] + [(shared, shared, [3.0, 4.0]) for _ in counting(3)]
    pairs.insert(30, (odd, shared, shared))
    attempt(exchange, pairs)
    print(shared)


for odd in ([1.0, 4.0], (1.0, 4.0), [1.0, 0.0], [1.0, 4], [1.0], [1.0, 2.0, 3.0], "ab", [float("inf"), 1.0]):
    exchange_with(odd)


def butterflies(data, other, count, divisor):
    for low in range(count):
        high = low + 8
        step = data[high]
        data[high] = data[low] - step
        other[low] += step
        data[low] += data[high] // divisor[low]


def butterflies_in(code, odd_item, odd_divisor, count=32):
    data = array(code, [n % 7 + 20 * (n < 8) for n in counting(40)])
    data[25] = odd_item
    divisors = [4] * 40
    divisors[20] = odd_divisor
    attempt(butterflies, data, data, count, divisors)
    print(data)


for code in "dfiqb":
    butterflies_in(code, 1, 0)
    butterflies_in(code, 127, 3, 33)
butterflies_in("d", float("nan"), 2)
butterflies_in("d", -0.0, 2.5)
butterflies_in("i", 2**31 - 1, 1)
butterflies_in("i", 3, 2.0)
butterflies_in("B", 3, 1)


def spread(cells):
    for index in range(1, len(cells)):
        cells[index - 1] = 1
        cells[index] = cells[index] + cells[index - 1] * 200


for cells in (bytearray(range(50)), bytearray(range(70)), list(range(60))):
    attempt(spread, cells)
    print(list(cells))
