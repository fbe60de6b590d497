"""Python 2's `httplib`: Python 3's client, with bodies as `str` and the old class for headers."""

import http as _http
import http.client as _client
import io as _io

import _py2

from _python2 import _adapting
from _python2 import mimetools as _mimetools
from _python2 import socket as _socket
from _python2._hints import Any

_adapting.adopt(
    globals(),
    _client,
    """BadStatusLine CannotSendHeader CannotSendRequest HTTPException ImproperConnectionState IncompleteRead InvalidURL
    LineTooLong NotConnected ResponseNotReady UnimplementedFileMode UnknownProtocol UnknownTransferEncoding""",
)
globals().update({name: int(status) for name, status in _http.HTTPStatus.__members__.items()})
HTTP_PORT, HTTPS_PORT = 80, 443
error = _client.HTTPException
responses = {int(status): status.phrase for status in _http.HTTPStatus} | {
    413: "Request Entity Too Large",
    414: "Request-URI Too Long",
    416: "Requested Range Not Satisfiable",
}


class HTTPMessage(_mimetools.Message):
    def addheader(self, key: str, value: str) -> None:
        self.dict[key] = self.dict[key] + ", " + value if key in self.dict else value

    def get_all(self, name: str, default: object = None) -> Any:
        """Python 3's handlers and cookie jars ask this way."""
        return self.getheaders(name) or default


def _message(pairs: Any) -> HTTPMessage:
    return HTTPMessage(_io.StringIO("".join(f"{name}: {value}\r\n" for name, value in pairs) + "\r\n", ""), False)


class HTTPResponse:
    def __init__(
        self, sock: Any, debuglevel: int = 0, strict: object = 0, method: Any = None, buffering: object = 0
    ) -> None:
        self._response = _client.HTTPResponse(sock._sock, debuglevel, method)
        self.msg: Any = None

    def begin(self) -> None:
        try:
            _socket._call(self._response.begin)
        except _socket.error as failure:
            if isinstance(failure.__context__, _client.RemoteDisconnected):
                raise _client.BadStatusLine("No status line received - the server has closed the connection") from None
            raise
        self.msg = _message(self._response.headers.raw_items())
        _adapting.borrow(vars(self), self._response, "chunked reason status version will_close")

    def read(self, amt: int | None = None) -> Any:
        return _py2.from_bytes(_socket._call(self._response.read, amt))

    def _readline(self, size: int = -1) -> Any:
        return _py2.from_bytes(_socket._call(self._response.readline, size))

    def _headers(self) -> Any:
        if self.msg is None:
            raise _client.ResponseNotReady
        return self.msg

    def getheader(self, name: str, default: object = None) -> Any:
        return self._headers().getheader(name, default)

    def getheaders(self) -> Any:
        return self._headers().items()

    def close(self) -> None:
        self._response.close()

    def isclosed(self) -> bool:
        return self._response.isclosed()

    def fileno(self) -> int:
        return self._response.fileno()

    length = property(lambda self: self._response.length)

    def _read_status(self) -> Any:
        return self._response._read_status()

    fp = property(lambda self: self._response.fp)


class HTTPConnection(_client.HTTPConnection):
    response_class = HTTPResponse

    def __init__(
        self,
        host: str,
        port: Any = None,
        strict: object = None,
        timeout: Any = _socket._GLOBAL_DEFAULT_TIMEOUT,
        source_address: Any = None,
    ) -> None:
        super().__init__(_py2.str_of(host), int(port) if isinstance(port, str) else port, timeout, source_address)
        self._create_connection = _socket.create_connection

    def send(self, data: Any) -> None:
        if hasattr(data, "read"):
            data = _adapting.BinaryFile(data)
        super().send(_py2.to_bytes(data) if isinstance(data, str) else data)

    def endheaders(self, message_body: Any = None, **keywords: Any) -> None:
        if hasattr(message_body, "read"):
            message_body = message_body.read()
        super().endheaders(None if message_body is None else _py2.to_bytes(message_body), **keywords)

    def request(self, method: str, url: str, body: Any = None, headers: Any = None) -> None:
        # With its length known, a file is not sent in chunks.
        if hasattr(body, "read"):
            body = body.read()
        super().request(method, url, None if body is None else _py2.to_bytes(body), headers or {})

    def putheader(self, header: str, *values: object) -> None:
        super().putheader(header, *(value if isinstance(value, bytes) else _py2.str_of(value) for value in values))

    def getresponse(self, buffering: bool = False) -> Any:
        return super().getresponse()


class HTTPSConnection(HTTPConnection):
    default_port = HTTPS_PORT

    def __init__(
        self,
        host: str,
        port: Any = None,
        key_file: Any = None,
        cert_file: Any = None,
        strict: object = None,
        timeout: Any = _socket._GLOBAL_DEFAULT_TIMEOUT,
        source_address: Any = None,
        context: Any = None,
    ) -> None:
        super().__init__(host, port, strict, timeout, source_address)
        self.key_file, self.cert_file = key_file, cert_file
        self._context = context or _client._create_https_context(self._http_vsn)
        if key_file or cert_file:
            self._context.load_cert_chain(cert_file, key_file)

    def connect(self) -> None:
        super().connect()
        plain, name = self.sock._sock, self._tunnel_host or self.host
        self.sock = _socket.socket(_sock=_socket._call(lambda: self._context.wrap_socket(plain, server_hostname=name)))


class HTTP(metaclass=_py2.classobj):
    """The interface of Python 1.5."""

    def __init__(self, host: str = "", port: int | None = None, strict: object = None) -> None:
        self._conn = HTTPConnection(host, port or None)
        self._conn._http_vsn, self._conn._http_vsn_str = 10, "HTTP/1.0"
        _adapting.borrow(vars(self), self._conn, "close endheaders putheader putrequest send set_debuglevel")
        self.file: Any = None

    def connect(self, host: str | None = None, port: int | None = None) -> None:
        if host is not None:
            self._conn.host, self._conn.port = self._conn._get_hostport(host, port)
        self._conn.connect()

    def getreply(self, buffering: bool = False) -> tuple[int, str, Any]:
        from _python2.urllib import _Body

        try:
            response = self._conn.getresponse()
        except _client.BadStatusLine as failure:
            return -1, failure.line, None
        self.headers, self.file = response.msg, _Body(response)
        return response.status, response.reason, response.msg

    def getfile(self) -> Any:
        return self.file
