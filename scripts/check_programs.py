#!/usr/bin/env python3
"""Builds Python programs with ophid and compares each executable's output with the recorded one.

A program is NAME.py or NAME/main.py, and NAME.out beside it holds CPython 3.14's standard output.
Each is built from a scratch copy that is deleted before the executable runs, in an empty folder and
a bare environment: whatever it needs must be inside it. A requirements.txt in FOLDER is installed
with pip and offered through --path. A first line `# flags: …` adds to `ophid build`;
with `--python 2` among them, the output is CPython 2.7's. For a Windows --target,
NAME.windows.out takes its place, where CPython prints something else there.

NAME.sh is a user's whole session, from making a project to running its executable. bash runs it in an
empty folder, with the command in $OPHID and any further flags in $FLAGS, and it must print NAME.out.

    check_programs.py --ophid target/release/ophid FOLDER [NAME…]
    check_programs.py --record FOLDER [NAME…]       rewrite NAME.out with CPython (scripts/install-peers)
"""

import argparse
import contextlib
import difflib
import hashlib
import os
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

import peers
from targets import Target


class Mismatch(Exception):
    pass


def packages(folder: Path, for_python2: bool = False) -> Path | None:
    """Returns the folder where this suite's third-party packages are installed, if it has any."""
    requirements = folder / "requirements.txt"
    if not requirements.exists():
        return None
    target = peers.FOLDER / "packages" / hashlib.sha256(requirements.read_bytes()).hexdigest()[:12]
    if target.exists():
        return target
    common = ["-m", "pip", "install", "-q", "--no-compile", "--no-deps", f"--target={target}", "-r", str(requirements)]
    if for_python2:
        # These come as source, whose setup.py only Python 2 can run.
        subprocess.run([peers.interpreter("python2.7"), *common], check=True)
        # Optional accelerators: the dialect loads no C extensions.
        for extension in target.rglob("*.so"):
            extension.unlink()
    else:
        wheels = ["--root-user-action=ignore", "--python-version", "3.14", "--only-binary", ":all:"]
        subprocess.run([sys.executable, *common, *wheels], check=True)
    return target


def run(command: list[Path], env: dict[str, str]) -> bytes:
    with tempfile.TemporaryDirectory() as empty:
        done = subprocess.run(command, cwd=empty, env=env, stdin=subprocess.DEVNULL, capture_output=True, timeout=60)
    if done.returncode:
        raise Mismatch(f"exit status {done.returncode}: {done.stderr.decode(errors='replace').strip()[-400:]}")
    return done.stdout


def entry(program: Path) -> Path:
    return program / "main.py" if program.is_dir() else program


def own_flags(program: Path) -> list[str]:
    first = entry(program).read_bytes().split(b"\n")[0].decode(errors="replace")
    return shlex.split(first.removeprefix("# flags:")) if first.startswith("# flags:") else []


def is_python2(program: Path) -> bool:
    return "--python 2" in " ".join(own_flags(program)).replace("=", " ")


def record_for_windows(program: Path, site: Path | None, target: Target) -> None:
    env = {**target.environment, "PYTHONDONTWRITEBYTECODE": "1", "PYTHONPATH": str(site or "")}
    printed, own = target.as_recorded(run([peers.windows_python(), entry(program)], env)), ".windows.out"
    program.with_suffix(own).unlink(missing_ok=True)
    if printed != program.with_suffix(".out").read_bytes():
        program.with_suffix(own).write_bytes(printed)


def record(program: Path, site: Path | None) -> None:
    python = peers.interpreter("python2.7" if is_python2(program) else "python3.14")
    env = {**peers.BARE, "PYTHONDONTWRITEBYTECODE": "1", **({"PYTHONPATH": str(site)} if site else {})}
    program.with_suffix(".out").write_bytes(run([python, entry(program)], env))


def check(program: Path, site: Path | None, ophid: str, flags: list[str], target: Target) -> None:
    flags = [*flags, *target.flags, *own_flags(program)]
    with tempfile.TemporaryDirectory() as output:
        executable = Path(output) / program.stem
        with tempfile.TemporaryDirectory() as scratch:
            copy = Path(scratch) / program.name
            if program.is_dir():
                shutil.copytree(program, copy)
            else:
                shutil.copyfile(program, copy)
            if site:
                flags += ["--path", f"{scratch}/site"]
                shutil.copytree(site, flags[-1])
            done = subprocess.run(
                [ophid, "build", entry(copy).name, "-o", executable, *flags],
                cwd=entry(copy).parent,
                capture_output=True,
                text=True,
            )
        if done.returncode:
            raise Mismatch(f"build failed: {done.stderr.strip()[-400:]}")
        printed = target.as_recorded(run(target.command(executable), target.environment))
        own = program.with_suffix(".windows.out")
        compare(own if target.is_windows and own.exists() else program.with_suffix(".out"), printed)


def check_session(session: Path, ophid: str, flags: str) -> None:
    env = {name: value for name, value in os.environ.items() if name not in ("VIRTUAL_ENV", "CONDA_PREFIX")}
    with (
        tempfile.TemporaryDirectory() as empty,
        subprocess.Popen(
            ["bash", "-euo", "pipefail", session],
            cwd=empty,
            env={**env, "OPHID": ophid, "FLAGS": flags},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            start_new_session=True,
        ) as shell,
    ):
        try:
            stdout, stderr = shell.communicate(timeout=3600)
        finally:
            # Whatever server it has left running.
            with contextlib.suppress(ProcessLookupError):
                os.killpg(shell.pid, signal.SIGKILL)
    if shell.returncode:
        said = (stdout[-1500:] + stderr[-1500:]).decode(errors="replace").strip()
        raise Mismatch(f"exit status {shell.returncode}: {said}")
    compare(session.with_suffix(".out"), stdout)


def compare(recorded: Path, actual: bytes) -> None:
    expected = recorded.read_bytes()
    if actual != expected:
        theirs, ours = (text.decode(errors="replace").splitlines() for text in (expected, actual))
        difference = list(difflib.unified_diff(theirs, ours, "cpython", "ophid", n=0, lineterm=""))
        raise Mismatch("output differs\n" + "\n".join(difference[:12]))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    mode = parser.add_mutually_exclusive_group(required=True)
    mode.add_argument("--ophid", type=peers.program)
    mode.add_argument("--record", action="store_true")
    parser.add_argument("--flags", default="", help="further flags for `ophid build`, as --flags='…'")
    parser.add_argument("--target", type=Target, default=Target(), help="build for it, and leave out the sessions")
    parser.add_argument("folder", type=lambda path: Path(path).resolve())
    parser.add_argument("names", nargs="*")
    args = parser.parse_args()

    suffixes = [".py"] if args.record or args.target.triple else [".py", ".sh"]
    programs = [
        path
        for path in sorted(args.folder.iterdir())
        if (path.suffix in suffixes or (path / "main.py").exists()) and (not args.names or path.stem in args.names)
    ]
    sources = [program for program in programs if program.suffix != ".sh"]
    site = packages(args.folder, any(map(is_python2, sources))) if sources else None
    failed = 0
    for program in programs:
        try:
            if args.record and args.target.is_windows:
                record_for_windows(program, site, args.target)
            elif args.record:
                record(program, site)
            elif program.suffix == ".sh":
                check_session(program, args.ophid, args.flags)
            else:
                check(program, site, args.ophid, shlex.split(args.flags), args.target)
        except (Mismatch, subprocess.TimeoutExpired) as error:
            failed += 1
            print(f"FAIL {program.stem}: {error}", flush=True)
    print(f"{len(programs) - failed} passed, {failed} failed")
    return int(failed > 0 or not programs)


if __name__ == "__main__":
    sys.exit(main())
