import _io as io


def show(*attempts):
    for attempt in attempts:
        try:
            print(ascii(attempt()))
        except Exception as error:
            print(type(error).__name__, error)


def run(stream, *steps):
    results = []
    for name, *args in steps:
        try:
            member = getattr(stream, name)
            results.append(member(*args) if callable(member) else member)
        except BlockingIOError as error:
            results.append(f"blocked after {error.characters_written}")
        except Exception as error:
            results.append(f"{type(error).__name__}: {error}")
    print(ascii(results))


for options in ("rw",), ("rbt",), ("z",), ("",), ("r",), ("w", 0), ("rb", -1, "utf-8"), ("w", -1, "no-such"), ("x",):
    show(lambda: open("a", *options))
show(lambda: open("."), lambda: open("a\0"), lambda: open(None), lambda: open(-1), lambda: open(99), lambda: open("a", newline="x"))
for mode, buffering in ("r+b", 0), ("w+b", 4), ("wb", 4), ("rb", 2):
    with open("a", mode, buffering) as file:
        print(file)
        run(file, ("write", b"ab\ncdefg\nh"), ("tell",), ("seek", 1), ("readline",), ("read", 2), ("write", b"X"), ("tell",))
        run(file, ("seek", -2, 1), ("readinto", bytearray(3)), ("truncate", 9), ("seek", 0), ("readlines",), ("seek", 0, 2))
    run(file, ("read",), ("write", b""), ("flush",), ("__iter__",), ("closed",), ("close",), ("__getstate__",))

TEXT = "aé\r\nb€\rc\n\r\n\U0001f600d\r"
for newline in None, "", "\n", "\r", "\r\n":
    for encoding in "utf-8", "utf-16":
        with open("t", "w+", encoding=encoding, newline=newline) as file:
            file._CHUNK_SIZE = 3
            file.write(TEXT[:4])
            file.write(TEXT[4:])
            file.seek(0)
            lines, whole = list(file), file.seek(0) or file.read()
            file.seek(0)
            places = [(file.tell(), file.read(1))[0] for _ in whole]
            print(ascii(lines), file.newlines, [(file.seek(place), file.read())[1] for place in places] == [whole[at:] for at in range(len(whole))])
    memory = io.StringIO(TEXT, newline)
    run(memory, ("readlines",), ("newlines",), ("seek", 1), ("write", "€\n"), ("read", 2), ("seek", 20), ("write", "z"), ("truncate", 21), ("__getstate__",))
with open("t", "w+", encoding="ascii", errors="replace") as file:
    run(file, ("write", "é1\n22\n"), ("write", b""), ("seek", 0), ("__next__",), ("tell",), ("flush",), ("seek", 1, 1), ("readline", 1))
    show(lambda: file, lambda: file.reconfigure(encoding="latin-1"), lambda: file.seek(-1))
run(io.TextIOWrapper(io.BytesIO(b"\xff"), "utf-8"), ("read",), ("fileno",), ("name",), ("detach", 1), ("close",), ("read",))

memory = io.BytesIO(b"one\ntwo")
run(memory, ("readline",), ("seek", 9), ("write", b"!"), ("getvalue",), ("seek", -99, 1), ("seek", -1), ("read", 1.0), ("truncate", 5), ("readlines", 4))
with memory.getbuffer() as view:
    view[0] = 79
    run(memory, ("write", b"x"), ("close",), ("getvalue",))


class Trickle(io._RawIOBase):
    """Takes two bytes at a time, and blocks when it is full."""

    data = b""

    def readable(self):
        return True

    writable = readable

    def write(self, data):
        if len(self.data) < 8:
            self.data += bytes(data[:2])
            return len(data[:2])

    def readinto(self, room):
        taken, self.data = self.data[:1], self.data[1:]
        room[: len(taken)] = taken
        return len(taken)


raw = Trickle()
writer = io.BufferedWriter(raw, 4)
run(writer, ("write", b"ab\ncd"), ("flush",), ("write", b"0123456789"), ("flush",), ("seek", 0))
run(raw, ("readline",), ("read", 5), ("fileno",))
reader = io.BufferedReader(raw, 4)
run(reader, ("peek",), ("read", 3), ("read1",), ("read",), ("write", b""))
run(writer, ("close",), ("closed",), ("writable",))
run(io.IncrementalNewlineDecoder(None, True), ("decode", "a\r"), ("getstate",), ("decode", "\nb\r", True), ("newlines",))

open("dropped", "w").write("by its count")
open("dropped", "a").write(", twice")
print(open("dropped").read(), open is io.open)
