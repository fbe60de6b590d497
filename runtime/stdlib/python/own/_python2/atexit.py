"""Functions to call when the program ends, through `sys.exitfunc`."""

from _python2 import _statements
from _python2 import sys as _sys
from _python2._hints import Any

__all__ = ["register"]


_exithandlers: list[Any] = []


def register(func: Any, /, *args: Any, **keywords: Any) -> Any:
    _exithandlers.append((func, args, keywords))
    return func


def _run_exitfuncs() -> None:
    last = None
    while _exithandlers:
        function, args, keywords = _exithandlers.pop()
        try:
            function(*args, **keywords)
        except SystemExit as error:
            last = error
        except BaseException as error:
            from _python2 import traceback

            _sys.stderr.write("Error in atexit._run_exitfuncs:\n")
            traceback.print_exception(*_statements.caught(error))
            last = error
    if last is not None:
        raise last


if hasattr(_sys, "exitfunc"):
    register(_sys.exitfunc)
_sys.exitfunc = _run_exitfuncs
