"""Python 2's `optparse`."""

import optparse as _optparse

import _py2

from _python2 import _adapting
from _python2._hints import Any

_adapting.borrow(globals(), _optparse, " ".join(_optparse.__all__))
_adapting.borrow(globals(), _optparse, "AmbiguousOptionError NO_DEFAULT check_builtin")
_optparse.ngettext = lambda one, many, count: one.replace("%(number)d", "an") if count == 1 else many
__version__ = "1.5.3"
_optparse._builtin_cvt["long"] = (lambda text: _py2.long(_optparse._parse_int(text)), "long integer")


@_adapting.extend(_optparse.OptionParser)
class _OptionParser:
    def print_help(self: Any, file: Any = None) -> None:
        import sys

        file = file or sys.stdout
        encoding = getattr(file, "encoding", None) or _py2.get_default_encoding()
        file.write(_adapting.encode(self.format_help(), encoding, "replace"))
