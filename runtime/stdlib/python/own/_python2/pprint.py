"""Prints nested data over several lines. Unlike 3.14, it breaks only dicts, lists, tuples and sets."""

import pprint as _pprint

import _py2

from _python2._hints import Any

__all__ = ["pprint", "pformat", "isreadable", "isrecursive", "saferepr", "PrettyPrinter"]

_BRACKETS = {dict: ("{", "}"), list: ("[", "]"), tuple: ("(", ")")}


class PrettyPrinter(_pprint.PrettyPrinter):
    def __init__(self, indent: int = 1, width: int = 80, depth: int | None = None, stream: Any = None) -> None:
        super().__init__(indent, width, depth, stream)

    def pprint(self, object: Any) -> None:
        self._stream.write(self.pformat(object) + "\n")

    def pformat(self, object: Any) -> str:
        return self._layout(object, 0, 0, {}, 0)

    def _layout(self, value: Any, indent: int, allowance: int, context: dict[int, int], level: int) -> str:
        text = self._repr(value, context, level)
        own_repr = next(vars(cls)["__repr__"] for cls in type(value).__mro__ if "__repr__" in vars(cls))
        kind = next((base for base in (dict, list, tuple, set, frozenset) if own_repr is vars(base)["__repr__"]), None)
        if kind is None or not value or id(value) in context or (self._depth and level >= self._depth):
            return text
        is_long = len(text) > self._width - 1 - indent - allowance
        opening, closing = _BRACKETS.get(kind) or (f"{type(value).__name__}([", "])")
        indent += len(opening) - 1 + self._indent_per_level
        inner = {**context, id(value): 1}
        if kind is dict:
            pairs = [(self._repr(key, inner, level + 1) + ": ", item) for key, item in sorted(value.items())]
        else:
            pairs = [("", item) for item in (value if kind in (list, tuple) else sorted(value))]
        parts = [key + self._layout(item, indent + len(key), allowance + 1, inner, level + 1) for key, item in pairs]
        body = (",\n" + " " * indent if is_long else ", ").join(parts) + (
            "," if kind is tuple and len(value) == 1 else ""
        )
        return opening + " " * (self._indent_per_level - 1) * (is_long or kind is dict) + body + closing

    def _safe_repr(self, object: Any, context: Any, maxlevels: Any, level: int) -> tuple[str, bool, bool]:
        if isinstance(object, (dict, list, tuple)):
            return super()._safe_repr(object, context, maxlevels, level)
        text = _py2.builtins.repr(object)
        return text, bool(text) and not text.startswith("<"), False


def pprint(object: Any, stream: Any = None, indent: int = 1, width: int = 80, depth: int | None = None) -> None:
    PrettyPrinter(indent, width, depth, stream).pprint(object)


def pformat(object: Any, indent: int = 1, width: int = 80, depth: int | None = None) -> str:
    return PrettyPrinter(indent, width, depth).pformat(object)


def saferepr(object: Any) -> str:
    return PrettyPrinter().format(object, {}, 0, 0)[0]


def isreadable(object: Any) -> bool:
    return PrettyPrinter().isreadable(object)


def isrecursive(object: Any) -> bool:
    return PrettyPrinter().isrecursive(object)
