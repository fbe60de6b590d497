import asyncio
import http.server
import socket
import ssl
import threading
import urllib.error
import urllib.request

from certificates import AUTHORITY, CLIENT, EXPIRED, SELF_SIGNED, SERVER, SERVER_KEY

FILES = {"good": SERVER + SERVER_KEY, "expired": EXPIRED + SERVER_KEY, "self": SELF_SIGNED, "client": CLIENT, "ca": AUTHORITY}
for name, text in FILES.items():
    with open(name, "w") as file:
        file.write(text)


def context(protocol, identity, trusted, **settings):
    made = ssl.SSLContext(protocol)
    if identity:
        made.load_cert_chain(identity)
    if trusted:
        made.load_verify_locations(trusted)
    for name, value in settings.items():
        setattr(made, name, value)
    return made


def server(identity="good", trusted=None, **settings):
    return context(ssl.PROTOCOL_TLS_SERVER, identity, trusted, **settings)


def client(identity=None, trusted="ca", **settings):
    return context(ssl.PROTOCOL_TLS_CLIENT, identity, trusted, **settings)


def connect(near, far, host="localhost"):
    there, back = ssl.MemoryBIO(), ssl.MemoryBIO()
    ends = near.wrap_bio(back, there, server_hostname=host), far.wrap_bio(there, back, server_side=True)
    for end in ends * 3:
        try:
            end.do_handshake()
        except ssl.SSLWantReadError:
            pass
    return ends


for label, near, far, host in [
    ("name", client(), server(), "localhost"),
    ("wildcard", client(), server(), "a.example.test"),
    ("address", client(), server(), "127.0.0.1"),
    ("wrong name", client(), server(), "a.b.example.test"),
    ("wrong address", client(), server(), "127.0.0.2"),
    ("name unchecked", client(check_hostname=False), server(), "other.test"),
    ("unknown issuer", client(trusted="self"), server(), "localhost"),
    ("nothing trusted", client(trusted=None), server(), "localhost"),
    ("expired", client(), server("expired"), "localhost"),
    ("wrong purpose", client(check_hostname=False), server("client"), "client"),
    ("self-signed", client(), server("self"), "localhost"),
    ("pinned", client(trusted="self"), server("self"), "localhost"),
    ("pinned, wrong name", client(trusted="self"), server("self"), "other.test"),
    ("no common name", client(trusted="self", hostname_checks_common_name=False), server("self"), "localhost"),
    ("unverified", client(check_hostname=False, verify_mode=ssl.CERT_NONE), server("expired"), None),
    ("old", client(maximum_version=ssl.TLSVersion.TLSv1_2), server(), "localhost"),
    ("mutual", client("client"), server(trusted="ca", verify_mode=ssl.CERT_REQUIRED), "localhost"),
    ("optional", client(), server(trusted="ca", verify_mode=ssl.CERT_OPTIONAL), "localhost"),
    ("anonymous", client(), server(trusted="ca", verify_mode=ssl.CERT_REQUIRED), "localhost"),
    ("stranger", client("self"), server(trusted="ca", verify_mode=ssl.CERT_REQUIRED), "localhost"),
]:
    try:
        ends = connect(near, far, host)
        print(label, ends[0].version(), [cert and cert.get("subject") for cert in (end.getpeercert() for end in ends)])
    except ssl.SSLError as error:
        print(label, type(error).__name__, error.reason, getattr(error, "verify_message", ""), isinstance(error, ValueError))

near, far, first = client(), server(), server("self")
near.set_alpn_protocols(["h2", "http/1.1"])
far.set_alpn_protocols(["http/1.1"])
first.sni_callback = lambda end, name, _: print("asked for", name) or setattr(end, "context", far)
near, far = connect(near, first)
print(near.getpeercert(), near.selected_alpn_protocol(), near.cipher(), far.server_side)
print(near.write(b"x" * 20000), len(far.read(100)), far.pending(), len(far.read(50000)), len(far.read(50000)))
for step in far.read, near.unwrap, far.read, far.unwrap, near.unwrap:
    try:
        print(step.__name__, step())
    except ssl.SSLError as error:
        print(step.__name__, type(error).__name__, error.errno)


class Handler(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        self.send_response(200)
        self.send_header("Content-Length", "100000")
        self.end_headers()
        self.wfile.write(b"ab" * 50000)

    def log_message(self, *args):
        pass


with http.server.HTTPServer(("127.0.0.1", 0), Handler) as site:
    site.socket = server().wrap_socket(site.socket, server_side=True)
    threading.Thread(target=site.serve_forever, args=(0.01,)).start()
    for trusting in ssl.create_default_context(cafile="ca"), None:
        try:
            with urllib.request.urlopen(f"https://127.0.0.1:{site.server_port}/", context=trusting) as reply:
                print(reply.status, reply.read().count(b"ab"))
        except urllib.error.URLError as error:
            print(error.reason.reason)
    site.shutdown()

for sent in b"", b"HTTP/1.0 400 Bad\r\n\r\n", None:
    near, far = socket.socketpair()
    near.settimeout(0.02)
    if sent is not None:
        far.sendall(sent)
        far.shutdown(socket.SHUT_WR)
    try:
        client().wrap_socket(near, server_hostname="localhost")
    except OSError as error:
        print(type(error).__name__)
    far.close()


async def shout(reader, writer):
    writer.write((await reader.readline()).upper())
    writer.close()


async def talk():
    async with await asyncio.start_server(shout, "127.0.0.1", 0, ssl=server()) as listener:
        reader, writer = await asyncio.open_connection(*listener.sockets[0].getsockname(), ssl=client())
        writer.write(b"hello\n")
        print(await reader.read(), writer.get_extra_info("peercert")["serialNumber"])
        writer.close()
        await writer.wait_closed()


asyncio.run(talk())
