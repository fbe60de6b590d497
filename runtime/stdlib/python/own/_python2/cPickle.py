"""The same pickles as `pickle`, with the few ways in which the C module differed."""

from _python2 import _pickle_reader, _pickle_writer
from _python2 import cStringIO as _cStringIO
from _python2._hints import Any
from _python2.pickle import (
    HIGHEST_PROTOCOL,
    PickleError,
    PicklingError,
    UnpicklingError,
    __all__,
    compatible_formats,
    format_version,
)

UnpickleableError = PicklingError


class Pickler(_pickle_writer.Pickler):
    _first_index = 1


class Unpickler(_pickle_reader.Unpickler):
    def find_class(self, module: str, name: str) -> Any:
        if not hasattr(self, "find_global"):
            return _pickle_reader.Unpickler.find_class(self, module, name)
        if self.find_global is None:
            raise UnpicklingError("Global and instance pickles are not supported.")
        return self.find_global(module, name)

    def _unknown(self, code: str) -> Exception:
        return UnpicklingError(f"invalid load key, '{code}'.")


def dump(obj: Any, file: Any, protocol: int | None = None) -> None:
    Pickler(file, protocol).dump(obj)


def dumps(obj: Any, protocol: int | None = None) -> str:
    pieces = _pickle_writer.Pieces()
    dump(obj, pieces, protocol)
    return "".join(pieces)


def load(file: Any) -> Any:
    return Unpickler(file).load()


def loads(string: str) -> Any:
    return load(_cStringIO.StringIO(string))
