"""The security fixes in compiler/library/patches, other than those of archives and of asyncio."""

import configparser
import email
import email.message
import email.policy
import http.client
import http.cookiejar
import http.server
import io
import os
import stringprep
import tempfile
import urllib.request
import xml.sax.saxutils
from multiprocessing import managers


def show(title, action):
    try:
        print(f"{title}:", action())
    except Exception as error:
        print(f"{title}: {type(error).__name__}", error)


def cookie_for_bank(version):
    class Reply:
        def info(self):
            headers = email.message.Message()
            headers["Set-Cookie"] = f"session=planted; Version={version}; Domain=bank.test; Path=/"
            return headers

    jar, request = http.cookiejar.CookieJar(), urllib.request.Request("http://bank.test/")
    jar.extract_cookies(Reply(), urllib.request.Request("http://other.test/"))
    jar.add_cookie_header(request)
    return request.get_header("Cookie"), len(jar.make_cookies(Reply(), request))


print("cookies:", cookie_for_bank(-1), cookie_for_bank(0))
planted = http.cookiejar.Cookie(
    -1, "a", "b", None, False, "bank.test", True, False, "/", True, False, None, True, None, None, {}
)
policy, request = http.cookiejar.DefaultCookiePolicy(), urllib.request.Request("http://bank.test/")
print("cookie policy:", policy.set_ok(planted, request), policy.return_ok(planted, request))

for stored in "https://bank.test/", "https://bank.test:80/", "bank.test":
    manager = urllib.request.HTTPPasswordMgrWithPriorAuth()
    manager.add_password(None, stored, "user", "made-up", is_authenticated=True)
    asked = "http://bank.test/", "https://bank.test/a", "bank.test"
    print(stored, [(manager.find_user_password(None, uri)[0], manager.is_authenticated(uri)) for uri in asked])


class Wire:
    def __init__(self, data):
        self.data, self.sent = data, b""

    def makefile(self, *_):
        return io.BytesIO(self.data)

    def sendall(self, data):
        self.sent += data


def reply(data):
    response = http.client.HTTPResponse(Wire(data))
    response.begin()
    return response.status, response.read()


CHUNKED = b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n0\r\n"
for count in 99, 100, 101:
    show(f"{count} interim", lambda: reply(b"HTTP/1.1 100 Continue\r\n\r\n" * count + b"HTTP/1.1 200 OK\r\n\r\n"))
    show(f"{count} trailers", lambda: reply(CHUNKED + b"a: b\r\n" * count + b"\r\n"))


class Quiet(http.server.BaseHTTPRequestHandler):
    def log_message(self, *_):
        pass


for line in b"GET / <b>", b"GET / HTTP/2.0", b"GET", b"PUT /", b"GET /":
    Quiet(wire := Wire(line + b"\r\n\r\n"), ("", 0), None)
    print(line, wire.sent[:12])

print("IDNA:", "\u10a0.test".encode("idna"), "\u00c4.test".encode("idna"))
print("case folding:", ascii([stringprep.map_table_b2(letter) for letter in "A\u04c0\u13a0\u1e9e\u2132\u0130\u00df"]))

address = "=?utf-8?Q?a=2C=20123456789012345678901234567890123456?= <abc@example.test>"
narrow = email.policy.default.clone(max_line_length=40)
folded = narrow.header_factory("To", address).fold(policy=narrow)
print(repr(folded), len(email.message_from_string(folded, policy=narrow)["To"].addresses))

writer = xml.sax.saxutils.XMLGenerator(out := io.StringIO())
writer.startPrefixMapping(None, 'a"><b')
writer.startPrefixMapping("p", "a&b")
writer.startElementNS(("a&b", "c"), None, {})
print(out.getvalue())

first, second = managers._SharedMemoryTracker("first"), managers._SharedMemoryTracker("second")
first.register_segment("segment")
print("segments:", second.segment_names, first.segment_names.pop())

settings = configparser.ConfigParser(delimiters=(" ", "="))
settings.read_string("[a]\nkey  two words = value\n")
print(dict(settings["a"]))


def write(path, mode=0o644):
    with open(path, "w"):
        os.chmod(path, mode)


def clean_locked_tree(top):
    with tempfile.TemporaryDirectory(dir=top) as name:
        os.makedirs(f"{name}/a/b/c")
        write(f"{name}/a/b/c/file", 0)
        os.symlink(f"{top}/outside", f"{name}/a/link")
        for folder, mode in ("a/b/c", 0o500), ("a/b", 0), ("a", 0o400), ("", 0):
            os.chmod(f"{name}/{folder}", mode)
    return os.path.exists(name)


def clean_while_swapped(top):
    """A folder becomes a link to another at the moment when its file cannot be removed."""
    directory, unlink = tempfile.TemporaryDirectory(dir=top, ignore_cleanup_errors=True), os.unlink
    locked = f"{directory.name}/locked"
    os.mkdir(locked)
    write(f"{locked}/precious")
    os.chmod(locked, 0o500)

    def swap_then_unlink(*args, **kwargs):
        os.unlink = unlink
        os.rename(locked, f"{directory.name}/moved")
        os.symlink(f"{top}/outside", locked)
        unlink(*args, **kwargs)

    os.unlink = swap_then_unlink
    directory.cleanup()
    return os.unlink is unlink, os.listdir(f"{top}/outside")


# Nothing is denied to root.
if os.geteuid() == 0:
    os.seteuid(65534)
with tempfile.TemporaryDirectory(dir="/tmp") as top:
    os.mkdir(f"{top}/outside", 0o750)
    write(f"{top}/outside/precious")
    show("locked tree remains", lambda: clean_locked_tree(top))
    show("swapped folder", lambda: clean_while_swapped(top))
    print(oct(os.stat(f"{top}/outside").st_mode & 0o750))
