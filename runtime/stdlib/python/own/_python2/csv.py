"""Python 2's `csv`."""

import csv as _csv

import _py2

from _python2 import _adapting
from _python2._hints import Any

_adapting.borrow(
    globals(),
    _csv,
    """QUOTE_ALL QUOTE_MINIMAL QUOTE_NONE QUOTE_NONNUMERIC Dialect Error Sniffer excel excel_tab field_size_limit
    get_dialect reader register_dialect unregister_dialect""",
)
__version__ = "1.0"


def list_dialects() -> list[str]:
    return [name for name in _csv.list_dialects() if name != "unix"]


class _Float(float):
    """Is written with all its digits, and still counts as a number."""

    def __str__(self) -> str:
        return repr(float(self))


def _field(value: Any) -> Any:
    if isinstance(value, float):
        return _Float(value)
    if value is None or type(value) is str or isinstance(value, int | complex):
        return value
    return value if hasattr(value, "__float__") else _py2.str_of(value)


class writer:
    def __init__(self, fileobj: Any, *dialect: Any, **parameters: Any) -> None:
        self._writer = _csv.writer(fileobj, *dialect, **parameters)
        self.dialect = self._writer.dialect

    def writerow(self, row: Any) -> Any:
        if not hasattr(row, "__getitem__") or isinstance(row, dict):
            raise _csv.Error("sequence expected")
        return self._writer.writerow(map(_field, row))

    def writerows(self, rows: Any) -> None:
        for row in rows:
            self.writerow(row)


@_py2.new_style
class DictReader(_csv.DictReader):
    next = _csv.DictReader.__next__


class DictWriter(_csv.DictWriter):
    def __init__(
        self,
        f: Any,
        fieldnames: Any,
        restval: Any = "",
        extrasaction: Any = "raise",
        dialect: Any = "excel",
        *args: Any,
        **kwds: Any,
    ) -> None:
        super().__init__(f, fieldnames, restval, extrasaction, dialect, *args, **kwds)
        self.writer = writer(f, dialect, *args, **kwds)

    def _dict_to_list(self, rowdict: Any) -> list[Any]:
        if self.extrasaction == "raise" and (unknown := [key for key in rowdict if key not in self.fieldnames]):
            raise ValueError("dict contains fields not in fieldnames: " + ", ".join(map(repr, unknown)))
        return [rowdict.get(key, self.restval) for key in self.fieldnames]
