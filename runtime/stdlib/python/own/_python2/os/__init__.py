"""Python 2's `os`."""

import os as _os

import _py2

from _python2 import _adapting
from _python2 import errno as errno
from _python2._hints import Any
from _python2.os import path as path

_adapting.borrow(
    globals(),
    _os,
    """_exit abort access altsep chdir chmod chown chroot close closerange confstr confstr_names ctermid curdir defpath
    devnull dup2 execl execle execlp execlpe execv execve execvp execvpe extsep fchdir fchmod fchown fdatasync fork
    forkpty fpathconf fstat fstatvfs fsync ftruncate getcwd getegid geteuid getgid getgroups getloadavg getlogin getpgid
    getpgrp getpid getppid getresgid getresuid getsid getuid initgroups isatty kill killpg lchown linesep link lseek
    lstat major makedev minor mkdir mkfifo mknod name nice pardir pathconf pathconf_names pathsep putenv remove
    removedirs rename renames rmdir sep setegid seteuid setgid setgroups setpgid setpgrp setregid setresgid setresuid
    setreuid setsid setuid spawnl spawnle spawnlp spawnlpe spawnv spawnve spawnvp spawnvpe stat stat_result statvfs
    startfile statvfs_result strerror symlink sysconf sysconf_names system tcgetpgrp tcsetpgrp ttyname umask unlink
    unsetenv wait wait3 wait4 waitpid WCOREDUMP WEXITSTATUS WIFCONTINUED WIFEXITED WIFSIGNALED WIFSTOPPED WSTOPSIG
    WTERMSIG""",
)
_adapting.borrow(globals(), _os, "read urandom", _py2.binary)
_adapting.borrow_constants(
    globals(), _os, "EX_ O_ P_NOWAIT P_WAIT SEEK_ ST_ F_OK R_OK W_OK X_OK WCONTINUED WNOHANG WUNTRACED"
)
error = _py2.OSError


class _Environ(metaclass=_py2.classobj):
    """The environment, as a dictionary of byte strings."""

    def __getitem__(self, key: str) -> str:
        if not isinstance(key, str):
            raise KeyError(key)
        return _os.environ[key]

    def __setitem__(self, key: str, value: str) -> None:
        for position, text in enumerate((key, value), 1):
            if not isinstance(text, str):
                kind = "None" if text is None else _py2.type_of(text).__name__
                raise TypeError(f"putenv() argument {position} must be string, not {kind}")
        _os.environ[_py2.str_of(key)] = _py2.str_of(value)

    def __delitem__(self, key: str) -> None:
        del _os.environ[key]

    def __contains__(self, key: object) -> bool:
        return isinstance(key, str) and key in _os.environ

    has_key = __contains__

    def __iter__(self) -> Any:
        return iter(list(_os.environ))

    def __len__(self) -> int:
        return len(_os.environ)

    def __repr__(self) -> str:
        return repr(self.copy())

    def __cmp__(self, other: Any) -> Any:
        return _py2.builtins.cmp(self.copy(), other.copy() if isinstance(other, _Environ) else other)

    def get(self, key: str, failobj: object = None) -> object:
        return self[key] if key in self else failobj

    def setdefault(self, key: str, failobj: Any = None) -> str:
        if key not in self:
            self[key] = failobj
        return self[key]

    def update(self, other: Any = (), **keywords: str) -> None:
        for key, value in dict(other, **keywords).items():
            self[key] = value

    def copy(self) -> dict[str, str]:
        return dict(_os.environ)

    def __getattr__(self, name: str) -> Any:
        if name in ("pop", "popitem", "clear"):
            return getattr(_os.environ, name)
        if name in ("keys", "values", "items"):
            return lambda: list(getattr(_os.environ, name)())
        if name in ("iterkeys", "itervalues", "iteritems"):
            return lambda: iter(list(getattr(_os.environ, name[4:])()))
        raise AttributeError(f"_Environ instance has no attribute '{name}'")


environ = _Environ()


def getenv(key: str, default: object = None) -> object:
    return environ.get(key, default)


def getcwdu() -> Any:
    return _adapting.decode(_os.getcwd())


def _decoded(name: str) -> Any:
    try:
        return _adapting.decode(name)
    except UnicodeDecodeError:
        return name


def listdir(path: str) -> list[str]:
    names = _os.listdir(path)
    return [_decoded(name) for name in names] if isinstance(path, _py2.unicode) else names


def readlink(path: str) -> Any:
    target = _os.readlink(path)
    return _decoded(target) if isinstance(path, _py2.unicode) else target


def makedirs(name: str, mode: int = 0o777) -> None:
    # Unlike Python 3, this gives the mode to the folders between, too.
    parent, last = _os.path.split(name.rstrip("/" + _os.sep))
    if parent and not _os.path.exists(parent):
        try:
            makedirs(parent, mode)
        except FileExistsError:
            pass
        if last == ".":
            return
    _os.mkdir(name, mode)


def walk(top: str, topdown: bool = True, onerror: Any = None, followlinks: bool = False) -> Any:
    try:
        names = listdir(top)
    except OSError as failure:
        if onerror is not None:
            onerror(_py2.visible(failure))
        return
    folders: list[str] = []
    files: list[str] = []
    for name in names:
        (folders if _os.path.isdir(_os.path.join(top, name)) else files).append(name)
    if topdown:
        yield top, folders, files
    for name in folders:
        inner = _os.path.join(top, name)
        if followlinks or not _os.path.islink(inner):
            yield from walk(inner, topdown, onerror, followlinks)
    if not topdown:
        yield top, folders, files


def utime(path: str, times: Any) -> None:
    _os.utime(path, times)


def stat_float_times(newvalue: bool = True) -> bool:
    if not newvalue:
        raise NotImplementedError("the times that stat gives are always floats")
    return True


def _as_tuple(function: Any) -> Any:
    return _adapting.named_after(function, lambda: tuple(function()))


_adapting.borrow(globals(), _os, "times uname", _as_tuple)


def write(fd: int, string: Any) -> int:
    return _os.write(fd, _py2.to_bytes(string))


def _inherited(function: Any) -> Any:
    """Lets children inherit the descriptors that the function makes."""

    def call(*args: Any) -> Any:
        made = function(*args)
        for descriptor in made if isinstance(made, tuple) else (made,):
            _os.set_inheritable(descriptor, True)
        return made

    return _adapting.named_after(function, call)


_adapting.borrow(globals(), _os, "dup open openpty pipe", _inherited)


def fdopen(fd: int, mode: str = "r", bufsize: int = -1) -> Any:
    from _python2._descriptors import file_of

    return file_of(fd, "<fdopen>", mode, bufsize)


def tmpfile() -> Any:
    from _python2.tempfile import TemporaryFile

    return TemporaryFile()


def tempnam(folder: str | None = None, prefix: str | None = None) -> str:
    import tempfile

    return tempfile.mktemp("", prefix or "file", folder)


def tmpnam() -> str:
    return tempnam()


def popen(command: str, mode: str = "r", bufsize: int = -1) -> Any:
    from _python2._descriptors import pipe_to

    return pipe_to(command, mode, bufsize)


def popen2(cmd: Any, mode: str = "t", bufsize: int = -1) -> tuple[Any, ...]:
    from _python2.popen2 import Popen3

    child = Popen3(cmd, False, bufsize, mode)
    return child.tochild, child.fromchild


def popen3(cmd: Any, mode: str = "t", bufsize: int = -1) -> tuple[Any, ...]:
    from _python2.popen2 import Popen3

    child = Popen3(cmd, True, bufsize, mode)
    return child.tochild, child.fromchild, child.childerr


def popen4(cmd: Any, mode: str = "t", bufsize: int = -1) -> tuple[Any, ...]:
    from _python2.popen2 import Popen4

    child = Popen4(cmd, bufsize, mode)
    return child.tochild, child.fromchild
