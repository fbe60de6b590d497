"""Runs one command, and measures its time and its peak memory."""

import functools
import os
import shutil
import signal
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

Command = list[str | Path]


class BenchmarkError(Exception):
    """A benchmark gave no figure that can be trusted."""


@dataclass(frozen=True)
class Cost:
    seconds: float
    # The largest resident set; None without GNU time.
    megabytes: float | None


@functools.cache
def gnu_time() -> str | None:
    path = shutil.which("time")
    version = subprocess.run([path, "--version"], capture_output=True, check=False).stdout if path else b""
    return path if b"GNU" in version else None


def run(command: Command, folder: Path, timeout: float | None = None, launcher: Command | None = None) -> bytes:
    """Returns the standard output of a command that must succeed."""
    name, pipe = Path(command[0]).name, subprocess.PIPE
    whole = [*(launcher or []), *command]
    with subprocess.Popen(whole, cwd=folder, stdout=pipe, stderr=pipe, process_group=0) as child:
        try:
            stdout, stderr = child.communicate(timeout=timeout)
        except subprocess.TimeoutExpired:
            raise BenchmarkError(f"{name} ran for more than {timeout} s") from None
        finally:
            # The whole group, because stopping a launcher would leave its command running.
            if child.returncode is None:
                os.killpg(child.pid, signal.SIGKILL)
    if child.returncode:
        raise BenchmarkError(f"{name} exited {child.returncode}: {stderr.decode(errors='replace').strip()[-600:]}")
    return stdout


def measure(command: Command, folder: Path, timeout: float) -> tuple[bytes, Cost]:
    # A child's peak starts at its parent's, so the parent must be far smaller than this script is.
    meter = gnu_time()
    with tempfile.NamedTemporaryFile() as peak:
        launcher: Command = [meter, "--format=%M", f"--output={peak.name}"] if meter else []
        start = time.perf_counter()
        output = run(command, folder, timeout, launcher)
        seconds = time.perf_counter() - start
        return output, Cost(seconds, int(peak.read()) * 1024 / 1e6 if meter else None)
