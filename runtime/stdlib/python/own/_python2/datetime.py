"""Python 2's `datetime`."""

import datetime as _datetime

import _py2

from _python2 import _adapting
from _python2._hints import Any

_adapting.borrow(globals(), _datetime, "MAXYEAR MINYEAR date datetime time timedelta tzinfo")


@_adapting.extend(_datetime.timedelta)
class _Timedelta:
    def __repr__(self: Any) -> str:
        fields = [self.days, self.seconds, self.microseconds]
        while len(fields) > 1 and not fields[-1]:
            fields.pop()
        name = "datetime.timedelta" if type(self) is _datetime.timedelta else type(self).__name__
        return f"{name}({', '.join(map(str, fields))})"

    def __div__(self: Any, other: object) -> Any:
        return self // other if isinstance(other, int) else NotImplemented


@_adapting.extend(_datetime.time)
class _Time:
    def __bool__(self: Any) -> bool:
        """Midnight is false."""
        return bool(self.second or self.microsecond) or _datetime.timedelta(hours=self.hour, minutes=self.minute) != (
            self.utcoffset() or _datetime.timedelta()
        )


_iso_calendar = _datetime.date.isocalendar
_py2.patch(_datetime.date, "isocalendar", lambda self: tuple(_iso_calendar(self)))


def _formats_bytes(kind: Any) -> None:
    original = kind.strftime

    def strftime(self: Any, format: str) -> Any:
        return original(self, _adapting.encode(format))

    _py2.patch(kind, "strftime", strftime)


_formats_bytes(_datetime.date)
_formats_bytes(_datetime.time)


def _pickles_bytes(kind: Any) -> None:
    original = kind.__reduce__

    def reduce(self: Any, protocol: int = 2) -> Any:
        maker, (state, *zone) = original(self)
        return maker, (_py2.from_bytes(state), *zone)

    _py2.patch(kind, "__reduce__", reduce)
    _py2.patch(kind, "__reduce_ex__", reduce)


# The class that derives from another comes first, to keep hold of its own original.
for _kind in _datetime.datetime, _datetime.date, _datetime.time:
    _pickles_bytes(_kind)
