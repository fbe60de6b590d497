"""Python 2's `locale`."""

import locale as _locale

from _python2 import _adapting
from _python2._hints import Any

_adapting.borrow(
    globals(),
    _locale,
    """Error atof atoi currency format_string getlocale locale_alias localeconv nl_langinfo normalize setlocale str
    strcoll strxfrm windows_locale""",
)
_adapting.borrow_constants(
    globals(),
    _locale,
    "AB ALT_ AM_ CHAR_MAX CODESET CRNCYSTR DAY_ D_ ERA LC_ MON_ NOEXPR PM_ RADIXCHAR THOUSEP T_ YESEXPR",
)
format = _locale.format_string


def getdefaultlocale(envvars: Any = ("LC_ALL", "LC_CTYPE", "LANG", "LANGUAGE")) -> Any:
    import os

    name = next(filter(None, map(os.environ.get, envvars)), "C")
    return _locale._parse_localename(name.split(":")[0])


def getpreferredencoding(do_setlocale: bool = True) -> Any:
    if not hasattr(_locale, "nl_langinfo"):
        return _locale.getencoding()
    if not do_setlocale:
        return _locale.nl_langinfo(_locale.CODESET)
    before = _locale.setlocale(_locale.LC_CTYPE)
    try:
        _locale.setlocale(_locale.LC_CTYPE, "")
    except _locale.Error:
        pass
    encoding = _locale.nl_langinfo(_locale.CODESET)
    _locale.setlocale(_locale.LC_CTYPE, before)
    return encoding


def resetlocale(category: int = _locale.LC_ALL) -> None:
    _locale.setlocale(category, getdefaultlocale())
