"""Python 2's `ntpath`."""

import ntpath as _ntpath

from _python2 import _paths
from _python2.os.path import walk as walk

_paths.borrow(globals(), _ntpath)
