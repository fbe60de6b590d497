"""Python 2's `urlparse`. Python 3's splits, joins and decodes by other rules, so this does not use it."""

import re as _re
from collections import namedtuple as _namedtuple

import _py2

from _python2._hints import Any

__all__ = ["parse_qs", "parse_qsl", "urldefrag", "urljoin", "urlparse", "urlsplit", "urlunparse", "urlunsplit"]
uses_relative = [
    "",
    *"ftp http gopher nntp imap wais file https shttp mms prospero rtsp rtspu sftp svn svn+ssh".split(),
]
uses_netloc = [*uses_relative, *"telnet snews rsync nfs git git+ssh".split()]
uses_params = ["", *"ftp hdl prospero http imap https shttp rtsp rtspu sip sips mms sftp tel".split()]
uses_query = ["", *"http wais imap https shttp mms gopher rtsp rtspu sip sips".split()]
uses_fragment = ["", *"ftp hdl http gopher news nntp wais https shttp snews file prospero".split()]
non_hierarchical = "gopher hdl mailto news telnet wais imap snews sip sips".split()
scheme_chars = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789+-."
_ESCAPE = _re.compile("%[0-9a-fA-F]{2}")


class ResultMixin:
    __slots__ = ()
    netloc: str

    @property
    def username(self) -> str | None:
        return self.netloc.rpartition("@")[0].partition(":")[0] if "@" in self.netloc else None

    @property
    def password(self) -> str | None:
        _, colon, password = self.netloc.rpartition("@")[0].partition(":")
        return password if colon else None

    @property
    def hostname(self) -> str | None:
        host = self.netloc.rpartition("@")[2].lower()
        if "[" in host and "]" in host:
            return host.partition("]")[0][1:]
        return host.partition(":")[0] if host else None

    @property
    def port(self) -> int | None:
        digits = self.netloc.rpartition("@")[2].rpartition("]")[2].partition(":")[2].partition(":")[0]
        return int(digits) if digits and 0 <= int(digits) <= 65535 else None


class SplitResult(_namedtuple("SplitResult", "scheme netloc path query fragment"), ResultMixin):
    __slots__ = ()

    def geturl(self) -> str:
        return urlunsplit(self)


class ParseResult(_namedtuple("ParseResult", "scheme netloc path params query fragment"), ResultMixin):
    __slots__ = ()

    def geturl(self) -> str:
        return urlunparse(self)


def clear_cache() -> None:
    """There is no cache to clear."""


def _refuse_disguised_marks(netloc: str) -> None:
    """Encoding a host name normalises it, which must not bring out a mark that would end it."""
    if isinstance(netloc, _py2.unicode) and not _py2.to_text(netloc).isascii():
        import unicodedata

        wide = "".join(letter for letter in _py2.to_text(netloc) if not letter.isascii())
        if set(unicodedata.normalize("NFKC", wide)) & set("/?#@:"):
            raise ValueError(f"netloc {netloc!r} contains invalid characters under NFKC normalization")


def urlsplit(url: str, scheme: str = "", allow_fragments: bool = True) -> SplitResult:
    head, colon, rest = url.partition(":")
    # In `host:80`, the host is no scheme.
    if colon and head and not head.strip(scheme_chars) and (head == "http" or not rest.isdigit()):
        scheme, url = head.lower(), rest
    netloc = query = fragment = ""
    if url.startswith("//"):
        end = min((at for mark in "/?#" if (at := url.find(mark, 2)) >= 0), default=len(url))
        netloc, url = url[2:end], url[end:]
        if ("[" in netloc) != ("]" in netloc):
            raise ValueError("Invalid IPv6 URL")
        _refuse_disguised_marks(netloc)
    if allow_fragments and "#" in url:
        url, fragment = url.split("#", 1)
    if "?" in url:
        url, query = url.split("?", 1)
    return SplitResult(scheme, netloc, url, query, fragment)


def urlparse(url: str, scheme: str = "", allow_fragments: bool = True) -> ParseResult:
    scheme, netloc, path, query, fragment = urlsplit(url, scheme, allow_fragments)
    params = ""
    if scheme in uses_params and (at := path.find(";", path.rfind("/") + 1)) >= 0:
        path, params = path[:at], path[at + 1 :]
    return ParseResult(scheme, netloc, path, params, query, fragment)


def urlunsplit(data: Any) -> Any:
    scheme, netloc, url, query, fragment = data
    if netloc or (scheme and scheme in uses_netloc and not url.startswith("//")):
        url = "//" + (netloc or "") + ("/" if url and not url.startswith("/") else "") + url
    return (
        (scheme + ":" if scheme else "") + url + ("?" + query if query else "") + ("#" + fragment if fragment else "")
    )


def urlunparse(data: Any) -> Any:
    scheme, netloc, path, params, query, fragment = data
    return urlunsplit((scheme, netloc, path + ";" + params if params else path, query, fragment))


def _merged(base: str, path: str) -> str:
    """Resolves a relative path. Steps up beyond the root stay in it."""
    segments = base.split("/")[:-1] + path.split("/")
    kept: list[str] = []
    for segment in segments:
        if segment == ".." and kept and kept[-1] not in ("", ".."):
            kept.pop()
        elif segment != ".":
            kept.append(segment)
    if segments[-1] == "." or (segments[-1] == ".." and kept[-1:] != [".."]):
        kept.append("")
    return "/" if kept == ["", ".."] else "/".join(kept)


def urljoin(base: str, url: str, allow_fragments: bool = True) -> Any:
    if not base or not url:
        return base or url
    start = urlparse(base, "", allow_fragments)
    target = urlparse(url, start.scheme, allow_fragments)
    if target.scheme != start.scheme or target.scheme not in uses_relative:
        return url
    if target.scheme in uses_netloc:
        if target.netloc:
            return urlunparse(target)
        target = target._replace(netloc=start.netloc)
    if not target.path and not target.params:
        target = target._replace(path=start.path, params=start.params, query=target.query or start.query)
    elif not target.path.startswith("/"):
        target = target._replace(path=_merged(start.path, target.path))
    return urlunparse(target)


def urldefrag(url: str) -> tuple[str, str]:
    if "#" not in url:
        return url, ""
    parts = urlparse(url)
    return urlunparse(parts._replace(fragment="")), parts.fragment


def unquote(s: str) -> Any:
    text = _ESCAPE.sub(lambda found: chr(int(found[0][1:], 16)), s)
    return _py2.to_unicode(text) if isinstance(s, _py2.unicode) else text


def parse_qsl(qs: str, keep_blank_values: bool = False, strict_parsing: bool = False) -> list[tuple[str, str]]:
    pairs = []
    for field in qs.replace(";", "&").split("&"):
        name, equals, value = field.replace("+", " ").partition("=")
        if strict_parsing and not equals:
            raise ValueError(f"bad query field: {field!r}")
        if value or (keep_blank_values and field):
            pairs.append((unquote(name), unquote(value)))
    return pairs


def parse_qs(qs: str, keep_blank_values: bool = False, strict_parsing: bool = False) -> dict[str, list[str]]:
    fields: dict[str, list[str]] = {}
    for name, value in parse_qsl(qs, keep_blank_values, strict_parsing):
        fields.setdefault(name, []).append(value)
    return fields
