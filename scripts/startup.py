#!/usr/bin/env python3
"""Measures size, start-up beside CPython 3.14, and rebuild time for two small programs.

Usage: startup.py OPHID        fails if a budget is missed. Needs scripts/install-peers.
"""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import peers

TOOL = """\
import argparse, dataclasses, json, pathlib, re
@dataclasses.dataclass
class A: x: int
p = argparse.ArgumentParser(); p.add_argument("--n", type=int, default=1)
print(json.dumps(dataclasses.asdict(A(p.parse_args().n))), re.sub("a+", "b", pathlib.Path("caa").name))
"""
# name: source, most megabytes, least start-up speed-up, most seconds to rebuild after an edit
BUDGETS = {"hello": ('print("hello")\n', 3.5, 7, 2), "tool": (TOOL, 14, 3, 4)}


def timed(*command: str | Path) -> tuple[float, bytes]:
    start = time.perf_counter()
    done = subprocess.run(command, capture_output=True)
    if done.returncode:
        said = done.stderr.decode(errors="replace").strip()[-300:]
        sys.exit(f"{Path(command[0]).name} exited {done.returncode}: {said}")
    return time.perf_counter() - start, done.stdout


def main() -> int:
    if len(sys.argv) != 2 or sys.argv[1].startswith("-"):
        sys.exit(__doc__)
    figures, missed = [], False
    for name, (source, most_size, least_speedup, most_rebuild) in BUDGETS.items():
        with tempfile.TemporaryDirectory() as folder:
            script, executable = Path(folder, f"{name}.py"), Path(folder, name)
            for _ in range(2):
                script.write_text(f"{source}print({time.time_ns()})\n")
                rebuild, _ = timed(sys.argv[1], "build", script, "-o", executable)
            pairs = [(timed(peers.interpreter("python3.14"), script), timed(executable)) for _ in range(21)]
            if any(theirs[1] != ours[1] for theirs, ours in pairs):
                sys.exit(f"{name}: output differs from CPython's")
            speedup = statistics.median(theirs[0] / ours[0] for theirs, ours in pairs)
            size = executable.stat().st_size / 1e6
        missed |= size > most_size or speedup < least_speedup or rebuild > most_rebuild
        start = f"start {speedup:.1f}x (≥{least_speedup})"
        figures.append(f"{name}: {size:.1f} MB (≤{most_size}), {start}, rebuild {rebuild:.1f} s (≤{most_rebuild})")
    print("; ".join(figures))
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
