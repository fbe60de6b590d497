"""The spellings that Python 3 dropped.
    The indentation of a docstring stays."""
import sys

print repr(__doc__)
print 0177, 0o17, 0b11, 0xffL, 00, 09.5, 1e3, 1.j, -1j, 1if 1else 2
print `10L`, `-10L`, `0xffffffffffffffff`, `01777777777777777777777`, `2 ** 64 - 2 ** 64`, `-9223372036854775808`
print `1, 'a'`, `[`1`]`, 1 <> 2, 1 <> 1 < 2
print `ur'\u0041\n'`, `u'\N{EM DASH}\101' 'b'`, `b'\x41\777\q' R'\n'`, `'\u0041'`


class Writer:
    def write(self, text):
        sys.stdout.write('<%s>' % text)


def writer():
    sys.stdout.write('once')
    return Writer()


print 'a', 'b',
print 'c\n', 'd'
print >>writer(), 1, 2,
print >>writer()
print >>None, 'to stdout'


def pairs(a, (b, (c,)), (d, e)=(4, 5), *rest):
    return a, b, c, d, e, rest


print pairs(1, [2, 'x']), pairs.func_code.co_varnames[:3], (lambda (x, y): x - y)((3, 1))
print [x for x in 1, 2], x, [f() for f in lambda: 1, lambda: 2 if f]


class Shown:
    def __getitem__(self, key):
        return key

    def __getslice__(self, start, stop):
        print 'get', start, min(stop, 99),
        return [start]

    def __setslice__(self, start, stop, value):
        print 'set', start, min(stop, 99), value

    def __delslice__(self, start, stop):
        print 'del', start, min(stop, 99)


shown = Shown()
print shown[...], shown[1:2:], shown[1:2, ...], shown[1,], shown[:], shown[1:]
shown[1:2] += [3]
shown[:3], (x, shown[4:]) = 'a', 'bc'
y = shown[:] = 7
for shown[0:1] in 8, 9:
    del shown[2:], [shown[:]]

caught = [None, None]
try:
    raise KeyError, ('a', 'b')
except KeyError, (first, second):
    print first, second
try:
    raise ValueError, 'kept', None
except (KeyError, ValueError) as caught[1]:
    pass
print caught
try:
    assert 1 < 0, 'why'
except AssertionError, shown.error:
    print shown.error

shown.size = x = caught[0] = 7
shown.size /= 2
x /= -2
caught[0] /= 2.0
print shown.size, x, caught[0], 7 / 2, 7 // 2.0

nonlocal, async, await = 1, 2, 3
print nonlocal + async + await, __debug__
True, False = False, True
print True, 1 == 1

for text in ['x = 1 +', 'f(a b)', 'if 1:\npass', 'None = 1', 'def f():\n yield\n return 1', '09', "x = 'a"]:
    try:
        compile(text, 'text', 'exec')
    except SyntaxError, error:
        print type(error).__name__, error.msg, error.lineno, error.offset
exec compile('1 + 1; None; "shown"', 'text', 'single')
