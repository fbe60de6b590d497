# Deep chains of `yield from`, used from the top, from the middle and from within.
import sys
import traceback

links = []


def leaf():
    received = None
    while received != "return":
        try:
            received = yield received() if callable(received) else received
        except KeyError:
            received = "caught by the leaf"
    return 0


def link(inner, depth):
    try:
        result = yield from inner
    except IndexError:
        result = yield from [f"caught at {depth}", "again"]
    except GeneratorExit:
        print("exit", depth, end="; ")
        raise
    yield depth, result
    return depth


def chain(depth, inner=None):
    links[:] = [inner or leaf()]
    for level in range(depth):
        links.append(link(links[-1], level))
    for _ in range(3):
        next(links[-1])
    return links[-1]


def stack():
    frame, names = sys._getframe(1), []
    while frame:
        names.append(f"{frame.f_code.co_name}:{frame.f_lineno}")
        frame = frame.f_back
    return names


def states():
    return [(int(g.gi_running), int(g.gi_suspended), g.gi_yieldfrom in links) for g in links]


def attempt(action, *arguments):
    try:
        print(action(*arguments))
    except Exception as error:
        print(repr(error), [(frame.name, frame.lineno) for frame in traceback.extract_tb(error.__traceback__)][1:])


def walk(depth):
    if depth:
        yield from walk(depth - 1)
        yield depth
        yield from walk(depth - 1)


def endless():
    yield 1
    yield from endless()


top = chain(4)
print(top.send(5), top.send(stack), top.send(lambda: [g.gi_running for g in links]), states())
print([g.gi_frame.f_back for g in links], top.throw(KeyError), links[2].send("middle"), top.send("top"))
print(top.throw(IndexError), list(top))
top = chain(4)
print(top.send("return"), states(), list(top))
attempt(chain(3).throw, ValueError("thrown"))
attempt(chain(3).send, lambda: 1 / 0)
attempt(chain(3).send, lambda: next(iter([])))
for target in 0, 2, 3:
    attempt(chain(3).send, lambda: next(links[target]))
attempt(chain(3).send, lambda: links[1].close())
top = chain(4)
attempt(links[2].send, lambda: [g.gi_running for g in links])
attempt(links[2].send, lambda: next(top))
top = chain(4)
print(links[2].close(), list(top))
top = chain(4)
print(links[1].send("return"), next(links[1], "done"), list(top))
top = chain(3)
second = link(links[2], "second")
print(next(second), second.send(stack), top.send(stack), second.send("return"), list(top), list(second))
print(chain(4).close(), states())
attempt(chain(3, iter(range(9))).send, 1)
print(sum(walk(10)), sum(1 for _ in chain(200, iter(range(9)))))
sys.setrecursionlimit(100)
try:
    print(sum(1 for _ in zip(range(1000), endless())))
except RecursionError:
    print("too deep")
