"""Classic classes from which to derive mappings."""

import _py2

from _python2 import collections as _collections
from _python2._hints import Any, Iterator

__all__ = ["DictMixin", "IterableUserDict", "UserDict"]


class UserDict(metaclass=_py2.classobj):
    __hash__ = None

    def __init__(self, /, dict: Any = None, **kwargs: Any) -> None:
        self.data: Any = {}
        if dict is not None:
            self.update(dict)
        if kwargs:
            self.update(kwargs)

    def __repr__(self) -> str:
        return repr(self.data)

    def __cmp__(self, other: Any) -> int:
        return _py2.builtins.cmp(self.data, other.data if isinstance(other, UserDict) else other)

    def __len__(self) -> int:
        return len(self.data)

    def __getitem__(self, key: Any) -> Any:
        if key in self.data:
            return self.data[key]
        if hasattr(self.__class__, "__missing__"):
            return self.__missing__(key)
        raise KeyError(key)

    def __setitem__(self, key: Any, item: Any) -> None:
        self.data[key] = item

    def __delitem__(self, key: Any) -> None:
        del self.data[key]

    def __contains__(self, key: Any) -> bool:
        return key in self.data

    has_key = __contains__

    def clear(self) -> None:
        self.data.clear()

    def copy(self) -> Any:
        from _python2 import copy

        made = copy.copy(self)
        made.data = {}
        made.update(self)
        return made

    def keys(self) -> list[Any]:
        return list(self.data.keys())

    def items(self) -> list[Any]:
        return list(self.data.items())

    def values(self) -> list[Any]:
        return list(self.data.values())

    def iterkeys(self) -> Iterator[Any]:
        return self.data.iterkeys()

    def iteritems(self) -> Iterator[Any]:
        return self.data.iteritems()

    def itervalues(self) -> Iterator[Any]:
        return self.data.itervalues()

    def update(self, /, dict: Any = None, **kwargs: Any) -> None:
        if isinstance(dict, UserDict):
            self.data.update(dict.data)
        elif isinstance(dict, type({})) or not hasattr(dict, "items"):
            self.data.update(() if dict is None else dict)
        else:
            for key, value in dict.items():
                self[key] = value
        self.data.update(kwargs)

    def get(self, key: Any, failobj: Any = None) -> Any:
        return self[key] if key in self else failobj

    def setdefault(self, key: Any, failobj: Any = None) -> Any:
        if key not in self:
            self[key] = failobj
        return self[key]

    def pop(self, key: Any, *args: Any) -> Any:
        return self.data.pop(key, *args)

    def popitem(self) -> Any:
        return self.data.popitem()

    @classmethod
    def fromkeys(cls, iterable: Any, value: Any = None) -> Any:
        made = cls()
        for key in iterable:
            made[key] = value
        return made


class IterableUserDict(UserDict):
    def __iter__(self) -> Iterator[Any]:
        return iter(self.data)


_collections.MutableMapping.register(IterableUserDict)


class DictMixin(metaclass=_py2.classobj):
    """The rest of a mapping, for a class that has `keys` and gets, sets and deletes items."""

    def __iter__(self) -> Iterator[Any]:
        yield from self.keys()

    def has_key(self, key: Any) -> bool:
        try:
            self[key]
        except KeyError:
            return False
        return True

    def __contains__(self, key: Any) -> bool:
        return self.has_key(key)

    def iterkeys(self) -> Iterator[Any]:
        return self.__iter__()

    def iteritems(self) -> Iterator[Any]:
        return ((key, self[key]) for key in self)

    def itervalues(self) -> Iterator[Any]:
        return (value for _, value in self.iteritems())

    def values(self) -> list[Any]:
        return [value for _, value in self.iteritems()]

    def items(self) -> list[Any]:
        return list(self.iteritems())

    def clear(self) -> None:
        for key in self.keys():
            del self[key]

    def get(self, key: Any, default: Any = None) -> Any:
        try:
            return self[key]
        except KeyError:
            return default

    def setdefault(self, key: Any, default: Any = None) -> Any:
        try:
            return self[key]
        except KeyError:
            self[key] = default
            return default

    def pop(self, key: Any, *args: Any) -> Any:
        if len(args) > 1:
            raise TypeError(f"pop expected at most 2 arguments, got {1 + len(args)}")
        try:
            value = self[key]
        except KeyError:
            if not args:
                raise
            return args[0]
        del self[key]
        return value

    def popitem(self) -> Any:
        for key, value in self.iteritems():
            del self[key]
            return key, value
        raise KeyError("container is empty")

    def update(self, other: Any = None, **kwargs: Any) -> None:
        if hasattr(other, "iteritems"):
            other = other.iteritems()
        elif hasattr(other, "keys"):
            other = [(key, other[key]) for key in other.keys()]
        for key, value in [*(() if other is None else other), *kwargs.items()]:
            self[key] = value

    def __repr__(self) -> str:
        return repr(dict(self.iteritems()))

    def __cmp__(self, other: Any) -> int:
        if other is None:
            return 1
        return _py2.builtins.cmp(
            dict(self.iteritems()), dict(other.iteritems()) if isinstance(other, DictMixin) else other
        )

    def __len__(self) -> int:
        return len(self.keys())
