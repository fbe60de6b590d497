"""Python 2's `difflib`."""

import difflib as _difflib

import _py2

from _python2 import _adapting
from _python2._hints import Any

_adapting.borrow(
    globals(),
    _difflib,
    "IS_CHARACTER_JUNK IS_LINE_JUNK Differ HtmlDiff Match SequenceMatcher get_close_matches restore",
)


def _keeping_unicode(function: Any) -> Any:
    def compare(a: Any, b: Any, *args: Any, **keywords: Any) -> Any:
        a, b = list(a), list(b)
        lines = function(a, b, *args, **keywords)
        is_unicode = any(isinstance(line, _py2.unicode) for line in (*a, *b))
        return map(_py2.to_unicode, lines) if is_unicode else lines

    return _adapting.named_after(function, compare)


_adapting.borrow(globals(), _difflib, "context_diff ndiff unified_diff", _keeping_unicode)
