"""Python 2's `json`."""

from _python2._hints import Any
from _python2.json.decoder import JSONDecoder
from _python2.json.encoder import JSONEncoder

__all__ = ["JSONDecoder", "JSONEncoder", "dump", "dumps", "load", "loads"]
__version__ = "2.0.9"


def dumps(
    obj: object,
    skipkeys: bool = False,
    ensure_ascii: bool = True,
    check_circular: bool = True,
    allow_nan: bool = True,
    cls: Any = None,
    indent: int | None = None,
    separators: Any = None,
    encoding: str = "utf-8",
    default: Any = None,
    sort_keys: bool = False,
    **kw: Any,
) -> Any:
    return (cls or JSONEncoder)(
        skipkeys=skipkeys,
        ensure_ascii=ensure_ascii,
        check_circular=check_circular,
        allow_nan=allow_nan,
        indent=indent,
        separators=separators,
        encoding=encoding,
        default=default,
        sort_keys=sort_keys,
        **kw,
    ).encode(obj)


def dump(obj: object, fp: Any, *args: Any, **kw: Any) -> None:
    fp.write(dumps(obj, *args, **kw))


def loads(
    s: str,
    encoding: str | None = None,
    cls: Any = None,
    object_hook: Any = None,
    parse_float: Any = None,
    parse_int: Any = None,
    parse_constant: Any = None,
    object_pairs_hook: Any = None,
    **kw: Any,
) -> Any:
    hooks = {
        "object_hook": object_hook,
        "parse_float": parse_float,
        "parse_int": parse_int,
        "parse_constant": parse_constant,
        "object_pairs_hook": object_pairs_hook,
    }
    kw.update({name: hook for name, hook in hooks.items() if hook is not None})
    return (cls or JSONDecoder)(encoding=encoding, **kw).decode(s)


def load(fp: Any, *args: Any, **kw: Any) -> Any:
    return loads(fp.read(), *args, **kw)
