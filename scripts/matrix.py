#!/usr/bin/env python3
"""Installs the cross tools, and tests ophid for every other platform. It needs what scripts/install-cross needs.

For each target it type-checks the workspace, and runs tests/programs on both back ends, under qemu or wine where they
must. For macOS they are only linked. With --ophid, that command also builds the programs on packages from PyPI, and for
Windows some of CPython's own tests, which need scripts/install-peers.

    matrix.py [--ophid OPHID] [TARGET…]
    matrix.py --check [TARGET…]     only type-check, with no C compiler; skip what rustup cannot add
"""

import argparse
import os
import subprocess
import sys
import time
from pathlib import Path

import peers

ROOT = Path(__file__).resolve().parent.parent
INSTALL = str(ROOT / "scripts/install-cross")
SETTINGS = peers.CROSS / "env"

ARM_LINUX = "aarch64-unknown-linux-gnu"
WINDOWS = "x86_64-pc-windows-gnu"
TARGETS = [WINDOWS, "aarch64-apple-darwin", ARM_LINUX, "x86_64-unknown-linux-musl", "x86_64-apple-darwin"]

# The crates of the runtime that a system does not have.
ABSENT = {"windows": ["curses", "dbm", "extensions", "readline"], "darwin": ["extensions"]}
SECONDS_TO_INSTALL = 120

# The start of an ELF executable for aarch64, and which of its bits count.
ARM_MAGIC = r"\x7fELF\x02\x01\x01" + r"\x00" * 9 + r"\x02\x00\xb7\x00"
ARM_MASK = r"\xff" * 7 + r"\x00" + r"\xff" * 8 + r"\xfe\xff\xff\xff"

# A program that starts itself again needs the kernel to call qemu. Since Linux 6.7, that can be set for one namespace.
WITH_QEMU = [
    *["unshare", "--user", "--mount", "--propagation=unchanged", "sh", "-c", 'read -r _ && exec "$@"', "sh"],
    *["sh", "-ec"],
    f"""mount -t binfmt_misc none /proc/sys/fs/binfmt_misc
    printf %s ':arm:M::{ARM_MAGIC}:{ARM_MASK}:'"$(command -v qemu-aarch64)":P >/proc/sys/fs/binfmt_misc/register
    exec "$@" </dev/null""",
    "sh",
]


def keep_users(child: subprocess.Popen[bytes]) -> None:
    """Gives the child's new namespace all users and groups, and not only root, since some programs change theirs."""
    while child.poll() is None and os.path.samefile(f"/proc/{child.pid}/ns/user", "/proc/self/ns/user"):
        time.sleep(0.01)
    if child.poll() is None:
        for table in ("uid_map", "gid_map"):
            Path(f"/proc/{child.pid}/{table}").write_text("0 0 65536")


def succeeds(title: str, command: list[str], with_qemu: bool, **variables: str) -> bool:
    print(f"==> {title}", flush=True)
    with_tools = ["sh", "-c", '. "$0" && exec env "$@"', str(SETTINGS), *(f"{k}={v}" for k, v in variables.items())]
    child = subprocess.Popen([*with_tools, *WITH_QEMU * with_qemu, *command], cwd=ROOT, stdin=subprocess.PIPE)
    if with_qemu:
        keep_users(child)
    child.communicate(b"\n")
    return child.returncode == 0


def type_checks(target: str) -> bool:
    command = ["cargo", "check", "--quiet", "--workspace", f"--target={target}", "--features=libffi-sys/system"]
    command += [f"--exclude=ophid-{name}" for system, names in ABSENT.items() if system in target for name in names]
    # Nothing is linked, so the crates that wrap C are given tools that make empty libraries.
    name = target.replace("-", "_")
    idle = {f"CC_{name}": "true", f"AR_{name}": "empty-ar"}
    return succeeds(f"type-checking for {target}", command, False, **idle)


def passes(target: str) -> bool:
    command = ["cargo", "test", "--quiet", "--test=programs"]
    is_emulated = target == ARM_LINUX
    # Under qemu, optimising saves more time than it takes.
    settings = {"OPHID_TEST_OPTIMISED": "1"} if is_emulated else {}
    # What is only linked gains nothing from the programs' own Rust, which is the same on every system.
    settings |= {"OPHID_TEST_BACKEND": "bytecode"} if "-apple-" in target else {}
    return succeeds(f"tests/programs for {target}", command, is_emulated, OPHID_TEST_TARGET=target, **settings)


def ships(target: str, ophid: str, script: str, *arguments: str) -> bool:
    command = [sys.executable, f"scripts/{script}", f"--ophid={ophid}", f"--target={target}", *arguments]
    return succeeds(f"{arguments[-1]} for {target}", command, target == ARM_LINUX)


def quickly_installed(targets: list[str]) -> list[str]:
    deadline = time.monotonic() + SECONDS_TO_INSTALL
    for count, target in enumerate(targets):
        seconds = max(1, int(deadline - time.monotonic()))
        if subprocess.run(["timeout", str(seconds), INSTALL, "--check-only", target], capture_output=True).returncode:
            print(f"skipped, since rustup cannot add {target} in time: {' '.join(targets[count:])}")
            return targets[:count]
    return targets


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--check", action="store_true")
    mode.add_argument("--ophid", type=peers.program)
    parser.add_argument("targets", nargs="*", metavar="TARGET", help=", ".join(TARGETS))
    args = parser.parse_args()
    targets = args.targets or TARGETS
    if unknown := set(targets) - set(TARGETS):
        parser.error(f"unknown target: {', '.join(unknown)}")

    if args.check:
        targets = quickly_installed(targets)
    elif subprocess.run([INSTALL, *["--oracle"] * bool(args.ophid and WINDOWS in targets), *targets]).returncode:
        return 1
    results = {}
    for target in targets:
        results[target, "type-check"] = type_checks(target)
        if not args.check:
            results[target, "programs"] = passes(target)
        if args.ophid and "-apple-" not in target:
            results[target, "packages"] = ships(target, args.ophid, "check_programs.py", "tests/packages")
        if args.ophid and target == WINDOWS:
            suite = ["--at-least=85", "scripts/suites/windows.txt"]
            results[target, "conformance"] = ships(target, args.ophid, "conformance.py", *suite)
    for (target, step), is_good in results.items():
        print(f"{target:28} {step:12} {'passed' if is_good else 'FAILED'}")
    return int(not all(results.values()))


if __name__ == "__main__":
    sys.exit(main())
