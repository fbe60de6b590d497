//! The class of windows, and the methods that place, refresh and set up one. `text` has those that draw.

use std::cell::RefCell;
use std::rc::Rc;

use crate::arguments::{self, int, shorts, wrong_count};
use crate::prelude::*;
use crate::raw::{self, Placement};
use crate::{keyboard, text};

pub static WINDOW: TypeDef = TypeDef::of::<Window>("_curses.window")
    .doc("A rectangle of character cells, from initscr, newwin or newpad.")
    .members(&[methods::MEMBERS, text::methods::MEMBERS, keyboard::methods::MEMBERS]);

#[derive(Trace, Payload)]
#[payload(WINDOW)]
pub struct Window {
    #[untraced]
    pub raw: Rc<raw::Window>,
    #[untraced]
    encoding: RefCell<String>,
}

impl Window {
    pub fn create(raw: Option<Rc<raw::Window>>, encoding: String) -> PyResult<Obj<Self>> {
        let raw = raw.ok_or_else(|| error("curses function returned NULL"))?;
        Ok(Obj::new(Window { raw, encoding: encoding.into() }))
    }

    fn encoding(&self) -> String {
        self.encoding.borrow().clone()
    }

    pub fn cell(&self, value: &Value) -> PyResult<u32> {
        arguments::cell(value, &self.encoding())
    }

    fn inner(&self, name: &str, args: &[Value], placement: Placement) -> PyResult<Obj<Self>> {
        let (size, corner) = match args.len() {
            2 | 4 => args.split_at(args.len() - 2),
            _ => return Err(wrong_count(name, 2, 4)),
        };
        Window::create(raw::Window::new(screen()?, placement, shorts(size)?, shorts(corner)?), self.encoding())
    }

    fn refresh(&self, args: &[Value], updates: bool) -> PyResult<()> {
        let name = if updates { "refresh" } else { "noutrefresh" };
        match (args.len(), self.raw.is_pad()) {
            (0, false) if updates => check("wrefresh", self.raw.wrefresh()),
            (0, false) => check("wnoutrefresh", self.raw.wnoutrefresh()),
            (6, true) => check(&format!("p{name}"), self.raw.refresh_pad(shorts(args)?, updates)),
            (0, true) if updates => Err(error("refresh() for a pad requires 6 arguments")),
            (0, true) => Err(error("noutrefresh() called for a pad requires 6 arguments")),
            (6, false) => fail!(TypeError, "{name}() takes no arguments (6 given)"),
            _ => Err(wrong_count(&format!("window.{name}"), 0, 6)),
        }
    }

    fn copy(&self, name: &str, other: &Window, area: &[Value]) -> PyResult<()> {
        let area = match area.len() {
            0 => None,
            6 => Some(shorts(area)?),
            _ => return Err(wrong_count(&format!("window.{name}"), 1, 7)),
        };
        check(name, self.raw.copy_to(&other.raw, area, name == "overlay"))
    }

    fn touch_all(&self, name: &str, is_changed: bool) -> PyResult<()> {
        check(name, self.raw.wtouchln(0.into(), self.raw.size().0.into(), is_changed.into()))
    }
}

#[builtins("window")]
mod methods {
    use super::*;

    #[getter("encoding")]
    fn encoding(this: &Obj<Window>) -> String {
        this.encoding()
    }

    #[setter("encoding")]
    fn set_encoding(this: &Obj<Window>, value: Option<&Value>) -> PyResult<()> {
        let Some(value) = value else { fail!(TypeError, "encoding may not be deleted") };
        let Some(name) = value.downcast::<Str>() else { fail!(TypeError, "setting encoding to a non-string") };
        this.encoding.replace(name.to_string());
        Ok(())
    }

    /// subwin([nlines, ncols,] begin_y, begin_x)
    ///
    /// A window that shares this one's cells, with its corner at that place of the screen.
    #[def("subwin(self, /, *args)")]
    #[def("subpad(self, /, *args)")]
    fn subwin(this: &Obj<Window>, args: &[Value]) -> PyResult<Obj<Window>> {
        let placement = if this.raw.is_pad() { Placement::InParent(&this.raw) } else { Placement::OnScreen(&this.raw) };
        this.inner("window.subwin", args, placement)
    }

    /// derwin([nlines, ncols,] begin_y, begin_x)
    ///
    /// A window that shares this one's cells, with its corner at that place of this one.
    #[def("derwin(self, /, *args)")]
    fn derwin(this: &Obj<Window>, args: &[Value]) -> PyResult<Obj<Window>> {
        this.inner("window.derwin", args, Placement::InParent(&this.raw))
    }

    /// refresh([pminrow, pmincol, sminrow, smincol, smaxrow, smaxcol])
    ///
    /// Shows the changes. A pad needs its own corner, and a rectangle of the screen.
    #[def("refresh(self, /, *args)")]
    fn refresh(this: &Obj<Window>, args: &[Value]) -> PyResult<()> {
        this.refresh(args, true)
    }

    /// As refresh, but the changes wait for doupdate.
    #[def("noutrefresh(self, /, *args)")]
    fn noutrefresh(this: &Obj<Window>, args: &[Value]) -> PyResult<()> {
        this.refresh(args, false)
    }

    /// overlay(destwin, [sminrow, smincol, dminrow, dmincol, dmaxrow, dmaxcol])
    ///
    /// Copies all but blanks to another window: a rectangle, or else where the two overlap.
    #[def("overlay(self, destwin, /, *args)")]
    fn overlay(this: &Obj<Window>, other: &Obj<Window>, area: &[Value]) -> PyResult<()> {
        this.copy("overlay", other, area)
    }

    /// As overlay, with the blanks.
    #[def("overwrite(self, destwin, /, *args)")]
    fn overwrite(this: &Obj<Window>, other: &Obj<Window>, area: &[Value]) -> PyResult<()> {
        this.copy("overwrite", other, area)
    }

    /// Writes the window to a binary file, for getwin.
    #[def("putwin(self, file, /)")]
    fn putwin(this: &Obj<Window>, file: &Value) -> PyResult {
        let saved = this.raw.save().ok_or_else(|| error("putwin() returned ERR"))?;
        ops::call_method(file, name!("write"), [&Bytes::from_vec(saved).into()]).map(|_| Value::NONE)
    }

    /// Whether the line has changed since the last refresh.
    #[def("is_linetouched(self, line, /)")]
    fn is_linetouched(this: &Obj<Window>, Int(line): Int) -> PyResult<bool> {
        let outside = || error!(TypeError, "is_linetouched: line number outside of boundaries");
        this.raw.is_line_touched(line).ok_or_else(outside)
    }

    /// Marks lines as changed, or as unchanged.
    #[def("touchline(self, start, count, changed=..., /)")]
    fn touchline(this: &Obj<Window>, start: Short, count: Short, is_changed: Option<bool>) -> PyResult<()> {
        let name = if is_changed.is_some() { "wtouchln" } else { "touchline" };
        check(name, this.raw.wtouchln(start, count, is_changed.unwrap_or(true).into()))
    }

    /// Scrolls upwards by that many lines.
    #[def("scroll(self, lines=..., /)")]
    fn scroll(this: &Obj<Window>, lines: Option<&Value>) -> PyResult<()> {
        check(if lines.is_some() { "wscrl" } else { "scroll" }, this.raw.wscrl(lines.map_or(Ok(1), int)?.into()))
    }

    /// The place of the cursor.
    #[def("getyx(self, /)")]
    fn getyx(this: &Obj<Window>) -> (i32, i32) {
        this.raw.cursor()
    }

    /// The height and the width.
    #[def("getmaxyx(self, /)")]
    fn getmaxyx(this: &Obj<Window>) -> (i32, i32) {
        this.raw.size()
    }

    /// The place of the upper left corner on the screen.
    #[def("getbegyx(self, /)")]
    fn getbegyx(this: &Obj<Window>) -> (i32, i32) {
        (this.raw.getbegy(), this.raw.getbegx())
    }

    /// The place of the upper left corner in the parent, or (-1, -1).
    #[def("getparyx(self, /)")]
    fn getparyx(this: &Obj<Window>) -> (i32, i32) {
        (this.raw.getpary(), this.raw.getparx())
    }

    /// Whether the window covers that place of the screen.
    #[def("enclose(self, y, x, /)")]
    fn enclose(this: &Obj<Window>, Int(y): Int, Int(x): Int) -> bool {
        this.raw.wenclose(y, x)
    }

    /// Moves the cursor.
    #[def("move(self, y, x, /)")]
    fn move_cursor(this: &Obj<Window>, y: Short, x: Short) -> PyResult<()> {
        check("wmove", this.raw.wmove(y, x))
    }

    /// Moves the window on the screen.
    #[def("mvwin(self, y, x, /)")]
    fn mvwin(this: &Obj<Window>, y: Short, x: Short) -> PyResult<()> {
        check("mvwin", this.raw.mvwin(y, x))
    }

    /// Makes the window show another part of its parent.
    #[def("mvderwin(self, y, x, /)")]
    fn mvderwin(this: &Obj<Window>, y: Short, x: Short) -> PyResult<()> {
        check("mvderwin", this.raw.mvderwin(y, x))
    }

    /// Changes the height and the width.
    #[def("resize(self, nlines, ncols, /)")]
    fn resize(this: &Obj<Window>, lines: Short, columns: Short) -> PyResult<()> {
        check("wresize", this.raw.resize(lines, columns))
    }

    /// Sets the lines that scroll.
    #[def("setscrreg(self, top, bottom, /)")]
    fn setscrreg(this: &Obj<Window>, top: Short, bottom: Short) -> PyResult<()> {
        check("wsetscrreg", this.raw.wsetscrreg(top, bottom))
    }

    /// Has the next refresh draw these lines afresh.
    #[def("redrawln(self, beg, num, /)")]
    fn redrawln(this: &Obj<Window>, start: Short, count: Short) -> PyResult<()> {
        check("redrawln", this.raw.redraw(start, count))
    }

    /// Has the next refresh draw the window afresh.
    #[def("redrawwin(self, /)")]
    fn redrawwin(this: &Obj<Window>) -> PyResult<()> {
        check("redrawwin", this.raw.redraw(0.into(), this.raw.size().0.into()))
    }

    /// Marks all lines as changed.
    #[def("touchwin(self, /)")]
    fn touchwin(this: &Obj<Window>) -> PyResult<()> {
        this.touch_all("touchwin", true)
    }

    /// Marks all lines as unchanged.
    #[def("untouchwin(self, /)")]
    fn untouchwin(this: &Obj<Window>) -> PyResult<()> {
        this.touch_all("untouchwin", false)
    }

    /// Whether anything has changed since the last refresh.
    #[def("is_wintouched(self, /)")]
    fn is_wintouched(this: &Obj<Window>) -> bool {
        this.raw.is_wintouched()
    }

    /// Marks in the ancestors what has changed here.
    #[def("syncup(self, /)")]
    fn syncup(this: &Obj<Window>) {
        this.raw.wsyncup();
    }

    /// Marks here what has changed in the ancestors.
    #[def("syncdown(self, /)")]
    fn syncdown(this: &Obj<Window>) {
        this.raw.wsyncdown();
    }

    /// Moves the ancestors' cursors to this one's.
    #[def("cursyncup(self, /)")]
    fn cursyncup(this: &Obj<Window>) {
        this.raw.wcursyncup();
    }

    /// Sets whether each change calls syncup.
    #[def("syncok(self, flag, /)")]
    fn syncok(this: &Obj<Window>, flag: bool) -> PyResult<()> {
        check("syncok", this.raw.syncok(flag))
    }

    /// Sets whether the next refresh clears the screen first.
    #[def("clearok(self, flag, /)")]
    fn clearok(this: &Obj<Window>, flag: bool) -> PyResult<()> {
        check("clearok", this.raw.clearok(flag))
    }

    /// Sets whether to use the terminal's own insertion of lines.
    #[def("idlok(self, flag, /)")]
    fn idlok(this: &Obj<Window>, flag: bool) -> PyResult<()> {
        check("idlok", this.raw.idlok(flag))
    }

    /// Sets whether to use the terminal's own insertion of characters.
    #[def("idcok(self, flag, /)")]
    fn idcok(this: &Obj<Window>, flag: bool) {
        this.raw.idcok(flag);
    }

    /// Sets whether each change calls refresh.
    #[def("immedok(self, flag, /)")]
    fn immedok(this: &Obj<Window>, flag: bool) {
        this.raw.immedok(flag);
    }

    /// Sets whether a refresh may leave the cursor anywhere.
    #[def("leaveok(self, flag, /)")]
    fn leaveok(this: &Obj<Window>, flag: bool) -> PyResult<()> {
        check("leaveok", this.raw.leaveok(flag))
    }

    /// Sets whether writing past the last line scrolls.
    #[def("scrollok(self, flag, /)")]
    fn scrollok(this: &Obj<Window>, flag: bool) -> PyResult<()> {
        check("scrollok", this.raw.scrollok(flag))
    }
}
