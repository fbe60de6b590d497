"""Suites of tests, with the fixtures of their classes and modules."""

import unittest.suite

import _py2

from _python2._hints import Any
from _python2._statements import caught

__unittest = True


@_py2.new_style
class BaseTestSuite(unittest.suite.BaseTestSuite):
    _cleanup = False

    def addTest(self, test: Any) -> None:
        if isinstance(test, type) and hasattr(test, "countTestCases"):
            raise TypeError("TestCases and TestSuites must be instantiated before passing them to addTest()")
        super().addTest(test)


class TestSuite(BaseTestSuite, unittest.suite.TestSuite):
    def _handleModuleFixture(self, test: Any, result: Any) -> None:
        name = test.__class__.__module__
        if name != self._get_previous_module(result):
            self._handleModuleTearDown(result)
            result._moduleSetUpFailed = not self._run_module_fixture(name, "setUpModule", result)

    def _handleModuleTearDown(self, result: Any) -> None:
        if not result._moduleSetUpFailed:
            self._run_module_fixture(self._get_previous_module(result), "tearDownModule", result)

    def _run_module_fixture(self, module: str, name: str, result: Any) -> bool:
        fixture = getattr(_py2.modules.get(module), name, None)
        try:
            if fixture is not None:
                fixture()
        except Exception as error:
            if isinstance(result, unittest.suite._DebugResult):
                raise
            self._createClassOrModuleLevelException(result, error, name, module, caught(error))
            return False
        return True
