"""Sets, and the order in which they show their elements."""


def show(function, *args, **kwargs):
    try:
        print(repr(function(*args, **kwargs)))
    except Exception as error:
        print(type(error).__name__, error, *getattr(error, "__notes__", ()))


class Bag(set):
    pass


class Meddler:
    def __hash__(self):
        return 0

    def __eq__(self, other):
        victim.clear()
        return False


def draw(limit):
    global seed
    seed = (seed * 1103515245 + 12345) % 2**31
    return (seed >> 8) % limit


def numbers():
    return [draw(300) * (1, 8, -1024)[draw(3)] for _ in range(draw((4, 20, 200)[draw(3)]))]


seed, current, digest = 1, set(), 0
UPDATES = ["update", "difference_update", "symmetric_difference_update", "intersection_update"]
for step in range(3000):
    other = (list, set, frozenset, dict.fromkeys)[draw(4)](numbers() + list(current)[:: draw(9) + 1] * draw(2))
    choice = draw(12)
    if choice < 4:
        getattr(current, UPDATES[choice])(other)
    elif choice < 9:
        current = getattr(current, ["union", "union", "difference", "symmetric_difference", "intersection"][choice - 4])(other)
    else:
        for number in other:
            (current.add, current.discard, lambda _: current and current.pop())[(choice + draw(2)) % 3](number)
    digest = hash((digest, *current, hash(frozenset(current))))
    if step % 300 == 0:
        print(digest, list(current)[:8])
print({1, 17, 9}, {100, 3, 64, 8, 16, 32}, {(1, 2), (2, 1), 0.5}, {n * 8 for n in range(9)}, {*range(4), 64, *[32]})

for a, b in [({1, 2}, {2, 3}), (frozenset({1}), {1, 2}), (Bag({1}), frozenset({1})), ({1}, [1])]:
    show(lambda: (a & b, a | b, a - b, a ^ b, a == b, a != b, a < b, a <= b, a > b, a >= b))
    print(a.issubset(b), a.issuperset(b), a.isdisjoint(b), a.copy(), a.copy() is a, a.union(b, [7]), a.__reduce__()[1:])
for name, *args in [
    ("add", []), ("add", set()), ("remove", 5), ("remove", {2}), ("discard", []), ("__contains__", {2}), ("__init__", [4]),
    ("__ior__", [1]), ("__iand__", {1}), ("__isub__", {1}), ("__ixor__", {1, 3}), ("difference", [1], [[]]), ("__hash__",),
]:
    elements = {1, frozenset({2})}
    show(lambda: (getattr(elements, name)(*args), elements))
for function, *args in [(set().pop,), (set, 1, 2), (frozenset, 1), (Bag,), (frozenset,), (iter({1, 2}).__reduce__,)]:
    show(function, *args)
show(lambda: [elements.add(-len(elements)) for _ in elements])
victim = {Meddler()}
victim.add(Meddler())
print(len(victim), 0 in victim, len(victim))
