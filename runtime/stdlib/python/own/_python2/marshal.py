"""Python 2.7's format for plain values. Code objects cannot be written or read."""

import struct as _struct

import _py2

from _python2 import cStringIO as _cStringIO
from _python2._hints import Any

version = 2
_CONSTANTS = {"N": None, "T": True, "F": False, "S": StopIteration, ".": ...}
_CONTAINERS = {"(": tuple, "[": list, "<": set, ">": frozenset}
_DEEPEST = 2000
_END = object()


def _sized(code: bytes, data: bytes) -> bytes:
    return code + _struct.pack("<i", len(data)) + data


def _encode(value: Any, depth: int) -> bytes:
    if depth > _DEEPEST:
        raise ValueError("object too deeply nested to marshal")
    kind = _py2.type_of(value)
    for code, constant in _CONSTANTS.items():
        if value is constant:
            return code.encode()
    for code, container in _CONTAINERS.items():
        if kind is container:
            return (
                code.encode() + _struct.pack("<i", len(value)) + b"".join([_encode(item, depth + 1) for item in value])
            )
    if kind is int:
        return b"i" + _struct.pack("<i", value) if -(2**31) <= value < 2**31 else b"I" + _struct.pack("<q", value)
    if kind is _py2.long:
        digits = [abs(value) >> shift & 0x7FFF for shift in range(0, value.bit_length(), 15)]
        return b"l" + _struct.pack(f"<i{len(digits)}H", -len(digits) if value < 0 else len(digits), *digits)
    if kind is float:
        return b"g" + _struct.pack("<d", value)
    if kind is complex:
        return b"y" + _struct.pack("<dd", value.real, value.imag)
    if kind is str:
        return _sized(b"s", _py2.to_bytes(value))
    if kind is _py2.unicode:
        return _sized(b"u", _py2.to_text(value).encode("utf-8", "surrogatepass"))
    if kind is dict:
        return b"{" + b"".join([_encode(part, depth + 1) for pair in value.items() for part in pair]) + b"0"
    raise ValueError("unmarshallable object")


class _Reader:
    def __init__(self, file: Any) -> None:
        self.file = file
        self.interned: list[str] = []

    def text(self, size: int) -> str:
        text = self.file.read(size)
        if len(text) != size:
            raise EOFError("EOF read where object expected")
        return text

    def numbers(self, layout: str) -> tuple[Any, ...]:
        return _struct.unpack("<" + layout, _py2.to_bytes(self.text(_struct.calcsize("<" + layout))))

    def value(self) -> Any:
        code = self.text(1)
        if code in _CONSTANTS:
            return _CONSTANTS[code]
        if code in _CONTAINERS:
            return _CONTAINERS[code]([self.value() for _ in range(*self.numbers("i"))])
        match code:
            case "0":
                return _END
            case "i" | "I" | "g":
                return self.numbers({"i": "i", "I": "q", "g": "d"}[code])[0]
            case "y":
                return complex(*self.numbers("dd"))
            case "f":
                return float(self.text(*self.numbers("B")))
            case "x":
                return complex(*[float(self.text(*self.numbers("B"))) for _ in range(2)])
            case "l":
                (size,) = self.numbers("i")
                total = sum(digit << 15 * place for place, digit in enumerate(self.numbers(f"{abs(size)}H")))
                return _py2.long(-total if size < 0 else total)
            case "s":
                return self.text(*self.numbers("i"))
            case "t":
                self.interned.append(self.text(*self.numbers("i")))
                return self.interned[-1]
            case "R":
                return self.interned[self.numbers("i")[0]]
            case "u":
                return _py2.to_unicode(_py2.to_bytes(self.text(*self.numbers("i"))).decode("utf-8", "surrogatepass"))
            case "{":
                pairs = {}
                while (key := self.value()) is not _END:
                    pairs[key] = self.value()
                return pairs
        raise ValueError("bad marshal data (unknown type code)")


def dumps(value: Any, version: int = version, /) -> str:
    return _py2.from_bytes(_encode(value, 0))


def dump(value: Any, file: Any, version: int = version, /) -> None:
    file.write(dumps(value))


def load(file: Any, /) -> Any:
    return _Reader(file).value()


def loads(string: str, /) -> Any:
    return load(_cStringIO.StringIO(string))
