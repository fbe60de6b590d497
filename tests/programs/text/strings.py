def show(function, *args, **keywords):
    try:
        return ascii(function(*args, **keywords))
    except Exception as error:
        return f"{type(error).__name__}: {ascii(str(error))}"



CALLS = [
    ("find rfind index rindex count", [("",), ("", 99), ("b", -4), ("é", 1, -1), ("ab", None, 3), (1,), (None,), ("a", "b")]),
    ("startswith endswith", [("",), ("", 99), (("x", "b "),), ("ab", 1, 3), (1,), ((1,),)]),
    ("split rsplit", [(), (None, 1), (None, 0), ("b",), ("ab", 1), ("",), (1,)]),
    ("partition rpartition removeprefix removesuffix", [("b",), (" a",), ("zz",), ("",), (1,)]),
    ("strip lstrip rstrip", [(), (" ab",), ("é\u3000 ",), (1,)]),
    ("center ljust rjust", [(14,), (15, "*"), (-1,), (15, "é"), (15, "ab"), (15, 1)]),
    ("replace", [("b", "c"), ("ab", "", 1), ("", "-"), ("", "é", 3), ("zz", "y"), (1, "")]),
    ("join", [((),), (("x",),), (("x", "é", ""),), (("x", 1),), (1,)]),
    ("splitlines expandtabs zfill", [(), (0,), (3,), (14,)]),
    ("__getitem__", [(0,), (-2,), (99,), (2**70,), (slice(1, -1),), (slice(None, None, -2),), ("a",)]),
    ("__add__ __contains__ __lt__ __eq__", [("b",), (2,), (300,), (None,)]),
    ("__mul__", [(-1,), (1,), (3,), (2**70,)]),
]


def convert(value, kind):
    if type(value) is tuple:
        return tuple(convert(item, kind) for item in value)
    return kind(value.encode()) if type(value) is str and kind is not str else value


for kind, text in ((str, " ab\tab\r\nb "), (str, "é ab\u2028é\tb\u3000"), (bytes, "-ab\x1c\tab\nb "), (bytearray, " ab b")):
    subject = convert(text, kind)
    for names, cases in CALLS:
        for name in names.split():
            print(name, *[show(getattr(subject, name), *convert(args, kind))[:110] for args in cases], sep=" | ")

NAMES = "lower upper title capitalize swapcase islower isupper istitle isalpha isalnum isdigit isspace isascii".split()
for text in ("", "it's A b2c", "Ab Cd", "12", "\x1c ", "ΑΣ Σ ΑΣ'Α", "ßǆ ﬁŉ ᾷİ", "٣²", "一Ⅷ", "_é1", "ᏸıẞა", "\ud800a"):
    print(*[show(getattr(text, name)) for name in NAMES + "casefold isdecimal isnumeric isidentifier isprintable".split()])
    print(*[show(getattr(text.encode("utf-8", "replace"), name)) for name in NAMES])

for text in ("'", "'\"", "\\\n\x00\x7f\xa0é\u200b😀\udc80\U000e0001"):
    data = text.encode("utf-8", "surrogatepass")
    print(repr(text), repr(data), repr(bytearray(data)), [ord(character) for character in text])

long = "aé😀" * 40 + "needle" + "xy" * 50
print(long[100], long.find("needle"), long.rindex("😀"), long.count("xy"), long[95:130:7], len(long.split("yx")))


class Text(str):
    def __bytes__(self):
        return b"own"


print(type(Text("a") + ""), type(Text("a")[:]), type(Text("a").strip()), type(str(Text("a"))), {Text("a"): 1}["a"])
for function, *args in [
    (str, b"\xe9", "latin-1"), (str, "a", "ascii"), (str, 1, "ascii"), (str, b"", 1), (chr, 0xD800), (chr, -1), (chr, 2**70),
    (ord, "ab"), (ord, b"a"), (ord, 1), (bytes, 2), (int, "٤𝟚"), (bytes, -1), (bytes, "a"), (bytes, 1, "ascii"), (bytes, [256]),
    (bytes, 1.5), (bytes, Text()), (bytearray, range(3)), (bytearray, [-1]), (bytearray, None), ("ab".__mul__, 2**62),
    (bytes.fromhex, " 1a Ff"), (bytearray.fromhex, b"00"), (bytes.fromhex, "1"), (bytes.fromhex, "1 2"), (bytes.fromhex, 1),
    (b"abcde".hex, ":", 2), (b"abcde".hex, b"-", -2), (b"a".hex, "ab"), (b"abc".translate, bytes.maketrans(b"a", b"x"), b"c"),
    (b"a".translate, b"a"), ("abcé".translate, str.maketrans("aé", "éa", "c")), ("aab".translate, {97: "xy"}),
    ("a".translate, {97: -1}), (str.maketrans, {"ab": 1}), (str.maketrans, "a", ""), ("a".upper, 1), (b"a".upper, 1),
    (bytearray(b"\xff").__reduce__,), (b"%s %b".__mod__, (bytearray(b"a"), memoryview(b"b"))), (bytearray(b"%d").__mod__, 1),
]:  # fmt: skip
    print(show(function, *args))

for sequence in ("abc", "aéc", b"abc", bytearray(b"abc")):
    iterator = iter(sequence)
    iterator.__setstate__(2)
    print(type(iterator), iterator.__length_hint__(), iterator.__reduce__()[1:], list(iterator), iterator.__reduce__()[1:])
