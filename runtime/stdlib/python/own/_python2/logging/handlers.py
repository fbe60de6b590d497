"""Python 2's `logging.handlers`."""

import logging.handlers as _handlers

from _python2 import _adapting

_adapting.borrow(
    globals(),
    _handlers,
    """BaseRotatingHandler BufferingHandler DatagramHandler HTTPHandler MemoryHandler RotatingFileHandler SMTPHandler
    SocketHandler SysLogHandler TimedRotatingFileHandler WatchedFileHandler""",
)
_adapting.borrow_constants(globals(), _handlers, "DEFAULT_ SYSLOG_")
