"""Wraps and fills paragraphs."""

import textwrap as _textwrap

import _py2

from _python2._hints import Any

__all__ = ["TextWrapper", "wrap", "fill", "dedent"]


def _like(text: str, result: str) -> str:
    return _py2.to_unicode(result) if isinstance(text, _py2.unicode) else result


class TextWrapper(_textwrap.TextWrapper):
    def wrap(self, text: str) -> list[str]:
        return [_like(text, line) for line in super().wrap(_py2.to_text(text))]


def wrap(text: str, width: int = 70, **options: Any) -> list[str]:
    return TextWrapper(width=width, **options).wrap(text)


def fill(text: str, width: int = 70, **options: Any) -> str:
    return TextWrapper(width=width, **options).fill(text)


def dedent(text: str) -> str:
    return _like(text, _textwrap.dedent(_py2.to_text(text)))
