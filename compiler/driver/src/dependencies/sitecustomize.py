"""Runs before pip, which has no option to judge markers for another Python or system, or to refuse a source tree."""

import importlib
import json
import os
import platform
import sys
import types
from typing import Any

PYTHONS = ("python", "pypy", os.path.basename(sys.executable))


def refuse_builds(event: str, arguments: "tuple[Any, ...]") -> None:
    # pip starts another Python only to build a package.
    if event == "subprocess.Popen" and os.path.basename(os.fsdecode(arguments[0])).startswith(PYTHONS):
        print("a dependency is not a wheel, and building it would run its code", file=sys.stderr, flush=True)
        # pip would show any exception as a crash.
        os._exit(1)


version = os.environ["OPHID_PYTHON_VERSION"]
major, minor, micro = version.split(".")
# PEP 508 defines the markers by these.
vars(platform).update(
    python_version=lambda: version,
    python_version_tuple=lambda: (major, minor, micro),
    python_implementation=lambda: "CPython",
)
vars(sys.implementation).update(
    name="cpython",
    version=types.SimpleNamespace(major=int(major), minor=int(minor), micro=int(micro), releaselevel="final", serial=0),
)
if "OPHID_MARKERS" in os.environ:
    # pip itself depends on `os.name` and `sys.platform`, so only its markers are told otherwise.
    markers = importlib.import_module("pip._vendor.packaging.markers")
    environment = {**markers.default_environment(), **json.loads(os.environ["OPHID_MARKERS"])}
    vars(markers).update(default_environment=environment.copy)
sys.addaudithook(refuse_builds)
open(os.path.join(os.path.dirname(__file__), "loaded"), "w").close()
