"""Python 2's `SimpleHTTPServer`: Python 3's handler of files, on the old handler of requests."""

import http.server as _server
import os as _os
from socketserver import BaseRequestHandler as _BaseRequestHandler
from urllib import parse as _parse

from _python2 import BaseHTTPServer
from _python2 import urllib as _urllib
from _python2._hints import Any
from _python2.io import _adapted
from _python2.shutil import copyfileobj as _copy

__all__ = ["SimpleHTTPRequestHandler"]


class SimpleHTTPRequestHandler(BaseHTTPServer.BaseHTTPRequestHandler, _server.SimpleHTTPRequestHandler):
    server_version = "SimpleHTTP/0.6"
    directory = property(lambda self: _os.getcwd())

    def __init__(self, request: Any, client_address: Any, server: Any) -> None:
        _BaseRequestHandler.__init__(self, request, client_address, server)

    def send_head(self) -> Any:
        stream = super().send_head()
        return _adapted(stream) if type(stream).__module__ == "_io" else stream

    def translate_path(self, path: str) -> str:
        # Python 3 decodes escapes as UTF-8, and here a name is its bytes.
        name = _urllib.unquote(path.partition("?")[0].partition("#")[0])
        return super().translate_path(_parse.quote(name))

    def list_directory(self, path: str) -> Any:
        from _python2.cgi import escape
        from _python2.StringIO import StringIO

        try:
            names = sorted(_os.listdir(path), key=str.lower)
        except OSError:
            return self.send_error(404, "No permission to list directory")
        title = "Directory listing for " + escape(_urllib.unquote(self.path))
        page = f'<!DOCTYPE html PUBLIC "-//W3C//DTD HTML 3.2 Final//EN"><html>\n<title>{title}</title>\n'
        page += f"<body>\n<h2>{title}</h2>\n<hr>\n<ul>\n"
        for name in names:
            inner = _os.path.join(path, name)
            link = name + "/" * _os.path.isdir(inner)
            label = name + "@" if _os.path.islink(inner) else link
            page += f'<li><a href="{_urllib.quote(link)}">{escape(label)}</a>\n'
        page += "</ul>\n<hr>\n</body>\n</html>\n"
        self.send_response(200)
        self.send_header("Content-type", "text/html; charset=UTF-8")
        self.send_header("Content-Length", str(len(page)))
        self.end_headers()
        return StringIO(page)

    def copyfile(self, source: Any, outputfile: Any) -> None:
        _copy(source, outputfile)
