"""Builds a benchmark, and runs its contenders against each other."""

import csv
import shutil
import statistics
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import peers

from . import inputs, process
from .process import BenchmarkError, Command, Cost

BENCH = Path(__file__).resolve().parents[1] / "bench"
PACKAGE = "pyperformance==1.14.0"
MOST_SECONDS = 300


@dataclass(frozen=True)
class Benchmark:
    name: str
    group: str
    # The loops of a pyperformance program, or the size of one of ours. Work grows about in proportion.
    loops: int


@dataclass(frozen=True)
class Result:
    benchmark: Benchmark
    # By contender: `cpython`, `pypy`, `ophid`, and `rust` for a twin.
    costs: dict[str, Cost]
    # The same with more work; empty if that was not asked for.
    scaled: dict[str, Cost]


def read(path: Path) -> list[Benchmark]:
    with path.open() as file:
        return [Benchmark(row["name"], row["group"], int(row["loops"])) for row in csv.DictReader(file, delimiter="\t")]


def _copy_pyperformance(name: str, folder: Path) -> None:
    package = peers.FOLDER / "pyperformance"
    if not package.exists():
        pip: Command = [sys.executable, "-m", "pip", "install", "-q", "--root-user-action=ignore", "--no-deps"]
        process.run([*pip, "--target", package, PACKAGE], Path.cwd())
    if not folder.exists():
        shutil.copytree(package / "pyperformance/data-files/benchmarks" / f"bm_{name}", folder)
        (folder / "run_benchmark.py").rename(folder / "main.py")
    shutil.copyfile(BENCH / "pyperf.py", folder / "pyperf.py")


def _build(benchmark: Benchmark, folder: Path, ophid: str | None, flags: list[str]) -> dict[str, Command]:
    """Puts the benchmark in the folder as main.py, and returns the command of each contender."""
    commands: dict[str, Command] = {
        "cpython": [peers.interpreter("python3.14"), "main.py"],
        "pypy": [peers.interpreter("pypy3"), "main.py"],
    }
    own = BENCH / benchmark.group / f"{benchmark.name}.py"
    if own.exists():
        folder.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(own, folder / "main.py")
    else:
        _copy_pyperformance(benchmark.name, folder)
    if ophid:
        process.run([ophid, "build", "main.py", "-o", "main.ophid", *flags], folder)
        commands["ophid"] = [folder / "main.ophid"]
    if (twin := own.with_suffix(".rs")).exists():
        process.run(["rustc", "-O", "--edition=2024", twin, "-o", "twin"], folder)
        commands["rust"] = [folder / "twin"]
    return commands


def _race(name: str, size: int, folder: Path, rounds: list[dict[str, Command]], timeout: float) -> dict[str, Cost]:
    """Returns the median cost of each contender, run in turn so that noise falls on all alike."""
    costs: dict[str, list[Cost]] = {}
    output: dict[str, bytes] = {}
    with tempfile.TemporaryDirectory() as scratch:
        argument = inputs.argument(name, size, Path(scratch))
        for commands in rounds:
            for who, command in commands.items():
                output[who], cost = process.measure([*command, argument], folder, timeout)
                costs.setdefault(who, []).append(cost)
                if who in ("ophid", "rust") and output[who] != output["cpython"]:
                    raise BenchmarkError(f"{who}'s output differs from CPython's")
    return {who: _median(each) for who, each in costs.items()}


def _median(costs: list[Cost]) -> Cost:
    peaks = [cost.megabytes for cost in costs if cost.megabytes is not None]
    return Cost(statistics.median(cost.seconds for cost in costs), statistics.median(peaks) if peaks else None)


def measure(benchmark: Benchmark, ophid: str | None, flags: list[str], runs: int, scale: int) -> Result:
    folder = peers.FOLDER.absolute() / "bench" / benchmark.name
    commands = _build(benchmark, folder, ophid, flags)
    costs = _race(benchmark.name, benchmark.loops, folder, [commands] * runs, MOST_SECONDS)
    if scale == 1:
        return Result(benchmark, costs, {})
    # CPython is slow at this size and only gives context, so it runs once.
    first = {who: command for who, command in commands.items() if who != "pypy"}
    rounds = [first, *([{"ophid": commands["ophid"]}] * (runs - 1) if ophid else [])]
    scaled = _race(benchmark.name, benchmark.loops * scale, folder, rounds, MOST_SECONDS * scale)
    return Result(benchmark, costs, scaled)
