# What the optimiser does with Python 2's operations, first for the types that it expects and then for others.
import math
import sys
import __builtin__


def hidden(value):
    return eval('value')


def halve(a, b):
    return a / b


def divisions(n):
    whole, real, either = 0, 0.0, 1000
    for i in xrange(-n, n):
        whole += i / 3 + i / -4 + halve(i, 2)
        real += i / 4.0 + 1.0 * i / 8
        either /= 3 if i % 5 else 0.5
    return whole, real, either


class Ratio:
    def __div__(self, other):
        return 'div %s' % other

    def __rdiv__(self, other):
        return 'rdiv %s' % other


def quotients(pairs):
    for a, b in pairs:
        try:
            print repr(a / b),
        except ZeroDivisionError, error:
            print error,
    print


print divisions(20)
quotients([(7, 2), (-7, 2), (7.0, 2), (1, 0), (1.0, 0), (-sys.maxint - 1, -1), (True, 2)])
quotients(hidden([(7L, 2), (Ratio(), 2), (2, Ratio()), (1 << 70, 3), (1j, 2)]))
print [hidden(halve)(*pair) for pair in [(9, 2), (9.0, 2), (9L, 2), (Ratio(), 1)]]


def ranges(n):
    total = 0
    for i in range(n):
        for j in reversed(range(1, i)):
            total += j
        kept = range(i)
        kept.append(total)
    return total, kept, [k for k in range(n, 0, -2)]


def sums(n):
    for i in xrange(2):
        found = sum(0.1 for _ in xrange(n)), sum(k for k in (1, 2L, True)), sum(k for k in ()), sorted(-k for k in xrange(3))
        text = '-'.join(word for word in ('a', 'b')), '-'.join(word for word in ('a', u'b'))
    return found, text


print ranges(5), sums(10)


class Shape:
    sides = 0

    def __init__(self, size):
        self.size = size

    def area(self):
        return self.size * self.size / 2

    def __nonzero__(self):
        return self.size > 1

    def __cmp__(self, other):
        return cmp(self.size % 2, other.size % 2)

    def __getslice__(self, low, high):
        return low, high


class Square(Shape):
    def __init__(self, size):
        Shape.__init__(self, size)


def shapes(n):
    seen = []
    for i in xrange(n):
        shape = Square(i)
        seen.append((Shape.area(shape), shape.area(), Shape.sides, not shape, shape == Shape(1), shape[:i]))
    return seen


def kinds(values):
    for value in values:
        answers = [isinstance(value, int), isinstance(value, str), isinstance(value, (long, unicode)),
                   isinstance(value, Shape), isinstance(value, type), type(value) is int]
        print ''.join(['ny'[answer] for answer in answers]),
    print


def slices(values):
    for value in values:
        print value[1:], value[:-1], value[-9:2], value[1L:None], value[:]


def rounding(n):
    for i in xrange(n):
        print math.floor(i / 2.0), math.ceil(i), round(i), math.sqrt(i * i), max(i, 1L), abs(-i) * 2L,
    print


print shapes(3)
kinds([1, True, 1L, 1 << 55, 1 << 70, 'a', u'a', Square(1), Shape, int, None])
slices(['abc', [1, 2, 3], (1, 2, 3), u'abc'])
rounding(3)
__builtin__.range = lambda *bounds: [7]
__builtin__.sum = list
print ranges(5), sums(1)
