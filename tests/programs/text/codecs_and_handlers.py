import _codecs
import sys


def show(function, *args, **keywords):
    try:
        return ascii(function(*args, **keywords))
    except Exception as error:
        return f"{type(error).__name__}: {ascii(str(error))}"



HANDLERS = "strict ignore replace backslashreplace xmlcharrefreplace surrogateescape surrogatepass skip".split()
_codecs.register_error("skip", lambda error: (f"<{error.start}-{error.end}>", error.end))

for encoding in ("UTF8", "ascii", "latin-1", "utf-16", "utf-16-be", "utf-32-le", "unicode_escape", "raw-unicode-escape"):
    for text in ("a\\\né€😀", "a\udc80\udc81b\ud800"):
        print(encoding, *[show(text.encode, encoding, errors) for errors in HANDLERS], sep=" | ")

for encoding, cases in [
    ("utf-8", [b"\xc3\xa9", b"a\xffb", b"\xe2\x82", b"\xf0\x9f\x98x", b"\xed\xa0\x80"]),
    ("ascii", [b"a\x80\x81"]),
    ("utf-16", [b"\xfe\xff\x00a", b"a\x00b", b"=\xd8\x00\xde", b"\x00\xd8a\x00", b"\x00\xdc", b"\x00\xd8"]),
    ("utf-32-be", [b"\x00\x00\xd8\x00", b"\x00\x11\x00\x00", b"\x00\x00\x00a\x00"]),
    ("unicode-escape", [b"\\n\\101\\x41\\u20ac\\\n\xe9", b"\\x4g", b"\\U00110000", b"a\\", b"\\N{"]),
    ("raw_unicode_escape", [b"\\n\\u20ac\\\\u1", b"\\u12", b"a\\"]),
]:
    for data in cases:
        print(encoding, *[show(data.decode, encoding, errors) for errors in HANDLERS], sep=" | ")

for function, *args in [
    (_codecs.utf_8_decode, b"a\xe2\x82"), (_codecs.utf_8_decode, b"\xed\xa0"), (_codecs.utf_16_le_decode, b"a\x00=\xd8"),
    (_codecs.utf_16_ex_decode, b"\xfe\xff\x00a\x00"), (_codecs.utf_32_encode, "a", None, 1),
    (_codecs.unicode_escape_decode, "a\\u12", None, False), (_codecs.escape_decode, b"\\x41\\t\\0"),
    (_codecs.escape_decode, b"a\\x4"), (_codecs.escape_encode, b"'\"\n\xff"), (_codecs.readbuffer_encode, "é"),
    (_codecs.utf_7_encode, "a+é😀b€ ~"), (_codecs.utf_7_decode, b"a+-+AOnYPd4A-b+IKw "), (_codecs.utf_7_decode, b"a+AO"),
    (_codecs.utf_7_decode, b"+AO-", None, True), (_codecs.charmap_decode, b"\0\1\2", "replace", "é\ufffe"),
    (_codecs.charmap_decode, b"\0\1\2", None, {0: "ab", 1: 97}), (_codecs.charmap_encode, "ab", None, {97: 256}),
    (_codecs.charmap_encode, "éxy", "replace", _codecs.charmap_build("\0é?")), ("a".encode, "nope"), ("é".encode, "ascii", "nope"),
    (_codecs.lookup_error("replace"), UnicodeTranslateError("abc", 0, 2, "")), (_codecs.lookup_error("ignore"), KeyError()),
    (_codecs.lookup_error("backslashreplace"), UnicodeDecodeError("ascii", b"\xff", 0, 1, "")),
]:  # fmt: skip
    print(show(function, *args))

for answer in (1, ("?", 9), (b"?", -1), ("é", 2)):
    _codecs.register_error("fixed", lambda error: answer)
    print(show("aéb".encode, "ascii", "fixed"), show(b"a\xffb".decode, "ascii", "fixed"))

SHOUT = (lambda text, errors="strict": (text.upper().encode(), 0), lambda data, errors="strict": (errors, 0), None, None)
_codecs.register(lambda name: SHOUT if name == "shout" else None)
print("a".encode("Shout"), b"a".decode("shout", "mine"), _codecs.encode("b", "shout"), _codecs.lookup("shout") is SHOUT)


class Names:
    def lookup(name):
        return {"EURO SIGN": "€"}[name]

    def name(character, default):
        return {"€": "EURO SIGN"}.get(character, default)


try:
    import unicodedata
except ImportError:
    sys.modules["unicodedata"] = Names
print("€\ud800".encode("ascii", "namereplace"), ascii(b"\\N{EURO SIGN}\\N{?}".decode("unicode_escape", "skip")))
