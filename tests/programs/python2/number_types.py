# int, long, float and complex: their text, their constructors and their old methods.


def attempt(function):
    try:
        print repr(function())
    except Exception, error:
        print type(error).__name__ + ':', error


print [1L, 1L + 1, 1 + 1L, 7L / 2, -7 // 2L, 7L % 4, 2L ** 3, 2L ** -1, 1L << 2, ~1L, -1L, abs(-1L), 6L & 3, 1L * 1.5]
print [2 ** 62, 2 ** 63, -2 ** 64, 10L ** 20 / 10L ** 19, divmod(7L, 2), pow(2L, 5, 7), pow(2, 5, 7), (3L).real]
print 1L, 2 ** 70, str(True), type(2 ** 70), (2 ** 70).__class__, type(1L), isinstance(1L, int), isinstance(2 ** 70, long)
print hex(255), hex(-255L), hex(2 ** 64), oct(8), oct(0), oct(0L), oct(-8L), len(str(10 ** 5000))
print 1L == 1, {1: 'a'}[1L], 'abc'[1L], [0] * 2L, range(2L)

print [int('010'), int('010', 0), int(' - 7 '), int('0x1f', 0), int('0b11', 0), int('z', 36), int(u'\u0661\u0662')]
print [long('10L'), long('0x10l', 16), long('017', 0), long(2.9), long(), long(x='5'), int(5L), int('9' * 20), int(1e19)]
print [float(' 1.5 '), float('-inf'), float(u'\u0661.5'), float(1L), complex('1+2j'), complex(1j, 1j), complex(imag=2)]

print 0.1 + 0.2, repr(0.1 + 0.2), 1.0, 1e11, 123456789012.0, 1e-5, 1 / 3.0, -0.0, 1e300 * 1e300
print 1j / 3, complex(1e12, 1), repr(1j / 3), (5 + 3j) // 2, (5 + 3j) % 2, divmod(5 + 3j, 2)
print [round(0.5), round(-2.5), round(2.675, 2), round(0.125, 2), round(-0.375, 2), round(25, -1), round(1e22, 3)]
print [round(3), round(5e15 + 1), round(150L, -2), round(0.3, 400), round(123.0, -400), round(2.0 ** 51 + 0.25, 1)]

print [(7).__div__(2), (2).__rdiv__(7), (7.0).__div__(2), (7).__div__(2.0), (1).__cmp__(2), (0.0).__nonzero__()]
print [(1).__coerce__(1L), (1L).__coerce__(1), (1.0).__coerce__(2L), (1j).__coerce__(2), (1).__long__(), (1.9).__long__()]


class Counted(long):
    pass


class Old:
    def __long__(self):
        return 5

    def __int__(self):
        return 6L

    def __hex__(self):
        return 'hexadecimal'

    def __oct__(self):
        return 8


class Whole(object):
    def __trunc__(self):
        return 9


class Small(int):
    def __repr__(self):
        return 'small'


print [Counted('12'), Counted(3) + 1, type(Counted(3)), type(+Counted(3)), Small(4), str(Small(4))]
print [long(Old()), int(Old()), hex(Old()), '%d' % Old(), int(Whole()), long(Whole())]

for function in [
    lambda: int('1L'),
    lambda: int('1_0'),
    lambda: int('08', 0),
    lambda: int(u'x'),
    lambda: int('1\0'),
    lambda: int(None),
    lambda: int([]),
    lambda: long('1', 1),
    lambda: long(1, 2),
    lambda: Small(2 ** 70),
    lambda: float('x'),
    lambda: float('1x'),
    lambda: float(None),
    lambda: complex('1', 1),
    lambda: 1L / 0,
    lambda: 1j % 0,
    lambda: pow(2, -1, 3),
    lambda: pow(-8, 0.5),
    lambda: hex(1.0),
    lambda: oct(Old()),
    lambda: round('1'),
]:
    attempt(function)
