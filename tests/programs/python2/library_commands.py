"""The commands and signals of Unix, through the modules of Python 2."""
import commands, os, pipes, platform, select, shlex, signal, subprocess, sys

def attempt(function, *args):
    try:
        print repr(function(*args))
    except Exception, error:
        print error.__class__.__name__, error

attempt(open, '.')
attempt(os.mkdir, '.')
attempt(os.listdir, 'none')
print sys.platform, list(os.walk('/dev/null')), os.path.join('a', u'b')
os.environ['GREETING'] = 'caf\xe9'
pipe = os.popen('echo $GREETING; exit 3')
print repr(pipe.read()), pipe.close(), commands.getstatusoutput('echo a; echo b >&2; exit 1')
sink, source = os.popen2('cat')
sink.write('through')
sink.close()
print source.read()
child = subprocess.Popen('cat; echo e >&2', shell=True, stdin=-1, stdout=-1, stderr=-1)
print [len(text) for text in child.communicate('\xff' * 200000)], child.returncode
print repr(subprocess.check_output(['printf', 'a\\r\\n'], universal_newlines=True))
attempt(subprocess.check_call, ['false'])
attempt(subprocess.call, ['/no/such/program'])
reading, writing = os.pipe()
os.write(writing, '\x80\n')
os.close(writing)
print select.select([reading], [], [], 5)[0] == [reading], os.fdopen(reading).readlines()
print shlex.split('a "b c" \xe9'), list(shlex.shlex('a+b')), pipes.quote("it's"), platform.python_version()[:3]
signal.signal(signal.SIGUSR1, lambda number, frame: sys.stdout.write('signal %r\n' % number))
os.kill(os.getpid(), signal.SIGUSR1)
print signal.getsignal(signal.SIGUSR2) == signal.SIG_DFL, [signal.SIGINT]
