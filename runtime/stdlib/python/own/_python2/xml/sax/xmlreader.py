"""Python 2's `xml.sax.xmlreader`."""

import xml.sax.xmlreader as _xmlreader

from _python2 import _adapting

_adapting.borrow(
    globals(), _xmlreader, "AttributesImpl AttributesNSImpl IncrementalParser InputSource Locator XMLReader"
)
_xmlreader.AttributesImpl.has_key = _xmlreader.AttributesImpl.__contains__
