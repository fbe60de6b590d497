"""Iterators, with the lazy `map`, `filter` and `zip` under their old names."""

from builtins import filter as ifilter
from builtins import zip as izip
from itertools import (
    chain,
    combinations,
    combinations_with_replacement,
    compress,
    count,
    cycle,
    dropwhile,
    groupby,
    islice,
    permutations,
    product,
    repeat,
    starmap,
    takewhile,
    tee,
)
from itertools import filterfalse as ifilterfalse
from itertools import zip_longest as izip_longest

from _python2 import _hints


def imap(function: _hints.Any, /, *iterables: _hints.Any) -> _hints.Any:
    if not iterables:
        raise TypeError("imap() must have at least two arguments.")
    return izip(*iterables, strict=False) if function is None else map(function, *iterables, strict=False)
