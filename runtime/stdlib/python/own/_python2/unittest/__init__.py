"""Python 2.7's unit testing framework."""

from unittest.signals import installHandler, registerResult, removeHandler, removeResult

from _python2.unittest.case import FunctionTestCase, SkipTest, TestCase, expectedFailure, skip, skipIf, skipUnless
from _python2.unittest.loader import TestLoader, defaultTestLoader, findTestCases, getTestCaseNames, makeSuite
from _python2.unittest.main import TestProgram, main
from _python2.unittest.result import TestResult
from _python2.unittest.runner import TextTestResult, TextTestRunner
from _python2.unittest.suite import BaseTestSuite, TestSuite

__all__ = [
    "TestResult",
    "TestCase",
    "TestSuite",
    "TextTestRunner",
    "TestLoader",
    "FunctionTestCase",
    "main",
    "defaultTestLoader",
    "SkipTest",
    "skip",
    "skipIf",
    "skipUnless",
    "expectedFailure",
    "TextTestResult",
    "installHandler",
    "registerResult",
    "removeResult",
    "removeHandler",
    "getTestCaseNames",
    "makeSuite",
    "findTestCases",
]

_TextTestResult = TextTestResult
