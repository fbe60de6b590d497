"""Imports a module by its name."""

from _python2 import _hints, _statements


def import_module(name: str, package: str | None = None) -> _hints.Any:
    if level := len(name) - len(name.lstrip(".")):
        if not package:
            raise TypeError("relative imports require the 'package' argument")
        if package.count(".") < level - 1:
            raise ValueError("attempted relative import beyond top-level package")
        name = f"{package.rsplit('.', level - 1)[0]}.{name[level:]}".removesuffix(".")
    return _statements.import_module(name)
