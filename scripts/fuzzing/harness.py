"""Runs programs through the test harness, and reads its verdicts."""

import os
import re
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from .oracle import LIBRARY

CHECKOUT = Path(__file__).resolve().parents[2]
VERDICT = re.compile(r"^test (\S+) +\.\.\. (ok|FAILED)$", re.M)
REPORT = re.compile(r"^---- (\S+) ----\n(.*?)(?=^---- \S+ ----$|^failures:$)", re.M | re.S)


def failures(folder: Path, names: Sequence[str], backend: str | None = None) -> dict[str, str]:
    """Returns the report of each test that fails: `NAME` as generated Rust, `NAME@bytecode` on the evaluator."""
    environment = {**os.environ, "OPHID_TEST_PROGRAMS": str(folder.resolve()), "OPHID_TEST_FILTER": ",".join(names)}
    environment["OPHID_TEST_PATH"] = str(LIBRARY)
    if backend:
        environment["OPHID_TEST_BACKEND"] = backend
    command = ["cargo", "test", "--test", "programs", "--", "--color", "never"]
    done = subprocess.run(
        command, cwd=CHECKOUT, env=environment, capture_output=True, encoding="utf-8", errors="replace", check=False
    )
    verdicts = dict(VERDICT.findall(done.stdout))
    if not {program(test) for test in verdicts}.issuperset(names):
        sys.exit(f"error: the harness did not run every program:\n{done.stdout[-2000:]}{done.stderr[-4000:]}")
    reports = dict(REPORT.findall(done.stdout))
    return {
        test: reports.get(test, "").strip()
        for test, verdict in sorted(verdicts.items())
        # The filter also matches longer names.
        if verdict == "FAILED" and program(test) in names
    }


def program(test: str) -> str:
    return test.removesuffix("@bytecode")
