"""Writes the pickles of Python 2.7, in protocols 0 to 2."""

import copyreg
import struct
from itertools import batched
from types import BuiltinFunctionType, FunctionType

import _py2

from _python2 import _state, _statements
from _python2._hints import Any

HIGHEST_PROTOCOL = 2
_BATCH = 1000
_OLD_MODULES = {"builtins": "__builtin__", "copyreg": "copy_reg", "_functools": "functools", "_operator": "operator"}


class PickleError(Exception):
    __module__ = "pickle"


class PicklingError(PickleError):
    __module__ = "pickle"


def _four(number: int) -> str:
    return _py2.from_bytes(number.to_bytes(4, "little", signed=True))


def _home(value: Any, name: str) -> tuple[str, str]:
    """The module and the name under which Python 2 finds a class or a function."""
    module = getattr(value, "__module__", None) or "__main__"
    module = _OLD_MODULES.get(module, module).removeprefix("_python2.")
    if module == "__builtin__" and isinstance(value, type) and issubclass(value, BaseException):
        module = "exceptions"
    try:
        members = _statements.import_module(module)
        if module in ("__builtin__", "exceptions") and getattr(members, name, None) is not value:
            name = next((other for other, member in vars(members).items() if member is value), name)
        found = getattr(members, name)
    except ImportError, KeyError, AttributeError:
        raise PicklingError(f"Can't pickle {value!r}: it's not found as {module}.{name}")
    if found is not value:
        raise PicklingError(f"Can't pickle {value!r}: it's not the same object as {module}.{name}")
    return module, name


class Pickler(metaclass=_py2.classobj):
    _first_index = 0

    def __init__(self, file: Any, protocol: int | None = None) -> None:
        if protocol is not None and protocol > HIGHEST_PROTOCOL:
            raise ValueError(f"pickle protocol must be <= {HIGHEST_PROTOCOL}")
        self.write = file.write
        self.proto = HIGHEST_PROTOCOL if (protocol or 0) < 0 else int(protocol or 0)
        self.bin = self.proto >= 1
        self.memo: dict[int, tuple[int, Any]] = {}
        self.fast = 0

    def clear_memo(self) -> None:
        self.memo.clear()

    def persistent_id(self, obj: Any) -> Any:
        return None

    def dump(self, obj: Any) -> None:
        if self.proto >= 2:
            self.write("\x80\x02")
        self.save(obj)
        self.write(".")

    def _indexed(self, codes: str, index: int) -> str:
        if not self.bin:
            return f"{codes[0]}{index}\n"
        return codes[1] + chr(index) if index < 256 else codes[2] + _four(index)

    def memoize(self, obj: Any) -> None:
        if not self.fast:
            index = len(self.memo) + self._first_index
            self.memo[id(obj)] = index, obj
            self.write(self._indexed("pqr", index))

    def _recall(self, obj: Any) -> str:
        return self._indexed("ghj", self.memo[id(obj)][0])

    def save(self, obj: Any) -> None:
        if (key := self.persistent_id(obj)) is not None:
            self.save_pers(key)
        elif id(obj) in self.memo:
            self.write(self._recall(obj))
        elif saver := self.dispatch.get(_py2.type_of(obj)):
            saver(self, obj)
        elif isinstance(obj, type) and type(obj) not in copyreg.dispatch_table:
            self.save_global(obj)
        else:
            recipe = _state.reduce(obj, self.proto)
            if isinstance(recipe, str):
                self.save_global(obj, recipe)
            elif type(recipe) is tuple and 2 <= len(recipe) <= 5:
                self.save_reduce(*recipe, obj=obj)
            else:
                raise PicklingError("__reduce__ must return a string, or a tuple of two to five elements")

    def save_pers(self, pid: Any) -> None:
        if self.bin:
            self.save(pid)
        self.write("Q" if self.bin else f"P{pid}\n")

    def save_reduce(
        self, func: Any, args: Any, state: Any = None, listitems: Any = None, dictitems: Any = None, obj: Any = None
    ) -> None:
        if not isinstance(args, tuple):
            raise PicklingError("args from reduce() should be a tuple")
        if not callable(func):
            raise PicklingError("func from reduce should be callable")
        is_new = self.proto >= 2 and getattr(func, "__name__", "") == "__newobj__"
        if is_new and obj is not None and args[0] is not obj.__class__:
            raise PicklingError("args[0] from __newobj__ args has the wrong class")
        self.save(args[0] if is_new else func)
        self.save(args[1:] if is_new else args)
        self.write("\x81" if is_new else "R")
        if obj is not None and id(obj) in self.memo:
            self.write("0" + self._recall(obj))
        elif obj is not None:
            self.memoize(obj)
        self._fill(([item] for item in listitems or ()), "ae")
        self._fill(dictitems or (), "su")
        if state is not None:
            self.save(state)
            self.write("b")

    def _fill(self, entries: Any, codes: str) -> None:
        """`codes` are the instructions that add one entry, and that add several."""
        for batch in batched(entries, _BATCH if self.bin else 1, strict=False):
            if len(batch) > 1:
                self.write("(")
            for entry in batch:
                for part in entry:
                    self.save(part)
            self.write(codes[len(batch) > 1])

    def save_none(self, obj: None) -> None:
        self.write("N")

    def save_bool(self, obj: bool) -> None:
        self.write("\x89\x88"[obj] if self.proto >= 2 else f"I0{int(obj)}\n")

    def save_int(self, obj: int) -> None:
        if not self.bin or not -(2**31) <= obj < 2**31:
            self.write(f"I{obj}\n")
        elif 0 <= obj < 2**16:
            self.write("K" + chr(obj) if obj < 256 else "M" + _four(obj)[:2])
        else:
            self.write("J" + _four(obj))

    def save_long(self, obj: int) -> None:
        if self.proto < 2:
            self.write(f"L{obj:d}L\n")
            return
        size = (obj if obj >= 0 else ~obj).bit_length() // 8 + 1 if obj else 0
        digits = _py2.from_bytes(int.to_bytes(obj, size, "little", signed=True))
        self.write(("\x8a" + chr(size) if size < 256 else "\x8b" + _four(size)) + digits)

    def save_float(self, obj: float) -> None:
        self.write("G" + _py2.from_bytes(struct.pack(">d", obj)) if self.bin else f"F{obj!r}\n")

    def save_string(self, obj: str) -> None:
        if not self.bin:
            self.write(f"S{obj!r}\n")
        else:
            self.write(("U" + chr(len(obj)) if len(obj) < 256 else "T" + _four(len(obj))) + obj)
        self.memoize(obj)

    def save_unicode(self, obj: str) -> None:
        text = _py2.to_text(obj)
        if self.bin:
            data = text.encode("utf-8", "surrogatepass")
            self.write("X" + _four(len(data)) + _py2.from_bytes(data))
        else:
            data = text.replace("\\", "\\u005c").replace("\n", "\\u000a").encode("raw-unicode-escape")
            self.write(f"V{_py2.from_bytes(data)}\n")
        self.memoize(obj)

    def save_tuple(self, obj: tuple[Any, ...]) -> None:
        if not obj:
            self.write(")" if self.bin else "(t")
            return
        is_short = self.proto >= 2 and len(obj) <= 3
        if not is_short:
            self.write("(")
        for item in obj:
            self.save(item)
        if id(obj) in self.memo:
            # It holds itself, and so has been written by now.
            self.write(("0" * len(obj) if is_short else "1" if self.bin else "0" * (len(obj) + 1)) + self._recall(obj))
        else:
            self.write(chr(0x84 + len(obj)) if is_short else "t")
            self.memoize(obj)

    def save_list(self, obj: list[Any]) -> None:
        self.write("]" if self.bin else "(l")
        self.memoize(obj)
        self._fill(zip(obj), "ae")

    def save_dict(self, obj: dict[Any, Any]) -> None:
        self.write("}" if self.bin else "(d")
        self.memoize(obj)
        self._fill(obj.items(), "su")

    def save_inst(self, obj: Any) -> None:
        cls = obj.__class__
        args = tuple(obj.__getinitargs__()) if _py2.builtins.hasattr(obj, "__getinitargs__") else ()
        self.write("(")
        for part in (cls, *args) if self.bin else args:
            self.save(part)
        self.write("o" if self.bin else f"i{cls.__module__.removeprefix('_python2.')}\n{cls.__name__}\n")
        self.memoize(obj)
        self.save(_state.of_classic(obj))
        self.write("b")

    def save_global(self, obj: Any, name: str | None = None) -> None:
        module, name = _home(obj, name or obj.__name__)
        if self.proto >= 2 and (code := copyreg._extension_registry.get((module, name))):
            self.write(
                "\x82" + chr(code) if code < 256 else "\x83" + _four(code)[:2] if code < 2**16 else "\x84" + _four(code)
            )
        else:
            self.write(f"c{module}\n{name}\n")
            self.memoize(obj)

    dispatch = {
        type(None): save_none,
        bool: save_bool,
        int: save_int,
        _py2.long: save_long,
        float: save_float,
        str: save_string,
        _py2.unicode: save_unicode,
        tuple: save_tuple,
        list: save_list,
        dict: save_dict,
        _py2.instance: save_inst,
        **dict.fromkeys((_py2.classobj, type, FunctionType, BuiltinFunctionType), save_global),
    }


class Pieces(list[str]):
    """A file for `dumps`."""

    write = list.append
