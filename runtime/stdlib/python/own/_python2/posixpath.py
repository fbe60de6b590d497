"""Python 2's `posixpath`."""

from _python2.os import path as _path

globals().update({name: value for name, value in vars(_path).items() if not name.startswith("_")})
