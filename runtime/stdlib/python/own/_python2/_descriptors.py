"""Makes files of Python 2 from descriptors and from pipes to commands."""

import sys

import _py2

from _python2._hints import Any


def file_of(descriptor: int, name: str, mode: str, bufsize: int = -1, close: Any = None) -> Any:
    """Returns a file that owns the descriptor."""
    if mode[:1] not in ("r", "w", "a", "U"):
        raise ValueError(f"mode string must begin with one of 'r', 'w', 'a' or 'U', not '{mode}'")
    return _py2.file._wrap(descriptor, name, mode, close, bufsize)


def wait_status(returncode: int) -> int:
    """Turns a return code of `subprocess` back into what `wait` gave."""
    if sys.platform == "win32":
        return returncode
    return -returncode if returncode < 0 else returncode << 8


def _start(command: str, pipe: int, is_output: bool) -> Any:
    """Has the shell run a command. Returns a function that waits for its status."""
    if sys.platform == "win32":
        import subprocess

        return subprocess.Popen(command, shell=True, close_fds=False, **{"stdout" if is_output else "stdin": pipe}).wait
    else:
        import os

        redirect = (os.POSIX_SPAWN_DUP2, pipe, int(is_output))
        child = os.posix_spawn("/bin/sh", ["sh", "-c", command], os.environ, file_actions=[redirect])
        return lambda: os.waitpid(child, 0)[1]


def pipe_to(command: str, mode: str, bufsize: int) -> Any:
    """Runs a command, and returns a file whose `close` gives the status, or None for success."""
    import os

    if mode[:1] not in ("r", "w"):
        raise OSError(22, os.strerror(22))
    ours, theirs = os.pipe()
    if mode[0] == "w":
        ours, theirs = theirs, ours
    try:
        wait = _start(command, theirs, mode[0] == "r")
    except BaseException:
        os.close(ours)
        raise
    finally:
        os.close(theirs)
    return file_of(ours, command, mode, bufsize, lambda: wait() or None)
