"""Measures where a program spends its time. The counting is done by _lsprof, and pstats reads the results."""

import _lsprof
import marshal
import os
import sys
from collections.abc import Callable
from types import CodeType, ModuleType
from typing import Any, Self

__all__ = ["Profile", "run", "runctx"]

type Label = tuple[str, int, str]
type Order = str | int | tuple[str | int, ...]
type Names = dict[str, Any]


def label(code: CodeType | str) -> Label:
    """How pstats names a function. Those that are not written in Python have the file "~", which sorts last."""
    return ("~", 0, code) if isinstance(code, str) else (code.co_filename, code.co_firstlineno, code.co_name)


class Profile(_lsprof.Profiler):
    """Profile(timer=None, timeunit=None, subcalls=True, builtins=True)

    `timer` returns seconds as a float, or ticks of `timeunit` seconds as an integer.
    """

    stats: dict[Label, tuple[int, int, float, float, dict[Label, tuple[int, int, float, float]]]]

    def __enter__(self) -> Self:
        self.enable()
        return self

    def __exit__(self, *exception: object) -> None:
        self.disable()

    def runcall[T](self, func: Callable[..., T], /, *args: object, **kw: object) -> T:
        self.enable()
        try:
            return func(*args, **kw)
        finally:
            self.disable()

    def runctx(self, cmd: str | CodeType, globals: Names, locals: Names | None) -> Self:
        self.enable()
        try:
            exec(cmd, globals, locals)
        finally:
            self.disable()
        return self

    def run(self, cmd: str | CodeType) -> Self:
        return self.runctx(cmd, vars(sys.modules["__main__"]), None)

    def snapshot_stats(self) -> None:
        """Fills `stats`. The profiler knows whom a function calls, and pstats wants to know who calls it."""
        entries = self.getstats()
        self.stats = {
            label(it.code): (it.callcount - it.reccallcount, it.callcount, it.inlinetime, it.totaltime, {})
            for it in entries
        }
        for caller in entries:
            for call in caller.calls or ():
                if row := self.stats.get(label(call.code)):
                    calls, outermost, own, total = row[4].get(label(caller.code), (0, 0, 0, 0))
                    row[4][label(caller.code)] = (
                        calls + call.callcount,
                        outermost + call.callcount - call.reccallcount,
                        own + call.inlinetime,
                        total + call.totaltime,
                    )

    def create_stats(self) -> None:
        self.disable()
        self.snapshot_stats()

    def print_stats(self, sort: Order = -1) -> None:
        import pstats

        keys: tuple[Any, ...] = sort if isinstance(sort, tuple) else (sort,)
        pstats.Stats(self).strip_dirs().sort_stats(*keys).print_stats()

    def dump_stats(self, file: str | os.PathLike[str]) -> None:
        with open(file, "wb") as out:
            self.create_stats()
            marshal.dump(self.stats, out)


def runctx(
    statement: str | CodeType, globals: Names, locals: Names | None, filename: str | None = None, sort: Order = -1
) -> None:
    """Runs the statement with these names. Saves the results in `filename`, or prints them in the order `sort`."""
    profile = Profile()
    try:
        profile.runctx(statement, globals, locals)
    except SystemExit:
        pass
    finally:
        if filename is None:
            profile.print_stats(sort)
        else:
            profile.dump_stats(filename)


def run(statement: str | CodeType, filename: str | None = None, sort: Order = -1) -> None:
    """As runctx, with the names of the main module."""
    runctx(statement, vars(sys.modules["__main__"]), None, filename, sort)


def _script(path: str) -> tuple[CodeType, Names]:
    """The code of a script, and the names of a new main module for it."""
    with open(path, "rb") as file:
        code = compile(file.read(), path, "exec")
    sys.path.insert(0, os.path.dirname(path))
    module = ModuleType("__main__")
    module.__file__ = path
    sys.modules["__main__"] = module
    return code, vars(module)


def main() -> None:
    import optparse
    import pstats
    import runpy

    parser = optparse.OptionParser("cProfile.py [-o FILE] [-s ORDER] (-m MODULE | SCRIPT) [ARGUMENT ...]")
    parser.disable_interspersed_args()
    parser.add_option("-o", "--outfile", help="save the results in this file")
    orders = sorted(pstats.Stats.sort_arg_dict_default)
    parser.add_option("-s", "--sort", default=2, choices=orders, help="print the results in this order")
    parser.add_option("-m", dest="module", action="store_true", help="run a module instead of a script")
    options, command = parser.parse_args()
    if not command:
        parser.print_usage()
        sys.exit(2)
    sys.argv[:] = command
    # The program may change its folder.
    outfile = options.outfile and os.path.abspath(options.outfile)
    statement: str | CodeType
    if options.module:
        statement = "run_module(modname, run_name='__main__')"
        names: Names = {"run_module": runpy.run_module, "modname": command[0]}
    else:
        statement, names = _script(command[0])
    try:
        runctx(statement, names, None, outfile, options.sort)
    except BrokenPipeError as error:
        sys.stdout = None
        sys.exit(error.errno)


if __name__ == "__main__":
    main()
