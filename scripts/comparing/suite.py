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
    # Chooses among the workloads of a pyperformance program.
    options: tuple[str, ...]
    # What it needs from PyPI.
    packages: tuple[str, ...]


@dataclass(frozen=True)
class Result:
    benchmark: Benchmark
    # By contender: `cpython`, `pypy`, `ophid`, and `rust` for a twin.
    costs: dict[str, Cost]
    # The same with more work; empty if that was not asked for.
    scaled: dict[str, Cost]


def read(path: Path) -> list[Benchmark]:
    with path.open() as file:
        rows = list(csv.DictReader(file, delimiter="\t"))

    def words(row: dict[str, str], column: str) -> tuple[str, ...]:
        return tuple((row.get(column) or "").split())

    return [
        Benchmark(row["name"], row["group"], int(row["loops"]), words(row, "option"), words(row, "packages"))
        for row in rows
    ]


def _install(folder: Path, packages: tuple[str, ...]) -> Path:
    if not folder.exists():
        pip: Command = [sys.executable, "-m", "pip", "install", "-q", "--root-user-action=ignore", "--no-deps"]
        process.run([*pip, "--no-compile", "--python-version", "3.14", "--target", folder, *packages], Path.cwd())
    return folder


def _copy_pyperformance(name: str, folder: Path) -> None:
    package = _install(peers.FOLDER.absolute() / "pyperformance", (PACKAGE,))
    if not folder.exists():
        shutil.copytree(package / "pyperformance/data-files/benchmarks" / f"bm_{name}", folder)
        (folder / "run_benchmark.py").rename(folder / "main.py")
    shutil.copyfile(BENCH / "pyperf.py", folder / "pyperf.py")


def _build(
    benchmark: Benchmark, folder: Path, ophid: str | None, flags: list[str], profiled: bool
) -> dict[str, Command]:
    """Puts the benchmark in the folder as main.py, and returns the command of each contender."""
    is_python2 = benchmark.group == "python2"
    commands: dict[str, Command] = {
        "cpython": [peers.interpreter("python2.7" if is_python2 else "python3.14"), "main.py"],
    }
    if is_python2:
        flags = [*flags, "--python", "2"]
    elif benchmark.group != "extensions":  # PyPy cannot load CPython's wheels.
        commands["pypy"] = [peers.interpreter("pypy3"), "main.py"]
    own = BENCH / benchmark.group / f"{benchmark.name}.py"
    if own.exists():
        folder.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(own, folder / "main.py")
    else:
        _copy_pyperformance(benchmark.name, folder)
    if benchmark.packages:
        site = _install(peers.FOLDER.absolute() / "bench-packages" / "_".join(benchmark.packages), benchmark.packages)
        flags = [*flags, "--path", str(site)]
        commands = {who: ["env", f"PYTHONPATH={site}", *command] for who, command in commands.items()}
        # The peers cache their bytecode, as an installation does.
        for command in commands.values():
            process.run([*command, "1", *benchmark.options], folder)
    if (folder / "data").exists():
        flags = [*flags, "--include-data", "data"]
    if ophid and profiled:
        (folder / "training.profile").unlink(missing_ok=True)
        flags = [*flags, "--profile", "training.profile"]
        process.run([ophid, "profile", *flags, "main.py", "1", *benchmark.options], folder)
    if ophid:
        process.run([ophid, "build", "main.py", "-o", "main.ophid", *flags], folder)
        commands["ophid"] = [folder / "main.ophid"]
    if (twin := own.with_suffix(".rs")).exists():
        process.run(["rustc", "-O", "--edition=2024", twin, "-o", "twin"], folder)
        commands["rust"] = [folder / "twin"]
    return commands


def _race(benchmark: Benchmark, scale: int, folder: Path, rounds: list[dict[str, Command]]) -> dict[str, Cost]:
    """Returns the median cost of each contender, run in turn so that noise falls on all alike."""
    costs: dict[str, list[Cost]] = {}
    output: dict[str, bytes] = {}
    with tempfile.TemporaryDirectory() as scratch:
        arguments = inputs.argument(benchmark.name, benchmark.loops * scale, Path(scratch)), *benchmark.options
        for commands in rounds:
            for who, command in commands.items():
                output[who], cost = process.measure([*command, *arguments], folder, MOST_SECONDS * scale)
                costs.setdefault(who, []).append(cost)
                if who in ("ophid", "rust") and output[who] != output["cpython"]:
                    raise BenchmarkError(f"{who}'s output differs from CPython's")
    return {who: _median(each) for who, each in costs.items()}


def _median(costs: list[Cost]) -> Cost:
    peaks = [cost.megabytes for cost in costs if cost.megabytes is not None]
    return Cost(statistics.median(cost.seconds for cost in costs), statistics.median(peaks) if peaks else None)


def measure(benchmark: Benchmark, ophid: str | None, flags: list[str], profiled: bool, runs: int, scale: int) -> Result:
    folder = peers.FOLDER.absolute() / "bench" / benchmark.name
    commands = _build(benchmark, folder, ophid, flags, profiled)
    costs = _race(benchmark, 1, folder, [commands] * runs)
    if scale == 1:
        return Result(benchmark, costs, {})
    # CPython is slow at this size and only gives context, so it runs once.
    first = {who: command for who, command in commands.items() if who != "pypy"}
    rounds = [first, *([{"ophid": commands["ophid"]}] * (runs - 1) if ophid else [])]
    scaled = _race(benchmark, scale, folder, rounds)
    return Result(benchmark, costs, scaled)
