"""Python 2's `markupbase`, the base of two parsers. A `parse_` method gives -1 if it needs more text."""

import _py2

from _python2 import re as _re
from _python2._hints import Any

# Programs replace these.
_declname_match = _re.compile(r"[a-zA-Z][-_.a-zA-Z0-9]*\s*").match
_commentclose = _re.compile(r"--\s*>")

_QUOTED = _re.compile(r"""(?:'[^']*'|"[^"]*")\s*""")
_SUBSET = _re.compile(r"""(?s)\[(?:<!--.*?-->|<!(?!--)(?:'[^']*'|"[^"]*"|[^'">])*>|%[-\w.]+;?|\s)*""")
_SECTION_ENDS = {
    **dict.fromkeys(("cdata", "ignore", "include", "rcdata", "temp"), _re.compile(r"]\s*]\s*>")),
    **dict.fromkeys(("if", "else", "endif"), _re.compile(r"]\s*>")),
}


class ParserBase(metaclass=_py2.classobj):
    rawdata: Any
    _decl_otherchars = ""

    def __init__(self) -> None:
        if self.__class__ is ParserBase:
            raise RuntimeError("markupbase.ParserBase must be subclassed")

    def error(self, message: str) -> Any:
        raise NotImplementedError("subclasses of ParserBase must override error()")

    def reset(self) -> None:
        self.lineno, self.offset = 1, 0

    def getpos(self) -> tuple[int, int]:
        return self.lineno, self.offset

    def updatepos(self, i: int, j: int) -> int:
        if i < j:
            self.lineno += self.rawdata.count("\n", i, j)
            last = self.rawdata.rfind("\n", i, j)
            self.offset = self.offset + j - i if last < 0 else j - last - 1
        return j

    def _scan_name(self, i: int, declstartpos: int) -> tuple[Any, int]:
        text = self.rawdata
        found = _declname_match(text, i)
        if i == len(text) or (found and found.end() == len(text)):
            return None, -1
        if not found:
            self.updatepos(declstartpos, i)
            self.error(f"expected name token at {text[declstartpos : declstartpos + 20]!r}")
        return found.group().strip().lower(), found.end()

    def parse_declaration(self, i: int) -> int:
        text = self.rawdata
        if text.startswith("<!>", i):
            return i + 3
        if text[i + 2 : i + 3] in ("", "-"):
            return -1
        if text[i + 2] == "[":
            return self.parse_marked_section(i)
        keyword, at = self._scan_name(i + 2, i)
        if keyword == "doctype":
            self._decl_otherchars = ""
        while 0 <= at < len(text):
            letter = text[at]
            if letter == ">":
                (self.handle_decl if keyword == "doctype" else self.unknown_decl)(text[i + 2 : at])
                return at + 1
            if letter in "'\"":
                found = _QUOTED.match(text, at)
                at = found.end() if found else -1
            elif "a" <= letter <= "z" or "A" <= letter <= "Z":
                at = self._scan_name(at, i)[1]
            elif letter in self._decl_otherchars:
                at += 1
            elif letter == "[" and keyword == "doctype":
                at = self._skip_subset(at, i)
            else:
                self.error(f"unexpected {letter!r} char in declaration")
        return -1

    def _skip_subset(self, at: int, start: int) -> int:
        text = self.rawdata
        at = _SUBSET.match(text, at).end()
        if text[at : at + 2] in ("", "<", "<!", "%"):
            return -1
        if text[at] != "]":
            self.updatepos(start, at)
            self.error(f"unexpected char {text[at]!r} in internal subset")
        at = len(text) - len(text[at + 1 :].lstrip())
        if text[at : at + 1] not in ("", ">"):
            self.updatepos(start, at)
            self.error("unexpected char after internal subset")
        return at

    def parse_marked_section(self, i: int, report: bool = True) -> int:
        keyword, at = self._scan_name(i + 3, i)
        if at < 0:
            return at
        if keyword not in _SECTION_ENDS:
            self.error(f"unknown status keyword {self.rawdata[i + 3 : at]!r} in marked section")
        return self._report_until(_SECTION_ENDS[keyword], i + 3, report and self.unknown_decl)

    def parse_comment(self, i: int, report: bool = True) -> int:
        return self._report_until(_commentclose, i + 4, report and self.handle_comment)

    def _report_until(self, closing: Any, start: int, handle: Any) -> int:
        found = closing.search(self.rawdata, start)
        if not found:
            return -1
        if handle:
            handle(self.rawdata[start : found.start()])
        return found.end()

    def _ignore(self, *event: object) -> None:
        """What a parser does with an event for which its class has no method."""

    handle_comment = handle_data = handle_decl = handle_pi = unknown_decl = _ignore
