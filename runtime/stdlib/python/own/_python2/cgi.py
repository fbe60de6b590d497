"""Python 2's `cgi`: escaping, and the parsing of queries, headers and forms."""

import io as _io

from _python2._hints import Any
from _python2.urlparse import parse_qs, parse_qsl

_FORM = "application/x-www-form-urlencoded"


def escape(s: str, quote: object = None) -> str:
    s = s.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return s.replace('"', "&quot;") if quote else s


def parse_header(line: str) -> tuple[str, dict[str, str]]:
    fields: list[str] = []
    for piece in line.split(";"):
        if fields and (fields[-1].count('"') - fields[-1].count('\\"')) % 2:
            fields[-1] += ";" + piece
        else:
            fields.append(piece)
    parameters = {}
    for field in fields[1:]:
        name, equals, value = (part.strip() for part in field.partition("="))
        if len(value) > 1 and value[0] == value[-1] == '"':
            value = value[1:-1].replace("\\\\", "\\").replace('\\"', '"')
        if equals:
            parameters[name.lower()] = value
    return fields[0].strip(), parameters


def parse(fp: Any = None, environ: Any = None, keep_blank_values: bool = False, strict_parsing: bool = False) -> Any:
    import os
    import sys

    environ = os.environ if environ is None else environ
    queries = [environ.get("QUERY_STRING", "")]
    if environ.get("REQUEST_METHOD") == "POST":
        kind = parse_header(environ["CONTENT_TYPE"])[0]
        if kind == "multipart/form-data":
            form = FieldStorage(fp, environ={**environ, "QUERY_STRING": ""})
            return {name: form.getlist(name) for name in form}
        if kind == _FORM:
            queries.insert(0, (fp or sys.stdin).read(int(environ["CONTENT_LENGTH"])))
    return parse_qs("&".join(filter(None, queries)), keep_blank_values, strict_parsing)


class MiniFieldStorage:
    filename = file = list = type = disposition = None

    def __init__(self, name: str, value: str) -> None:
        self.name, self.value = name, value

    def __repr__(self) -> str:
        return f"MiniFieldStorage({self.name!r}, {self.value!r})"


class FieldStorage:
    """A form, or one part of it. The whole body is held in memory."""

    def __init__(
        self,
        fp: Any = None,
        headers: Any = None,
        outerboundary: str = "",
        environ: Any = None,
        keep_blank_values: bool = False,
        strict_parsing: bool = False,
    ) -> None:
        import os
        import sys

        environ = os.environ if environ is None else environ
        method, query = environ.get("REQUEST_METHOD", "GET").upper(), environ.get("QUERY_STRING", "")
        has_body = bool(outerboundary) or method not in ("GET", "HEAD")
        if headers is None:
            headers = {"content-type": _FORM} if method == "POST" or not has_body else {}
            for name in ("CONTENT_TYPE", "CONTENT_LENGTH") if has_body else ():
                if name in environ:
                    headers[name.lower().replace("_", "-")] = environ[name]
        self.headers = headers
        self.disposition, self.disposition_options = parse_header(headers.get("content-disposition", ""))
        self.name, self.filename = map(self.disposition_options.get, ("name", "filename"))
        default = _FORM if method == "POST" and not outerboundary else "text/plain"
        self.type, self.type_options = parse_header(headers.get("content-type", default))
        length = str(headers.get("content-length", ""))
        self.length = int(length) if length.isdigit() else -1
        body = (fp or sys.stdin).read(self.length) if has_body else query
        self.list: Any = None
        self.file: Any = None
        if self.type != _FORM and not self.type.startswith("multipart/"):
            from _python2.StringIO import StringIO

            self.file = StringIO(body)
            return
        queries = [body] * (self.type == _FORM) + [query] * (method == "POST")
        pairs = parse_qsl("&".join(filter(None, queries)), keep_blank_values, strict_parsing)
        self.list = [MiniFieldStorage(*pair) for pair in pairs]
        if self.type != _FORM:
            self.list += self._parts(body, self.type_options.get("boundary", ""))

    def _parts(self, body: str, boundary: str) -> Any:
        import re

        from _python2.rfc822 import Message

        if not boundary:
            raise ValueError("Invalid boundary in multipart form: ''")
        _, *pieces = re.split(rf"(?:\A|\r?\n)--{re.escape(boundary)}(--|)[ \t]*(?:\r?\n|\Z)", body)
        for ending, text in zip(pieces[::2], pieces[1::2], strict=True):
            if ending:
                return
            part = _io.StringIO(text, "")
            yield self.__class__(part, Message(part), boundary, {})

    @property
    def value(self) -> Any:
        return self.file.getvalue() if self.file else self.list

    def _fields(self) -> Any:
        if self.list is None:
            raise TypeError("not indexable")
        return self.list

    def __getitem__(self, key: str) -> Any:
        found = [field for field in self._fields() if field.name == key]
        if not found:
            raise KeyError(key)
        return found if len(found) > 1 else found[0]

    def getlist(self, key: str) -> Any:
        return [field.value for field in self._fields() if field.name == key]

    def getfirst(self, key: str, default: object = None) -> Any:
        return next(iter(self.getlist(key)), default)

    def getvalue(self, key: str, default: object = None) -> Any:
        return values if len(values := self.getlist(key)) > 1 else self.getfirst(key, default)

    def keys(self) -> Any:
        return [*dict.fromkeys(field.name for field in self._fields())]

    def __iter__(self) -> Any:
        return iter(self.keys())

    def __contains__(self, key: str) -> bool:
        return key in self.keys()

    has_key = __contains__

    def __len__(self) -> int:
        return len(self.keys())

    def __bool__(self) -> bool:
        return bool(self.list)

    def __repr__(self) -> str:
        return f"FieldStorage({self.name!r}, {self.filename!r}, {self.value!r})"
