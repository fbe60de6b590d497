"""Python 2's `json.encoder`, which decodes byte strings."""

import json.encoder as _encoder

from _python2 import _adapting
from _python2._hints import Any

FLOAT_REPR = repr
INFINITY = float("inf")
encode_basestring = _adapting.keeping_unicode(_encoder.encode_basestring)


def encode_basestring_ascii(s: str) -> str:
    return _encoder.encode_basestring_ascii(_adapting.decode(s))


class JSONEncoder:
    item_separator = ", "
    key_separator = ": "

    def __init__(
        self,
        skipkeys: bool = False,
        ensure_ascii: bool = True,
        check_circular: bool = True,
        allow_nan: bool = True,
        sort_keys: bool = False,
        indent: int | None = None,
        separators: Any = None,
        encoding: str = "utf-8",
        default: Any = None,
    ) -> None:
        self.skipkeys, self.ensure_ascii, self.check_circular = skipkeys, ensure_ascii, check_circular
        self.allow_nan, self.sort_keys, self.indent, self.encoding = allow_nan, sort_keys, indent, encoding
        if separators is not None:
            self.item_separator, self.key_separator = separators
        if default is not None:
            vars(self)["default"] = default

    def default(self, o: object) -> Any:
        raise TypeError(f"{o!r} is not JSON serializable")

    def encode(self, o: object) -> str:
        return "".join(self.iterencode(o, _one_shot=True))

    def __string(self, text: str) -> Any:
        if self.ensure_ascii:
            return _encoder.encode_basestring_ascii(_adapting.decode(text, self.encoding))
        return encode_basestring(text if self.encoding == "utf-8" else _adapting.decode(text, self.encoding))

    def __float(self, number: float) -> str:
        if number - number == 0:
            return FLOAT_REPR(number)
        if not self.allow_nan:
            raise ValueError(f"Out of range float values are not JSON compliant: {number!r}")
        return "Infinity" if number > 0 else "-Infinity" if number < 0 else "NaN"

    def iterencode(self, o: object, _one_shot: bool = False) -> Any:
        markers: dict[int, object] | None = {} if self.check_circular else None
        layout = self.key_separator, self.item_separator, self.sort_keys, self.skipkeys
        if _one_shot and self.ensure_ascii and self.indent is None and FLOAT_REPR is repr:
            return _encoder.c_make_encoder(markers, self.default, self.__string, None, *layout, self.allow_nan)(o, 0)
        indent = None if self.indent is None else " " * self.indent
        return _encoder._make_iterencode(
            markers, self.default, self.__string, indent, self.__float, *layout, _one_shot, _intstr="{:d}".format
        )(o, 0)
