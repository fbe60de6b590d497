"""Turns measurements into the lines that `compare.py` prints."""

import statistics
from collections.abc import Callable, Iterator

from .process import Cost
from .suite import Result

Ratios = dict[str, float]


def speedups(result: Result) -> Ratios:
    base = result.costs["cpython"].seconds
    return {who: base / result.costs[who].seconds for who in ("pypy", "ophid") if who in result.costs}


def _memory(result: Result) -> Ratios:
    peaks = _peaks(result.costs)
    return {who: peaks[who] / peaks["cpython"] for who in ("pypy", "ophid") if who in peaks}


def _over_twin(result: Result) -> Ratios:
    costs = result.costs
    return {"ophid": costs["ophid"].seconds / costs["rust"].seconds} if {"ophid", "rust"} <= costs.keys() else {}


def _growth(result: Result) -> Ratios:
    return {who: cost.seconds / result.costs[who].seconds for who, cost in result.scaled.items()}


def _peaks(costs: dict[str, Cost]) -> dict[str, float]:
    return {who: cost.megabytes for who, cost in costs.items() if cost.megabytes is not None}


def _columns(figures: dict[str, float], form: str = "{:6.2f}x") -> str:
    return "".join(f"  {who} {form.format(figure)}" for who, figure in figures.items())


def lines(result: Result, scale: int) -> Iterator[str]:
    yield f"{result.benchmark.name:26} cpython {result.costs['cpython'].seconds:5.2f}s{_columns(speedups(result))}"
    twin = result.costs.get("rust")
    details = {
        "peak memory": _columns(_peaks(result.costs), "{:.1f} MB"),
        "time over twin's": f"  rust {twin.seconds:.3f}s{_columns(_over_twin(result))}" if twin else "",
        f"time at {scale}x": _columns(_growth(result)),
        f"memory at {scale}x": _columns(_peaks(result.scaled), "{:.1f} MB"),
    }
    yield from (f"  {title:24}{columns[1:]}" for title, columns in details.items() if columns)


def means(results: list[Result], ratios: Callable[[Result], Ratios]) -> Ratios:
    gathered: dict[str, list[float]] = {}
    for result in results:
        for who, ratio in ratios(result).items():
            gathered.setdefault(who, []).append(ratio)
    return {who: statistics.geometric_mean(each) for who, each in gathered.items()}


def summary(results: list[Result], failed: int, scale: int) -> Iterator[str]:
    """Gives the geometric means of each group, and then the speed-up of all."""
    measures = {
        "speed-up": speedups,
        "memory over CPython's": _memory,
        "time over twin's": _over_twin,
        f"time at {scale}x over 1x": _growth,
    }
    for group in dict.fromkeys(result.benchmark.group for result in results):
        members = [result for result in results if result.benchmark.group == group]
        for title, ratios in measures.items():
            if figures := means(members, ratios):
                yield f"{group} ({len(members)}), {title}:{_columns(figures, '{:.2f}x')}"
    yield f"geometric mean of {len(results)}, {failed} failed:{_columns(means(results, speedups), '{:.2f}x')}"
