"""Python 2's `rfc822`: the headers of a message, and their dates and addresses."""

import _py2

from _python2._hints import Any


def _from_email(name: str) -> Any:
    def call(*args: Any) -> Any:
        import email.utils

        return getattr(email.utils, name)(*args)

    return call


mktime_tz, quote, unquote = map(_from_email, ("mktime_tz", "quote", "unquote"))


def _addresses(text: str) -> Any:
    from email._parseaddr import AddressList

    return AddressList(text).addresslist


def parseaddr(address: str) -> Any:
    return next(iter(_addresses(address)), (None, None))


def parsedate_tz(data: str | None) -> Any:
    from email._parseaddr import _parsedate_tz

    fields = _parsedate_tz(data)
    return fields and (*fields[:8], 0, fields[9])


def parsedate(data: str | None) -> Any:
    return (fields := parsedate_tz(data)) and fields[:9]


def __getattr__(name: str) -> Any:
    # Programs add their own zones to this table.
    if name == "_timezones":
        import email._parseaddr

        return email._parseaddr._timezones
    raise AttributeError(f"'module' object has no attribute '{name}'")


def formatdate(timeval: float | None = None) -> Any:
    return _from_email("formatdate")(timeval, False, True)


class Message(metaclass=_py2.classobj):
    def __init__(self, fp: Any, seekable: bool = True) -> None:
        self.fp, self.seekable = fp, seekable and hasattr(fp, "tell")
        self.readheaders()
        self.startofbody = self._position()

    def _position(self) -> Any:
        try:
            return self.fp.tell() if self.seekable else None
        except OSError:
            self.seekable = False
            return None

    def rewindbody(self) -> None:
        if not self.seekable:
            raise _py2.IOError("unseekable file")
        self.fp.seek(self.startofbody)

    def readheaders(self) -> None:
        self.dict: Any = {}
        self.headers: list[str] = []
        self.unixfrom = self.status = ""
        name = None
        while True:
            start = self._position()
            line = self.fp.readline()
            if line in ("", "\n", "\r\n"):
                self.status = "" if line else "EOF in headers"
                return
            if not self.headers and line.startswith("From "):
                self.unixfrom += line
                continue
            if name and line[0] in " \t":
                self.dict[name] = (self.dict[name] + "\n " + line.strip()).strip()
            elif line.startswith(":"):
                continue
            elif ":" in line:
                name, _, value = line.partition(":")
                name = name.lower()
                self.addheader(name, value.strip())
            else:
                self.status = "Non-header line where header expected" if self.dict else "No headers"
                if self.seekable:
                    self.fp.seek(start)
                return
            self.headers.append(line)

    def addheader(self, key: str, value: str) -> None:
        self.dict[key] = value

    def _fields(self, name: str) -> list[list[str]]:
        """The lines of each header of that name."""
        fields: list[list[str]] = []
        for line in self.headers:
            if fields and line[0].isspace():
                fields[-1].append(line)
            else:
                fields.append([line])
        return [lines for lines in fields if lines[0].lower().startswith(name.lower() + ":")]

    def getallmatchingheaders(self, name: str) -> list[str]:
        return [line for lines in self._fields(name) for line in lines]

    def getfirstmatchingheader(self, name: str) -> list[str]:
        return next(iter(self._fields(name)), [])

    def getrawheader(self, name: str) -> str | None:
        return "".join(self.getfirstmatchingheader(name))[len(name) + 1 :] or None

    def getheaders(self, name: str) -> list[str]:
        return ["\n ".join(map(str.strip, [first[len(name) + 1 :], *more])) for first, *more in self._fields(name)]

    def getheader(self, name: str, default: Any = None) -> Any:
        return self.dict.get(name.lower(), default)

    get = getheader

    def getaddrlist(self, name: str) -> Any:
        return _addresses(", ".join(self.getheaders(name)))

    def getaddr(self, name: str) -> Any:
        return next(iter(self.getaddrlist(name)), (None, None))

    def getdate(self, name: str) -> Any:
        return parsedate(self.get(name))

    def getdate_tz(self, name: str) -> Any:
        return parsedate_tz(self.get(name))

    def __len__(self) -> int:
        return len(self.dict)

    def __getitem__(self, name: str) -> Any:
        return self.dict[name.lower()]

    def __setitem__(self, name: str, value: str) -> None:
        del self[name]
        self.dict[name.lower()] = value
        self.headers += [line + "\n" for line in f"{name}: {value}".split("\n")]

    def __delitem__(self, name: str) -> None:
        self.dict.pop(name.lower(), None)
        for line in self.getallmatchingheaders(name):
            self.headers.remove(line)

    def setdefault(self, name: str, default: str = "") -> Any:
        if name not in self:
            self[name] = default
        return self[name]

    def __contains__(self, name: str) -> bool:
        return name.lower() in self.dict

    has_key = __contains__

    def __iter__(self) -> Any:
        return iter(self.dict)

    def keys(self) -> list[str]:
        return list(self.dict)

    def values(self) -> list[str]:
        return list(self.dict.values())

    def items(self) -> list[tuple[str, str]]:
        return list(self.dict.items())

    def __str__(self) -> str:
        return "".join(self.headers)
