"""Python 2's `binascii`."""

import binascii as _binascii

import _py2

from _python2 import _adapting
from _python2._hints import Any


class Error(Exception):
    pass


Incomplete = _binascii.Incomplete


def _adapt(function: Any) -> Any:
    convert = _py2.binary(function)

    def call(*args: Any, **keywords: Any) -> Any:
        try:
            return convert(*args, **keywords)
        except _binascii.Error as error:
            message = str(error)
            raise Error("Incorrect padding" if message.startswith("Invalid base64") else message) from None

    return _adapting.named_after(function, call)


_adapting.borrow(globals(), _binascii, "a2b_base64 a2b_qp a2b_uu b2a_base64 b2a_qp b2a_uu crc_hqx", _adapt)
hexlify = b2a_hex = _py2.binary(_binascii.hexlify)


def unhexlify(hexstr: str) -> Any:
    try:
        return _py2.from_bytes(_binascii.unhexlify(_py2.to_bytes(hexstr)))
    except _binascii.Error as error:
        raise TypeError(str(error)) from None


a2b_hex = unhexlify


def crc32(data: Any, crc: int = 0) -> int:
    return (_binascii.crc32(_py2.to_bytes(data), crc & 0xFFFFFFFF) ^ 0x80000000) - 0x80000000
