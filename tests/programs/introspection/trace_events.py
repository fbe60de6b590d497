"""sys.settrace and sys.setprofile tell of the same calls, lines and exceptions as in CPython."""
import sys


def events_of(function, install=sys.settrace):
    seen = []

    def tell(frame, event, argument):
        if frame.f_code.co_filename == __file__ and frame.f_code.co_name != "events_of":
            detail = argument[0].__name__ if event == "exception" else getattr(argument, "__name__", "")
            seen.append(f"{event[:4]}{frame.f_lineno - frame.f_code.co_firstlineno}{detail}")
        return tell

    install(tell)
    try:
        function()
    finally:
        install(None)
    print(function.__name__, *seen)


def square(n):
    return n * n


def loops():
    total = 0
    for n in range(3):
        if n == 1:
            continue
        total += square(n)
    while total:
        total -= 2
    pass


def handlers():
    try:
        {}["key"]
    except KeyError:
        len("")
    finally:
        done = True
    with memoryview(b""):
        done = False


def numbers():
    yield 1
    return "end"


def generators():
    for n in numbers():
        square(n)


def builtins():
    try:
        [].pop()
    except IndexError:
        square(abs(-2))


for function in loops, handlers, generators:
    events_of(function)
events_of(builtins, sys.setprofile)

# What is compiled runs untraced again afterwards, and a frame that is under way can be traced.
def joins_late():
    lines, value = [], 1
    sys._getframe().f_trace = lambda frame, event, _: lines.append(frame.f_lineno - frame.f_code.co_firstlineno)
    sys.settrace(lambda *_: None)
    value += 1
    value *= 5
    sys.settrace(None)
    return lines, value


print(joins_late(), sys.gettrace(), sys.getprofile())


def jumps():
    steps = [1]
    steps.append(2)
    steps.append(3)
    return steps


def skip_second(frame, event, _):
    if event == "line" and frame.f_lineno == jumps.__code__.co_firstlineno + 2:
        frame.f_lineno += 1
    return skip_second


sys.settrace(skip_second)
result = jumps()
sys.settrace(None)
print(result)


def failing(frame, event, _):
    raise LookupError("from the tracer")


sys.settrace(failing)
try:
    square(2)
except LookupError as error:
    print(error, sys.gettrace())
