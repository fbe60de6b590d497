"""Arrays of numbers or characters. The native class is extended, since a subclass would slow every index."""

from array import ArrayType, array

import _py2

from _python2._hints import Any

__all__ = ["ArrayType", "array"]

_construct = array.__new__
_to_text = array.tounicode


def _tostring(self: Any) -> str:
    return _py2.from_bytes(self.tobytes())


def _fromstring(self: Any, string: Any, /) -> None:
    data = _py2.to_bytes(string)
    if len(data) % self.itemsize:
        raise ValueError("string length not a multiple of item size")
    self.frombytes(data)


def _tofile(self: Any, file: Any, /) -> None:
    file.write(self.tostring())


def _fromfile(self: Any, file: Any, count: int, /) -> None:
    data = file.read(count * self.itemsize)
    self.fromstring(data[: len(data) - len(data) % self.itemsize])
    if len(data) < count * self.itemsize:
        raise EOFError("not enough items in file")


def _reduce(self: Any, protocol: int = 0, /) -> Any:
    kind = array if type(self) in (_Characters, _Unicodes) else type(self)
    return kind, (self.typecode, self.tolist()), getattr(self, "__dict__", None)


def _new(cls: Any, /, *args: Any, **keywords: Any) -> Any:
    if not args or not isinstance(args[0], str):
        return _construct(cls, *args, **keywords)
    code, *initial = args
    is_text = bool(initial) and isinstance(initial[0], str)
    if code == "c":
        if cls is not array and cls is not _Characters:
            raise NotImplementedError("a subclass of array cannot have the type code 'c'")
        return _construct(_Characters, "B", *[_py2.to_bytes(each) if is_text else map(_code, each) for each in initial])
    if code == "u":
        return _construct(_Unicodes if cls is array else cls, "w", *initial)
    return _construct(cls, code, *(map(_py2.to_bytes, initial) if is_text else initial))


def _code(char: Any) -> int:
    if type(char) is not str or len(char) != 1:
        raise TypeError("array item must be char")
    return ord(char)


def _with_character(name: str) -> Any:
    """The method whose last argument is an item."""
    return lambda self, *args: getattr(array, name)(self, *args[:-1], _code(args[-1]))


def _giving_characters(name: str) -> Any:
    return lambda self, *args: array("c", getattr(array, name)(self, *args).tostring())


class _Characters(array):
    """The type code 'c', kept as unsigned bytes."""

    __slots__ = ()
    typecode = "c"
    append, insert, remove, index, count = map(_with_character, ("append", "insert", "remove", "index", "count"))
    __add__, __mul__, __rmul__ = map(_giving_characters, ("__add__", "__mul__", "__rmul__"))
    __copy__, __deepcopy__ = map(_giving_characters, ("__copy__", "__deepcopy__"))

    def __getitem__(self, key: Any) -> Any:
        found = super().__getitem__(key)
        return chr(found) if isinstance(found, int) else array("c", found.tostring())

    def __setitem__(self, key: Any, value: Any) -> None:
        super().__setitem__(key, value if isinstance(key, slice) else _code(value))

    def __iter__(self) -> Any:
        return map(chr, super().__iter__())

    def __contains__(self, item: object) -> bool:
        return item in self.tolist()

    def __repr__(self) -> str:
        return f"array('c', {self.tostring()!r})" if self else "array('c')"

    def pop(self, index: int = -1, /) -> str:
        return chr(super().pop(index))

    def extend(self, items: Any, /) -> None:
        super().extend([_code(item) for item in items])

    fromlist = extend

    def tolist(self) -> list[str]:
        return list(self.tostring())


def _giving_unicodes(name: str) -> Any:
    def method(self: Any, *args: Any) -> Any:
        found = getattr(array, name)(self, *args)
        return _py2.to_unicode(found) if isinstance(found, str) else array("u", found)

    return method


class _Unicodes(array):
    """The type code 'u', whose items are `unicode`."""

    __slots__ = ()
    typecode = "u"
    __getitem__, pop, __add__, __mul__ = map(_giving_unicodes, ("__getitem__", "pop", "__add__", "__mul__"))
    __rmul__, __copy__, __deepcopy__ = map(_giving_unicodes, ("__rmul__", "__copy__", "__deepcopy__"))

    def __iter__(self) -> Any:
        return map(_py2.to_unicode, super().__iter__())

    def __repr__(self) -> str:
        return f"array('u', {self.tounicode()!r})" if self else "array('u')"

    def tolist(self) -> list[str]:
        return list(self)


for _name, _member in {
    "tostring": _tostring,
    "fromstring": _fromstring,
    "tofile": _tofile,
    "write": _tofile,
    "fromfile": _fromfile,
    "read": _fromfile,
    "tounicode": lambda self: _py2.to_unicode(_to_text(self)),
    "__reduce__": _reduce,
    "__reduce_ex__": _reduce,
    "__new__": _new,
}.items():
    _py2.patch(array, _name, _member)
