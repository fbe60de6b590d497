import binascii
import struct


def show(*calls):
    for call in calls:
        try:
            print(ascii(call()))
        except Exception as error:
            print(type(error).__name__, error, *getattr(error, "__notes__", ()))


for form, *values in [
    ("bhilq", -1, 2, -3, 4, -5), (">BHILQ", 255, 2, 3, 4, 2**64 - 1), ("<efd", 1.5, -0.1, 1e300), ("!FD", 1j, 2 - 3j),
    ("c?2x3s4p0i", b"a", [0], bytearray(b"long"), b"words"), (b" 2n P", -1, 1, -1), ("=70s", b"wide"),
    ("B", 256), (">q", 2**63), ("i", 1.0), ("d", "1"), ("f", 1e300), ("e", 65520.0), ("c", b"ab"), ("s", "a"),
    ("2i", 1), ("<n", 1), ("3",), ("9" * 20 + "x",), (5,), ("é",),
]:
    show(lambda: (packed := struct.pack(form, *values), struct.unpack(form, packed)))

pair, target = struct.Struct(">hB"), bytearray(6)
for offset in (0, -3, 4, -2, -7):
    show(lambda: (pair.pack_into(target, offset, offset, 9), target), lambda: pair.unpack_from(target, offset))
records = pair.iter_unpack(target)
show(target.clear, lambda: (pair, pair.size, list(records), target.clear()), lambda: pair.unpack(b""), lambda: pair.iter_unpack(b"a"))

for text in ["YQ==", "YW\nJj ZA==", "YWI", "YWJjZ", "=YQ==", "YQ===", "YW=I=", "YQ==YQ==", "é"]:
    show(lambda: binascii.a2b_base64(text), lambda: binascii.a2b_base64(text, strict_mode=True))
for data in [b"", b"\0", b"a_b \r\n.\n\t", b"\xff=" * 14 + b"end "]:
    for kind, options in [("base64", {"newline": False}), ("uu", {"backtick": True}), ("qp", {}), ("qp", {"header": True, "istext": False}), ("hex", {})]:
        show(lambda: (text := getattr(binascii, f"b2a_{kind}")(data, **options), getattr(binascii, f"a2b_{kind}")(text)))
    show(lambda: (binascii.crc32(data, -2), binascii.crc_hqx(data, 7)))
show(lambda: binascii.hexlify(b"abc", ":", 2), lambda: binascii.unhexlify("abc"), lambda: binascii.unhexlify("ag"), lambda: binascii.a2b_uu("!!!!"))
