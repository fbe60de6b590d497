#!/usr/bin/env python3
"""Measures time and peak memory of benchmarks under CPython 3.14, PyPy and ophid in one run.

The groups `applications`, `language` and `library` are pyperformance's programs, unmodified. The others are ours, and
each of the `kernels` has a twin in Rust. Figures are whole-process medians; speed-ups are over CPython, which
for the group `python2` is 2.7. A benchmark that fails to build, exits non-zero or prints something other than CPython
does fails the run. Needs scripts/install-peers first, and GNU time for memory.

    compare.py --ophid target/release/ophid                   every benchmark in bench/suite.tsv
    compare.py --ophid target/release/ophid --group ordinary
    compare.py --ophid target/release/ophid --scale 10        also the time of ten times the work, over that of once
    compare.py nbody richards                                 the peers alone
"""

import argparse
import shlex
import sys
from pathlib import Path

import peers
from comparing import process, report, suite


def parse_arguments() -> tuple[argparse.Namespace, list[suite.Benchmark]]:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*", help="the benchmarks to run (default: all)")
    parser.add_argument("--ophid", type=peers.program, help="the compiler to measure")
    parser.add_argument("--flags", type=shlex.split, default=[], help="further flags for `ophid build`: --flags='…'")
    parser.add_argument("--profiled", action="store_true", help="build with a profile of one round")
    parser.add_argument("--group", help="run only this group of the suite")
    parser.add_argument("--suite", type=Path, default=suite.BENCH / "suite.tsv", help="the table of benchmarks")
    parser.add_argument("--runs", type=int, default=3, help="how often to run each (default: 3)")
    parser.add_argument("--scale", type=int, default=1, metavar="N", help="also run N times the work")
    parser.add_argument("--at-least", type=float, default=0, help="fail if ophid's geometric mean is below this")
    args = parser.parse_args()
    if args.runs < 1 or args.scale < 1:
        parser.error("--runs and --scale must be at least 1")

    known = suite.read(args.suite)
    if unknown := set(args.names) - {benchmark.name for benchmark in known}:
        parser.error(f"not in {args.suite}: {', '.join(sorted(unknown))}")
    chosen = [
        each for each in known if (not args.names or each.name in args.names) and args.group in (None, each.group)
    ]
    if not chosen:
        parser.error("that selects no benchmark")
    return args, chosen


def main() -> int:
    args, benchmarks = parse_arguments()
    if not process.gnu_time():
        print("warning: memory is not measured without GNU time, Debian's package `time`", file=sys.stderr)
    results = []
    for benchmark in benchmarks:
        try:
            results.append(suite.measure(benchmark, args.ophid, args.flags, args.profiled, args.runs, args.scale))
        except process.BenchmarkError as error:
            print(f"{benchmark.name:26} FAILED: {error}", flush=True)
        else:
            print(*report.lines(results[-1], args.scale), sep="\n", flush=True)

    failed = len(benchmarks) - len(results)
    print("", *report.summary(results, failed, args.scale), sep="\n")
    return int(failed > 0 or report.means(results, report.speedups).get("ophid", 0) < args.at_least)


if __name__ == "__main__":
    sys.exit(main())
