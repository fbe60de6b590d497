"""Python 2's `getpass`."""

import getpass as _getpass

from _python2 import _adapting

_adapting.borrow(globals(), _getpass, "GetPassWarning getpass getuser")
