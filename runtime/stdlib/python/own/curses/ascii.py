"""The names and the classes of ASCII characters. Each function takes a character or its code."""

controlnames = """
    NUL SOH STX ETX EOT ENQ ACK BEL BS HT LF VT FF CR SO SI
    DLE DC1 DC2 DC3 DC4 NAK SYN ETB CAN EM SUB ESC FS GS RS US SP
""".split()

NUL, SOH, STX, ETX, EOT, ENQ, ACK, BEL, BS, HT, LF, VT, FF, CR, SO, SI = range(16)
DLE, DC1, DC2, DC3, DC4, NAK, SYN, ETB, CAN, EM, SUB, ESC, FS, GS, RS, US, SP = range(16, 33)
TAB, NL, DEL = HT, LF, 0x7F


def _code(c: str | int) -> int:
    return ord(c) if isinstance(c, str) else c


def _byte(c: str | int) -> bytes:
    """Empty, and so of no class, if it is not ASCII."""
    return bytes([_code(c)]) if isascii(c) else b""


def _like(c: str | int, code: int) -> str | int:
    return chr(code) if isinstance(c, str) else code


def isalnum(c: str | int) -> bool:
    return _byte(c).isalnum()


def isalpha(c: str | int) -> bool:
    return _byte(c).isalpha()


def isascii(c: str | int) -> bool:
    return 0 <= _code(c) <= DEL


def isblank(c: str | int) -> bool:
    return _code(c) in (SP, TAB)


def iscntrl(c: str | int) -> bool:
    return isctrl(c) or _code(c) == DEL


def isctrl(c: str | int) -> bool:
    return 0 <= _code(c) < SP


def isdigit(c: str | int) -> bool:
    return _byte(c).isdigit()


def isgraph(c: str | int) -> bool:
    return SP < _code(c) < DEL


def islower(c: str | int) -> bool:
    return _byte(c).islower()


def ismeta(c: str | int) -> bool:
    return _code(c) > DEL


def isprint(c: str | int) -> bool:
    return SP <= _code(c) < DEL


def ispunct(c: str | int) -> bool:
    return isgraph(c) and not isalnum(c)


def isspace(c: str | int) -> bool:
    return _byte(c).isspace()


def isupper(c: str | int) -> bool:
    return _byte(c).isupper()


def isxdigit(c: str | int) -> bool:
    return _code(c) in tuple(b"0123456789ABCDEFabcdef")


def ascii(c: str | int) -> str | int:  # noqa: A001
    """The low seven bits."""
    return _like(c, _code(c) & 0x7F)


def ctrl(c: str | int) -> str | int:
    """What the key gives with Ctrl."""
    return _like(c, _code(c) & 0x1F)


def alt(c: str | int) -> str | int:
    """With the eighth bit set."""
    return _like(c, _code(c) | 0x80)


def unctrl(c: str | int) -> str:
    """A printable form: ^ marks a control character, and ! the eighth bit."""
    plain = _code(c) & 0x7F
    return "!" * bool(_code(c) & 0x80) + (chr(plain) if isprint(plain) else "^" + chr(plain ^ 0x40))
