"""The built-in exception classes: constructors, attributes, text and pickling."""


def show(function, *args, **kwargs):
    try:
        print(repr(function(*args, **kwargs)))
    except Exception as error:
        print("!", type(error).__name__, error)


for cls, names, cases in [
    (ValueError, "args", [(), ("a",), (1, "b")]),
    (KeyError, "args", [("",), (1, 2)]),
    (StopIteration, "value", [(), ((1, 2),), (1, 2)]),
    (SystemExit, "code", [(), (3,), (1, 2)]),
    (ImportError, "msg name path", [("a",), ("a", "b")]),
    (OSError, "errno strerror filename filename2 characters_written",
     [("a",), (2, "no"), (13, "no", "f"), (17, "no", "f", 0, b"g"), (11, "no", 5), (999, "no", None), (1,) * 6]),
    (SyntaxError, "msg filename lineno offset text end_lineno",
     [(), ("m", ("a/b.py", 1, 2, "t")), ("m", (None, 1, 2, "t", 3, 4)), ("m", "abc"), ("m", "abcde")]),
    (UnicodeEncodeError, "start end", [("ascii", "aé€", 1, 2, "r"), ("ascii", "aé€", 1, 3, "r"), (1, 2, 3, 4, 5), ()]),
    (UnicodeDecodeError, "object", [("utf-8", b"a\x0f", 1, 2, "r"), ("utf-8", b"a", 5, 6, "r"), ("u", "a", 0, 1, "r")]),
    (UnicodeTranslateError, "encoding reason", [("\U0001f600", 0, 1, "r")]),
    (BaseExceptionGroup, "message exceptions",
     [("m", [KeyError(1)]), ("m", (SystemExit(), KeyError())), ("m", []), ("m", [1]), ("m", {1}), (1, 2), ()]),
    (ExceptionGroup, "args", [("m", [SystemExit()])]),
]:
    for args in cases:
        try:
            made = cls(*args)
        except Exception as error:
            print("!", repr(error))
        else:
            print(repr(made), made, made.__reduce__()[1:], [getattr(made, name, "-") for name in names.split()])


class Mixed(KeyError, OSError):
    def __init__(self, path):
        super().__init__(2, "gone", path)


print(Mixed("p").filename, IOError is OSError, ExceptionGroup.__mro__, ExceptionGroup.__bases__)
show(BaseException.__new__, ExceptionGroup)
show(ValueError, a=1)
show(ImportError, a=1)
print(ImportError("m", name="n").__reduce__(), AttributeError("m", name="n", obj=1).__reduce__(), NameError(name="n").name)
error = ValueError()
for name, value in [("args", "ab"), ("__cause__", 1), ("__context__", 1), ("__traceback__", 1), ("__cause__", None),
                    ("__suppress_context__", 1), ("__dict__", 1)]:
    show(setattr, error, name, value)
    show(delattr, error, name)
error.add_note("n")
error.__setstate__({"extra": 1})
print(error.__reduce__(), error.__suppress_context__)

try:
    (lambda: 1 / 0)()
except ZeroDivisionError as error:
    outer = error.__traceback__
print(outer.tb_lineno, outer.tb_next.tb_frame.f_lineno, type(outer)(None, outer.tb_frame, 4, 7).tb_lasti)
show(setattr, outer.tb_next, "tb_next", outer)


def tree():
    group = ExceptionGroup("top", [KeyError(1), ExceptionGroup("in", [ValueError(2), KeyError(3)]), OSError(4)])
    group.add_note("note")
    return group


for matcher in [KeyError, (OSError, ValueError), Exception, TypeError, lambda error: error.args == (2,), int]:
    show(tree().split, matcher)
print(tree().subgroup(KeyError).__notes__)


def handle(error, action):
    try:
        raise error
    except* KeyError as keys:
        print("keys", repr(keys))
        if action == "again":
            raise
        if action == "new":
            raise TypeError(5)
    except* OSError:
        pass


for action in ["", "again", "new"]:
    for error in [tree(), KeyError(0), ValueError(0)]:
        show(handle, error, action)
