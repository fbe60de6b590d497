"""What the default hooks print. Only CPython marks columns and has tracemalloc, so those lines are left out."""

import sys


class Stream:
    pending = ""

    def write(self, text):
        *lines, self.pending = (self.pending + text).replace(__file__, "FILE").split("\n")
        for line in lines:
            if "tracemalloc" not in line:
                print(line)

    def flush(self): pass


def report(action):
    try:
        if isinstance(action, BaseException):
            sys.excepthook(None, action, None)
        else:
            action()
    except BaseException as error:
        sys.excepthook(type(error), error, error.__traceback__)


def descend(depth):
    return descend(depth - 1) if depth else 1 / 0


def chained():
    try:
        try:
            descend(5)
        finally:
            {}["key"]
    except KeyError as error:
        error.add_note("two\nlines")
        raise ExceptionGroup("all", [ExceptionGroup("inner", [OSError(), Unprintable()]), ValueError(1)]) from error


class Unprintable(Exception):
    colour = _secret = 1

    def __str__(self): raise TypeError
    def paint(self): return colour


async def forgotten(): pass


def imports():
    from sys import argw


sys.stderr = Stream()
report(chained)
report(ExceptionGroup("wide", [KeyError(number) for number in range(17)]))
for details in [("f.py", 3, 7, "  x = 1 2\n", 3, 10), (None, 1, None, "text"), ("f.py", None, 1, None), ("f", 1, 99, "ab")]:
    report(SyntaxError("bad", details))
for _ in range(2):
    forgotten()
sys.tracebacklimit = 1
report(lambda: descend(2))
sys.tracebacklimit = 0
for action in [lambda: Unprintable.color, lambda: Unprintable.secret, Unprintable().paint, lambda: prnt, imports]:
    report(action)
