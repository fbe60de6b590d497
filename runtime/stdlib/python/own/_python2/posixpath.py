"""Python 2's `posixpath`."""

import posixpath as _posixpath

from _python2 import _paths
from _python2.os.path import walk as walk

_paths.borrow(globals(), _posixpath)
