"""Python 2's `hmac`."""

import hmac as _hmac

import _py2

from _python2._hints import Any
from _python2.hashlib import HASH as _HASH

digest_size = None
compare_digest = _py2.binary(_hmac.compare_digest)


class _BinaryHash:
    """Any hash object of Python 2, as the library expects one."""

    def __init__(self, state: Any) -> None:
        self._state = state
        self.digest_size = state.digest_size
        self.block_size = getattr(state, "block_size", 64)

    def update(self, data: bytes) -> None:
        self._state.update(_py2.from_bytes(data))

    def digest(self) -> Any:
        return _py2.to_bytes(self._state.digest())

    def hexdigest(self) -> Any:
        return self._state.hexdigest()

    def copy(self) -> _BinaryHash:
        return _BinaryHash(self._state.copy())


class HMAC(_HASH):
    def __init__(self, key: Any, msg: Any = None, digestmod: Any = None) -> None:
        def make(data: bytes = b"") -> Any:
            return _BinaryHash((digestmod if callable(digestmod) else digestmod.new)(_py2.from_bytes(data)))

        self._state = _hmac.new(_py2.to_bytes(key), None, "md5" if digestmod is None else make)
        if msg is not None:
            self.update(msg)


new = HMAC
