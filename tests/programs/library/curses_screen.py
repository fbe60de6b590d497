# curses, on a pseudo-terminal that this program types into.
import curses
import curses.ascii
import curses.panel
import curses.textpad
import fcntl
import locale
import os
import pty
import select
import signal
import struct
import termios
import threading


def say(*values):
    os.write(report, f"{' '.join(map(ascii, values))}\n".encode())


def attempt(call, *args):
    try:
        say(call(*args))
    except Exception as error:
        say(error)


def press(keys):
    os.write(keyboard, keys.encode())


def rows(window):
    return [window.instr(row, 0).decode() for row in range(window.getmaxyx()[0])]


def drawing(screen):
    say(screen.getmaxyx(), curses.LINES, curses.COLORS, curses.KEY_F1, curses.ACS_HLINE, curses.BUTTON5_PRESSED)
    window = curses.newwin(4, 10, 1, 2)
    window.border(*"||--++++")
    curses.init_pair(1, curses.COLOR_RED, curses.COLOR_BLUE)
    window.addstr(1, 1, "añ世", curses.color_pair(1) | curses.A_BOLD)
    window.addnstr(2, 1, b"abcdef", 3), window.insch(2, 1, "X")
    say(window.instr(1, 1, 6).decode(), window.instr(2, 0), window.inch(1, 1), curses.pair_content(1))
    window.refresh()
    inner = window.derwin(1, 4, 2, 1)
    del window
    say(rows(inner), inner.getbegyx())
    attempt(inner.addstr, 0, 0, "too long")
    attempt(inner.move, 5, 5)
    attempt(inner.addch, "ab")
    attempt(inner.addstr)
    attempt(curses.newpad(9, 9).refresh)
    attempt(curses.init_pair, 1, 99, 0)
    say(curses.tparm(curses.tigetstr("cup"), 2, 3), curses.keyname(curses.KEY_UP), curses.ascii.unctrl(0x81))


def stacking(screen):
    low, high = (curses.panel.new_panel(curses.newwin(2, 2)) for _ in range(2))
    say(low.above() is high, curses.panel.top_panel() is high, high.above())
    del high
    curses.panel.update_panels()
    say(curses.panel.top_panel() is low, low.hide(), low.hidden(), curses.panel.top_panel())


def typing(screen):
    screen.refresh()
    press("a\x1bOAé")
    say(screen.getch(), screen.getkey(), screen.get_wch())
    curses.halfdelay(1)
    attempt(screen.getkey)
    curses.cbreak(), curses.echo()
    press("helx\x7flo there\n")
    say(screen.getstr(0, 0, 5), screen.instr(0, 0, 7), screen.getbegyx())
    curses.noecho()
    press("ac\x02b\x05\rxyz\x08\x07")
    say(curses.textpad.Textbox(curses.newwin(3, 8), insert_mode=True).edit())

    # Another thread draws while this one waits.
    threading.Timer(0.05, lambda: (screen.addstr(5, 0, "drawn"), press("k"))).start()
    say(screen.getkey(), screen.instr(5, 0, 5))
    signal.signal(signal.SIGALRM, lambda *_: 1 / 0)
    signal.setitimer(signal.ITIMER_REAL, 0.05)
    attempt(screen.getkey)
    fcntl.ioctl(0, termios.TIOCSWINSZ, struct.pack("4H", 30, 90, 0, 0))
    say(screen.getkey(), screen.getmaxyx())


os.environ["TERM"] = "xterm"
os.environ.pop("LINES", None), os.environ.pop("COLUMNS", None)
report, (keyboard, terminal) = os.dup(1), pty.openpty()
termios.tcsetwinsize(terminal, (24, 80))
if not (child := os.fork()):
    os.login_tty(terminal)
    locale.setlocale(locale.LC_ALL, "C.UTF-8")
    attempt(curses.beep)
    before = termios.tcgetattr(0)
    attempt(curses.wrapper, lambda screen: [part(screen) for part in (drawing, stacking, typing)])
    say(curses.isendwin(), termios.tcgetattr(0) == before)
    os._exit(0)
os.close(terminal)
output = b""
try:
    while select.select([keyboard], [], [], 20)[0] and (more := os.read(keyboard, 4096)):
        output += more
except OSError:
    pass
os.kill(child, signal.SIGKILL), os.waitpid(child, 0)
print("\x1b[31m\x1b[44mañ世".encode() in output)
