"""Python 2's `fnmatch`."""

import fnmatch as _fnmatch

from _python2 import _adapting
from _python2._hints import Any

_adapting.borrow(globals(), _fnmatch, "filter fnmatch fnmatchcase")


def translate(pat: str) -> str:
    from _python2 import re

    def convert(found: Any) -> Any:
        piece = found.group()
        if len(piece) == 1:
            return {"*": ".*", "?": "."}.get(piece) or re.escape(piece)
        members = piece[1:-1].replace("\\", "\\\\")
        return "[" + {"!": "^", "^": "\\^"}.get(members[0], members[0]) + members[1:] + "]"

    return re.sub(r"(?s)\[(?:!\]|\]|!(?!\])|(?![!\]]))[^\]]*\]|.", convert, pat) + r"\Z(?ms)"
