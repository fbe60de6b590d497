#!/usr/bin/env python3
"""Writes random Python programs, and checks that both back ends print what CPython 3.14 does.

Each program has its kind and a seed of its own in its name. They are built optimised, as users build theirs.
Needs scripts/install-peers first.

    fuzz.py --seed 1 --count 200                       the programs of seeds 1 to 200
    fuzz.py --kind numbers --debug                     the other kind of program, built unoptimised
    fuzz.py --without-cpython                          compares the back ends only with each other
    fuzz.py --shrink target/fuzz/aliasing_000017.py    writes aliasing_000017_small.py beside it
"""

import argparse
import os
import random
import sys
import textwrap
from pathlib import Path

from fuzzing import aliasing, harness, numbers, oracle
from fuzzing.shrink import Shrinker

# For each kind, its generator, and how many rounds may end with an exception. With more, optimised code hardly runs.
KINDS = {"aliasing": (aliasing.generate, 24), "numbers": (numbers.generate, 12)}
ERROR = b"Error "


def write(folder: Path, kind: str, seed: int, interpreter: str | None) -> str:
    """Writes the first usable program of a seed, and returns its name."""
    rng, name, (generate, most_errors) = random.Random(seed), f"{kind}_{seed:06}", KINDS[kind]
    while True:
        source = generate(rng)
        printed = oracle.output(source, interpreter)
        if printed is not None and printed.count(ERROR) <= most_errors:
            oracle.write(folder / f"{name}.py", source, printed)
            return name


def check(folder: Path, names: list[str], batch: int) -> int:
    """Lists the mismatches, and returns how many programs have one."""
    failed = set()
    for start in range(0, len(names), batch):
        for test, report in harness.failures(folder, names[start : start + batch]).items():
            failed.add(harness.program(test))
            print(f"FAILED {test}\n{textwrap.indent(report, '    ')}")
        print(f"{min(start + batch, len(names))} of {len(names)} run, {len(failed)} failed", flush=True)
    for name in sorted(failed):
        print(folder / f"{name}.py")
    return len(failed)


def shrink(path: Path, batch: int) -> None:
    shrinker, small = Shrinker(path, batch), path.with_stem(f"{path.stem}_small")
    oracle.write(small, shrinker.best.source, shrinker.best.printed)
    for candidate in shrinker.improvements():
        oracle.write(small, candidate.source, candidate.printed)
        print(f"{small}: {len(candidate.source)} characters", flush=True)
    print(f"This fails on the {shrinker.backend} back end:\n\n{shrinker.best.source}", end="")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--kind", choices=KINDS, default="aliasing", help="(default: aliasing)")
    parser.add_argument("--debug", action="store_true", help="build unoptimised, which is quicker")
    parser.add_argument("--failing-guards", action="store_true", help="make every guard fail at random")
    parser.add_argument("--seed", type=int, default=1, help="the first seed (default: 1)")
    parser.add_argument("--count", type=int, default=50, help="how many programs (default: 50)")
    parser.add_argument("--folder", type=Path, default=harness.CHECKOUT / "target/fuzz", help="(default: target/fuzz)")
    parser.add_argument("--batch", type=int, default=50, help="programs for each run of the harness (default: 50)")
    parser.add_argument("--without-cpython", action="store_true", help="compare the back ends only with each other")
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--write-only", action="store_true", help="write the programs, and do not run the harness")
    mode.add_argument("--shrink", type=Path, metavar="FILE", help="reduce a program that fails")
    args = parser.parse_args()
    if args.seed < 0 or args.count < 1 or args.batch < 1:
        parser.error("--seed must be at least 0, and --count and --batch at least 1")

    if not args.debug:
        os.environ["OPHID_TEST_OPTIMISED"] = "1"
    if args.failing_guards:
        os.environ["OPHID_TEST_FAILING_GUARDS"] = "1"
    if args.shrink:
        if not args.shrink.is_file():
            parser.error(f"no such file: {args.shrink}")
        shrink(args.shrink, args.batch)
        return 0
    args.folder.mkdir(parents=True, exist_ok=True)
    # Any Python can tell which programs are usable, though not what they must print.
    interpreter = sys.executable if args.without_cpython else None
    if args.without_cpython:
        os.environ["OPHID_TEST_UNRECORDED"] = "1"
    names = [write(args.folder, args.kind, seed, interpreter) for seed in range(args.seed, args.seed + args.count)]
    print(f"wrote {len(names)} programs to {args.folder}", flush=True)
    return 0 if args.write_only else int(check(args.folder, names, args.batch) > 0)


if __name__ == "__main__":
    sys.exit(main())
