"""Python 2's `mimetypes`."""

import mimetypes as _mimetypes

from _python2 import _adapting
from _python2._hints import Any

_adapting.borrow(
    globals(), _mimetypes, "MimeTypes add_type guess_all_extensions guess_extension guess_type init read_mime_types"
)


def __getattr__(name: str) -> Any:
    # `init` replaces these tables.
    if name in ("common_types", "encodings_map", "inited", "knownfiles", "suffix_map", "types_map"):
        return getattr(_mimetypes, name)
    raise AttributeError(f"'module' object has no attribute '{name}'")
