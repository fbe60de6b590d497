#!/usr/bin/env python3
"""Runs modules of CPython 2.7's own test suite, built with `ophid build --python 2`, and counts what passes.

The tests that count are those that CPython 2.7 passes with the same stand-in for `test_support`, which skips
implementation details on both sides. A skip, a crash or a time-out under ophid is a failure. A docstring of examples
is one test. All the modules go into one executable. Needs `python2.7` among the peers, with its `test` package.

    conformance2.py --ophid target/release/ophid scripts/suites/python2.txt
    conformance2.py --ophid target/release/ophid --flags='--native none' --verbose test_class
"""

import argparse
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import peers

STAND_IN = Path(__file__).parent / "python2/test_support.py"
IMPORT = re.compile(r"^\s*(?:from test import (.*)|(?:from|import) test\.(\w+))", re.MULTILINE)
SECONDS = 300

DRIVER = """\
import sys

for name in ("_testcapi", "ctypes", "xxsubtype"):
    sys.modules[name] = None
from test import test_support

wanted, test_support.journal = sys.argv[1:]
{choices}
module.test_main()
"""
CHOICE = """\
if wanted == "{0}":
    from test import {0} as module
"""


def lay_out(modules: list[str], folder: Path) -> None:
    """Writes main.py, and a package `test` with the modules, what they import from the suite, and the stand-in."""
    where = [str(peers.interpreter("python2.7")), "-E", "-c", "import test; print test.__path__[0]"]
    suite = Path(subprocess.run(where, cwd="/", capture_output=True, text=True, check=True).stdout.strip())
    package = folder / "test"
    package.mkdir(parents=True)
    (package / "__init__.py").touch()
    shutil.copyfile(STAND_IN, package / STAND_IN.name)
    pending = list(modules)
    while pending:
        source = suite / f"{pending.pop()}.py"
        if source.stem in modules and not source.exists():
            sys.exit(f"no such test module: {source.stem}")
        if source.exists() and not (package / source.name).exists():
            shutil.copyfile(source, package / source.name)
            pending += re.findall(r"\w+", " ".join(map(" ".join, IMPORT.findall(source.read_text("latin-1")))))
    (folder / "main.py").write_text(DRIVER.format(choices="".join(map(CHOICE.format, modules))))


def passing(command: list[str | Path], module: str, seconds: float = SECONDS) -> tuple[set[str], str]:
    """Returns the ids of the tests that passed, and a report. After a crash, it goes on with the next test."""
    report, lines = "", list[str]()
    with tempfile.TemporaryDirectory() as work:
        journal = Path(work, "journal")
        journal.touch()
        while True:
            try:
                done = subprocess.run(
                    [*command, module, journal],
                    cwd=work,
                    env=peers.BARE,
                    stdin=subprocess.DEVNULL,
                    capture_output=True,
                    timeout=seconds,
                )
                errors, ending = done.stderr, f"status {done.returncode}" if done.returncode else ""
            except subprocess.TimeoutExpired as late:
                errors, ending = late.stderr or b"", "a time-out"
            report += errors.decode(errors="replace")
            before, lines = lines, journal.read_text().splitlines()
            if not ending or lines == before:
                return {line.removeprefix("pass ") for line in lines if line.startswith("pass ")}, report
            report += f"ENDED with {ending} after: {lines[-1]}\n\n"


def expected(module: str, folder: Path) -> set[str]:
    wanted, report = passing([peers.interpreter("python2.7"), "-B", folder / "main.py"], module)
    if not wanted:
        sys.exit(f"{report}{module}: CPython itself passes no test here")
    return wanted


def build(folder: Path, args: argparse.Namespace) -> None:
    command = [args.ophid, "build", "--python", "2", "main.py", "-o", "main", *shlex.split(args.flags)]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("modules", nargs="+", help="test modules, or files that list them")
    parser.add_argument("--ophid", help="without it, only count the tests", type=peers.program)
    parser.add_argument("--flags", default="", help="further flags for `ophid build`, as --flags='…'")
    parser.add_argument(
        "--at-least", type=float, default=0, help="fail below this percentage, as the mean over modules"
    )
    parser.add_argument("--verbose", action="store_true", help="print the failing tests and their report")
    args = parser.parse_args()

    modules = [
        name for item in args.modules for name in (Path(item).read_text().split() if Path(item).is_file() else [item])
    ]
    counts = []
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        lay_out(modules, folder)
        if args.ophid:
            build(folder, args)
        for module in modules:
            wanted = expected(module, folder)
            got, report = passing([folder / "main"], module) if args.ophid else (set(), "")
            counts.append((len(got & wanted), len(wanted)))
            print(f"{module:32} {len(got & wanted):5} / {len(wanted)}", flush=True)
            if args.verbose and wanted - got:
                print(report, *sorted(wanted - got), sep="\n")

    mean = 100 * sum(got / wanted for got, wanted in counts) / len(counts)
    passed, total = (sum(column) for column in zip(*counts, strict=True))
    print(f"{passed} of {total} tests; mean over {len(counts)} modules {mean:.1f}%")
    return int(mean < args.at_least)


if __name__ == "__main__":
    sys.exit(main())
