"""Python 2's `urllib2`: Python 3's handlers, with the old requests, responses and errors."""

import urllib.request as _request

import _py2

from _python2 import _adapting
from _python2 import httplib as httplib
from _python2 import socket as socket
from _python2 import urllib as _urllib
from _python2._hints import Any
from _python2.urllib import addinfourl

_adapting.borrow(
    globals(),
    _request,
    """AbstractBasicAuthHandler AbstractDigestAuthHandler AbstractHTTPHandler BaseHandler FileHandler
    HTTPBasicAuthHandler HTTPCookieProcessor HTTPDefaultErrorHandler HTTPDigestAuthHandler HTTPErrorProcessor
    HTTPHandler HTTPPasswordMgr HTTPPasswordMgrWithDefaultRealm HTTPRedirectHandler OpenerDirector
    ProxyBasicAuthHandler ProxyDigestAuthHandler ProxyHandler Request UnknownHandler build_opener install_opener
    parse_http_list parse_keqv_list request_host urlopen""",
)
_adapting.borrow(
    globals(),
    _urllib,
    "getproxies quote splitattr splithost splitpasswd splitport splittag splittype splituser splitvalue unquote unwrap",
)
__version__ = _request.__version__ = "2.7"


class URLError(_py2.IOError):
    def __init__(self, reason: object) -> None:
        self.args, self.reason = (reason,), reason

    def __str__(self) -> str:
        return f"<urlopen error {self.reason}>"


class HTTPError(URLError, addinfourl):
    def __init__(self, url: str, code: int, msg: str, hdrs: Any, fp: Any) -> None:
        addinfourl.__init__(self, fp, hdrs, url, code)
        self.args, self.filename, self.hdrs = (), url, hdrs
        self.msg = self.reason = msg

    def __str__(self) -> str:
        return f"HTTP Error {self.code}: {self.msg}"


_request.URLError, _request.HTTPError = URLError, HTTPError
_prepare = _request.AbstractHTTPHandler.do_request_


@_adapting.extend(_request.Request)
class _Request:
    def add_data(self: Any, data: Any) -> None:
        self.data = data

    def has_data(self: Any) -> bool:
        return self.data is not None

    def get_data(self: Any) -> Any:
        return self.data

    def get_type(self: Any) -> Any:
        return self.type

    def get_host(self: Any) -> Any:
        return self.host

    def get_selector(self: Any) -> Any:
        return self.selector

    def get_origin_req_host(self: Any) -> Any:
        return self.origin_req_host

    def is_unverifiable(self: Any) -> Any:
        return self.unverifiable


@_adapting.extend(_request.AbstractHTTPHandler)
class _AbstractHTTPHandler:
    def do_request_(self: Any, request: Any) -> Any:
        data = request.data
        request._data = data if data is None else _py2.to_bytes(data.read() if hasattr(data, "read") else data)
        try:
            return _prepare(self, request)
        finally:
            request._data = data if data is None else _py2.from_bytes(request._data)

    def do_open(self: Any, http_class: Any, req: Any, **http_conn_args: Any) -> Any:
        connection = http_class(req.host, timeout=req.timeout, **http_conn_args)
        connection.set_debuglevel(self._debuglevel)
        given = {**req.headers, **req.unredirected_hdrs, "Connection": "close"}
        headers = {name.title(): value for name, value in given.items()}
        if req._tunnel_host:
            # The proxy's password is not for the server behind it.
            for_proxy = {name: headers.pop(name) for name in ["Proxy-Authorization"] if name in headers}
            connection.set_tunnel(req._tunnel_host, headers=for_proxy)
        try:
            connection.request(req.get_method(), req.selector, req.data, headers)
        except socket.error as failure:
            connection.close()
            raise URLError(failure) from None
        response = connection.getresponse()
        result: Any = addinfourl(_urllib._Body(response), response.msg, req.get_full_url(), response.status)
        result.msg = response.reason
        return result


@_adapting.extend(_request.HTTPHandler)
class _HTTPHandler:
    http_request = _request.AbstractHTTPHandler.do_request_

    def http_open(self: Any, req: Any) -> Any:
        return self.do_open(httplib.HTTPConnection, req)


class HTTPSHandler(_request.AbstractHTTPHandler):
    https_request = _request.AbstractHTTPHandler.do_request_

    def __init__(self: Any, debuglevel: int = 0, context: Any = None) -> None:
        self._debuglevel, self._context = debuglevel, context

    def https_open(self: Any, req: Any) -> Any:
        return self.do_open(httplib.HTTPSConnection, req, context=self._context)


_request.HTTPSHandler = HTTPSHandler


def _open_file(path: str, url: str) -> addinfourl:
    import email.utils
    import mimetypes
    import os

    file = _py2.builtins.open(path, "rb")
    status = os.stat(path)
    headers = {
        "Content-type": mimetypes.guess_type(path)[0] or "text/plain",
        "Content-length": status.st_size,
        "Last-modified": email.utils.formatdate(status.st_mtime, usegmt=True),
    }
    return addinfourl(file, httplib._message(headers.items()), url)


@_adapting.extend(_request.FileHandler)
class _FileHandler:
    def file_open(self, req: Any) -> addinfourl:
        if req.host not in (None, "", "localhost"):
            raise URLError("file not on local host")
        try:
            return _open_file(_urllib.unquote(req.selector), req.get_full_url())
        except OSError as failure:
            raise URLError(failure) from None


# These would give bytes.
del _request.FTPHandler.ftp_open, _request.DataHandler.data_open
