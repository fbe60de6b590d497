"""Where names live: leaking targets, private names, late `global`, `exec` and `import *` in functions."""
import warnings

warnings.simplefilter('ignore', SyntaxWarning)
x = 'global'


def leaks():
    [x for x in 'ab']
    list(y for y in 'ab'), {z for z in 'ab'}, {w: 1 for w in 'ab'}
    return sorted(locals()), x, [f() for f in [lambda: x for x in 1, 2]]


class Leaks:
    size = 2
    squares = [n * size for n in range(size)]


print leaks(), Leaks.n, Leaks.squares


def late():
    counter = 1
    global counter


late()
print counter


class _Private:
    __hidden = 1

    def __method(self, __argument=2):
        global __shared
        __shared = self.__hidden + __argument
        import math as __math
        return sorted(locals())


print sorted(vars(_Private)), _Private()._Private__method(), _Private__shared


def around():
    x = y = 'enclosing'

    class Inner:
        first = x
        x = 'class'
        second = y

        def method(self):
            return x

    return Inner.first, Inner.second, Inner().method()


print around()


def rebinds(a):
    b = 1
    exec 'a += b; b = 5; x = "made"; fresh = a'
    try:
        exec 'b = 6; 1 / 0'
    except ZeroDivisionError:
        pass
    return a, b, x, fresh


def leaves_alone():
    a, space, own = 1, {'a': 10}, {}
    exec 'a += 1' in space
    exec 'b = a' in space, own
    exec('c = a + 1', space, own)
    exec 'def f():\n global d\nd = 3' in space, own
    return a, space['a'], own['b'], own['c'], space['d']


def through_locals():
    a = 1
    exec 'a = 2; made = 3' in globals(), locals()
    return a, made


def stars():
    pi = 3
    from math import *
    return int(pi * 100), floor(2.5)


print rebinds(1), x, leaves_alone(), through_locals(), stars()

for text in [
    'def f():\n exec ""\n return lambda: a',
    'def f():\n def g():\n  from math import *\n  return a',
    'def f(a):\n global a',
]:
    try:
        exec text
    except SyntaxError, error:
        print error.msg, len(error.args)

warnings.simplefilter('error', SyntaxWarning)
try:
    exec 'def f():\n a = 1\n global a'
except SyntaxError, error:
    print error
