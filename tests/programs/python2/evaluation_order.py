"""The order of evaluation, the lines in tracebacks, and how long `sys.exc_info()` lasts."""
import sys


def show(value):
    print value,
    return value


def take(*positional, **named):
    print positional, sorted(named.items())


print sorted({show(1): show(2), 3: show(4), show(5): show(6)}.items())
print {show('key'): show('value') for _ in [0]}
take(show(1), a=show(2), *show([3]), **show({'b': 4}))
take(*show([1]), a=show(2))
items = [0, 8]
show(items)[show(1)] /= show(2)
show(items)[show(0):show(1)] *= show(2)
print items


def line_of(function):
    try:
        function()
    except Exception:
        return sys.exc_info()[2].tb_next.tb_lineno - function.func_code.co_firstlineno


def in_a_call():
    int('a',
        10,
        )


def in_an_argument():
    take(1,
         missing,
         2)


def after_a_string():
    """a
    b""" + 1


@apply
def decorated():
    return sys._getframe().f_code.co_firstlineno


print line_of(in_a_call), line_of(in_an_argument), line_of(after_a_string), decorated


def current():
    return getattr(sys.exc_info()[0], '__name__', None)


def handles():
    print current(),
    try:
        [][0]
    except IndexError:
        pass
    return current()


def generates():
    try:
        {}[0]
    except KeyError:
        yield current()
    yield current()


try:
    1 / 0
except ZeroDivisionError:
    pass
print handles(), current(), [(inside, current()) for inside in generates()]
print list((lambda: (yield 1))())

generator = generates()
print generator.gi_running, generator.gi_frame.f_restricted, generator.next.__name__
for arguments in [('text',), (KeyError, 1, 2), (KeyError, 'thrown')]:
    try:
        generator.throw(*arguments)
    except Exception, error:
        print repr(error)


class Manager:
    def __init__(self, swallows):
        self.swallows = swallows

    def __enter__(self):
        pass

    def __exit__(self, *details):
        print current(),
        return self.swallows


def manages(swallows):
    with Manager(swallows):
        [][0]
        print 'unreached'
    return current()


print manages(True), current(), line_of(lambda: manages(False))
try:
    manages(False)
except IndexError:
    entry = sys.exc_info()[2].tb_next
    print entry.tb_lineno - manages.func_code.co_firstlineno, entry.tb_next
