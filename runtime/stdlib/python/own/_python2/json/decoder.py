"""Python 2's `json.decoder`, whose strings are unicode."""

import json.decoder as _decoder
import json.scanner as _scanner

import _py2

from _python2 import _adapting
from _python2._hints import Any

WHITESPACE = _decoder.WHITESPACE
NaN, PosInf, NegInf = _decoder.NaN, _decoder.PosInf, _decoder.NegInf
_MESSAGES = {
    "Expecting ',' delimiter": "Expecting , delimiter",
    "Expecting ':' delimiter": "Expecting : delimiter",
    "Expecting property name enclosed in double quotes": "Expecting property name",
    "Illegal trailing comma before end of object": "Expecting property name",
}


def _converted(value: Any) -> Any:
    kind = type(value)
    if kind is str:
        return _py2.to_unicode(value)
    if kind is list:
        return [_converted(item) for item in value]
    if kind is dict:
        return {_py2.to_unicode(key): _converted(item) for key, item in value.items()}
    return value


def scanstring(s: str, end: int, encoding: str | None = None, strict: bool = True) -> tuple[Any, int]:
    text, end = _decoder.scanstring(s, end, strict)
    return _py2.to_unicode(text), end


def _place(text: str, position: int) -> str:
    return f"line {text.count('\n', 0, position) + 1} column {position - text.rfind('\n', 0, position)}"


class JSONDecoder:
    def __init__(
        self,
        encoding: str | None = None,
        object_hook: Any = None,
        parse_float: Any = None,
        parse_int: Any = None,
        parse_constant: Any = None,
        strict: bool = True,
        object_pairs_hook: Any = None,
    ) -> None:
        self.encoding, self.strict = encoding, strict
        self.object_hook, self.object_pairs_hook = object_hook, object_pairs_hook
        self.__hooked = any((object_hook, object_pairs_hook, parse_float, parse_int, parse_constant))
        self.__decoder: Any = _decoder.JSONDecoder(
            parse_float=parse_float, parse_int=parse_int, parse_constant=parse_constant, strict=strict
        )
        if self.__hooked:
            # Hooks must see unicode and keep what they return, so strings are converted as they are read.
            self.__decoder.object_pairs_hook = self.__object
            self.__decoder.parse_string = lambda text, end, strict: scanstring(text, end, None, strict)
            self.__decoder.scan_once = _scanner.py_make_scanner(self.__decoder)

    def __object(self, pairs: list[tuple[str, Any]]) -> Any:
        pairs = [(_py2.to_unicode(key), value) for key, value in pairs]
        if self.object_pairs_hook:
            return self.object_pairs_hook(pairs)
        return self.object_hook(dict(pairs)) if self.object_hook else dict(pairs)

    def decode(self, s: str) -> Any:
        if not isinstance(s, str):
            raise TypeError("expected string or buffer")
        value, end = self.raw_decode(s, WHITESPACE.match(s).end())
        end = WHITESPACE.match(s, end).end()
        if end != len(s):
            raise ValueError(f"Extra data: {_place(s, end)} - {_place(s, len(s))} (char {end} - {len(s)})")
        return value

    def raw_decode(self, s: str, idx: int = 0) -> tuple[Any, int]:
        encoding = self.encoding or "utf-8"
        is_encoded = not isinstance(s, _py2.unicode) and not _py2.to_bytes(s).isascii()
        if is_encoded:
            s, idx = _adapting.decode(s, encoding), len(_adapting.decode(s[:idx], encoding))
        text = _py2.to_text(s)
        try:
            value, end = self.__decoder.raw_decode(text, idx)
        except _decoder.JSONDecodeError as error:
            if error.msg in ("Expecting value", "Illegal trailing comma before end of array"):
                raise ValueError("No JSON object could be decoded") from None
            position = error.pos
            if error.msg.startswith("Illegal trailing comma"):
                position = WHITESPACE.match(text, position + 1).end()
            message = _MESSAGES.get(error.msg, error.msg)
            raise ValueError(f"{message}: {_place(text, position)} (char {position})") from None
        if is_encoded:
            end = len(text[:end].encode(encoding))
        return value if self.__hooked else _converted(value), end
