#!/usr/bin/env python3
"""Installs the cross tools, and tests ophid for every other platform. It needs what scripts/install-cross needs.

For each target it type-checks the runtime, and builds tests/programs: all of them on the evaluator, and those in
specialised/ as Rust too. They run under qemu or wine where they must. For macOS they are only linked.

    matrix.py [TARGET…]
    matrix.py --check [TARGET…]     only type-check, with no C compiler; skip what rustup cannot add
"""

import argparse
import os
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
INSTALL = str(ROOT / "scripts/install-cross")
SETTINGS = Path(os.environ.get("OPHID_CROSS", Path.home() / ".cache/ophid-cross")) / "env"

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
    *["unshare", "--map-root-user", "--mount", "sh", "-ec"],
    f"""mount -t binfmt_misc none /proc/sys/fs/binfmt_misc
    printf %s ':arm:M::{ARM_MAGIC}:{ARM_MASK}:'"$(command -v qemu-aarch64)":P >/proc/sys/fs/binfmt_misc/register
    exec "$@" """,
    "sh",
]


def succeeds(title: str, command: list[str], **variables: str) -> bool:
    print(f"==> {title}", flush=True)
    with_tools = ["sh", "-c", '. "$0" && exec env "$@"', str(SETTINGS), *(f"{k}={v}" for k, v in variables.items())]
    return subprocess.run([*with_tools, *command], cwd=ROOT, stdin=subprocess.DEVNULL).returncode == 0


def type_checks(target: str) -> bool:
    command = ["cargo", "check", "--quiet", "--workspace", f"--target={target}", "--features=libffi-sys/system"]
    command += [f"--exclude=ophid-{name}" for system, names in ABSENT.items() if system in target for name in names]
    # Nothing is linked, so the crates that wrap C are given tools that make empty libraries.
    name = target.replace("-", "_")
    idle = {f"CC_{name}": "true", f"AR_{name}": "empty-ar"}
    return succeeds(f"type-checking for {target}", command, **idle)


def passes(target: str, backend: str, programs: str) -> bool:
    command = [*(WITH_QEMU if target == ARM_LINUX else []), "cargo", "test", "--quiet", "--test=programs"]
    variables = {"OPHID_TEST_TARGET": target, "OPHID_TEST_BACKEND": backend, "OPHID_TEST_FILTER": programs}
    return succeeds(f"{programs or 'all programs'} for {target}, {backend}", command, **variables)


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
    parser.add_argument("--check", action="store_true")
    parser.add_argument("targets", nargs="*", metavar="TARGET", help=", ".join(TARGETS))
    args = parser.parse_args()
    targets = args.targets or TARGETS
    if unknown := set(targets) - set(TARGETS):
        parser.error(f"unknown target: {', '.join(unknown)}")

    if args.check:
        targets = quickly_installed(targets)
    elif subprocess.run([INSTALL, *targets]).returncode:
        return 1
    results = {}
    for target in targets:
        results[target, "type-check"] = type_checks(target)
        if not args.check:
            results[target, "bytecode"] = passes(target, "bytecode", "")
            results[target, "native"] = passes(target, "native", "specialised/")
    for (target, step), is_good in results.items():
        print(f"{target:28} {step:12} {'passed' if is_good else 'FAILED'}")
    return int(not all(results.values()))


if __name__ == "__main__":
    sys.exit(main())
