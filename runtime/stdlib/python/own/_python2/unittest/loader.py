"""Finds tests in classes, modules and folders."""

import fnmatch
import os
from types import ModuleType

import _py2

from _python2._hints import Any, Iterator
from _python2._statements import import_module
from _python2.unittest.case import FunctionTestCase, TestCase
from _python2.unittest.suite import TestSuite

__unittest = True


def _is_case(value: Any) -> bool:
    return isinstance(value, type) and issubclass(value, TestCase)


def _import_longest(parts: list[str]) -> Any:
    """Imports as much of a dotted name as is a module, and returns its first part."""
    for length in range(len(parts), 0, -1):
        try:
            return _py2.builtins.__import__(".".join(parts[:length]), {}, {}, [], 0)
        except ImportError:
            if length == 1:
                raise


def _failing(name: str, error: BaseException) -> TestCase:
    def fail() -> None:
        raise error

    fail.__name__ = name
    return FunctionTestCase(fail)


@_py2.new_style
class TestLoader:
    testMethodPrefix = "test"
    sortTestMethodsUsing: Any = staticmethod(_py2.builtins.cmp)
    suiteClass: Any = TestSuite

    def getTestCaseNames(self, testCaseClass: Any) -> list[str]:
        names = [
            name
            for name in dir(testCaseClass)
            if name.startswith(self.testMethodPrefix) and callable(getattr(testCaseClass, name))
        ]
        return _py2.builtins.sorted(names, self.sortTestMethodsUsing) if self.sortTestMethodsUsing else names

    def loadTestsFromTestCase(self, testCaseClass: Any) -> Any:
        if issubclass(testCaseClass, TestSuite):
            raise TypeError("Test cases should not be derived from TestSuite. Maybe you meant to derive from TestCase?")
        names = self.getTestCaseNames(testCaseClass) or ["runTest"] * hasattr(testCaseClass, "runTest")
        return self.suiteClass([testCaseClass(name) for name in names])

    def loadTestsFromModule(self, module: Any, use_load_tests: bool = True) -> Any:
        members = [getattr(module, name) for name in dir(module)]
        tests = self.suiteClass([self.loadTestsFromTestCase(member) for member in members if _is_case(member)])
        if use_load_tests and hasattr(module, "load_tests"):
            try:
                return module.load_tests(self, tests, None)
            except Exception as error:
                return self.suiteClass([_failing(module.__name__, error)])
        return tests

    def loadTestsFromName(self, name: str, module: Any = None) -> Any:
        parts = name.split(".")
        if module is None:
            module, parts = _import_longest(parts), parts[1:]
        parent, found = None, module
        for part in parts:
            parent, found = found, getattr(found, part)
        if isinstance(found, ModuleType):
            return self.loadTestsFromModule(found)
        if _is_case(found):
            return self.loadTestsFromTestCase(found)
        if _is_case(parent) and getattr(found, "im_self", True) is None:
            return self.suiteClass([parent(parts[-1])])
        if isinstance(found, TestSuite):
            return found
        if not callable(found):
            raise TypeError(f"don't know how to make test from: {found}")
        test = found()
        if not isinstance(test, (TestSuite, TestCase)):
            raise TypeError(f"calling {found} returned {test}, not a test")
        return test if isinstance(test, TestSuite) else self.suiteClass([test])

    def loadTestsFromNames(self, names: Any, module: Any = None) -> Any:
        return self.suiteClass([self.loadTestsFromName(name, module) for name in names])

    def discover(self, start_dir: str, pattern: str = "test*.py", top_level_dir: str | None = None) -> Any:
        if not os.path.isdir(start_dir):
            raise ImportError(f"Start directory is not importable: {start_dir!r}")
        top = os.path.abspath(top_level_dir or start_dir)
        if top not in _py2.path:
            _py2.path.insert(0, top)
        return self.suiteClass(list(self._discover(os.path.abspath(start_dir), pattern, top)))

    def _discover(self, folder: str, pattern: str, top: str) -> Iterator[Any]:
        for entry in sorted(os.listdir(folder)):
            path = os.path.join(folder, entry)
            if os.path.isfile(os.path.join(path, "__init__.py")):
                yield from self._discover(path, pattern, top)
            elif entry.endswith(".py") and entry[:-3].isidentifier() and fnmatch.fnmatch(entry, pattern):
                name = os.path.relpath(path, top)[:-3].replace(os.sep, ".")
                try:
                    yield self.loadTestsFromModule(import_module(name))
                except Exception as error:
                    yield self.suiteClass([_failing(name, error)])


defaultTestLoader = TestLoader()


def _loader(prefix: str, order: Any, suite: Any = TestSuite) -> TestLoader:
    loader = TestLoader()
    loader.testMethodPrefix, loader.sortTestMethodsUsing, loader.suiteClass = prefix, order, suite
    return loader


def getTestCaseNames(testCaseClass: Any, prefix: str, sortUsing: Any = _py2.builtins.cmp) -> list[str]:
    return _loader(prefix, sortUsing).getTestCaseNames(testCaseClass)


def makeSuite(
    testCaseClass: Any, prefix: str = "test", sortUsing: Any = _py2.builtins.cmp, suiteClass: Any = TestSuite
) -> Any:
    return _loader(prefix, sortUsing, suiteClass).loadTestsFromTestCase(testCaseClass)


def findTestCases(
    module: Any, prefix: str = "test", sortUsing: Any = _py2.builtins.cmp, suiteClass: Any = TestSuite
) -> Any:
    return _loader(prefix, sortUsing, suiteClass).loadTestsFromModule(module)
