"""Python 2's `BaseHTTPServer`: Python 3's handler, on files that carry `str`."""

import html as _html
import http.server as _server

import _py2

from _python2 import SocketServer as _SocketServer
from _python2 import _adapting
from _python2 import socket as _socket
from _python2._hints import Any
from _python2.httplib import _message

__all__ = ["BaseHTTPRequestHandler", "HTTPServer"]
DEFAULT_ERROR_CONTENT_TYPE = "text/html"
DEFAULT_ERROR_MESSAGE = """\
<head>
<title>Error response</title>
</head>
<body>
<h1>Error response</h1>
<p>Error code %(code)d.
<p>Message: %(message)s.
<p>Error code explanation: %(code)s = %(explain)s.
</body>
"""


class HTTPServer(_SocketServer.TCPServer):
    allow_reuse_address = True

    def server_bind(self) -> None:
        _SocketServer.TCPServer.server_bind(self)
        host, self.server_port = self.socket.getsockname()[:2]
        self.server_name = _socket.getfqdn(host)


class BaseHTTPRequestHandler(_SocketServer.StreamRequestHandler, _server.BaseHTTPRequestHandler):
    raw_requestline: Any
    server_version = "BaseHTTP/0.3"
    sys_version = "Python/2.7.18"
    error_message_format = DEFAULT_ERROR_MESSAGE
    error_content_type = DEFAULT_ERROR_CONTENT_TYPE
    responses = {int(code): texts for code, texts in _server.BaseHTTPRequestHandler.responses.items()}

    def handle_one_request(self) -> None:
        try:
            super().handle_one_request()
        except _socket.timeout as failure:
            self.log_error("Request timed out: %r", failure)
            self.close_connection = True

    def parse_request(self) -> bool:
        line, file = self.raw_requestline, self.rfile
        self.raw_requestline, self.rfile = _py2.to_bytes(line), _adapting.BinaryFile(file)
        try:
            if understood := super().parse_request():
                self.headers = _message(self.headers.raw_items())
        finally:
            self.raw_requestline, self.rfile = line, file
        return understood

    # Each line is written at once, since programs write the blank line after the headers themselves.
    def send_response_only(self, code: int, message: str | None = None) -> None:
        super().send_response_only(code, message)
        self.flush_headers()

    def send_header(self, keyword: str, value: Any) -> None:
        super().send_header(keyword, value)
        self.flush_headers()

    def flush_headers(self) -> None:
        self.wfile.write(_py2.from_bytes(b"".join(getattr(self, "_headers_buffer", []))))
        self._headers_buffer: list[bytes] = []

    def send_error(self, code: int, message: str | None = None, explain: str | None = None) -> None:
        code = int(code)
        short, explain = self.responses.get(code, ("???", "???"))
        message = short if message is None else message
        self.log_error("code %d, message %s", code, message)
        self.send_response(code, message)
        self.send_header("Connection", "close")
        has_body = code >= 200 and code not in (204, 205, 304)
        if has_body:
            self.send_header("Content-Type", self.error_content_type)
        self.end_headers()
        if has_body and self.command != "HEAD":
            fields = {"code": code, "message": _html.escape(message, False), "explain": explain}
            self.wfile.write(self.error_message_format % fields)
