"""The registry of codecs, and streams that encode and decode."""

import codecs as _codecs
from codecs import (
    backslashreplace_errors,
    ignore_errors,
    lookup_error,
    register_error,
    replace_errors,
    strict_errors,
    xmlcharrefreplace_errors,
)

import _py2
from _py2 import decode, encode
from _py2 import register_codec as register

from _python2._codec_streams import Codec, StreamReader, StreamReaderWriter, StreamRecoder, StreamWriter
from _python2._hints import Any, Callable, Iterator

BOM_UTF8 = "\xef\xbb\xbf"
BOM_LE = BOM_UTF16_LE = BOM32_LE = "\xff\xfe"
BOM_BE = BOM_UTF16_BE = BOM32_BE = "\xfe\xff"
BOM_UTF32_LE = BOM64_LE = "\xff\xfe\0\0"
BOM_UTF32_BE = BOM64_BE = "\0\0\xfe\xff"
BOM = BOM_UTF16 = _py2.from_bytes(_codecs.BOM_UTF16)
BOM_UTF32 = _py2.from_bytes(_codecs.BOM_UTF32)

_found: dict[str, CodecInfo] = {}


class CodecInfo(tuple[Any, ...]):
    def __new__(
        cls,
        encode: Any,
        decode: Any,
        streamreader: Any = None,
        streamwriter: Any = None,
        incrementalencoder: Any = None,
        incrementaldecoder: Any = None,
        name: str | None = None,
    ) -> Any:
        self = super().__new__(cls, (encode, decode, streamreader, streamwriter))
        self.encode, self.decode, self.streamreader, self.streamwriter = self
        self.incrementalencoder, self.incrementaldecoder, self.name = incrementalencoder, incrementaldecoder, name
        return self

    def __repr__(self) -> str:
        return f"<codecs.CodecInfo object for encoding {self.name} at {id(self):#x}>"


class IncrementalEncoder(_codecs.IncrementalEncoder):
    pass


class IncrementalDecoder(_codecs.IncrementalDecoder):
    pass


def _old(value: Any) -> Any:
    """What a codec of 3.14 gives, as Python 2 has it."""
    if isinstance(value, tuple):
        return (_old(value[0]), *value[1:])
    return _py2.to_unicode(value) if isinstance(value, str) else _py2.from_bytes(value)


def _text(value: Any) -> str:
    return _py2.to_text(_py2.unicode(value))


def _adapted(function: Any, convert: Callable[[Any], Any]) -> Any:
    return lambda input, *args, **keywords: _old(function(convert(input), *args, **keywords))


class _Encoder(IncrementalEncoder):
    modern: Any

    def __init__(self, errors: str = "strict") -> None:
        self.errors = errors
        self._inner = self.modern.incrementalencoder(errors)
        self.reset = self._inner.reset

    def encode(self, input: Any, final: bool = False) -> Any:
        self._inner.errors = self.errors
        return _old(self._inner.encode(_text(input), final))


class _Decoder(IncrementalDecoder):
    modern: Any

    def __init__(self, errors: str = "strict") -> None:
        self.errors = errors
        self._inner = self.modern.incrementaldecoder(errors)
        self.reset = self._inner.reset

    def decode(self, input: Any, final: bool = False) -> Any:
        self._inner.errors = self.errors
        return _old(self._inner.decode(_py2.to_bytes(input), final))

    @property
    def buffer(self) -> str:
        return _py2.from_bytes(self._inner.getstate()[0])


def _standard(encoding: str, modern: Any) -> CodecInfo:
    """Without `modern`, it is a codec between byte strings, which works on each piece by itself."""

    def encode_all(input: Any, errors: str = "strict") -> tuple[Any, int]:
        return encode(input, encoding, errors or "strict"), len(input)

    def decode_all(input: Any, errors: str = "strict") -> tuple[Any, int]:
        return decode(input, encoding, errors or "strict"), len(input)

    class Encoder(_Encoder if modern else IncrementalEncoder):
        if not modern:

            def encode(self, input: Any, final: bool = False) -> Any:
                return encode_all(input, self.errors)[0]

    class Decoder(_Decoder if modern else IncrementalDecoder):
        if not modern:

            def decode(self, input: Any, final: bool = False) -> Any:
                return decode_all(input, self.errors)[0]

    class Reader(StreamReader):
        def reset(self) -> None:
            StreamReader.reset(self)
            self._decoder = Decoder()

        def decode(self, input: Any, errors: str = "strict") -> tuple[Any, int]:
            self._decoder.errors = errors
            return self._decoder.decode(input), len(input)

    class Writer(StreamWriter):
        def reset(self) -> None:
            self._encoder = Encoder()

        def encode(self, input: Any, errors: str = "strict") -> tuple[Any, int]:
            if "_encoder" not in self.__dict__:
                self.reset()
            self._encoder.errors = errors
            return self._encoder.encode(input), len(input)

    Encoder.modern = Decoder.modern = modern
    return CodecInfo(encode_all, decode_all, Reader, Writer, Encoder, Decoder, modern.name if modern else encoding)


def lookup(encoding: str, /) -> Any:
    if encoding not in _found:
        try:
            modern = _codecs.lookup(encoding)
        except LookupError:
            if registered := _py2.registered_codec(encoding):
                return registered
            # This fails unless it is one of the codecs that only Python 2 has.
            encode("", encoding)
            modern = None
        _found[encoding] = _standard(encoding, modern if modern and modern._is_text_encoding else None)
    return _found[encoding]


def getencoder(encoding: str) -> Any:
    return lookup(encoding)[0]


def getdecoder(encoding: str) -> Any:
    return lookup(encoding)[1]


def getreader(encoding: str) -> Any:
    return lookup(encoding)[2]


def getwriter(encoding: str) -> Any:
    return lookup(encoding)[3]


def _incremental(encoding: str, name: str) -> Any:
    if found := getattr(lookup(encoding), name, None):
        return found
    raise LookupError(encoding)


def getincrementalencoder(encoding: str) -> Any:
    return _incremental(encoding, "incrementalencoder")


def getincrementaldecoder(encoding: str) -> Any:
    return _incremental(encoding, "incrementaldecoder")


def _piecewise(convert: Any, pieces: Any) -> Iterator[Any]:
    yield from filter(None, map(convert, pieces))
    if last := convert("", True):
        yield last


def iterencode(iterator: Any, encoding: str, errors: str = "strict") -> Iterator[Any]:
    return _piecewise(getincrementalencoder(encoding)(errors).encode, iterator)


def iterdecode(iterator: Any, encoding: str, errors: str = "strict") -> Iterator[Any]:
    return _piecewise(getincrementaldecoder(encoding)(errors).decode, iterator)


def open(
    filename: str, mode: str = "rb", encoding: str | None = None, errors: str = "strict", buffering: int = 1
) -> Any:
    if encoding is None:
        return _py2.builtins.open(filename, mode, buffering)
    mode = mode.replace("U", "")
    mode = ("" if mode.startswith(("r", "w", "a")) else "r") + mode + ("" if "b" in mode else "b")
    stream = StreamReaderWriter(_py2.builtins.open(filename, mode, buffering), *lookup(encoding)[2:], errors)
    stream.encoding = encoding
    return stream


def EncodedFile(file: Any, data_encoding: str, file_encoding: str | None = None, errors: str = "strict") -> Any:
    file_encoding = file_encoding or data_encoding
    stream = StreamRecoder(file, *lookup(data_encoding)[:2], *lookup(file_encoding)[2:], errors)
    stream.data_encoding, stream.file_encoding = data_encoding, file_encoding
    return stream


def make_identity_dict(rng: Any) -> dict[int, int]:
    return {code: code for code in rng}


make_encoding_map = _codecs.make_encoding_map
charmap_build = _codecs.charmap_build
escape_encode = _adapted(_codecs.escape_encode, _py2.to_bytes)
escape_decode = _adapted(_codecs.escape_decode, _py2.to_bytes)
utf_16_ex_decode = _adapted(_codecs.utf_16_ex_decode, _py2.to_bytes)
for _name in """
    ascii charmap latin_1 raw_unicode_escape unicode_escape utf_7 utf_8
    utf_16 utf_16_be utf_16_le utf_32 utf_32_be utf_32_le
""".split():
    globals()[f"{_name}_encode"] = _adapted(getattr(_codecs, f"{_name}_encode"), _text)
    globals()[f"{_name}_decode"] = _adapted(getattr(_codecs, f"{_name}_decode"), _py2.to_bytes)


__all__ = [name for name in dir() if not name.startswith("_") and name not in ("Any", "Callable", "Iterator")]
