"""The Unicode database, in the runtime's version of it."""

import unicodedata as _unicodedata
from unicodedata import (
    bidirectional,
    category,
    combining,
    decimal,
    decomposition,
    digit,
    east_asian_width,
    mirrored,
    name,
    numeric,
    ucd_3_2_0,
    unidata_version,
)

import _py2


def lookup(key: str, /) -> str:
    return _py2.to_unicode(_unicodedata.lookup(key))


def normalize(form: str, unistr: str, /) -> str:
    if not isinstance(unistr, _py2.unicode):
        raise TypeError(f"normalize() argument 2 must be unicode, not {_py2.type_of(unistr).__name__}")
    return _py2.to_unicode(_unicodedata.normalize(form, unistr))
