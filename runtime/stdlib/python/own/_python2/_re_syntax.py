"""Rewrites Python 2's regular expressions and templates, which are more tolerant, for the 3.14 parser."""

FLAGS = {"i": 2, "L": 4, "m": 8, "s": 16, "t": 0, "u": 32, "x": 64}


def _escape(letter: str, known: str) -> str:
    """An unknown escape stands for its letter."""
    return letter if letter.isascii() and letter.isalnum() and letter not in known else "\\" + letter


def _character_set(source: str, at: int, parts: list[str]) -> int:
    """Copies the set whose `[` lies before `at`, and returns where it ends."""
    parts.append("[")
    if source.startswith("^", at):
        parts.append("^")
        at += 1
    first = at
    while at < len(source) and (source[at] != "]" or at == first):
        low, at = _member(source, at)
        parts.append(low)
        if source.startswith("-", at) and source[at + 1 : at + 2] not in ("]", ""):
            high, at = _member(source, at + 1)
            parts += ["-", high]
    parts.append(source[at : at + 1])
    return at + 1


def _member(source: str, at: int) -> tuple[str, int]:
    char = source[at]
    if char == "\\":
        return _escape(source[at + 1 : at + 2], "abfnrtvdDsSwWx01234567"), at + 2
    # Doubled, these would draw a warning about operations on sets.
    return "\\" + char if char in "[&~|-" else char, at + 1


def pattern(source: str, flags: int) -> tuple[str, int]:
    """Returns the pattern without its inline flags, which may stand anywhere, and all the flags."""
    parts: list[str] = []
    at, found = 0, flags
    while at < len(source):
        char = source[at]
        at += 1
        if char == "\\":
            parts.append(_escape(source[at : at + 1], "abfnrtvdDsSwWxABZ0123456789"))
            at += 1
        elif char == "[":
            at = _character_set(source, at, parts)
        elif char == "#" and found & FLAGS["x"]:
            at = source.find("\n", at) + 1 or len(source)
        elif char == "(" and source.startswith("?", at) and (end := source.find(")", at)) > at + 1:
            letters = source[at + 1 : end]
            if all(letter in FLAGS for letter in letters):
                found |= sum({FLAGS[letter] for letter in letters})
                at = end + 1
            elif letters.startswith("#"):
                at = end + 1
            else:
                parts.append(char)
        else:
            parts.append(char)
    return "".join(parts), found


def template(source: str) -> str:
    """An unknown escape in a template keeps its backslash."""
    halves = []
    for half in source.split("\\\\"):
        first, *rest = half.split("\\")
        kept = ["\\" + part if part[:1].isalpha() and part[0] not in "abfnrtvg" else part for part in rest]
        halves.append("\\".join([first, *kept]))
    return "\\\\".join(halves)
