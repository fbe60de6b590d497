"""Looks into live objects: the common part of the module."""

import inspect as _inspect
import os as _os
import sys as _sys
from collections import namedtuple as _namedtuple
from inspect import (
    CO_GENERATOR,
    CO_NESTED,
    CO_NEWLOCALS,
    CO_NOFREE,
    CO_OPTIMIZED,
    CO_VARARGS,
    CO_VARKEYWORDS,
    cleandoc,
    getlineno,
    indentsize,
    isabstract,
    isbuiltin,
    iscode,
    isdatadescriptor,
    isframe,
    isfunction,
    isgenerator,
    isgetsetdescriptor,
    ismemberdescriptor,
    ismodule,
    istraceback,
)

import _py2

from _python2 import linecache as _linecache
from _python2._hints import Any
from _python2._statements import is_class as isclass

ArgSpec = _namedtuple("ArgSpec", "args varargs keywords defaults")
Arguments = _namedtuple("Arguments", "args varargs keywords")
ArgInfo = _namedtuple("ArgInfo", "args varargs keywords locals")
Traceback = _namedtuple("Traceback", "filename lineno function code_context index")


def ismethod(object: Any) -> bool:
    return _py2.type_of(object) is _py2.instancemethod


def ismethoddescriptor(object: Any) -> bool:
    return not ismethod(object) and not isclass(object) and _inspect.ismethoddescriptor(object)


def isroutine(object: Any) -> bool:
    return isbuiltin(object) or isfunction(object) or ismethod(object) or ismethoddescriptor(object)


def _function(object: Any) -> Any:
    return object.im_func if ismethod(object) else object


def isgeneratorfunction(object: Any) -> bool:
    return _inspect.isgeneratorfunction(_function(object))


def getmembers(object: Any, predicate: Any = None) -> list[tuple[str, Any]]:
    members = [
        (name, getattr(object, name)) for name in _py2.builtins.dir(object) if _py2.builtins.hasattr(object, name)
    ]
    return [member for member in members if predicate is None or predicate(member[1])]


def getmro(cls: Any) -> tuple[Any, ...]:
    if _py2.type_of(cls) is not _py2.classobj:
        return _py2.builtins.getattr(cls, "__mro__")
    return tuple(
        dict.fromkeys([cls, *(each for base in _py2.builtins.getattr(cls, "__bases__") for each in getmro(base))])
    )


def getdoc(object: Any) -> str | None:
    doc = getattr(object, "__doc__", None)
    return cleandoc(doc) if isinstance(doc, str) else None


def getmodule(object: Any) -> Any:
    if ismodule(object):
        return object
    if hasattr(object, "__module__"):
        return _py2.modules.get(object.__module__)
    if isframe(object):
        return _py2.modules.get(object.f_globals.get("__name__"))
    file = _code(object).co_filename if _code(object) else None
    return next((each for each in _py2.modules.values() if file and getattr(each, "__file__", None) == file), None)


def getmodulename(path: str) -> str | None:
    name, _, suffix = _os.path.basename(path).rpartition(".")
    return name if suffix in ("py", "pyc", "so") else None


def _code(object: Any) -> Any:
    object = _function(object)
    if istraceback(object):
        object = object.tb_frame
    return (
        object.__code__
        if isfunction(object)
        else object.f_code
        if isframe(object)
        else object
        if iscode(object)
        else None
    )


def getfile(object: Any) -> str:
    if code := _code(object):
        return code.co_filename
    if not ismodule(object) and not isclass(object):
        raise TypeError(f"{object!r} is not a module, class, method, function, traceback, frame, or code object")
    if not hasattr(getmodule(object), "__file__"):
        raise TypeError(f"{object!r} is a built-in {'class' if isclass(object) else 'module'}")
    return getmodule(object).__file__


def getsourcefile(object: Any) -> str | None:
    return (
        getfile(object) if _linecache.getlines(getfile(object), getattr(getmodule(object), "__dict__", None)) else None
    )


def getabsfile(object: Any) -> str:
    return _inspect.os.path.abspath(getfile(object))


def findsource(object: Any) -> tuple[list[str], int]:
    lines = _linecache.getlines(getfile(object), getattr(getmodule(object), "__dict__", None))
    if not lines:
        raise _py2.IOError("could not get source code")
    if not isclass(object):
        return lines, 0 if ismodule(object) else _code(object).co_firstlineno - 1
    for number, line in enumerate(lines):
        if line.replace("(", " ").replace(":", " ").split()[:2] == ["class", object.__name__]:
            return lines, number
    raise _py2.IOError("could not find class definition")


def getsourcelines(object: Any) -> tuple[list[str], int]:
    lines, first = findsource(object)
    if ismodule(object):
        return lines, 0
    # The block ends before the next statement that is not indented further, once the header is past.
    margin, end, depth, quote, has_header = indentsize(lines[first]), first, 0, "", False
    for number, line in enumerate(lines[first:], first):
        is_code = bool(line.strip()) and not line.lstrip().startswith("#")
        if is_code and not depth and not quote:
            if has_header and indentsize(line) <= margin:
                break
            has_header = has_header or not line.lstrip().startswith("@")
        if is_code or quote:
            end = number
        depth, quote = _scan(line, depth, quote)
    return lines[first : end + 1], first + 1


def _scan(line: str, depth: int, quote: str) -> tuple[int, str]:
    """The number of open brackets, and the open quote, after the line."""
    at = 0
    while at < len(line) and (quote or line[at] != "#"):
        char, step = line[at], 1
        if char == "\\":
            step = 2
        elif quote:
            if line.startswith(quote, at):
                step, quote = len(quote), ""
        elif char in "'\"":
            quote = char * 3 if line.startswith(char * 3, at) else char
            step = len(quote)
        else:
            depth = max(0, depth + (char in "([{") - (char in ")]}"))
        at += step
    return depth, quote


def getsource(object: Any) -> str:
    return "".join(getsourcelines(object)[0])


def getargs(co: Any) -> Any:
    if not iscode(co):
        raise TypeError(f"{co!r} is not a code object")
    return Arguments(*_inspect.getargs(co))


def getargspec(func: Any) -> Any:
    func = _function(func)
    if not isfunction(func):
        raise TypeError(f"{func!r} is not a Python function")
    return ArgSpec(*getargs(func.__code__), func.__defaults__)


def getargvalues(frame: Any) -> Any:
    return ArgInfo(*getargs(frame.f_code), dict(frame.f_locals))


def getcallargs(func: Any, /, *positional: Any, **named: Any) -> dict[str, Any]:
    bound = (func.im_self,) if ismethod(func) and func.im_self is not None else ()
    return _inspect.getcallargs(_function(func), *bound, *positional, **named)


def formatargspec(
    args: Any,
    varargs: Any = None,
    varkw: Any = None,
    defaults: Any = None,
    formatarg: Any = str,
    formatvarargs: Any = "*{}".format,
    formatvarkw: Any = "**{}".format,
    formatvalue: Any = "={!r}".format,
) -> str:
    values = [""] * (len(args) - len(defaults or ())) + [formatvalue(value) for value in defaults or ()]
    parts = [formatarg(name) + value for name, value in zip(args, values, strict=True)]
    parts += [show(name) for show, name in ((formatvarargs, varargs), (formatvarkw, varkw)) if name is not None]
    return f"({', '.join(parts)})"


formatargvalues = _inspect.formatargvalues


def currentframe(depth: int = 0, /) -> Any:
    return _sys._getframe(depth + 1)


def getframeinfo(frame: Any, context: int = 1) -> Any:
    number, frame = (frame.tb_lineno, frame.tb_frame) if istraceback(frame) else (frame.f_lineno, frame)
    code = frame.f_code
    lines = _linecache.getlines(code.co_filename, frame.f_globals) if context > 0 else []
    start = max(0, min(number - 1 - context // 2, len(lines) - context))
    shown = (lines[start : start + context], number - 1 - start) if lines else (None, None)
    return Traceback(code.co_filename, number, code.co_name, *shown)


def getouterframes(frame: Any, context: int = 1) -> list[Any]:
    frames = []
    while frame is not None:
        frames.append((frame, *getframeinfo(frame, context)))
        frame = frame.f_back
    return frames


def getinnerframes(tb: Any, context: int = 1) -> list[Any]:
    frames = []
    while tb is not None:
        frames.append((tb.tb_frame, *getframeinfo(tb, context)))
        tb = tb.tb_next
    return frames


def stack(context: int = 1) -> list[Any]:
    return getouterframes(_sys._getframe(1), context)


def trace(context: int = 1) -> list[Any]:
    return getinnerframes(_py2.exc_info()[2], context)
