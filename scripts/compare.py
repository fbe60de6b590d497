#!/usr/bin/env python3
"""Times pyperformance's benchmarks, unmodified, under CPython 3.14, PyPy and ophid in one run.

Figures are whole-process medians, as speed-ups over CPython. A benchmark that fails to build, exits
non-zero or prints something other than CPython does fails the run. Needs scripts/install-peers first.

    compare.py --ophid target/release/ophid                   every benchmark in bench/suite.tsv
    compare.py --ophid target/release/ophid --group language
    compare.py nbody richards                                 the peers alone
"""

import argparse
import csv
import shlex
import shutil
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import peers

BENCH = Path(__file__).resolve().parent / "bench"
PACKAGE = "pyperformance==1.14.0"
MOST_SECONDS = 300

Command = list[str | Path]


class BenchmarkError(Exception):
    """A benchmark gave no figure that can be trusted."""


@dataclass(frozen=True)
class Benchmark:
    name: str
    group: str
    loops: str


def prepare(name: str) -> Path:
    """Returns a folder that holds the benchmark as main.py, beside the pyperf stand-in."""
    package = peers.FOLDER / "pyperformance"
    if not package.exists():
        pip: Command = [sys.executable, "-m", "pip", "install", "-q", "--root-user-action=ignore", "--no-deps"]
        subprocess.run([*pip, "--target", package, PACKAGE], check=True)
    folder = peers.FOLDER / "bench" / name
    if not folder.exists():
        shutil.copytree(package / "pyperformance/data-files/benchmarks" / f"bm_{name}", folder)
        (folder / "run_benchmark.py").rename(folder / "main.py")
    shutil.copyfile(BENCH / "pyperf.py", folder / "pyperf.py")
    return folder


def run(command: Command, folder: Path, timeout: float | None = None) -> bytes:
    """Returns the standard output of a command that must succeed."""
    done = subprocess.run(command, cwd=folder, capture_output=True, timeout=timeout, check=False)
    if done.returncode:
        said = done.stderr.decode(errors="replace").strip()[-600:]
        raise BenchmarkError(f"{Path(command[0]).name} exited {done.returncode}: {said}")
    return done.stdout


def measure(benchmark: Benchmark, ophid: Path | None, flags: list[str], runs: int) -> dict[str, float]:
    """Returns the median seconds of each contender, run in turn so that noise falls on all alike."""
    commands: dict[str, Command] = {
        "cpython": [peers.interpreter("python3.14"), "main.py"],
        "pypy": [peers.interpreter("pypy3"), "main.py"],
    }
    folder = prepare(benchmark.name)
    if ophid:
        run([ophid, "build", "main.py", "-o", "main.ophid", *flags], folder)
        commands["ophid"] = [folder / "main.ophid"]
    seconds: dict[str, list[float]] = {who: [] for who in commands}
    for _ in range(runs):
        output = {}
        for who, command in commands.items():
            start = time.perf_counter()
            output[who] = run([*command, benchmark.loops], folder, MOST_SECONDS)
            seconds[who].append(time.perf_counter() - start)
        if ophid and output["ophid"] != output["cpython"]:
            raise BenchmarkError("output differs from CPython's")
    return {who: statistics.median(times) for who, times in seconds.items()}


def program(name: str) -> Path:
    found = shutil.which(name)
    if found is None:
        raise argparse.ArgumentTypeError(f"no such program: {name}")
    return Path(found).absolute()


def parse_arguments() -> tuple[argparse.Namespace, list[Benchmark]]:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*", help="the benchmarks to run (default: all)")
    parser.add_argument("--ophid", type=program, help="the compiler to measure")
    parser.add_argument("--flags", type=shlex.split, default=[], help="further flags for `ophid build`: --flags='…'")
    parser.add_argument("--group", help="run only this group of the suite")
    parser.add_argument("--suite", type=Path, default=BENCH / "suite.tsv", help="the table of benchmarks")
    parser.add_argument("--runs", type=int, default=3, help="how often to run each (default: 3)")
    parser.add_argument("--at-least", type=float, default=0, help="fail if ophid's geometric mean is below this")
    args = parser.parse_args()
    if args.runs < 1:
        parser.error("--runs must be at least 1")

    with args.suite.open() as file:
        suite = [Benchmark(**row) for row in csv.DictReader(file, delimiter="\t")]
    if unknown := set(args.names) - {benchmark.name for benchmark in suite}:
        parser.error(f"not in {args.suite}: {', '.join(sorted(unknown))}")
    chosen = [
        each for each in suite if (not args.names or each.name in args.names) and args.group in (None, each.group)
    ]
    if not chosen:
        parser.error("that selects no benchmark")
    return args, chosen


def main() -> int:
    args, benchmarks = parse_arguments()
    speedups: dict[str, list[float]] = {}
    failed = 0
    for benchmark in benchmarks:
        try:
            seconds = measure(benchmark, args.ophid, args.flags, args.runs)
        except (BenchmarkError, subprocess.TimeoutExpired) as error:
            failed += 1
            print(f"{benchmark.name:18} FAILED: {error}", flush=True)
            continue
        base = seconds.pop("cpython")
        for who, took in seconds.items():
            speedups.setdefault(who, []).append(base / took)
        columns = "".join(f"  {who} {base / took:6.2f}x" for who, took in seconds.items())
        print(f"{benchmark.name:18} cpython {base:5.2f}s{columns}", flush=True)

    means = {who: statistics.geometric_mean(ratios) for who, ratios in speedups.items()}
    columns = "".join(f"  {who} {mean:.2f}x" for who, mean in means.items())
    print(f"geometric mean of {len(benchmarks) - failed}, {failed} failed:{columns}")
    return int(failed > 0 or means.get("ophid", 0) < args.at_least)


if __name__ == "__main__":
    sys.exit(main())
