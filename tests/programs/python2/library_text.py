# The modules for text: str stays bytes, and unicode stays unicode.
import cStringIO, codecs, keyword, pprint, re, repr as reprlib, string, StringIO, textwrap, unicodedata, UserString


def show(*values):
    print " ".join(map(repr, values))


def fails(function, *args):
    try:
        function(*args)
    except Exception, error:
        print type(error).__name__, error


show(string.letters[24:28], string.join(["a", u"b"], "-"), string.split(" a b "), string.atoi("17", 8), string.atol("5"))
show(string.translate("hello", string.maketrans("el", "ip"), "o"), string.zfill(7, 3), string.capwords("a  b"))
show(string.Template("$a ${b}c $$").substitute({"a": 1}, b=u"\xe9"), string.Template("$a $b $").safe_substitute(a=1))
fails(string.Template("a\n$ ").substitute)
fails(string.maketrans, "a", "")

show(re.findall(r"\w+", "caf\xe9 x"), re.findall(r"\w+", u"caf\xe9 x"), re.findall(r"(?u)\w+", u"caf\xe9 x"))
found = re.match(r"(?P<a>x)(y)?", u"xz")
show(found.group(), found.group(1, 2), found.groups(""), found.groupdict(), found.span(), found.expand(r"\1!"))
show(re.split(r"\s*", "a b  c"), re.split("(,)", u"a,b"), re.sub("x*", "-", "axbc"), re.findall("|a", "aa"))
show(re.sub("a", u"\xe9", "bab"), re.sub("a", r"\d\n\\", "a"), re.subn("[ab]", lambda m: m.group().upper(), u"abc"))
show(re.match(r"\q\u[\A[]", "qu[").group(), re.search("ABC(?i)", "xabc").span(), re.match("(?x)a b # c [\n", "ab") is None)
show(re.escape("a_b\0.\xe9"), re.escape(u"-"), re.compile("a", re.I).flags, re.compile("(?m)(?P<n>a)").groupindex)
show(re.Scanner([(r"\d+", lambda scanner, text: int(text)), (r"\s", None)]).scan("1 22 x"))
fails(re.compile, "(a")
fails(re.match, "a", 1)

for module in StringIO, cStringIO:
    file = module.StringIO()
    print >> file, "one", 2
    file.writelines(["three\r\n", u"four"])
    file.seek(1)
    file.write("N")
    file.seek(-4, 2)
    show(file.read(2), file.tell(), file.getvalue())
    file.truncate(4)
    show(file.getvalue(), list(module.StringIO("a\nb")))
    file.close()
    fails(file.read)
fails(cStringIO.StringIO().write, u"\xe9")
show(hasattr(cStringIO.StringIO("a"), "write"), type(StringIO.StringIO()))

raw = StringIO.StringIO()
writer = codecs.getwriter("utf-16")(raw)
writer.write(u"\xe9\n")
writer.write(u"b")
reader = codecs.getreader("utf-16")(StringIO.StringIO(raw.getvalue()))
show(raw.getvalue(), reader.readline(), reader.read(), codecs.BOM_UTF8, codecs.lookup("UTF8").name)
decoder = codecs.getincrementaldecoder("utf-8")()
show(decoder.decode("\xc3"), decoder.decode("\xa9"), codecs.encode("a", "hex"), codecs.utf_8_decode("\xc3\xa9\xc3"))
show(codecs.EncodedFile(StringIO.StringIO("\xe9"), "utf-8", "latin-1").read(), codecs.getencoder("euc-jp")(u"\u3042"))
codecs.register(lambda name: (lambda text, errors="": (str(text)[::-1], 0), None, None, None) if name == "back" else None)
show(u"abc".encode("back"))
fails(codecs.lookup, "no such")

show(textwrap.wrap(u"one two three", 8), textwrap.dedent("  a\n   b"), keyword.iskeyword("print"), keyword.iskeyword("None"))
show(unicodedata.normalize("NFD", u"\xe9"), unicodedata.lookup("EM DASH"), unicodedata.name(u"a"))
pprint.pprint({"b": [range(12), "x " * 20, (1L,)], "a": set([2, 1]), u"c": {}}, width=40)
print reprlib.repr(range(20)), reprlib.repr("x" * 50), reprlib.repr(10**50), reprlib.repr(set([1]))
text = UserString.MutableString("abc")
text[1] = "X"
show(text, text[1:].upper(), UserString.UserString("a").encode("hex"))
