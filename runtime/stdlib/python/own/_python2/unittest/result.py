"""What a run of tests has found."""

import sys
import unittest

import _py2

from _python2 import traceback
from _python2._hints import Any
from _python2.StringIO import StringIO

__unittest = True


def _is_framework(tb: Any) -> bool:
    return "__unittest" in tb.tb_frame.f_globals


@_py2.new_style
class TestResult(unittest.TestResult):
    def _setupStdout(self) -> None:
        if self.buffer and self._stdout_buffer is None:
            self._stdout_buffer, self._stderr_buffer = StringIO(), StringIO()
        super()._setupStdout()

    def addUnexpectedSuccess(self, test: Any) -> None:
        self.unexpectedSuccesses.append(test)

    def wasSuccessful(self) -> bool:
        return not self.failures and not self.errors

    def _exc_info_to_string(self, err: Any, test: Any) -> str:
        kind, value, tb = err
        while tb and _is_framework(tb):
            tb = tb.tb_next
        limit = None
        if kind is test.failureException:
            limit, inner = 0, tb
            while inner and not _is_framework(inner):
                limit, inner = limit + 1, inner.tb_next
        lines = traceback.format_exception(kind, value, tb, limit)
        if self.buffer:
            for title, stream in (("Stdout", sys.stdout), ("Stderr", sys.stderr)):
                if text := stream.getvalue():
                    lines.append("\n%s:\n%s\n" % (title, text.removesuffix("\n")))
        return "".join(lines)
