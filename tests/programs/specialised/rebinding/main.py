# Globals, built-ins, module members and functions that change in the middle of a loop.
import builtins
import math
import sys
import types

import shapes
from shapes import scaled

STEP = 1
this = sys.modules[__name__]


def shift(x, by=1, *, times=1):
    return (x + by) * times + STEP


def other(x, by=2, *, times=3):
    return -x * by * times


def probe(change):
    seen, items = [], [1, 2, 3]
    for i in range(5):
        if i == 3:
            change()
        try:
            a = STEP + len(items) + abs(-i) + min(i, 2) + max(i, 2) + int(2.5) + ord("a") + isinstance(items, list)
            b = math.sqrt(i * i) + float(i) + math.pi // 1
            c = shapes.scaled(i) + scaled(i) + shapes.SCALE
            seen.append((a, b, c, shift(i), shift(i, times=2), shift(by=i, x=5)))
        except Exception as error:
            seen.append(f"{type(error).__name__}: {error}")
    print(*seen[2:])


def patched(owner, name, *value):
    old = getattr(owner, name, this)
    probe(lambda: setattr(owner, name, *value) if value else delattr(owner, name))
    if old is this:
        delattr(owner, name)
    else:
        setattr(owner, name, old)


def bump():
    global STEP
    STEP += 10
    return 0


def order():
    for _ in range(3):
        print(STEP + bump() + STEP, shift(bump(), STEP), shift(times=STEP, x=bump()), end=" ")
    print()


def total(count):
    result = 0
    for i in range(count):
        result += shift(i) + STEP + len("ab")
    return result


def counter():
    n = 0
    def add(x): return x + n
    def spoil():
        nonlocal n
        n = 0.5
    for i in range(4):
        n += 1
        if i == 2:
            spoil()
        print(add(i) + n, end=" ")
    print()


for name in ["len", "abs", "min", "max", "int", "float", "ord", "isinstance"]:
    patched(this, name, lambda *_: 1000)
    patched(builtins, name, lambda *_: 2000)
for owner, name in [(this, "STEP"), (this, "shift"), (builtins, "ord"), (math, "sqrt"), (shapes, "SCALE")]:
    patched(owner, name)
patched(this, "STEP", 0.5)
patched(this, "shift", other)
patched(this, "math", types.SimpleNamespace(sqrt=abs, pi=30))
patched(math, "sqrt", math.fabs)
patched(math, "pi", 4)
patched(shapes, "SCALE", 2**62)
patched(shapes, "scaled", shift)
patched(shapes, "abs", lambda x: -x)
patched(shift, "__defaults__", (50,))
patched(shift, "__defaults__", None)
patched(shift, "__kwdefaults__", {"times": 7})
patched(shift, "__code__", other.__code__)
probe(lambda: shift.__kwdefaults__.update(times=-1))
probe(lambda: globals().update({f"filler{i}": i for i in range(200)}, STEP=5))
probe(lambda: (setattr(builtins, "STEP", 9), globals().pop("STEP")))
probe(lambda: globals().__setitem__("STEP", 1))
patched(this, "shift", types.FunctionType(shift.__code__, {"STEP": 100}, None, (1,), None, {"times": 1}))
elsewhere = types.FunctionType(total.__code__, {"STEP": 0.5, "shift": shift, "len": lambda _: 0})
copied = types.FunctionType(shapes.total.__code__, {"SCALE": 10, "scaled": scaled})
print([(total(5), elsewhere(5), shapes.total(5), copied(5)) for _ in range(2)])
order()
counter()
