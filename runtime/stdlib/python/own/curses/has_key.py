"""`has_key`, for programs that look for it here. ncurses has its own."""

from _curses import has_key

__all__ = ["has_key"]
