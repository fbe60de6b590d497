"""Runs the examples in docstrings as Python 2. Parsing and checking are those of 3.14."""

import doctest as _doctest
import os as _os
import sys as _sys
from collections import namedtuple as _namedtuple
from doctest import (
    BLANKLINE_MARKER,
    COMPARISON_FLAGS,
    DONT_ACCEPT_BLANKLINE,
    DONT_ACCEPT_TRUE_FOR_1,
    ELLIPSIS,
    ELLIPSIS_MARKER,
    IGNORE_EXCEPTION_DETAIL,
    NORMALIZE_WHITESPACE,
    OPTIONFLAGS_BY_NAME,
    REPORT_CDIFF,
    REPORT_NDIFF,
    REPORT_ONLY_FIRST_FAILURE,
    REPORT_UDIFF,
    REPORTING_FLAGS,
    SKIP,
    DocTest,
    DocTestFailure,
    DocTestParser,
    Example,
    OutputChecker,
    UnexpectedException,
    register_optionflag,
    script_from_examples,
)

import _py2

from _python2 import __future__ as _future
from _python2 import _statements, inspect, linecache, sys, traceback, unittest
from _python2._hints import Any
from _python2.StringIO import StringIO

TestResults = _namedtuple("TestResults", "failed attempted")
master: Any = None


class DocTestFinder(_doctest.DocTestFinder):
    def find(
        self, obj: Any, name: str | None = None, module: Any = None, globs: Any = None, extraglobs: Any = None
    ) -> list[DocTest]:
        name = name or obj.__name__
        module = inspect.getmodule(obj) if module is None else module or None
        namespace = getattr(module, "__dict__", {})
        globs = {"__name__": "__main__", **(namespace if globs is None else globs), **(extraglobs or {})}
        lines = linecache.getlines(getattr(module, "__file__", ""), namespace) or None
        tests: list[DocTest] = []
        self._find(tests, obj, name, module, lines, globs, {})
        return sorted(tests)

    def _from_module(self, module: Any, object: Any) -> bool:
        return module is None or isinstance(object, property) or getattr(object, "__module__", None) == module.__name__


class DocTestRunner(_doctest.DocTestRunner):
    def run(self, test: Any, compileflags: int | None = None, out: Any = None, clear_globs: bool = True) -> Any:
        if compileflags is None:
            features = [
                getattr(_future, name)
                for name in _future.all_feature_names
                if test.globs.get(name) is getattr(_future, name)
            ]
            compileflags = sum(feature.compiler_flag for feature in features)
        self.test = test
        saved = _sys.stdout, _sys.displayhook, self.optionflags
        out = out or _sys.stdout.write
        _sys.stdout = captured = StringIO()
        _sys.displayhook = sys.__displayhook__
        failed = tried = 0
        try:
            for number, example in enumerate(test.examples):
                self.optionflags = saved[2]
                for flag, is_set in example.options.items():
                    self.optionflags = self.optionflags | flag if is_set else self.optionflags & ~flag
                if not self.optionflags & SKIP:
                    is_quiet = failed and self.optionflags & REPORT_ONLY_FIRST_FAILURE
                    tried += 1
                    failed += not self._try(
                        test, number, compileflags, captured, (lambda text: None) if is_quiet else out
                    )
        finally:
            _sys.stdout, _sys.displayhook, self.optionflags = saved
            if clear_globs:
                test.globs.clear()
        before = self._stats.get(test.name, (0, 0, 0))
        self._stats[test.name] = (before[0] + failed, before[1] + tried, 0)
        self.failures += failed
        self.tries += tried
        return TestResults(failed, tried)

    def _try(self, test: Any, number: int, compileflags: int, captured: Any, out: Any) -> bool:
        example, file, problem = test.examples[number], f"<doctest {test.name}[{number}]>", None
        linecache.cache[file] = (len(example.source), None, example.source.splitlines(True), file)
        self.report_start(out, test, example)
        try:
            _py2.execute(
                _py2.builtins.compile(example.source, file, "single", compileflags, True), test.globs, test.globs
            )
        except KeyboardInterrupt:
            raise
        except BaseException as error:
            problem = _statements.caught(error)
        got = captured.getvalue()
        got += "\n" if got and not got.endswith("\n") else ""
        captured.truncate(0)
        captured.softspace = 0
        if problem is None:
            passed = self._checker.check_output(example.want, got, self.optionflags)
        elif example.exc_msg is None:
            self.report_unexpected_exception(out, test, example, problem)
            return False
        else:
            messages = [example.exc_msg, traceback.format_exception_only(*problem[:2])[-1]]
            if self.optionflags & IGNORE_EXCEPTION_DETAIL:
                messages = [_doctest._strip_exception_details(message) for message in messages]
            passed = self._checker.check_output(*messages, self.optionflags)
            got += "".join(traceback.format_exception(*problem))
        (self.report_success if passed else self.report_failure)(out, test, example, got)
        return passed

    def report_unexpected_exception(self, out: Any, test: Any, example: Any, exc_info: Any) -> None:
        report = _doctest._indent("".join(traceback.format_exception(*exc_info)))
        out(self._failure_header(test, example) + "Exception raised:\n" + report)

    def summarize(self, verbose: bool | None = None) -> Any:
        verbose = self._verbose if verbose is None else verbose
        items = sorted(self._stats.items())
        groups = [
            ("had no tests", [f"    {name}" for name, (_, tried, _) in items if verbose and not tried]),
            (
                "passed all tests",
                [
                    f" {tried:3} tests in {name}"
                    for name, (failed, tried, _) in items
                    if verbose and tried and not failed
                ],
            ),
            ("had failures", [f" {failed:3} of {tried:3} in {name}" for name, (failed, tried, _) in items if failed]),
        ]
        for title, lines in groups:
            if lines:
                print(*[self.DIVIDER] * (title == "had failures"), f"{len(lines)} items {title}:", *lines, sep="\n")
        total = TestResults(sum(counts[0] for _, counts in items), sum(counts[1] for _, counts in items))
        if verbose:
            print(f"{total.attempted} tests in {len(items)} items.")
            print(f"{total.attempted - total.failed} passed and {total.failed} failed.")
        if total.failed or verbose:
            print(f"***Test Failed*** {total.failed} failures." if total.failed else "Test passed.")
        return total


class DebugRunner(DocTestRunner):
    def report_unexpected_exception(self, out: Any, test: Any, example: Any, exc_info: Any) -> None:
        raise UnexpectedException(test, example, exc_info)

    def report_failure(self, out: Any, test: Any, example: Any, got: str) -> None:
        raise DocTestFailure(test, example, got)


def _run_all(tests: list[DocTest], verbose: Any, report: bool, optionflags: int, raise_on_error: bool) -> Any:
    global master
    runner = (DebugRunner if raise_on_error else DocTestRunner)(verbose=verbose, optionflags=optionflags)
    for test in tests:
        runner.run(test)
    if report:
        runner.summarize()
    if master is None:
        master = runner
    else:
        master.merge(runner)
    return TestResults(runner.failures, runner.tries)


def _module(module: Any) -> Any:
    """By default, the module that called the caller."""
    if module is None:
        return _py2.modules[_sys._getframe(2).f_globals["__name__"]]
    return _statements.import_module(module) if isinstance(module, str) else module


def _read(path: str, beside: Any, globs: Any, parser: Any, encoding: str | None, name: str | None = None) -> DocTest:
    if beside is not None:
        path = _os.path.join(_os.path.dirname(beside.__file__), path)
    with open(path, encoding=encoding or "latin-1") as file:
        text = _py2.to_unicode(file.read()) if encoding else file.read()
    return (parser or DocTestParser()).get_doctest(
        text, {"__name__": "__main__", **globs}, name or _os.path.basename(path), path, 0
    )


def testmod(
    m: Any = None,
    name: str | None = None,
    globs: Any = None,
    verbose: Any = None,
    report: bool = True,
    optionflags: int = 0,
    extraglobs: Any = None,
    raise_on_error: bool = False,
    exclude_empty: bool = False,
) -> Any:
    m = _py2.modules["__main__"] if m is None else m
    if not inspect.ismodule(m):
        raise TypeError(f"testmod: module required; {m!r}")
    tests = DocTestFinder(exclude_empty=exclude_empty).find(m, name, globs=globs, extraglobs=extraglobs)
    return _run_all(tests, verbose, report, optionflags, raise_on_error)


def testfile(
    filename: str,
    module_relative: bool = True,
    name: str | None = None,
    package: Any = None,
    globs: Any = None,
    verbose: Any = None,
    report: bool = True,
    optionflags: int = 0,
    extraglobs: Any = None,
    raise_on_error: bool = False,
    parser: Any = None,
    encoding: str | None = None,
) -> Any:
    beside = _module(package) if module_relative else None
    test = _read(filename, beside, {**(globs or {}), **(extraglobs or {})}, parser, encoding, name)
    return _run_all([test], verbose, report, optionflags, raise_on_error)


def run_docstring_examples(
    f: Any,
    globs: Any,
    verbose: bool = False,
    name: str = "NoName",
    compileflags: int | None = None,
    optionflags: int = 0,
) -> None:
    for test in DocTestFinder(verbose=verbose, recurse=False).find(f, name, globs=globs):
        DocTestRunner(verbose=verbose, optionflags=optionflags).run(test, compileflags)


class DocTestCase(unittest.TestCase):
    def __init__(
        self, test: DocTest, optionflags: int = 0, setUp: Any = None, tearDown: Any = None, checker: Any = None
    ) -> None:
        super().__init__()
        self._dt_test, self._dt_optionflags, self._dt_checker = test, optionflags, checker
        self._dt_setUp, self._dt_tearDown = setUp, tearDown

    def setUp(self) -> None:
        if self._dt_setUp is not None:
            self._dt_setUp(self._dt_test)

    def tearDown(self) -> None:
        if self._dt_tearDown is not None:
            self._dt_tearDown(self._dt_test)
        self._dt_test.globs.clear()

    def runTest(self) -> None:
        runner, report = DocTestRunner(self._dt_checker, False, self._dt_optionflags), list[str]()
        runner.DIVIDER = "-" * 70
        if runner.run(self._dt_test, out=report.append, clear_globs=False).failed:
            self.fail(self.format_failure("".join(report)))

    format_failure = _doctest.DocTestCase.format_failure
    id = _doctest.DocTestCase.id
    shortDescription = _doctest.DocTestCase.shortDescription
    __repr__ = __str__ = _doctest.DocTestCase.__repr__
    __eq__ = object.__eq__
    __hash__ = object.__hash__


def DocTestSuite(
    module: Any = None, globs: Any = None, extraglobs: Any = None, test_finder: Any = None, **options: Any
) -> Any:
    tests = (test_finder or DocTestFinder()).find(_module(module), globs=globs, extraglobs=extraglobs)
    return unittest.TestSuite([DocTestCase(test, **options) for test in tests if test.examples])


def DocFileSuite(
    *paths: str,
    module_relative: bool = True,
    package: Any = None,
    globs: Any = None,
    parser: Any = None,
    encoding: str | None = None,
    **options: Any,
) -> Any:
    beside = _module(package) if module_relative else None
    return unittest.TestSuite(
        [DocTestCase(_read(path, beside, globs or {}, parser, encoding), **options) for path in paths]
    )
