"""Where `install-peers` puts the Pythons that ophid is compared with."""

import argparse
import os
import shutil
import sys
from pathlib import Path

FOLDER = Path(os.environ.get("OPHID_PEERS", Path.home() / ".cache/ophid-peers"))
# Where `install-cross` puts its tools.
CROSS = Path(os.environ.get("OPHID_CROSS", Path.home() / ".cache/ophid-cross"))
# The whole environment of a program under test.
BARE = {"LANG": "C.UTF-8", "PATH": "/usr/bin:/bin"}


def program(name: str) -> str:
    """Reads `--ophid` as an absolute path."""
    found = shutil.which(name)
    if found is None:
        raise argparse.ArgumentTypeError(f"no such program: {name}")
    return os.path.abspath(found)


def interpreter(name: str) -> Path:
    """Returns `python3.14`, `python2.7` or `pypy3`, or exits with how to install it."""
    path = FOLDER / "bin" / name
    if not path.exists():
        sys.exit(f"error: there is no {path}: run scripts/install-peers first")
    return path


def windows_python() -> Path:
    """Returns the command that runs CPython 3.14 under wine, or exits with how to install it."""
    path = CROSS / "bin/windows-python"
    if not path.exists():
        sys.exit(f"error: there is no {path}: run scripts/install-cross --oracle first")
    return path
