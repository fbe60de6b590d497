"""Reduces a failing program. A run of the harness is slow, so each one tries many candidates."""

import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from . import harness, oracle
from .edits import Edit, apply, edits


@dataclass(frozen=True)
class Candidate:
    source: str
    printed: bytes


def _kind(report: str) -> tuple[bool, bool]:
    """Tells a build failure, a crash and a wrong result apart, so that one does not shrink into another."""
    return "it does not compile" in report, "expected status" in report


def _run(candidates: list[Candidate], backend: str | None) -> list[dict[str, str]]:
    """Returns the failures of each candidate."""
    names = [f"candidate_{number:04}" for number in range(len(candidates))]
    with tempfile.TemporaryDirectory() as folder:
        for name, candidate in zip(names, candidates, strict=True):
            oracle.write(Path(folder, f"{name}.py"), candidate.source, candidate.printed)
        failed = harness.failures(Path(folder), names, backend) if names else {}
    return [{test: report for test, report in failed.items() if harness.program(test) == name} for name in names]


class Shrinker:
    def __init__(self, path: Path, batch: int) -> None:
        source = path.read_text(encoding="utf-8")
        printed = oracle.output(source)
        if printed is None:
            sys.exit(f"error: under CPython, {path} fails, warns, runs too long or prints an address")
        self.best = Candidate(source, printed)
        [failed] = _run([self.best], None)
        if not failed:
            sys.exit(f"error: {path} passes")
        # The evaluator needs next to no time from rustc, so it is preferred.
        test = max(failed, key=lambda test: test != harness.program(test))
        self.backend = "native" if test == harness.program(test) else "bytecode"
        self.kind = _kind(failed[test])
        self.batch = batch

    def improvements(self) -> Iterator[Candidate]:
        """Yields ever smaller programs that still fail, until no single edit gives one."""
        source = None
        while source != self.best.source:
            source = self.best.source
            accepted: list[Edit] = []
            remaining = iter(edits(source))
            while trials := dict(islice(self._usable(source, accepted, remaining), self.batch)):
                if good := self._failing(trials):
                    accepted += self._combine(source, accepted, good)
                    yield self.best

    def _usable(self, source: str, accepted: list[Edit], remaining: Iterator[Edit]) -> Iterator[tuple[Edit, Candidate]]:
        for edit in remaining:
            if candidate := self._candidate(source, [*accepted, edit]):
                yield edit, candidate

    def _candidate(self, source: str, chosen: list[Edit]) -> Candidate | None:
        smaller = apply(source, chosen)
        printed = oracle.output(smaller) if len(smaller) < len(self.best.source) else None
        return None if printed is None else Candidate(smaller, printed)

    def _failing(self, trials: dict[Edit, Candidate]) -> dict[Edit, Candidate]:
        results = _run(list(trials.values()), self.backend)
        return {
            edit: candidate
            for (edit, candidate), failed in zip(trials.items(), results, strict=True)
            if any(_kind(report) == self.kind for report in failed.values())
        }

    def _combine(self, source: str, accepted: list[Edit], good: dict[Edit, Candidate]) -> list[Edit]:
        """Takes as many as still fail together of the edits that each fail alone, and returns them."""
        first, *others = good
        chain, trials = [first], {}
        for edit in others:
            if candidate := self._candidate(source, [*accepted, *chain, edit]):
                chain.append(edit)
                trials[edit] = candidate
        last, self.best = [(first, good[first]), *self._failing(trials).items()][-1]
        return chain[: chain.index(last) + 1]
