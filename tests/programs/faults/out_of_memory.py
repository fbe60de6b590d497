"""Under a limit on address space, large requests and growing containers raise MemoryError, and the program goes on."""

import io
import resource

SIZE = 48 << 20
text, data = "ab " * (SIZE // 3), bytes(SIZE)
items = [0] * (SIZE // 8)
row = tuple(items)


def allow(megabytes):
    with open("/proc/self/statm") as sizes:
        most = int(sizes.read().split()[0]) * resource.getpagesize() + (megabytes << 20)
    resource.setrlimit(resource.RLIMIT_AS, (most, resource.RLIM_INFINITY))


def doubling():
    grown = "x"
    while True:
        grown += grown


def formatting():
    grown = "x"
    while True:
        grown = f"{grown}{grown}"


def appending(grown):
    while True:
        grown.append(None)


def storing():
    grown = {}
    while True:
        grown[len(grown)] = None


def adding():
    grown = set()
    while True:
        grown.add(len(grown))


def filling():
    kept = []
    while True:
        try:
            kept.append(["x" * 400 + str(len(kept))])
        except MemoryError:
            del kept
            raise


def writing(stream, piece):
    while True:
        stream.write(piece)


piece = "x" * 2**20
REQUESTS = """
    text[1:]; text[::2] + text; text * 2; text.upper(); text.replace("a", "bb"); text.replace("a", "b"); text.strip()
    text.encode(); text.encode("utf-16"); repr(text); "%s." % text; "{}.".format(text); f"{text}."; "-".join([text, "a"])
    text.split(); text.partition("b"); text.center(SIZE + 9); text.translate({}); format(1, str(SIZE)); text.title()
    data[1:]; data + b"a"; data.decode(); data.hex(); bytearray(data); bytes(SIZE); repr(data); data.translate(bytes(256))
    items[1:]; items.copy(); list(items); tuple(items); list(row); row[1:]; row + row; items * 2; [*items]; sorted(items)
    [].extend(row); list(range(SIZE)); set(range(SIZE)); dict.fromkeys(range(SIZE)); repr([piece] * 50)
    1 << SIZE * 8; 3 ** (SIZE * 8); list(None for _ in range(SIZE)); [None for _ in range(SIZE)]
    doubling(); formatting(); appending([]); storing(); adding(); filling()
    writing(io.StringIO(), piece); writing(io.BytesIO(), piece.encode())
"""
requests = {source.strip(): None for line in REQUESTS.strip().splitlines() for source in line.split(";")}
requests = {source: compile(source, "request", "eval") for source in requests}
for source, code in requests.items():
    allow(6)
    try:
        eval(code)
    except MemoryError:
        pass
    else:
        print("granted:", source)
    resource.setrlimit(resource.RLIMIT_AS, (resource.RLIM_INFINITY,) * 2)
print(len(requests), "requests")

# Neither a stack nor a reserve takes up a limit that the program sets for itself.
del text, data, items, row
resource.setrlimit(resource.RLIMIT_AS, (600 << 20, 600 << 20))
print(len(bytes(SIZE)), len([str(number) for number in range(100_000)]))
