"""Python 2's `commands`."""

from _python2._descriptors import pipe_to as _pipe_to

__all__ = ["getoutput", "getstatus", "getstatusoutput"]


def getstatusoutput(cmd: str) -> tuple[int, str]:
    pipe = _pipe_to("{ " + cmd + "; } 2>&1", "r", -1)
    output = pipe.read()
    return pipe.close() or 0, output.removesuffix("\n")


def getoutput(cmd: str) -> str:
    return getstatusoutput(cmd)[1]


def getstatus(file: str) -> str:
    return getoutput("ls -ld" + mkarg(file))


def mkarg(x: str) -> str:
    if "'" not in x:
        return " '" + x + "'"
    return ' "' + "".join("\\" + letter if letter in '\\$"`' else letter for letter in x) + '"'
