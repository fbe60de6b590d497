"""Stands in for `pyperf`, so that a pyperformance benchmark runs as one ordinary program.

It runs each workload with its default options, as often as the first argument says. A second argument
chooses among a benchmark's workloads. `compare.py` times the whole process.
"""

from __future__ import annotations

import sys
from time import perf_counter

# Importing `typing` for this name would be timed with the benchmark.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Coroutine

__all__ = ["Runner", "perf_counter", "python_implementation"]

LOOPS = int(sys.argv[1]) if len(sys.argv) > 1 else 1


def python_implementation() -> str:
    return sys.implementation.name


class Options:
    """Plays both the argument parser and its result: every option keeps its default."""

    def add_argument(
        self, *names: str, default: object = None, action: str | None = None, dest: str | None = None, **_: object
    ) -> None:
        if action == "store_true" and default is None:
            default = False
        if names[0] == "benchmark" and len(sys.argv) > 2:
            default = sys.argv[2]
        setattr(self, dest or names[-1].lstrip("-").replace("-", "_"), default)


class Runner:
    def __init__(self, **_: object) -> None:
        self.metadata: dict[str, object] = {}
        self.argparser = Options()

    def parse_args(self) -> Options:
        return self.argparser

    def bench_func(self, name: str, func: Callable[..., object], *args: object, **_: object) -> None:
        for _loop in range(LOOPS):
            result = func(*args)
        print(name, repr(result)[:2000])

    def bench_async_func(
        self, name: str, func: Callable[..., Coroutine[object, object, object]], *args: object, **_: object
    ) -> None:
        import asyncio

        self.bench_func(name, lambda: asyncio.run(func(*args)))

    def bench_time_func(self, name: str, func: Callable[..., object], *args: object, **_: object) -> None:
        func(LOOPS, *args)
        print(name)
