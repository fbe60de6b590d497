"""Python 2's `subprocess`."""

import errno as _errno
import os as _os
import subprocess as _subprocess
from subprocess import PIPE, STDOUT
from subprocess import list2cmdline as list2cmdline

import _py2

from _python2 import _adapting
from _python2._descriptors import file_of as _file_of
from _python2._hints import Any

__all__ = ["PIPE", "STDOUT", "CalledProcessError", "Popen", "call", "check_call", "check_output"]
mswindows = _os.name == "nt"
# Python 2 forks. Some systems' `posix_spawn` cannot tell that the program was not found.
_subprocess._USE_POSIX_SPAWN = False
_adapting.borrow(globals(), _subprocess, "STARTUPINFO")
_adapting.borrow_constants(globals(), _subprocess, "CREATE_NEW_ STARTF_USE STD_ SW_")


class CalledProcessError(Exception):
    def __init__(self, returncode: int, cmd: Any, output: Any = None) -> None:
        self.returncode, self.cmd, self.output = returncode, cmd, output

    def __str__(self) -> str:
        return f"Command '{self.cmd}' returned non-zero exit status {self.returncode}"


def _take(stream: Any, mode: str, bufsize: int) -> Any:
    """Replaces a pipe's stream by a file."""
    if stream is None:
        return None
    with stream:
        return _file_of(_os.dup(stream.fileno()), "<fdopen>", mode, bufsize)


class Popen:
    def __init__(
        self,
        args: Any,
        bufsize: int = 0,
        executable: Any = None,
        stdin: Any = None,
        stdout: Any = None,
        stderr: Any = None,
        preexec_fn: Any = None,
        close_fds: bool = False,
        shell: bool = False,
        cwd: Any = None,
        env: Any = None,
        universal_newlines: bool = False,
        startupinfo: Any = None,
        creationflags: int = 0,
    ) -> None:
        if not isinstance(bufsize, int):
            raise TypeError("bufsize must be an integer")
        try:
            child = _subprocess.Popen(
                args,
                0,
                executable,
                stdin,
                stdout,
                stderr,
                preexec_fn,
                close_fds,
                shell,
                cwd,
                None if env is None else dict(env),
                False,
                startupinfo,
                creationflags,
                restore_signals=False,
            )
        except OSError as error:
            if mswindows:
                raise
            raise _py2.OSError(*error.args) from None
        self.__child = child
        self.pid = child.pid
        self.returncode: int | None = None
        self.universal_newlines = universal_newlines
        reading = "rU" if universal_newlines else "rb"
        self.stdin = _take(child.stdin, "wb", bufsize)
        self.stdout = _take(child.stdout, reading, bufsize)
        self.stderr = _take(child.stderr, reading, bufsize)

    def poll(self) -> int | None:
        self.returncode = self.__child.poll()
        return self.returncode

    def wait(self) -> int:
        self.returncode = self.__child.wait()
        return self.returncode

    def send_signal(self, sig: int) -> None:
        if mswindows:
            self.__child.send_signal(sig)
        else:
            _os.kill(self.pid, sig)

    def terminate(self) -> None:
        self.send_signal(15)

    def kill(self) -> None:
        self.send_signal(15 if mswindows else 9)

    def communicate(self, input: Any = None) -> tuple[Any, Any]:
        outputs = [self.stdout, self.stderr]
        if self.stdin and not input:
            self.stdin.close()
        sending = bool(self.stdin and input)
        if sending or all(outputs):
            exchange = self.__exchange_by_threads if mswindows else self.__exchange
            results = exchange(_py2.to_bytes(input) if sending else b"")
        else:
            results = [file and file.read() for file in outputs]
        for file in filter(None, outputs):
            file.close()
        self.wait()
        return results[0], results[1]

    def __exchange(self, data: bytes) -> list[Any]:
        """Writes and reads at once, so that no full pipe can stop the child."""
        import select

        received: dict[int, list[bytes]] = {file.fileno(): [] for file in (self.stdout, self.stderr) if file}
        waiting = dict.fromkeys(received, select.POLLIN)
        if data:
            self.stdin.flush()
            waiting[self.stdin.fileno()] = select.POLLOUT
        poller = select.poll()
        for descriptor, event in waiting.items():
            poller.register(descriptor, event)
        unsent = memoryview(data)
        while waiting:
            for descriptor, _ in poller.poll():
                if descriptor in received:
                    chunk = _os.read(descriptor, 1 << 16)
                    received[descriptor].append(chunk)
                    if chunk:
                        continue
                else:
                    try:
                        unsent = unsent[_os.write(descriptor, unsent[: select.PIPE_BUF]) :]
                    except BrokenPipeError:
                        unsent = unsent[:0]
                    if unsent:
                        continue
                    self.stdin.close()
                poller.unregister(descriptor)
                del waiting[descriptor]
        return [file and self.__text(b"".join(received[file.fileno()])) for file in (self.stdout, self.stderr)]

    def __exchange_by_threads(self, data: bytes) -> list[Any]:
        """Windows cannot poll a pipe."""
        import threading

        results = [None, None]

        def receive(index: int, file: Any) -> None:
            results[index] = file.read()

        outputs = enumerate((self.stdout, self.stderr))
        readers = [threading.Thread(target=receive, args=output, daemon=True) for output in outputs if output[1]]
        for reader in readers:
            reader.start()
        if data:
            try:
                with self.stdin:
                    self.stdin.write(data)
            except OSError as error:
                if error.errno not in (_errno.EPIPE, _errno.EINVAL):
                    raise
        for reader in readers:
            reader.join()
        return results

    def __text(self, data: bytes) -> Any:
        if self.universal_newlines:
            data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        return _py2.from_bytes(data)


def call(*popenargs: Any, **kwargs: Any) -> int:
    return Popen(*popenargs, **kwargs).wait()


def check_call(*popenargs: Any, **kwargs: Any) -> int:
    if code := call(*popenargs, **kwargs):
        raise CalledProcessError(code, kwargs.get("args") or popenargs[0])
    return 0


def check_output(*popenargs: Any, **kwargs: Any) -> Any:
    if "stdout" in kwargs:
        raise ValueError("stdout argument not allowed, it will be overridden.")
    kwargs["stdout"] = PIPE
    child = Popen(*popenargs, **kwargs)
    output, _ = child.communicate()
    if child.returncode:
        raise CalledProcessError(child.returncode, kwargs.get("args") or popenargs[0], output)
    return output
