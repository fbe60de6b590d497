"""Python 2's `xml.dom.minidom`."""

import xml.dom.minidom as _minidom

import _py2

from _python2 import _adapting
from _python2._adapting import Any

_adapting.borrow(
    globals(),
    _minidom,
    """Attr CDATASection CharacterData Comment Document DocumentFragment DocumentType DOMImplementation Element
    EMPTY_NAMESPACE NamedNodeMap Node NodeList ProcessingInstruction Text getDOMImplementation""",
)
_write_element = _minidom.Element.writexml
_minidom.NamedNodeMap.has_key = _minidom.NamedNodeMap.__contains__
_minidom.NamedNodeMap.keys = _adapting.listing(_minidom.NamedNodeMap.keys)
_minidom.NamedNodeMap.values = _adapting.listing(_minidom.NamedNodeMap.values)


class _Pieces(list[str]):
    write = list.append


@_adapting.extend(_minidom.Node)
class _Node:
    def toprettyxml(self: Any, indent: str = "\t", newl: str = "\n", encoding: Any = None, _: object = None) -> Any:
        pieces = _Pieces()
        self.writexml(pieces, "", indent, newl, *[encoding] * (self.nodeType == self.DOCUMENT_NODE))
        text = "".join(pieces)
        return _adapting.encode(text, encoding) if encoding else text


@_adapting.extend(_minidom.Element)
class _Element:
    def writexml(self: Any, writer: Any, indent: str = "", addindent: str = "", newl: str = "") -> None:
        if self._attrs:
            self._attrs = dict(sorted(self._attrs.items()))
        _write_element(self, writer, indent, addindent, newl)


def _write_data(writer: Any, text: str, attr: bool = False) -> None:
    if text:
        writer.write(text.replace("&", "&amp;").replace("<", "&lt;").replace('"', "&quot;").replace(">", "&gt;"))


_minidom._write_data = _write_data


def parseString(string: str) -> Any:
    from xml.dom import expatbuilder

    from _python2.xml.parsers import expat

    # The builder gets unicode from this parser, and stores it as it is.
    expatbuilder.expat = expat
    return expatbuilder.parseString(string)


def parse(file: Any) -> Any:
    return parseString((_py2.builtins.open(file, "rb") if isinstance(file, str) else file).read())
