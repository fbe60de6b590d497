#!/usr/bin/env python3
"""Builds several kinds of large source at a quarter of their size and in full, and reports how the time grows.

large_sources.py target/release/ophid [--debug] [KIND…]
"""

import argparse
import resource
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import peers

FUNCTION = """\
def step_{0}(items, limit):
    total = {0}
    for item in items:
        if item > limit:
            total += item * 2
        else:
            total -= len(str(item))
    return total
results.append(step_{0}([1, 5, {0}], 3))

"""


def module(lines: int) -> str:
    return "results = []\n" + "".join(map(FUNCTION.format, range(lines // 10))) + "print(sum(results))\n"


def function(lines: int) -> str:
    block = "    v{0} = (v{1} * 3 + {2}) % 1009\n    if v{0} > n:\n        log.append(str(v{0}))\n    n += v{1} & 3\n"
    body = "".join(block.format((index + 1) % 500, index % 500, index) for index in range(lines // 4))
    return f"def long(n):\n    v0, log = 1, []\n{body}    return n, len(log)\nfor n in range(3):\n    print(long(n))\n"


def literal(items: int) -> str:
    rows = "".join(f"    {index}: ('n{index}', {index / 8}, [{index}, None]),\n" for index in range(items))
    return f"table = {{\n{rows}}}\nprint(len(table), table[7])\n"


def calls(items: int) -> str:
    rows = "".join(f"    pair({index}, 'n{index}'),\n" for index in range(items))
    return f"def pair(*both):\n    return both\ntable = [\n{rows}]\nprint(len(table), table[7])\n"


def chain(branches: int) -> str:
    arms = "".join(f"    elif n == {index}:\n        return n * {index}, str(n)\n" for index in range(1, branches))
    return f"def pick(n):\n    if n < 0:\n        return None\n{arms}for n in range(0, 600, 99):\n    print(pick(n))\n"


KINDS: dict[str, tuple[Callable[[int], str], int]] = {
    "module": (module, 20_000),
    "function": (function, 5_000),
    "literal": (literal, 100_000),
    "calls": (calls, 10_000),
    "elif": (chain, 500),
}


def build_seconds(command: list[str | Path], source: str) -> float:
    """The processor time of a build, which must give a program that prints what Python does."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "app.py").write_text(f"{source}built = {time.time_ns()}\n")
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        subprocess.run(command, cwd=folder, check=True)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        expected = subprocess.check_output([peers.interpreter("python3.14"), "app.py"], cwd=folder)
        if subprocess.check_output(["./app"], cwd=folder) != expected:
            raise SystemExit("error: the program's output differs from CPython's")
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("ophid", type=peers.program)
    parser.add_argument("kinds", nargs="*", metavar="KIND", help=", ".join(KINDS))
    parser.add_argument("--debug", action="store_true")
    args = parser.parse_intermixed_args()
    if unknown := set(args.kinds) - set(KINDS):
        parser.error(f"no such kind: {', '.join(sorted(unknown))}")
    command = [args.ophid, "build", "--quiet", "app.py", *["--debug"] * args.debug]
    build_seconds(command, "")
    for kind in args.kinds or KINDS:
        write, size = KINDS[kind]
        quarter, whole = (build_seconds(command, write(size // share)) for share in (4, 1))
        print(f"{kind:10} {size:7} {quarter:6.1f} s {whole:6.1f} s {whole / quarter:5.1f}x", flush=True)


if __name__ == "__main__":
    main()
