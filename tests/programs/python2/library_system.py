"""Files, processes, threads and time, through the modules of Python 2."""
import calendar, datetime, errno, fileinput, fnmatch, glob, gzip, io, ntpath, os, os.path, posixpath
import Queue, shutil, stat, subprocess, sys, tempfile, thread, threading, time, zipfile

def attempt(function, *args):
    try:
        print repr(function(*args))
    except Exception, error:
        print error.__class__.__name__, error

def portable(paths):
    return repr(paths).replace('\\\\', '/')

folder = tempfile.mkdtemp()
os.chdir(folder)
os.makedirs('a/b')
open('a/caf\xc3\xa9.txt', 'wb').write('one\ntwo\xff\n')
print sorted(os.listdir('a')), sorted(os.listdir(u'a')), portable(glob.glob('a/*.txt') + glob.glob(u'a/*.txt'))
print portable(list(os.walk('a'))), type(os.getcwdu()), stat.S_ISDIR(os.stat('a')[stat.ST_MODE])
os.path.walk('a', lambda seen, top, names: sys.stdout.write('%s %s %d\n' % (seen, portable(top), len(names))), 'saw')
print portable([os.path.join('a', u'b'), os.path.normpath(u'a/../b'), os.path.splitext('a.b'), os.path.split(u'a/b')])
print [posixpath.join('a', u'b'), ntpath.join('c:a', u'b'), ntpath.splitdrive('c:/a'), ntpath.normpath('a/./b')]
attempt(shutil.copy, 'none', 'a')
attempt(io.open, 'none')
shutil.copy('a/caf\xc3\xa9.txt', 'copy')
print [(fileinput.lineno(), line) for line in fileinput.input(['copy'])], fnmatch.translate('*.[!a]?'), errno.ENOENT
print io.open('copy', encoding='latin-1').readlines(), list(io.open('copy', 'rb')), io.BytesIO('ab').read(1)
attempt(io.StringIO().write, 'bytes')
packed = gzip.open('packed.gz', 'wb')
print >>packed, 'caf\xe9', 1
packed.close()
print gzip.open('packed.gz').readlines()
attempt(gzip.open('copy').read)
with zipfile.ZipFile('all.zip', 'w', zipfile.ZIP_DEFLATED) as archive:
    archive.writestr('x', '\xff' * 3)
archive = zipfile.ZipFile(open('all.zip', 'rb'))
print archive.namelist(), repr(archive.read('x'))
del archive
with tempfile.NamedTemporaryFile(dir='.') as named:
    named.write('\xe9')
    named.seek(0)
    print repr(named.read()), os.path.exists(named.name),
print os.path.exists(named.name), isinstance(tempfile.TemporaryFile(), file) or os.name == 'nt'
os.chdir('/')
shutil.rmtree(folder)

os.environ['GREETING'] = 'caf\xe9'
print os.environ.has_key('GREETING'), type(os.environ.keys()), repr(os.getenv('GREETING')), hasattr(os, 'fspath')
attempt(os.environ.__setitem__, 'N', 1)
pipe = os.popen('echo one&& exit 3')
print repr(pipe.read()), pipe.close() == (3 if os.name == 'nt' else 3 << 8)
child = subprocess.Popen('echo out&& echo err>&2', shell=True, stdin=-1, stdout=-1, stderr=-1, universal_newlines=True)
print child.communicate(), child.returncode

class Worker(threading.Thread):
    def __init__(self, jobs):
        threading.Thread.__init__(self)
        self._started, self._target = False, jobs
        self.setDaemon(True)

    def run(self):
        for job in iter(self._target.get, None):
            results.put((job * job, threading.currentThread() is self))

jobs, results = Queue.Queue(), Queue.Queue()
worker = Worker(jobs)
worker.start()
map(jobs.put, [2, 3, None])
worker.join()
print results.get(), results.get(), worker.getName(), worker.isAlive(), threading.currentThread().name
attempt(results.get_nowait)
done = threading.Event()
thread.start_new_thread(done.set, ())
done.wait()
print done.isSet(), Queue.Empty

moment = datetime.datetime(2004, 2, 29, 13, 5)
span = moment - datetime.datetime(2004, 1, 1)
print repr(span), repr(span / 7), repr(moment.strftime(u'%d %b')), bool(datetime.time()), hasattr(datetime, 'timezone')
print time.strftime('%Y-%m-%d', [99, 1, 2, 0, 0, 0, 0, 1, 0]), time.strptime('2004-03', '%Y-%m')[:3]
print calendar.monthrange(2004, 2), calendar.timegm(moment.timetuple()), type(time.clock()), hasattr(time, 'monotonic')
