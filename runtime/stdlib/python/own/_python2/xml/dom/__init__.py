"""Python 2's `xml.dom`."""

import xml.dom as _dom

from _python2 import _adapting

_adapting.borrow(globals(), _dom, " ".join(name for name in vars(_dom) if name[0].isupper()))
_adapting.borrow(globals(), _dom, "getDOMImplementation")
