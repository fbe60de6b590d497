"""Text files, errors and children on Windows. The expected output follows Python 2.7's manual, and was not recorded."""
import errno, msvcrt, os, subprocess, sys, urllib

print sys.platform, os.name, repr(os.linesep), subprocess.mswindows, hasattr(os, 'uname')

with open('text', 'w') as out:
    print >>out, 'one'
    out.write('two\rthree\n')
print repr(open('text', 'rb').read()), open('text').readlines(), open('text', 'U').readlines()
with open('text') as source:
    source.read(4)
    place = source.tell()
    source.read()
    source.seek(place)
    print place, repr(source.read(3))

try:
    os.mkdir('text')
except OSError, error:
    print type(error).__name__, error.winerror, error.errno == errno.EEXIST, str(error)[:11], error.filename
made = WindowsError(2, 'absent', 'name')
print made, made.errno == errno.ENOENT, isinstance(made, OSError)

os.environ['GREETING'] = 'caf\xc3\xa9'
subprocess.check_call('mkdir %GREETING% gr\xc3\xbcn', shell=True)
print sorted(os.listdir(u'.'))
child = subprocess.Popen('set /p line=&& call echo %line%', shell=True, stdin=-1, stdout=-1)
print child.communicate('sent\r\n')
print urllib.pathname2url(r'c:\a b\c'), urllib.url2pathname('///C:/a%20b/c')
print msvcrt.setmode(1, os.O_BINARY) == os.O_TEXT, msvcrt.setmode(1, os.O_TEXT) == os.O_BINARY
