"""A `repr` that limits the size of its result."""

import reprlib as _reprlib

import _py2

from _python2._hints import Any

__all__ = ["Repr", "repr"]


class Repr(_reprlib.Repr):
    def __init__(self) -> None:
        super().__init__(maxother=20)

    def repr1(self, x: Any, level: int) -> str:
        method = getattr(self, "repr_" + "_".join(_py2.type_of(x).__name__.split()), None)
        return method(x, level) if method else self._cut(_py2.builtins.repr(x), self.maxother)

    def _cut(self, text: str, most: int) -> str:
        head = max(0, (most - 3) // 2)
        return text if len(text) <= most else text[:head] + "..." + text[len(text) - max(0, most - 3 - head) :]

    def repr_long(self, x: int, level: int) -> str:
        return self._cut(_py2.builtins.repr(x), self.maxlong)

    def repr_instance(self, x: Any, level: int) -> str:
        try:
            return self._cut(_py2.builtins.repr(x), self.maxstring)
        except Exception:
            return f"<{x.__class__.__name__} instance at {id(x):x}>"

    def repr_array(self, x: Any, level: int) -> str:
        return self._repr_iterable(x, level, f"array('{x.typecode}', [", "])", self.maxarray)

    def repr_set(self, x: Any, level: int) -> str:
        return self._repr_iterable(_reprlib._possibly_sorted(x), level, "set([", "])", self.maxset)

    def repr_frozenset(self, x: Any, level: int) -> str:
        return self._repr_iterable(_reprlib._possibly_sorted(x), level, "frozenset([", "])", self.maxfrozenset)


aRepr = Repr()
repr = aRepr.repr
