"""Python 2's `xml.sax`, whose handlers get unicode."""

import xml.sax as _sax
import xml.sax.expatreader as _expatreader

import _py2

from _python2 import _adapting
from _python2._hints import Any
from _python2.xml.sax import handler as _handler
from _python2.xml.sax import xmlreader

_adapting.borrow(
    globals(),
    _sax,
    """ContentHandler ErrorHandler InputSource SAXException SAXNotRecognizedException SAXNotSupportedException
    SAXParseException SAXReaderNotAvailable""",
)


handler = _handler


def _converted(value: Any) -> Any:
    if isinstance(value, xmlreader.AttributesImpl):
        value._attrs = {_converted(name): _converted(text) for name, text in value._attrs.items()}
    return _adapting.all_unicode(value)


class _Converter:
    """Stands between the parser and a content handler."""

    def __init__(self, target: Any) -> None:
        self._target = target

    def __getattr__(self, name: str) -> Any:
        method = getattr(self._target, name)
        return lambda *args: method(*map(_converted, args))


class _Parser(_expatreader.ExpatParser):
    def setContentHandler(self, handler: Any) -> None:
        super().setContentHandler(_Converter(handler))

    def getContentHandler(self) -> Any:
        return getattr(self._cont_handler, "_target", self._cont_handler)

    def feed(self, data: Any, isFinal: bool = False) -> None:
        super().feed(_py2.to_bytes(data), isFinal)


def make_parser(parser_list: Any = ()) -> _Parser:
    return _Parser()


def parse(source: Any, handler: Any, errorHandler: Any = None) -> None:
    parser = _Parser()
    parser.setContentHandler(handler)
    if errorHandler is not None:
        parser.setErrorHandler(errorHandler)
    parser.parse(source)


def parseString(string: str, handler: Any, errorHandler: Any = None) -> None:
    import io

    parse(io.BytesIO(_py2.to_bytes(string)), handler, errorHandler)
