"""Test cases, and the decorators that skip them."""

import functools
from unittest import SkipTest

import _py2

from _python2._hints import Any, Callable
from _python2._statements import caught, is_class
from _python2.unittest._assertions import Assertions, _AssertRaisesContext
from _python2.unittest.result import TestResult

__unittest = True


class _ExpectedFailure(Exception):
    def __init__(self, exc_info: Any) -> None:
        super().__init__()
        self.exc_info = exc_info


class _UnexpectedSuccess(Exception):
    pass


def _name_of(cls: Any) -> str:
    return f"{cls.__module__}.{cls.__name__}"


def skip(reason: str) -> Callable[[Any], Any]:
    def decorate(item: Any) -> Any:
        def skipped(*args: Any, **kwargs: Any) -> None:
            raise SkipTest(reason)

        marked = item if is_class(item) else functools.wraps(item)(skipped)
        marked.__unittest_skip__ = True
        marked.__unittest_skip_why__ = reason
        return marked

    return decorate


def skipIf(condition: Any, reason: str) -> Callable[[Any], Any]:
    return skip(reason) if condition else lambda item: item


def skipUnless(condition: Any, reason: str) -> Callable[[Any], Any]:
    return skipIf(not condition, reason)


def expectedFailure(func: Any) -> Any:
    @functools.wraps(func)
    def wrapper(*args: Any, **kwargs: Any) -> None:
        try:
            func(*args, **kwargs)
        except Exception as error:
            raise _ExpectedFailure(caught(error))
        raise _UnexpectedSuccess

    return wrapper


@_py2.new_style
class TestCase(Assertions):
    _classSetupFailed = False

    def __init__(self, methodName: str = "runTest") -> None:
        if not hasattr(self, methodName):
            raise ValueError(f"no such test method in {self.__class__}: {methodName}")
        self._testMethodName = methodName
        self._testMethodDoc = getattr(self, methodName).__doc__
        self._resultForDoCleanups: Any = None
        self._cleanups: list[Any] = []
        self._type_equality_funcs = {
            dict: "assertDictEqual",
            list: "assertListEqual",
            tuple: "assertTupleEqual",
            set: "assertSetEqual",
            frozenset: "assertSetEqual",
            _py2.unicode: "assertMultiLineEqual",
        }

    def setUp(self) -> None:
        pass

    def tearDown(self) -> None:
        pass

    @classmethod
    def setUpClass(cls) -> None:
        pass

    @classmethod
    def tearDownClass(cls) -> None:
        pass

    def addCleanup(self, function: Any, *args: Any, **kwargs: Any) -> None:
        self._cleanups.append((function, args, kwargs))

    def countTestCases(self) -> int:
        return 1

    def defaultTestResult(self) -> Any:
        return TestResult()

    def shortDescription(self) -> str | None:
        return (self._testMethodDoc or "").split("\n")[0].strip() or None

    def skipTest(self, reason: str) -> None:
        raise SkipTest(reason)

    def id(self) -> str:
        return f"{_name_of(self.__class__)}.{self._testMethodName}"

    def __eq__(self, other: Any) -> bool:
        return self._testMethodName == other._testMethodName if type(self) is type(other) else NotImplemented

    def __ne__(self, other: Any) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash((type(self), self._testMethodName))

    def __str__(self) -> str:
        return f"{self._testMethodName} ({_name_of(self.__class__)})"

    def __repr__(self) -> str:
        return f"<{_name_of(self.__class__)} testMethod={self._testMethodName}>"

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        return self.run(*args, **kwargs)

    def _attempt(self, result: Any, step: Callable[[], Any], is_test: bool = False) -> bool:
        """Runs one step, reports what goes wrong, and tells whether nothing did."""
        try:
            step()
        except KeyboardInterrupt:
            raise
        except SkipTest as reason:
            result.addSkip(self, _py2.str_of(reason))
        except _ExpectedFailure as failure:
            result.addExpectedFailure(self, failure.exc_info)
        except _UnexpectedSuccess:
            result.addUnexpectedSuccess(self)
        except BaseException as error:
            failed = is_test and _py2.catches(error, self.failureException)
            (result.addFailure if failed else result.addError)(self, caught(error))
        else:
            return True
        return False

    def run(self, result: Any = None) -> None:
        if result is None:
            result = self.defaultTestResult()
            result.startTestRun()
            try:
                return TestCase.run(self, result)
            finally:
                result.stopTestRun()
        self._resultForDoCleanups = result
        result.startTest(self)
        try:
            method = getattr(self, self._testMethodName)
            for owner in (self.__class__, method):
                if getattr(owner, "__unittest_skip__", False):
                    result.addSkip(self, getattr(owner, "__unittest_skip_why__", ""))
                    return None
            passed = self._attempt(result, self.setUp)
            if passed:
                passed = self._attempt(result, method, is_test=True) & self._attempt(result, self.tearDown)
            if self.doCleanups() and passed:
                result.addSuccess(self)
        finally:
            result.stopTest(self)

    def doCleanups(self) -> bool:
        passed = True
        while self._cleanups:
            function, args, kwargs = self._cleanups.pop()
            passed &= self._attempt(self._resultForDoCleanups, functools.partial(function, *args, **kwargs))
        return passed

    def debug(self) -> None:
        self.setUp()
        getattr(self, self._testMethodName)()
        self.tearDown()
        while self._cleanups:
            function, args, kwargs = self._cleanups.pop()
            function(*args, **kwargs)


class FunctionTestCase(TestCase):
    def __init__(self, testFunc: Any, setUp: Any = None, tearDown: Any = None, description: str | None = None) -> None:
        super().__init__()
        self._testFunc = testFunc
        self._description = description
        self._testMethodDoc = testFunc.__doc__
        self.setUp = setUp or self.setUp
        self.tearDown = tearDown or self.tearDown

    def runTest(self) -> None:
        self._testFunc()

    def id(self) -> str:
        return self._testFunc.__name__

    def shortDescription(self) -> str | None:
        return super().shortDescription() if self._description is None else self._description

    def __eq__(self, other: Any) -> bool:
        return type(self) is type(other) and self._testFunc == other._testFunc

    def __hash__(self) -> int:
        return hash(self._testFunc)

    def __str__(self) -> str:
        return f"{_name_of(self.__class__)} ({self._testFunc.__name__})"

    def __repr__(self) -> str:
        return f"<{_name_of(self.__class__)} tec={self._testFunc}>"
