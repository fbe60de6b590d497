"""Python 2's `sgmllib`: a lenient parser that calls a method for each tag."""

from _python2 import markupbase, re
from _python2._hints import Any

__all__ = ["SGMLParseError", "SGMLParser"]

# Programs replace these patterns, so their names and groups are part of the interface.
interesting = re.compile("[&<]")
incomplete = re.compile("&(?:[a-zA-Z][a-zA-Z0-9]*|#[0-9]*)?|<(?:(?:/?[a-zA-Z]|!)[^<>]*|/)?")
entityref = re.compile("&([a-zA-Z][-.a-zA-Z0-9]*)[^a-zA-Z0-9]")
charref = re.compile("&#([0-9]+)[^0-9]")
starttagopen = re.compile("<[>a-zA-Z]")
shorttagopen = re.compile("<[a-zA-Z][-.a-zA-Z0-9]*/")
shorttag = re.compile("<([a-zA-Z][-.a-zA-Z0-9]*)/([^/]*)/")
piclose = re.compile(">")
endbracket = re.compile("[<>]")
tagfind = re.compile("[a-zA-Z][-_.a-zA-Z0-9]*")
attrfind = re.compile(r"""\s*([a-zA-Z_][-:.a-zA-Z_0-9]*)(\s*=\s*('[^']*'|"[^"]*"|[]!-;=?-[_a-z~]*))?""")


class SGMLParseError(RuntimeError):
    pass


class SGMLParser(markupbase.ParserBase):
    entity_or_charref = re.compile("&(?:([a-zA-Z][-.a-zA-Z0-9]*)|#([0-9]+))(;?)")
    entitydefs = {"amp": "&", "apos": "'", "gt": ">", "lt": "<", "quot": '"'}
    _decl_otherchars = "="

    def __init__(self, verbose: int = 0) -> None:
        self.verbose = verbose
        self.reset()

    def reset(self) -> None:
        markupbase.ParserBase.reset(self)
        self.rawdata, self.lasttag = "", "???"
        self.stack: list[str] = []
        self.nomoretags = self.literal = 0
        self.__starttag_text: Any = None

    def setnomoretags(self) -> None:
        self.nomoretags = self.literal = 1

    def setliteral(self, *args: object) -> None:
        self.literal = 1

    def feed(self, data: str) -> None:
        self.rawdata += data
        self.goahead(0)

    def close(self) -> None:
        self.goahead(1)

    def error(self, message: str) -> Any:
        raise SGMLParseError(message)

    def get_starttag_text(self) -> Any:
        return self.__starttag_text

    def goahead(self, end: int) -> None:
        text, at = self.rawdata, 0
        while at < len(text):
            found = None if self.nomoretags else interesting.search(text, at)
            stop = found.start() if found else len(text)
            if stop > at:
                self.handle_data(text[at:stop])
            elif (stop := self.__markup(at) if text[at] == "<" else self.__reference(at)) < 0:
                break
            at = stop
        if end and at < len(text):
            self.handle_data(text[at:])
            at = len(text)
        self.rawdata = text[at:]

    def __plain(self, at: int, stop: int) -> int:
        self.handle_data(self.rawdata[at:stop])
        return stop

    def __stray(self, at: int) -> int:
        """Takes what only looks like the start of markup as text, unless more may follow."""
        found = incomplete.match(self.rawdata, at)
        if found and found.end() == len(self.rawdata):
            return -1
        return self.__plain(at, found.end() if found else at + 1)

    def __markup(self, at: int) -> int:
        text = self.rawdata
        if text.startswith("</", at):
            if (stop := self.parse_endtag(at)) >= 0:
                self.literal = 0
            return stop
        if self.literal:
            return self.__plain(at, at + 1) if at + 1 < len(text) else -1
        if starttagopen.match(text, at):
            return self.parse_starttag(at)
        if text.startswith("<!--", at):
            return self.parse_comment(at)
        if text.startswith("<?", at):
            length = self.parse_pi(at)
            return length if length < 0 else at + length
        return self.parse_declaration(at) if text.startswith("<!", at) else self.__stray(at)

    def __reference(self, at: int) -> int:
        text = self.rawdata
        if self.literal:
            return self.__plain(at, at + 1)
        if found := charref.match(text, at):
            self.handle_charref(found.group(1))
        elif found := entityref.match(text, at):
            self.handle_entityref(found.group(1))
        else:
            return self.__stray(at)
        return found.end() - (text[found.end() - 1] != ";")

    def parse_pi(self, i: int) -> int:
        """Unlike its siblings, this returns a length."""
        stop = self._report_until(piclose, i + 2, self.handle_pi)
        return stop if stop < 0 else stop - i

    def parse_starttag(self, i: int) -> int:
        text, self.__starttag_text = self.rawdata, None
        if shorttagopen.match(text, i):
            return self.__short_tag(i)
        bracket = endbracket.search(text, i + 1)
        if not bracket:
            return -1
        stop, attributes = bracket.start(), []
        if not text.startswith("<>", i):
            name = tagfind.match(text, i + 1) or self.error("unexpected call to parse_starttag")
            self.lasttag, at = text[i + 1 : name.end()].lower(), name.end()
            while at < stop and (found := attrfind.match(text, at)):
                key, assignment, value = found.group(1, 2, 3)
                attributes.append((key.lower(), self.__value(value) if assignment else key))
                at = found.end()
        stop += text[stop] == ">"
        self.__starttag_text = text[i:stop]
        self.finish_starttag(self.lasttag, attributes)
        return stop

    def __short_tag(self, at: int) -> int:
        """Parses `<tag/text/`."""
        found = shorttag.match(self.rawdata, at)
        if not found:
            return -1
        self.__starttag_text = self.rawdata[at : found.end(1) + 1]
        self.finish_shorttag(found.group(1).lower(), found.group(2))
        return found.end()

    def __value(self, written: str) -> Any:
        if written[:1] == written[-1:] and written[:1] in "'\"":
            written = written[1:-1]
        return self.entity_or_charref.sub(self._convert_ref, written)

    def _convert_ref(self, match: Any) -> Any:
        name, number, semicolon = match.groups()
        converted = self.convert_charref(number) if number else semicolon and self.convert_entityref(name)
        return converted or match.group()

    def parse_endtag(self, i: int) -> int:
        bracket = endbracket.search(self.rawdata, i + 1)
        if not bracket:
            return -1
        stop = bracket.start()
        is_closed = self.rawdata[stop] == ">"
        self.finish_endtag(self.rawdata[i + 2 : stop].strip().lower())
        return stop + is_closed

    def finish_shorttag(self, tag: str, data: str) -> None:
        self.finish_starttag(tag, [])
        self.handle_data(data)
        self.finish_endtag(tag)

    def finish_starttag(self, tag: str, attrs: Any) -> int:
        """Returns 1 for a tag that stays open, 0 for one that does not, and -1 for an unknown one."""
        for prefix, stays_open in ("start_", 1), ("do_", 0):
            if method := getattr(self, prefix + tag, None):
                self.stack += [tag] * stays_open
                self.handle_starttag(tag, method, attrs)
                return stays_open
        self.unknown_starttag(tag, attrs)
        return -1

    def finish_endtag(self, tag: str) -> None:
        if tag in self.stack or (self.stack and not tag):
            depth = len(self.stack) - 1 - (self.stack[::-1].index(tag) if tag else 0)
            while len(self.stack) > depth:
                innermost = self.stack[-1]
                if method := getattr(self, "end_" + innermost, None):
                    self.handle_endtag(innermost, method)
                else:
                    self.unknown_endtag(innermost)
                del self.stack[-1]
        elif tag and hasattr(self, "end_" + tag):
            self.report_unbalanced(tag)
        else:
            self.unknown_endtag(tag)

    def handle_starttag(self, tag: str, method: Any, attrs: Any) -> None:
        method(attrs)

    def handle_endtag(self, tag: str, method: Any) -> None:
        method()

    def report_unbalanced(self, tag: str) -> None:
        if self.verbose:
            print(f"*** Unbalanced </{tag}>\n*** Stack: {self.stack}")

    def convert_charref(self, name: str) -> Any:
        return self.convert_codepoint(int(name)) if name.isdigit() and int(name) < 128 else None

    def convert_codepoint(self, codepoint: int) -> str:
        return chr(codepoint)

    def convert_entityref(self, name: str) -> Any:
        return self.entitydefs[name] if name in self.entitydefs else None

    def handle_charref(self, name: str) -> None:
        if (text := self.convert_charref(name)) is None:
            self.unknown_charref(name)
        else:
            self.handle_data(text)

    def handle_entityref(self, name: str) -> None:
        if (text := self.convert_entityref(name)) is None:
            self.unknown_entityref(name)
        else:
            self.handle_data(text)

    unknown_charref = unknown_endtag = unknown_entityref = unknown_starttag = vars(markupbase.ParserBase)["_ignore"]
