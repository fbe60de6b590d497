"""Python 2's `uuid`."""

import uuid as _uuid

import _py2

from _python2 import _adapting
from _python2._hints import Any

_adapting.borrow(
    globals(),
    _uuid,
    """NAMESPACE_DNS NAMESPACE_OID NAMESPACE_URL NAMESPACE_X500 RESERVED_FUTURE RESERVED_MICROSOFT RESERVED_NCS RFC_4122
    UUID getnode uuid1 uuid4""",
)
_start = _uuid.UUID.__init__


@_adapting.extend(_uuid.UUID)
class _UUID:
    def __init__(self, hex: Any = None, bytes: Any = None, bytes_le: Any = None, *args: Any, **keywords: Any) -> None:
        _start(self, hex, bytes and _py2.to_bytes(bytes), bytes_le and _py2.to_bytes(bytes_le), *args, **keywords)

    def get_bytes(self: Any) -> Any:
        return _py2.from_bytes(self.int.to_bytes(16))

    def get_bytes_le(self: Any) -> str:
        data = self.bytes
        return data[3::-1] + data[5:3:-1] + data[7:5:-1] + data[8:]

    def get_hex(self: Any) -> str:
        return f"{self.int:032x}"

    bytes, bytes_le, hex = property(get_bytes), property(get_bytes_le), property(get_hex)


def _named(algorithm: str, version: int, namespace: Any, name: str) -> _uuid.UUID:
    import hashlib

    digest = hashlib.new(algorithm, _py2.to_bytes(namespace.bytes + name)).digest()
    return _uuid.UUID(bytes=digest[:16], version=version)


def uuid3(namespace: Any, name: str) -> _uuid.UUID:
    return _named("md5", 3, namespace, name)


def uuid5(namespace: Any, name: str) -> _uuid.UUID:
    return _named("sha1", 5, namespace, name)
