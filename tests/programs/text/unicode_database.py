"""unicodedata, and the codecs that need it."""

import unicodedata


def attempt(function, *args):
    try:
        return ascii(function(*args))
    except Exception as error:
        return type(error).__name__


PROPERTIES = "category bidirectional combining east_asian_width mirrored decomposition decimal digit numeric name".split()
CHARACTERS = "\0A(7\xa0\xb2\xbd\xc5\u01c4\u0301\u0378\u0663\u0f33\u0f3a\u1e69\u20b9\u2167\u4e07\uac01\ud800\ufdfa\U0001f600\U0001fae9\U0001faea\U0010ffff"
TEXTS = ["", "plain", "\xe9e\u0301", "\u1e9b\u0323", "q\u0307\u0323", "\ufb01\u2460", "\u1100\u1161\u11a8\uac01", "e\ud800\u0301", "\U0002f868\u2150"]
NAMES = ["SPACE", "greek small letter pi", "HANGUL SYLLABLE GAG", "CJK UNIFIED IDEOGRAPH-4E00", "TANGUT IDEOGRAPH-17000", "LINE FEED", "", "NO SUCH", "X" * 300, b"COMMA", 1]

for database in unicodedata, unicodedata.ucd_3_2_0:
    print(database.unidata_version)
    for character in [*CHARACTERS, "ab", 1]:
        print(*(attempt(getattr(database, name), character) for name in PROPERTIES))
    for form in "NFC", "NFD", "NFKC", "NFKD", "nfc":
        print(*(attempt(database.normalize, form, text) for text in TEXTS))
    print(*(attempt(database.lookup, name) for name in NAMES))
    print(database.name("\0", None), database.digit("x", -1), database.decimal("x", ()), database.numeric("x", 0))

print([[unicodedata.is_normalized(form, text) for text in TEXTS] for form in ("NFC", "NFKD")])
print("\u03c0\x80\U0001f600".encode("ascii", "namereplace"))
print(*(attempt(escape.decode, "unicode-escape") for escape in (rb"\N{DIGIT ONE}\N{snowman}", rb"\N{NO SUCH}", rb"\N{")))
