//! `_curses` and `_curses_panel`, on the system's ncursesw, which is loaded when they are imported.
//!
//! ncurses is not safe for threads, so it only ever runs under the global lock, and `keyboard` waits outside it. Only
//! the modules in `raw` cross into C.

pub mod _curses;
pub mod _curses_panel;
mod arguments;
mod colors;
mod constants;
mod keyboard;
mod raw;
mod screen;
mod terminfo;
mod text;
mod window;

mod prelude {
    pub use ophid_runtime::prelude::*;
    pub use ophid_runtime::types::bytes::Bytes;

    pub(crate) use crate::_curses::{check, error, library, screen};
    pub use crate::arguments::{Attributes, Int};
    pub use crate::raw::{ERR, Short};
}
