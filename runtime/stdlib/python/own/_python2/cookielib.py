"""Python 2's `cookielib`."""

import http.cookiejar as _cookiejar

from _python2 import _adapting

_adapting.borrow(globals(), _cookiejar, " ".join(_cookiejar.__all__))
