"""Tracebacks in Python 2.7's format."""

import sys

import _py2

from _python2 import _statements, linecache
from _python2._hints import Any, Iterable, Iterator

__all__ = [
    "extract_stack",
    "extract_tb",
    "format_exception",
    "format_exception_only",
    "format_list",
    "format_stack",
    "format_tb",
    "print_exc",
    "format_exc",
    "print_exception",
    "print_last",
    "print_stack",
    "print_tb",
    "tb_lineno",
]

_HEADING = "Traceback (most recent call last):\n"


def _setting(name: str) -> Any:
    return getattr(_py2.modules.get("sys"), name, None)


def _entries(places: Iterable[tuple[Any, int]], limit: int | None) -> list[Any]:
    if limit is None:
        limit = _setting("tracebacklimit")
    entries: list[Any] = []
    for frame, number in places:
        if limit is not None and len(entries) >= limit:
            break
        code = frame.f_code
        linecache.checkcache(code.co_filename)
        line = linecache.getline(code.co_filename, number or 0, frame.f_globals)
        entries.append((code.co_filename, number, code.co_name, line.strip() if line else None))
    return entries


def _inwards(tb: Any) -> Iterator[tuple[Any, int]]:
    while tb is not None:
        yield tb.tb_frame, tb.tb_lineno
        tb = tb.tb_next


def _outwards(frame: Any) -> Iterator[tuple[Any, int]]:
    while frame is not None:
        yield frame, frame.f_lineno
        frame = frame.f_back


def _write(lines: list[str], file: Any) -> None:
    for line in lines:
        (sys.stderr if file is None else file).write(line)


def extract_tb(tb: Any, limit: int | None = None) -> list[Any]:
    return _entries(_inwards(tb), limit)


def extract_stack(f: Any = None, limit: int | None = None) -> list[Any]:
    return _entries(_outwards(f or sys._getframe(1)), limit)[::-1]


def format_list(extracted_list: Iterable[Any]) -> list[str]:
    return [
        '  File "%s", line %s, in %s\n%s' % (file, number, name, "    %s\n" % line.strip() if line else "")
        for file, number, name, line in extracted_list
    ]


def format_tb(tb: Any, limit: int | None = None) -> list[str]:
    return format_list(extract_tb(tb, limit))


def format_stack(f: Any = None, limit: int | None = None) -> list[str]:
    return format_list(extract_stack(f or sys._getframe(1), limit))


def _some_str(value: Any, fallback: str | None) -> str:
    try:
        return _statements.call(str, (value,))
    except Exception:
        if fallback:
            return fallback
    try:
        return _py2.from_bytes(_py2.unicode(value).encode("ascii", "backslashreplace"))
    except Exception:
        return f"<unprintable {_py2.type_of(value).__name__} object>"


def _syntax_lines(file: Any, number: int, offset: int | None, text: str | None) -> list[str]:
    lines = [f'  File "{file or "<string>"}", line {number}\n']
    if text is not None:
        lines.append("    %s\n" % text.strip())
        if offset is not None:
            text = text.rstrip("\n")
            before = text[: min(len(text), offset) - 1].lstrip()
            lines.append("    %s^\n" % "".join(each if each.isspace() else " " for each in before))
    return lines


def _describe(etype: Any, value: Any, name: Any, fallback: str | None = None) -> list[str]:
    lines = []
    if isinstance(etype, type) and issubclass(etype, SyntaxError):
        match getattr(value, "args", None):
            case (message, (file, number, offset, text)):
                lines, value = _syntax_lines(file, number, offset, text), message
    detail = "" if value is None else _some_str(value, fallback)
    return [*lines, f"{name}: {detail}\n" if detail else f"{name}\n"]


def format_exception_only(etype: Any, value: Any) -> list[str]:
    return _describe(etype, value, etype.__name__ if _statements.is_class(etype) else etype)


def format_exception(etype: Any, value: Any, tb: Any, limit: int | None = None) -> list[str]:
    return ([_HEADING, *format_tb(tb, limit)] if tb else []) + format_exception_only(etype, value)


def format_exc(limit: int | None = None) -> str:
    return "".join(format_exception(*_py2.exc_info(), limit))


def print_list(extracted_list: Iterable[Any], file: Any = None) -> None:
    _write(format_list(extracted_list), file)


def print_tb(tb: Any, limit: int | None = None, file: Any = None) -> None:
    _write(format_tb(tb, limit), file)


def print_stack(f: Any = None, limit: int | None = None, file: Any = None) -> None:
    _write(format_stack(f or sys._getframe(1), limit), file)


def print_exception(etype: Any, value: Any, tb: Any, limit: int | None = None, file: Any = None) -> None:
    _write(format_exception(etype, value, tb, limit), file)


def print_exc(limit: int | None = None, file: Any = None) -> None:
    _write(format_exception(*_py2.exc_info(), limit), file)


def print_last(limit: int | None = None, file: Any = None) -> None:
    if _setting("last_type") is None:
        raise ValueError("no last exception")
    print_exception(_setting("last_type"), _setting("last_value"), _setting("last_traceback"), limit, file)


def tb_lineno(tb: Any) -> int:
    return tb.tb_lineno


def _print_uncaught(etype: Any, value: Any, tb: Any) -> None:
    """Prints as the interpreter does, which names the class's module and keeps the innermost entries."""
    _statements.end_line(getattr(sys, "stdout", None))
    name = etype
    if _statements.is_class(etype):
        module = str(getattr(etype, "__module__", "<unknown>")).removeprefix("_python2.")
        name = etype.__name__ if module in ("exceptions", "builtins", "__builtin__") else f"{module}.{etype.__name__}"
    limit = _setting("tracebacklimit")
    limit = limit if isinstance(limit, int) else 1000
    entries = format_tb(tb, sys.maxsize)[-limit:] if limit > 0 else []
    _write(([_HEADING, *entries] if entries else []) + _describe(etype, value, name, "<exception str() failed>"), None)
