"""Prints the time of many operations on a small and on a large operand, for `scripts/complexity.py`."""

import sys
import time
from typing import Any

# Under each setup for an operand of size `n` stand statements that CPython runs in less than linear time.
TABLE = """
s = "a" * n
    s[:] ¦ str(s) ¦ s + "" ¦ s * 1 ¦ s == s ¦ s <= s ¦ hash(s) ¦ "%s" % s ¦ "%s" % (s,) ¦ "{}".format(s) ¦ f"{s}"
    format(s) ¦ "".join([s]) ¦ s.strip() ¦ s.startswith("a") ¦ s.endswith("b") ¦ s.isascii() ¦ s.ljust(3) ¦ s[-5:]
    s.find("a") ¦ s.rfind("a") ¦ s.index("a", n - 1) ¦ s.removeprefix("b") ¦ s.split("b", 0) ¦ s != s[:5] ¦ s.zfill(2)
s = "é" * n
    s[n // 2] ¦ s[-1] ¦ s[-5:] ¦ len(s) ¦ s.find("é", n - 2) ¦ s.rfind("é") ¦ s.startswith("é", n - 1) ¦ s.isascii()
    s.endswith("é") ¦ s.strip() ¦ next(iter(s)) ¦ next(reversed(s)) ¦ s.count("é", n - 3) ¦ s.isdigit() ¦ s < "z"
    "é" in s ¦ s.replace("a", "b", 0) ¦ s.center(1) ¦ s[: n // 2 : n // 4] ¦ s.isspace() ¦ {s: 1} ¦ s.isupper()
s = "a" * 3 * n
    s += "b" ¦ s = s + "b"
s = "é" * n
    s += "é" ¦ s += "é"; s[-1] ¦ s = s + "é"; s[len(s) // 2]
import re; s = "é" * n; p = re.compile("é")
    p.match(s) ¦ p.match(s, n - 1).end() ¦ p.search(s, n - 2).span() ¦ next(p.finditer(s)) ¦ p.fullmatch(s)
    p.match(s).string ¦ re.match("b", s)
import re; s = b"a" * n; p = re.compile(b"a")
    p.match(s) ¦ p.search(memoryview(s), n - 2) ¦ p.match(s).group()
b = bytes(n)
    b[:] ¦ bytes(b) ¦ b + b"" ¦ b * 1 ¦ b == b ¦ hash(b) ¦ b.strip() ¦ b.startswith(b"a") ¦ memoryview(b) ¦ b[-5:]
    b.find(0) ¦ b.rfind(0) ¦ b"".join([b]) ¦ b.removesuffix(b"a") ¦ b != b"a" ¦ 0 in b ¦ b.ljust(1) ¦ b.isalpha()
b = bytearray(n)
    b.append(1) ¦ b += b"ab" ¦ b.extend(b"ab") ¦ del b[:2]; b += b"ab" ¦ del b[0]; b.append(1) ¦ b[5:7] = b"ab"
    b.pop(); b.append(1) ¦ b[:2] = b"a"; b.append(1) ¦ del b[-2:]; b.extend([1, 2]) ¦ b.find(0) ¦ b[:5]
m = memoryview(bytearray(n))
    m[1:] ¦ m[::2] ¦ m.cast("i") ¦ m[5] ¦ m[:4] = b"abcd" ¦ m[:4].tobytes() ¦ m.toreadonly() ¦ m == b""
import array; a = array.array("i", bytes(4 * n))
    a.append(1) ¦ a.pop(); a.append(1) ¦ a[5:9] ¦ a.extend([1]) ¦ memoryview(a) ¦ a.frombytes(b"abcd") ¦ a += a[:1]
    a[5] = 1 ¦ a.index(0) ¦ next(iter(a))
import io; b = bytes(n)
    io.BytesIO(b) ¦ io.BytesIO(b).read(5) ¦ io.BytesIO(b).read() ¦ io.BytesIO(b).getvalue()
import io; f = io.BytesIO(); f.write(bytes(n))
    f.getvalue() ¦ f.write(b"a") ¦ f.seek(5); f.read(5) ¦ len(f.getbuffer()) ¦ f.write(b"a"); f.getvalue()
    f.seek(0, 2) ¦ f.seek(5); f.write(b"a")
import io; f = io.StringIO("é" * n)
    f.seek(n // 2); f.read(1) ¦ f.seek(0, 2); f.write("é") ¦ f.seek(n - 1); f.readline() ¦ f.seek(5); f.write("a")
    f.seek(5); f.seek(n - 9); f.read(1); f.seek(9); f.read(1)
import struct; b = bytes(n)
    struct.unpack_from("i", b, 8) ¦ next(struct.iter_unpack("i", b))
import json; s = "1 " + "é" * n; d = json.JSONDecoder()
    d.raw_decode(s)
import json; s = "é" * n + '"a"'; d = json.JSONDecoder()
    d.raw_decode(s, n)
x = list(range(n))
    x.append(1) ¦ x.append(x.pop()) ¦ x += [1] ¦ x[5:7] = 1, 2 ¦ x[-3:] ¦ del x[-1:]; x.append(1) ¦ x[n:] = [1]
    x == [] ¦ x < [5] ¦ 0 in x ¦ x.index(5) ¦ x.index(n - 1, n - 2) ¦ next(reversed(x)) ¦ x.insert(-1, 1) ¦ x *= 1
import bisect, heapq; x = list(range(n))
    bisect.bisect(x, 5) ¦ heapq.heappushpop(x, n) ¦ bisect.insort(x, 2 * n)
import itertools as it; x = list(range(n))
    next(it.chain(x)) ¦ next(it.cycle(x)) ¦ next(zip(x, x)) ¦ next(it.islice(x, 2))
import random; x = list(range(n))
    random.choice(x) ¦ random.sample(x, 2) ¦ random.choices(x, k=2) ¦ any(x) ¦ all(x)
t = tuple(range(n))
    t[:] ¦ tuple(t) ¦ t + () ¦ () + t ¦ t * 1 ¦ hash(t) ¦ {t: 1} ¦ t < (5,) ¦ t[-3:] ¦ t.index(5)
r = range(n)
    n - 1 in r ¦ r[5:] ¦ r.index(n - 1) ¦ r.count(5) ¦ r == r ¦ len(r) ¦ hash(r) ¦ next(reversed(r))
d = dict.fromkeys(range(n))
    d[5] ¦ d.update({5: 1}) ¦ d.pop(5); d.setdefault(5) ¦ d.update([d.popitem()]) ¦ next(iter(d)) ¦ next(reversed(d))
    d == {} ¦ d.keys() & {1} ¦ d.keys().isdisjoint({1}) ¦ {1} <= d.keys() ¦ (5, None) in d.items() ¦ {1} & d.keys()
    d.keys() == {1} ¦ d.items() & {1} ¦ {1}.difference(d) ¦ d.keys() >= {1} ¦ d.keys() <= {1}
    {1: 1}.keys() & d.keys() ¦ {1: 1}.keys().isdisjoint(d.keys())
s = set(range(n))
    s.add(s.pop()) ¦ s & {1} ¦ {1} & s ¦ {1} - s ¦ s.isdisjoint({1}) ¦ {1}.isdisjoint(s) ¦ {1} <= s ¦ s >= {1}
    s == {1} ¦ s -= {-1} ¦ s |= {1} ¦ s ^= {-1} ¦ {1}.issubset(s) ¦ s.issuperset([1]) ¦ next(iter(s))
    s.intersection([1]) ¦ s.discard(5); s.add(5) ¦ {1}.intersection_update(s) ¦ {1}.difference_update(s)
s = frozenset(range(n))
    frozenset(s) ¦ s.copy() ¦ hash(s) ¦ {s: 1}
import collections as c; q = c.deque(range(n))
    q.append(q.popleft()) ¦ q.rotate(3) ¦ q.rotate(-3) ¦ q[0] ¦ q[-1] ¦ q[1] = 1 ¦ q.insert(1, 1); q.remove(1)
    q.extendleft([1]) ¦ del q[1]; q.append(1)
import collections as c; q = c.deque(range(n), n)
    q.append(1) ¦ q.appendleft(1) ¦ q.extend([1]) ¦ next(reversed(q)) ¦ q == q
import collections as c; d = c.OrderedDict.fromkeys(range(n))
    d.move_to_end(5) ¦ d.move_to_end(5, False) ¦ next(iter(d)) ¦ d.update([d.popitem(False)])
    next(reversed(d.items()))
import collections as c; d = c.Counter(range(n))
    d.update([1]) ¦ d[5] += 1 ¦ c.ChainMap(d)[5]
import queue; q = queue.SimpleQueue(); list(map(q.put, range(n)))
    q.put(q.get()) ¦ q.qsize()
import functools as ft; f = ft.lru_cache(n)(abs); list(map(f, range(n)))
    f(5) ¦ f(k + n) ¦ f.cache_info()
import contextvars as cv; v = [cv.ContextVar("") for _ in range(n // 10)]; [it.set(1) for it in v]
    cv.copy_context() ¦ v[5].set(cv.copy_context() is k)
import weakref; o = set(); w = [weakref.ref(o, id) for _ in range(n // 10)]
    weakref.ref(o) ¦ weakref.ref(o, id) ¦ w.append(weakref.ref(o, id))
i = 1 << 8 * n
    i.bit_length() ¦ int(i) ¦ +i ¦ abs(i) ¦ bool(i) ¦ i > 0 ¦ i & 255 ¦ i >> 8 * n - 3 ¦ i == 5 ¦ i is i ¦ i * 0
"""

LOOP = """
def run(n):
    {setup}
    for k in range(3): {statement}
    start, rounds = clock(), 0
    while clock() - start < 0.003:
        for k in range(rounds, rounds + 4): {statement}
        rounds += 4
    return (clock() - start) / rounds
"""


def main(small: int, large: int) -> None:
    for line in TABLE.strip().splitlines():
        if not line.startswith(" "):
            setup = line
            continue
        for statement in line.strip().split(" ¦ "):
            scope: dict[str, Any] = {"clock": time.process_time}
            exec(LOOP.format(setup=setup, statement=statement), scope)
            print(scope["run"](small), scope["run"](large), f"{statement}    after {setup}", flush=True)


main(int(sys.argv[1]), int(sys.argv[2]))
