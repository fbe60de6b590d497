#!/usr/bin/env python3
"""Runs test programs under CPython 3.14, and writes what the test harness expects of them.

NAME.out gets the standard output, and NAME.err the standard error if there is any. NAME.in, if it exists, is
the standard input. What lies in a folder `python2` is run by CPython 2.7. Needs scripts/install-peers first.

    record.py tests/programs/basics/hello.py samples/some_folder
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

import peers

ENTRY_POINTS = ("main.py", "__main__.py")


def record(program: Path) -> int:
    """Records NAME.py or the folder NAME, and returns its exit status."""
    script = next((program / name for name in ENTRY_POINTS if (program / name).is_file()), program)
    if script.suffix != ".py" or not script.is_file():
        sys.exit(f"error: {program} is neither a Python file nor a folder with main.py or __main__.py")
    stdin, out, err = (program.with_suffix(suffix) for suffix in (".in", ".out", ".err"))
    with tempfile.TemporaryDirectory() as empty:
        done = subprocess.run(
            [peers.interpreter("python2.7" if "python2" in program.parts else "python3.14"), "-B", script],
            input=stdin.read_bytes() if stdin.exists() else b"",
            cwd=empty,
            env={"LANG": "C.UTF-8"},
            capture_output=True,
            check=False,
        )
    out.write_bytes(done.stdout)
    err.unlink(missing_ok=True)
    if done.stderr:
        err.write_bytes(done.stderr.replace(bytes(script.parent) + b"/", b""))
    return done.returncode


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("programs", nargs="+", type=Path, metavar="PROGRAM")
    for program in parser.parse_args().programs:
        status = record(program.resolve())
        if status or program.with_suffix(".err").exists():
            print(f"{program}: exit status {status}; check that it is meant to fail or to write to stderr")


if __name__ == "__main__":
    main()
