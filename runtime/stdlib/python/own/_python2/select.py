"""Python 2's `select`."""

import select as _select

from _python2 import _adapting
from _python2._hints import Any

_adapting.borrow(globals(), _select, "epoll poll")
_adapting.borrow_constants(globals(), _select, "EPOLL PIPE_BUF POLL")


class error(Exception):
    pass


def select(rlist: Any, wlist: Any, xlist: Any, timeout: float | None = None) -> Any:
    try:
        return _select.select(rlist, wlist, xlist, timeout)
    except OSError as failure:
        raise error(*failure.args[:2]) from None
