"""Python 2's `platform`."""

import platform as _platform

from _python2 import _adapting

_adapting.borrow(
    globals(),
    _platform,
    """architecture libc_ver mac_ver machine node platform processor python_compiler python_implementation release
    system system_alias version win32_ver""",
)


def uname() -> tuple[str, ...]:
    return tuple(_platform.uname())


def python_version_tuple() -> tuple[str, ...]:
    return "2", "7", "18"


def python_version() -> str:
    return ".".join(python_version_tuple())


def _release(keys: tuple[str, ...], defaults: tuple[str, ...]) -> tuple[str, ...]:
    try:
        known = _platform.freedesktop_os_release()
    except OSError:
        return defaults
    return tuple(map(known.get, keys, defaults, strict=True))


def linux_distribution(distname: str = "", version: str = "", id: str = "") -> tuple[str, ...]:
    return _release(("NAME", "VERSION_ID", "VERSION_CODENAME"), (distname, version, id))


def dist(distname: str = "", version: str = "", id: str = "") -> tuple[str, ...]:
    return _release(("ID", "VERSION_ID", "VERSION_CODENAME"), (distname, version, id))
