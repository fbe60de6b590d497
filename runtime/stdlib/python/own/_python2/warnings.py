"""Warnings. The filters are those of the 3.14 module, which the runtime consults."""

import sys as _sys
import warnings as _warnings
from warnings import WarningMessage, filterwarnings, resetwarnings, simplefilter, warn, warn_explicit

from _python2 import _sharing
from _python2._hints import Any

__all__ = [
    "warn",
    "warn_explicit",
    "showwarning",
    "formatwarning",
    "filterwarnings",
    "simplefilter",
    "resetwarnings",
    "catch_warnings",
]


def warnpy3k(message: Any, category: Any = None, stacklevel: int = 1) -> None:
    """Warns only under the option -3, which a built program does not have."""


class catch_warnings(_warnings.catch_warnings):
    def __init__(self, record: bool = False, module: Any = None) -> None:
        super().__init__(record=record)


showwarning = _warnings.showwarning
formatwarning = _warnings.formatwarning
_sharing.share(_sys.modules[__name__], _warnings, "filters defaultaction onceregistry showwarning formatwarning")
