"""Generators, coroutines and asynchronous generators, driven by hand."""

import sys


def show(function, *args):
    try:
        print(repr(function(*args)), end="; ")
    except BaseException as error:
        print("!", repr(error), end="; ")


def echo():
    try:
        while (sent := (yield "ready")) != "stop":
            yield sent
    except KeyError:
        yield "caught"
    except GeneratorExit:
        return "closed"
    return 1, 2


def stubborn():
    try:
        yield
    finally:
        yield "again"


def outer(inner):
    return (yield from inner)


class Manual:
    def __iter__(self): return self
    def __next__(self): return "next"
    def send(self, value): raise StopIteration(value)
    def throw(self, error): return "thrown"
    def close(self): print("close", end="; ")


class Pause:
    def __await__(self): return echo()


async def wait(awaitable):
    return await awaitable


SEND, NEXT, CLOSE = ("send", "stop"), ("send", None), ("close",)
SCRIPTS = [[SEND, NEXT, SEND, NEXT], [NEXT, ("throw", KeyError), NEXT], [NEXT, CLOSE, CLOSE], [("throw", 1), ("throw", StopIteration)]]
for make in [echo, lambda: outer(echo()), lambda: outer(Manual()), lambda: outer([1]), lambda: wait(Pause()),
             lambda: wait(Pause()).__await__()]:
    for script in SCRIPTS:
        subject = make()
        for method, *args in script:
            show(getattr(subject, method), *args)
        print()

subject = outer(inner := echo())
print(subject.gi_suspended, next(subject), subject.gi_yieldfrom is inner, subject.gi_running, subject.gi_code is outer.__code__)
subject.__qualname__ = "renamed"
print(repr(subject).split()[:3], subject.__name__, subject.gi_frame.f_lineno, subject.close(), subject.gi_frame)
show(next, outer(iter(())))
show(next, (lambda: (yield from ()) or "value")())
show(next, subject := (next(subject) for _ in "a"))
show(wait(1).send, None)
show(next, outer(subject := wait(Pause())))
subject.send(None)
show(wait(subject).send, None)
sys.unraisablehook = lambda details: print(details.exc_value, details.err_msg.split(" <")[0], details.object)
next(stubborn())


async def ticks():
    try:
        print("got", (yield 1), end="; ")
        await Pause()
        yield 2
    except KeyError:
        yield "caught"
    finally:
        print("end", end="; ")


def drive(awaitable):
    for value in [None, "stop"]:
        show(awaitable.send, value)


SEND, NEXT, CLOSE, THROW = ("asend", 5), ("__anext__",), ("aclose",), ("athrow", KeyError)
for script in [[NEXT, SEND, NEXT, NEXT, THROW], [NEXT, THROW, CLOSE, CLOSE], [SEND, THROW, NEXT]]:
    subject = ticks()
    for method, *args in script:
        drive(getattr(subject, method)(*args))
        print(subject.ag_running, subject.ag_suspended)


class Broken:
    def __aiter__(self): return self
    def __anext__(self): return 1


async def collect(source):
    return [item async for item in source], await anext(aiter(source), "default")


for source in [ticks(), Broken(), 1]:
    drive(collect(source))
    print()

show(ticks().aclose().throw, StopAsyncIteration)
sys.set_asyncgen_hooks(lambda it: print("first", it.__name__), lambda it: drive(it.aclose()))
drive(ticks().asend(None))
subject = ticks()
show(subject.asend(1).send, None)
del subject
print(sys.get_asyncgen_hooks().firstiter.__name__)
