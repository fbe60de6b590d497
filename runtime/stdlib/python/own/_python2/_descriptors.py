"""Makes files of Python 2 from descriptors and from pipes to commands."""

import _py2

from _python2._hints import Any


def file_of(descriptor: int, name: str, mode: str, bufsize: int = -1, close: Any = None) -> Any:
    """Returns a file that owns the descriptor."""
    if mode[:1] not in ("r", "w", "a", "U"):
        raise ValueError(f"mode string must begin with one of 'r', 'w', 'a' or 'U', not '{mode}'")
    return _py2.file._wrap(descriptor, name, mode, close, bufsize)


def wait_status(returncode: int) -> int:
    """Turns a return code of `subprocess` back into what `wait` gave."""
    return -returncode if returncode < 0 else returncode << 8


def pipe_to(command: str, mode: str, bufsize: int) -> Any:
    """Runs a command, and returns a file whose `close` gives the status, or None for success."""
    import os

    if mode[:1] not in ("r", "w"):
        raise OSError(22, os.strerror(22))
    ours, theirs = os.pipe()
    if mode[0] == "w":
        ours, theirs = theirs, ours
    try:
        redirect = (os.POSIX_SPAWN_DUP2, theirs, int(mode[0] == "r"))
        child = os.posix_spawn("/bin/sh", ["sh", "-c", command], os.environ, file_actions=[redirect])
    except BaseException:
        os.close(ours)
        raise
    finally:
        os.close(theirs)
    return file_of(ours, command, mode, bufsize, lambda: os.waitpid(child, 0)[1] or None)
