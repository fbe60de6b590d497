"""Python 2's `xml.etree.ElementTree`. Parsed text is `str` if it is ASCII, and otherwise unicode."""

import io as _io
import xml.etree.ElementTree as _tree

import _py2

from _python2 import _adapting
from _python2._hints import Any

_adapting.borrow(
    globals(),
    _tree,
    """PI VERSION Comment Element ParseError ProcessingInstruction QName SubElement TreeBuilder _namespace_map iselement
    register_namespace""",
)
_ElementInterface = _Element = _tree.Element


@_adapting.extend(_tree.Element)
class _ElementMethods:
    def getchildren(self: Any) -> list[Any]:
        return list(self)

    def getiterator(self: Any, tag: str | None = None) -> list[Any]:
        return list(self.iter(tag))


def _narrowed(text: Any) -> Any:
    if isinstance(text, dict):
        return {_narrowed(name): _narrowed(value) for name, value in text.items()}
    return _py2.to_unicode(text) if isinstance(text, str) and not _py2.to_text(text).isascii() else text


def _convert(element: Any) -> Any:
    element.tag, element.text, element.tail = map(_narrowed, (element.tag, element.text, element.tail))
    if element.keys():
        element.attrib = _narrowed(element.attrib)
    return element


class _Target:
    """Converts what a parser tells the program's own target."""

    def __init__(self, target: Any) -> None:
        self._target = target

    def __getattr__(self, name: str) -> Any:
        method = getattr(self._target, name)
        return lambda *args: method(*map(_narrowed, args))


class XMLParser:
    def __init__(self, html: int = 0, target: Any = None, encoding: str | None = None) -> None:
        self.target = _tree.TreeBuilder() if target is None else target
        self._builds_tree = isinstance(self.target, _tree.TreeBuilder)
        self._inner = _tree.XMLParser(target=self.target if target is None else _Target(target), encoding=encoding)
        self.entity = self._inner.entity

    def feed(self, data: str) -> None:
        self._inner.feed(_py2.to_bytes(data))

    def close(self) -> Any:
        root = self._inner.close()
        if self._builds_tree and root is not None:
            for element in root.iter():
                _convert(element)
        return root


XMLTreeBuilder = XMLParser


def XML(text: str, parser: Any = None) -> Any:
    parser = parser or XMLParser()
    parser.feed(text)
    return parser.close()


fromstring = XML


def fromstringlist(sequence: Any, parser: Any = None) -> Any:
    return XML("".join(sequence), parser)


def XMLID(text: str, parser: Any = None) -> tuple[Any, dict[str, Any]]:
    root = XML(text, parser)
    return root, {element.get("id"): element for element in root.iter() if element.get("id")}


def _opened(source: Any, mode: str) -> Any:
    return _py2.builtins.open(source, mode) if isinstance(source, str) else source


def _sorted_copy(element: Any) -> Any:
    """Python 2 writes attributes in the order of their names."""
    copy = _tree.Element(element.tag, dict(sorted(element.items())))
    copy.text, copy.tail = element.text, element.tail
    copy.extend([_sorted_copy(child) for child in element])
    return copy


class ElementTree(_tree.ElementTree):
    def parse(self, source: Any, parser: Any = None) -> Any:
        file, parser = _opened(source, "rb"), parser or XMLParser()
        while chunk := file.read(1 << 16):
            parser.feed(chunk)
        self._root = parser.close()
        return self._root

    def getiterator(self, tag: str | None = None) -> list[Any]:
        return list(self.iter(tag))

    def write(
        self,
        file_or_filename: Any,
        encoding: Any = None,
        xml_declaration: Any = None,
        default_namespace: Any = None,
        method: Any = None,
    ) -> None:
        if xml_declaration is None:
            xml_declaration = encoding not in (None, "utf-8", "us-ascii")
        written = _io.BytesIO()
        _tree.ElementTree(_sorted_copy(self._root)).write(written, encoding, xml_declaration, default_namespace, method)
        file = _opened(file_or_filename, "wb")
        file.write(_py2.from_bytes(written.getvalue()))
        if file is not file_or_filename:
            file.close()


def parse(source: Any, parser: Any = None) -> ElementTree:
    tree = ElementTree()
    tree.parse(source, parser)
    return tree


class iterparse:
    def __init__(self, source: Any, events: Any = None) -> None:
        self._events = _tree.iterparse(_adapting.BinaryFile(_opened(source, "rb")), events)

    root = property(lambda self: self._events.root)

    def __iter__(self) -> Any:
        return self

    def __next__(self) -> tuple[str, Any]:
        event, item = next(self._events)
        return event, _convert(item) if event in ("start", "end") else item

    next = __next__


def tostring(element: Any, encoding: Any = None, method: Any = None) -> str:
    written = _io.StringIO(newline="")
    ElementTree(element).write(written, encoding, method=method)
    return written.getvalue()


def tostringlist(element: Any, encoding: Any = None, method: Any = None) -> list[str]:
    return [tostring(element, encoding, method)]


def dump(elem: Any) -> None:
    print(tostring(elem.getroot() if isinstance(elem, ElementTree) else elem).removesuffix("\n"))
