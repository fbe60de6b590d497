# Generator expressions that are consumed where they are written.
import builtins
import traceback


def consumers(items):
    return (
        sum(x * 2 for x in items), sum((x for x in items), 0.5), any(x > 2 for x in items), all(x for x in items),
        min(x for x in items), max(-x for x in items), sorted(x for x in items), list(x for x in items if x),
        tuple(x + y for x in items[:2] for y in items[:2]), len(set(x for x in items)), "-".join(str(x) for x in items),
    )


def stop(x):
    if x == 2:
        raise StopIteration(x)
    return x


def inverse(x):
    return 1 / x


def noisy(items):
    try:
        for item in items:
            print("next", item, end="; ")
            yield item
    finally:
        print("closed", end="; ")


def scopes():
    x, step, items = "outer", 1, [1, 2, 3]
    late = [f() for f in list(lambda: x for x in items)]
    running = sum((step := step + x) for x in items)
    grown = sum(x for x in items if len(items) > 5 or not items.append(x))
    return x, late, running, step, grown


def attempt(*cases):
    for case in cases:
        try:
            print(case())
        except Exception as error:
            frames = [(frame.name, frame.lineno) for frame in traceback.extract_tb(error.__traceback__)]
            print(type(error).__name__, error, repr(error.__cause__), frames[1:])


class Joiner:
    def join(self, items): return type(items).__name__


for items in [[1, 2, 3], [2**49, 2**49, 2**62, 2**62], [True, False], [1, 1.0, 0.1, 1e100, -1e100], [-0.0, 0], [], [1, "a"]]:
    attempt(lambda: consumers(items))
table = {1: 1, 2: 2}
attempt(
    scopes,
    lambda: (sum(0.1 for _ in range(10)), max(x for x in [1.0, float("nan"), 2.0]), min(x for x in [float("nan"), 1])),
    lambda: sum(stop(x) for x in range(4)),
    lambda: list(next(it) for it in [iter("a"), iter("")]),
    lambda: any(stop(x) > 5 for x in range(4)),
    lambda: sum(
        inverse(x)
        for x in [2, 1, 0]
    ),
    lambda: max(y for x in [[1], 2] for y in x),
    lambda: sum(x for x in 5),
    lambda: tuple(a for a, b in [(1, 2), (3,)]),
    lambda: sum(table.setdefault(key + 2, 0) for key in table),
    lambda: any(x > 1 for x in noisy([1, 2, 3])),
    lambda: all(x < 1 for x in noisy([0, 1, 2])),
    lambda: set(x for x in noisy([1, [], 3])),
    lambda: sum(x for x in noisy([1, None, 3])),
    lambda: "".join(x for x in noisy(["a", 1, "c"])),
    lambda: sorted(x for x in noisy([1, "b", 3])),
    lambda: sum((x for x in noisy(["a"])), ""),
    lambda: sum(([x] for x in range(3)), []),
    lambda: (min((x for x in []), default=7), sorted((x for x in range(3)), key=lambda x: -x)),
    lambda: [glue.join(x for x in parts) for glue, parts in [(",", "ab"), (b",", [b"a", b"b"]), (Joiner(), "ab")]],
)


def rebound():
    kept = []
    for i in range(4):
        if i == 1: globals()["sum"] = lambda items: kept.append(items) or -1
        if i == 2: builtins.any, original = all, any
        if i == 3: del globals()["sum"]
        print(sum(x + i for x in range(3)), any(x for x in range(3)))
    builtins.any = original
    print([(items.__qualname__, list(items)) for items in kept])


rebound()
