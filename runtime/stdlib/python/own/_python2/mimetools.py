"""Python 2's `mimetools`: headers that know their content type."""

from _python2 import rfc822 as _rfc822
from _python2._hints import Any


class Message(_rfc822.Message):
    def __init__(self, fp: Any, seekable: bool = True) -> None:
        _rfc822.Message.__init__(self, fp, seekable)
        self.encodingheader = self.getheader("content-transfer-encoding")
        self.typeheader = self.getheader("content-type")
        kind, *parameters = (self.typeheader or "text/plain").split(";")
        self.maintype, _, self.subtype = (part.strip() for part in kind.lower().partition("/"))
        self.type = self.maintype + "/" + self.subtype if "/" in kind else self.maintype
        parts = (parameter.partition("=") for parameter in parameters)
        self.plist = [name.strip().lower() + equals + value.strip() for name, equals, value in parts]

    def getplist(self) -> list[str]:
        return self.plist

    def getparamnames(self) -> list[str]:
        return [parameter.partition("=")[0] for parameter in self.plist if "=" in parameter]

    def getparam(self, name: str) -> Any:
        prefix = name.lower() + "="
        return next((_rfc822.unquote(item[len(prefix) :]) for item in self.plist if item.startswith(prefix)), None)

    def getencoding(self) -> Any:
        return (self.encodingheader or "7bit").lower()

    def gettype(self) -> Any:
        return self.type

    def getmaintype(self) -> Any:
        return self.maintype

    def getsubtype(self) -> Any:
        return self.subtype


def choose_boundary() -> str:
    import os

    return os.urandom(16).hex()
