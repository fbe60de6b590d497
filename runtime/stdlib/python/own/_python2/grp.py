"""Python 2's `grp`."""

import grp as _grp

from _python2 import _adapting

_adapting.borrow(globals(), _grp, "getgrall getgrgid getgrnam struct_group")
