"""Meets one limit, which the first argument names, within so much more memory as it is allowed."""

import gc
import resource
import sys

MILLION = 10**6
MEGABYTE = 2**20


def allow(megabytes):
    with open("/proc/self/statm") as sizes:
        most = int(sizes.read().split()[0]) * resource.getpagesize() + megabytes * MEGABYTE
    resource.setrlimit(resource.RLIMIT_AS, (most, most))
    resource.setrlimit(resource.RLIMIT_CPU, (120, 120))


class Node:
    def __init__(self, inner):
        self.inner = inner

    def depth(self, n):
        return n and self.depth(n - 1) + 1

    def __getitem__(self, n):
        return n and self[n - 1] + 1

    @property
    def endless(self):
        return self.endless


class Anything:
    def __getattr__(self, name):
        return 1


def descend(n):
    return n and descend(n - 1) + 1


def delegate(n):
    return n and (yield from delegate(n - 1)) + 1


def outcome(action):
    try:
        return action()
    except StopIteration as stop:
        return stop.value
    except (RecursionError, MemoryError) as error:
        return type(error).__name__


def recursion():
    allow(900)
    ways = [descend, Node(None).depth, Node(None).__getitem__, lambda n: next(delegate(n))]
    for limit in 1000, MILLION:
        sys.setrecursionlimit(limit)
        print(*[outcome(lambda: way(limit - 10)) for way in ways])
        print(*[outcome(lambda: way(-1)) for way in ways], outcome(lambda: Node(None).endless))


def nesting():
    allow(800)
    for wrap in (
        lambda inner: [inner], lambda inner: (inner,), lambda inner: {0: inner}, Node, lambda inner: lambda: inner,
        lambda inner: iter([inner]), lambda inner: (item for item in [inner]), ValueError, lambda inner: slice(inner),
    ):
        value = None
        for _ in range(MILLION):
            value = wrap(value)
        print(type(value).__name__, end=" ")
        del value
    ring = last = []
    for _ in range(MILLION):
        ring = [ring]
    last.append(ring)
    print(outcome(lambda: repr(ring)), outcome(lambda: ring == last), end=" ")
    del ring, last
    print(gc.collect() > MILLION)


def allocation():
    allow(100)
    requests = lambda: [0] * 10**12, lambda: "a" * 10**12, lambda: bytes(10**12), lambda: 1 << 10**13, lambda: [0] * 10**8
    print(*map(outcome, requests), len([0] * MILLION))


def heavy_cycles():
    """After a time in which there was nothing to collect."""
    kept = [Node(None) for _ in range(MILLION)]
    allow(100)
    for count in range(1, 100_001):
        node = Node([bytearray(20_000)])
        node.inner.append(node)
    print(count, len(kept))


def names():
    """Those in evaluated code are freed with it."""
    allow(20)
    total = 0
    for start in range(0, 200_000, 100):
        scope = {f"name_{number}": 1 for number in range(start, start + 100)}
        source = f"def run(): return [{', '.join(f'{name} + it.{name}' for name in scope)}]"
        exec(source, scope := {**scope, "it": Anything()})
        total += sum(scope.pop("run")())
    print(total)


def cycles():
    allow(20)
    for count in range(1, 10 * MILLION + 1):
        node = Node([])
        node.inner.append(node)
    print(count)


globals()[sys.argv[1]]()
