"""What debuggers and error reports ask of frames, `sys`, `faulthandler` and `tracemalloc`."""

import _tracemalloc
import contextlib
import faulthandler
import io
import linecache
import os
import re
import sys
import threading
import weakref


def attempt(action, *args):
    try:
        print(action(*args))
    except Exception as error:
        print(f"{type(error).__name__}: {error}")


class Noisy:
    def __del__(self):
        print("released")


def counter(_argument=None):
    yield sys._getframe().f_generator
    attempt(sys._getframe().clear)


fresh, begun = counter(Noisy()), counter()
fresh.gi_frame.clear()
print(list(fresh), fresh.gi_frame, next(begun) is begun)
frame = begun.gi_frame
attempt(frame.clear)
print(frame.f_generator is begun, list(begun), frame.f_generator, sys._getframe().f_generator)
print(frame.f_trace, frame.f_trace_lines, frame.f_trace_opcodes)
frame.f_trace, frame.f_trace_lines, frame.f_trace_opcodes = print, False, True
print(frame.f_trace, frame.f_trace_lines, frame.f_trace_opcodes)
del frame.f_trace
attempt(setattr, frame, "f_trace_lines", 1)

before = counter()
counter.__name__, counter.__qualname__ = "renamed", "Some.renamed"
after = counter()
counter.__name__ = counter.__qualname__ = "again"
print([(each.__name__, each.__qualname__) for each in (before, after)])

monitoring = sys.monitoring
print(vars(monitoring.events), monitoring.DISABLE is monitoring.MISSING)
for name, *args in [
    ("use_tool_id", 6, "tool"),
    ("use_tool_id", 3, b"tool"),
    ("set_events", 3, 0),
    ("use_tool_id", 3, "tool"),
    ("use_tool_id", 3, "other"),
    ("get_tool", 3),
    ("set_events", 3, 0),
    ("set_events", 3, 1 << 20),
    ("get_events", 3),
    ("get_local_events", 3, counter.__code__),
    ("set_local_events", 3, counter, 0),
    ("register_callback", 3, 3, len),
    ("register_callback", 3, 2, len),
    ("register_callback", 3, 2, abs),
    ("free_tool_id", 3),
    ("register_callback", 3, 2, None),
    ("get_tool", 3),
]:
    attempt(getattr(monitoring, name), *args)
print(sys.settrace(None), sys.gettrace(), sys.getprofile(), len(sys.stdlib_module_names), "os" in sys.stdlib_module_names)
try:
    raise KeyError(1)
except KeyError:
    print(sys._current_exceptions()[threading.get_ident()])
print(_tracemalloc.is_tracing(), _tracemalloc.get_traced_memory(), _tracemalloc._get_object_traceback(frame))

reader, writer = os.pipe()


def show_dump(lines):
    text = b""
    while text.count(b"\n") < lines:
        text += os.read(reader, 1)
    print(re.sub(r'0x\w+|".*"| \[.*\]|, line \d+', "", text.decode()), end="")
    os.read(reader, 4096)


def dumps():
    faulthandler.dump_traceback(writer, all_threads=False)
    show_dump(2)
    faulthandler.dump_traceback_later(60, file=writer)
    faulthandler.dump_traceback_later(0.01, file=writer)
    show_dump(1)
    faulthandler.cancel_dump_traceback_later()


dumps()
attempt(faulthandler.dump_traceback_later, 0)
print(faulthandler.enable(writer), faulthandler.is_enabled(), faulthandler.disable(), faulthandler.disable())

linecache.cache["<made>"] = (1, None, ["raise KeyError(2)\n"], "<made>")
errors = [SyntaxError("bad", ("file", 1, 3, "a bc d", 1, 5)), ValueError()]
try:
    exec(compile("raise KeyError(2)", "<made>", "exec"))
except KeyError as error:
    errors.append(error.with_traceback(error.__traceback__.tb_next))
for os.environ["PYTHON_COLORS"] in "01":
    for error in errors:
        with contextlib.redirect_stderr(io.StringIO()) as report:
            sys.__excepthook__(type(error), error, None)
        print(repr(report.getvalue()))


class Body:
    seen = [sys._getframe().f_locals["item"] for item in [4]]


class Number:
    def __pow__(self, *others):
        return others

    __rpow__ = __pow__


number = Number()
proxy = weakref.proxy(number)
print(Body.seen, proxy**2, 2**proxy, pow(proxy, 2, 7), pow(2, proxy, 7))
attempt(delattr, frame, "f_lineno")
