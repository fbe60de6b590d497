"""Weak references."""

import weakref as _weakref
from weakref import (
    CallableProxyType,
    KeyedRef,
    ProxyType,
    ProxyTypes,
    ReferenceType,
    WeakSet,
    getweakrefcount,
    getweakrefs,
    proxy,
    ref,
)

from _python2._hints import Any

__all__ = [
    "ref",
    "proxy",
    "getweakrefcount",
    "getweakrefs",
    "WeakKeyDictionary",
    "ReferenceError",
    "ReferenceType",
    "ProxyType",
    "CallableProxyType",
    "ProxyTypes",
    "WeakValueDictionary",
    "WeakSet",
]

ReferenceError = ReferenceError


class _OldMethods:
    def iterkeys(self) -> Any:
        return super().keys()

    def itervalues(self) -> Any:
        return super().values()

    def iteritems(self) -> Any:
        return super().items()

    def keys(self) -> list[Any]:
        return list(super().keys())

    def values(self) -> list[Any]:
        return list(super().values())

    def items(self) -> list[Any]:
        return list(super().items())

    def has_key(self, key: Any) -> bool:
        return key in self

    def copy(self) -> Any:
        return type(self)(self)

    __copy__ = copy


class WeakKeyDictionary(_OldMethods, _weakref.WeakKeyDictionary):
    def iterkeyrefs(self) -> Any:
        return iter(self.keyrefs())


class WeakValueDictionary(_OldMethods, _weakref.WeakValueDictionary):
    pass
