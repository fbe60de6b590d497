"""Python 2's `Cookie`."""

import http.cookies as _cookies

from _python2 import _adapting

_adapting.adopt(globals(), _cookies, "BaseCookie CookieError Morsel SimpleCookie")
