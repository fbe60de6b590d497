//! The calls that concern no one window.

use std::ffi::{CStr, c_char, c_int, c_long, c_short, c_void};
use std::io;
use std::ptr::null;
use std::rc::Rc;

use ophid_runtime::{Lazy, os};

use super::loader::{Shared, Variable};
use super::window::{self, Pointer, Window};
use super::{ERR, Short, copy_text};

/// Functions that take only numbers, and check them.
macro_rules! plain {
    ($($owner:ident { $($name:ident($($parameter:ident: $kind:ty),*) $(-> $result:ty)?;)* })*) => {
        table!(Plain { $($($name: extern "C" fn($($kind),*) $(-> $result)?,)*)* });

        $(impl $owner {
            $(pub fn $name(self $(, $parameter: $kind)*) $(-> $result)? {
                (self.0.plain.$name)($($parameter),*)
            })*
        })*
    };
}

plain! {
    Library {
        filter(); use_env(flag: bool); set_escdelay(time: c_int) -> c_int; set_tabsize(size: Short) -> c_int;
    }
    Screen {
        baudrate() -> c_int; beep() -> c_int; flash() -> c_int; flushinp() -> c_int; doupdate() -> c_int;
        endwin() -> c_int; isendwin() -> bool; curs_set(visibility: c_int) -> c_int; delay_output(time: c_int) -> c_int;
        cbreak() -> c_int; nocbreak() -> c_int; raw() -> c_int; noraw() -> c_int; echo() -> c_int; noecho() -> c_int;
        nl() -> c_int; nonl() -> c_int; qiflush(); noqiflush(); typeahead(file: c_int) -> c_int;
        def_prog_mode() -> c_int; def_shell_mode() -> c_int; reset_prog_mode() -> c_int; reset_shell_mode() -> c_int;
        savetty() -> c_int; resetty() -> c_int; erasechar() -> u8; killchar() -> u8; termattrs() -> u32;
        has_ic() -> bool; has_il() -> bool; has_key(key: c_int) -> c_int; mouseinterval(time: c_int) -> c_int;
        ungetch(key: c_int) -> c_int; unget_wch(character: u32) -> c_int;
        is_term_resized(lines: c_int, columns: c_int) -> bool;
        has_colors() -> bool; can_change_color() -> bool; start_color() -> c_int; use_default_colors() -> c_int;
        assume_default_colors(text: c_int, ground: c_int) -> c_int;
        init_extended_pair(pair: c_int, text: c_int, ground: c_int) -> c_int;
        init_extended_color(color: c_int, red: c_int, green: c_int, blue: c_int) -> c_int;
    }
}

table!(Guarded {
    curses_version: extern "C" fn() -> *const c_char,
    keyname: extern "C" fn(c_int) -> *const c_char,
    unctrl: extern "C" fn(u32) -> *const c_char,
    longname: extern "C" fn() -> *const c_char,
    termname: extern "C" fn() -> *const c_char,
    setupterm: unsafe extern "C" fn(*const c_char, c_int, &mut c_int) -> c_int,
    newterm: unsafe extern "C" fn(*const c_char, *mut libc::FILE, *mut libc::FILE) -> *mut c_void,
    tigetflag: unsafe extern "C" fn(*const c_char) -> c_int,
    tigetnum: unsafe extern "C" fn(*const c_char) -> c_int,
    tigetstr: unsafe extern "C" fn(*const c_char) -> *const c_char,
    tparm: unsafe extern "C" fn(*const c_char, ...) -> *const c_char,
    putp: unsafe extern "C" fn(*const c_char) -> c_int,
    resizeterm: unsafe extern "C" fn(Short, Short) -> c_int,
    resize_term: unsafe extern "C" fn(Short, Short) -> c_int,
    extended_pair_content: extern "C" fn(c_int, &mut c_int, &mut c_int) -> c_int,
    extended_color_content: extern "C" fn(c_int, &mut c_int, &mut c_int, &mut c_int) -> c_int,
    mousemask: extern "C" fn(u32, &mut u32) -> u32,
    getmouse: extern "C" fn(&mut Mouse) -> c_int,
    ungetmouse: extern "C" fn(&Mouse) -> c_int,
});

pub(super) struct Loaded {
    plain: Plain,
    guarded: Guarded,
    pub windows: window::Functions,
    shared: Shared,
    standard_window: Variable<Pointer>,
    virtual_window: Variable<Pointer>,
}

#[derive(Clone, Copy)]
pub struct Library(pub(super) &'static Loaded);

/// The description of a terminal has been read.
#[derive(Clone, Copy)]
pub struct Terminal(&'static Loaded);

/// The terminal is under the control of curses, or has been.
#[derive(Clone, Copy)]
pub struct Screen(pub(super) &'static Loaded);

#[derive(Default)]
#[repr(C)]
pub struct Mouse {
    pub device: c_short,
    pub place: [c_int; 3],
    pub buttons: u32,
}

static TERMINAL: Lazy<Terminal> = Lazy::new();
static SCREEN: Lazy<Screen> = Lazy::new();

impl Library {
    /// Fails with the reason.
    pub fn load() -> Result<Self, String> {
        static LOADED: Lazy<Loaded> = Lazy::new();
        if let Some(loaded) = LOADED.peek() {
            return Ok(Library(loaded));
        }
        let shared = Shared::open("ncursesw")?;
        let (plain, guarded, windows) =
            (Plain::load(shared)?, Guarded::load(shared)?, window::Functions::load(shared)?);
        let (standard_window, virtual_window) = (shared.variable("stdscr")?, shared.variable("newscr")?);
        Ok(Library(LOADED.get(|| Loaded { plain, guarded, windows, shared, standard_window, virtual_window })))
    }

    pub fn version(self) -> Vec<u8> {
        // SAFETY: it gives a C string.
        unsafe { copy_text((self.0.guarded.curses_version)()) }.unwrap_or_default()
    }

    pub fn key_name(self, key: u32) -> Option<Vec<u8>> {
        // SAFETY: it gives a C string or null.
        unsafe { copy_text((self.0.guarded.keyname)(key.try_into().ok()?)) }
    }

    fn number(self, name: &str) -> c_int {
        // SAFETY: the methods below name only variables that are integers.
        self.0.shared.variable(name).map_or(0, |variable| unsafe { variable.get() })
    }

    pub fn size(self) -> (c_int, c_int) {
        (self.number("LINES"), self.number("COLS"))
    }

    pub fn colors(self) -> c_int {
        self.number("COLORS")
    }

    pub fn color_pairs(self) -> c_int {
        self.number("COLOR_PAIRS")
    }

    pub fn escape_delay(self) -> c_int {
        self.number("ESCDELAY")
    }

    pub fn tab_size(self) -> c_int {
        self.number("TABSIZE")
    }

    /// Only the first that succeeds has an effect. Fails with the status: 0 if the terminal is unknown.
    pub fn set_up(self, name: Option<&CStr>, file: c_int) -> Result<(), c_int> {
        let mut status = 0;
        // SAFETY: the name is a C string or null. With a place for the status, a failure does not end the process.
        let set_up = |status| unsafe { (self.0.guarded.setupterm)(name.map_or(null(), CStr::as_ptr), file, status) };
        if TERMINAL.peek().is_none() && set_up(&mut status) == ERR {
            return Err(status);
        }
        TERMINAL.get(|| Terminal(self.0));
        Ok(())
    }

    /// `initscr`, except that a failure does not end the process.
    pub fn start(self) -> Option<Screen> {
        if SCREEN.peek().is_none() {
            // SAFETY: the modes are C strings, and the streams are never closed.
            let is_started = unsafe {
                let (output, input) = (libc::fdopen(1, c"w".as_ptr()), libc::fdopen(0, c"r".as_ptr()));
                !output.is_null() && !input.is_null() && !(self.0.guarded.newterm)(null(), output, input).is_null()
            };
            is_started.then(|| Screen(self.0).def_prog_mode())?;
        }
        TERMINAL.get(|| Terminal(self.0));
        Some(*SCREEN.get(|| Screen(self.0)))
    }
}

/// Whether a parameter would be taken for the address of a string.
fn takes_text(format: &[u8]) -> bool {
    let mut bytes = format.iter();
    while bytes.any(|byte| *byte == b'%') {
        if matches!(bytes.find(|byte| !b"0123456789:#. +-".contains(byte)), Some(b's' | b'l')) {
            return true;
        }
    }
    false
}

impl Terminal {
    pub fn get() -> Option<Self> {
        TERMINAL.peek().copied()
    }

    pub fn flag(self, name: &CStr) -> c_int {
        // SAFETY: the name is a C string.
        unsafe { (self.0.guarded.tigetflag)(name.as_ptr()) }
    }

    pub fn number(self, name: &CStr) -> c_int {
        // SAFETY: the name is a C string.
        unsafe { (self.0.guarded.tigetnum)(name.as_ptr()) }
    }

    pub fn text(self, name: &CStr) -> Option<Vec<u8>> {
        // SAFETY: the name is a C string, and so is the result if there is one.
        unsafe { copy_text((self.0.guarded.tigetstr)(name.as_ptr())) }
    }

    pub fn format(self, format: &CStr, parameters: [c_int; 9]) -> Option<Vec<u8>> {
        let [a, b, c, d, e, f, g, h, i] = parameters.map(c_long::from);
        if takes_text(format.to_bytes()) {
            return None;
        }
        // SAFETY: the format takes at most nine parameters, and all as numbers.
        unsafe { copy_text((self.0.guarded.tparm)(format.as_ptr(), a, b, c, d, e, f, g, h, i)) }
    }

    pub fn put(self, text: &CStr) -> c_int {
        // SAFETY: the text is a C string. It goes to C's `stdout`, and a null stream stands for all.
        unsafe { [(self.0.guarded.putp)(text.as_ptr()), libc::fflush(std::ptr::null_mut())][0] }
    }
}

impl Screen {
    pub fn get() -> Option<Self> {
        SCREEN.peek().copied()
    }

    pub fn standard_window(self) -> Option<Rc<Window>> {
        // SAFETY: the variable is a window, which lasts as long as the screen.
        unsafe { Window::borrowed(self, self.0.standard_window.get()) }
    }

    /// What the next update will show.
    pub fn virtual_window(self) -> Option<Rc<Window>> {
        // SAFETY: as above.
        unsafe { Window::borrowed(self, self.0.virtual_window.get()) }
    }

    pub fn long_name(self) -> Vec<u8> {
        // SAFETY: it gives a C string or null.
        unsafe { copy_text((self.0.guarded.longname)()) }.unwrap_or_default()
    }

    pub fn short_name(self) -> Vec<u8> {
        // SAFETY: it gives a C string or null.
        unsafe { copy_text((self.0.guarded.termname)()) }.unwrap_or_default()
    }

    pub fn printable(self, character: u32) -> Vec<u8> {
        // SAFETY: it gives a C string or null.
        unsafe { copy_text((self.0.guarded.unctrl)(character)) }.unwrap_or_default()
    }

    /// `tells` the program, with a key.
    pub fn resize(self, lines: Short, columns: Short, tells: bool) -> c_int {
        let resize = if tells { self.0.guarded.resizeterm } else { self.0.guarded.resize_term };
        // SAFETY: the size is one that a window can have.
        if window::fits([lines, columns], [Short(0); 2]) { unsafe { resize(lines, columns) } } else { ERR }
    }

    pub fn pair(self, pair: c_int) -> Option<(c_int, c_int)> {
        let (mut text, mut ground) = (0, 0);
        ((self.0.guarded.extended_pair_content)(pair, &mut text, &mut ground) != ERR).then_some((text, ground))
    }

    pub fn color(self, color: c_int) -> Option<(c_int, c_int, c_int)> {
        let (mut red, mut green, mut blue) = (0, 0, 0);
        let status = (self.0.guarded.extended_color_content)(color, &mut red, &mut green, &mut blue);
        (status != ERR).then_some((red, green, blue))
    }

    /// Gives the events that can be reported, and those that were.
    pub fn watch_mouse(self, events: u32) -> (u32, u32) {
        let mut old = 0;
        ((self.0.guarded.mousemask)(events, &mut old), old)
    }

    pub fn mouse(self) -> Option<Mouse> {
        let mut event = Mouse::default();
        ((self.0.guarded.getmouse)(&mut event) != ERR).then_some(event)
    }

    pub fn put_back_mouse(self, event: &Mouse) -> c_int {
        (self.0.guarded.ungetmouse)(event)
    }
}

/// Waits at most that long for the standard input.
pub fn has_input(milliseconds: c_int) -> io::Result<bool> {
    let mut watched = libc::pollfd { fd: 0, events: libc::POLLIN, revents: 0 };
    // SAFETY: there is one entry, which outlives the call.
    os::checked(unsafe { libc::poll(&mut watched, 1, milliseconds) }).map(|count| count > 0)
}
