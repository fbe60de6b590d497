//! `_WindowsConsoleIO`: a raw file whose bytes are UTF-8, on a console that takes and gives UTF-16.

use super::base::RAW_BASE;
use super::common;
use super::file::{self, FileIo};
use super::mode::Mode;
use crate::object::instance;
use crate::os::windows::console;
use crate::prelude::*;

pub static CONSOLE_IO: TypeDef = TypeDef::of::<FileIo>("_io._WindowsConsoleIO")
    .doc("The console, read and written as UTF-8 without a buffer.")
    .base(&RAW_BASE)
    .members(&[file::methods::MEMBERS, methods::MEMBERS, common::unpicklable::MEMBERS])
    .subclassable();

/// The same open file, as a `_WindowsConsoleIO` if it is a console.
pub fn with_fitting_class(file: Obj<FileIo>) -> Obj<FileIo> {
    if !file.descriptor().map_err(Raised::catch).is_ok_and(console::is_console) {
        return file;
    }
    let console = Obj::with_def(&CONSOLE_IO, file.take());
    console.is_console.set(true);
    let name = instance::dict(file.as_value()).and_then(|attributes| attributes.get_name(name!("name")));
    instance::set(console.as_value(), name!("name"), name.unwrap_or_default());
    console
}

#[builtins("_io._WindowsConsoleIO")]
mod methods {
    use super::*;

    #[def("__init__(self, file, mode='r', closefd=True, opener=None)")]
    fn init(this: &Obj<FileIo>, name: &Value, mode: &str, closes: bool, _opener: Option<&Value>) -> PyResult<()> {
        let mode = Mode::parse(mode)?;
        if mode.is_two_way {
            fail!(ValueError, "Must have exactly one of read or write mode");
        }
        this.open(name, mode, closes, None)?;
        if !console::is_console(this.descriptor()?) {
            _ = this.release();
            fail!(ValueError, "Cannot open non-console file");
        }
        this.is_console.set(true);
        Ok(())
    }
}
