"""Reads the pickles of Python 2.7."""

import _codecs
import copyreg
import struct

import _py2

from _python2 import _state, _statements
from _python2._hints import Any, Callable
from _python2._pickle_writer import HIGHEST_PROTOCOL, PickleError


class UnpicklingError(PickleError):
    __module__ = "pickle"


def _quoted(line: str) -> str:
    line = line.rstrip()
    if len(line) < 2 or line[0] != line[-1] or line[0] not in "'\"":
        raise ValueError("insecure string pickle")
    return _py2.from_bytes(_codecs.escape_decode(_py2.to_bytes(line[1:-1]))[0])


def _instantiate(cls: Any, args: list[Any]) -> Any:
    if not args and _py2.type_of(cls) is _py2.classobj and not hasattr(cls, "__getinitargs__"):
        return _py2.instance(cls)
    return cls(*args)


class Unpickler(metaclass=_py2.classobj):
    def __init__(self, file: Any) -> None:
        self.read = file.read
        self.readline = file.readline
        self.memo: dict[int, Any] = {}

    def find_class(self, module: str, name: str) -> Any:
        return getattr(_statements.import_module(module), name)

    def _unknown(self, code: str) -> Exception:
        return KeyError(code)

    def load(self) -> Any:
        machine = _Machine(self)
        read, stack = self.read, machine.stack
        while (code := read(1)) != ".":
            if value := _VALUES.get(code):
                stack.append(value(machine))
            elif effect := _EFFECTS.get(code):
                effect(machine)
            else:
                raise self._unknown(code) if code else EOFError()
        return stack.pop()


class _Machine:
    def __init__(self, owner: Any) -> None:
        self.owner = owner
        self.memo = owner.memo
        self.stack: list[Any] = []
        self.marks: list[int] = []

    def text(self, size: int) -> str:
        text = self.owner.read(size)
        if len(text) != size:
            raise EOFError
        return text

    def data(self, size: int) -> bytes:
        return _py2.to_bytes(self.text(size))

    def number(self, size: int, signed: bool = False) -> int:
        return int.from_bytes(self.data(size), "little", signed=signed)

    def line(self) -> str:
        line = self.owner.readline()
        if not line.endswith("\n"):
            raise EOFError
        return line[:-1]

    def take(self, count: int) -> list[Any]:
        if count > len(self.stack):
            raise UnpicklingError("unpickling stack underflow")
        start = len(self.stack) - count
        items = self.stack[start:]
        del self.stack[start:]
        return items

    def marked(self) -> list[Any]:
        if not self.marks:
            raise UnpicklingError("could not find MARK")
        return self.take(len(self.stack) - self.marks.pop())

    def integer(self) -> int:
        line = self.line()
        return line == "01" if line in ("00", "01") else int(line)

    def named(self) -> Any:
        return self.owner.find_class(self.line(), self.line())

    def extension(self, size: int) -> Any:
        code = self.number(size)
        if code not in copyreg._inverted_registry:
            raise ValueError(f"unregistered extension code {code}")
        return self.owner.find_class(*copyreg._inverted_registry[code])

    def instance(self) -> Any:
        cls, *args = self.marked()
        return _instantiate(cls, args)

    def call(self) -> Any:
        function, args = self.take(2)
        return _statements.call(function, args)

    def new(self) -> Any:
        cls, args = self.take(2)
        return cls.__new__(cls, *args)

    def check_protocol(self) -> None:
        if (protocol := self.number(1)) > HIGHEST_PROTOCOL:
            raise ValueError(f"unsupported pickle protocol: {protocol}")

    def pop(self) -> None:
        (self.marks if self.marks and self.marks[-1] == len(self.stack) else self.stack).pop()

    def put(self, index: int) -> None:
        self.memo[index] = self.stack[-1]

    def append(self, items: list[Any]) -> None:
        for item in items:
            self.stack[-1].append(item)

    def store(self, items: list[Any]) -> None:
        for key, value in _pairs(items):
            self.stack[-1][key] = value

    def build(self) -> None:
        state = self.stack.pop()
        _state.restore(self.stack[-1], state)


def _pairs(items: list[Any]) -> Any:
    return zip(items[::2], items[1::2], strict=True)


# The instructions that push a value, and then the others.
_VALUES: dict[str, Callable[[_Machine], Any]] = {
    "N": lambda m: None,
    "\x88": lambda m: True,
    "\x89": lambda m: False,
    "I": _Machine.integer,
    "J": lambda m: m.number(4, signed=True),
    "K": lambda m: ord(m.text(1)),
    "M": lambda m: m.number(2),
    "L": lambda m: _py2.long(m.line(), 0),
    "\x8a": lambda m: _py2.long(m.number(m.number(1), signed=True)),
    "\x8b": lambda m: _py2.long(m.number(m.number(4), signed=True)),
    "F": lambda m: float(m.line()),
    "G": lambda m: struct.unpack(">d", m.data(8))[0],
    "S": lambda m: _quoted(m.line()),
    "T": lambda m: m.text(m.number(4)),
    "U": lambda m: m.text(ord(m.text(1))),
    "V": lambda m: _py2.to_unicode(_py2.to_bytes(m.line()).decode("raw-unicode-escape")),
    "X": lambda m: _py2.to_unicode(m.data(m.number(4)).decode("utf-8", "surrogatepass")),
    ")": lambda m: (),
    "t": lambda m: tuple(m.marked()),
    "\x85": lambda m: tuple(m.take(1)),
    "\x86": lambda m: tuple(m.take(2)),
    "\x87": lambda m: tuple(m.take(3)),
    "]": lambda m: [],
    "l": _Machine.marked,
    "}": lambda m: {},
    "d": lambda m: dict(_pairs(m.marked())),
    "c": _Machine.named,
    "\x82": lambda m: m.extension(1),
    "\x83": lambda m: m.extension(2),
    "\x84": lambda m: m.extension(4),
    "i": lambda m: _instantiate(m.named(), m.marked()),
    "o": _Machine.instance,
    "R": _Machine.call,
    "\x81": _Machine.new,
    "2": lambda m: m.stack[-1],
    "g": lambda m: m.memo[int(m.line())],
    "h": lambda m: m.memo[ord(m.text(1))],
    "j": lambda m: m.memo[m.number(4)],
    "P": lambda m: m.owner.persistent_load(m.line()),
    "Q": lambda m: m.owner.persistent_load(m.stack.pop()),
}
_EFFECTS: dict[str, Callable[[_Machine], Any]] = {
    "\x80": _Machine.check_protocol,
    "(": lambda m: m.marks.append(len(m.stack)),
    "0": _Machine.pop,
    "1": _Machine.marked,
    "p": lambda m: m.put(int(m.line())),
    "q": lambda m: m.put(ord(m.text(1))),
    "r": lambda m: m.put(m.number(4)),
    "a": lambda m: m.append(m.take(1)),
    "e": lambda m: m.append(m.marked()),
    "s": lambda m: m.store(m.take(2)),
    "u": lambda m: m.store(m.marked()),
    "b": _Machine.build,
}
