"""Jobs whose time goes into the program's own code, and into the built-in types."""

import bisect
import collections
import contextlib
import functools
import heapq
import io
import itertools
import math
import operator
import struct
from collections.abc import Callable, Iterable, Iterator

JOBS: list[Callable[[], object]] = []
PROSE = "The quick brown fox, naïve and fast, jumps over 12 lazy dogs; São Paulo sleeps.\nThen all is quiet. "
ABROAD = "Съешь ещё этих булок. Fünf große Bären, quatre fées; 東京の夜は静かだ。\nÇa va très bien 🙂 "


def job(function: Callable[[], object]) -> Callable[[], object]:
    JOBS.append(function)
    return function


@job
def text() -> None:
    for prose in (PROSE * 5, PROSE.encode("ascii", "ignore").decode() * 5, ABROAD * 5):
        prose.lower().upper().casefold().encode().decode()
        report, counts = "", collections.Counter(word.strip(",.;").lower() for word in prose.split())
        for word, count in counts.most_common():
            place = prose.find(word, count)
            if word.isalpha() and not word.endswith("s") and prose.startswith(word, place):
                report += f"{word.title():<10}{count:3d} {count / 7:.2f} {prose[place : place + 9]!r}\n"
        rows = [row.replace(" ", "_").upper().partition("_") for row in report.splitlines()]
        print(*map("-".join, rows), file=io.StringIO())
        "".join(chr(ord(letter) + 1) for letter in prose[::-1] if letter not in "aeiou").translate({33: " "})


@job
def binary() -> None:
    buffer = bytearray()
    for number in range(200):
        buffer += struct.pack("<Id", number, number / 3) + number.to_bytes(4)
        buffer.append(number)
    stream, view = io.BytesIO(buffer), memoryview(buffer)
    while chunk := stream.read(17):
        struct.unpack_from("<Id", chunk)
        int.from_bytes(view[stream.tell() - 4 : stream.tell()])
        bytes(byte ^ 7 for byte in chunk).hex().encode().split(b"0")


@job
def containers() -> None:
    groups = collections.defaultdict[int, set[int]](set)
    for number in range(1500):
        groups[number % 11].add(number * 7 % 500)
    for first, second in itertools.pairwise(groups.values()):
        hash(frozenset((first | second) - (first & second) ^ {1, 2}))
    for cell in range(300):
        near = {cell - 1, cell + 1, cell + 20}
        if not near.isdisjoint(groups[cell % 11]) or near <= groups[0]:
            groups[cell % 11] |= near - groups[1] & near
    sizes = {(key, str(key)): len(members) for key, members in groups.items()}
    recent, waiting = collections.OrderedDict(sizes), collections.deque(sizes)
    heap: list[tuple[int, str]] = []
    ranks: list[int] = []
    for turn in range(200):
        waiting.append(key := waiting.popleft())
        recent.move_to_end(key)
        heapq.heappush(heap, (turn * 37 % 101, key[1]))
        bisect.insort(ranks, (sizes.copy() | {key: turn}).pop(key) + sizes.get(key, 0))
        min(ranks[-5:] + [turn])
    sorted((heapq.heappop(heap) for _ in ranks), key=operator.itemgetter(1), reverse=True)


@job
def arithmetic() -> None:
    state, large, point, total = 1, 1, 0j, 0.0
    for step in range(1, 300):
        state = (state * 6364136223846793005 + step) % 2**64 ^ state >> 7
        large = large * step + (state << step) | step
        quotient, rest = divmod(large & ~state, state + 1)
        point = point * 0.5j + complex(step, 1) / 3
        total += math.sqrt(abs(point)) * math.sin(step) + round(total / 9, 2) - float(f"{step}e-2") ** 2
        total %= 1 + math.gcd(quotient, rest + large) % 9 + pow(step, 17, state) % 5 + int(str(state)[:3])


class Shape:
    def __init__(self, size: float, *, label: str = "") -> None:
        self.size, self.label = size, label

    def __add__(self, other: "Shape") -> "Shape":
        return type(self)(self.size + other.size)

    def __lt__(self, other: "Shape") -> bool:
        return self.area < other.area

    def __enter__(self) -> "Shape":
        return self

    def __exit__(self, *details: object) -> None:
        self.label = "used"

    @property
    def area(self) -> float:
        return self.size**2


class Circle(Shape):
    def __init__(self, size: float, **options: str) -> None:
        super().__init__(size, **options)
        self.neighbours = [self]

    def __getattr__(self, name: str) -> object:
        raise AttributeError(name)


def counted(function: Callable[..., object]) -> Callable[..., object]:
    calls = 0

    @functools.wraps(function)
    def count(*args: object, **kwargs: object) -> object:
        nonlocal calls
        calls += 1
        return function(*args, **kwargs)

    return count


@contextlib.contextmanager
def resized(shape: Shape) -> Iterator[Shape]:
    shape.size += 1
    try:
        yield shape
    finally:
        shape.size -= 1


@job
def objects() -> None:
    shapes = [(Circle if number % 3 else Shape)(number * 7 % 50, label="new") for number in range(100)]
    make = functools.partial(counted(Shape), label="made")
    for shape in sorted(shapes):
        with shape, resized(shape) as larger:
            make((larger + shape).area)
        match shape:
            case Circle(size=size) if hasattr(shape, "colour") or isinstance(shape, Iterable):
                shape.label = str(size)
            case _:
                try:
                    vars(shape)[getattr(shape, "kind", "plain")]
                except KeyError:
                    continue


def leaves(depth: int) -> Iterator[int]:
    if depth:
        yield from leaves(depth - 1)
        yield from leaves(depth - 1)
    else:
        yield depth


async def descend(depth: int) -> int:
    return await descend(depth - 1) + await descend(depth - 1) if depth else 1


@job
def iterating() -> None:
    @functools.cache
    def ways(steps: int) -> int:
        return 1 if steps < 2 else ways(steps - 1) + ways(steps - 2)

    numbers = list(itertools.accumulate(itertools.chain(leaves(6), itertools.islice(itertools.count(), 200))))
    runs = [(key, tuple(run)) for key, run in itertools.groupby(filter(None, numbers), lambda it: it % 3)]
    any(a * b < c for c, (a, b) in enumerate(zip(numbers, reversed(numbers), strict=True), -999))
    functools.reduce(max, map(sum, itertools.product(range(ways(5)), repeat=3)), len(dict(runs)))
    with contextlib.suppress(StopIteration):
        descend(6).send(None)
    eval(f"{len(numbers)} + size * 2", {"size": ways(40)})
