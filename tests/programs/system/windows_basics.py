"""Text files, paths, errors, code pages and foreign calls. What only Windows has is asserted there, and prints nothing."""
import codecs
import ctypes
import errno
import json
import locale
import math
import os
import struct
import sys


def raised(action, *arguments):
    try:
        action(*arguments)
    except Exception as error:
        return error


with open("text", "w") as file:
    file.write("one\ntwo\n")
with open("text", "rb") as file:
    print(file.read() == f"one{os.linesep}two{os.linesep}".encode())
with open("text") as file:
    print(file.readlines())

folder = os.path.dirname(json.__file__)
print(os.path.basename(folder), json.__path__ == [folder], os.path.isfile(folder + "/../json/decoder.py"))
print(type(raised(os.stat, "missing")).__name__, raised(open, "missing").errno == errno.ENOENT)
print(struct.calcsize("l") == ctypes.sizeof(ctypes.c_long), round(math.sin(1e22), 9))

text = ctypes.create_unicode_buffer("a\U0001f600")
print(ascii(text.value), ctypes.c_char_p(b"bytes").value, ctypes.py_object([1]).value)


class Pair(ctypes.Structure):
    _fields_ = [("first", ctypes.c_longlong), ("second", ctypes.c_longlong)]


kinds = ctypes.c_float, ctypes.c_int, ctypes.c_double, Pair, ctypes.c_double, ctypes.c_short
callback = ctypes.CFUNCTYPE(ctypes.c_double, *kinds)(lambda a, b, c, pair, d, e: a + b + c + pair.second + d + e)
print(callback(0.5, 2, 30, Pair(1, 400), 5000, -1))

if sys.platform == "win32":
    assert os.path.isdir(folder.upper()) and os.path.isdir(folder.replace("\\", "/"))
    assert WindowsError is OSError and sys.getwindowsversion().major >= 10
    assert raised(os.stat, "missing").winerror == 2 and raised(open, "missing").winerror is None
    error = OSError(0, "refused", "name", 5)
    assert (type(error), error.errno, str(error)) == (PermissionError, errno.EACCES, "[WinError 5] refused: 'name'")

    with open("text", encoding="locale") as file:
        assert file.encoding == locale.getencoding()
    assert os.fsencode("\ud800") == b"\xed\xa0\x80" and "plain".encode("mbcs").decode("oem") == "plain"
    assert codecs.code_page_decode(932, b"\x82\xa0\x82") == ("\u3042", 2)
    assert codecs.code_page_encode(932, "\u3042\xff", "backslashreplace") == (b"\x82\xa0\\xff", 2)
    assert isinstance(raised(codecs.code_page_decode, 932, b"\x82", None, True), UnicodeDecodeError)

    assert ctypes.cdll.msvcrt.wcslen(text) == 3
    assert (ctypes.windll.kernel32.GetFileAttributesW("missing"), ctypes.GetLastError()) == (-1, 2)
    assert isinstance(raised(ctypes.CDLL, "missing"), FileNotFoundError)
