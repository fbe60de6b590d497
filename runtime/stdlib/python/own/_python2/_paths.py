"""What `posixpath` and `ntpath` have in common."""

import _py2

from _python2 import _adapting
from _python2._hints import Any


def _through_system(function: Any) -> Any:
    """Adapts a function that mixes its argument with names from the system, which are bytes."""

    def call(path: str) -> Any:
        result = function(_adapting.encode(path))
        return _adapting.decode(result) if isinstance(path, _py2.unicode) else result

    return _adapting.named_after(function, call)


def borrow(namespace: dict[str, Any], module: object) -> None:
    _adapting.borrow(
        namespace,
        module,
        """altsep curdir defpath devnull extsep pardir pathsep sep supports_unicode_filenames exists lexists getatime
        getctime getmtime getsize isabs isdir isfile islink ismount normcase samefile sameopenfile samestat
        commonprefix""",
    )
    _adapting.borrow(
        namespace, module, "basename dirname join normpath relpath split splitdrive splitext", _adapting.keeping_unicode
    )
    _adapting.borrow(namespace, module, "abspath expanduser expandvars realpath", _through_system)
