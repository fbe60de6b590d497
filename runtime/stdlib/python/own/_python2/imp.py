"""The parts of the importer, for programs that load modules themselves."""

import os as _os
import sys as _sys
from _imp import acquire_lock, lock_held, release_lock

import _py2

from _python2 import _statements
from _python2._hints import Any

SEARCH_ERROR, PY_SOURCE, PY_COMPILED, C_EXTENSION, PY_RESOURCE, PKG_DIRECTORY, C_BUILTIN, PY_FROZEN = range(8)
reload = _py2.builtins.reload


def new_module(name: str, /) -> Any:
    return type(_sys)(name)


def get_suffixes() -> list[tuple[str, str, int]]:
    return [(".py", "U", PY_SOURCE)]


def get_magic() -> str:
    return "\x03\xf3\r\n"


def is_builtin(name: str, /) -> int:
    from _python2 import sys

    return -1 if name in ("sys", "__builtin__", "__main__", "exceptions") else int(name in sys.builtin_module_names)


def is_frozen(name: str, /) -> bool:
    return False


def find_module(name: str, path: list[str] | None = None, /) -> tuple[Any, str, tuple[str, str, int]]:
    if found := _py2.find_source(name, _py2.path if path is None else path):
        file, is_package = found
        if is_package:
            return None, _os.path.dirname(file), ("", "", PKG_DIRECTORY)
        return _py2.builtins.open(file, "U") if _os.path.exists(file) else None, file, (".py", "U", PY_SOURCE)
    if path is None and "." not in name:
        # What the executable holds has no file, like a module built into CPython.
        from importlib.util import find_spec

        if name in _py2.modules or find_spec(f"_python2.{name}"):
            return None, name, ("", "", C_BUILTIN)
    raise ImportError(f"No module named {name}")


def load_source(name: str, pathname: str, file: Any = None, /) -> Any:
    return _py2.load_source(name, pathname)


def load_package(name: str, pathname: str, /) -> Any:
    return _py2.load_source(name, _os.path.join(pathname, "__init__.py"), True)


def load_module(name: str, file: Any, pathname: str, description: tuple[str, str, int], /) -> Any:
    kind = description[2]
    if kind == C_BUILTIN:
        return _statements.import_module(name)
    if kind not in (PY_SOURCE, PKG_DIRECTORY):
        raise ImportError(f"Don't know how to import {name} (type code {kind})")
    return load_source(name, pathname) if kind == PY_SOURCE else load_package(name, pathname)
