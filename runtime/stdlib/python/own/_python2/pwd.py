"""Python 2's `pwd`."""

import pwd as _pwd

from _python2 import _adapting

_adapting.borrow(globals(), _pwd, "getpwall getpwnam getpwuid struct_passwd")
