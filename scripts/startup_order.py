#!/usr/bin/env python3
"""Rewrites the linker script that puts the functions which every program runs at its start side by side.

A name that has gone stale does no harm, but for a few more pages to map. Needs valgrind and nm.

    startup_order.py target/release/ophid
"""

import argparse
import re
import subprocess
import tempfile
from collections import Counter
from pathlib import Path

import peers

SCRIPT = Path(__file__).resolve().parents[1] / "compiler/driver/src/toolchain/startup.ld"
# A pattern takes every copy of a generic function, which for some would be much of the runtime.
MOST_BYTES = 64_000
HASH = re.compile(r"(?<=17h)[0-9a-f]{16}E.*|\.llvm\.\d+")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("ophid", type=peers.program)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:

        def output(*command: str | Path) -> str:
            return subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True).stdout

        Path(folder, "app.py").write_text("print(1)\n")
        output(args.ophid, "build", "--keep-symbols", "app.py")
        output("valgrind", "--tool=callgrind", "--demangle=no", "--callgrind-out-file=calls", "./app")
        called = re.findall(r"^c?fn=\(\d+\) (\w[\w$.]+)", Path(folder, "calls").read_text(), re.M)
        sizes: Counter[str] = Counter()
        for size, name in re.findall(r"^\w+ (\w+) [tT] (\S+)", output("nm", "--print-size", "app"), re.M):
            sizes[HASH.sub("", name)] += int(size, 16)
    names = sorted(name for name in {HASH.sub("", name) for name in called} if 0 < sizes[name] <= MOST_BYTES)
    # The program's own names are spelt in another way when it keeps its symbols.
    names = [name for name in names if "program" not in name or name.startswith("_ZN")]
    rows = "".join(f"    .text*.{name}*\n" for name in names)
    head = "/* The code that every start runs, side by side. Written by scripts/startup_order.py. */\n"
    SCRIPT.write_text(f"{head}SECTIONS {{ .text.start : {{ *(\n{rows}) }} }} INSERT BEFORE .text;\n")


if __name__ == "__main__":
    main()
