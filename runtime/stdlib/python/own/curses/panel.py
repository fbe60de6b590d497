"""Windows that lie on top of each other."""

from _curses_panel import *  # noqa: F403
