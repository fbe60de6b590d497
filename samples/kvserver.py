"""Keeps JSON values in memory and serves them over HTTP: GET, PUT or DELETE /KEY, and GET / for the keys."""

import argparse
import json
import sys
import threading
from http import HTTPStatus
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler
from socketserver import ThreadingTCPServer
from urllib.parse import unquote

LARGEST_BODY = 1 << 20


class Server(ThreadingTCPServer):
    allow_reuse_address = True
    daemon_threads = True

    def __init__(self, host: str, port: int, quiet: bool) -> None:
        super().__init__((host, port), Handler)
        self.values: dict[str, object] = {}
        self.lock = threading.Lock()
        self.quiet = quiet


class Handler(BaseHTTPRequestHandler):
    server: Server
    timeout = 30

    def answer(self) -> tuple[HTTPStatus, object]:
        length = self.headers.get("Content-Length", "0")
        if not length.isdecimal() or len(length) > 9 or int(length) > LARGEST_BODY:
            return HTTPStatus.BAD_REQUEST, {"error": f"Content-Length must be from 0 to {LARGEST_BODY}"}
        body = self.rfile.read(int(length))
        key = unquote(self.path.partition("?")[0].removeprefix("/"))
        values = self.server.values
        with self.server.lock:
            if self.command == "GET" and not key:
                return HTTPStatus.OK, sorted(values)
            if self.command == "PUT" and key:
                status = HTTPStatus.OK if key in values else HTTPStatus.CREATED
                try:
                    values[key] = json.loads(body)
                except (ValueError, RecursionError) as error:
                    return HTTPStatus.BAD_REQUEST, {"error": f"not JSON: {error}"}
                return status, values[key]
            if key not in values:
                return HTTPStatus.NOT_FOUND, {"error": f"no key {key!r}"}
            return HTTPStatus.OK, values.pop(key) if self.command == "DELETE" else values[key]

    def respond(self) -> None:
        status, value = self.answer()
        body = json.dumps(value).encode() + b"\n"
        self.send_response(status)
        self.send_header("Content-Type", "application/json")
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    do_GET = do_PUT = do_DELETE = respond

    def log_request(self, code: int | str = "-", size: int | str = "-") -> None:
        if not self.server.quiet:
            super().log_request(code, size)


def main() -> None:
    parser = argparse.ArgumentParser(prog="kvserver", description=__doc__, epilog="There is no authentication.")
    parser.add_argument("port", type=int)
    parser.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: %(default)s)")
    parser.add_argument("-q", "--quiet", action="store_true", help="do not log requests")
    options = parser.parse_args()
    try:
        with Server(options.host, options.port, options.quiet) as server:
            print(f"Listening on http://{options.host}:{server.server_address[1]}/", flush=True)
            server.serve_forever()
    except (OSError, OverflowError) as error:
        sys.exit(f"kvserver: {error}")
    except KeyboardInterrupt:
        pass


def demonstrate() -> None:
    requests = [
        ("PUT", "/limits", '{"uploads": 3, "formats": ["png", "svg"]}'),
        ("PUT", "/dark%20mode", "true"),
        ("PUT", "/dark%20mode", "maybe"),
        ("GET", "/", ""),
        ("GET", "/limits", ""),
        ("DELETE", "/dark%20mode", ""),
        ("GET", "/dark%20mode", ""),
    ]
    with Server("127.0.0.1", 0, quiet=True) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        for method, path, body in requests:
            connection = HTTPConnection("127.0.0.1", server.server_address[1])
            connection.request(method, path, body)
            response = connection.getresponse()
            print(f"{method} {path} {body}".rstrip())
            print(f"  {response.status} {response.reason}: {response.read().decode()}", end="")
            connection.close()
        server.shutdown()


if __name__ == "__main__":
    if sys.argv[1:]:
        main()
    else:
        demonstrate()
