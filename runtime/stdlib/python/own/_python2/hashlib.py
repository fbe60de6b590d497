"""Python 2's `hashlib`."""

import hashlib as _hashlib

import _py2

from _python2 import _adapting
from _python2._hints import Any

algorithms = ("md5", "sha1", "sha224", "sha256", "sha384", "sha512")
algorithms_guaranteed = set(algorithms)
algorithms_available = set(_hashlib.algorithms_available)


class HASH:
    __slots__ = ("_state",)

    def __init__(self, state: Any) -> None:
        self._state = state

    def update(self, string: Any) -> None:
        self._state.update(_py2.to_bytes(string))

    def digest(self) -> Any:
        return _py2.from_bytes(self._state.digest())

    def hexdigest(self) -> Any:
        return self._state.hexdigest()

    def copy(self) -> HASH:
        return HASH(self._state.copy())

    name = property(lambda self: self._state.name)
    block_size = property(lambda self: self._state.block_size)
    digest_size = digestsize = property(lambda self: self._state.digest_size)


class _Constructor:
    """Not a function, because programs keep it in classes, where it must not become a method."""

    def __init__(self, make: Any) -> None:
        self._make = make
        self.__name__ = make.__name__

    def __call__(self, string: Any = "") -> HASH:
        return HASH(self._make(_py2.to_bytes(string)))


md5 = _Constructor(_hashlib.md5)
sha1 = _Constructor(_hashlib.sha1)
_adapting.borrow(globals(), _hashlib, "sha224 sha256 sha384 sha512", _Constructor)


def new(name: str, string: Any = "") -> HASH:
    return HASH(_hashlib.new(name.lower(), _py2.to_bytes(string)))


def pbkdf2_hmac(hash_name: str, password: Any, salt: Any, iterations: int, dklen: int | None = None) -> Any:
    key = _hashlib.pbkdf2_hmac(hash_name, _py2.to_bytes(password), _py2.to_bytes(salt), iterations, dklen)
    return _py2.from_bytes(key)
