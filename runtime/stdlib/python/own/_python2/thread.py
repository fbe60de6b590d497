"""Python 2's `thread`."""

import _thread
import sys as _sys

import _py2

from _python2 import _adapting
from _python2._hints import Any

_adapting.borrow(globals(), _thread, "LockType _count _local error exit get_ident interrupt_main stack_size")
allocate = allocate_lock = _thread.allocate_lock
exit_thread = _thread.exit


def _report(heading: str, failure: BaseException) -> None:
    from _python2 import traceback

    seen = _py2.visible(failure)
    frames = failure.__traceback__
    _sys.stderr.write(heading + "\n")
    traceback.print_exception(seen.__class__, seen, frames and frames.tb_next)


def _run(function: Any, args: tuple[Any, ...], keywords: dict[str, Any]) -> None:
    try:
        function(*args, **keywords)
    except SystemExit:
        pass
    except BaseException as failure:
        _report(f"Unhandled exception in thread started by {function!r}", failure)


def start_new_thread(function: Any, args: tuple[Any, ...], kwargs: Any = None) -> int:
    if not callable(function):
        raise TypeError("first arg must be callable")
    if not isinstance(args, tuple):
        raise TypeError("2nd arg must be a tuple")
    return _thread.start_new_thread(_run, (function, args, kwargs or {}))


start_new = start_new_thread
