"""The functions of Python 2's `cgi` that escape text and parse queries and headers."""

from _python2._hints import Any
from _python2.urlparse import parse_qs, parse_qsl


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
            raise NotImplementedError("cgi.parse cannot read multipart/form-data")
        if kind == "application/x-www-form-urlencoded":
            queries.insert(0, (fp or sys.stdin).read(int(environ["CONTENT_LENGTH"])))
    return parse_qs("&".join(filter(None, queries)), keep_blank_values, strict_parsing)
