"""Lines of source files, as byte strings."""

import _py2

from _python2._hints import Any

__all__ = ["getline", "clearcache", "checkcache"]

# For each name: the size, the time of the last change (None for what is not on disk), the lines and the path.
cache: dict[str, tuple[int, float | None, list[str], str]] = {}


def getline(filename: str, lineno: int, module_globals: Any = None) -> str:
    lines = getlines(filename, module_globals)
    return lines[lineno - 1] if 1 <= lineno <= len(lines) else ""


def getlines(filename: str, module_globals: Any = None) -> list[str]:
    return cache[filename][2] if filename in cache else updatecache(filename, module_globals)


def clearcache() -> None:
    cache.clear()


def _stamp(path: str) -> tuple[int, float] | None:
    import os

    try:
        status = os.stat(path)
    except OSError, ValueError:
        return None
    return status.st_size, status.st_mtime


def checkcache(filename: str | None = None) -> None:
    for name, (size, changed, _, path) in list(cache.items()):
        if filename in (None, name) and changed is not None and _stamp(path) != (size, changed):
            del cache[name]


def updatecache(filename: str, module_globals: Any = None) -> list[str]:
    cache.pop(filename, None)
    if not filename or (filename.startswith("<") and filename.endswith(">")):
        return []
    folders = [] if filename.startswith("/") else _py2.path
    for path in [filename, *(f"{folder}/{filename}" for folder in folders)]:
        if stamp := _stamp(path):
            try:
                with open(path, encoding="latin-1") as file:
                    lines = [line if line.endswith("\n") else line + "\n" for line in file]
            except OSError:
                return []
            cache[filename] = (*stamp, lines, path)
            return lines
    lines = _bundled_lines(filename, module_globals)
    if lines:
        cache[filename] = (sum(map(len, lines)), None, lines, filename)
    return lines


def _bundled_lines(filename: str, module_globals: Any) -> list[str]:
    import linecache

    return [_py2.from_bytes(line.encode()) for line in linecache.getlines(filename, module_globals)]
