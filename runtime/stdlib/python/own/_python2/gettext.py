"""Python 2's `gettext`."""

import gettext as _gettext

import _py2

from _python2 import _adapting
from _python2._hints import Any

_adapting.borrow(
    globals(),
    _gettext,
    "GNUTranslations NullTranslations bindtextdomain c2py dgettext dngettext find gettext ngettext textdomain",
)
translation = Catalog = _adapting.raising_io_error(_gettext.translation)
_parse = _gettext.GNUTranslations._parse
_translate, _translate_plural = _gettext.GNUTranslations.gettext, _gettext.GNUTranslations.ngettext


@_adapting.extend(_gettext.NullTranslations)
class _NullTranslations:
    def ugettext(self: Any, message: str) -> Any:
        return self._fallback.ugettext(message) if self._fallback else _py2.unicode(message)

    def ungettext(self: Any, msgid1: str, msgid2: str, n: int) -> Any:
        if self._fallback:
            return self._fallback.ungettext(msgid1, msgid2, n)
        return _py2.unicode(msgid1 if n == 1 else msgid2)

    def install(self: Any, unicode: bool = False, names: Any = None) -> None:
        prefix = "u" if unicode else ""
        _py2.builtins._ = getattr(self, prefix + "gettext")
        for name in {"gettext", "ngettext"}.intersection(names or ()):
            setattr(_py2.builtins, name, getattr(self, prefix + name))


@_adapting.extend(_gettext.GNUTranslations)
class _GNUTranslations:
    def _parse(self: Any, fp: Any) -> None:
        _parse(self, fp if hasattr(fp, "peek") else _adapting.BinaryFile(fp))
        self._catalog = {key: _py2.to_unicode(text) for key, text in self._catalog.items()}

    def gettext(self: Any, message: str) -> Any:
        return _adapting.encode(_translate(self, message), self._charset or "ascii")

    def ngettext(self: Any, msgid1: str, msgid2: str, n: int) -> Any:
        return _adapting.encode(_translate_plural(self, msgid1, msgid2, n), self._charset or "ascii")

    def ugettext(self: Any, message: str) -> Any:
        return self._catalog.get(message) or _gettext.NullTranslations.ugettext(self, message)

    def ungettext(self: Any, msgid1: str, msgid2: str, n: int) -> Any:
        found = self._catalog.get((msgid1, self.plural(n)))
        return found or _gettext.NullTranslations.ungettext(self, msgid1, msgid2, n)


def install(domain: str, localedir: Any = None, unicode: bool = False, codeset: Any = None, names: Any = None) -> None:
    translation(domain, localedir, fallback=True).install(unicode, names)
