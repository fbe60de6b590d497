"""Python 2's `popen2`."""

import _py2

from _python2 import subprocess as _subprocess
from _python2._descriptors import wait_status as _wait_status
from _python2._hints import Any

__all__ = ["Popen3", "Popen4", "popen2", "popen3", "popen4"]


class Popen3(metaclass=_py2.classobj):
    def __init__(self, cmd: Any, capturestderr: bool = False, bufsize: int = -1, _mode: str = "t") -> None:
        self._start(cmd, _subprocess.PIPE if capturestderr else None, bufsize, _mode)

    def _start(self, cmd: Any, stderr: int | None, bufsize: int, mode: str) -> None:
        pipe = _subprocess.PIPE
        child = _subprocess.Popen(cmd, bufsize, None, pipe, pipe, stderr, close_fds=True, shell=isinstance(cmd, str))
        self._child, self.cmd, self.pid = child, cmd, child.pid
        self.tochild, self.fromchild, self.childerr = child.stdin, child.stdout, child.stderr
        for file in filter(None, (child.stdin, child.stdout, child.stderr)):
            file._set_crlf(_subprocess.mswindows and mode != "b")
        # Dropping a file must close its pipe.
        child.stdin = child.stdout = child.stderr = None

    def poll(self) -> int:
        code = self._child.poll()
        return -1 if code is None else _wait_status(code)

    def wait(self) -> int:
        return _wait_status(self._child.wait())


class Popen4(Popen3):
    def __init__(self, cmd: Any, bufsize: int = -1, _mode: str = "t") -> None:
        self._start(cmd, _subprocess.STDOUT, bufsize, _mode)


def popen2(cmd: Any, bufsize: int = -1, mode: str = "t") -> tuple[Any, ...]:
    child = Popen3(cmd, False, bufsize, mode)
    return child.fromchild, child.tochild


def popen3(cmd: Any, bufsize: int = -1, mode: str = "t") -> tuple[Any, ...]:
    child = Popen3(cmd, True, bufsize, mode)
    return child.fromchild, child.tochild, child.childerr


def popen4(cmd: Any, bufsize: int = -1, mode: str = "t") -> tuple[Any, ...]:
    child = Popen4(cmd, bufsize, mode)
    return child.fromchild, child.tochild
