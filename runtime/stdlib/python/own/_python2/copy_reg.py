"""The registry of functions by which objects are copied and pickled."""

import copyreg as _copyreg
from copyreg import (
    __newobj__,
    _extension_cache,
    _extension_registry,
    _inverted_registry,
    _reconstructor,
    _reduce_ex,
    _slotnames,
    add_extension,
    clear_extension_cache,
    constructor,
    dispatch_table,
    remove_extension,
)

import _py2

from _python2._hints import Any

__all__ = ["pickle", "constructor", "add_extension", "remove_extension", "clear_extension_cache"]


def pickle(ob_type: Any, pickle_function: Any, constructor_ob: Any = None) -> None:
    if _py2.type_of(ob_type) is _py2.classobj:
        raise TypeError("copy_reg is not intended for use with classes")
    _copyreg.pickle(ob_type, pickle_function, constructor_ob)
