"""A box in which the user edits text, with keys like those of Emacs."""

import curses
import curses.ascii
from collections.abc import Callable

_ALIASES: dict[int | str, int] = {
    curses.KEY_LEFT: curses.ascii.STX,
    curses.KEY_RIGHT: curses.ascii.ACK,
    curses.KEY_DOWN: curses.ascii.SO,
    curses.KEY_UP: curses.ascii.DLE,
    curses.KEY_BACKSPACE: curses.ascii.BS,
    curses.ascii.DEL: curses.ascii.BS,
}


def rectangle(win: curses.window, uly: int, ulx: int, lry: int, lrx: int) -> None:
    """Draws the outline that has these upper left and lower right corners."""
    for x in ulx, lrx:
        win.vline(uly + 1, x, curses.ACS_VLINE, lry - uly - 1)
    for y in uly, lry:
        win.hline(y, ulx + 1, curses.ACS_HLINE, lrx - ulx - 1)
    win.addch(uly, ulx, curses.ACS_ULCORNER)
    win.addch(uly, lrx, curses.ACS_URCORNER)
    win.addch(lry, lrx, curses.ACS_LRCORNER)
    win.addch(lry, ulx, curses.ACS_LLCORNER)


class Textbox:
    """Edits the content of a window.

    Ctrl-B, Ctrl-F, Ctrl-P, Ctrl-N and the arrows move, and Ctrl-A and Ctrl-E go to the ends of the line. Ctrl-H and
    Ctrl-D delete a character. Ctrl-K clears the rest of the line, or deletes an empty one, and Ctrl-O inserts one.
    Ctrl-L refreshes. Ctrl-J goes to the next line. Ctrl-G ends, and so does Ctrl-J in a window of one line.
    """

    def __init__(self, win: curses.window, insert_mode: bool = False) -> None:
        self.win, self.insert_mode, self.stripspaces = win, insert_mode, 1
        self.lastcmd: int | str | None = None
        self._measure()
        win.keypad(True)

    def _measure(self) -> None:
        self.maxy, self.maxx = (size - 1 for size in self.win.getmaxyx())

    def _end_of_line(self, y: int) -> int:
        """The column after the text, or the last one. It moves the cursor."""
        filled = (x for x in range(self.maxx, -1, -1) if self.win.inch(y, x) & curses.A_CHARTEXT != curses.ascii.SP)
        return min(next(filled, -1) + 1, self.maxx)

    def _last_stop(self, y: int) -> int:
        return self._end_of_line(y) if self.stripspaces else self.maxx

    def _is_printable(self, ch: int | str) -> bool:
        if isinstance(ch, str) or not 0x80 <= ch <= 0xFF:
            return curses.ascii.isprint(ch)
        text = bytes([ch]).decode(self.win.encoding, "ignore")
        return bool(text) and text.isprintable()

    def _put(self, ch: int | str) -> bool:
        """Gives whether the cursor has moved on."""
        is_last_cell = self.win.getyx() == (self.maxy, self.maxx)
        # Writing to that would fail, or scroll.
        (self.win.insch if is_last_cell else self.win.addch)(ch)
        return not is_last_cell

    def _insert_printable_char(self, ch: int | str) -> None:
        self._measure()
        pushed = self.win.inch() if self.insert_mode else 0
        has_room = self._put(ch)
        if self.insert_mode:
            after = self.win.getyx()
            while has_room and self._is_printable(pushed & curses.A_CHARTEXT):
                ch, pushed = pushed, self.win.inch()
                has_room = self._put(ch)
            self.win.move(*after)

    def do_command(self, ch: int | str) -> int:
        """Acts on one key. Gives 0 if that ends the editing, else 1."""
        self._measure()
        self.lastcmd = ch
        if self._is_printable(ch):
            self._insert_printable_char(ch)
            return 1
        key = _ALIASES.get(ch, ch)
        if key == curses.ascii.BEL or key == curses.ascii.NL and self.maxy == 0:
            return 0
        if isinstance(key, int) and curses.ascii.isctrl(key):
            self._obey(chr(key | 0x40), *self.win.getyx())
        return 1

    def _obey(self, letter: str, y: int, x: int) -> None:
        win = self.win
        match letter:
            case "A":
                win.move(y, 0)
            case "E":
                win.move(y, self._last_stop(y))
            case "B" | "H":
                if x or y:
                    win.move(*((y, x - 1) if x else (y - 1, self._last_stop(y - 1))))
                if letter == "H":
                    win.delch()
            case "F" if x < self.maxx:
                win.move(y, x + 1)
            case "F" | "J" if y < self.maxy:
                win.move(y + 1, 0)
            case "N" | "P":
                row = y + 1 if letter == "N" else y - 1
                if 0 <= row <= self.maxy:
                    win.move(row, min(x, self._end_of_line(row)))
            case "D":
                win.delch()
            case "K":
                is_empty = x == 0 and self._end_of_line(y) == 0
                win.move(y, x)
                (win.deleteln if is_empty else win.clrtoeol)()
            case "L":
                win.refresh()
            case "O":
                win.insertln()

    def gather(self) -> str:
        """The content. With `stripspaces`, empty lines are left out, and the others keep one blank at the end."""
        self._measure()
        lines = []
        for y in range(self.maxy + 1):
            last = self._last_stop(y)
            if last or not self.stripspaces:
                lines.append(bytes(self.win.inch(y, x) & curses.A_CHARTEXT for x in range(last + 1)))
        ending = "\n" if self.maxy else ""
        return "".join(line.decode(self.win.encoding, "replace") + ending for line in lines)

    def edit(self, validate: Callable[[int], int | str] | None = None) -> str:
        """Edits until the user ends, and gives the content. validate(key) may give another key, or 0 for none."""
        while True:
            typed = self.win.getch()
            if key := validate(typed) if validate else typed:
                if not self.do_command(key):
                    return self.gather()
                self.win.refresh()
