"""Python 2's `sqlite3`."""

import sqlite3 as _sqlite3

import _py2

from _python2 import _adapting
from _python2._hints import Any

_adapting.borrow(
    globals(),
    _sqlite3,
    """DataError DatabaseError Date DateFromTicks Error IntegrityError InterfaceError InternalError NotSupportedError
    OperationalError PrepareProtocol ProgrammingError Row Time TimeFromTicks Timestamp TimestampFromTicks Warning
    apilevel complete_statement paramstyle register_adapter sqlite_version sqlite_version_info""",
)
_adapting.borrow_constants(globals(), _sqlite3, "PARSE_ SQLITE_")
version, version_info, threadsafety = "2.6.0", (2, 6, 0), 1
Binary = _py2.buffer
enable_callback_tracebacks = _sqlite3.enable_callback_tracebacks


def register_converter(typename: str, converter: Any) -> None:
    _sqlite3.register_converter(typename, lambda data: converter(_py2.from_bytes(data)))


def _outgoing(value: Any) -> Any:
    return _py2.buffer(_py2.from_bytes(value)) if isinstance(value, bytes) else value


class Cursor(_sqlite3.Cursor):
    def _bound(self, value: Any) -> Any:
        if type(value) is not str or value.isascii():
            return value
        if self.connection.text_factory is _py2.unicode:
            raise _sqlite3.ProgrammingError(
                "You must not use 8-bit bytestrings unless you use a text_factory that can interpret 8-bit bytestrings"
                " (like text_factory = str). It is highly recommended that you instead just switch your application to"
                " Unicode strings."
            )
        return _adapting.decode(value)

    def _parameters(self, given: Any) -> Any:
        if isinstance(given, dict):
            return {name: self._bound(value) for name, value in given.items()}
        return list(map(self._bound, given)) if isinstance(given, tuple | list) else given

    def execute(self, sql: str, parameters: Any = ()) -> Any:
        return super().execute(_adapting.decode(sql), self._parameters(parameters))

    def executemany(self, sql: str, parameters: Any) -> Any:
        return super().executemany(_adapting.decode(sql), map(self._parameters, parameters))

    def executescript(self, script: str) -> Any:
        return super().executescript(_adapting.decode(script))


class Connection(_sqlite3.Connection):
    def __init__(self, database: str, *args: Any, **keywords: Any) -> None:
        super().__init__(database, *args, **keywords)
        vars(self).update(text_factory=_py2.unicode, row_factory=None)
        _sqlite3.Connection.text_factory.__set__(self, _text_maker(vars(self)))

    # These hide the attributes of Python 3's class, which hold functions that convert.
    text_factory: Any = None
    row_factory: Any = None

    def cursor(self, factory: Any = Cursor) -> Any:
        cursor = super().cursor(factory)
        make = self.row_factory or (lambda cursor, row: row)
        cursor.row_factory = lambda cursor, row: make(cursor, tuple(map(_outgoing, row)))
        return cursor

    def execute(self, *args: Any) -> Any:
        return self.cursor().execute(*args)

    def executemany(self, *args: Any) -> Any:
        return self.cursor().executemany(*args)

    def executescript(self, script: str) -> Any:
        return self.cursor().executescript(script)

    def create_function(self, name: str, narg: int, func: Any) -> None:
        super().create_function(name, narg, lambda *args: func(*map(_outgoing, _adapting.all_unicode(args))))


def _text_maker(settings: dict[str, Any]) -> Any:
    def make(data: bytes) -> Any:
        factory = settings["text_factory"]
        return _py2.to_unicode(data.decode()) if factory is _py2.unicode else factory(_py2.from_bytes(data))

    return make


def connect(database: str, *args: Any, factory: Any = Connection, **keywords: Any) -> Any:
    return factory(database, *args, **keywords)
