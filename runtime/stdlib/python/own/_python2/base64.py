"""Python 2's `base64`."""

import base64 as _base64

import _py2

from _python2 import _adapting
from _python2._hints import Any


def _decoder(function: Any) -> Any:
    convert = _py2.binary(function)

    def call(*args: Any, **keywords: Any) -> Any:
        try:
            return convert(*args, **keywords)
        except UnicodeError:
            raise
        except ValueError as error:
            message = str(error)
            raise TypeError("Incorrect padding" if message.startswith("Invalid base64") else message) from None

    return _adapting.named_after(function, call)


_adapting.borrow(globals(), _base64, "b16encode b32encode b64encode standard_b64encode urlsafe_b64encode", _py2.binary)
_adapting.borrow(globals(), _base64, "b16decode b32decode b64decode standard_b64decode urlsafe_b64decode", _decoder)
encodestring = _py2.binary(_base64.encodebytes)


def decodestring(s: str) -> Any:
    from _python2 import binascii

    return binascii.a2b_base64(s)


def encode(input: Any, output: Any) -> None:
    output.write(encodestring(input.read()))


def decode(input: Any, output: Any) -> None:
    output.write(decodestring(input.read()))
