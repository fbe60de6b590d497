"""Python 2's `filecmp`."""

import filecmp as _filecmp

from _python2 import _adapting

_adapting.borrow(globals(), _filecmp, "cmp cmpfiles dircmp")
