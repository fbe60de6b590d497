"""Full-screen programs for terminals.

import curses

def main(screen):
    screen.addstr("Press a key")
    screen.getch()

curses.wrapper(main)
"""

# `initscr` and `start_color` add the variables that depend on the terminal, such as LINES, ACS_HLINE and COLORS.
from _curses import *  # noqa: F403
from _curses import cbreak, echo, endwin, error, initscr, nocbreak, noecho, start_color
from collections.abc import Callable


def wrapper(func: Callable[..., object], /, *args: object, **kwds: object) -> object:
    """Gives func(window, *args, **kwds) the terminal, and restores it however that ends."""
    window = initscr()
    try:
        noecho()
        cbreak()
        window.keypad(True)
        try:
            start_color()
        except error:
            # The program can still work without colours.
            pass
        return func(window, *args, **kwds)
    finally:
        window.keypad(False)
        echo()
        nocbreak()
        endwin()
