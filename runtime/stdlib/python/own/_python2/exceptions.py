"""Python 2's built-in exception classes."""

import _py2

__all__ = """ArithmeticError AssertionError AttributeError BaseException BufferError BytesWarning DeprecationWarning
EOFError EnvironmentError Exception FloatingPointError FutureWarning GeneratorExit IOError ImportError ImportWarning
IndentationError IndexError KeyError KeyboardInterrupt LookupError MemoryError NameError NotImplementedError OSError
OverflowError PendingDeprecationWarning ReferenceError RuntimeError RuntimeWarning StandardError StopIteration
SyntaxError SyntaxWarning SystemError SystemExit TabError TypeError UnboundLocalError UnicodeDecodeError
UnicodeEncodeError UnicodeError UnicodeTranslateError UnicodeWarning UserWarning ValueError Warning
ZeroDivisionError""".split()

globals().update({name: getattr(_py2.builtins, name) for name in __all__})
if hasattr(_py2.builtins, "WindowsError"):
    WindowsError = _py2.builtins.WindowsError
# Programs take everything here that has no underscore to be an exception class.
del __all__
