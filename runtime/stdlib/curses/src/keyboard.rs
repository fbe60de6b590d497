//! Input from the keyboard and the mouse.
//!
//! ncurses is only ever asked for a key that is there already. The waiting is done here, so that other threads can
//! draw meanwhile. That takes knowing the modes of input, and editing whole lines here too.

use std::cell::Cell;
use std::time::{Duration, Instant};

use ophid_runtime::exec::{interrupt, lock, thread};
use ophid_runtime::memory::Locked;
use ophid_runtime::os::signal;
use ophid_runtime::types::int::IntRef;

use crate::_curses::encoding;
use crate::arguments::{self, Positioned, narrow};
use crate::constants::{KEY_BACKSPACE, KEY_CODE_YES, KEY_DOWN, KEY_ENTER, KEY_LEFT, KEY_RESIZE};
use crate::prelude::*;
use crate::raw::{self, Mouse, Screen};
use crate::window::Window;

/// A resize, or a key that another thread puts back, may not cut a wait short.
const LONGEST_WAIT: Duration = Duration::from_millis(200);

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Lines,
    Keys,
    /// Keys, for which no call waits more tenths of a second than this.
    HalfDelay(u8),
}

static MODE: Locked<Cell<Mode>> = Locked::new(Cell::new(Mode::Keys));
static ECHOES: Locked<Cell<bool>> = Locked::new(Cell::new(true));
/// How many keys wait in ncurses' queue, as far as we know.
static QUEUED: Locked<Cell<usize>> = Locked::new(Cell::new(0));

fn set_mode(name: &str, status: i32, mode: Mode) -> PyResult<()> {
    check(name, status).map(|()| MODE.set(mode))
}

fn queued(name: &str, status: i32, count: usize) -> PyResult<()> {
    check(name, status).map(|()| QUEUED.update(|queued| queued + count))
}

/// Calls `read` until it gives no error, the window's time has run out, or a signal has been handled.
fn wait(window: &raw::Window, mut read: impl FnMut() -> i32) -> PyResult<i32> {
    let patience = if let Mode::HalfDelay(tenths) = MODE.get() { i32::from(tenths) * 100 } else { window.wgetdelay() };
    let deadline = u64::try_from(patience).ok().map(|time| Instant::now() + Duration::from_millis(time));
    let mut is_last_try = false;
    loop {
        let delay = window.wgetdelay();
        window.wtimeout(0);
        let status = read();
        window.wtimeout(delay);
        QUEUED.update(|queued| if status == ERR { 0 } else { queued.saturating_sub(1) });
        let left = deadline.map_or(LONGEST_WAIT, |deadline| deadline.saturating_duration_since(Instant::now()));
        if status != ERR || is_last_try || left.is_zero() {
            return Ok(status);
        }
        let milliseconds = left.min(LONGEST_WAIT).as_micros().div_ceil(1000) as i32;
        // If there is input and yet no key, the input has ended.
        let has_input = lock::released(|| raw::has_input(milliseconds)).unwrap_or(false);
        is_last_try = has_input || thread::is_main() && signal::is_any_pending();
        interrupt::poll()?;
    }
}

/// Blanks what has been echoed since the cursor was at `start`, and goes back there.
fn wipe(window: &raw::Window, start: (i32, i32)) {
    let (end, go_back) = (window.cursor(), || window.wmove(start.0.into(), start.1.into()));
    go_back();
    for _ in 0..(end.0 - start.0) * window.size().1 + end.1 - start.1 {
        window.waddch(b' '.into());
    }
    go_back();
}

fn edit_line(screen: Screen, window: &raw::Window, limit: usize, echoes: bool) -> PyResult<Option<Vec<u8>>> {
    let mut typed: Vec<(u8, (i32, i32))> = Vec::new();
    loop {
        let key = wait(window, || window.wgetch())?;
        let kept = match u8::try_from(key) {
            _ if key == ERR => return Ok(None),
            _ if matches!(key, 10 | 13 | KEY_DOWN | KEY_ENTER | KEY_RESIZE) => break,
            _ if [KEY_BACKSPACE, KEY_LEFT, screen.erasechar().into()].contains(&key) => {
                typed.iter().rposition(|(byte, _)| byte & 0xC0 != 0x80).unwrap_or(0)
            }
            Ok(byte) if byte == screen.killchar() => 0,
            Ok(byte) if typed.len() < limit => {
                typed.push((byte, window.cursor()));
                let is_full = echoes && window.waddch(byte.into()) == ERR;
                typed.len() - usize::from(is_full)
            }
            _ => {
                screen.beep();
                continue;
            }
        };
        if let Some((_, start)) = typed.drain(kept..).next().filter(|_| echoes) {
            wipe(window, start);
        }
    }
    let (row, last_row) = (window.cursor().0, window.size().0 - 1);
    if echoes && row == last_row && window.is_scrollok() {
        window.waddch(b'\n'.into());
    }
    window.wmove((row + 1).min(last_row).into(), 0.into());
    window.wrefresh();
    Ok(Some(typed.into_iter().map(|(byte, _)| byte).collect()))
}

/// `None` if the time runs out.
fn read_line(window: &raw::Window, limit: usize) -> PyResult<Option<Vec<u8>>> {
    let screen = screen()?;
    screen.noecho();
    if MODE.get() == Mode::Lines {
        screen.cbreak();
    }
    let line = edit_line(screen, window, limit, ECHOES.get());
    if MODE.get() == Mode::Lines {
        screen.nocbreak();
    }
    if ECHOES.get() {
        screen.echo();
    }
    line
}

/// The status of `read`, once it has a key.
fn read_key(this: &Window, name: &str, args: &[Value], read: impl FnMut() -> i32) -> PyResult<i32> {
    /// ncurses' queue holds little more.
    const LONGEST_LINE: usize = 128;
    if !Positioned::parse(name, args, 0, false)?.go(&this.raw) {
        return Ok(ERR);
    }
    if MODE.get() == Mode::Lines && QUEUED.get() == 0 {
        let Some(line) = read_line(&this.raw, LONGEST_LINE)? else { return Ok(ERR) };
        for byte in line.iter().chain(b"\n").rev() {
            queued("ungetch", screen()?.ungetch((*byte).into()), 1)?;
        }
    }
    wait(&this.raw, read)
}

#[builtins("window")]
pub mod methods {
    use super::*;

    /// getch([y, x])
    ///
    /// The next byte or function key, or -1 if the time runs out.
    #[def("getch(self, /, *args)")]
    #[shown_as("(self, [y, x])")]
    fn getch(this: &Obj<Window>, args: &[Value]) -> PyResult<i32> {
        read_key(this, "getch", args, || this.raw.wgetch())
    }

    /// getkey([y, x])
    ///
    /// The next byte as a string, or the name of a function key.
    #[def("getkey(self, /, *args)")]
    #[shown_as("(self, [y, x])")]
    fn getkey(this: &Obj<Window>, args: &[Value]) -> PyResult<String> {
        let key = read_key(this, "getkey", args, || this.raw.wgetch())?;
        let key = u32::try_from(key).map_err(|_| error("no input"))?;
        Ok(match u8::try_from(key) {
            Ok(byte) => char::from(byte).into(),
            Err(_) => String::from_utf8_lossy(&library()?.key_name(key).unwrap_or_default()).into(),
        })
    }

    /// get_wch([y, x])
    ///
    /// The next character as a string, or the number of a function key.
    #[def("get_wch(self, /, *args)")]
    #[shown_as("(self, [y, x])")]
    fn get_wch(this: &Obj<Window>, args: &[Value]) -> PyResult<Value> {
        let mut key = 0;
        match read_key(this, "get_wch", args, || this.raw.wget_wch(&mut key))? {
            ERR => Err(error("no input")),
            KEY_CODE_YES => Ok(key.into()),
            _ => Str::from_code_point(key).map(Value::from).ok_or_else(|| error!(ValueError, "invalid character")),
        }
    }

    /// getstr([y, x,] [n])
    ///
    /// A line of at most n bytes, which the user can correct while typing.
    #[def("getstr(self, /, *args)")]
    #[shown_as("(self, [y, x,] [n])")]
    fn getstr(this: &Obj<Window>, args: &[Value]) -> PyResult<Obj<Bytes>> {
        let call = Positioned::parse("getstr", args, 0, true)?;
        let limit = call.limit()?;
        let line = if call.go(&this.raw) { read_line(&this.raw, limit.into())? } else { None };
        Ok(Bytes::from_vec(line.unwrap_or_default()))
    }

    /// Sets whether the escape sequences of function keys are recognised.
    #[def("keypad(self, flag, /)")]
    fn keypad(this: &Obj<Window>, flag: bool) -> PyResult<()> {
        check("keypad", this.raw.keypad(flag))
    }

    /// Sets whether to wait without limit for the rest of an escape sequence.
    #[def("notimeout(self, flag, /)")]
    fn notimeout(this: &Obj<Window>, flag: bool) -> PyResult<()> {
        check("notimeout", this.raw.notimeout(flag))
    }

    /// Sets whether getch returns at once.
    #[def("nodelay(self, flag, /)")]
    fn nodelay(this: &Obj<Window>, flag: bool) {
        this.raw.wtimeout(if flag { 0 } else { -1 });
    }

    /// Sets how many milliseconds getch waits. Negative for no limit.
    #[def("timeout(self, delay, /)")]
    fn timeout(this: &Obj<Window>, Int(time): Int) {
        this.raw.wtimeout(time);
    }
}

#[builtins("_curses")]
pub mod functions {
    use super::*;

    /// Has keys arrive one at a time, or with False a line at a time.
    #[def("cbreak(flag=True, /)")]
    fn cbreak(flag: bool) -> PyResult<()> {
        let screen = screen()?;
        if flag {
            set_mode("cbreak", screen.cbreak(), Mode::Keys)
        } else {
            set_mode("nocbreak", screen.nocbreak(), Mode::Lines)
        }
    }

    /// Has keys arrive a line at a time.
    #[def("nocbreak()")]
    fn nocbreak() -> PyResult<()> {
        cbreak(false)
    }

    /// As cbreak, and Ctrl-C and its like are keys too.
    #[def("raw(flag=True, /)")]
    fn raw(flag: bool) -> PyResult<()> {
        let screen = screen()?;
        if flag { set_mode("raw", screen.raw(), Mode::Keys) } else { set_mode("noraw", screen.noraw(), Mode::Lines) }
    }

    /// Has keys arrive a line at a time, and Ctrl-C interrupt.
    #[def("noraw()")]
    fn noraw() -> PyResult<()> {
        raw(false)
    }

    /// Sets whether keys are shown as they are read.
    #[def("echo(flag=True, /)")]
    fn echo(flag: bool) -> PyResult<()> {
        check("echo", if flag { screen()?.echo() } else { screen()?.noecho() }).map(|()| ECHOES.set(flag))
    }

    /// Stops showing keys as they are read.
    #[def("noecho()")]
    fn noecho() -> PyResult<()> {
        echo(false)
    }

    /// Sets whether Return is read as a newline.
    #[def("nl(flag=True, /)")]
    fn nl(flag: bool) -> PyResult<()> {
        check("nl", if flag { screen()?.nl() } else { screen()?.nonl() })
    }

    /// Has Return read as itself.
    #[def("nonl()")]
    fn nonl() -> PyResult<()> {
        nl(false)
    }

    /// Sets whether Ctrl-C and its like empty the terminal's queues.
    #[def("qiflush(flag=True, /)")]
    fn qiflush(flag: bool) -> PyResult<()> {
        screen().map(if flag { Screen::qiflush } else { Screen::noqiflush })
    }

    /// Has Ctrl-C and its like leave the terminal's queues alone.
    #[def("noqiflush()")]
    fn noqiflush() -> PyResult<()> {
        qiflush(false)
    }

    /// As cbreak, and getch waits at most that many tenths of a second.
    #[def("halfdelay(tenths, /)")]
    fn halfdelay(tenths: i64) -> PyResult<()> {
        let (tenths, screen) = (narrow(tenths, "unsigned byte")?, screen()?);
        set_mode("halfdelay", if tenths == 0 { ERR } else { screen.cbreak() }, Mode::HalfDelay(tenths))
    }

    /// Sets whether Ctrl-C discards output that is under way.
    #[def("intrflush(flag, /)")]
    fn intrflush(flag: bool) -> PyResult<()> {
        check("intrflush", screen()?.standard_window().map_or(ERR, |window| window.intrflush(flag)))
    }

    /// Sets whether input has eight bits.
    #[def("meta(yes, /)")]
    fn meta(flag: bool) -> PyResult<()> {
        check("meta", screen()?.standard_window().map_or(ERR, |window| window.meta(flag)))
    }

    /// Sets the file whose input puts off an update, or with -1 none.
    #[def("typeahead(fd, /)")]
    fn typeahead(Int(file): Int) -> PyResult<()> {
        check("typeahead", screen()?.typeahead(file))
    }

    /// Discards what has been typed ahead.
    #[def("flushinp()")]
    fn flushinp() -> PyResult<()> {
        check("flushinp", screen()?.flushinp()).map(|()| QUEUED.set(0))
    }

    /// How many milliseconds an escape sequence may take.
    #[def("get_escdelay()")]
    fn get_escdelay() -> PyResult<i32> {
        Ok(library()?.escape_delay())
    }

    /// Sets how many milliseconds an escape sequence may take.
    #[def("set_escdelay(ms, /)")]
    fn set_escdelay(Int(time): Int) -> PyResult<()> {
        if time <= 0 {
            fail!(ValueError, "ms must be > 0");
        }
        check("set_escdelay", library()?.set_escdelay(time))
    }

    /// Whether the terminal has that function key.
    #[def("has_key(key, /)")]
    fn has_key(Int(key): Int) -> PyResult<bool> {
        Ok(screen()?.has_key(key) != 0)
    }

    /// The name of a key.
    #[def("keyname(key, /)")]
    fn keyname(Int(key): Int) -> PyResult<Obj<Bytes>> {
        screen()?;
        let Ok(key) = key.try_into() else { fail!(ValueError, "invalid key number") };
        Ok(Bytes::from_vec(library()?.key_name(key).unwrap_or_default()))
    }

    /// A printable form of a character, such as b'^C'.
    #[def("unctrl(ch, /)")]
    fn unctrl(character: &Value) -> PyResult<Obj<Bytes>> {
        Ok(Bytes::from_vec(screen()?.printable(arguments::cell(character, &encoding()?)?)))
    }

    /// Makes this the next key for getch.
    #[def("ungetch(ch, /)")]
    fn ungetch(key: &Value) -> PyResult<()> {
        queued("ungetch", screen()?.ungetch(arguments::cell(key, &encoding()?)? as i32), 1)
    }

    /// Makes this the next character for get_wch.
    #[def("unget_wch(ch, /)")]
    fn unget_wch(key: &Value) -> PyResult<()> {
        let screen = screen()?;
        let character = match arguments::character(key, "int or str")? {
            Some(character) => character,
            None if IntRef::of(key).is_some() => arguments::int(key)? as u32,
            None => fail!(TypeError, "expect int or str of length 1, got {}", key.type_name()),
        };
        queued("unget_wch", screen.unget_wch(character), 1)
    }

    /// Sets the events of the mouse to report. Gives those that can be, and those that were.
    #[def("mousemask(newmask, /)")]
    fn mousemask(Attributes(events): Attributes) -> PyResult<(u32, u32)> {
        Ok(screen()?.watch_mouse(events))
    }

    /// Sets how many milliseconds a click may take, and gives what it was.
    #[def("mouseinterval(interval, /)")]
    fn mouseinterval(Int(time): Int) -> PyResult<i32> {
        Ok(screen()?.mouseinterval(time))
    }

    /// The event after KEY_MOUSE: (id, x, y, z, bstate).
    #[def("getmouse()")]
    fn getmouse() -> PyResult<Obj<Tuple>> {
        let Mouse { device, place: [x, y, z], buttons } =
            screen()?.mouse().ok_or_else(|| error("getmouse() returned ERR"))?;
        Ok(Tuple::of([i32::from(device).into(), x.into(), y.into(), z.into(), buttons.into()]))
    }

    /// Makes KEY_MOUSE the next key, with this event.
    #[def("ungetmouse(id, x, y, z, bstate, /)")]
    fn ungetmouse(device: i64, x: Int, y: Int, z: Int, Attributes(buttons): Attributes) -> PyResult<()> {
        let event = Mouse { device: narrow(device, "signed short")?, place: [x.0, y.0, z.0], buttons };
        queued("ungetmouse", screen()?.put_back_mouse(&event), 1)
    }
}
