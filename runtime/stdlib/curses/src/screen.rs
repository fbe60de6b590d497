//! The functions that start and end curses, make windows, and act on the whole screen.

use std::time::Duration;

use ophid_runtime::exec::{interrupt, lock};

use crate::_curses::{self, publish};
use crate::arguments::{narrow, shorts, wrong_count};
use crate::constants;
use crate::prelude::*;
use crate::raw::{self, Placement, Screen};
use crate::window::Window;

fn publish_size() -> PyResult<()> {
    let (lines, columns) = library()?.size();
    publish("LINES", lines.into())?;
    publish("COLS", columns.into())
}

fn resize(name: &str, lines: i64, columns: i64, tells: bool) -> PyResult<()> {
    let short = |number| narrow::<i16>(number, "signed short").map(|number| Short::from(i32::from(number)));
    let (lines, columns) = (short(lines)?, short(columns)?);
    check(name, screen()?.resize(lines, columns, tells))?;
    publish_size()
}

#[builtins("_curses")]
pub mod functions {
    use super::*;

    /// Takes over the terminal, and gives the window that covers it.
    #[def("initscr()")]
    fn initscr() -> PyResult<Obj<Window>> {
        let is_again = Screen::get().is_some();
        let Some(screen) = library()?.start() else {
            let name = std::env::var("TERM").unwrap_or_else(|_| "unknown".into());
            return Err(error(format_args!("Error opening terminal: {name}.")));
        };
        let window = Window::create(screen.standard_window(), _curses::encoding()?)?;
        if is_again {
            window.raw.wrefresh();
        }
        constants::line_drawing().try_for_each(|(name, cell)| publish(&name, cell.into()))?;
        publish_size().map(|()| window)
    }

    /// newwin(nlines, ncols, [begin_y=0, begin_x=0])
    ///
    /// A new window. A size of 0 reaches to the edge of the screen.
    #[def("newwin(*args)")]
    fn newwin(args: &[Value]) -> PyResult<Obj<Window>> {
        if !matches!(args.len(), 2 | 4) {
            return Err(wrong_count("newwin", 2, 4));
        }
        let [lines, columns, y, x] = shorts(args)?;
        Window::create(raw::Window::new(screen()?, Placement::Alone, [lines, columns], [y, x]), _curses::encoding()?)
    }

    /// A new window that may be larger than the screen, and of which a part is shown.
    #[def("newpad(nlines, ncols, /)")]
    fn newpad(lines: Short, columns: Short) -> PyResult<Obj<Window>> {
        let pad = raw::Window::new(screen()?, Placement::Pad, [lines, columns], Default::default());
        Window::create(pad, _curses::encoding()?)
    }

    /// A new window from a binary file that putwin wrote.
    #[def("getwin(file, /)")]
    fn getwin(file: &Value) -> PyResult<Obj<Window>> {
        let (screen, saved) = (screen()?, ops::call_method(file, name!("read"), [])?);
        let Some(bytes) = saved.downcast::<Bytes>() else {
            fail!(TypeError, "f.read() returned {} instead of bytes", saved.type_name());
        };
        Window::create(raw::Window::load(screen, bytes.as_slice().into()), _curses::encoding()?)
    }

    /// Gives the terminal back, until the next refresh.
    #[def("endwin()")]
    fn endwin() -> PyResult<()> {
        check("endwin", screen()?.endwin())
    }

    /// Whether the terminal has been given back.
    #[def("isendwin()")]
    fn isendwin() -> PyResult<bool> {
        Ok(screen()?.isendwin())
    }

    /// Shows what noutrefresh has prepared.
    #[def("doupdate()")]
    fn doupdate() -> PyResult<()> {
        check("doupdate", screen()?.doupdate())
    }

    /// Sounds the bell.
    #[def("beep()")]
    fn beep() -> PyResult<()> {
        check("beep", screen()?.beep())
    }

    /// Flashes the screen.
    #[def("flash()")]
    fn flash() -> PyResult<()> {
        check("flash", screen()?.flash())
    }

    /// Saves the terminal's mode as the program's.
    #[def("def_prog_mode()")]
    fn def_prog_mode() -> PyResult<()> {
        check("def_prog_mode", screen()?.def_prog_mode())
    }

    /// Saves the terminal's mode as the shell's.
    #[def("def_shell_mode()")]
    fn def_shell_mode() -> PyResult<()> {
        check("def_shell_mode", screen()?.def_shell_mode())
    }

    /// Puts the terminal into the program's mode.
    #[def("reset_prog_mode()")]
    fn reset_prog_mode() -> PyResult<()> {
        check("reset_prog_mode", screen()?.reset_prog_mode())
    }

    /// Puts the terminal into the shell's mode.
    #[def("reset_shell_mode()")]
    fn reset_shell_mode() -> PyResult<()> {
        check("reset_shell_mode", screen()?.reset_shell_mode())
    }

    /// Saves the terminal's mode for resetty.
    #[def("savetty()")]
    fn savetty() -> PyResult<()> {
        check("savetty", screen()?.savetty())
    }

    /// Restores the mode that savetty saved.
    #[def("resetty()")]
    fn resetty() -> PyResult<()> {
        check("resetty", screen()?.resetty())
    }

    /// Before initscr, confines curses to one line.
    #[def("filter()")]
    fn filter() -> PyResult<()> {
        library().map(|library| library.filter())
    }

    /// Brings LINES and COLS up to date.
    #[def("update_lines_cols()")]
    fn update_lines_cols() -> PyResult<()> {
        publish_size()
    }

    /// How many columns a tab takes.
    #[def("get_tabsize()")]
    fn get_tabsize() -> PyResult<i32> {
        Ok(library()?.tab_size())
    }

    /// Where the next update leaves the cursor, or (-1, -1) if anywhere.
    #[def("getsyx()")]
    fn getsyx() -> PyResult<(i32, i32)> {
        Ok(screen()?.virtual_window().filter(|window| !window.is_leaveok()).map_or((-1, -1), |window| window.cursor()))
    }

    /// Sets where the next update leaves the cursor, or with (-1, -1) lets that be anywhere.
    #[def("setsyx(y, x, /)")]
    fn setsyx(y: Short, x: Short) -> PyResult<()> {
        if let Some(window) = screen()?.virtual_window() {
            window.leaveok((y.get(), x.get()) == (-1, -1));
            window.wmove(y, x);
        }
        Ok(())
    }

    /// Makes the cursor invisible (0), normal (1) or very visible (2), and gives what it was.
    #[def("curs_set(visibility, /)")]
    fn curs_set(Int(visibility): Int) -> PyResult<i32> {
        let before = screen()?.curs_set(visibility);
        check("curs_set", before).map(|()| before)
    }

    /// Sets how many columns a tab takes.
    #[def("set_tabsize(size, /)")]
    fn set_tabsize(size: Short) -> PyResult<()> {
        if size.get() <= 0 {
            fail!(ValueError, "size must be > 0");
        }
        check("set_tabsize", library()?.set_tabsize(size))
    }

    /// Before initscr, sets whether the variables LINES and COLUMNS and the size of the window count.
    #[def("use_env(flag, /)")]
    fn use_env(flag: bool) -> PyResult<()> {
        library().map(|library| library.use_env(flag))
    }

    /// Pauses the output for that many milliseconds.
    #[def("delay_output(ms, /)")]
    fn delay_output(Int(time): Int) -> PyResult<()> {
        check("delay_output", screen()?.delay_output(time))
    }

    /// Sleeps for that many milliseconds.
    #[def("napms(ms, /)")]
    fn napms(Int(time): Int) -> PyResult<i32> {
        screen()?;
        // In slices, between which signals are handled.
        for left in (1..=time.max(0).unsigned_abs()).rev().step_by(100) {
            lock::released(|| std::thread::sleep(Duration::from_millis(left.min(100).into())));
            interrupt::poll()?;
        }
        Ok(0)
    }

    /// Whether resize_term would change anything.
    #[def("is_term_resized(nlines, ncols, /)")]
    fn is_term_resized(Int(lines): Int, Int(columns): Int) -> PyResult<bool> {
        Ok(screen()?.is_term_resized(lines, columns))
    }

    /// Fits the windows to a new size of the screen, and queues KEY_RESIZE.
    #[def("resizeterm(nlines, ncols, /)")]
    fn resizeterm(lines: i64, columns: i64) -> PyResult<()> {
        resize("resizeterm", lines, columns, true)
    }

    /// Fits the windows to a new size of the screen.
    #[def("resize_term(nlines, ncols, /)")]
    fn resize_term(lines: i64, columns: i64) -> PyResult<()> {
        resize("resize_term", lines, columns, false)
    }
}
