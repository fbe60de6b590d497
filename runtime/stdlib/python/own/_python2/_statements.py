"""Python 2's statements, as functions."""

import _py2

from _python2._hints import Any

_functions: dict[str, Any] = {}


def import_module(name: str) -> Any:
    """Imports a module as Python 2 code would, and returns the last part of a dotted name."""
    _py2.builtins.__import__(name, {}, {}, [], 0)
    return _py2.modules[name]


def caught(error: BaseException) -> tuple[Any, Any, Any]:
    """What `sys.exc_info()` would be if Python 2 code had caught `error`."""
    value = _py2.visible(error)
    return value.__class__, value, error.__traceback__


def is_class(value: Any) -> bool:
    return isinstance(value, (type, _py2.classobj))


def end_line(stream: Any) -> None:
    """Ends the line that a `print` with a trailing comma has left open."""
    if getattr(stream, "softspace", 0):
        stream.softspace = 0
        stream.write("\n")


def function(source: str) -> Any:
    """The function that a `lambda` in Python 2 stands for."""
    if source not in _functions:
        # The name keeps the function out of the reports of `unittest`.
        _functions[source] = _py2.builtins.eval(source, {"__unittest": True})
    return _functions[source]


def call(callee: Any, args: Any = (), keywords: Any = None) -> Any:
    """Calls from a frame of Python 2, as only then do methods such as `encode` and `keys` follow its rules."""
    return function("lambda f, a, k: f(*a, **k)")(callee, args, keywords or {})
