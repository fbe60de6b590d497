"""Python 2's `getopt`."""

import getopt as _getopt

from _python2 import _adapting

_adapting.borrow(globals(), _getopt, "GetoptError do_longs do_shorts error getopt gnu_getopt")
