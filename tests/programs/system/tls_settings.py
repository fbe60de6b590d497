"""Each setting of a context is obeyed. tls_settings.sh makes the keys and certificates."""
import os
import ssl
import warnings

OLD, NEW = ssl.TLSVersion.TLSv1_2, ssl.TLSVersion.TLSv1_3
warnings.simplefilter("ignore", DeprecationWarning)


def context(protocol, *identities, trusted="root.pem", ciphers=None, curve=None, **settings):
    made = ssl.SSLContext(protocol)
    for name in identities:
        made.load_cert_chain(name + ".pem", name + ".key")
    if trusted:
        made.load_verify_locations(trusted)
    if ciphers:
        made.set_ciphers(ciphers)
    if curve:
        made.set_ecdh_curve(curve)
    for name, value in settings.items():
        setattr(made, name, value)
    return made


def client(*identities, **settings):
    return context(ssl.PROTOCOL_TLS_CLIENT, *identities, **settings)


def server(*identities, **settings):
    return context(ssl.PROTOCOL_TLS_SERVER, *identities or ["curve"], **settings)


def connect(near, far, before=lambda: None):
    there, back = ssl.MemoryBIO(), ssl.MemoryBIO()
    ends = near.wrap_bio(back, there, server_hostname="bank.test"), far.wrap_bio(there, back, server_side=True)
    before()
    for end in ends * 4:
        try:
            end.do_handshake()
        except ssl.SSLWantReadError:
            pass
    return ends


def show(label, action):
    try:
        print(label + ":", action())
    except (ssl.SSLError, ValueError, TypeError, AttributeError) as error:
        print(label + ":", type(error).__name__, getattr(error, "verify_code", ""))


def outcome(label, near, far, **options):
    def describe():
        ends = connect(near, far, **options)
        return ends[0].cipher()[0], [peer and peer["subject"][0][0][1] for peer in (end.getpeercert() for end in ends)]

    show(label, describe)


def switching(second, **settings):
    return server(sni_callback=lambda end, *_: setattr(end, "context", second), **settings)


outcome("Ed25519 both ways", client("edwards"), server("edwards", verify_mode=ssl.CERT_REQUIRED))
outcome("RSA both ways, TLS 1.2", client("rsa", maximum_version=OLD), server("rsa", verify_mode=ssl.CERT_REQUIRED))
for list in "ECDHE+aRSA+AESGCM", "ECDSA+CHACHA20":
    outcome("two identities", client(ciphers=list, maximum_version=OLD), server("curve", "rsa"))
outcome("no cipher in common", client(ciphers="AES128+AESGCM", maximum_version=OLD), server(ciphers="CHACHA20"))
outcome("client's order", client(ciphers="ECDSA+CHACHA20:ECDSA+AESGCM", maximum_version=OLD), server(options=0))
outcome("no curve in common", client(curve="prime256v1"), server(curve="secp384r1"))
outcome("no version in common", client(minimum_version=NEW), server(options=ssl.OP_NO_TLSv1_3))
outcome("no version at all", client(minimum_version=NEW, maximum_version=OLD), server())
outcome("level 4, 128 bits", client(ciphers="ALL:@SECLEVEL=4"), server("wide"))
outcome("level 4, a small curve", client(ciphers="ALL:@SECLEVEL=4", check_hostname=False, verify_mode=0), server(curve="X25519"))
outcome("optional still verifies", client(trusted="stranger.pem", verify_mode=ssl.CERT_OPTIONAL), server())

outcome("switched: identity", client(), switching(server("rsa")))
outcome("switched: ciphers", client(maximum_version=OLD), switching(server(ciphers="ECDSA+CHACHA20")))
outcome("switched: first version", client(), switching(server(), maximum_version=OLD))
outcome("switched: second version", client(maximum_version=OLD), switching(server(minimum_version=NEW)))
outcome("switched: first curve", client(curve="X25519"), switching(server(), curve="secp384r1"))
outcome("switched: first demands", client(), switching(server(), verify_mode=ssl.CERT_REQUIRED))
outcome("switched: second demands", client("curve"), switching(server(verify_mode=ssl.CERT_REQUIRED)))
outcome("switched: second trusts", client("curve"), switching(server(trusted="stranger.pem"), verify_mode=ssl.CERT_REQUIRED))
outcome("switched: second level", client("rsa"), switching(server(ciphers="ALL:@SECLEVEL=3"), verify_mode=ssl.CERT_REQUIRED))
outcome("switched: first flags", client("curve"), switching(server(), verify_mode=ssl.CERT_REQUIRED, verify_flags=4))

late, lax = client(trusted=None), client(trusted=None)
outcome("trusted after wrapping", late, server(), before=lambda: late.load_verify_locations("root.pem"))
outcome("relaxed after wrapping", lax, server(), before=lambda: [setattr(lax, it, 0) for it in ("check_hostname", "verify_mode")])

near = client(trusted=None)
near.load_verify_locations(capath=f"missing{os.pathsep}folder")
print(near.cert_store_stats())
for far in server(), server(trusted=None):
    end, _ = connect(near, far)
    print(len(end.get_unverified_chain()), end._sslobj.get_verified_chain(), near.cert_store_stats(), near.session_stats()["connect_good"])

with open("root.pem") as file:
    ROOT = file.read()
for label, text in {
    "BOM and CRLF": "\ufeff" + ROOT.replace("\n", "\r\n"),
    "commented out": "".join("#" + line for line in ROOT.splitlines(True)),
    "cut short": ROOT[:200],
    "damaged after a good one": ROOT + ROOT.replace("MII", "AII"),
}.items():
    with open("bundle.pem", "w", encoding="utf-8") as file:
        file.write(text)
    show(label, lambda: client(trusted="bundle.pem").cert_store_stats())
for key, password in ("aes", "secret"), ("des", lambda: b"secret"), ("aes", "wrong"), ("aes", 1), ("rsa", None):
    show(f"{key} key", lambda: client().load_cert_chain("curve.pem", key + ".key", password))
show("own key too weak", lambda: client(ciphers="ALL:@SECLEVEL=3").load_cert_chain("rsa.pem", "rsa.key"))
for level, path in (2, "group.pem"), (3, "group.pem"), (2, "root.pem"):
    show("group", lambda: server(ciphers=f"ALL:@SECLEVEL={level}").load_dh_params(path))
show("deleting", lambda: delattr(client(), "check_hostname"))

for list in [
    "DEFAULT:!AES128:!aRSA", "ECDSA+AES128:ECDSA+CHACHA20:@STRENGTH", "ECDSA:+AES256", "ECDSA:-CHACHA20:ALL:!aRSA",
    "ALL:!aRSA:!SHA256:!SHA384:!RSA", "ECDSA;!AESGCM@SECLEVEL=1", "ECDHE-RSA-AES128-GCM-SHA256", "ALL:@SECLEVEL=6", "ALL:@OTHER", "ALL:!ALL",
]:
    def chosen():
        made = client(ciphers=list)
        return made.security_level, [it["name"] for it in made.get_ciphers() if it["kea"] == "kx-ecdhe" and it["digest"] is None
                                     and it["symmetric"].endswith(("poly1305", "gcm")) and "ARIA" not in it["name"]]

    show(list, chosen)
print(client().get_ciphers()[1], client().get_ciphers()[3])

connect(client(keylog_filename="keys.log"), server())
with open("keys.log") as file:
    print(sorted(line.split()[0] for line in file))

# A ServerHello of TLS 1.2, with and without the extension for secure renegotiation.
for extensions, options in (b"\xff\1\0\1\0", 0), (b"", 0), (b"", ssl.OP_LEGACY_SERVER_CONNECT):
    hello = b"\3\3" + os.urandom(32) + b"\0\xc0\x2b\0" + len(extensions).to_bytes(2) + extensions
    incoming = ssl.MemoryBIO()
    incoming.write(b"\x16\3\3" + (len(hello) + 4).to_bytes(2) + b"\2" + len(hello).to_bytes(3) + hello)
    try:
        client(options=options).wrap_bio(incoming, ssl.MemoryBIO(), server_hostname="bank.test").do_handshake()
    except ssl.SSLError as error:
        print(type(error).__name__, error.reason)
