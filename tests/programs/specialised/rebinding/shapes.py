SCALE = 2


def scaled(x):
    return abs(x) * SCALE


def total(count):
    result = 0
    for i in range(count):
        result += scaled(i) + SCALE
    return result
