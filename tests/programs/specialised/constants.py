"""Every kind of constant can be the result of either branch of a quick conditional."""


def choose(items):
    return [
        (... if item is None else item, item if item else -9223372036854775808, 1e999 if item else b"", 2j if item else ())
        for item in items
    ]


def exceed(numbers):
    return [9223372036854775807 < n + 1 or n - 1 >= -9223372036854775807 - 1 for n in numbers]


def tables():
    return {"a": [1, -2.5, None, (), (1, [2], {3: [4]})], 1e3: {"b": (1, 2), "b": [b":]}", "',)"]}, (1, "x"): [[], [[]]] , 4: [0] , 5: [..., True, 1j, 10**30], 6: [1, 2, 3, 4, 5, 6]}


print(choose([None, 0, 1] * 20)[-3:], tuple(... if item is None else item for item in [None, 1] * 20)[-2:])
first, second = tables(), tables()
first["a"][4][2][3].append(5)
first[1, "x"][1][0].append(6)
print(first, second, first["a"][3] is second["a"][3], first[4] is second[4], sep="\n")
print(exceed(range(20))[-1])
