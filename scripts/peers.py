"""Where `install-peers` puts the Pythons that ophid is compared with."""

import os
import sys
from pathlib import Path

FOLDER = Path(os.environ.get("OPHID_PEERS", Path.home() / ".cache/ophid-peers"))


def interpreter(name: str) -> Path:
    """Returns `python3.14` or `pypy3`, or exits with how to install it."""
    path = FOLDER / "bin" / name
    if not path.exists():
        sys.exit(f"error: there is no {path}: run scripts/install-peers first")
    return path
