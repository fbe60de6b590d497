"""The variables of running frames, and the names, constants and positions of code."""
import inspect
import sys
import traceback

LIMIT = 3


def variables_above():
    return dict(sys._getframe(1).f_locals)


def sums(values):
    total, scale = 0, 0.5
    for value in values:
        total += value
        if value == LIMIT:
            print(variables_above())
    return total * scale


print(sums([1, 2, 3]))


def outer(offset):
    def inner(text):
        "Adds."
        return len(text.upper()) + offset + LIMIT + 1000 + missing

    return inner


print(outer(1).__code__.co_names, outer(1).__code__.co_consts[:2])
found = inspect.getclosurevars(outer(1))
print(found.nonlocals, found.globals, list(found.builtins), sorted(found.unbound))


def ratio(table, key):
    return table[key]["sum"] / table[key]["count"]


def report(table):
    return max(
        ratio(table, "a"),
        ratio(table, "é字") + 1,
    )


for second in {"sum": 1, "count": 0}, {"sum": 1}, None:
    try:
        report({"a": {"sum": 1, "count": 1}, "é字": second})
    except Exception as error:
        print(*(line for line in traceback.format_exc().splitlines() if "File" not in line), sep="\n")
        last = traceback.extract_tb(error.__traceback__)[-1]
        print(last.colno, last.end_colno, last.end_lineno - last.lineno)
