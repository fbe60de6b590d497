"""A finaliser runs at the store that drops its object, in the frame and on the line of that store."""

import sys


def watched(log, look):
    try:
        yield
    finally:
        frame = sys._getframe(1)
        log.append((frame.f_code.co_name, frame.f_lineno - frame.f_code.co_firstlineno, look()))


def token(log, look):
    generator = watched(log, look)
    next(generator)
    return generator


class Holder:
    def __init__(self):
        self.first = self.second = None
        self.count = 0

    def clear(self):
        self.first = None
        self.second = None
        self.count += 1


def through_method(log, wrap):
    holder = Holder()
    for step in range(40):
        if step > 36:
            holder.first = wrap(token(log, lambda: holder.count))
            holder.second = holder.first if step == 39 else None
        holder.clear()


def through_variables(log):
    counts = [0]
    first = second = token(log, lambda: counts[0])
    for step in range(9):
        first, second = second if step < 3 else None, second if step < 5 else None
        counts[0] += 1


def through_number(log):
    counts = [0]
    held = token(log, lambda: counts[0])
    for step in range(9):
        held = step + 1
        counts[0] += held


def at_the_end(first, second, log):
    third, fourth = token(log, lambda: "third"), token(log, lambda: "fourth")


def in_generator(first, log):
    second = token(log, lambda: "second")
    yield


for run in (
    lambda log: through_method(log, lambda it: it),
    lambda log: through_method(log, lambda it: ([it],)),
    through_variables,
    through_number,
    lambda log: at_the_end(token(log, lambda: "first"), token(log, lambda: "second"), log),
    lambda log: list(in_generator(token(log, lambda: "first"), log)),
):
    log = []
    run(log)
    print(log)
