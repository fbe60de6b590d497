//! A window, which is freed only after the windows and the panels that use it.

use std::ffi::{CStr, CString, c_char, c_int, c_short, c_void};
use std::ptr::{NonNull, null, null_mut};
use std::rc::Rc;

use ophid_runtime::{Raised, memory};

use super::loader::Shared;
use super::{ERR, Library, Screen, Short};
use crate::constants::A_ALTCHARSET;

pub type Pointer = *mut c_void;

/// Room for a `cchar_t`, whose layout depends on how ncurses was built.
type WideCell = [u64; 8];
const CELL_SIZE: usize = 28;

/// Functions that take a window and numbers, and check the numbers.
macro_rules! plain {
    ($($name:ident($($parameter:ident: $kind:ty),*) $(-> $result:ty)?;)*) => {
        table!(Plain { $($name: unsafe extern "C" fn(Pointer $(, $kind)*) $(-> $result)?,)* });

        impl Window {
            $(pub fn $name(&self $(, $parameter: $kind)*) $(-> $result)? {
                // SAFETY: the window is alive.
                unsafe { (self.screen.0.windows.plain.$name)(self.pointer() $(, $parameter)*) }
            })*
        }
    };
}

plain! {
    getbegy() -> c_int; getbegx() -> c_int; getpary() -> c_int; getparx() -> c_int; is_pad() -> bool;
    wmove(y: Short, x: Short) -> c_int; mvwin(y: Short, x: Short) -> c_int; mvderwin(y: Short, x: Short) -> c_int;
    wenclose(y: c_int, x: c_int) -> bool; getattrs() -> u32; getbkgd() -> u32;
    wattron(attributes: u32) -> c_int; wattroff(attributes: u32) -> c_int; wattrset(attributes: u32) -> c_int;
    wbkgd(cell: u32) -> c_int; wbkgdset(cell: u32); winch() -> u32; wdelch() -> c_int;
    waddch(cell: u32) -> c_int; wechochar(cell: u32) -> c_int; pechochar(cell: u32) -> c_int;
    wclear() -> c_int; werase() -> c_int; wclrtobot() -> c_int; wclrtoeol() -> c_int;
    winsdelln(count: Short) -> c_int; wscrl(count: Short) -> c_int; wsetscrreg(top: Short, bottom: Short) -> c_int;
    wtouchln(start: Short, count: Short, is_changed: c_int) -> c_int; is_wintouched() -> bool;
    wrefresh() -> c_int; wnoutrefresh() -> c_int; wsyncup(); wsyncdown(); wcursyncup();
    clearok(flag: bool) -> c_int; idcok(flag: bool); idlok(flag: bool) -> c_int; immedok(flag: bool);
    keypad(flag: bool) -> c_int; leaveok(flag: bool) -> c_int; is_leaveok() -> bool; meta(flag: bool) -> c_int;
    scrollok(flag: bool) -> c_int; is_scrollok() -> bool; syncok(flag: bool) -> c_int; intrflush(flag: bool) -> c_int;
    notimeout(flag: bool) -> c_int; wtimeout(time: c_int); wgetdelay() -> c_int; wgetch() -> c_int;
    wget_wch(key: &mut u32) -> c_int;
}

type Query = unsafe extern "C" fn(Pointer) -> c_int;
type Inner = unsafe extern "C" fn(Pointer, Short, Short, Short, Short) -> Pointer;
type Writer<T> = unsafe extern "C" fn(Pointer, *const T, c_int) -> c_int;
type PadRefresh = unsafe extern "C" fn(Pointer, Short, Short, Short, Short, Short, Short) -> c_int;

table!(Guarded {
    getcury: Query,
    getcurx: Query,
    getmaxy: Query,
    getmaxx: Query,
    delwin: Query,
    newwin: unsafe extern "C" fn(Short, Short, Short, Short) -> Pointer,
    newpad: unsafe extern "C" fn(Short, Short) -> Pointer,
    subwin: Inner,
    derwin: Inner,
    getwin: unsafe extern "C" fn(*mut libc::FILE) -> Pointer,
    putwin: unsafe extern "C" fn(Pointer, *mut libc::FILE) -> c_int,
    wresize: unsafe extern "C" fn(Pointer, Short, Short) -> c_int,
    waddnstr: Writer<c_char>,
    winsnstr: Writer<c_char>,
    waddnwstr: Writer<u32>,
    wins_nwstr: Writer<u32>,
    winsch: unsafe extern "C" fn(Pointer, u32) -> c_int,
    winnstr: unsafe extern "C" fn(Pointer, *mut u8, c_int) -> c_int,
    setcchar: unsafe extern "C" fn(&mut WideCell, *const u32, u32, c_short, *const c_void) -> c_int,
    wadd_wch: unsafe extern "C" fn(Pointer, &WideCell) -> c_int,
    wchgat: unsafe extern "C" fn(Pointer, Short, u32, c_short, *const c_void) -> c_int,
    whline: unsafe extern "C" fn(Pointer, u32, Short) -> c_int,
    wvline: unsafe extern "C" fn(Pointer, u32, Short) -> c_int,
    wborder: unsafe extern "C" fn(Pointer, u32, u32, u32, u32, u32, u32, u32, u32) -> c_int,
    is_linetouched: unsafe extern "C" fn(Pointer, c_int) -> bool,
    wredrawln: unsafe extern "C" fn(Pointer, Short, Short) -> c_int,
    prefresh: PadRefresh,
    pnoutrefresh: PadRefresh,
    overlay: unsafe extern "C" fn(Pointer, Pointer) -> c_int,
    overwrite: unsafe extern "C" fn(Pointer, Pointer) -> c_int,
    copywin: unsafe extern "C" fn(Pointer, Pointer, Short, Short, Short, Short, Short, Short, c_int) -> c_int,
});

pub struct Functions {
    plain: Plain,
    guarded: Guarded,
}

impl Functions {
    pub fn load(library: Shared) -> Result<Self, String> {
        Ok(Functions { plain: Plain::load(library)?, guarded: Guarded::load(library)? })
    }
}

/// What a new window is, and what its corner is measured from.
#[derive(Clone, Copy)]
pub enum Placement<'a> {
    Alone,
    Pad,
    /// It shares the cells of another.
    OnScreen(&'a Rc<Window>),
    InParent(&'a Rc<Window>),
}

pub struct Window {
    screen: Screen,
    pointer: NonNull<c_void>,
    is_owned: bool,
    _parent: Option<Rc<Window>>,
}

/// Whether ncurses can count that far, and the memory is there.
pub(super) fn fits(size: [Short; 2], corner: [Short; 2]) -> bool {
    let cells = size[0].0.max(0) as usize * size[1].0.max(0) as usize;
    (0..2).all(|axis| size[axis].0 + corner[axis].0.max(0) < Short::MAX)
        && memory::ensure_room(cells * CELL_SIZE).map_err(Raised::catch).is_ok()
}

fn color_pair(attributes: u32) -> c_short {
    (attributes >> 8 & 0xff) as c_short
}

unsafe extern "C" {
    safe fn wcwidth(character: u32) -> c_int;
    fn mbstowcs(characters: *mut u32, bytes: *const c_char, most: usize) -> usize;
}

/// `None` if the bytes are not in the locale's encoding.
fn decode(text: &CStr) -> Option<Vec<u32>> {
    let mut characters = vec![0; text.count_bytes()];
    // SAFETY: the text is a C string, and there is room for that many characters.
    let count = unsafe { mbstowcs(characters.as_mut_ptr(), text.as_ptr(), characters.len()) };
    characters.get(..count).map(Vec::from)
}

impl Drop for Window {
    fn drop(&mut self) {
        if self.is_owned {
            // SAFETY: nothing else has the window, and its parent is dropped after it.
            unsafe { (self.calls().delwin)(self.pointer.as_ptr()) };
        }
    }
}

impl Window {
    /// # Safety
    ///
    /// The pointer is null, or a window that is never freed.
    pub(super) unsafe fn borrowed(screen: Screen, pointer: Pointer) -> Option<Rc<Self>> {
        Some(Rc::new(Window { screen, pointer: NonNull::new(pointer)?, is_owned: false, _parent: None }))
    }

    pub fn new(screen: Screen, placement: Placement, size: [Short; 2], corner: [Short; 2]) -> Option<Rc<Self>> {
        let (calls, [lines, columns], [y, x]) = (&screen.0.windows.guarded, size, corner);
        fits(size, corner).then_some(())?;
        // SAFETY: the sums of the numbers fit, and a parent is alive.
        let (pointer, parent) = unsafe {
            match placement {
                Placement::Alone => ((calls.newwin)(lines, columns, y, x), None),
                Placement::Pad => ((calls.newpad)(lines, columns), None),
                Placement::OnScreen(parent) => ((calls.subwin)(parent.pointer(), lines, columns, y, x), Some(parent)),
                Placement::InParent(parent) => ((calls.derwin)(parent.pointer(), lines, columns, y, x), Some(parent)),
            }
        };
        Some(Rc::new(Window { screen, pointer: NonNull::new(pointer)?, is_owned: true, _parent: parent.cloned() }))
    }

    pub fn load(screen: Screen, mut saved: Vec<u8>) -> Option<Rc<Self>> {
        // SAFETY: the stream is closed before the bytes are dropped.
        let pointer = unsafe {
            let stream = NonNull::new(libc::fmemopen(saved.as_mut_ptr().cast(), saved.len(), c"r".as_ptr()))?;
            let pointer = (screen.0.windows.guarded.getwin)(stream.as_ptr());
            libc::fclose(stream.as_ptr());
            pointer
        };
        let window = Window { screen, pointer: NonNull::new(pointer)?, is_owned: true, _parent: None };
        (window.getbegy() >= 0 && window.getbegx() >= 0).then(|| Rc::new(window))
    }

    pub fn save(&self) -> Option<Vec<u8>> {
        let (mut start, mut length) = (null_mut(), 0);
        // SAFETY: once the stream is closed, `start` has `length` bytes from `malloc`, or is null.
        unsafe {
            let stream = NonNull::new(libc::open_memstream(&mut start, &mut length))?;
            let status = (self.calls().putwin)(self.pointer(), stream.as_ptr());
            let is_whole = libc::fclose(stream.as_ptr()) == 0 && status != ERR && !start.is_null();
            let saved = is_whole.then(|| std::slice::from_raw_parts(start.cast::<u8>(), length).to_vec());
            libc::free(start.cast());
            saved
        }
    }

    fn calls(&self) -> &'static Guarded {
        &self.screen.0.windows.guarded
    }

    /// When a window shrinks with its parent, ncurses leaves its cursor outside, and would write there.
    pub(super) fn pointer(&self) -> Pointer {
        let ((lines, columns), (y, x)) = (self.size(), self.cursor());
        if !(0..lines).contains(&y) || !(0..columns).contains(&x) {
            let [y, x] = [y.min(lines - 1), x.min(columns - 1)].map(|coordinate| coordinate.max(0).into());
            // SAFETY: the window is alive.
            unsafe { (self.screen.0.windows.plain.wmove)(self.pointer.as_ptr(), y, x) };
        }
        self.pointer.as_ptr()
    }

    pub fn size(&self) -> (c_int, c_int) {
        // SAFETY: the window is alive.
        unsafe { ((self.calls().getmaxy)(self.pointer.as_ptr()), (self.calls().getmaxx)(self.pointer.as_ptr())) }
    }

    pub fn cursor(&self) -> (c_int, c_int) {
        // SAFETY: the window is alive.
        unsafe { ((self.calls().getcury)(self.pointer.as_ptr()), (self.calls().getcurx)(self.pointer.as_ptr())) }
    }

    pub fn resize(&self, lines: Short, columns: Short) -> c_int {
        let fits = fits([lines, columns], [self.getbegy().into(), self.getbegx().into()]);
        // SAFETY: the window is alive, and the sums of the numbers fit.
        if fits { unsafe { (self.calls().wresize)(self.pointer(), lines, columns) } } else { ERR }
    }

    pub fn write_bytes(&self, text: &CStr, inserts: bool) -> c_int {
        if inserts && !text.to_bytes().is_ascii() {
            return decode(text).map_or(ERR, |characters| self.write_characters(characters, true));
        }
        let write = if inserts { self.calls().winsnstr } else { self.calls().waddnstr };
        // SAFETY: the window is alive, and the text is a C string.
        unsafe { write(self.pointer(), text.as_ptr(), -1) }
    }

    pub fn write_characters(&self, mut text: Vec<u32>, inserts: bool) -> c_int {
        let write = if inserts { self.calls().wins_nwstr } else { self.calls().waddnwstr };
        if inserts {
            self.blank_overhang(&mut text);
        }
        text.push(0);
        // SAFETY: the window is alive, and the text ends with a zero.
        unsafe { write(self.pointer(), text.as_ptr(), -1) }
    }

    /// ncurses would insert the second half of a wide character past the end of the line.
    fn blank_overhang(&self, text: &mut [u32]) {
        let (mut column, width, tab) = (self.cursor().1, self.size().1, Library(self.screen.0).tab_size().max(1));
        for character in text {
            let columns = wcwidth(*character);
            if columns > 1 && column + columns > width {
                *character = b' '.into();
            }
            column = match u8::try_from(*character) {
                Ok(b'\n' | b'\r') => 0,
                Ok(b'\t') => column + tab - column % tab,
                _ if columns < 0 => column + 2,
                _ => column + columns.max(1),
            }
            .min(width);
        }
    }

    pub fn insert_cell(&self, cell: u32) -> c_int {
        let is_fragment = CString::new([cell as u8]).is_ok_and(|byte| decode(&byte).is_none());
        if is_fragment && self.cursor().1 + 1 == self.size().1 {
            return ERR;
        }
        // SAFETY: the window is alive, and a wide character that the byte completes has room.
        unsafe { (self.calls().winsch)(self.pointer(), cell) }
    }

    pub fn write_character(&self, character: u32, attributes: u32) -> c_int {
        let (mut cell, text) = (WideCell::default(), [character, 0]);
        // SAFETY: the window is alive, the cell is large enough, and the text ends with a zero.
        unsafe {
            (self.calls().setcchar)(&mut cell, text.as_ptr(), attributes, color_pair(attributes), null());
            (self.calls().wadd_wch)(self.pointer(), &cell)
        }
    }

    pub fn read_bytes(&self, most: u16) -> Vec<u8> {
        let mut text = vec![0; usize::from(most) + 1];
        // SAFETY: the window is alive, and there is room for the bytes and a zero.
        let count = unsafe { (self.calls().winnstr)(self.pointer(), text.as_mut_ptr(), most.into()) };
        text.truncate(count.try_into().unwrap_or(0));
        text
    }

    pub fn change_attributes(&self, count: Short, attributes: u32) -> c_int {
        // SAFETY: the window is alive.
        unsafe { (self.calls().wchgat)(self.pointer(), count, attributes & !0xffff, color_pair(attributes), null()) }
    }

    pub fn draw_line(&self, cell: u32, length: Short, is_vertical: bool) -> c_int {
        let draw = if is_vertical { self.calls().wvline } else { self.calls().whline };
        // SAFETY: the window is alive, and the line does not end before it starts.
        if length.0 > 0 { unsafe { draw(self.pointer(), cell, length) } } else { 0 }
    }

    pub fn draw_border(&self, [left, right, top, bottom, a, b, c, d]: [u32; 8]) -> c_int {
        if let (lines, 1) = self.size() {
            // ncurses would touch the cells on both sides of the one column.
            let (cursor, corner) =
                (self.cursor().0, |cell: u32, usual: u32| if cell == 0 { A_ALTCHARSET | usual } else { cell });
            let parts = [(0, right, lines), (0, corner(b, b'k'.into()), 1), (lines - 1, corner(d, b'j'.into()), 1)];
            for (row, cell, length) in parts {
                self.wmove(row.into(), Short(0));
                self.draw_line(cell, length.into(), true);
            }
            return self.wmove(cursor.into(), Short(0));
        }
        // SAFETY: the window is alive, and has two columns.
        unsafe { (self.calls().wborder)(self.pointer(), left, right, top, bottom, a, b, c, d) }
    }

    pub fn is_line_touched(&self, line: c_int) -> Option<bool> {
        // SAFETY: the window is alive, and has that line.
        (0..self.size().0).contains(&line).then(|| unsafe { (self.calls().is_linetouched)(self.pointer(), line) })
    }

    pub fn redraw(&self, start: Short, count: Short) -> c_int {
        let screen_width = self.screen.virtual_window().map_or(0, |screen| screen.size().1);
        if self.getbegx() + self.size().1 > screen_width {
            // ncurses would wipe past the end of the screen's line.
            self.clearok(true);
            return self.wtouchln(start, count, 1);
        }
        // SAFETY: the window is alive, and no wider than the screen.
        unsafe { (self.calls().wredrawln)(self.pointer(), start, count) }
    }

    pub fn refresh_pad(&self, [y, x, top, left, bottom, right]: [Short; 6], updates: bool) -> c_int {
        let refresh = if updates { self.calls().prefresh } else { self.calls().pnoutrefresh };
        // SAFETY: the window is alive, and ncurses checks the rectangle.
        unsafe { refresh(self.pointer(), y, x, top, left, bottom, right) }
    }

    /// Without an area, it copies where the two overlap.
    pub fn copy_to(&self, other: &Window, area: Option<[Short; 6]>, skips_blanks: bool) -> c_int {
        let (calls, source, target) = (self.calls(), self.pointer(), other.pointer());
        let Some([y, x, top, left, bottom, right]) = area else {
            // SAFETY: both windows are alive.
            return unsafe { (if skips_blanks { calls.overlay } else { calls.overwrite })(source, target) };
        };
        let is_inside = |from: Short, start: Short, end: Short, source_size, target_size| {
            from.0 >= 0 && start.0 >= 0 && from.0 + end.0 - start.0 < source_size && end.0 < target_size
        };
        let (size, other_size) = (self.size(), other.size());
        if !is_inside(y, top, bottom, size.0, other_size.0) || !is_inside(x, left, right, size.1, other_size.1) {
            return ERR;
        }
        // SAFETY: both windows are alive, and hold the area.
        unsafe { (calls.copywin)(source, target, y, x, top, left, bottom, right, skips_blanks.into()) }
    }
}
