"""Python 2's `errno`."""

import errno as _errno

from _python2 import _adapting

_adapting.borrow_constants(globals(), _errno, "E")
errorcode = _errno.errorcode
