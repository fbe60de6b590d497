"""Python 2's `cmd`."""

import cmd as _cmd

from _python2 import _adapting

_adapting.borrow(globals(), _cmd, "IDENTCHARS PROMPT Cmd")
