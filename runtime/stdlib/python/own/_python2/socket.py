"""Python 2's `socket`."""

import socket as _socket

import _py2

from _python2 import _adapting
from _python2._hints import Any

_adapting.borrow(
    globals(),
    _socket,
    "_GLOBAL_DEFAULT_TIMEOUT getdefaulttimeout getfqdn gethostname has_ipv6 htonl htons ntohl ntohs setdefaulttimeout",
)
_adapting.borrow_constants(
    globals(),
    _socket,
    "AF_ AI_ EAI_ INADDR_ IPPORT_ IPPROTO_ IPV6_ IP_ MSG_ NETLINK_ NI_ PACKET_ PF_ SHUT_ SOCK_ SOL_ SOMAXCONN SO_ TCP_",
)


class error(_py2.IOError):
    pass


class herror(error):
    pass


class gaierror(error):
    pass


class timeout(error):
    pass


def _call(function: Any, *args: Any) -> Any:
    """Calls a function of Python 3's module, and gives its errors the classes of this one."""
    try:
        return function(*args)
    except OSError as failure:
        if isinstance(failure, TimeoutError) and failure.errno is None:
            raise timeout("timed out") from None
        kinds: dict[type, type[error]] = {_socket.gaierror: gaierror, _socket.herror: herror}
        raise kinds.get(type(failure), error)(*failure.args[:2]) from None


def _checked(function: Any) -> Any:
    return _adapting.named_after(function, lambda *args: _call(function, *args))


_adapting.borrow(
    globals(),
    _socket,
    "gethostbyaddr gethostbyname gethostbyname_ex getnameinfo getprotobyname getservbyname getservbyport",
    _checked,
)


def getaddrinfo(*args: Any) -> list[tuple[Any, ...]]:
    return [(int(family), int(kind), *rest) for family, kind, *rest in _call(_socket.getaddrinfo, *args)]


def inet_aton(string: str) -> Any:
    return _py2.from_bytes(_call(_socket.inet_aton, string))


def inet_ntoa(packed_ip: str) -> Any:
    return _call(_socket.inet_ntoa, _py2.to_bytes(packed_ip))


def inet_pton(af: int, ip: str) -> Any:
    return _py2.from_bytes(_call(_socket.inet_pton, af, ip))


def inet_ntop(af: int, packed_ip: str) -> Any:
    return _call(_socket.inet_ntop, af, _py2.to_bytes(packed_ip))


def _forwarded(name: str) -> Any:
    return lambda self, *args: _call(getattr(self._sock, name), *args)


class _socketobject:
    __slots__ = ("__weakref__", "_sock")

    def __init__(self, family: int = 2, type: int = 1, proto: int = 0, _sock: Any = None) -> None:
        self._sock = _sock or _call(_socket.socket, family, type, proto)

    bind = _forwarded("bind")
    close = _forwarded("close")
    connect = _forwarded("connect")
    connect_ex = _forwarded("connect_ex")
    fileno = _forwarded("fileno")
    getpeername = _forwarded("getpeername")
    getsockname = _forwarded("getsockname")
    gettimeout = _forwarded("gettimeout")
    listen = _forwarded("listen")
    recv_into = _forwarded("recv_into")
    recvfrom_into = _forwarded("recvfrom_into")
    setblocking = _forwarded("setblocking")
    settimeout = _forwarded("settimeout")
    shutdown = _forwarded("shutdown")
    family = property(lambda self: int(self._sock.family))
    proto = property(lambda self: self._sock.proto)
    type = property(lambda self: int(self._sock.type))

    def accept(self) -> tuple[Any, Any]:
        connection, address = _call(self._sock.accept)
        return _socketobject(_sock=connection), address

    def dup(self) -> Any:
        return _socketobject(_sock=_call(self._sock.dup))

    def getsockopt(self, *args: int) -> Any:
        return _call(_py2.binary(self._sock.getsockopt), *args)

    def setsockopt(self, *args: Any) -> None:
        _call(_py2.binary(self._sock.setsockopt), *args)

    def recv(self, *args: int) -> Any:
        return _py2.from_bytes(_call(self._sock.recv, *args))

    def recvfrom(self, *args: int) -> tuple[Any, Any]:
        data, address = _call(self._sock.recvfrom, *args)
        return _py2.from_bytes(data), address

    def send(self, data: Any, *flags: int) -> Any:
        return _call(self._sock.send, _py2.to_bytes(data), *flags)

    def sendall(self, data: Any, *flags: int) -> None:
        _call(self._sock.sendall, _py2.to_bytes(data), *flags)

    def sendto(self, data: Any, *args: Any) -> Any:
        return _call(self._sock.sendto, _py2.to_bytes(data), *args)

    def makefile(self, mode: str = "r", bufsize: int = -1) -> Any:
        return _fileobject(self, mode, bufsize)


socket = SocketType = _socketobject


@_py2.new_style
class _fileobject:
    """Reads and writes a socket, and keeps it open for as long as it is open itself."""

    name = "<socket>"
    softspace = False

    def __init__(self, sock: Any, mode: str = "rb", bufsize: int = -1, close: bool = False) -> None:
        sock._sock._io_refs += 1
        self.closed = False
        self._sock, self._closes_socket = sock, close
        self.mode, self.bufsize = mode, bufsize
        self._received, self._unsent = bytearray(), bytearray()

    def fileno(self) -> Any:
        return self._sock.fileno()

    def close(self) -> None:
        if self.closed:
            return
        self.closed = True
        try:
            self.flush()
        finally:
            self._sock._sock._decref_socketios()
            if self._closes_socket:
                self._sock.close()

    def __del__(self) -> None:
        try:
            self.close()
        except Exception:
            # The peer may have gone, or the program may be ending.
            pass

    def flush(self) -> None:
        data, self._unsent = self._unsent, bytearray()
        if data:
            _call(self._sock._sock.sendall, data)

    def write(self, data: object) -> None:
        added = _py2.to_bytes(_py2.str_of(data))
        self._unsent += added
        if len(self._unsent) >= (8192 if self.bufsize < 0 or self.bufsize == 1 else self.bufsize) or (
            self.bufsize == 1 and b"\n" in added
        ):
            self.flush()

    def writelines(self, lines: Any) -> None:
        for line in lines:
            self.write(line)

    def _receive(self, needed: int) -> bool:
        # Without a buffer, what has not been asked for must stay in the socket.
        chunk = _call(self._sock._sock.recv, min(needed, 1 << 16) if self.bufsize == 0 else 1 << 16)
        self._received += chunk
        return bool(chunk)

    def _take(self, size: int) -> Any:
        data = bytes(self._received[:size])
        del self._received[:size]
        return _py2.from_bytes(data)

    def read(self, size: int = -1) -> Any:
        size = 1 << 62 if size < 0 else size
        while len(self._received) < size and self._receive(size - len(self._received)):
            pass
        return self._take(size)

    def readline(self, size: int = -1) -> Any:
        size = 1 << 62 if size < 0 else size
        searched = 0
        while (end := self._received.find(b"\n", searched, size)) < 0:
            searched = len(self._received)
            if searched >= size or not self._receive(1):
                return self._take(size)
        return self._take(end + 1)

    def readlines(self, sizehint: int = 0) -> list[Any]:
        return list(iter(self.readline, ""))

    def __iter__(self) -> Any:
        return self

    def next(self) -> Any:
        if line := self.readline():
            return line
        raise StopIteration


def create_connection(address: Any, timeout: Any = _socket._GLOBAL_DEFAULT_TIMEOUT, source_address: Any = None) -> Any:
    return socket(_sock=_call(_socket.create_connection, address, timeout, source_address))


def socketpair(*args: int) -> tuple[Any, ...]:
    return tuple(socket(_sock=end) for end in _call(_socket.socketpair, *args))


def fromfd(*args: int) -> Any:
    return socket(_sock=_call(_socket.fromfd, *args))
