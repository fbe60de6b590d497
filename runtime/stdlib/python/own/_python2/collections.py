"""Containers, and their abstract base classes."""

import _collections_abc as _abcs
import collections as _collections
import sys as _sys
from _collections_abc import (
    Callable,
    Container,
    Hashable,
    ItemsView,
    Iterable,
    KeysView,
    MappingView,
    MutableSequence,
    MutableSet,
    Sequence,
    Set,
    Sized,
    ValuesView,
)
from abc import abstractmethod as _abstractmethod
from collections import Counter, defaultdict, deque

import _py2

from _python2._hints import Any

__all__ = [
    "Counter",
    "deque",
    "defaultdict",
    "namedtuple",
    "OrderedDict",
    "Hashable",
    "Iterable",
    "Iterator",
    "Sized",
    "Container",
    "Callable",
    "Set",
    "MutableSet",
    "Mapping",
    "MutableMapping",
    "MappingView",
    "KeysView",
    "ItemsView",
    "ValuesView",
    "Sequence",
    "MutableSequence",
]


@_py2.new_style
class Iterator(Iterable):
    __slots__ = ()

    @_abstractmethod
    def next(self) -> Any:
        raise StopIteration

    def __iter__(self) -> Any:
        return self

    @classmethod
    def __subclasshook__(cls, other: Any) -> Any:
        return (cls is Iterator and hasattr(other, "next") and hasattr(other, "__iter__")) or NotImplemented


@_py2.new_style
class Mapping(_abcs.Mapping):
    __slots__ = ()

    def iterkeys(self) -> Any:
        return iter(self)

    def itervalues(self) -> Any:
        return (self[key] for key in self)

    def iteritems(self) -> Any:
        return ((key, self[key]) for key in self)

    def keys(self) -> list[Any]:
        return list(self)

    def values(self) -> list[Any]:
        return [self[key] for key in self]

    def items(self) -> list[Any]:
        return [(key, self[key]) for key in self]

    def __ne__(self, other: object) -> bool:
        return not self == other


class MutableMapping(Mapping, _abcs.MutableMapping):
    __slots__ = ()


MutableMapping.register(dict)
Sequence.register(_py2.buffer)
Sequence.register(_py2.basestring)
_Ordered = _collections.OrderedDict


class OrderedDict(_Ordered):
    viewkeys = _Ordered.keys
    viewvalues = _Ordered.values
    viewitems = _Ordered.items

    def keys(self) -> list[Any]:
        return list(self)

    def values(self) -> list[Any]:
        return [self[key] for key in self]

    def items(self) -> list[Any]:
        return [(key, self[key]) for key in self]

    iterkeys = vars(Mapping)["iterkeys"]
    itervalues = vars(Mapping)["itervalues"]
    iteritems = vars(Mapping)["iteritems"]

    @_collections._recursive_repr()
    def __repr__(self) -> str:
        return f"{self.__class__.__name__}({repr(self.items()) if self else ''})"

    def __reduce__(self) -> tuple[Any, ...]:
        made = (self.__class__, ([[key, self[key]] for key in self],))
        return (*made, dict(vars(self))) if vars(self) else made


def namedtuple(typename: str, field_names: Any, verbose: bool = False, rename: bool = False) -> Any:
    module = _sys._getframe(1).f_globals.get("__name__", "__main__")
    made = _collections.namedtuple(typename, field_names, rename=rename, module=module)
    made._asdict = lambda self: OrderedDict(zip(self._fields, self, strict=True))
    return made
