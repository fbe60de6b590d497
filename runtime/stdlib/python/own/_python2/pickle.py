"""Python 2.7's pickles."""

from _python2 import _pickle_writer
from _python2 import cStringIO as _cStringIO
from _python2._hints import Any
from _python2._pickle_reader import Unpickler, UnpicklingError
from _python2._pickle_writer import HIGHEST_PROTOCOL, PickleError, Pickler, PicklingError

__all__ = [
    "PickleError",
    "PicklingError",
    "UnpicklingError",
    "Pickler",
    "Unpickler",
    "dump",
    "dumps",
    "load",
    "loads",
    "HIGHEST_PROTOCOL",
]

format_version = "2.0"
compatible_formats = ["1.0", "1.1", "1.2", "1.3", "2.0"]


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
