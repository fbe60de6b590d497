"""A guard fails in the middle of a statement, and the evaluator goes on with all that was under way."""

import contextlib
import sys

log = []


def note(value):
    log.append(value)
    return value


def waiting_operands(n: int):
    for i in range(3):
        result = note([i]), note("a"), n * n + note(i), log.count(note(n))
    return result


def nested_loops(rows: list[list[int]]):
    total = 0
    for y, row in enumerate(rows, 1):
        for x in reversed(range(len(row))):
            for cell in row:
                total += x * y * cell
    return total


def in_with(n: int):
    with contextlib.suppress(ZeroDivisionError), contextlib.nullcontext(5) as five:
        try:
            while n > 0:
                n = n * n // (five - 4)
                if n > 10**40:
                    return 1 // 0
        finally:
            note("cleaned")
    return n


def doubling(n: int):
    for _ in range(70):
        n += n
        sent = [n] + [(yield n)]
        note(sent[1])


def fused(values: list[int]):
    return sum(value * value for value in values), any(value * value > 10**30 for value in values)


def caller_variables():
    return dict(sys._getframe(1).f_locals)


def set_in_caller(name, value):
    sys._getframe(1).f_locals[name] = value


def seen_and_changed(n: int):
    half = 0.5
    for i in range(2):
        half *= n
        seen = caller_variables()
        set_in_caller("n", "ab" if i else 3)
    return seen["half"], seen["i"], seen["n"], n * 2


def literals():
    for _ in range(1):
        return (2 | -2) >> 2, 510 & 1125899906842623, (18446744073709551616 & 3) + 1, ~5 if 1125899906842623 else 0


for n in 3, 2**40, 1.5:
    log.clear()
    print(waiting_operands(n), log)
print(nested_loops([[1, 2], [2**61, 3], [4.5, 5]]), nested_loops([(1, 2), [3, 4]]))
log.clear()
print(in_with(3), log)
log.clear()
generator = doubling(1)
print(next(generator), [generator.send(i) for i in range(69)][-8:], log[-8:])
print(fused([1, 2]), fused([1, 2**60, 3]), fused([1, 0.5]))
print(seen_and_changed(4), literals())
