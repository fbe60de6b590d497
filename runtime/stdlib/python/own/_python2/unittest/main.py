"""The command line of a module of tests."""

import getopt
import os
import sys
from unittest.signals import installHandler

import _py2

from _python2._hints import Any
from _python2._statements import import_module, is_class
from _python2.unittest.loader import defaultTestLoader
from _python2.unittest.runner import TextTestRunner

__unittest = True

_SWITCHES = {
    "-v": ("verbosity", 2),
    "-q": ("verbosity", 0),
    "-f": ("failfast", True),
    "-c": ("catchbreak", True),
    "-b": ("buffer", True),
}


@_py2.new_style
class TestProgram:
    USAGE = """\
Usage: %(progName)s [options] [test] [...]

Options:
  -h, --help       Show this message
  -v, --verbose    Verbose output
  -q, --quiet      Minimal output
  -f, --failfast   Stop on first failure
  -c, --catch      Catch control-C and display results
  -b, --buffer     Buffer stdout and stderr during test runs
"""

    def __init__(
        self,
        module: Any = "__main__",
        defaultTest: str | None = None,
        argv: Any = None,
        testRunner: Any = None,
        testLoader: Any = defaultTestLoader,
        exit: bool = True,
        verbosity: int = 1,
        failfast: Any = None,
        catchbreak: Any = None,
        buffer: Any = None,
    ) -> None:
        argv = sys.argv if argv is None else argv
        self.module = import_module(module) if isinstance(module, str) else module
        self.defaultTest, self.testRunner, self.testLoader, self.exit = defaultTest, testRunner, testLoader, exit
        self.verbosity, self.failfast, self.catchbreak, self.buffer = verbosity, failfast, catchbreak, buffer
        self.progName = os.path.basename(argv[0])
        self.parseArgs(argv)
        self.runTests()

    def usageExit(self, msg: Any = None) -> None:
        if msg:
            print(msg)
        print(self.USAGE % {"progName": self.progName})
        sys.exit(2)

    def parseArgs(self, argv: Any) -> None:
        try:
            options, names = getopt.getopt(
                argv[1:], "hHvqfcb", ["help", "verbose", "quiet", "failfast", "catch", "buffer"]
            )
        except getopt.GetoptError as error:
            return self.usageExit(error)
        for option, _ in options:
            letter = "-" + option.lstrip("-")[0]
            if letter not in _SWITCHES:
                return self.usageExit()
            setattr(self, *_SWITCHES[letter])
        self.testNames = names or (None if self.defaultTest is None else (self.defaultTest,))
        self.createTests()

    def createTests(self) -> None:
        if self.testNames is None:
            self.test = self.testLoader.loadTestsFromModule(self.module)
        else:
            self.test = self.testLoader.loadTestsFromNames(self.testNames, self.module)

    def runTests(self) -> None:
        if self.catchbreak:
            installHandler()
        runner = self.testRunner or TextTestRunner
        if is_class(runner):
            try:
                runner = runner(verbosity=self.verbosity, failfast=self.failfast, buffer=self.buffer)
            except TypeError:
                runner = runner()
        self.result = runner.run(self.test)
        if self.exit:
            sys.exit(not self.result.wasSuccessful())


main = TestProgram
