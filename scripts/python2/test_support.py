"""Stands in for `test.test_support` of CPython 2.7, under CPython and ophid alike. This is Python 2."""

import contextlib
import gc
import os
import re
import StringIO
import sys
import unittest
import warnings

TESTFN = "@test_%d_tmp" % os.getpid()
HAVE_DOCSTRINGS = True
MAX_Py_ssize_t = sys.maxsize
have_unicode = True
is_jython = False
verbose = 0
# The file in which each test is noted as it starts and as it passes.
journal = None
_stdout = sys.stdout


class Error(Exception):
    pass


class TestFailed(Error):
    pass


def note(*words):
    with open(journal, "a") as file:
        file.write(" ".join(words) + "\n")


class _Result(unittest.TestResult):
    def startTest(self, test):
        unittest.TestResult.startTest(self, test)
        note("start", test.id())

    def addSuccess(self, test):
        note("pass", test.id())

    def addError(self, test, error):
        sys.__stderr__.write("FAIL: %s\n%s\n" % (test.id(), self._exc_info_to_string(error, test)))

    addFailure = addError


def _cases(tests):
    if isinstance(tests, str):
        tests = unittest.findTestCases(sys.modules[tests])
    elif isinstance(tests, type):
        tests = unittest.makeSuite(tests)
    if isinstance(tests, unittest.TestCase):
        return [tests]
    return [case for part in tests for case in _cases(part)]


def run_unittest(*classes):
    """Leaves out what an earlier run has started, so that a crash costs one test."""
    with open(journal) as file:
        started = set(line.split()[-1] for line in file)
    unittest.TestSuite([case for case in _cases(classes) if case.id() not in started]).run(_Result())


def run_doctest(module, verbosity=None):
    import doctest

    run_unittest(doctest.DocTestSuite(module))


def check_impl_detail(**guards):
    """Answers as an implementation that is none of those named."""
    return bool(guards) and not any(guards.values())


def impl_detail(msg=None, **guards):
    return unittest.skipUnless(check_impl_detail(**guards), msg or "an implementation detail")


def cpython_only(test):
    return impl_detail(cpython=True)(test)


def requires_unicode(test):
    return test


requires_docstrings = requires_unicode


def import_module(name, deprecated=False):
    try:
        __import__(name)
    except ImportError as error:
        raise unittest.SkipTest(str(error))
    return sys.modules[name]


def get_original_stdout():
    return _stdout


def gc_collect():
    for _ in range(3):
        gc.collect()


def unlink(name):
    if os.path.lexists(name):
        os.unlink(name)


def fcmp(x, y):
    """Like `cmp`, with floats equal to about six digits."""
    if isinstance(x, float) or isinstance(y, float):
        if abs(x - y) <= (abs(x) + abs(y)) * 1e-6:
            return 0
    elif type(x) is type(y) and isinstance(x, (tuple, list)):
        return next((order for order in map(fcmp, x[: len(y)], y[: len(x)]) if order), cmp(len(x), len(y)))
    return cmp(x, y)


def check_syntax_error(testcase, statement, errtext="", lineno=None, offset=None):
    with testcase.assertRaisesRegexp(SyntaxError, errtext) as caught:
        compile(statement, "<test string>", "exec")
    if lineno is not None:
        testcase.assertEqual(caught.exception.lineno, lineno)
    if offset is not None:
        testcase.assertEqual(caught.exception.offset, offset)


def check_free_after_iterating(test, iterate, base, args=()):
    """Checks that an exhausted iterator lets go of its sequence."""
    freed = []

    class Sequence(base):
        def __del__(self):
            freed.append(next(iterator, None))

    iterator = iterate(Sequence(*args))
    test.assertRaises(StopIteration, next, iterator)
    gc_collect()
    test.assertTrue(freed)


class _Recorder(object):
    def __init__(self, caught):
        self.warnings = caught

    def __getattr__(self, name):
        return getattr(self.warnings[-1], name) if self.warnings else None

    def reset(self):
        del self.warnings[:]


@contextlib.contextmanager
def _expecting(filters, quiet, namespace):
    namespace.get("__warningregistry__", {}).clear()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        yield _Recorder(caught)
    messages = [each.message for each in caught]
    unexpected = list(messages)
    for pattern, category in filters:
        matching = [each for each in messages if isinstance(each, category) and re.match(pattern, str(each), re.I)]
        if not matching and not quiet:
            raise AssertionError("no %s matches %r" % (category.__name__, pattern))
        unexpected = [each for each in unexpected if each not in matching]
    if unexpected:
        raise AssertionError("unexpected warning %r" % unexpected[0])


def check_warnings(*filters, **options):
    return _expecting(filters or [("", Warning)], options.get("quiet", not filters), sys._getframe(1).f_globals)


def check_py3k_warnings(*filters, **options):
    """Without the option -3 there must be none."""
    return _expecting([], True, sys._getframe(1).f_globals)


@contextlib.contextmanager
def swap_attr(owner, name, value):
    original = getattr(owner, name)
    setattr(owner, name, value)
    try:
        yield value
    finally:
        setattr(owner, name, original)


def captured_output(name):
    return swap_attr(sys, name, StringIO.StringIO())


def captured_stdout():
    return captured_output("stdout")


def captured_stderr():
    return captured_output("stderr")


def run_with_locale(category, *locales):
    """Leaves the locale alone, as on a machine that has none of those named."""
    return lambda test: test
