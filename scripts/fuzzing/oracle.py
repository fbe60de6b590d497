"""Asks CPython what a program prints."""

import resource
import subprocess
from pathlib import Path

import peers

# The modules that generated programs may import.
LIBRARY = Path(__file__).resolve().parent / "library"
MOST_SECONDS = 2
MOST_MEMORY = 1 << 30
MOST_OUTPUT = 40_000


def _limit() -> None:
    # Processor time, so that a busy machine accepts the same programs.
    resource.setrlimit(resource.RLIMIT_CPU, (MOST_SECONDS, MOST_SECONDS))
    resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))


def output(source: str, interpreter: str | None = None) -> bytes | None:
    """Returns None for a program that makes no test: it fails, warns, runs away or prints an address."""
    command: list[str | Path] = [interpreter or peers.interpreter("python3.14"), "-"]
    environment = {**peers.BARE, "PYTHONPATH": str(LIBRARY)}
    done = subprocess.run(
        command, input=source.encode(), env=environment, capture_output=True, preexec_fn=_limit, check=False
    )
    if done.returncode or done.stderr or len(done.stdout) > MOST_OUTPUT or b" at 0x" in done.stdout:
        return None
    return done.stdout


def write(path: Path, source: str, printed: bytes) -> None:
    """Writes a test program as the harness reads it."""
    path.write_text(source, encoding="utf-8")
    path.with_suffix(".out").write_bytes(printed)
