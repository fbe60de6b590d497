"""Shallow and deep copies, of classic instances too."""

from _weakref import ref as _ref
from types import BuiltinFunctionType, CodeType, FunctionType

import _py2

from _python2 import _state
from _python2._hints import Any, Callable

__all__ = ["Error", "copy", "deepcopy"]


class Error(Exception):
    pass


error = Error
_ATOMS = {
    type(None),
    type(...),
    int,
    _py2.long,
    float,
    bool,
    complex,
    str,
    _py2.unicode,
    type,
    _py2.classobj,
    range,
    _ref,
    BuiltinFunctionType,
    CodeType,
    FunctionType,
}


def _rebuild(x: Any, part: Callable[[Any], Any], memo: dict[int, Any]) -> Any:
    """Makes an object like `x`, whose parts are what `part` makes of those of `x`."""
    if _py2.type_of(x) is _py2.instance:
        has_arguments = _py2.builtins.hasattr(x, "__getinitargs__")
        made = memo[id(x)] = x.__class__(*part(x.__getinitargs__())) if has_arguments else _py2.instance(x.__class__)
        _state.restore(made, part(_state.of_classic(x)))
        return made
    recipe = _state.reduce(x, 2)
    if recipe is None:
        raise Error(f"uncopyable object of type {type(x)}")
    if isinstance(recipe, str):
        return x
    make, args, state, items, pairs = (*recipe, None, None, None)[:5]
    made = memo[id(x)] = make(*part(args))
    if state is not None:
        _state.restore(made, part(state))
    for item in items or ():
        made.append(part(item))
    for key, value in pairs or ():
        made[part(key)] = part(value)
    return made


def copy(x: Any) -> Any:
    kind = _py2.type_of(x)
    if kind in _ATOMS or kind in (tuple, frozenset) or issubclass(kind, type):
        return x
    if kind in (list, dict, set):
        return x.copy() if kind is not list else x[:]
    if kind is _py2.instance:
        if _py2.builtins.hasattr(x, "__copy__"):
            return x.__copy__()
    elif copier := getattr(kind, "__copy__", None):
        return copier(x)
    return _rebuild(x, lambda part: part, {})


def deepcopy(x: Any, memo: dict[int, Any] | None = None) -> Any:
    kind = _py2.type_of(x)
    if kind in _ATOMS:
        return x
    if memo is None:
        memo = {}
    elif id(x) in memo:
        return memo[id(x)]
    made: Any
    if kind is list:
        made = memo[id(x)] = []
        for item in x:
            made.append(deepcopy(item, memo))
    elif kind is dict:
        made = memo[id(x)] = {}
        for key, value in x.items():
            made[deepcopy(key, memo)] = deepcopy(value, memo)
    elif kind is tuple:
        items = [deepcopy(item, memo) for item in x]
        made = memo.get(id(x), x if all(new is old for new, old in zip(items, x, strict=True)) else tuple(items))
    elif kind is _py2.instancemethod:
        made = _py2.instancemethod(x.im_func, deepcopy(x.im_self, memo), x.im_class)
    elif issubclass(kind, type):
        made = x
    elif _py2.builtins.hasattr(x, "__deepcopy__"):
        made = x.__deepcopy__(memo)
    else:
        made = _rebuild(x, lambda part: deepcopy(part, memo), memo)
    memo[id(x)] = made
    # While the original lives, no other object can take its id.
    memo.setdefault(id(memo), []).append(x)
    return made
