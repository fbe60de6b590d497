"""A class from which to derive lists."""

import collections as _collections

import _py2

from _python2._hints import Any

__all__ = ["UserList"]


@_py2.new_style
class UserList(_collections.UserList):
    def __cmp__(self, other: Any) -> int:
        return _py2.builtins.cmp(self.data, other.data if isinstance(other, UserList) else other)

    def __getitem__(self, i: Any) -> Any:
        return self.data[i]

    def __getslice__(self, i: int, j: int) -> Any:
        return self.__class__(self.data[max(i, 0) : max(j, 0)])

    def __setslice__(self, i: int, j: int, other: Any) -> None:
        self.data[max(i, 0) : max(j, 0)] = other.data if isinstance(other, UserList) else other

    def __delslice__(self, i: int, j: int) -> None:
        del self.data[max(i, 0) : max(j, 0)]

    def __ne__(self, other: object) -> bool:
        return not self == other

    def sort(self, /, *args: Any, **keywords: Any) -> None:
        from _python2 import _statements

        _statements.call(self.data.sort, args, keywords)
