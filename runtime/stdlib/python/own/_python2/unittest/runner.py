"""Runs tests, and reports on them as text."""

import sys
import time
from unittest.signals import registerResult

import _py2

from _python2._hints import Any
from _python2.unittest.result import TestResult

__unittest = True


class _WritelnDecorator:
    def __init__(self, stream: Any) -> None:
        self.stream = stream

    def __getattr__(self, name: str) -> Any:
        if name == "stream":
            raise AttributeError(name)
        return getattr(self.stream, name)

    def writeln(self, arg: str | None = None) -> None:
        self.write((arg or "") + "\n")


class TextTestResult(TestResult):
    separator1 = "=" * 70
    separator2 = "-" * 70

    def __init__(self, stream: Any, descriptions: Any, verbosity: int) -> None:
        super().__init__(stream, descriptions, verbosity)
        self.stream = stream
        self.descriptions = descriptions
        self.showAll = verbosity > 1
        self.dots = verbosity == 1

    def getDescription(self, test: Any) -> str:
        summary = test.shortDescription()
        return "%s\n%s" % (test, summary) if self.descriptions and summary else str(test)

    def _show(self, word: str, letter: str) -> None:
        if self.showAll or self.dots:
            self.stream.write(word if self.showAll else letter)
            self.stream.flush()

    def startTest(self, test: Any) -> None:
        super().startTest(test)
        if self.showAll:
            self._show(self.getDescription(test) + " ... ", "")

    def addSuccess(self, test: Any) -> None:
        super().addSuccess(test)
        self._show("ok\n", ".")

    def addError(self, test: Any, err: Any) -> None:
        super().addError(test, err)
        self._show("ERROR\n", "E")

    def addFailure(self, test: Any, err: Any) -> None:
        super().addFailure(test, err)
        self._show("FAIL\n", "F")

    def addSkip(self, test: Any, reason: str) -> None:
        super().addSkip(test, reason)
        self._show(f"skipped {reason!r}\n", "s")

    def addExpectedFailure(self, test: Any, err: Any) -> None:
        super().addExpectedFailure(test, err)
        self._show("expected failure\n", "x")

    def addUnexpectedSuccess(self, test: Any) -> None:
        super().addUnexpectedSuccess(test)
        self._show("unexpected success\n", "u")

    def printErrors(self) -> None:
        self._show("\n", "\n")
        self.printErrorList("ERROR", self.errors)
        self.printErrorList("FAIL", self.failures)

    def printErrorList(self, flavour: str, errors: Any) -> None:
        for test, report in errors:
            self.stream.writeln(
                "\n".join([self.separator1, f"{flavour}: {self.getDescription(test)}", self.separator2, report])
            )


@_py2.new_style
class TextTestRunner:
    resultclass: Any = TextTestResult

    def __init__(
        self,
        stream: Any = sys.stderr,
        descriptions: Any = True,
        verbosity: int = 1,
        failfast: bool = False,
        buffer: bool = False,
        resultclass: Any = None,
    ) -> None:
        self.stream = _WritelnDecorator(stream)
        self.descriptions = descriptions
        self.verbosity = verbosity
        self.failfast = failfast
        self.buffer = buffer
        if resultclass is not None:
            self.resultclass = resultclass

    def _makeResult(self) -> Any:
        return self.resultclass(self.stream, self.descriptions, self.verbosity)

    def run(self, test: Any) -> Any:
        result = self._makeResult()
        registerResult(result)
        result.failfast, result.buffer = self.failfast, self.buffer
        start = time.time()
        result.startTestRun()
        try:
            test(result)
        finally:
            result.stopTestRun()
        taken = time.time() - start
        result.printErrors()
        if hasattr(result, "separator2"):
            self.stream.writeln(result.separator2)
        self.stream.writeln(f"Ran {result.testsRun} test{'' if result.testsRun == 1 else 's'} in {taken:.3f}s\n")
        groups = {
            "failures": result.failures,
            "errors": result.errors,
            "skipped": result.skipped,
            "expected failures": result.expectedFailures,
            "unexpected successes": result.unexpectedSuccesses,
        }
        counts = ", ".join(f"{name}={len(tests)}" for name, tests in groups.items() if tests)
        self.stream.writeln(("OK" if result.wasSuccessful() else "FAILED") + (f" ({counts})" if counts else ""))
        return result
