"""Python 2's `logging`: Python 3's, with the old tracebacks and the old mixing of bytes and unicode."""

import logging as _logging
import sys as _sys

import _py2

from _python2 import _adapting
from _python2._hints import Any

_adapting.borrow(
    globals(),
    _logging,
    """BASIC_FORMAT CRITICAL DEBUG ERROR FATAL INFO NOTSET WARN WARNING BufferingFormatter FileHandler Filter Filterer
    Formatter Handler LogRecord Logger LoggerAdapter Manager NullHandler PlaceHolder RootLogger StreamHandler
    _handlerList _handlers _lock captureWarnings critical currentframe debug disable error
    exception fatal getLevelName getLoggerClass info log makeLogRecord root setLoggerClass shutdown warning""",
)
__version__ = "0.5.1.2"
raiseExceptions = 1
warn = _logging.warning
_acquireLock, _releaseLock = _logging._lock.acquire, _logging._lock.release
_levelNames: dict[Any, Any] = {**_logging._levelToName, **_logging._nameToLevel}
del _levelNames["FATAL"]
_logging.lastResort = None
_is_internal_frame = _logging._is_internal_frame
_logging._is_internal_frame = lambda frame: frame.f_globals is globals() or _is_internal_frame(frame)
_log = _logging.Logger._log
_start_formatter = _logging.Formatter.__init__


def getLogger(name: str | None = None) -> _logging.Logger:
    return _logging.Logger.manager.getLogger(_adapting.encode(name)) if name else _logging.root


def addLevelName(level: int, levelName: str) -> None:
    _logging.addLevelName(level, levelName)
    _levelNames.update({level: levelName, levelName: level})


def basicConfig(**kwargs: Any) -> None:
    known = "filename", "filemode", "format", "datefmt", "level", "stream"
    given = {name: kwargs[name] for name in known if kwargs.get(name) is not None}
    if given.get("filename"):
        given.pop("stream", None)
    _logging.basicConfig(**given)


@_adapting.extend(_logging.Logger)
class _Logger:
    warn = _logging.Logger.warning

    def _log(self: Any, level: int, msg: object, args: Any, exc_info: Any = None, extra: Any = None) -> None:
        if exc_info and not isinstance(exc_info, tuple):
            exc_info = _py2.exc_info()
        _log(self, level, msg, args, exc_info, extra)


@_adapting.extend(_logging.LogRecord)
class _LogRecord:
    def getMessage(self: Any) -> Any:
        message = self.msg
        if not isinstance(message, str):
            try:
                message = _py2.str_of(message)
            except UnicodeError:
                pass
        return message % self.args if self.args else message


@_adapting.extend(_logging.Formatter)
class _Formatter:
    def __init__(self: Any, fmt: Any = None, datefmt: Any = None, *_: object, **__: object) -> None:
        _start_formatter(self, fmt, datefmt, validate=False)

    def usesTime(self: Any) -> bool:
        return "%(asctime)" in self._fmt

    def formatMessage(self: Any, record: object) -> Any:
        # Programs change `_fmt` between records.
        return self._fmt % vars(record)

    def formatException(self, ei: Any) -> str:
        from _python2 import traceback

        return "".join(traceback.format_exception(*ei)).removesuffix("\n")


@_adapting.extend(_logging.Handler)
class _Handler:
    def handleError(self, record: _logging.LogRecord) -> None:
        if raiseExceptions and _sys.stderr and (failure := _sys.exception()):
            from _python2 import traceback

            seen = _py2.visible(failure)
            traceback.print_exception(seen.__class__, seen, failure.__traceback__)
            _sys.stderr.write(f"Logged from file {record.filename}, line {record.lineno}\n")


@_adapting.extend(_logging.StreamHandler)
class _StreamHandler:
    def emit(self: Any, record: _logging.LogRecord) -> None:
        try:
            line = self.format(record) + "\n"
            try:
                self.stream.write(line)
            except UnicodeError:
                self.stream.write(_adapting.encode(line))
            self.flush()
        except Exception:
            self.handleError(record)


@_adapting.extend(_logging.FileHandler)
class _FileHandler:
    def _open(self: Any) -> Any:
        if self.encoding in (None, "locale"):
            return _py2.builtins.open(self.baseFilename, self.mode)
        from _python2 import codecs

        return codecs.open(self.baseFilename, self.mode, self.encoding)
