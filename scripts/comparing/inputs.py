"""The input files of the everyday benchmarks. The same size always gives the same bytes."""

import math
import random
from collections.abc import Callable, Iterator
from itertools import accumulate
from pathlib import Path


def _text(rng: random.Random, words: int) -> Iterator[str]:
    letters = "eeettaaooiinnsshhrdlcumwfgypbvké"
    vocabulary = ["".join(rng.choices(letters, k=rng.randint(2, 10))) for _ in range(50_000)]
    # Zipf's law, as in real text.
    weights = list(accumulate(1 / rank for rank in range(1, len(vocabulary) + 1)))
    for _ in range(words // 10):
        line = " ".join(rng.choices(vocabulary, cum_weights=weights, k=10))
        yield line.capitalize() + rng.choice("..,,;!?")


def _sales(rng: random.Random, rows: int) -> Iterator[str]:
    yield "order,date,region,product,units,price,status"
    for order in range(rows):
        date = f"2025-{rng.randint(1, 12):02}-{rng.randint(1, 28):02}"
        region = rng.choice(("north", "south", "east", "west", "central"))
        product = rng.choice(("lamp", "desk", '"chair, folding"', '"screen, 27"" wide"', "cable", "shelf"))
        status = "cancelled" if rng.random() < 0.05 else "shipped"
        yield f"{order},{date},{region},{product},{rng.randint(1, 20)},{rng.uniform(1, 500):.2f},{status}"


def _log(rng: random.Random, lines: int) -> Iterator[str]:
    paths = ("/", "/login", "/static/site.css", "/users/{}", "/users/{}/orders", "/items/{}", "/search?page={}")
    for number in range(lines):
        second = number * 86400 // lines
        time = f"14/Mar/2025:{second // 3600:02}:{second // 60 % 60:02}:{second % 60:02} +0000"
        client = f"10.0.{rng.randrange(40)}.{rng.randrange(256)}"
        request = f"{rng.choice(('GET', 'GET', 'GET', 'POST'))} {rng.choice(paths).format(rng.randrange(9999))}"
        status = rng.choice((200, 200, 200, 200, 200, 304, 404, 500))
        size = "-" if status == 304 else rng.randrange(50_000)
        line = f'{client} - - [{time}] "{request} HTTP/1.1" {status} {size}'
        yield line[:40] if rng.random() < 0.01 else line


def _roads(rng: random.Random, nodes: int) -> Iterator[str]:
    side = math.isqrt(nodes)
    for node in range(side * side):
        if (node + 1) % side:
            yield f"{node} {node + 1} {rng.randint(1, 100)}"
        if node + side < side * side:
            yield f"{node} {node + side} {rng.randint(1, 100)}"


MAKERS: dict[str, Callable[[random.Random, int], Iterator[str]]] = {
    "word_count": _text,
    "csv_totals": _sales,
    "log_report": _log,
    "shortest_paths": _roads,
}


def argument(name: str, size: int, folder: Path) -> str:
    """Returns what a benchmark is run with: a new file of that size in the folder if it reads one, or else the size."""
    if name not in MAKERS:
        return str(size)
    path = folder / "input"
    with path.open("w", encoding="utf-8") as file:
        file.writelines(f"{line}\n" for line in MAKERS[name](random.Random(1), size))
    return str(path)
