"""Python 2's `pipes`."""

import shlex as _shlex

from _python2 import _adapting

quote = _adapting.keeping_unicode(_shlex.quote)
