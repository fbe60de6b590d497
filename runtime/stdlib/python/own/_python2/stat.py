"""Python 2's `stat`."""

import stat as _stat

from _python2 import _adapting

_adapting.borrow_constants(globals(), _stat, "S_ ST_ SF_ UF_")
_adapting.borrow(globals(), _stat, "S_IFMT S_IMODE S_ISBLK S_ISCHR S_ISDIR S_ISFIFO S_ISLNK S_ISREG S_ISSOCK")
