"""Python 2's `HTMLParser`. Python 3's follows HTML5, and reads broken markup otherwise, so this does not use it."""

import _py2

from _python2 import markupbase, re
from _python2._hints import Any

_NAME = r"[a-zA-Z][^\t\n\r\f />\0]*"
_GAP = r"(?:\s|/(?!>))*"
# Programs replace these patterns, so their names and groups are part of the interface.
interesting_normal = re.compile("[&<]")
entityref = re.compile("&([a-zA-Z][-.a-zA-Z0-9]*)[^a-zA-Z0-9]")
charref = re.compile("&#(?:[0-9]+|[xX][0-9a-fA-F]+)[^0-9a-fA-F]")
tagfind = re.compile(f"({_NAME}){_GAP}")
attrfind = re.compile(r"""(?<=['"\s/])([^\s/>][^\s/=>]*)(\s*=+\s*('[^']*'|"[^"]*"|(?!['"])[^>\s]*))?""" + _GAP)
endtagfind = re.compile(r"</\s*([a-zA-Z][-.a-zA-Z0-9:_]*)\s*>")
_CLOSING = re.compile(">")
_REFERENCE = re.compile(r"&(#?[xX]?(?:[0-9a-fA-F]+|\w{1,8}));")


class HTMLParseError(Exception):
    def __init__(self, msg: str, position: Any = (None, None)) -> None:
        self.msg = msg
        self.lineno, self.offset = position

    def __str__(self) -> str:
        line = "" if self.lineno is None else f", at line {self.lineno}"
        return self.msg + line + ("" if self.offset is None else f", column {self.offset + 1}")


def _character(found: Any) -> Any:
    name = found.group(1)
    if name.startswith("#"):
        try:
            return _py2.builtins.unichr(int(name[2:], 16) if name[1] in "xX" else int(name[1:]))
        except ValueError:
            return found.group()
    from html.entities import name2codepoint

    code = 39 if name == "apos" else name2codepoint.get(name)
    return _py2.builtins.unichr(code) if code else found.group()


class HTMLParser(markupbase.ParserBase):
    CDATA_CONTENT_ELEMENTS = ("script", "style")
    __starttag_text: Any = None

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        markupbase.ParserBase.reset(self)
        self.rawdata, self.lasttag = "", "???"
        self.clear_cdata_mode()

    def feed(self, data: str) -> None:
        self.rawdata += data
        self.goahead(0)

    def close(self) -> None:
        self.goahead(1)

    def error(self, message: str) -> Any:
        raise HTMLParseError(message, self.getpos())

    def get_starttag_text(self) -> Any:
        return self.__starttag_text

    def set_cdata_mode(self, elem: str) -> None:
        self.cdata_elem: str | None = elem.lower()
        self.interesting = re.compile(rf"(?i)</\s*{self.cdata_elem}\s*>")

    def clear_cdata_mode(self) -> None:
        self.cdata_elem, self.interesting = None, interesting_normal

    def unescape(self, s: str) -> Any:
        return _REFERENCE.sub(_character, s) if "&" in s else s

    def goahead(self, end: int) -> None:
        text, at = self.rawdata, 0
        while at < len(text):
            found = self.interesting.search(text, at)
            if not found and self.cdata_elem:
                break
            stop = found.start() if found else len(text)
            if stop > at:
                self.handle_data(text[at:stop])
            elif (stop := self.__markup(at, end) if text[at] == "<" else self.__reference(at, end)) < 0:
                break
            at = self.updatepos(at, stop)
        if end and at < len(text) and not self.cdata_elem:
            at = self.updatepos(at, self.__plain(at, len(text)))
        self.rawdata = text[at:]

    def __plain(self, at: int, stop: int) -> int:
        self.handle_data(self.rawdata[at:stop])
        return stop

    def __markup(self, at: int, end: int) -> int:
        text = self.rawdata
        second = text[at + 1 : at + 2]
        if tagfind.match(text, at + 1):
            stop = self.parse_starttag(at)
        elif text.startswith("<!--", at):
            stop = self.parse_comment(at)
        elif parse := {"/": self.parse_endtag, "?": self.parse_pi, "!": self.parse_html_declaration}.get(second):
            stop = parse(at)
        else:
            return self.__plain(at, at + 1) if second else -1
        if stop >= 0 or not end:
            return stop
        # The text ends within the markup, which therefore is none.
        return self.__plain(at, text.find(">", at + 1) + 1 or max(text.find("<", at + 1), at + 1))

    def __reference(self, at: int, end: int) -> int:
        text = self.rawdata
        if found := charref.match(text, at):
            self.handle_charref(found.group()[2:-1])
        elif text.startswith("&#", at):
            return self.__plain(at, at + 2) if ";" in text[at:] else -1
        elif found := entityref.match(text, at):
            self.handle_entityref(found.group(1))
        elif re.match("[a-zA-Z]", text[at + 1 : at + 2]):
            if end and at + 2 == len(text):
                self.error("EOF in middle of entity or char ref")
            return -1
        else:
            return self.__plain(at, at + 1) if at + 1 < len(text) else -1
        return found.end() - (text[found.end() - 1] != ";")

    def parse_html_declaration(self, i: int) -> int:
        if self.rawdata.startswith("<![", i):
            return self.parse_marked_section(i)
        if self.rawdata[i : i + 9].lower() == "<!doctype":
            return self._report_until(_CLOSING, i + 2, self.handle_decl)
        return self.parse_bogus_comment(i)

    def parse_bogus_comment(self, i: int, report: bool = True) -> int:
        return self._report_until(_CLOSING, i + 2, report and self.handle_comment)

    def parse_pi(self, i: int) -> int:
        return self._report_until(_CLOSING, i + 2, self.handle_pi)

    def parse_starttag(self, i: int) -> int:
        text, self.__starttag_text = self.rawdata, None
        name = tagfind.match(text, i + 1)
        written, at = [], name.end()
        while found := attrfind.match(text, at):
            written.append(found.group(1, 2, 3))
            at = found.end()
        is_empty = text.startswith("/>", at)
        if not is_empty and not text.startswith(">", at):
            return -1 if text[at : at + 1] in "=/" or text[at].isalpha() else self.__plain(i, at)
        stop = at + 1 + is_empty
        self.__starttag_text = text[i:stop]
        self.lasttag = tag = name.group(1).lower()
        attributes = [(key.lower(), self.__value(value) if assigned else None) for key, assigned, value in written]
        if is_empty:
            self.handle_startendtag(tag, attributes)
        else:
            self.handle_starttag(tag, attributes)
            if tag in self.CDATA_CONTENT_ELEMENTS:
                self.set_cdata_mode(tag)
        return stop

    def __value(self, written: str) -> Any:
        return self.unescape(written[1:-1] if written[:1] == written[-1:] and written[:1] in "'\"" else written)

    def parse_endtag(self, i: int) -> int:
        text = self.rawdata
        stop = text.find(">", i) + 1
        if not stop:
            return -1
        found = endtagfind.match(text, i) or tagfind.match(text, i + 2)
        if not found:
            return stop if stop == i + 3 else self.parse_bogus_comment(i)
        self.handle_endtag(found.group(1).lower())
        self.clear_cdata_mode()
        return stop

    def handle_startendtag(self, tag: str, attrs: Any) -> None:
        self.handle_starttag(tag, attrs)
        self.handle_endtag(tag)

    handle_charref = handle_endtag = handle_entityref = handle_starttag = vars(markupbase.ParserBase)["_ignore"]
