#!/usr/bin/env python3
"""Runs test programs under CPython 3.14, and writes what the test harness expects of them.

NAME.out gets the standard output, and NAME.err the standard error if there is any. NAME.in, if it exists, is
the standard input, and NAME.sh makes the files that the program needs. What lies in a folder `python2` is run by
CPython 2.7. Needs scripts/install-peers first.

With --windows, CPython for Windows writes NAME.windows.out, where that differs. Needs scripts/install-cross --oracle.

    record.py tests/programs/basics/hello.py samples/some_folder
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import peers

ENTRY_POINTS = ("main.py", "__main__.py")


def run(program: Path, python: Path, env: dict[str, str]) -> tuple[int, bytes, bytes]:
    """Runs NAME.py or the folder NAME, and returns its exit status and its two streams."""
    script = next((program / name for name in ENTRY_POINTS if (program / name).is_file()), program)
    if script.suffix != ".py" or not script.is_file():
        sys.exit(f"error: {program} is neither a Python file nor a folder with main.py or __main__.py")
    stdin, setup = program.with_suffix(".in"), program.with_suffix(".sh")
    with tempfile.TemporaryDirectory() as empty:
        if setup.exists():
            subprocess.run(["sh", "-e", setup], cwd=empty, capture_output=True, check=True)
        given = stdin.read_bytes() if stdin.exists() else b""
        done = subprocess.run([python, "-B", script], input=given, cwd=empty, env=env, capture_output=True, check=False)
    return done.returncode, done.stdout, done.stderr.replace(bytes(script.parent) + b"/", b"")


def record(program: Path) -> bool:
    """Returns whether it ended well."""
    python = peers.interpreter("python2.7" if "python2" in program.parts else "python3.14")
    status, stdout, stderr = run(program, python, {"LANG": "C.UTF-8"})
    program.with_suffix(".out").write_bytes(stdout)
    program.with_suffix(".err").unlink(missing_ok=True)
    if stderr:
        program.with_suffix(".err").write_bytes(stderr)
    return not status and not stderr


def record_for_windows(program: Path) -> bool:
    status, stdout, stderr = run(program, peers.windows_python(), {**os.environ, "PYTHONIOENCODING": "utf-8"})
    stdout, own = stdout.replace(b"\r\n", b"\n"), program.with_suffix(".windows.out")
    own.unlink(missing_ok=True)
    if stdout != program.with_suffix(".out").read_bytes():
        own.write_bytes(stdout)
    return not status and not stderr


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("programs", nargs="+", type=Path, metavar="PROGRAM")
    parser.add_argument("--windows", action="store_true")
    args = parser.parse_args()
    for program in args.programs:
        if not (record_for_windows if args.windows else record)(program.resolve()):
            print(f"{program}: check that it is meant to fail or to write to stderr")


if __name__ == "__main__":
    main()
