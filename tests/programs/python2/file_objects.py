# The type file, the print statement and raw_input.
import os
import sys
import tempfile
import weakref


def attempt(function):
    try:
        print repr(function())
    except Exception, error:
        print type(error).__name__ + ':', error


folder = tempfile.mkdtemp()
os.chdir(folder)

with open('data', 'wb') as out:
    print out.write('one\xff\r\n'), out.tell(), out.name, out.mode, out.closed, out.encoding, out.newlines
    out.writelines(['two\r', 'three\n', buffer('four')])
print out.closed, repr(out).split(' at ')[0], type(out), isinstance(sys.stdout, file), sys.stderr.name

source = file('data', 'rb')
print [source.read(2), source.readline(), source.readline(2), source.tell(), source.readlines(), source.read()]
source.seek(-4, 2)
room = bytearray(3)
print source.readinto(room), room, source.isatty(), source.xreadlines() is source, source.next(), list(source)

source = open('data', 'U')
print [source.readline(), source.tell(), source.read(5), list(source), source.newlines]

both = open('data', 'r+b')
both.write('ONE')
both.seek(0, 1)
print repr(both.read(1)), both.truncate(), both.close(), repr(open('data', 'rb').read())
both = open('data', 'a+b')
print repr(both.read())
both.write('!')
watcher = weakref.ref(both)
del both
print watcher(), repr(open('data', 'rb').read())

eager = open('data', 'w', 0)
eager.write('at once')
print open('data').read()


class Log(file):
    def __init__(self, name):
        file.__init__(self, name, 'w')
        self.lines = 0

    def close(self):
        print 'closing', self.lines
        file.close(self)


with Log('data') as log:
    print >>log, 'a', 1,
    print log.softspace,
    print >>log, 'b\n', 'c\t', 'd ', '', u'e'
    print log.softspace
print repr(open('data').read())


class Collector:
    def __init__(self):
        self.pieces = []

    def write(self, piece):
        self.pieces.append(piece)


collector = Collector()
print >>collector, 1.0 / 3, u'\xe9', [2L],
print collector.pieces, collector.softspace

open('data', 'w').write('first\nlast')
sys.stdin = open('data')
print 'asking',
print [raw_input('? '), raw_input()]

for function in [
    raw_input,
    lambda: open('missing'),
    lambda: open('data', 'z'),
    lambda: open('data', 'wU'),
    lambda: open('data').write('a'),
    lambda: open('data', 'a').read(),
    lambda: open('data', 'a').write(1),
    lambda: open('data', 'a').write(u'\xe9'),
    lambda: open('data', 'a').writelines([1]),
    lambda: open('data').seek(-1),
    lambda: out.read(),
    lambda: iter(out),
]:
    attempt(function)

del source, eager, sys.stdin
os.remove('data')
os.chdir('/')
os.rmdir(folder)
print 'the last line is ended at exit',
