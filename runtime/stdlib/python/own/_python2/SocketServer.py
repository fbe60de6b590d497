"""Python 2's `SocketServer`: Python 3's servers, with sockets and files that carry `str`."""

import socketserver as _server
import sys as _sys

import _py2

from _python2 import socket as _socket
from _python2._hints import Any


class BaseServer(_server.BaseServer):
    def handle_error(self, request: Any, client_address: Any) -> None:
        from _python2 import traceback

        print("-" * 40, f"Exception happened during processing of request from {client_address}", sep="\n")
        if failure := _sys.exception():
            seen = _py2.visible(failure)
            traceback.print_exception(seen.__class__, seen, failure.__traceback__)
        print("-" * 40)


class TCPServer(BaseServer, _server.TCPServer):
    def __init__(self, server_address: Any, RequestHandlerClass: Any, bind_and_activate: bool = True) -> None:
        _server.BaseServer.__init__(self, server_address, RequestHandlerClass)
        self.socket = _socket.socket(self.address_family, self.socket_type)
        if bind_and_activate:
            try:
                self.server_bind()
                self.server_activate()
            except BaseException:
                self.server_close()
                raise


class UDPServer(TCPServer, _server.UDPServer):
    pass


class ThreadingMixIn(_server.ThreadingMixIn):
    block_on_close = False


class ThreadingTCPServer(ThreadingMixIn, TCPServer):
    pass


class ThreadingUDPServer(ThreadingMixIn, UDPServer):
    pass


if hasattr(_socket, "AF_UNIX"):

    class UnixStreamServer(TCPServer):
        address_family = _socket.AF_UNIX

    class UnixDatagramServer(UDPServer):
        address_family = _socket.AF_UNIX

    class ThreadingUnixStreamServer(ThreadingMixIn, UnixStreamServer):
        pass


if hasattr(_server, "ForkingMixIn"):

    class ForkingMixIn(_server.ForkingMixIn):
        block_on_close = False

    class ForkingTCPServer(ForkingMixIn, TCPServer):
        pass

    class ForkingUDPServer(ForkingMixIn, UDPServer):
        pass


BaseRequestHandler = _server.BaseRequestHandler


class StreamRequestHandler(_server.StreamRequestHandler):
    def setup(self) -> None:
        super().setup()
        self.wfile = self.connection.makefile("wb", self.wbufsize)


class DatagramRequestHandler(BaseRequestHandler):
    def setup(self) -> None:
        from _python2.StringIO import StringIO

        self.packet, self.socket = self.request
        self.rfile, self.wfile = StringIO(self.packet), StringIO()

    def finish(self) -> None:
        self.socket.sendto(self.wfile.getvalue(), self.client_address)
