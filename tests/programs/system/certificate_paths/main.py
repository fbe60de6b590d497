"""The `verify_code` for chains with each kind of fault; 0 is acceptance. With a number as its argument, it goes on to
that many random mixtures of the faults, for comparing with CPython."""
import random
import ssl
import sys

from pki import (
    ANY, CLIENT, EARLIER, LATER, MAIL, NULL, P384, RECENT, SERVER, TRUE, Certificate, CurveKey, RsaKey, address, attribute, basic,
    connect, constraints, directory, dns, extension, integer, mailbox, name, names, oid, presenting, purposes, sequence, tagged,
    uri, usage, write,
)

STRICT, PARTIAL, FIRST = ssl.VERIFY_X509_STRICT, ssl.VERIFY_X509_PARTIAL_CHAIN, ssl.VERIFY_X509_TRUSTED_FIRST
LEAF_LIST, ALL_LISTS, ANY_TIME = ssl.VERIFY_CRL_CHECK_LEAF, ssl.VERIFY_CRL_CHECK_CHAIN, 0x200000
AUTHORITY, OTHER_KEY = dict(basic=basic(True), usage=usage(6)), CurveKey(5)
ROLES = {
    "root": dict(AUTHORITY, subject=name("Root"), key=CurveKey(2), serial=1),
    "middle": dict(AUTHORITY, subject=name("Middle"), key=CurveKey(3), serial=2),
    "leaf": dict(subject=name("Leaf"), key=CurveKey(4), serial=3, basic=basic(False), names=names(dns("bank.test"))),
}
messages = {}


def chain(**changes):
    made = [None]
    for role, usual in ROLES.items():
        made.append(Certificate(**usual | changes.get(role, {}), issuer=made[-1]))
    return made[1:]


def verdict(trusted, sent, flags=FIRST, host="bank.test", level=2, of_client=False, lists="", reads_common_name=True):
    judge = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER if of_client else ssl.PROTOCOL_TLS_CLIENT)
    if of_client:
        judge.load_cert_chain("server.pem")
    judge.verify_mode, judge.verify_flags, judge.hostname_checks_common_name = ssl.CERT_REQUIRED, flags, reads_common_name
    judge.set_ciphers(f"DEFAULT:@SECLEVEL={level}")
    judge.load_verify_locations(write("trusted.pem", "".join(it.as_trusted for it in trusted) + lists))
    other = presenting(ssl.PROTOCOL_TLS_CLIENT if of_client else ssl.PROTOCOL_TLS_SERVER, *sent)
    try:
        connect(other, judge) if of_client else connect(judge, other, host)
        return 0
    except ssl.SSLCertVerificationError as error:
        messages.setdefault(error.verify_code, error.verify_message)
        return error.verify_code


def judged(changes, **settings):
    root, middle, leaf = chain(**changes)
    return verdict([root], [leaf, middle], **settings)


def row(label, codes):
    print(f"{label:44}", *(f"{code:2}" for code in codes))


def netscape(bits):
    return extension("2.16.840.1.113730.1.1", tagged(3, bytes([0, bits])))


ROOT, MIDDLE, LEAF = chain()
write("server.pem", LEAF.pem + LEAF.key.private)
TRAITS = {
    "as usual": {},
    "expired": dict(end=EARLIER),
    "not yet valid": dict(start=LATER),
    "valid since 1960": dict(start="600101000000Z"),
    "forged": dict(is_forged=True),
    "signed with SHA-384": dict(digest="sha384"),
    "two signature algorithms": dict(declared_digest="sha384"),
    "key on P-384": dict(key=CurveKey(5, P384)),
    "distrusted key": dict(key=CurveKey(4, P384)),
    "version 1": dict(version=1),
    "version 2 with extensions": dict(version=2),
    "negative serial number": dict(serial=-5),
    "CA:FALSE": dict(basic=basic(False)),
    "CA:TRUE": dict(basic=basic(True)),
    "CA:TRUE, not critical": dict(basic=basic(True, is_critical=False)),
    "no basic constraints": dict(basic=b""),
    "nor key usage": dict(basic=b"", usage=b""),
    "only Netscape's CA": dict(basic=b"", usage=b"", netscape=netscape(4)),
    "only Netscape's CA, for mail": dict(basic=b"", usage=b"", netscape=netscape(2)),
    "Netscape's client": dict(netscape=netscape(0x80)),
    "path length 0": dict(basic=basic(True, 0)),
    "path length 1000": dict(basic=basic(True, 1000)),
    "path length without CA": dict(basic=basic(False, 1)),
    "no key usage": dict(usage=b""),
    "signs data": dict(usage=usage(0x80)),
    "enciphers keys": dict(usage=usage(0x20)),
    "signs lists": dict(usage=usage(2)),
    "signs data and certificates": dict(usage=usage(0x84)),
    "for servers": dict(purposes=purposes(SERVER)),
    "for clients and mail": dict(purposes=purposes(CLIENT, MAIL)),
    "for any purpose": dict(purposes=purposes(ANY)),
    "server-gated": dict(purposes=purposes(oid("2.16.840.1.113730.4.1"))),
    "unknown extension": dict(unknown=extension(f"2.25.{2**127}", NULL)),
    "unknown critical extension": dict(unknown=extension("1.2.3.4", NULL, True)),
    "critical policy": dict(policy=extension("2.5.29.32", sequence(sequence(oid("1.2.3"))), True)),
    "explicit policy required": dict(explicit=extension("2.5.29.36", sequence(integer(0, 0x80)), True)),
    "no key identifier": dict(ski=b""),
    "no issuer's identifier": dict(aki=b""),
    "only the issuer's serial number": dict(aki=extension("2.5.29.35", sequence(integer(2, 0x82)))),
    "wrong issuer's identifier": dict(aki=extension("2.5.29.35", sequence(tagged(0x80, "other")))),
    "wrong issuer's serial number": dict(aki=extension("2.5.29.35", sequence(integer(99, 0x82)))),
    "no subject": dict(subject=sequence()),
    "no subject, critical names": dict(subject=sequence(), names=names(dns("bank.test"), is_critical=True)),
    "no names in the list": dict(names=names()),
    "trusted for servers": dict(trust=sequence(sequence(SERVER))),
    "rejected for servers": dict(trust=sequence(tagged(0xA0, SERVER))),
    "trusted for all, though for mail": dict(trust=sequence(sequence(ANY)), purposes=purposes(MAIL)),
}
print("In the root, the middle and the leaf: of a server; the same, strictly; of a client. Then self-signed, and strictly.")
for label, trait in TRAITS.items():
    chains, alone = [chain(**{role: trait}) for role in ROLES], Certificate(**ROLES["leaf"] | trait)
    modes = {}, dict(flags=FIRST | STRICT | PARTIAL), dict(of_client=True)
    codes = [verdict([root], [leaf, middle], **mode) for mode in modes for root, middle, leaf in chains]
    row(label, codes + [verdict([alone], [alone], **mode) for mode in modes[:2]])

print("\nMalformed, in the root, the middle and the leaf.")
for label, trait in {
    "repeated extension": dict(again=basic(True)),
    "negative path length": dict(basic=basic(True, -1)),
    "no use for the key": dict(usage=usage(0)),
    "empty distribution point": dict(points=extension("2.5.29.31", sequence(sequence()))),
    "unreadable constraints": dict(constraints=extension("2.5.29.30", NULL)),
}.items():
    row(label, [judged({role: trait}) for role in ROLES])

print("\nPaths: by default; with a partial chain; without flags; at any time.")
OLD_ROOT = Certificate(name("Old"), OTHER_KEY, end=EARLIER, **AUTHORITY)
CROSSED, STALE = Certificate(**ROLES["root"], issuer=OLD_ROOT), Certificate(**ROLES["middle"], issuer=ROOT, end=EARLIER)
MIMIC = Certificate(**ROLES["root"] | dict(key=OTHER_KEY, ski=b"", aki=b""))
SHORT_ROOT = Certificate(**ROLES["root"] | dict(basic=basic(True, 0)))
RENEWED = Certificate(**ROLES["root"] | dict(key=OTHER_KEY), issuer=SHORT_ROOT)
MARKED = Certificate(**ROLES["middle"], issuer=ROOT, trust=sequence(sequence(SERVER)))
LOOP = Certificate(**ROLES["root"], issuer=MIDDLE)
for label, trusted, sent in [
    ("root sent too", [ROOT], [LEAF, MIDDLE, ROOT]),
    ("out of order, with a stranger", [ROOT], [LEAF, ROOT, OLD_ROOT, MIDDLE]),
    ("middle missing", [ROOT], [LEAF]),
    ("middle known", [ROOT, MIDDLE], [LEAF]),
    ("only the middle trusted", [MIDDLE], [LEAF, MIDDLE]),
    ("only the middle, marked as trusted", [MARKED], [LEAF]),
    ("only the leaf trusted", [LEAF], [LEAF]),
    ("only the leaf, and a stale issuer", [LEAF], [LEAF, STALE]),
    ("unknown root", [OLD_ROOT], [LEAF, MIDDLE, ROOT]),
    ("unknown self-signed", [ROOT], [Certificate(**ROLES["leaf"])]),
    ("stale middle and a fresh one", [ROOT], [LEAF, STALE, MIDDLE]),
    ("crossed to an expired root", [OLD_ROOT, ROOT], [LEAF, MIDDLE, CROSSED]),
    ("crossed to an unknown root", [ROOT], [LEAF, MIDDLE, CROSSED]),
    ("the root's name on another key", [ROOT], [Certificate(**ROLES["leaf"], issuer=MIMIC), MIMIC]),
    ("the same, without identifiers", [ROOT], [Certificate(**ROLES["leaf"], issuer=MIMIC, aki=b""), MIMIC]),
    ("issued by a leaf", [ROOT], [Certificate(**ROLES["leaf"] | dict(subject=name("X"), key=OTHER_KEY), issuer=LEAF), LEAF, MIDDLE]),
    ("renewed key, path length 0", [SHORT_ROOT], [Certificate(**ROLES["leaf"], issuer=RENEWED), RENEWED]),
    ("issuer spelt otherwise", [ROOT], [Certificate(**ROLES["leaf"], issuer=MIDDLE, issuer_name=name(" MIDDLE ", "test")), MIDDLE]),
    ("a loop", [OLD_ROOT], [LEAF, MIDDLE, LOOP]),
]:
    row(label, [verdict(trusted, sent, flags) for flags in (FIRST, FIRST | PARTIAL, 0, FIRST | ANY_TIME)])

print("\nSecurity levels 0 to 3.")
SMALL, USUAL = RsaKey(2**521 - 1, 2**607 - 1), RsaKey(2**1024 - 105, 2**1024 - 179)
for label, changes in {
    "root of 1128 bits": dict(root=dict(key=SMALL)),
    "middle of 2048 bits": dict(middle=dict(key=USUAL)),
    "root signs itself with SHA-1": dict(root=dict(digest="sha1")),
    "leaf signed with SHA-1": dict(middle=dict(key=USUAL), leaf=dict(digest="sha1")),
}.items():
    row(label, [judged(changes, level=level) for level in range(4)])

HOSTS = "bank.test", "BANK.test", "bank.test.", "a.bank.test", "a.b.bank.test", "a_b.bank.test", "xn--a-1ga.bank.test", "127.0.0.1", "::1"
print("\nNames, for", *HOSTS)
LEAVES = {
    **{f"DNS {text!r}": dict(names=names(dns(text))) for text in
       ["Bank.Test", "bank.test.", ".bank.test", "*.bank.test", "*.test", "*", "a*.bank.test", "a.*.test", "*.*.bank.test",
        "a_b.bank.test", "bank.test\0.evil.test", "127.0.0.1", "*.0.0.1"]},
    **{f"common name {text!r}": dict(subject=name(text), names=b"") for text in
       ["bank.test", "*.bank.test", "bank.test\0", "bank.test\0.evil.test", "127.0.0.1"]},
    "common name beside DNS": dict(subject=name("bank.test"), names=names(dns("a.bank.test"))),
    "common name beside an address": dict(subject=name("bank.test"), names=names(address(bytes([127, 0, 0, 1])))),
    "second common name, in UTF-16": dict(subject=name("x", "Test", attribute("2.5.4.3", "bank.test".encode("utf-16-be"), 30)), names=b""),
    "IPv6 address": dict(names=names(address((1).to_bytes(16)))),
}
for label, leaf in LEAVES.items():
    leaf = Certificate(**ROLES["leaf"] | leaf, issuer=ROOT)
    row(label, [verdict([ROOT], [leaf], host=host) for host in HOSTS])
row("common name not read", [judged(dict(leaf=LEAVES["common name 'bank.test'"]), reads_common_name=False)])

print("\nName constraints: permitted by the root, by the middle; excluded by the root.")
NETWORK, EMAIL = address(bytes([10, 0, 0, 0, 255, 0, 0, 0])), "1.2.840.113549.1.9.1"


def also(*more):
    return dict(names=names(dns("bank.test"), *more))


CONSTRAINED = {
    "the same host": (dns("BANK.test"), {}),
    "a domain": (dns("test"), {}),
    "a domain with a dot": (dns(".test"), {}),
    "only below the host": (dns(".bank.test"), {}),
    "part of a label": (dns("ank.test"), {}),
    "every host": (dns(""), {}),
    "one of two hosts": (dns("bank.test"), also(dns("evil.test"))),
    "a wildcard within": (dns("bank.test"), also(dns("*.bank.test"))),
    "a wildcard around": (dns("a.b.test"), also(dns("*.b.test"))),
    "a common name": (dns("other.test"), dict(subject=name("bank.test"), names=b"")),
    "a common name beside DNS": (dns("bank.test"), dict(subject=name("evil.test"))),
    "another kind of name": (NETWORK, {}),
    "an address within": (NETWORK, also(address(bytes([10, 1, 2, 3])))),
    "an address outside": (NETWORK, also(address(bytes([11, 1, 2, 3])))),
    "an address of IPv6": (NETWORK, also(address(bytes(16)))),
    "a malformed address": (NETWORK, also(address(bytes(5)))),
    "a malformed network": (address(bytes(4)), also(address(bytes(4)))),
    "a mailbox": (mailbox("me@bank.test"), also(mailbox("me@BANK.test"))),
    "another mailbox": (mailbox("me@bank.test"), also(mailbox("ME@bank.test"))),
    "mail below a domain": (mailbox(".test"), also(mailbox("me@bank.test"))),
    "mail in the subject": (mailbox("test"), dict(subject=name("Leaf", "Test", attribute(EMAIL, "me@bank.test", 22)))),
    "mail without an at": (mailbox("test"), also(mailbox("test"))),
    "a URI": (uri("bank.test"), also(uri("https://me@bank.test:8/a"))),
    "a URI below": (uri("test"), also(uri("https://bank.test/"))),
    "a URI without a host": (uri("test"), also(uri("urn:test"))),
    "an organisation": (directory(sequence(attribute("2.5.4.10", "TEST", 19))), {}),
    "the leaf's whole name": (directory(name("Leaf")), {}),
    "a registered identifier": (tagged(0x88, b"\x2a\3"), also(tagged(0x88, b"\x2a\3"))),
    "a maximum distance": (dns("test") + integer(1, 0x81), {}),
}
for label, (base, leaf) in CONSTRAINED.items():
    limits = ("root", constraints([base])), ("middle", constraints([base])), ("root", constraints(excluded=[base]))
    row(label, [judged({role: dict(constraints=limit), "leaf": leaf}) for role, limit in limits])

print("\nRevocation: unchecked, of the leaf, of the chain.")
POINT = tagged(0xA0, tagged(0xA0, uri("http://bank.test/list")))
UNKNOWN, CLEAN = extension("1.2.3.4", NULL, True), ROOT.revokes()


def scope(*fields):
    return extension("2.5.29.28", sequence(*fields), True)


LISTS = {
    "no list": "",
    "the middle's only": MIDDLE.revokes(),
    "none revoked": CLEAN + MIDDLE.revokes(9),
    "leaf revoked": CLEAN + MIDDLE.revokes(9, 3),
    "middle revoked": ROOT.revokes(2) + MIDDLE.revokes(),
    "root revoked": ROOT.revokes(1) + MIDDLE.revokes(),
    "revoked in the newer": CLEAN + MIDDLE.revokes() + MIDDLE.revokes(3, start=RECENT),
    "revoked in the older": CLEAN + MIDDLE.revokes(3) + MIDDLE.revokes(start=RECENT),
    "taken off the list": CLEAN + MIDDLE.revokes(3, entry=extension("2.5.29.21", integer(8, 10))),
    "list expired": CLEAN + MIDDLE.revokes(end=EARLIER),
    "list not yet valid": CLEAN + MIDDLE.revokes(start=LATER),
    "list forged": CLEAN + MIDDLE.revokes(is_forged=True),
    "another key's list": CLEAN + MIDDLE.revokes(more=extension("2.5.29.35", sequence(tagged(0x80, "other")))),
    "unknown critical extension": CLEAN + MIDDLE.revokes(more=UNKNOWN),
    "the same in an entry": CLEAN + MIDDLE.revokes(9, entry=UNKNOWN),
    "only changes": CLEAN + MIDDLE.revokes(more=extension("2.5.29.27", integer(1), True) + extension("2.5.29.20", integer(2))),
    "only leaves": ROOT.revokes(more=scope(b"\x81" + TRUE[1:])) + MIDDLE.revokes(more=scope(b"\x81" + TRUE[1:])),
    "only some reasons": CLEAN + MIDDLE.revokes(more=scope(tagged(0x83, b"\6\x40"))),
    "only one point": CLEAN + MIDDLE.revokes(more=scope(POINT)),
}
for label, lists in LISTS.items():
    row(label, [judged({}, lists=lists, flags=FIRST | flag) for flag in (0, LEAF_LIST, ALL_LISTS)])
for label, changes in {
    "the leaf's own point": dict(leaf=dict(points=extension("2.5.29.31", sequence(sequence(POINT))))),
    "issuer may not sign lists": dict(middle=dict(usage=usage(4))),
}.items():
    row(label, [judged(changes, lists=LISTS["only one point"], flags=FIRST | flag) for flag in (0, LEAF_LIST, ALL_LISTS)])
ALONE = Certificate(**ROLES["leaf"])
row("self-signed, without a list", [verdict([ALONE], [ALONE], FIRST | flag) for flag in (0, LEAF_LIST, ALL_LISTS)])
row("self-signed, on its list", [verdict([ALONE], [ALONE], FIRST | flag, lists=ALONE.revokes(3)) for flag in (0, LEAF_LIST, ALL_LISTS)])

print()
for code, message in sorted(messages.items()):
    print(code, message)

for seed in range(int(sys.argv[1]) if sys.argv[1:] else 0):
    chance, changes, labels = random.Random(seed), {role: {} for role in ROLES}, []
    for label in chance.choices(list(TRAITS), k=chance.randrange(4)):
        changes[role := chance.choice(list(ROLES))] |= TRAITS[label]
        labels.append(f"{role}: {label}")
    for label in chance.choices(list(CONSTRAINED), k=chance.randrange(3)):
        base, leaf = CONSTRAINED[label]
        changes[chance.choice(["root", "middle"])]["constraints"] = constraints(*chance.sample([[base], []], 2))
        changes["leaf"] |= leaf
        labels.append(label)
    root, middle, leaf = chain(**changes)
    pool = dict(root=root, middle=middle, leaf=leaf, old=OLD_ROOT, crossed=CROSSED, stale=STALE, mimic=MIMIC, usual=ROOT)
    trusted = chance.sample(list(pool), chance.randrange(1, 3)) + ["root"] * (chance.random() < 0.7)
    sent = chance.sample(list(pool), chance.randrange(3)) + ["middle"] * (chance.random() < 0.9)
    flags = sum(flag for flag in (FIRST, STRICT, PARTIAL) if chance.random() < 0.5) | chance.choice([0, 0, 0, LEAF_LIST, ALL_LISTS])
    listed, of_client = chance.choice([*LISTS, *["none revoked"] * 20]), chance.random() < 0.3
    code = verdict([pool[it] for it in trusted], [leaf, *(pool[it] for it in sent)], flags, of_client=of_client, lists=LISTS[listed])
    print(seed, code, labels, trusted, sent, hex(flags), listed, of_client)
