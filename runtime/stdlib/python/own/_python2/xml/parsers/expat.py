"""Python 2's `xml.parsers.expat`."""

import xml.parsers.expat as _expat

import _py2

from _python2 import _adapting
from _python2._adapting import Any

_adapting.borrow(globals(), _expat, "EXPAT_VERSION ErrorString ExpatError error errors model version_info")
_adapting.borrow_constants(globals(), _expat, "XML_PARAM_")


class XMLParserType:
    """Holds a parser of Python 3, and converts what that gives to its handlers."""

    def __init__(self, parser: Any) -> None:
        vars(self).update(_parser=parser, returns_unicode=True)

    def _converted(self, value: Any) -> Any:
        if isinstance(value, dict):
            return {self._converted(name): self._converted(text) for name, text in value.items()}
        if isinstance(value, list):
            return list(map(self._converted, value))
        if not isinstance(value, str):
            return value
        text = _py2.to_unicode(value)
        return text if self.returns_unicode else _adapting.encode(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._parser, name)

    def __setattr__(self, name: str, value: Any) -> None:
        if "Handler" in name:
            setattr(self._parser, name, value and (lambda *args: value(*map(self._converted, args))))
        elif name != "returns_unicode":
            return setattr(self._parser, name, value)
        vars(self)[name] = value

    def Parse(self, data: Any, isfinal: bool = False) -> Any:
        return self._parser.Parse(_py2.to_bytes(data), isfinal)

    def ParseFile(self, file: Any) -> Any:
        return self._parser.ParseFile(_adapting.BinaryFile(file))


def ParserCreate(*args: Any, **keywords: Any) -> XMLParserType:
    return XMLParserType(_expat.ParserCreate(*args, **keywords))
