//! The colours of a traceback on a terminal.

use std::fmt::Display;

use super::quietly;
use crate::modules::sys;
use crate::prelude::*;

#[derive(Clone, Copy, Default)]
pub struct Colors {
    pub are_on: bool,
}

impl Colors {
    /// What the environment asks for, or else colours if `sys.stderr` is a terminal.
    pub fn for_errors() -> Colors {
        let variable = |name| std::env::var_os(name).unwrap_or_default();
        let is_terminal = || {
            let file = quietly(ops::call_method(&sys::get("stderr")?, name!("fileno"), []))?;
            Some(crate::os::file::is_terminal(file.as_small_int()?.try_into().ok()?))
        };
        let are_on = match variable("PYTHON_COLORS").to_str() {
            Some("0") => false,
            Some("1") => true,
            _ if !variable("NO_COLOR").is_empty() => false,
            _ if !variable("FORCE_COLOR").is_empty() => true,
            _ => variable("TERM") != "dumb" && is_terminal() == Some(true),
        };
        Colors { are_on }
    }

    fn paint(self, code: &str, text: &dyn Display) -> String {
        if self.are_on { format!("\x1b[{code}m{text}\x1b[0m") } else { text.to_string() }
    }

    /// A line number, the name of a function, or a message.
    pub fn detail(self, text: &dyn Display) -> String {
        self.paint("35", text)
    }

    pub fn class(self, name: &str) -> String {
        self.paint("1;35", &name)
    }

    pub fn mistake(self, code: &str) -> String {
        self.paint("1;31", &code)
    }

    /// The operands around a mistake.
    pub fn surroundings(self, code: &str) -> String {
        self.paint("31", &code)
    }

    pub fn place(self, file: &dyn Display, line: &dyn Display) -> String {
        format!("  File {}, line {}", self.detail(&format_args!("\"{file}\"")), self.detail(line))
    }
}
