//! `_curses`: the module itself, and its errors.

use std::fmt::Display;

use ophid_runtime::memory::Locked;
use ophid_runtime::modules::NativeModule;
use ophid_runtime::types::tuple::record;
use ophid_runtime::{import, record};

use crate::prelude::*;
use crate::raw::{Library, Screen};
use crate::{colors, constants, keyboard, screen, terminfo, window};

pub static MODULE: NativeModule = NativeModule {
    name: "_curses",
    doc: "The system's ncurses, beneath the curses package.",
    functions: &[
        colors::functions::MEMBERS,
        keyboard::functions::MEMBERS,
        screen::functions::MEMBERS,
        terminfo::functions::MEMBERS,
    ],
    types: &[&window::WINDOW, &ERROR],
    init,
};

static ERROR: TypeDef = TypeDef::of::<Exception>("_curses.error").base(&exc::Exception).subclassable();
static VERSION: TypeDef = record!(VERSION, "curses.ncurses_version", ["major", "minor", "patch"], []);
static GLOBALS: Locked<Slot<Option<Obj<Dict>>>> = Locked::new(Slot::new(None));

fn init(globals: &Obj<Dict>) -> PyResult<()> {
    let library = library()?;
    // That sets the locale, from which ncurses takes the encoding.
    import::module("_locale")?;
    GLOBALS.set(Some(globals.clone()));
    constants::fixed(library).into_iter().try_for_each(|(name, number)| define(&name, number.into()))?;
    let version = String::from_utf8_lossy(&library.version()).into_owned();
    let mut parts = version.split([' ', '.']).filter_map(|part| part.parse::<i64>().ok());
    define("ncurses_version", record::new(&VERSION, &[(); 3].map(|()| parts.next().unwrap_or(0).into()))?)?;
    ["version", "__version__"].into_iter().try_for_each(|name| define(name, Bytes::from_slice(b"2.2").into()))
}

/// Sets a variable of this module.
pub(crate) fn define(name: &str, value: Value) -> PyResult<()> {
    GLOBALS.get().map_or(Ok(()), |globals| globals.insert(&name.into(), value))
}

/// Sets a variable of this module and of the package, which has copied the others.
pub(crate) fn publish(name: &str, value: Value) -> PyResult<()> {
    if let Some(package) = import::modules().get_name(name!("curses")).filter(|package| !package.is_none()) {
        ops::set_attr(&package, &Str::from_bytes(name.as_bytes()), &value)?;
    }
    define(name, value)
}

pub(crate) fn unavailable(library: &str, reason: &str) -> Raised {
    error!(ImportError, "curses needs the library {library} 6.1 or later: {reason}")
}

pub(crate) fn library() -> PyResult<Library> {
    Library::load().map_err(|reason| unavailable("ncursesw", &reason))
}

pub(crate) fn screen() -> PyResult<Screen> {
    Screen::get().ok_or_else(|| error("must call initscr() first"))
}

/// The locale's.
pub(crate) fn encoding() -> PyResult<String> {
    let locale = import::module("_locale")?;
    let name = ops::call_method(&locale, name!("nl_langinfo"), [&ops::get_attr(&locale, name!("CODESET"))?])?;
    Ok(ops::str(&name)?.to_string())
}

#[cold]
pub(crate) fn error(message: impl Display) -> Raised {
    exceptions::raise_with(&ERROR, &[message.to_string().into()])
}

pub(crate) fn check(function: &str, status: i32) -> PyResult<()> {
    if status == ERR { Err(error(format_args!("{function}() returned ERR"))) } else { Ok(()) }
}
