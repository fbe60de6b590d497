"""Helpers for the `with` statement."""

from contextlib import ExitStack as _ExitStack
from contextlib import closing

import _py2

from _python2 import functools as _functools
from _python2._hints import Any

__all__ = ["contextmanager", "nested", "closing"]


class GeneratorContextManager:
    def __init__(self, gen: Any) -> None:
        self.gen = gen

    def __enter__(self) -> Any:
        try:
            return next(self.gen)
        except StopIteration:
            raise RuntimeError("generator didn't yield")

    def __exit__(self, kind: Any, value: Any, trace: Any) -> Any:
        if kind is None:
            for _ in self.gen:
                raise RuntimeError("generator didn't stop")
            return None
        value = kind() if value is None else value
        thrown = value if isinstance(value, BaseException) else _py2.carrier(value)
        try:
            self.gen.throw(thrown.with_traceback(trace))
        except StopIteration as stop:
            return stop is not thrown and not isinstance(thrown, StopIteration)
        except BaseException as error:
            if error is not thrown and _py2.visible(error) is not value:
                raise
            return None
        raise RuntimeError("generator didn't stop after throw()")


def contextmanager(func: Any) -> Any:
    @_functools.wraps(func)
    def helper(*args: Any, **keywords: Any) -> GeneratorContextManager:
        return GeneratorContextManager(func(*args, **keywords))

    return helper


@contextmanager
def nested(*managers: Any) -> Any:
    with _ExitStack() as stack:
        values = []
        for manager in managers:
            leave = manager.__exit__
            values.append(manager.__enter__())
            stack.push(lambda *details, leave=leave: leave(*details))
        yield values
