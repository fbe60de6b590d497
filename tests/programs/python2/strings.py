# The type str holds bytes: its methods, its operators, bytearray and buffer.


def attempt(function):
    try:
        print repr(function())
    except Exception, error:
        print type(error).__name__ + ':', error


word = 'caf\xe9 \xc9t\xe9'
print repr(word), len(word), repr(word.upper()), repr(word.title()), repr(word.swapcase())
print word.isalpha(), '\xe9'.islower(), '\xb2'.isdigit(), '\xa0'.isspace(), '\x1c'.isspace(), '\x0b'.isspace()
print 'a\x1cb c\xa0d\x85e'.split(), 'a\x0bb\x0cc\r\nd\x85e'.splitlines(True), repr('\xa0 a \x1f '.strip())
print 'a,b,,c'.rsplit(',', 2), word.partition('\xe9'), word.find('\xc9'), word.count('\xe9')
print repr('ab'.center(5, '\xff')), repr('-7'.zfill(4)), repr('a\tb'.expandtabs(4)), 'abc'.startswith(('x', 'ab'))
print repr('it\'s'), repr('"\'\t\0\x7f'), [chr(200), ord('\xc8')], intern('ab' + 'c') is intern('abc')
print 'abcdef'.__getslice__(-2, 3), 'abcdef'[-2:], 'abcdef'[::-2], 'ab' * 2
print isinstance('', basestring), isinstance(u'', basestring), isinstance(u'', str), str.__bases__

table = ''.join([chr(255 - code) for code in range(256)])
print repr('ab\xff'.translate(table)), repr('banana'.translate(None, 'a')), repr('abc'.translate(table, 'b'))

print '%s|%5s|%-5s|%.2s|%r|%c%c' % ('a', 'b', None, 'xyz', 'q', 65, 'z')
print '%d %i %x %X %#x %#o %o %+05d %.3d' % (3.9, 10L, 255.5, 2 ** 70, 255L, 8, -8, 42, 7)
print '%s %r %s %s' % (10L, 10L, 0.1 + 0.2, [0.1]), '%e %g %5.1f %5%' % (1234.5, 1e-5, 2.25)
print '%(a)s %(b(c))03d' % {'a': 1, 'b(c)': 2}, '%*.*f' % (8, 2, 3.14159), repr('%c' % 233)
print '{0} {1!r} {x[0]:>4} {0.real:{2}}'.format(1.0 / 3, 'b', '.2f', x=[7]), '{:,}|{:^6}'.format(10 ** 7, None)
print format(1e11, '8'), format(10L), format(True), format(255, '#x'), list('a{0!r:x}b'._formatter_parser())

for codec in ['hex', 'base64', 'string_escape']:
    print repr(word.encode(codec)), word.encode(codec).decode(codec) == word
print repr(word.encode('zlib').decode('zlib')), repr('Hello'.encode('rot13')), repr('Uryyb'.decode('rot13'))

array = bytearray('ab\xff')
array.append('c')
array.extend('de')
array[0] = 'A'
array[1:2] = 'BB'
print repr(array), repr(str(array)), array == 'ABB\xffcde', array.split('\xff'), 'cd' in array
print repr('x' + array[:1]), repr(array[:1] + 'x'), repr(array.decode('latin-1')), bytearray(['a', 98])
print repr(bytearray(u'\xe9', 'utf-8')), repr(memoryview('ab\xff')[1:].tobytes())

window = buffer('ab\xffde', 1, 3)
print len(window), repr(str(window)), repr(window[1]), repr(window[::-1]), repr(window + 'x'), repr(window * 2)
print window == buffer('b\xffd'), list(buffer(window, 2)), 'xb\xffd'.find(window)


class Text(str):
    def __str__(self):
        return 'shown'


print str(Text('a')), '%s' % Text('a'), type(Text('a').lower()), type(Text('a') + 'b'), repr(Text(u'a'))

for function in [
    lambda: 'a' + 1,
    lambda: 1 in 'a',
    lambda: 'a'.find(1),
    lambda: 'a'.strip(1),
    lambda: 'a'.startswith(1),
    lambda: 'a'.center(3, 'ab'),
    lambda: ''.join(['a', 1]),
    lambda: 'a'.translate('short'),
    lambda: chr(256),
    lambda: '%d' % 'a',
    lambda: '%f' % 'a',
    lambda: '%c' % 256,
    lambda: '%a' % 1,
    lambda: '%s %s' % (1,),
    lambda: '{1}'.format(0),
    lambda: format(1, 'xx'),
    lambda: 'abc'.decode('hex'),
    lambda: 'a'.encode('no such codec'),
    lambda: basestring(),
    lambda: array.append('ab'),
    lambda: window[3],
]:
    attempt(function)
