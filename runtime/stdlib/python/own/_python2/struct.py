"""Packs values into byte strings, and unpacks them."""

import _struct
from _struct import calcsize, error

import _py2

from _python2._hints import Any

__all__ = ["Struct", "calcsize", "error", "pack", "pack_into", "unpack", "unpack_from"]

_MOST_CACHED = 100
_cache: dict[str, tuple[Any, Any]] = {}
_unpack_from = _py2.binary(_struct.unpack_from)


def _compile(fmt: str) -> tuple[Any, Any]:
    """The functions that pack and unpack. Those for numbers alone have no strings to convert."""
    layout = _struct.Struct(fmt)
    functions = layout.pack, layout.unpack
    if any(code in layout.format for code in "csp"):
        functions = _py2.binary(layout.pack), _py2.binary(layout.unpack)
    if len(_cache) >= _MOST_CACHED:
        _cache.clear()
    _cache[fmt] = functions
    return functions


def _truncated(fmt: str, values: tuple[Any, ...]) -> list[Any]:
    """Python 2 takes a float where the format has an integer."""
    examples = _struct.unpack(fmt, bytes(calcsize(fmt)))
    if len(examples) != len(values):
        raise error(f"pack expected {len(examples)} items for packing (got {len(values)})")
    wanted = zip(values, examples, strict=True)
    return [int(value) if type(example) is int and hasattr(value, "__int__") else value for value, example in wanted]


def pack(fmt: str, /, *values: Any) -> str:
    function = (_cache.get(fmt) or _compile(fmt))[0]
    try:
        packed = function(*values)
    except error:
        packed = function(*_truncated(fmt, values))
    return packed if type(packed) is str else _py2.from_bytes(packed)


def unpack(fmt: str, string: Any, /) -> tuple[Any, ...]:
    function = (_cache.get(fmt) or _compile(fmt))[1]
    try:
        return function(_py2.to_bytes(string))
    except error, TypeError:
        raise error(f"unpack requires a string argument of length {calcsize(fmt)}")


def unpack_from(fmt: str, /, buffer: Any, offset: int = 0) -> tuple[Any, ...]:
    try:
        if type(buffer) is str and offset >= 0:
            return unpack(fmt, buffer[offset : offset + calcsize(fmt)])
        return _unpack_from(fmt, buffer, offset)
    except error:
        raise error(f"unpack_from requires a buffer of at least {calcsize(fmt)} bytes")


def pack_into(fmt: str, buffer: Any, offset: int, /, *values: Any) -> None:
    packed = _py2.to_bytes(pack(fmt, *values))
    _struct.pack_into(f"{len(packed)}s", buffer, offset, packed)


class Struct:
    def __init__(self, format: str) -> None:
        self.size = calcsize(format)
        self.format = _py2.to_text(format)

    def pack(self, *values: Any) -> str:
        return pack(self.format, *values)

    def unpack(self, string: Any, /) -> tuple[Any, ...]:
        return unpack(self.format, string)

    def unpack_from(self, buffer: Any, offset: int = 0) -> tuple[Any, ...]:
        return unpack_from(self.format, buffer, offset)

    def pack_into(self, buffer: Any, offset: int, /, *values: Any) -> None:
        pack_into(self.format, buffer, offset, *values)
