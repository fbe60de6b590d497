import _md5
import _sha1
import _sha2
import _sha3
import hashlib
import hmac

DATA = bytes(range(256)) * 3


def digest(state):
    return state.hexdigest() if state.digest_size else state.hexdigest(200)[-32:]


for name in [*sorted(hashlib.algorithms_guaranteed), "SHA2-256", "sha512_256"]:
    state = hashlib.new(name, DATA[:5])
    early = state.copy()
    state.update(memoryview(DATA)[5:])
    print(state.name, state.digest_size, state.block_size, digest(early)[:16], digest(state)[:32])
for start in (_md5.md5, _sha1.sha1, _sha2.sha224, _sha2.sha512, _sha3.sha3_384, _sha3.shake_128):
    print(digest(start(bytearray(DATA)))[:32])

for attempt in (
    lambda: hashlib.blake2b(DATA, digest_size=9, key=b"k", salt=b"s", person=b"p", depth=2, last_node=True).hexdigest(),
    lambda: hashlib.blake2s(fanout=0, leaf_size=7, node_offset=2**48 - 1, node_depth=1, inner_size=3).hexdigest(),
    lambda: hashlib.blake2s(salt=bytes(9)),
    lambda: hashlib.blake2s(node_offset=2**48),
    lambda: hashlib.md5("text"),
    lambda: hashlib.sha1(1),
    lambda: hashlib.new("nothing"),
    lambda: hmac.new(DATA, b"message", hashlib.sha256).copy().hexdigest(),
    lambda: hmac.new(b"key", digestmod="sha1").name,
    lambda: hmac.digest(b"key", DATA, "sha3_224").hex(),
    lambda: [hmac.compare_digest(*pair) for pair in [("a", "a"), (b"a", b"ab"), (b"", bytearray())]],
    lambda: hashlib.pbkdf2_hmac("sha1", b"password", b"salt", 3, 25).hex(),
    lambda: hashlib.pbkdf2_hmac("sha1", b"password", b"salt", 0),
    lambda: hashlib.scrypt(b"password", salt=b"salt", n=16, r=2, p=2, dklen=20).hex(),
    lambda: hashlib.scrypt(b"password", salt=b"salt", n=3, r=1, p=1),
):
    try:
        print(attempt())
    except (TypeError, ValueError, OverflowError) as error:
        print(type(error).__name__, error)
