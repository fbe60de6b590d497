"""The small native modules behind stat, types, traceback, uuid and hmac."""

import _hmac
import _stat
import _suggestions
import _types
import hmac


def attempt(action, *args):
    try:
        print(action(*args))
    except (OverflowError, TypeError, ValueError) as error:
        print(type(error).__name__, error)


print([_stat.filemode(mode) for mode in (0, 0o100644, 0o41777, 0o126654, 0o147000)])
print(_stat.S_ISDIR(0o40000), _stat.S_ISDOOR(0), _stat.S_IMODE(0o104755), _stat.S_IFMT(0o104755))
print(sum(value for name, value in vars(_stat).items() if name.isupper() and isinstance(value, int)))
for mode in (-1, 1 << 32, "x"):
    attempt(_stat.S_ISREG, mode)

print({name: value.__name__ for name, value in sorted(vars(_types).items()) if name[0] != "_"})

for candidates, wrong in (["hello", "world"], "hell"), (["a" * 50 + "x"], "a" * 50 + "y"), (["b"], "zzz"), ([1], "a"):
    attempt(_suggestions._generate_suggestions, candidates, wrong)

signer = _hmac.new(b"key", b"mess", "sha256")
signer.update(b"age")
print(signer.name, signer.block_size, signer.copy().hexdigest())
print(_hmac.compute_sha3_224(b"k" * 200, b"m") == hmac.digest(b"k" * 200, b"m", "sha3_224"))
attempt(_hmac.compute_digest, b"key", b"message", "shake_128")
