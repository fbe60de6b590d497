"""The usual ways of making a module of Python 2 from one of Python 3."""

import _py2

from _python2._hints import Any

unicode = _py2.unicode


def borrow(namespace: dict[str, Any], module: object, names: str, adapt: Any = None) -> None:
    """Copies those of the named attributes that this system has, each through `adapt`."""
    for name in names.split():
        if hasattr(module, name):
            value = getattr(module, name)
            namespace[name] = adapt(value) if adapt else value


def borrow_constants(namespace: dict[str, Any], module: object, prefixes: str) -> None:
    """Copies the integers whose names have one of the prefixes. Members of enumerations become plain numbers."""
    starts = tuple(prefixes.split())
    for name, value in vars(module).items():
        if name.startswith(starts) and isinstance(value, int):
            namespace[name] = int(value)


def adopt(namespace: dict[str, Any], module: object, names: str) -> None:
    """Borrows classes, which from now on say that they come from the adapter."""
    for name in names.split():
        namespace[name] = getattr(module, name)
        namespace[name].__module__ = namespace["__name__"].removeprefix("_python2.")


def extend(target: type) -> Any:
    """A class decorator that puts the methods into `target`, so that what the library makes has them too."""

    def decorate(methods: type) -> type:
        for name, value in vars(methods).items():
            if callable(value) or isinstance(value, property):
                _py2.patch(target, name, value)
        return target

    return decorate


def named_after(function: Any, wrapper: Any) -> Any:
    wrapper.__name__ = wrapper.__qualname__ = function.__name__
    wrapper.__doc__ = function.__doc__
    return wrapper


def all_unicode(value: Any) -> Any:
    """Makes a string unicode, or every string in a list or a tuple."""
    if isinstance(value, str):
        return _py2.to_unicode(value)
    if type(value) is list or type(value) is tuple:
        return type(value)(map(all_unicode, value))
    return value


def keeping_unicode(function: Any) -> Any:
    """Makes the result unicode if an argument is."""

    def call(*args: Any, **keywords: Any) -> Any:
        result = function(*args, **keywords)
        return all_unicode(result) if any(isinstance(arg, unicode) for arg in args) else result

    return named_after(function, call)


def listing(function: Any) -> Any:
    """Makes the result a list."""
    return named_after(function, lambda *args, **keywords: list(function(*args, **keywords)))


def decode(data: Any, encoding: str = "utf-8", errors: str = "strict") -> Any:
    """Returns a byte string as unicode. A unicode stays as it is."""
    if isinstance(data, unicode):
        return data
    return _py2.to_unicode(_py2.to_bytes(data).decode(encoding, errors))


def encode(text: str, encoding: str = "utf-8", errors: str = "strict") -> Any:
    """Returns a unicode as a byte string. A byte string stays as it is."""
    if isinstance(text, unicode):
        return _py2.from_bytes(_py2.to_text(text).encode(encoding, errors))
    return text


def retyped(error: OSError, kind: Any) -> Any:
    """Returns an error of the system as one of another class."""
    if error.filename is None:
        return kind(*error.args[:2])
    return kind(error.errno, error.strerror, error.filename)


def raising_io_error(function: Any) -> Any:
    """Makes errors of the system IOError, as they are for whatever opens a file."""

    def call(*args: Any, **keywords: Any) -> Any:
        try:
            return function(*args, **keywords)
        except OSError as error:
            raise retyped(error, _py2.IOError) from None

    return named_after(function, call)


class BinaryFile:
    """A file-like object of Python 2, as the binary stream that the library expects."""

    def __init__(self, file: Any) -> None:
        self._file = file

    def read(self, *size: int) -> Any:
        return _py2.to_bytes(self._file.read(*size))

    def readline(self, *size: int) -> Any:
        return _py2.to_bytes(self._file.readline(*size))

    def write(self, data: bytes) -> int:
        text = _py2.from_bytes(bytes(data))
        self._file.write(text)
        return len(text)

    def seek(self, offset: int, whence: int = 0) -> Any:
        self._file.seek(offset, whence)
        return self._file.tell()

    def seekable(self) -> bool:
        return hasattr(self._file, "seek")

    def __getattr__(self, name: str) -> Any:
        return getattr(self._file, name)
