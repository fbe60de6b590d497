import ctypes
import errno
import multiprocessing
import pickle
import threading
from ctypes import CFUNCTYPE, POINTER, byref, c_char_p, c_double, c_int, c_long, c_uint8, c_ulong, c_void_p

libc = ctypes.CDLL(None, use_errno=True)


def attempt(function, *arguments):
    try:
        print(function(*arguments))
    except Exception as error:
        print(type(error).__name__, error)


# Calls, with and without declared types.
text = ctypes.create_string_buffer(32)
print(libc.snprintf(text, len(text), b"%s %d %.2f", b"pi", -3, c_double(3.14159)), text.value)
libc.strchr.argtypes, libc.strchr.restype = [c_char_p, ctypes.c_char], c_char_p
print(libc.strchr(b"abcdef", b"d"), libc.strchr(b"abc", b"z"), libc.wcslen("żółw"))
attempt(libc.strchr, "text", b"t")
attempt(libc.strchr, b"text")
print(libc.close(-1), ctypes.get_errno() == errno.EBADF)


class Division(ctypes.Structure):
    _fields_ = [("quotient", c_long), ("remainder", c_long)]


libc.ldiv.argtypes, libc.ldiv.restype = [c_long, c_long], Division
result = pickle.loads(pickle.dumps(libc.ldiv(-7, 2)))
print(result.quotient, result.remainder, Division.remainder, memoryview(result).format)


# Layout.
class Header(ctypes.BigEndianStructure):
    _fields_ = [("version", c_uint8, 4), ("length", c_uint8, 4), ("port", ctypes.c_uint16)]


class Either(ctypes.Union):
    _anonymous_ = ["header"]
    _fields_ = [("header", Header), ("raw", c_uint8 * 4)]


memory = bytearray(b"\x45\0\1\xbb")
either = Either.from_buffer(memory)
either.length = 15
print(either.version, either.port, either.raw[:], memory, ctypes.sizeof(Either))
attempt(memory.append, 0)
attempt(lambda: POINTER(c_int)()[0])
attempt(setattr, Header, "_fields_", [])
print(ctypes.c_byte(200), ctypes.c_longdouble(0.1).value, ctypes.py_object([1]), ctypes.string_at(text, 2))

# Callbacks, on this thread and on one that C starts.
numbers = (c_int * 5)(5, 1, 7, 33, -9)
compare = CFUNCTYPE(c_int, POINTER(c_int), POINTER(c_int))(lambda left, right: left[0] - right[0])
libc.qsort(numbers, len(numbers), ctypes.sizeof(c_int), compare)
print(list(numbers), ctypes.cast(numbers, POINTER(c_int))[1:3])


@CFUNCTYPE(c_void_p, c_void_p)
def elsewhere(argument):
    print("on the main thread:", threading.current_thread() is threading.main_thread())
    return argument + 1


thread, returned = c_ulong(), c_void_p()
libc.pthread_create(byref(thread), None, elsewhere, c_void_p(41))
libc.pthread_join(thread, byref(returned))
print(returned)

shared = multiprocessing.get_context("fork").Value("d", 1.5)
with shared.get_lock():
    shared.value += 1
print(shared.value)
