import re


def show(function, *args):
    try:
        print(ascii(function(*args)))
    except Exception as error:
        print(type(error).__name__, error)


CASES = [
    (r"(a|ab)(c|bcd)(d*)", "xabcd abc"),
    (r"(?:(a)|(b)|(cc)|d|)+?e", "abcce de e"),
    (r"(a*)*b|(a*)+", "aab aa"),
    (r"(?:x(?:a1|b1|c1|))+?y", "xa1xxc1y"),
    (r"(ab){2,3}?(a.){0,2}", "abababaxay"),
    (r"a++a|(?>b+)b|(?:c|cd)*+e", "aaa bbb ccde"),
    (r"(?<=é)\w{2,3}(?!x)|(?<!\d)\d(?=(.))", "éßüñx 12"),
    (r"(?i)(k+)\1|[à-ÿ]+|ſ", "kK\u212ak ÀÉ sS"),
    (r"(?m)^\w+$|\Bz\b", "one\ntwo z\nfizz!"),
    (r"(<)?\w(?(1)>|!)", "<a> b! <c!"),
    (r"(?s)<.*?>|.{2}\Z", "<é\n> 𝄞\udc80"),
    (r"\w+@|[^\W\d]\s", "ab ü@ x\u2003"),
    (r"(?a)\b\w*", "aé b"),
    (r"aggt|t[ac]cg|é+", "tagtccgaggtéé"),
    (rb"(?iL)[^a]\xe9+\d?", b"A\xe9 b\xe9\xe91"),
]
for source, text in CASES:
    pattern = re.compile(source)
    show(lambda: [(found.regs, found.lastindex) for found in pattern.finditer(text)])
    show(lambda: (pattern.findall(text, 1, len(text) - 1), pattern.split(text, 2), pattern.fullmatch(text)))

pair = re.compile(r"(?P<key>\w+)=(?P<value>\d+)?", re.I | re.M)
found = pair.search("ü" * 600 + " é=", 599)
for call in [
    lambda: (pair, found, found.pos, found.endpos, found.lastgroup, found.span("value"), dict(pair.groupindex)),
    lambda: (found[1], found.group(0, "value"), found.groups("-"), found.groupdict(), found.expand(r"\2:\g<key>\n")),
    lambda: (pair.subn(r"\2=\1", "a=1 é=2 c="), pair.sub(lambda each: each[2], "a=1 c=.", 5), pair.sub("", "a= b=", 1)),
    lambda: (re.sub("x*", "-", "axb"), re.split(r"\b", "a b"), re.sub(b"b", memoryview(b"\\g<0>!"), bytearray(b"abc"))),
    lambda: re.Scanner([(r"\d+", lambda _, text: int(text)), (" ", None)]).scan("1 23 x"),
    lambda: (re.match("(?:a|ab)*c", "ab" * 50000 + "c").end(), pair == re.compile(pair.pattern, pair.flags)),
    lambda: found[3],
    lambda: found.start("other"),
    lambda: pair.match(b"a"),
    lambda: pair.match(5),
    lambda: pair.sub(b"x", "- a="),
    lambda: re._compiler._sre.compile("", 0, [7, 99, 1], 0, {}, ()),
]:
    show(call)
