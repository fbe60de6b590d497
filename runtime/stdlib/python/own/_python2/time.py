"""Python 2's `time`."""

import sys as _sys
import time as _time

import _py2

from _python2 import _adapting
from _python2._hints import Any

_adapting.borrow(globals(), _time, "ctime gmtime localtime strptime struct_time time")
accept2dyear = 1
_STARTED = _time.perf_counter()


def clock() -> float:
    return _time.perf_counter() - _STARTED if _sys.platform == "win32" else _time.process_time()


def _read_zone() -> None:
    _adapting.borrow(globals(), _time, "altzone daylight timezone tzname")


_read_zone()


if hasattr(_time, "tzset"):

    def tzset() -> None:
        _time.tzset()
        _read_zone()


def sleep(seconds: float) -> None:
    if seconds < 0:
        raise _py2.IOError(22, "Invalid argument")
    _time.sleep(seconds)


def _moment(fields: Any) -> Any:
    """Takes any sequence of numbers, with a year of two digits or of four."""
    if isinstance(fields, _time.struct_time) and fields[0] >= 1900:
        return fields
    if len(fields) != 9:
        raise TypeError(f"argument must be sequence of length 9, not {len(fields)}")
    year, *rest = (int(field) if isinstance(field, float) else field for field in fields)
    if year < 1900:
        if not accept2dyear:
            raise ValueError("year >= 1900 required")
        if not 0 <= year <= 99:
            raise ValueError("year out of range")
        year += 1900 if year >= 69 else 2000
    return year, *rest


def mktime(fields: Any) -> float:
    return _time.mktime(_moment(fields))


def asctime(*fields: Any) -> str:
    return _time.asctime(*map(_moment, fields))


def strftime(format: str, *fields: Any) -> str:
    return _time.strftime(_adapting.encode(format), *map(_moment, fields))
