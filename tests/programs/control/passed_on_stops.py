"""Adapters pass on the StopIteration that ends them, and `yield from` passes on what `throw` was given."""

import itertools
import warnings


def source():
    yield 1
    return "result"


class Custom:
    def __iter__(self):
        return self

    def __next__(self):
        raise StopIteration("custom")


def stop(item):
    raise StopIteration("function")


def delegate(iterator):
    print("returned", (yield from iterator), end=" ")


ADAPTERS = {
    "map": lambda it: map(str, it),
    "map of two": lambda it: map(max, [0, 0], it),
    "zip": lambda it: zip(it, "abc"),
    "zip of three": lambda it: zip("abc", "abc", it),
    "strict zip": lambda it: zip(it, strict=True),
    "enumerate": enumerate,
    "filter": lambda it: filter(None, it),
    "nested": lambda it: enumerate(map(str, filter(None, it))),
    "subclass": type("Numbered", (enumerate,), {}),
    "stopped by its function": lambda it: map(stop, it),
    "islice": lambda it: itertools.islice(it, 5),
    "takewhile": lambda it: itertools.takewhile(bool, it),
    "starmap": lambda it: itertools.starmap(str, zip(it)),
    "accumulate": itertools.accumulate,
    "compress": lambda it: itertools.compress(it, itertools.repeat(1)),
    "chain": itertools.chain,
}
for name, adapt in ADAPTERS.items():
    for make in source, Custom:
        print(name, list(delegate(adapt(make()))), list(adapt(make())), end=" ")
        iterator = adapt(make())
        try:
            while True:
                next(iterator)
        except StopIteration as ending:
            print(ending.args)


class Catcher:
    def __iter__(self):
        return self

    __await__ = __iter__

    def __next__(self):
        return "waiting"

    def throw(self, *given):
        if given[0] is KeyError:
            raise StopIteration("done")
        return given

    def close(self):
        print("closed")


def outer(depth):
    return (yield from outer(depth - 1) if depth else Catcher())


async def awaiting():
    return await Catcher()


warnings.simplefilter("ignore", DeprecationWarning)
for generator in outer(0), outer(3), awaiting():
    generator.send(None)
    for given in (ValueError,), (ValueError("made"),), (ValueError, "text"), (ValueError, None, None), ("no exception",):
        print(generator.throw(*given))
    try:
        generator.throw(KeyError)
    except StopIteration as ending:
        print(ending.value)

generator = outer(1)
next(generator)
try:
    generator.throw(GeneratorExit)
except GeneratorExit:
    print("GeneratorExit")
