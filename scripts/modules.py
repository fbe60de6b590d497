#!/usr/bin/env python3
"""Imports every name in CPython 3.14's `sys.stdlib_module_names` in a program built by ophid.

Prints the table of modules in docs/compatibility.md. Needs scripts/install-peers.

    modules.py --ophid target/release/ophid
    modules.py --ophid target/release/ophid --native    compiles them all to Rust, and fails on any warning
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

import peers

ATTEMPT = """
try:
    import {name}
except Exception as error:
    print("{name}", type(error).__name__, getattr(error, "name", None), file=report)
else:
    print("{name}", file=report)
"""
# Importing `antigravity` would start a web browser.
HEAD = """
import sys, types
sys.modules["webbrowser"] = types.SimpleNamespace(open=print)
import antigravity
del sys.modules["webbrowser"]
report = open(sys.argv[1], "w")
"""
# ophid hides rustc's lints from its users.
STRICT_RUSTC = """#!/bin/sh
for word; do shift; [ "$word" = --cap-lints=allow ] && word=-Dwarnings; set -- "$@" "$word"; done
exec rustc "$@"
"""


def build_natively(ophid: Path, names: list[str], folder: Path) -> None:
    """Includes every submodule too. The cache is new, since one that is used would skip what it has."""
    (folder / "strict").write_text(STRICT_RUSTC)
    (folder / "strict").chmod(0o755)
    environment = {**os.environ, "RUSTC": str(folder / "strict"), "OPHID_CACHE_DIR": str(folder / "cache")}
    options = [f"--include-module={name}" for name in names]
    refusals = subprocess.run([ophid, "check", "app.py", *options], cwd=folder, capture_output=True, text=True).stderr
    missing = {f"--include-module={name}" for name in re.findall(r"--include-module (\w+)`", refusals)}
    options = ["--native=all", "--debug", "--verbose", *(option for option in options if option not in missing)]
    subprocess.run([ophid, "build", "app.py", *options], cwd=folder, env=environment, check=True)


def outcomes(command: list[Path], folder: Path) -> dict[str, str]:
    """Returns what each import raised, or nothing."""
    subprocess.run([*command, folder / "report"], env=peers.BARE, cwd=folder, check=True, capture_output=True)
    lines = (folder / "report").read_text().splitlines()
    return {name: failure for name, _, failure in (line.partition(" ") for line in lines)}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--ophid", type=peers.program, required=True)
    parser.add_argument("--native", action="store_true", help="compile every module to Rust, with warnings denied")
    args = parser.parse_args()
    listing = "import sys; print(*sorted(sys.stdlib_module_names))"
    names = subprocess.check_output([peers.interpreter("python3.14"), "-c", listing], text=True).split()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "app.py").write_text(HEAD + "".join(ATTEMPT.format(name=name) for name in names) + "report.close()\n")
        if args.native:
            build_natively(args.ophid, names, folder)
        else:
            subprocess.run([args.ophid, "build", "--quiet", "app.py"], cwd=folder, check=True)
        results = outcomes([folder / "app"], folder)

    rows = defaultdict(list)
    for name, failure in results.items():
        kind, _, missing = failure.partition(" ")
        row = f"Raise `{kind}`" if failure else "Import"
        rows[row].append(f"`{name}`" + (f" (needs `{missing}`)" if missing not in ("", "None", name) else ""))
    print("| Result | Count | Modules |\n|---|---|---|")
    for row, modules in sorted(rows.items()):
        print(f"| {row} | {len(modules)} | {', '.join(modules)} |")
    return 0


if __name__ == "__main__":
    sys.exit(main())
