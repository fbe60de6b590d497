"""Short strings are handled by the word, so each length and each offset is a case of its own."""

import csv
import re

TEXT = "aébc€defgh😀ij\0klmnopqrstuvwxyz0123456789"
parts = [TEXT[start:end] for start in range(20) for end in range(start, start + 20)]
rebuilt = ["".join(list(part)) for part in parts]
print(all(a == b and hash(a) == hash(b) and len(a) == len(list(a)) for a, b in zip(parts, rebuilt)))
print(len(set(parts)), len(dict(zip(parts, rebuilt))), len({(part, 1) for part in parts + rebuilt}))
print([part for part, _ in sorted((part, 0) for part in parts)] == sorted(parts))
print(sorted([("a\0", 0), ("a", 1), ("a\0\0", -1), ("abcdefgh\0", 0), ("abcdefgh", 1), ("abcdefgé", 0)]))
print(all(hash(part) == hash(part.encode()) for part in parts if part.isascii()))

grown = ""
for letter in "abcdefghijklmnopqrstuvwxyz":
    grown += letter
    assert {f"{grown[:1]}{grown[1:]}": 1}[grown] == 1
print(grown)

SPACES = " \t\n\x1c\x85\xa0\u1680\u2003\u2028\u205f\u3000"
for width in (1, 7, 8, 15, 16, 17, 63, 64, 65):
    words = [("é\0\x01\u200b©€x" * 10)[:width], "a" * width]
    print(width, [(space + space.join(words) + space * 2).split() == words for space in SPACES].count(True))
print("".split(), " ".split(), "a".split(), ("x" * 64).split() == ["x" * 64])

for word in ("", ".", "a", ".a", "a.", "a.b", "\0a\0", "éaé", "é.", "!?"):
    print([word.strip(listed) for listed in ("", ".", ".,;!?", "é", "\0", "12345678", "12345678.")])

for word in ("Ébène", "straße ÿ µ", "İstanbul", "ǅ ǆ Ǆ", "ΟΔΟΣ Σ", "ⅷ Ⅷ ⓐ", "\ud800A", "é" * 40 + "À"):
    print(ascii(word.lower()), ascii(word.upper()))

for text in ("7", "007", "9" * 18, "9" * 19, "1_0", " 1", "+1", "", "1.5", "1e3", "nan", "-inf", "infinity", ".", "1f"):
    for kind in (int, float):
        try:
            print(kind(text), end=" ")
        except ValueError:
            print("no", end=" ")
print()

print(list(csv.reader(["a,,é,", ',"b,c",d', '"x""y",z\r\n', ","])))
match = re.match(r"(?P<first>a)(b)?(?P<last>c)", "ac")
print(match["first"], match["".join(["la", "st"])], match[2], match.lastgroup)
for group in (None, -1, 4, "other"):
    try:
        match[group]
    except IndexError as error:
        print(error)
print(re.search(r"(a)x|(b)y", "a by").groups(), re.search(r"(?:(a)|(b))c", "a bc").groups())

print([float(text) for text in ("0.1", ".5", "5.", "123456789.12345", "0.0000000000001", "999999999999999", "00.30")])


class Twin(str):
    def __eq__(self, other):
        return False

    __hash__ = str.__hash__


word = "".join(["wo", "rd"])
for table in ({"word": 1, "wore": 2}, {Twin("word"): 1}, {hash(word): 1}, {b"word": 1}, dict({Twin("word"): 1})):
    print(table.get(word), table.get(Twin("word")), table.get(word + "\0"), hash(word) in table)
