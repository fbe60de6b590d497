#!/usr/bin/env python3
"""Runs modules of CPython 3.14's own test suite, each compiled by ophid, and counts what passes.

The tests that count are those that CPython passes when told that it is another implementation
(no `cpython_only` tests, no C test modules). A skip, a crash or a time-out under ophid is a failure.
The test module is built with --native, so it runs as generated Rust. Needs scripts/install-peers.
For a Windows --target, the tests that count are those of CPython for Windows, from scripts/install-cross --oracle.

    conformance.py --ophid target/release/ophid scripts/suites/language.txt
    conformance.py --ophid target/release/ophid --verbose test_generators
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
from targets import Target

SUITE = peers.FOLDER / "cpython-tests/test"
MENTION = re.compile(r"""(?:\btest\.|import |, |["'])(\w+)""")

DRIVER = """\
import sys
import types
import unittest

for name in ("_testcapi", "_testinternalcapi", "_testlimitedcapi", "_testclinic", "_testbuffer"):
    sys.modules[name] = None
if sys.platform != "win32":
    sys.modules["ctypes"] = None
if "{module}" in ("test_class", "test_bytes"):  # these two do not load without a C test module
    for name in ("_testinternalcapi", "_testlimitedcapi"):
        sys.modules[name] = types.ModuleType(name)
        sys.modules[name].has_inline_values = None
from test import support

support.check_impl_detail = lambda **guards: guards.get("other", not any(guards.values())) if guards else False
support.use_resources = {{}}
support.verbose = 0
if sys.platform == "win32":  # wine claims to make symbolic links, and makes none
    from test.support import os_helper

    os_helper._can_symlink = False
from test import {module}

if sys.platform == "win32" and "{module}" == "test_os":  # wine 8 crashes in these
    del test_os.PidTests.test_getppid, test_os.MiscTests.test_getcwd_long_path


class Result(unittest.TextTestResult):
    def addSuccess(self, test):
        with open(sys.argv[1], "a") as passed:
            print(test.id(), file=passed)


unittest.TextTestRunner(resultclass=Result).run(unittest.defaultTestLoader.loadTestsFromModule({module}))
"""

# Wine 8 ends a process that calls these.
FOR_WINE = """\
import _winapi
import sys

del _winapi.CopyFile2
sys.modules["_wmi"] = None
"""


def lay_out(module: str, folder: Path) -> None:
    """Writes app/main.py, and lib/test with only the parts of the suite that `module` names."""
    parts = {path.name.partition(".")[0]: path for path in SUITE.iterdir() if path.name != "__pycache__"}
    if module not in parts:
        sys.exit(f"no such test module: {module}")
    package = folder / "lib/test"
    package.mkdir(parents=True)
    chosen: set[str] = set()
    pending = ["__init__", "support", module]
    while pending:
        name = pending.pop()
        if name in chosen or name not in parts or "regrtest" in name:
            continue
        chosen.add(name)
        part = parts[name]
        if part.is_dir():
            shutil.copytree(part, package / part.name, ignore=shutil.ignore_patterns("__pycache__"))
        else:
            shutil.copyfile(part, package / part.name)
        for source in [] if name == "support" else [part, *part.glob("**/*.py")]:
            if source.suffix == ".py":
                text = source.read_text(errors="replace")
                pending += MENTION.findall(text) + (["test_tools"] if "i18n_helper" in text else [])
    (folder / "app").mkdir()
    (folder / "app/main.py").write_text(DRIVER.format(module=module))


def passing(command: list[Path], folder: Path, env: dict[str, str]) -> tuple[set[str], str]:
    """Returns the ids of the tests that passed, and the run's report."""
    passed, work = folder / "passed.txt", folder / "work"
    passed.write_text("")
    work.mkdir(exist_ok=True)
    try:
        report = subprocess.run(
            [*command, passed], cwd=work, env=env, stdin=subprocess.DEVNULL, capture_output=True, timeout=300
        ).stderr
    except subprocess.TimeoutExpired:
        report = b"timed out"
    return set(passed.read_text().splitlines()), report.decode(errors="replace")


def expected(module: str, folder: Path, target: Target) -> set[str]:
    cache = peers.FOLDER / ("expected-windows" if target.is_windows else "expected") / module
    if not cache.exists():
        python = peers.windows_python() if target.is_windows else peers.interpreter("python3.14")
        (folder / "oracle").mkdir()
        (folder / "oracle/sitecustomize.py").write_text(FOR_WINE)
        path = f"{folder}/lib;{folder}/oracle" if target.is_windows else f"{folder}/lib"
        ids, _ = passing([python, folder / "app/main.py"], folder, {**target.environment, "PYTHONPATH": path})
        cache.parent.mkdir(exist_ok=True)
        cache.write_text("\n".join(sorted(ids)))
    return set(cache.read_text().splitlines())


def actual(module: str, folder: Path, args: argparse.Namespace) -> tuple[set[str], str]:
    command = [
        args.ophid,
        "build",
        "app/main.py",
        "-o",
        "main",
        "--path",
        "lib",
        "--native",
        f"test.{module}",
        *args.target.flags,
        *shlex.split(args.flags),
    ]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    if done.returncode:
        return set(), done.stderr
    return passing(args.target.command(folder / "main"), folder, args.target.environment)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("modules", nargs="+", help="test modules, or files that list them")
    parser.add_argument("--ophid", help="without it, only count the tests", type=peers.program)
    parser.add_argument("--flags", default="", help="further flags for `ophid build`, as --flags='…'")
    parser.add_argument("--target", type=Target, default=Target(), help="build for it, and run under wine or qemu")
    parser.add_argument(
        "--at-least", type=float, default=0, help="fail below this percentage, as the mean over modules"
    )
    parser.add_argument("--verbose", action="store_true", help="print the failing tests and their report")
    args = parser.parse_args()

    modules = [
        name for item in args.modules for name in (Path(item).read_text().split() if Path(item).is_file() else [item])
    ]
    counts = []
    for module in modules:
        with tempfile.TemporaryDirectory() as scratch:
            lay_out(module, Path(scratch))
            wanted = expected(module, Path(scratch), args.target)
            if not wanted:
                sys.exit(f"{module}: CPython itself passes no test here")
            got, report = actual(module, Path(scratch), args) if args.ophid else (set(), "")
        counts.append((len(got & wanted), len(wanted)))
        print(f"{module:32} {len(got & wanted):5} / {len(wanted)}", flush=True)
        if args.verbose:
            print(report, *sorted(wanted - got), sep="\n")

    mean = 100 * sum(got / wanted for got, wanted in counts) / len(counts)
    passed, total = (sum(column) for column in zip(*counts, strict=True))
    print(f"{passed} of {total} tests; mean over {len(counts)} modules {mean:.1f}%")
    return int(mean < args.at_least)


if __name__ == "__main__":
    sys.exit(main())
