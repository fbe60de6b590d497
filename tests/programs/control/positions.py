"""The offset in a frame or a traceback leads to its line, as libraries that draw tracebacks expect."""

import sys
from itertools import islice


def line_at(code, offset):
    return next(islice(code.co_positions(), offset // 2, None))[0]


def fail(items):
    frame = sys._getframe()
    print(line_at(frame.f_code, frame.f_lasti))
    for item in items:
        yield 1 / item


try:
    list(fail([1, 0]))
except ZeroDivisionError as error:
    entry = error.__traceback__
    while entry:
        print(entry.tb_lineno, line_at(entry.tb_frame.f_code, entry.tb_lasti))
        entry = entry.tb_next
