# The type unicode, how it mixes with str, and codecs.
import codecs
import warnings


def attempt(function):
    try:
        print repr(function())
    except Exception, error:
        print type(error).__name__ + ':', error


word = u'stra\xdfe \u0394\U0001f600'
print [word, len(word), word[4], word[-2:], word[::3], list(word[:2]), word[:2] * 2, unichr(0x394)]
print [word.upper(), word.title(), word.swapcase(), word.split(), word.partition(' '), u'a'.center(3, '*')]
print [u'a\x1cb\x85c'.split(), u'a\u2028b'.splitlines(), u'\xb2'.isdigit(), u'abc'.translate({97: u'xy', 98: None})]
print ['a' + u'b', u'a' + 'b', '-'.join(['a', u'b']), u'-'.join('ab'), 'a b'.split(u' '), 'aba'.replace('a', u'c')]
print u'a' in 'abc', 'a' in u'abc', u'a' == 'a', u'a' < 'b', {u'a': 1}['a'], hash(u'abc') == hash('abc')
print ['%s %s' % ('a', u'\xe9'), u'%s %r %d %c' % ('a', u'b', 1, 0x394), '%r' % u'a', '%(k)s' % {'k': u'v'}]
print [u'{0} {1!r:>5}'.format('a', u'b'), '{0}'.format(u'a'), format(1.5, u'.2f'), format(u'a', '3')]
print [unicode(), unicode(1.5), unicode('a'), unicode('\xc3\xa9', 'utf-8'), unicode('\xff', errors='replace')]
print type(u''), type(str(u'a')), unicode.__name__, isinstance('', unicode)


class Both(object):
    def __str__(self):
        return 'narrow'

    def __unicode__(self):
        return u'w\xefde'


class Classic:
    def __str__(self):
        return u'\xe9'


class Derived(unicode):
    pass


print [str(Both()), unicode(Both()), '%s' % Both(), u'%s' % Both(), unicode(Classic()), '%s' % Classic()]
print type(Derived('a')), type(unicode(Derived('a'))), type(Derived('a').upper()), [Derived('\xe9', 'latin-1')]

for codec in ['utf-8', 'utf-16-le', 'unicode_escape', 'raw_unicode_escape', 'utf-7']:
    print repr(word.encode(codec)), word.encode(codec).decode(codec) == word
print [word.encode('ascii', handler) for handler in ['ignore', 'replace', 'xmlcharrefreplace', 'backslashreplace']]
print [u'\u20ac'.encode('cp1252'), '\x80'.decode('cp1252'), u'\ud800'.encode('utf-8'), '\xed\xa0\x80'.decode('utf-8')]
print ['a'.encode('utf-8'), u'a'.decode('utf-8'), u'a'.encode()]


def reverse(text, errors='strict'):
    return text[::-1], len(text)


codecs.register(lambda name: (reverse, reverse, None, None) if name == 'backwards' else None)
codecs.register_error('shown', lambda error: (u'<%r>' % error.object[error.start], error.end))
print ['ab\xff'.encode('backwards'), u'ab'.decode('backwards')]
print ['a\xffb'.decode('ascii', 'shown'), u'a\xffb'.encode('ascii', 'shown')]

try:
    'a\xff'.decode('utf-8')
except UnicodeDecodeError, error:
    print [error.encoding, error.object, error.start, error.end], repr(error)
try:
    u'a\xff'.encode('ascii')
except UnicodeEncodeError, error:
    print [error.encoding, error.object, error.start, error.end], repr(error)
print UnicodeDecodeError('own', '\xfe', 0, 1, 'why')

with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter('always')
    print u'\xe9' == '\xe9', '\xe9' != u'\xe9'
for warning in caught:
    print warning.category.__name__, warning.message

for function in [
    lambda: u'a' + '\xe9',
    lambda: u'a' < '\xe9',
    lambda: '\xe9%s' % u'a',
    lambda: '\xe9'.join([u'a', u'b']),
    lambda: '\xe9'.encode('utf-8'),
    lambda: str(u'\xe9'),
    lambda: str(Classic()),
    lambda: '{0}'.format(u'\u0394'),
    lambda: u'a' + 1,
    lambda: unicode(u'a', 'ascii'),
    lambda: u'a'.translate({97: 'b'}),
    lambda: unichr(0x110000),
]:
    attempt(function)
