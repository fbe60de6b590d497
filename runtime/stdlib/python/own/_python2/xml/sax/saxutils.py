"""Python 2's `xml.sax.saxutils`."""

import sys as _sys
import xml.sax.saxutils as _saxutils

import _py2

from _python2 import _adapting
from _python2._hints import Any

_adapting.borrow(globals(), _saxutils, "escape quoteattr unescape", _adapting.keeping_unicode)
XMLFilterBase = _saxutils.XMLFilterBase


class XMLGenerator(_saxutils.XMLGenerator):
    def __init__(self, out: Any = None, encoding: str = "iso-8859-1") -> None:
        file = _sys.stdout if out is None else out
        super().__init__(file, encoding)
        self._write = lambda text: file.write(_adapting.encode(_py2.to_unicode(text), encoding, "xmlcharrefreplace"))
        self._flush = getattr(file, "flush", lambda: None)

    def characters(self, content: str) -> None:
        super().characters(_adapting.decode(content, self._encoding))
