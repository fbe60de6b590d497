"""Python 2's operators as functions."""

from _operator import (
    _compare_digest,
    abs,
    add,
    and_,
    attrgetter,
    concat,
    contains,
    countOf,
    delitem,
    eq,
    floordiv,
    ge,
    getitem,
    gt,
    iadd,
    iand,
    iconcat,
    ifloordiv,
    ilshift,
    imod,
    imul,
    index,
    indexOf,
    inv,
    invert,
    ior,
    ipow,
    irshift,
    is_,
    is_not,
    isub,
    itemgetter,
    itruediv,
    ixor,
    le,
    lshift,
    lt,
    methodcaller,
    mod,
    mul,
    ne,
    neg,
    not_,
    or_,
    pos,
    pow,
    rshift,
    setitem,
    sub,
    truediv,
    truth,
    xor,
)

import _py2
from _py2 import divide as div

from _python2 import _hints, _statements

isCallable = _py2.builtins.callable
sequenceIncludes = contains


def idiv(a: _hints.Any, b: _hints.Any, /) -> _hints.Any:
    return _statements.function("_py2_idiv")(a, b)


def getslice(a: _hints.Any, b: int, c: int, /) -> _hints.Any:
    return _statements.function("_py2_slice")(a, index(b), index(c))


def setslice(a: _hints.Any, b: int, c: int, value: _hints.Any, /) -> None:
    _statements.function("_py2_set_slice")(value, a, index(b), index(c))


def delslice(a: _hints.Any, b: int, c: int, /) -> None:
    _statements.function("_py2_del_slice")(a, index(b), index(c))


def repeat(a: _hints.Any, b: int, /) -> _hints.Any:
    return _repeatable(a) * index(b)


def irepeat(a: _hints.Any, b: int, /) -> _hints.Any:
    return imul(_repeatable(a), index(b))


def _repeatable(a: _hints.Any) -> _hints.Any:
    if not isSequenceType(a):
        raise TypeError(f"'{_py2.type_of(a).__name__}' object can't be repeated")
    return a


def isNumberType(a: object, /) -> bool:
    return (
        _py2.type_of(a) is _py2.instance
        or hasattr(type(a), "__int__")
        or hasattr(type(a), "__float__")
        or isinstance(a, complex)
    )


def isSequenceType(a: object, /) -> bool:
    return hasattr(a, "__getitem__") and not isinstance(a, (dict, type))


def isMappingType(a: object, /) -> bool:
    return hasattr(a, "__getitem__") and not isinstance(a, (str, list, tuple, range, type))


for _name in """
    abs add and_ concat contains delitem delslice div eq floordiv ge getitem getslice gt iadd iand iconcat idiv
    ifloordiv ilshift imod imul index inv invert ior ipow irepeat irshift isub itruediv ixor le lshift lt mod mul ne
    neg not_ or_ pos pow repeat rshift setitem setslice sub truediv xor
""".split():
    globals()[f"__{_name.rstrip('_')}__"] = globals()[_name]
