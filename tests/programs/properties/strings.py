"""Strings of every width of character behave as lists of their characters do."""

import random
import re
from binascii import crc32

rng = random.Random(3)
ALPHABETS = ["ab", "ab ,\n", "aA1 \0", "aé ß", "a€ \u2003", "a\U0001f600é,", "a\ud800\udc00"]


def text(alphabet, most):
    return "".join(rng.choices(alphabet, k=rng.randint(0, most)))


def places(whole, part):
    whole, part = list(whole), list(part)
    return [start for start in range(len(whole) - len(part) + 1) if whole[start : start + len(part)] == part]


def pieces(whole, separator):
    found, start = [], 0
    for place in places(whole, separator):
        if place >= start:
            found.append(whole[start:place])
            start = place + len(separator)
    return [*found, whole[start:]]


checksum = 0
for _ in range(700):
    alphabet = rng.choice(ALPHABETS)
    s, t, part = text(alphabet, rng.choice((9, 20, 150))), text(alphabet, 18), text(alphabet, 3) or "a"
    cut = slice(*(rng.choice((None, rng.randint(-40, 40) or 1)) for _ in range(3)))
    case, points, found = (s, t, part, cut), [ord(character) for character in s], places(s, part)
    assert len(s) == len(points) and [ord(s[index]) for index in range(len(s))] == points, case
    assert [*map(ord, s[cut])] == points[cut] and [*s + t] == [*s, *t] == [*f"{s}{t}"], case
    assert (s < t) == (points < [*map(ord, t)]) and s.isascii() == all(point < 128 for point in points), case
    assert (s + t)[: len(s)] == s and hash((t + s)[len(t) :]) == hash(s), case
    assert [s.find(part), s.rfind(part)] == ([found[0], found[-1]] if found else [-1, -1]), case
    assert (part in s) == bool(found) and s.startswith(part) == (0 in found), case
    assert s.split(part) == pieces(s, part) == re.split(re.escape(part), s), case
    assert s.replace(part, t) == t.join(pieces(s, part)) and s.count(part) == len(pieces(s, part)) - 1, case
    assert s.split() == re.findall(r"\S+", s) and s.strip(part) == s.lstrip(part).rstrip(part), case
    assert "".join(s.partition(part)) == "".join(s.splitlines(True)) == s, case
    assert s.encode("utf-8", "surrogatepass").decode("utf-8", "surrogatepass") == s, case
    opening = [match.regs + (match.lastindex,) for match in re.finditer(r"(a)([^a]+)(a{1,2}+)(,|\2)?", s)]
    results = [s.upper(), s.title(), s.center(25, part[0]), s.rsplit(None, 2), opening]
    checksum = crc32(ascii(results).encode(), checksum)
print(checksum)
