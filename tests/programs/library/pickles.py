"""The bytes that pickle writes, its hooks, and what it makes of damaged input."""

import collections
import io
import pickle
import zlib


def attempt(*actions):
    for action in actions:
        try:
            print(repr(action()))
        except Exception as error:
            print(type(error).__name__, error, *getattr(error, "__notes__", ())[:3], sep="; ")


class Point:
    def __init__(self, x):
        self.x, self.me = x, self

    class Slotted:
        __slots__ = ("a",)

        def __getstate__(self):
            return None, {"a": 1}


class Keyed(int):
    def __getnewargs_ex__(self):
        return ("11",), {"base": 2}


ring = ([],)
ring[0].append(ring)
SMALL = [None, True, -1, 255, 65536, 2**31, -(2**63), 10**30, 1.5, "é\n\ud800", b"\xff", bytearray(b"a"), ring, {1: {2}}]
OBJECTS = [Point(1), Point.Slotted(), Keyed(3), len, int, type(None), range(3), collections.deque(range(1001))]
LARGE = [list(range(2001)), dict.fromkeys(range(2000)), set(range(1000)), bytes(70000), [str(n) for n in range(20000)]]
print(pickle.dumps(SMALL, 0), pickle.dumps(SMALL), sep="\n")
for protocol in range(6):
    file = io.BytesIO()
    for value in (SMALL, OBJECTS, LARGE):
        pickle.dump(value, file, protocol)
    reader = io.BufferedReader(io.BytesIO(file.getvalue() + b"rest"))
    small, objects, large = (pickle.load(reader) for _ in range(3))
    same = ascii(small) == ascii(SMALL), objects[0].me is objects[0], objects[2:] == OBJECTS[2:], large == LARGE
    print(protocol, file.tell(), zlib.crc32(file.getvalue()), same, objects[1].a, reader.read())


class Writer(pickle.Pickler):
    dispatch_table = {complex: lambda number: (str, (number.imag,))}

    def persistent_id(self, obj):
        return "kept" if obj is ... else None

    def reducer_override(self, obj):
        return (int, ("7",)) if obj is Point else NotImplemented


class Reader(pickle.Unpickler):
    def persistent_load(self, pid):
        return pid.upper()

    def find_class(self, module, name):
        print("finding", module, name)
        return super().find_class(module, name)


file = io.BytesIO()
Writer(file).dump([..., 2j, Point])
print(Reader(io.BytesIO(file.getvalue())).load())

beside, shared = [], bytearray(b"abc")
data = pickle.dumps([pickle.PickleBuffer(shared), pickle.PickleBuffer(b"xy")], buffer_callback=beside.append)
first, second = pickle.loads(data, buffers=beside)
first.raw()[0] = 65
print(data, shared, bytes(second), pickle.loads(b"U\x01\xe9.", encoding="latin1"))

deep = []
for _ in range(1_000_000):
    deep = [deep]
try:
    pickle.dumps(deep)
except RecursionError:
    print("too deep")
attempt(lambda: pickle.dumps({"key": [1, (n for n in ())]}), lambda: pickle.dumps(1, 6), lambda: pickle.loads(data))
for damaged in (b"", b"K", b"\xff", b"(.", b"t.", b"h\x05.", b"}(Nu.", b"N)\x81.", b"\x8d" + bytes(7) + b"p", b"\x80\x09"):
    attempt(lambda damaged=damaged: pickle.loads(damaged))
