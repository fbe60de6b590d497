"""A part of a list is reversed in place only where the assignment comes to that."""


class Logged(list):
    def __setitem__(self, key, value):
        super().__setitem__(key, [*value, "logged"])


def flip(items, i, j):
    items[i : j + 1] = items[j : i - 1 : -1]


def flip_copy(items, i, j):
    items[i:j] = items[i:j][::-1]


def flip_start(items, i, j):
    items[: i + 1] = items[j::-1]


for change in flip, flip_copy, flip_start:
    for kind in list, Logged, bytearray, tuple:
        results = []
        for i in *range(-7, 8), 2**60, True:
            for j in *range(-7, 8), 2**60:
                items = kind(range(48, 53))
                try:
                    change(items, i, j)
                except TypeError:
                    items = [0]
                results.append(sum(place * item for place, item in enumerate(items, 1) if item != "logged") + len(items))
        print(change.__name__, kind.__name__, sum(place * result for place, result in enumerate(results)))

route = [str(n) for n in range(9)]
for step in range(40):
    route[step % 4 : step % 9] = route[step % 4 : step % 9][::-1]
print(route)
