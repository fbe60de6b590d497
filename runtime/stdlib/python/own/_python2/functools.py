"""Tools for functions."""

from _functools import cmp_to_key, partial

import _py2

from _python2._hints import Any, Callable

__all__ = [
    "WRAPPER_ASSIGNMENTS",
    "WRAPPER_UPDATES",
    "cmp_to_key",
    "partial",
    "reduce",
    "total_ordering",
    "update_wrapper",
    "wraps",
]

reduce = _py2.builtins.reduce
WRAPPER_ASSIGNMENTS = ("__module__", "__name__", "__doc__")
WRAPPER_UPDATES = ("__dict__",)


def update_wrapper(
    wrapper: Any, wrapped: Any, assigned: Any = WRAPPER_ASSIGNMENTS, updated: Any = WRAPPER_UPDATES
) -> Any:
    for name in assigned:
        setattr(wrapper, name, getattr(wrapped, name))
    for name in updated:
        getattr(wrapper, name).update(getattr(wrapped, name, {}))
    return wrapper


def wraps(wrapped: Any, assigned: Any = WRAPPER_ASSIGNMENTS, updated: Any = WRAPPER_UPDATES) -> Any:
    return partial(update_wrapper, wrapped=wrapped, assigned=assigned, updated=updated)


# The signs of `a - b` for which each comparison holds.
_SIGNS = {"__lt__": (-1,), "__le__": (-1, 0), "__gt__": (1,), "__ge__": (0, 1)}


def _derived(name: str, root: str) -> Callable[[Any, Any], Any]:
    def compare(self: Any, other: Any) -> Any:
        holds = getattr(self, root)(other)
        if holds is NotImplemented:
            return holds
        signs = [sign for sign in (-1, 0, 1) if (sign in _SIGNS[root]) == bool(holds)]
        if len(signs) > 1 and (signs[0] in _SIGNS[name]) != (signs[1] in _SIGNS[name]):
            signs = [0 if self == other else sum(signs)]
        return signs[0] in _SIGNS[name]

    compare.__name__ = name
    return compare


def total_ordering(cls: Any) -> Any:
    defined = (
        {name for base in cls.__mro__ if base is not object for name in vars(base)}
        if _py2.type_of(cls) is not _py2.classobj
        else set(_py2.builtins.dir(cls))
    )
    roots = [name for name in _SIGNS if name in defined]
    if not roots:
        raise ValueError("must define at least one ordering operation: < > <= >=")
    for name in _SIGNS.keys() - defined:
        setattr(cls, name, _derived(name, roots[0]))
    if "__ne__" not in defined:
        cls.__ne__ = lambda self, other: not self == other
    return cls
