"""Regular expressions by Python 2.7's rules, on the 3.14 engine."""

import copyreg as _copyreg
import sys as _sys
from re import PatternError as error
from re import _compiler, _parser

import _py2
from _py2 import to_unicode as _to_unicode
from _py2 import unicode as _unicode

from _python2 import _re_syntax
from _python2._hints import Any, Iterator

__all__ = [
    "match",
    "search",
    "sub",
    "subn",
    "split",
    "findall",
    "compile",
    "purge",
    "template",
    "escape",
    "I",
    "L",
    "M",
    "S",
    "X",
    "U",
    "IGNORECASE",
    "LOCALE",
    "MULTILINE",
    "DOTALL",
    "VERBOSE",
    "UNICODE",
    "error",
    "finditer",
]
__version__ = "2.2.1"

T = TEMPLATE = 1
I = IGNORECASE = 2
L = LOCALE = 4
M = MULTILINE = 8
S = DOTALL = 16
U = UNICODE = 32
X = VERBOSE = 64
DEBUG = 128
_ASCII = 256
_END = _sys.maxsize
_MOST_CACHED = 500
_MESSAGES = {
    "missing ), unterminated subpattern": "unbalanced parenthesis",
    "unterminated character set": "unexpected end of regular expression",
    "bad escape (end of pattern)": "bogus escape (end of line)",
    "min repeat greater than max repeat": "bad repeat interval",
    "bad character range": "bad character range",
    "invalid group reference": "invalid group reference",
}

error.__name__ = "error"
_cache: dict[Any, SRE_Pattern] = {}
_templates: dict[str, str] = {}


def _as_unicode(value: Any) -> Any:
    if type(value) is str:
        return _to_unicode(value)
    return type(value)([_as_unicode(item) for item in value]) if type(value) in (tuple, list) else value


def _subject(string: Any) -> str:
    if isinstance(string, str):
        return string
    try:
        return _py2.from_bytes(_py2.to_bytes(string))
    except TypeError:
        raise TypeError("expected string or buffer")


def _template(source: str) -> str:
    if "\\" not in source:
        return source
    if source not in _templates:
        if len(_templates) >= _MOST_CACHED:
            _templates.clear()
        _templates[source] = _re_syntax.template(_py2.to_text(source))
    return _templates[source]


def _reworded(problem: error) -> error:
    return error(next((new for old, new in _MESSAGES.items() if problem.msg.startswith(old)), problem.msg))


class SRE_Match:
    """A match in a `unicode`. One in a `str` is the engine's own object."""

    __slots__ = ("_found", "re")

    def __init__(self, found: Any, pattern: SRE_Pattern) -> None:
        self._found = found
        self.re = pattern

    def __getattr__(self, name: str) -> Any:
        return getattr(self._found, name)

    def start(self, group: Any = 0) -> int:
        return self._found.start(group)

    def end(self, group: Any = 0) -> int:
        return self._found.end(group)

    def group(self, group: Any = 0, /, *others: Any) -> Any:
        if others:
            return _as_unicode(self._found.group(group, *others))
        text = self._found.group(group)
        return None if text is None else _to_unicode(text)

    def groups(self, default: Any = None) -> tuple[Any, ...]:
        return tuple([default if text is None else _to_unicode(text) for text in self._found.groups()])

    def groupdict(self, default: Any = None) -> dict[str, Any]:
        return {name: default if text is None else _to_unicode(text) for name, text in self._found.groupdict().items()}

    def expand(self, template: str) -> Any:
        return _to_unicode(self._found.expand(_template(template)))


class SRE_Pattern:
    __slots__ = ("__weakref__", "_engine", "_may_be_empty", "flags", "groupindex", "groups", "pattern")

    def __init__(self, pattern: str, flags: int) -> None:
        source, self.flags = _re_syntax.pattern(_py2.to_text(pattern), flags)
        modern = self.flags & (I | M | S | X) | (U if self.flags & U else _ASCII)
        try:
            parsed = _parser.parse(source, modern)
            code = _compiler._code(parsed, modern)
        except error as problem:
            raise _reworded(problem)
        self.pattern = pattern
        self.groupindex = parsed.state.groupdict
        self.groups = parsed.state.groups - 1
        names = {number: name for name, number in self.groupindex.items()}
        numbered = tuple([names.get(number) for number in range(self.groups + 1)])
        self._engine = _compiler._sre.compile(pattern, modern, code, self.groups, self.groupindex, numbered)
        # Only empty matches are treated differently by the two versions.
        self._may_be_empty = parsed.getwidth()[0] == 0

    def match(self, string: Any, pos: int = 0, endpos: int = _END) -> Any:
        if type(string) is str:
            return self._engine.match(string, pos, endpos)
        if isinstance(string, _unicode):
            return (found := self._engine.match(string, pos, endpos)) and SRE_Match(found, self)
        return self._engine.match(_subject(string), pos, endpos)

    def search(self, string: Any, pos: int = 0, endpos: int = _END) -> Any:
        if type(string) is str:
            return self._engine.search(string, pos, endpos)
        if isinstance(string, _unicode):
            return (found := self._engine.search(string, pos, endpos)) and SRE_Match(found, self)
        return self._engine.search(_subject(string), pos, endpos)

    def _stepping(self, string: str, pos: int, endpos: int) -> Iterator[Any]:
        """After an empty match, Python 2 moves on by one character."""
        endpos = min(endpos, len(string))
        pos = min(pos, len(string))
        while pos <= endpos and (found := self._engine.search(string, pos, endpos)):
            yield found
            start, end = found.span()
            pos = end + (start == end)

    def _matches(self, string: str, pos: int = 0, endpos: int = _END) -> Iterator[Any]:
        return (self._stepping if self._may_be_empty else self._engine.finditer)(string, pos, endpos)

    def finditer(self, string: Any, pos: int = 0, endpos: int = _END) -> Iterator[Any]:
        matches = self._matches(_subject(string), pos, endpos)
        return (SRE_Match(found, self) for found in matches) if isinstance(string, _unicode) else matches

    def findall(self, string: Any, pos: int = 0, endpos: int = _END) -> list[Any]:
        if not self._may_be_empty:
            texts = self._engine.findall(_subject(string), pos, endpos)
        else:
            matches = self._stepping(_subject(string), pos, endpos)
            texts = [found.groups("") if self.groups > 1 else found[self.groups] or "" for found in matches]
        return _as_unicode(texts) if isinstance(string, _unicode) else texts

    def split(self, string: Any, maxsplit: int = 0) -> list[Any]:
        string = _subject(string)
        if not self._may_be_empty:
            parts = self._engine.split(string, maxsplit)
            return _as_unicode(parts) if isinstance(string, _unicode) else parts
        parts, last, count = [], 0, 0
        for found in self._stepping(string, 0, _END):
            if maxsplit and count >= maxsplit:
                break
            if found.end() > found.start():
                parts += [string[last : found.start()], *found.groups()]
                last, count = found.end(), count + 1
        parts.append(string[last:])
        return _as_unicode(parts) if isinstance(string, _unicode) else parts

    def sub(self, repl: Any, string: Any, count: int = 0) -> Any:
        if type(string) is type(repl) is str and "\\" not in repl and not self._may_be_empty:
            return self._engine.sub(repl, string, count)
        return self.subn(repl, string, count)[0]

    def subn(self, repl: Any, string: Any, count: int = 0) -> tuple[Any, int]:
        string = _subject(string)
        if callable(repl):
            wrapped = isinstance(string, _unicode)
            return self._replace((lambda found: repl(SRE_Match(found, self))) if wrapped else repl, string, count)
        source = _template(_subject(repl))
        try:
            if self._may_be_empty:
                text, count = self._replace(lambda found: found.expand(source), string, count)
            else:
                text, count = self._engine.subn(source, string, count)
        except error as problem:
            raise _reworded(problem)
        return _to_unicode(text) if isinstance(string, _unicode) or (
            count and isinstance(repl, _unicode)
        ) else text, count

    def _replace(self, replacement: Any, string: str, most: int) -> tuple[Any, int]:
        parts, last, count = [], 0, 0
        for found in self._matches(string):
            if most and count >= most:
                break
            start, end = found.span()
            # An empty match next to the previous one is not replaced.
            if count and last == end:
                continue
            parts.append(string[last:start])
            if (text := replacement(found)) is not None:
                parts.append(text)
            last, count = end, count + 1
        parts.append(string[last:])
        return string[:0].join(parts), count

    def scanner(self, string: Any, pos: int = 0, endpos: int = _END) -> Any:
        scanner = self._engine.scanner(_subject(string), pos, endpos)
        return _UnicodeScanner(scanner, self) if isinstance(string, _unicode) else scanner


class _UnicodeScanner:
    def __init__(self, scanner: Any, pattern: SRE_Pattern) -> None:
        self._scanner = scanner
        self.pattern = pattern

    def match(self) -> Any:
        return (found := self._scanner.match()) and SRE_Match(found, self.pattern)

    def search(self) -> Any:
        return (found := self._scanner.search()) and SRE_Match(found, self.pattern)


def compile(pattern: Any, flags: int = 0) -> SRE_Pattern:
    key = pattern if type(pattern) is str and not flags else (type(pattern), pattern, flags)
    if compiled := _cache.get(key):
        return compiled
    if not isinstance(pattern, str):
        return _already_compiled(pattern, flags)
    if len(_cache) >= _MOST_CACHED:
        _cache.clear()
    compiled = _cache[key] = SRE_Pattern(pattern, flags)
    return compiled


def _already_compiled(pattern: Any, flags: int) -> SRE_Pattern:
    # The attribute `re` of a match in a `str` is the engine's pattern.
    if not isinstance(pattern, (SRE_Pattern, _sys.modules["re"].Pattern)):
        raise TypeError("first argument must be string or compiled pattern")
    if flags:
        raise ValueError("Cannot process flags argument with a compiled pattern")
    return pattern


def match(pattern: Any, string: Any, flags: int = 0) -> Any:
    return compile(pattern, flags).match(string)


def search(pattern: Any, string: Any, flags: int = 0) -> Any:
    return compile(pattern, flags).search(string)


def sub(pattern: Any, repl: Any, string: Any, count: int = 0, flags: int = 0) -> Any:
    return compile(pattern, flags).sub(repl, string, count)


def subn(pattern: Any, repl: Any, string: Any, count: int = 0, flags: int = 0) -> tuple[Any, int]:
    return compile(pattern, flags).subn(repl, string, count)


def split(pattern: Any, string: Any, maxsplit: int = 0, flags: int = 0) -> list[Any]:
    return compile(pattern, flags).split(string, maxsplit)


def findall(pattern: Any, string: Any, flags: int = 0) -> list[Any]:
    return compile(pattern, flags).findall(string)


def finditer(pattern: Any, string: Any, flags: int = 0) -> Iterator[Any]:
    return compile(pattern, flags).finditer(string)


def template(pattern: Any, flags: int = 0) -> SRE_Pattern:
    return compile(pattern, flags | T)


def purge() -> None:
    _cache.clear()
    _templates.clear()


def escape(pattern: str) -> str:
    parts = [
        char if char.isascii() and char.isalnum() else "\\000" if char == "\0" else "\\" + char for char in pattern
    ]
    return pattern[:0].join(parts)


class Scanner(metaclass=_py2.classobj):
    def __init__(self, lexicon: Any, flags: int = 0) -> None:
        self.lexicon = lexicon
        self.scanner = compile("|".join(f"(?P<_{index}>{phrase})" for index, (phrase, _) in enumerate(lexicon)), flags)

    def scan(self, string: str) -> tuple[list[Any], str]:
        tokens, at = [], 0
        while (found := self.scanner.match(string, at)) and found.end() > at:
            token = self.lexicon[int(found.lastgroup[1:])][1]
            if callable(token):
                self.match = found
                token = token(self, found.group())
            if token is not None:
                tokens.append(token)
            at = found.end()
        return tokens, string[at:]


_compile = compile
_pattern_type = SRE_Pattern
_copyreg.pickle(SRE_Pattern, lambda pattern: (compile, (pattern.pattern, pattern.flags)))
