"""The sets that Python had before they were built in."""

from _python2._hints import Any, Callable

__all__ = ["BaseSet", "Set", "ImmutableSet"]


def _frozen(element: Any) -> Any:
    return ImmutableSet(element) if isinstance(element, Set) else element


def _elements(iterable: Any) -> set[Any]:
    return iterable._data if isinstance(iterable, BaseSet) else set(map(_frozen, iterable))


def _operation(apply: Any) -> tuple[Callable[..., Any], Callable[..., Any]]:
    """The method, which takes any iterable, and the operator, which takes only a set."""

    def method(self: Any, other: Any) -> Any:
        return self.__class__(apply(self._data, _elements(other)))

    return method, lambda self, other: method(self, other) if isinstance(other, BaseSet) else NotImplemented


def _update(apply: Any) -> tuple[Callable[..., Any], Callable[..., Any]]:
    def method(self: Any, other: Any) -> None:
        apply(self._data, _elements(other))

    def operator(self: Any, other: Any) -> Any:
        apply(self._data, _only_set(other))
        return self

    return method, operator


def _only_set(other: Any) -> set[Any]:
    if not isinstance(other, BaseSet):
        raise TypeError("Binary operation only permitted between sets")
    return other._data


class BaseSet:
    __slots__ = ("_data",)
    __hash__ = None

    def __init__(self, iterable: Any = None) -> None:
        if self.__class__ is BaseSet:
            raise TypeError("BaseSet is an abstract class.  Use Set or ImmutableSet.")
        self._data = set() if iterable is None else set(_elements(iterable))

    def __len__(self) -> int:
        return len(self._data)

    def __iter__(self) -> Any:
        return iter(self._data)

    def __contains__(self, element: Any) -> bool:
        return _frozen(element) in self._data

    def _repr(self, sorted: bool = False) -> str:
        elements = list(self._data)
        if sorted:
            elements.sort()
        return f"{self.__class__.__name__}({elements!r})"

    def __repr__(self) -> str:
        return self._repr()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, BaseSet) and self._data == other._data

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __lt__(self, other: Any) -> bool:
        return self._data < _only_set(other)

    def __gt__(self, other: Any) -> bool:
        return self._data > _only_set(other)

    def issubset(self, other: Any) -> bool:
        return self._data <= _only_set(other)

    def issuperset(self, other: Any) -> bool:
        return self._data >= _only_set(other)

    def copy(self) -> Any:
        return self.__class__(self)

    def __getstate__(self) -> Any:
        return (dict.fromkeys(self._data, True),)

    def __setstate__(self, state: Any) -> None:
        self._data = set(state[0])

    __le__, __ge__, __copy__ = issubset, issuperset, copy
    union, __or__ = _operation(set.union)
    intersection, __and__ = _operation(set.intersection)
    difference, __sub__ = _operation(set.difference)
    symmetric_difference, __xor__ = _operation(set.symmetric_difference)


class ImmutableSet(BaseSet):
    __slots__ = ()

    def __hash__(self) -> int:
        return hash(frozenset(self._data))


class Set(BaseSet):
    __slots__ = ()

    union_update, __ior__ = _update(set.update)
    intersection_update, __iand__ = _update(set.intersection_update)
    difference_update, __isub__ = _update(set.difference_update)
    symmetric_difference_update, __ixor__ = _update(set.symmetric_difference_update)
    update = union_update

    def add(self, element: Any) -> None:
        self._data.add(_frozen(element))

    def remove(self, element: Any) -> None:
        self._data.remove(_frozen(element))

    def discard(self, element: Any) -> None:
        self._data.discard(_frozen(element))

    def pop(self) -> Any:
        return self._data.pop()

    def clear(self) -> None:
        self._data.clear()
