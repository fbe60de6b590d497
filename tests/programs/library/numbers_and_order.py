import bisect
import cmath
import heapq
import random
from statistics import NormalDist


def show(*calls):
    for call in calls:
        try:
            print(ascii(call()))
        except Exception as error:
            print(type(error).__name__, error, *getattr(error, "__notes__", ()))


for seed in (0, -42, 2**70, 2**20000, 1.5, "text"):
    source = random.Random(seed)
    show(lambda: (source.random(), [source.getrandbits(count) for count in (0, 1, 32, 33, 64, 97)], source.sample(range(99), 3)))
state = source.getstate()
show(
    lambda: [source.setstate(state) or source.getrandbits(30000) % 999983 for _ in "ab"],
    lambda: source.getrandbits(-1),
    lambda: source.setstate((3, (0,) * 624 + (625,), None)),
    lambda: [round(NormalDist(1, 2).inv_cdf(p), 12) for p in (1e-20, 0.01, 0.5, 0.8, 0.99)],
)

for suffix in ("", "_max"):
    arrange, push, pop, replace, push_pop = (getattr(heapq, f"heap{name}{suffix}") for name in ("ify", "push", "pop", "replace", "pushpop"))
    heap = [(source.randrange(4) * kind, source.choice("abc")) for kind in (1, 1.0) * 5]
    show(
        lambda: (arrange(heap), push(heap, (2, "b")), replace(heap, (1, "z")), push_pop(heap, (2,)), heap),
        lambda: push(heap, ("text",)),
        lambda: (heap.pop(), [pop(heap) for _ in heap[:]]),
        lambda: pop(heap),
        lambda: pop(()),
    )

items = [1, 2, 2, 2.0, 5]
for function in (bisect.bisect_left, bisect.bisect_right, bisect.insort_left, bisect.insort_right):
    show(lambda: (function(items, 2.0), function(items, -2, 1, 4, key=abs), items), lambda: function(items, 0, -1))
show(lambda: bisect.bisect(range(10**18), 10**17))

for name in "sqrt exp log log10 sin cos tan sinh cosh tanh asin acos atan asinh acosh atanh".split():
    for z in (0.5 - 2j, complex(-3, -0.0), 0, 1, 1e200 + 1j, complex(cmath.inf, 1)):
        show(lambda: f"{getattr(cmath, name)(z):.10g}")
show(
    lambda: (cmath.polar(-2), cmath.rect(2, 0), cmath.rect(0, cmath.inf), cmath.log(4, 2), cmath.isclose(1j, 1e-12 + 1j), cmath.isnan(cmath.nanj)),
    lambda: cmath.rect(1, cmath.inf),
    lambda: cmath.log(2, 1),
)
