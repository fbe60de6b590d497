"""The assertions of a test case. Those that have not changed are borrowed from 3.14."""

from unittest import TestCase as Modern
from unittest.util import safe_repr

import _py2

from _python2._hints import Any, Callable
from _python2._statements import call as _call

__unittest = True


def _pattern(regexp: Any) -> Any:
    from _python2 import re

    return re.compile(regexp) if isinstance(regexp, str) else regexp


class _AssertRaisesContext:
    def __init__(self, expected: Any, test_case: Any, expected_regexp: Any = None) -> None:
        self.expected = expected
        self.failureException = test_case.failureException
        self.expected_regexp = expected_regexp

    def __enter__(self) -> Any:
        return self

    def __exit__(self, kind: Any, error: Any, trace: Any) -> bool:
        if kind is None:
            raise self.failureException(f"{getattr(self.expected, '__name__', self.expected)} not raised")
        if not isinstance(error, BaseException):
            error = _py2.carrier(error)
        if not _py2.catches(error, self.expected):
            return False
        self.exception = _py2.visible(error)
        if self.expected_regexp is not None:
            pattern, text = _pattern(self.expected_regexp), _py2.str_of(self.exception)
            if not pattern.search(text):
                raise self.failureException(f'"{pattern.pattern}" does not match "{text}"')
        return True


class Assertions:
    failureException = AssertionError
    longMessage = False
    maxDiff = 640
    _diffThreshold = 2**16
    _type_equality_funcs: dict[Any, Any]

    fail = Modern.fail
    addTypeEqualityFunc = Modern.addTypeEqualityFunc
    _formatMessage = Modern._formatMessage
    _truncateMessage = Modern._truncateMessage
    assertTrue = assert_ = failUnless = Modern.assertTrue
    assertFalse = failIf = Modern.assertFalse
    assertNotEqual = assertNotEquals = failIfEqual = Modern.assertNotEqual
    assertNotAlmostEqual = assertNotAlmostEquals = failIfAlmostEqual = Modern.assertNotAlmostEqual
    assertSequenceEqual = Modern.assertSequenceEqual
    assertListEqual = Modern.assertListEqual
    assertTupleEqual = Modern.assertTupleEqual
    assertSetEqual = Modern.assertSetEqual
    assertDictEqual = Modern.assertDictEqual
    assertItemsEqual = Modern.assertCountEqual
    assertIn = Modern.assertIn
    assertNotIn = Modern.assertNotIn
    assertIs = Modern.assertIs
    assertIsNot = Modern.assertIsNot
    assertIsNone = Modern.assertIsNone
    assertIsNotNone = Modern.assertIsNotNone
    assertLess = Modern.assertLess
    assertLessEqual = Modern.assertLessEqual
    assertGreater = Modern.assertGreater
    assertGreaterEqual = Modern.assertGreaterEqual

    def _reject(self, msg: Any, standard: str) -> None:
        raise self.failureException(self._formatMessage(msg, standard))

    def _baseAssertEqual(self, first: Any, second: Any, msg: Any = None) -> None:
        if not first == second:
            self._reject(msg, f"{safe_repr(first)} != {safe_repr(second)}")

    def assertEqual(self, first: Any, second: Any, msg: Any = None) -> None:
        check = self._type_equality_funcs.get(type(first)) if type(first) is type(second) else None
        if isinstance(check, str):
            check = getattr(self, check)
        (check or self._baseAssertEqual)(first, second, msg=msg)

    def assertMultiLineEqual(self, first: Any, second: Any, msg: Any = None) -> None:
        self.assertIsInstance(first, _py2.basestring, "First argument is not a string")
        self.assertIsInstance(second, _py2.basestring, "Second argument is not a string")
        if first != second:
            import difflib

            lines = [text.splitlines(True) for text in (first, second)]
            if len(lines[0]) == 1 and first.strip("\r\n") == first:
                lines = [[first + "\n"], [second + "\n"]]
            difference = (
                "\n" + "".join(difflib.ndiff(*lines)) if max(len(first), len(second)) <= self._diffThreshold else ""
            )
            self._reject(
                msg, self._truncateMessage(f"{safe_repr(first, True)} != {safe_repr(second, True)}", difference)
            )

    def assertAlmostEqual(
        self, first: Any, second: Any, places: Any = None, msg: Any = None, delta: Any = None
    ) -> None:
        if first == second:
            return
        if delta is not None and places is not None:
            raise TypeError("specify delta or places not both")
        if delta is not None:
            close, margin = abs(first - second) <= delta, f"{safe_repr(delta)} delta"
        else:
            places = 7 if places is None else places
            close, margin = _py2.builtins.round(abs(second - first), places) == 0, f"{places!r} places"
        if not close:
            self._reject(msg, f"{safe_repr(first)} != {safe_repr(second)} within {margin}")

    def assertRaises(
        self, excClass: Any, callableObj: Callable[..., Any] | None = None, *args: Any, **kwargs: Any
    ) -> Any:
        context = _AssertRaisesContext(excClass, self)
        if callableObj is None:
            return context
        with context:
            _call(callableObj, args, kwargs)
        return None

    def assertRaisesRegexp(
        self, expected_exception: Any, expected_regexp: Any, callable_obj: Any = None, *args: Any, **kwargs: Any
    ) -> Any:
        context = _AssertRaisesContext(expected_exception, self, expected_regexp)
        if callable_obj is None:
            return context
        with context:
            _call(callable_obj, args, kwargs)
        return None

    def assertIsInstance(self, obj: Any, cls: Any, msg: Any = None) -> None:
        if not _py2.builtins.isinstance(obj, cls):
            self._reject(msg, f"{safe_repr(obj)} is not an instance of {cls!r}")

    def assertNotIsInstance(self, obj: Any, cls: Any, msg: Any = None) -> None:
        if _py2.builtins.isinstance(obj, cls):
            self._reject(msg, f"{safe_repr(obj)} is an instance of {cls!r}")

    def assertDictContainsSubset(self, expected: Any, actual: Any, msg: Any = None) -> None:
        missing = [safe_repr(key) for key in expected if key not in actual]
        different = [
            f"{safe_repr(key)}, expected: {safe_repr(value)}, actual: {safe_repr(actual[key])}"
            for key, value in expected.items()
            if key in actual and value != actual[key]
        ]
        parts = [
            f"{title}: {','.join(items)}"
            for title, items in (("Missing", missing), ("Mismatched values", different))
            if items
        ]
        if parts:
            self._reject(msg, "; ".join(parts))

    def assertRegexpMatches(self, text: str, expected_regexp: Any, msg: Any = None) -> None:
        pattern = _pattern(expected_regexp)
        if not pattern.search(text):
            self.fail(f"{msg or "Regexp didn't match"}: {pattern.pattern!r} not found in {text!r}")

    def assertNotRegexpMatches(self, text: str, unexpected_regexp: Any, msg: Any = None) -> None:
        pattern = _pattern(unexpected_regexp)
        if found := pattern.search(text):
            self.fail(f"{msg or 'Regexp matched'}: {found.group()!r} matches {pattern.pattern!r} in {text!r}")

    assertEquals = failUnlessEqual = assertEqual
    assertAlmostEquals = failUnlessAlmostEqual = assertAlmostEqual
    failUnlessRaises = assertRaises
