#!/usr/bin/env python3
"""Finds operations whose time grows with their operand under ophid, but not under CPython 3.14.

Each statement of bench/growth.py runs on an operand of a thousand items, and on a large one. Only the growth is
compared, so `--flags=--debug` serves too. Needs scripts/install-peers first.

    complexity.py --ophid target/release/ophid
"""

import argparse
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

import peers

PROGRAM = Path(__file__).resolve().parent / "bench/growth.py"
SMALL = 1000
# Caches and noise explain this much.
TOLERANCE = 8


def growth(command: list[str | Path], large: int) -> dict[str, float]:
    output = subprocess.run([*command, str(SMALL), str(large)], stdout=subprocess.PIPE, text=True, check=True).stdout
    rows = [line.split(" ", 2) for line in output.splitlines()]
    return {statement: float(at_large) / float(at_small) for at_small, at_large, statement in rows}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--ophid", type=peers.program, required=True)
    parser.add_argument("--flags", type=shlex.split, default=[], help="further flags for `ophid build`: --flags='…'")
    parser.add_argument("--large", type=int, default=1_000_000, help="the items of a large operand (default: 1000000)")
    args = parser.parse_args()

    with tempfile.TemporaryDirectory() as folder:
        executable = Path(folder, "growth")
        subprocess.run([args.ophid, "build", "-q", PROGRAM, "-o", executable, *args.flags], check=True)
        ours = growth([executable], args.large)
    theirs = growth([peers.interpreter("python3.14"), PROGRAM], args.large)
    worse = [statement for statement in ours if ours[statement] > TOLERANCE * max(theirs[statement], 1)]
    for statement in worse:
        print(f"{ours[statement]:7.0f}x against {theirs[statement]:4.1f}x  {statement}")
    print(f"{len(worse)} of {len(ours)} grow faster than under CPython")
    return int(bool(worse))


if __name__ == "__main__":
    sys.exit(main())
