"""Python 2's `tokenize`, which splits source of Python 2."""

from _python2 import re as _re
from _python2 import token as _token
from _python2._hints import Any, Iterator
from _python2.token import *

COMMENT, NL = _token.N_TOKENS, _token.N_TOKENS + 1
_token.tok_name.update({COMMENT: "COMMENT", NL: "NL"})
N_TOKENS = NL + 1
tabsize = 8

_PREFIX = "[uUbB]?[rR]?"
_EXPONENT = r"[eE][-+]?\d+"
Name = r"[a-zA-Z_]\w*"
Number = (
    rf"(?:(?:\d+\.\d*|\.\d+)(?:{_EXPONENT})?|\d+{_EXPONENT})[jJ]?|\d+[jJ]"
    r"|(?:0[xX][\da-fA-F]+|0[bB][01]+|0[oO][0-7]+|0[0-7]*|[1-9]\d*)[lL]?"
)
_PATTERNS = {
    "continuation": r"\\\r?\n",
    "end": r"\Z",
    "comment": r"#[^\r\n]*",
    "opening": _PREFIX + "(?:'''|\"\"\")",
    "number": Number,
    "operator": r"<>|!=|(?:\*\*|>>|<<|//|[-+*/%&|^=<>])=?|[][(){}~:;.,`@]",
    "newline": r"\r?\n",
    "string": _PREFIX + r"""(?P<quote>['"])(?:(?!(?P=quote))[^\n\\]|\\.)*(?:(?P=quote)|\\\r?\n)""",
    "name": Name,
}
# Programs match this themselves, and take the token from its first group.
pseudoprog = _re.compile(r"[ \f\t]*(" + "|".join(f"(?P<{kind}>{text})" for kind, text in _PATTERNS.items()) + ")")
_SIMPLE = {"comment": COMMENT, "number": _token.NUMBER, "operator": _token.OP, "name": _token.NAME}


class TokenError(Exception):
    pass


class StopTokenizing(Exception):
    pass


class _Scanner:
    def __init__(self, readline: Any) -> None:
        self.readline = readline
        self.line = ""
        self.row = self.column = self.brackets = 0
        self.indents = [0]

    def advance(self) -> str:
        try:
            self.line = self.readline()
        except StopIteration:
            self.line = ""
        self.row, self.column = self.row + 1, 0
        return self.line

    def take(self, kind: int, start: int, end: int) -> tuple[Any, ...]:
        self.column = end
        return kind, self.line[start:end], (self.row, start), (self.row, end), self.line

    def tokens(self) -> Iterator[Any]:
        is_continued = False
        while self.advance():
            if not self.brackets and not is_continued:
                if not self.line.strip(" \t\f"):
                    break
                yield from self.indentation()
            is_continued = yield from self.rest_of_line()
        if self.brackets or is_continued:
            raise TokenError("EOF in multi-line statement", (self.row, 0))
        for kind in [_token.DEDENT] * (len(self.indents) - 1) + [_token.ENDMARKER]:
            yield kind, "", (self.row, 0), (self.row, 0), ""

    def indentation(self) -> Iterator[Any]:
        line = self.line
        start = len(line) - len(line.lstrip(" \t\f"))
        if line[start] in "#\r\n":
            if line[start] == "#":
                yield self.take(COMMENT, start, len(line.rstrip("\r\n")))
            yield self.take(NL, max(start, self.column), len(line))
            return
        width = len(line[:start].rpartition("\f")[2].expandtabs(tabsize))
        if width > self.indents[-1]:
            self.indents.append(width)
            yield self.take(_token.INDENT, 0, start)
        if width not in self.indents:
            place = "<tokenize>", self.row, start, line
            raise IndentationError("unindent does not match any outer indentation level", place)
        while width < self.indents[-1]:
            self.indents.pop()
            yield self.take(_token.DEDENT, start, start)

    def rest_of_line(self) -> Any:
        """Returns whether a backslash continues the line."""
        while self.column < len(self.line):
            found = pseudoprog.match(self.line, self.column)
            if not found:
                yield self.take(_token.ERRORTOKEN, self.column, self.column + 1)
                continue
            kind = next(kind for kind in _PATTERNS if found.start(kind) >= 0)
            (start, end), text = found.span(1), found.group(1)
            if kind in ("continuation", "end"):
                return kind == "continuation"
            if kind == "opening" or (kind == "string" and text.endswith("\n")):
                yield self.long_string(start, end, found.group("quote") or text[-3:])
            elif kind == "newline":
                yield self.take(NL if self.brackets > 0 else _token.NEWLINE, start, end)
            else:
                self.brackets += (text in "([{") - (text in ")]}")
                yield self.take(_SIMPLE.get(kind, _token.STRING), start, end)
        return False

    def long_string(self, start: int, body: int, quote: str) -> tuple[Any, ...]:
        closing = _re.compile(rf"(?s)(?:[^\\]|\\.)*?{quote}")
        first, lines, kind = (self.row, start), self.line, _token.STRING
        while not (found := closing.match(self.line, body)):
            if len(quote) == 1 and not self.line.endswith(("\\\n", "\\\r\n")):
                kind = _token.ERRORTOKEN
                break
            if not self.advance():
                raise TokenError("EOF in multi-line string", first)
            lines, body = lines + self.line, 0
        self.column = found.end() if found else len(self.line)
        return kind, lines[start : len(lines) - len(self.line) + self.column], first, (self.row, self.column), lines


def generate_tokens(readline: Any) -> Iterator[Any]:
    return _Scanner(readline).tokens()


def printtoken(type: int, token: str, start: tuple[int, int], end: tuple[int, int], line: str) -> None:
    print(f"{start[0]},{start[1]}-{end[0]},{end[1]}:\t{_token.tok_name[type]}\t{token!r}")


def tokenize(readline: Any, tokeneater: Any = printtoken) -> None:
    try:
        for token in generate_tokens(readline):
            tokeneater(*token)
    except StopTokenizing:
        pass
