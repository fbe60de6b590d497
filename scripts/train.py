#!/usr/bin/env python3
"""Rewrites the profile by which rustc optimises the runtime, from a run of the jobs in scripts/training.

Run it after a change to the runtime or to the release of Rust, then build ophid again. Needs llvm-profdata, of the
LLVM that `rustc -vV` names: `rustup component add llvm-tools` has it.

    train.py target/release/ophid
"""

import argparse
import os
import subprocess
import tempfile
from pathlib import Path

import check_programs
import peers

ROOT = Path(__file__).resolve().parents[1]
JOBS = ROOT / "scripts/training"
PROFILE = ROOT / "runtime/trained/counts.profdata"
# A program leaves without running exit handlers, so its counters must lie in the file all along.
COUNTING = "-Cprofile-generate -Cllvm-args=-runtime-counter-relocation -Cllvm-args=-disable-vp"
# rustc would make a function that is seldom called small and slow. One that the profile lacks is compiled as usual.
FEWEST_COUNTS = 5000
# Of the functions that the jobs never call, those of these crates are made small, if they have this many branches.
KEPT_SMALL, FEWEST_COUNTERS = ("ophid_runtime", "ophid_modules"), 5
# The crates of the jobs themselves.
GENERATED = ("program.", "py_", *(f"{file.stem}." for file in JOBS.glob("*.py")))


def output(*command: str | Path, **environment: str) -> str:
    return subprocess.run(command, env=os.environ | environment, check=True, stdout=subprocess.PIPE, text=True).stdout


def is_worth_keeping(record: str) -> bool:
    """A record has a function's name, its hash, the number of its counters, and those."""
    name, _, _, *counters = (line for line in record.splitlines() if not line.startswith(("#", ":")))
    most = max(map(int, counters))
    is_idle = most == 0 and len(counters) >= FEWEST_COUNTERS and any(crate in name for crate in KEPT_SMALL)
    return not name.startswith(GENERATED) and (most >= FEWEST_COUNTS or is_idle)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("ophid", type=peers.program)
    parser.add_argument("--profdata", default="llvm-profdata", help="the path of that tool")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        program, text = folder / "training", folder / "counts.proftext"
        build = [args.ophid, "build", str(JOBS), "-o", str(program), "--path", str(check_programs.packages(JOBS))]
        for flags in [[], ["--native", "none"]]:
            output(*build, *flags, RUSTFLAGS=COUNTING)
            raw = str(folder / "%c%m.profraw")
            for job in output(program, LLVM_PROFILE_FILE=raw).split():
                output(program, job, LLVM_PROFILE_FILE=raw)
        records = output(args.profdata, "merge", "--text", *folder.glob("*.profraw")).strip().split("\n\n")
        kept = list(filter(is_worth_keeping, records))
        text.write_text(":ir\n" + "".join(record.split(":ir\n")[-1] + "\n\n" for record in kept))
        output(args.profdata, "merge", text, "-o", PROFILE)
    facts = [line for line in output("rustc", "-vV").splitlines() if line.startswith(("rustc ", "host: "))]
    PROFILE.with_name("toolchain.txt").write_text("".join(f"{fact}\n" for fact in facts))
    print(f"{len(kept)} of {len(records)} functions, {PROFILE.stat().st_size // 1000} KB")


if __name__ == "__main__":
    main()
