"""Python 2's `fcntl`."""

import fcntl as _fcntl

import _py2

from _python2 import _adapting

_adapting.borrow(
    globals(), _fcntl, "fcntl flock ioctl lockf", lambda call: _py2.binary(_adapting.raising_io_error(call))
)
_adapting.borrow_constants(globals(), _fcntl, "DN_ FASYNC FD_ F_ LOCK_")
