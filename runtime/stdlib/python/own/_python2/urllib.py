"""Python 2's `urllib`. Its openers use `urllib2`, which is imported only when one opens something."""

import sys as _sys

import _py2

from _python2._hints import Any
from _python2.urlparse import unquote
from _python2.urlparse import urljoin as _urljoin

__version__ = "1.17"
always_safe = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_.-"
basejoin = _urljoin


def quote(s: str, safe: str = "/") -> str:
    if s is None:
        raise TypeError("None object cannot be quoted")
    kept = always_safe + safe
    if not s.strip(kept):
        return s
    if isinstance(s, _py2.unicode) and (wide := next((letter for letter in s if ord(letter) > 127), None)):
        raise KeyError(_py2.to_unicode(wide))
    return "".join(letter if letter in kept else f"%{ord(letter):02X}" for letter in _py2.to_text(s))


def pathname2url(pathname: str) -> str:
    if _sys.platform != "win32":
        return quote(pathname)
    pathname = pathname.replace("\\", "/")
    if pathname[1:2] == ":":
        return f"///{pathname[0].upper()}:{quote(pathname[2:])}"
    return "//" * pathname.startswith("//") + quote(pathname)


def url2pathname(pathname: str) -> str:
    if _sys.platform != "win32":
        return unquote(pathname)
    rest = pathname.lstrip("/")
    if rest[1:2] in (":", "|"):
        pathname = f"{rest[0].upper()}:/{rest[2:].lstrip('/')}"
    elif pathname.startswith("////"):
        pathname = pathname[2:]
    return unquote(pathname.replace("/", "\\"))


def quote_plus(s: str, safe: str = "") -> str:
    return quote(s, safe + " ").replace(" ", "+")


def unquote_plus(s: str) -> Any:
    return unquote(s.replace("+", " "))


def urlencode(query: Any, doseq: bool = False) -> str:
    if hasattr(query, "items"):
        query = query.items()
    elif not hasattr(query, "__len__") or (len(query) and not isinstance(query[0], tuple)):
        raise TypeError("not a valid non-string sequence or mapping object")
    fields = []
    for key, value in query:
        if doseq and isinstance(value, _py2.unicode):
            value = _py2.from_bytes(_py2.to_text(value).encode("ascii", "replace"))
        is_many = doseq and not isinstance(value, str) and hasattr(value, "__len__")
        for item in value if is_many else [value]:
            fields.append(quote_plus(_py2.str_of(key)) + "=" + quote_plus(_py2.str_of(item)))
    return "&".join(fields)


def _split_last(text: str, mark: str) -> tuple[str, str | None]:
    head, found, tail = text.rpartition(mark)
    return (head, tail) if found else (text, None)


def _split_first(text: str, mark: str) -> tuple[str, str | None]:
    head, found, tail = text.partition(mark)
    return head, tail if found else None


def splittype(url: str) -> tuple[str | None, str]:
    scheme, colon, rest = url.partition(":")
    return (scheme.lower(), rest) if colon and scheme and "/" not in scheme else (None, url)


def splithost(url: str) -> tuple[str | None, str]:
    if not url.startswith("//"):
        return None, url
    end = min((at for mark in "/?#" if (at := url.find(mark, 2)) >= 0), default=len(url))
    return url[2:end], url[end:] if url[end : end + 1] in "/" else "/" + url[end:]


def splituser(host: str) -> tuple[str | None, str]:
    user, found, host = host.rpartition("@")
    return user if found else None, host


def splitpasswd(user: str) -> tuple[str, str | None]:
    return _split_first(user, ":")


def splitport(host: str) -> tuple[str, str | None]:
    name, port = _split_last(host, ":")
    return (name, port or None) if not port or port.isdigit() else (host, None)


def splitnport(host: str, defport: int = -1) -> tuple[str, int | None]:
    name, port = _split_last(host, ":")
    return name, defport if not port else int(port) if port.isdigit() else None


def splitquery(url: str) -> tuple[str, str | None]:
    return _split_last(url, "?")


def splittag(url: str) -> tuple[str, str | None]:
    return _split_last(url, "#")


def splitattr(url: str) -> tuple[str, list[str]]:
    path, *attributes = url.split(";")
    return path, attributes


def splitvalue(attr: str) -> tuple[str, str | None]:
    return _split_first(attr, "=")


def unwrap(url: str) -> str:
    url = url.strip()
    if url.startswith("<") and url.endswith(">"):
        url = url[1:-1].strip()
    return url.removeprefix("URL:").strip()


def getproxies() -> dict[str, str]:
    import urllib.request

    return urllib.request.getproxies()


def proxy_bypass(host: str) -> Any:
    import urllib.request

    return urllib.request.proxy_bypass(host)


class ContentTooShortError(_py2.IOError):
    def __init__(self, message: str, content: object) -> None:
        super().__init__(message)
        self.content = content


class _Body:
    """The body of a response, as a file."""

    def __init__(self, response: Any) -> None:
        self._response = response
        self.readline, self.close, self.fileno = response._readline, response.close, response.fileno

    def read(self, size: int | None = -1) -> Any:
        return self._response.read(None if size is None or size < 0 else size)

    def readlines(self, sizehint: int = 0) -> list[str]:
        return list(iter(self.readline, ""))


class addinfourl:
    def __init__(self, fp: Any, headers: Any, url: str, code: int | None = None) -> None:
        self.fp, self.headers, self.url, self.code = fp, headers, url, code

    def read(self, *size: int) -> Any:
        return self.fp.read(*size)

    def readline(self, *size: int) -> Any:
        return self.fp.readline(*size)

    def readlines(self, *sizehint: int) -> Any:
        return self.fp.readlines(*sizehint)

    def fileno(self) -> Any:
        return self.fp.fileno()

    def __iter__(self) -> Any:
        return self

    def __next__(self) -> Any:
        if line := self.readline():
            return line
        raise StopIteration

    next = __next__

    def close(self) -> None:
        if self.fp:
            self.fp.close()
        self.fp = None

    def info(self) -> Any:
        return self.headers

    def geturl(self) -> str:
        return self.url

    def getcode(self) -> int | None:
        return self.code


class URLopener(metaclass=_py2.classobj):
    version = "Python-urllib/" + __version__
    _follows_redirects = False

    def __init__(self, proxies: Any = None, context: Any = None) -> None:
        self.proxies = getproxies() if proxies is None else proxies
        self.context = context
        self.addheaders = [("User-Agent", self.version), ("Accept", "*/*")]
        self._temporary: list[str] = []

    def addheader(self, *args: str) -> None:
        self.addheaders.append((args[0], args[1]))

    def _request(self, url: str, data: Any) -> Any:
        from _python2 import urllib2

        scheme, rest = splittype(url)
        host, path = splithost(rest)
        user, host = splituser(host or "")
        request = urllib2.Request(f"{scheme}://{host}{path}" if user else url, data, dict(self.addheaders))
        if user:
            from _python2.base64 import b64encode

            request.add_unredirected_header("Authorization", "Basic " + b64encode(unquote(user)))
        return request

    def open(self, fullurl: str, data: Any = None) -> Any:
        from _python2 import urllib2

        url = quote(unwrap(_py2.str_of(fullurl)), "%/:=&?~#+!$,;'@()*[]|")
        scheme, rest = splittype(url)
        if scheme in (None, "file"):
            return urllib2._open_file(unquote(splithost(rest)[1]), url)
        if scheme not in ("http", "https"):
            raise _py2.IOError("url error", "unknown url type", scheme)
        opener = urllib2.build_opener(urllib2.ProxyHandler(self.proxies), urllib2.HTTPSHandler(context=self.context))
        if not self._follows_redirects:
            for code in 301, 302, 303, 307, 308:
                del opener.handle_error["http"][code]
        try:
            return opener.open(self._request(url, data))
        except urllib2.HTTPError as failure:
            handle = getattr(self, f"http_error_{failure.code}", self.http_error_default)
            return handle(splittype(failure.url)[1], failure.fp, failure.code, failure.msg, failure.hdrs)
        except urllib2.URLError as failure:
            raise _py2.IOError("socket error", failure.reason) from None

    def http_error_default(self, url: str, fp: Any, errcode: int, errmsg: str, headers: Any) -> Any:
        fp.close()
        raise _py2.IOError("http error", errcode, errmsg, headers)

    def retrieve(self, url: str, filename: Any = None, reporthook: Any = None, data: Any = None) -> tuple[str, Any]:
        import os
        import tempfile

        source = self.open(url, data)
        try:
            headers = source.info()
            scheme, rest = splittype(url)
            path = splithost(rest)[1]
            if filename is None and scheme in (None, "file"):
                return unquote(path), headers
            if filename is None:
                descriptor, filename = tempfile.mkstemp(os.path.splitext(splitquery(path)[0])[1])
                os.close(descriptor)
                self._temporary.append(filename)
            size, copied, blocks = int(headers.get("Content-Length", -1)), 0, 0
            with _py2.builtins.open(filename, "wb") as target:
                while True:
                    if reporthook:
                        reporthook(blocks, 8192, size)
                    if not (block := source.read(8192)):
                        break
                    target.write(block)
                    copied, blocks = copied + len(block), blocks + 1
        finally:
            source.close()
        if copied < size:
            message = f"retrieval incomplete: got only {copied} out of {size} bytes"
            raise ContentTooShortError(message, (filename, headers))
        return filename, headers

    def cleanup(self) -> None:
        import contextlib
        import os

        while self._temporary:
            with contextlib.suppress(OSError):
                os.unlink(self._temporary.pop())

    close = cleanup


class FancyURLopener(URLopener):
    _follows_redirects = True

    def http_error_default(self, url: str, fp: Any, errcode: int, errmsg: str, headers: Any) -> Any:
        return addinfourl(fp, headers, "http:" + url, errcode)


_urlopener: Any = None


def _opener() -> Any:
    global _urlopener
    if _urlopener is None:
        import atexit

        _urlopener = FancyURLopener()
        atexit.register(_urlopener.cleanup)
    return _urlopener


def urlopen(url: str, data: Any = None, proxies: Any = None, context: Any = None) -> Any:
    return (_opener() if proxies is None and context is None else FancyURLopener(proxies, context)).open(url, data)


def urlretrieve(url: str, filename: Any = None, reporthook: Any = None, data: Any = None) -> Any:
    return _opener().retrieve(url, filename, reporthook, data)


def urlcleanup() -> None:
    if _urlopener:
        _urlopener.cleanup()
