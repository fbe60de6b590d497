"""Classes from which to derive strings."""

import collections as _collections
from collections.abc import MutableSequence as _MutableSequence

import _py2

from _python2 import _statements
from _python2._hints import Any

__all__ = ["UserString", "MutableString"]


@_py2.new_style
class UserString(_collections.UserString):
    def __long__(self) -> int:
        return _py2.long(self.data)

    def __str__(self) -> str:
        return _py2.str_of(self.data)

    def __cmp__(self, other: Any) -> int:
        return _py2.builtins.cmp(self.data, other.data if isinstance(other, UserString) else other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __getslice__(self, start: int, end: int) -> Any:
        return self.__class__(self.data[max(start, 0) : max(end, 0)])

    def encode(self, encoding: Any = None, errors: Any = None) -> Any:
        return self.__class__(_statements.call(self.data.encode, filter(None, (encoding, errors))))

    def decode(self, encoding: Any = None, errors: Any = None) -> Any:
        return self.__class__(_statements.call(self.data.decode, filter(None, (encoding, errors))))

    def translate(self, *args: Any) -> Any:
        return self.__class__(_statements.call(self.data.translate, args))


@_py2.new_style
class MutableString(UserString, _MutableSequence):
    __hash__ = None

    def __init__(self, string: Any = "") -> None:
        self.data = string

    def __setitem__(self, index: Any, sub: Any) -> None:
        chars = list(self.data)
        chars[index] = sub.data if isinstance(sub, UserString) else sub
        self.data = self.data[:0].join(chars)

    def __delitem__(self, index: Any) -> None:
        chars = list(self.data)
        del chars[index]
        self.data = self.data[:0].join(chars)

    def __iadd__(self, other: Any) -> Any:
        self.data = (self + other).data
        return self

    def __imul__(self, count: int) -> Any:
        self.data *= count
        return self

    def insert(self, index: int, value: Any) -> None:
        self[index:index] = value

    def immutable(self) -> UserString:
        return UserString(self.data)
