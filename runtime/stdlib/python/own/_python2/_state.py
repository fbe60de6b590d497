"""What copying and pickling share: taking an object's state, and giving it back."""

from copyreg import dispatch_table

import _py2

from _python2._hints import Any


def reduce(value: Any, protocol: int) -> Any:
    """The result of the object's `__reduce__`, or None if it has none."""
    if reducer := dispatch_table.get(type(value)):
        return reducer(value)
    if reducer := getattr(value, "__reduce_ex__", None):
        return reducer(protocol)
    return value.__reduce__() if hasattr(value, "__reduce__") else None


def of_classic(value: Any) -> Any:
    return value.__getstate__() if _py2.builtins.hasattr(value, "__getstate__") else value.__dict__


def restore(value: Any, state: Any) -> None:
    if _py2.builtins.hasattr(value, "__setstate__"):
        value.__setstate__(state)
        return
    state, slots = state if isinstance(state, tuple) and len(state) == 2 else (state, None)
    if state:
        value.__dict__.update(state)
    for name, member in (slots or {}).items():
        setattr(value, name, member)
