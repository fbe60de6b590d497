"""Makes certificates of any shape, cheaply: the keys are tiny numbers, and every signature has the nonce 1."""
import base64
import functools
import hashlib
import ssl

PAST, EARLIER, RECENT, LATER, FUTURE = "200101000000Z", "210101000000Z", "220101000000Z", "480101000000Z", "490101000000Z"


def tagged(tag, *parts):
    body = b"".join(part.encode() if isinstance(part, str) else part for part in parts)
    size = len(body).to_bytes((len(body).bit_length() + 7) // 8)
    return bytes([tag, len(body)] if len(body) < 128 else [tag, 128 + len(size), *size]) + body


def sequence(*parts):
    return tagged(0x30, *parts)


def integer(number, tag=2):
    return tagged(tag, number.to_bytes(number.bit_length() // 8 + 1, signed=True))


@functools.cache
def oid(dotted):
    first, second, *rest = map(int, dotted.split("."))
    body = []
    for arc in first * 40 + second, *rest:
        body += [arc >> shift & 127 | (128 if shift else 0) for shift in range(max(arc.bit_length() - 1, 0) // 7 * 7, -1, -7)]
    return tagged(6, bytes(body))


def pem(label, der):
    return f"-----BEGIN {label}-----\n{base64.encodebytes(der).decode()}-----END {label}-----\n"


TRUE, NULL = b"\1\1\xff", b"\5\0"
# The identifier, the prime, the order and the generator.
P256 = (
    "1.2.840.10045.3.1.7",
    2**256 - 2**224 + 2**192 + 2**96 - 1,
    0xFFFFFFFF00000000FFFFFFFFFFFFFFFFBCE6FAADA7179E84F3B9CAC2FC632551,
    0x6B17D1F2E12C4247F8BCE6E563A440F277037D812DEB33A0F4A13945D898C296,
    0x4FE342E2FE1A7F9B8EE7EB4A7C0F9E162BCE33576B315ECECBB6406837BF51F5,
)
P384 = (
    "1.3.132.0.34",
    2**384 - 2**128 - 2**96 + 2**32 - 1,
    0xFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFC7634D81F4372DDF581A0DB248B0A77AECEC196ACCC52973,
    0xAA87CA22BE8B05378EB1C71EF320AD746E1D3B628BA79B9859F741E082542A385502F25DBF55296C3A545E3872760AB7,
    0x3617DE4A96262C6F5D9E98BF9292DC29F8F41DBD289A147CE9DA3113B5F0B8C00A60B1CE1D7E819D7A431D7C90EA0E5F,
)


class CurveKey:
    def __init__(self, secret, curve=P256):
        name, prime, self.order, self.x, y = curve
        self.secret, size, point = secret, prime.bit_length() // 8, (self.x, y)
        for step in range(secret - 1):
            rise, run = (point[1] - y, point[0] - self.x) if step else (3 * self.x**2 - 3, 2 * y)
            slope = rise * pow(run, -1, prime)
            x = (slope**2 - point[0] - self.x) % prime
            point = x, (slope * (self.x - x) - y) % prime
        public = tagged(3, b"\0\4", *(it.to_bytes(size) for it in point))
        self.info = sequence(sequence(oid("1.2.840.10045.2.1"), oid(name)), public)
        parts = integer(1), tagged(4, secret.to_bytes(size)), tagged(0xA0, oid(name)), tagged(0xA1, public)
        self.private = pem("EC PRIVATE KEY", sequence(*parts))

    def algorithm(self, digest):
        return sequence(oid("1.2.840.10045.4." + {"sha1": "1", "sha256": "3.2", "sha384": "3.3"}[digest]))

    def sign(self, message, digest):
        number = int.from_bytes(hashlib.new(digest, message).digest()[: self.order.bit_length() // 8])
        return sequence(integer(self.x), integer((number + self.x * self.secret) % self.order))


class RsaKey:
    """For authorities only."""

    DIGESTS = {"sha1": (5, "1.3.14.3.2.26"), "sha256": (11, "2.16.840.1.101.3.4.2.1"), "sha384": (12, "2.16.840.1.101.3.4.2.2")}

    def __init__(self, p, q):
        self.modulus, self.secret = p * q, pow(65537, -1, (p - 1) * (q - 1))
        public = tagged(3, b"\0", sequence(integer(p * q), integer(65537)))
        self.info = sequence(sequence(oid("1.2.840.113549.1.1.1"), NULL), public)

    def algorithm(self, digest):
        return sequence(oid(f"1.2.840.113549.1.1.{self.DIGESTS[digest][0]}"), NULL)

    @functools.cache
    def sign(self, message, digest):
        size = (self.modulus.bit_length() + 7) // 8
        info = sequence(sequence(oid(self.DIGESTS[digest][1]), NULL), tagged(4, hashlib.new(digest, message).digest()))
        return pow(int.from_bytes(b"\1" + (b"\0" + info).rjust(size - 2, b"\xff")), self.secret, self.modulus).to_bytes(size)


def attribute(identifier, text, tag=12):
    return tagged(0x31, sequence(oid(identifier), tagged(tag, text)))


def name(common, organisation="Test", *more):
    return sequence(attribute("2.5.4.10", organisation), attribute("2.5.4.3", common), *more)


def extension(identifier, value, is_critical=False):
    return sequence(oid(identifier), TRUE * is_critical, tagged(4, value))


def basic(is_authority, length=None, is_critical=True):
    return extension("2.5.29.19", sequence(TRUE * is_authority, b"" if length is None else integer(length)), is_critical)


def usage(bits):
    """0x80 is digitalSignature, 0x20 keyEncipherment, 8 keyAgreement, 4 keyCertSign and 2 cRLSign."""
    return extension("2.5.29.15", tagged(3, bytes([(bits & -bits).bit_length() - 1, bits] if bits else [0])), True)


SERVER, CLIENT, MAIL, ANY = oid("1.3.6.1.5.5.7.3.1"), oid("1.3.6.1.5.5.7.3.2"), oid("1.3.6.1.5.5.7.3.4"), oid("2.5.29.37.0")
mailbox, dns, directory, uri, address = (functools.partial(tagged, tag) for tag in (0x81, 0x82, 0xA4, 0x86, 0x87))


def purposes(*identifiers):
    return extension("2.5.29.37", sequence(*identifiers))


def names(*items, is_critical=False):
    return extension("2.5.29.17", sequence(*items), is_critical)


def constraints(permitted=(), excluded=()):
    lists = [tagged(tag, *map(sequence, bases)) for tag, bases in [(0xA0, permitted), (0xA1, excluded)] if bases]
    return extension("2.5.29.30", sequence(*lists), True)


def signed(content, key, digest="sha256", is_forged=False):
    return sequence(content, key.algorithm(digest), tagged(3, b"\0", key.sign(content + b"!" * is_forged, digest)))


class Certificate:
    """Each further keyword is an extension. One that is empty takes the usual extension of that name away."""

    def __init__(self, subject, key, issuer=None, *, serial=7, start=PAST, end=FUTURE, version=3, digest="sha256",
                 declared_digest=None, is_forged=False, issuer_name=None, trust=b"", **extensions):
        self.subject, self.key, self.trust, issuer = subject, key, trust, issuer or self
        own, issuers = (hashlib.sha1(it.key.info).digest() for it in (self, issuer))
        usual = dict(ski=extension("2.5.29.14", tagged(4, own)), aki=extension("2.5.29.35", sequence(tagged(0x80, issuers))))
        extensions = b"".join((usual | extensions).values()) if version > 1 else b""
        content = sequence(
            tagged(0xA0, integer(version - 1)) if version > 1 else b"", integer(serial),
            issuer.key.algorithm(declared_digest or digest), issuer_name or issuer.subject,
            sequence(tagged(0x17, start), tagged(0x17, end)), subject, key.info, extensions and tagged(0xA3, sequence(extensions)),
        )
        self.der = signed(content, issuer.key, digest, is_forged)
        self.pem = pem("CERTIFICATE", self.der)
        self.as_trusted = pem("TRUSTED CERTIFICATE", self.der + trust) if trust else self.pem

    def revokes(self, *serials, start=PAST, end=FUTURE, entry=b"", more=b"", is_forged=False):
        entries = [sequence(integer(serial), tagged(0x17, PAST), entry and sequence(entry)) for serial in serials]
        content = sequence(
            integer(1) if entry or more else b"", self.key.algorithm("sha256"), self.subject, tagged(0x17, start),
            tagged(0x17, end), sequence(*entries) if entries else b"", more and tagged(0xA0, sequence(more)),
        )
        return pem("X509 CRL", signed(content, self.key, is_forged=is_forged))


def write(path, text):
    with open(path, "w") as file:
        file.write(text)
    return path


@functools.cache
def presenting(protocol, *chain):
    """A context that sends these certificates, however weak."""
    context = ssl.SSLContext(protocol)
    context.check_hostname = False
    context.verify_mode = ssl.CERT_NONE
    context.set_ciphers("DEFAULT:@SECLEVEL=0")
    context.load_cert_chain(write("chain.pem", "".join(it.pem for it in chain) + chain[0].key.private))
    return context


def connect(client, server, host="bank.test"):
    there, back = ssl.MemoryBIO(), ssl.MemoryBIO()
    ends = client.wrap_bio(back, there, server_hostname=host), server.wrap_bio(there, back, server_side=True)
    for end in ends * 4:
        try:
            end.do_handshake()
        except ssl.SSLWantReadError:
            pass
    assert all(end.version() for end in ends)
    return ends
