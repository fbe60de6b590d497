"""Constants and functions for strings, most of which became methods."""

import string as _string
from string import ascii_letters, ascii_lowercase, ascii_uppercase, digits, hexdigits, octdigits, punctuation

import _py2

from _python2 import _statements
from _python2._hints import Any, Callable

lowercase = ascii_lowercase
uppercase = ascii_uppercase
letters = lowercase + uppercase
whitespace = "\t\n\x0b\x0c\r "
printable = digits + ascii_letters + punctuation + " \t\n\r\x0b\x0c"
atof_error = atoi_error = atol_error = index_error = ValueError


def _method(name: str) -> Callable[..., Any]:
    def function(s: Any, *args: Any) -> Any:
        return getattr(s, name)(*args)

    function.__name__ = function.__qualname__ = name
    return function


lower, upper, swapcase, capitalize = map(_method, ("lower", "upper", "swapcase", "capitalize"))
index, rindex, count, find, rfind = map(_method, ("index", "rindex", "count", "find", "rfind"))
ljust, rjust, center = map(_method, ("ljust", "rjust", "center"))


def strip(s: Any, chars: Any = None) -> Any:
    return s.strip(chars)


def lstrip(s: Any, chars: Any = None) -> Any:
    return s.lstrip(chars)


def rstrip(s: Any, chars: Any = None) -> Any:
    return s.rstrip(chars)


def split(s: Any, sep: Any = None, maxsplit: int = -1) -> list[Any]:
    return s.split(sep, maxsplit)


def rsplit(s: Any, sep: Any = None, maxsplit: int = -1) -> list[Any]:
    return s.rsplit(sep, maxsplit)


def join(words: Any, sep: Any = " ") -> Any:
    return sep.join(words)


def replace(s: Any, old: Any, new: Any, maxreplace: int = -1) -> Any:
    return s.replace(old, new, maxreplace)


def expandtabs(s: Any, tabsize: int = 8) -> Any:
    return s.expandtabs(tabsize)


def zfill(x: Any, width: int) -> Any:
    return (x if isinstance(x, str) else repr(x)).zfill(width)


def capwords(s: Any, sep: Any = None) -> Any:
    return (sep or " ").join([word.capitalize() for word in s.split(sep)])


def translate(s: Any, table: Any, deletions: str = "") -> Any:
    return _statements.call(s.translate, (table, deletions) if deletions or table is None else (table + s[:0],))


def maketrans(fromstr: str, tostr: str) -> str:
    if len(fromstr) != len(tostr):
        raise ValueError("maketrans arguments must have same length")
    return _py2.from_bytes(bytes.maketrans(_py2.to_bytes(fromstr), _py2.to_bytes(tostr)))


def atof(s: Any) -> float:
    return float(s)


def atoi(s: str, base: int = 10) -> int:
    return _statements.call(int, (s, base))


def atol(s: str, base: int = 10) -> int:
    return _py2.long(s, base)


splitfields = split
joinfields = join


class _TemplateType(type):
    def __init__(cls, name: str, bases: Any, members: dict[str, Any]) -> None:
        super().__init__(name, bases, members)
        cls._source = members.get("pattern")
        cls.pattern = _TemplatePattern()


class _TemplatePattern:
    """Compiles a template's pattern when it is first needed, so that importing this module does not import `re`."""

    def __get__(self, instance: Any, cls: Any) -> Any:
        from _python2 import re

        delimiter, name = re.escape(cls.delimiter), cls.idpattern
        usual = f"{delimiter}(?:(?P<escaped>{delimiter})|(?P<named>{name})|{{(?P<braced>{name})}}|(?P<invalid>))"
        cls.pattern = re.compile(cls._source or usual, re.I | re.X)
        return cls.pattern


class Template(metaclass=_TemplateType):
    delimiter = "$"
    idpattern = "[_a-z][_a-z0-9]*"

    def __init__(self, template: str) -> None:
        self.template = template

    def _fill(self, args: tuple[Any, ...], keywords: dict[str, Any], strict: bool) -> str:
        if len(args) > 1:
            raise TypeError("Too many positional arguments")

        def convert(found: Any) -> str:
            name = found.group("named") or found.group("braced")
            if name is not None:
                try:
                    return "%s" % (args[0][name] if args and name not in keywords else keywords[name],)
                except KeyError:
                    if strict:
                        raise
            elif found.group("escaped") is not None:
                return self.delimiter
            elif strict:
                lines = self.template[: found.start("invalid")].splitlines(True) or [" "]
                raise ValueError(f"Invalid placeholder in string: line {len(lines)}, col {len(lines[-1])}")
            return found.group()

        return self.pattern.sub(convert, self.template)

    def substitute(self, /, *args: Any, **keywords: Any) -> str:
        return self._fill(args, keywords, strict=True)

    def safe_substitute(self, /, *args: Any, **keywords: Any) -> str:
        return self._fill(args, keywords, strict=False)


class Formatter(_string.Formatter):
    def vformat(self, format_string: str, args: Any, kwargs: Any) -> str:
        text = super().vformat(format_string, args, kwargs)
        return _py2.to_unicode(text) if isinstance(format_string, _py2.unicode) else text

    def format_field(self, value: Any, format_spec: str) -> str:
        return _py2.builtins.format(value, format_spec)


__all__ = [name for name in dir() if not name.startswith("_") and name not in ("Any", "Callable", "Iterator")]
