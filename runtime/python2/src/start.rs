//! Turns the process into one of Python 2, and runs the program.

use ophid_runtime::call::{Builtin, Member};
use ophid_runtime::import::{self, Folder};
use ophid_runtime::memory::ArgBuffer;
use ophid_runtime::modules::sys;
use ophid_runtime::os::path::{self, SEPARATOR};
use ophid_runtime::prelude::*;

use crate::statements::execution::Namespaces;
use crate::{builtins, classes, containers, errors, file, generators, imports, numbers, text};

static OPEN: Lazy<Value> = Lazy::new();

pub fn run(globals: &Obj<Dict>) -> PyResult<()> {
    install()?;
    let outcome = run_main(globals);
    imports::move_to_end(name!("__main__"));
    let Err(raised) = outcome else {
        file::finish_line();
        return Ok(());
    };
    let exception = raised.catch();
    file::finish_line();
    let is_exit = exception.as_value().is_instance(&exc::SystemExit);
    Err(if is_exit { exceptions::restore(exception) } else { errors::print_uncaught(&exception) })
}

fn install() -> PyResult<()> {
    // These go by the names of their classes, some of which are about to change.
    ophid_runtime::modules::builtins::dict();
    text::install()?;
    ophid_runtime::dialect::PERCENT.set(text::percent);
    numbers::install()?;
    containers::install();
    generators::install();
    classes::install();
    errors::install()?;
    imports::install();
    file::install()?;
    builtins::install();
    prepare_library()
}

/// The library must not find the program's modules, and must pass bytes through unchanged.
fn prepare_library() -> PyResult<()> {
    let own = [Folder::Program, Folder::Packages].map(path::folder);
    let mut folders = ops::to_vec(&sys::get("path").unwrap_or_default())?;
    folders.retain(|folder| !folder.downcast::<Str>().is_some_and(|folder| own.iter().any(|own| **folder == **own)));
    sys::set("path", folders.into());

    let modern = ophid_runtime::modules::builtins::dict();
    OPEN.get(|| builtins::modern("open"));
    for (home, members) in [(modern, of_builtins::MEMBERS), (sys::dict(), of_sys::MEMBERS)] {
        for member in members {
            if let Member::Native(native) = member {
                home.set_name(&Str::from_text(native.name), Builtin::unbound(native, Value::NONE));
            }
        }
    }
    // The first filter shows Python 3's deprecations to `__main__`.
    if let Some(warnings) = import::module("_warnings").unless(&exc::ImportError)? {
        ops::del_item(&ops::get_attr(&warnings, name!("filters"))?, &0.into())?;
    }
    imports::modules().set_name(name!("_py2"), import::module("_py2")?);
    imports::modules().set_name(name!("__builtin__"), builtins::module().clone());
    Ok(())
}

fn run_main(globals: &Obj<Dict>) -> PyResult<()> {
    let file = import::main_file()?;
    imports::modules().set_name(name!("__main__"), import::module("__main__")?);
    [name!("__loader__"), name!("__spec__")].into_iter().for_each(|name| drop(globals.remove_name(name)));
    globals.set_name(name!("__builtins__"), builtins::module().clone());
    globals.set_name(name!("__file__"), text::from_bytes(file.as_bytes()).into());

    // A module of a package that is run as the program.
    let place = Folder::ALL.iter().find_map(|folder| file.strip_prefix(path::folder(*folder))?.strip_prefix(SEPARATOR));
    if let Some((package, _)) = place.and_then(|place| place.rsplit_once(SEPARATOR)) {
        let package = Value::from(package.replace(SEPARATOR, "."));
        ops::call(&builtins::dict().get_name(name!("__import__")).unwrap_or_default(), [&package])?;
        globals.set_name(name!("__package__"), package);
    }
    let code = import::embedded_code(&Str::from_text(&file))?
        .ok_or_else(|| error!(ImportError, "No module named __main__"))?;
    Namespaces { globals: globals.clone(), locals: globals.to_value() }.run(code).map(drop)
}

#[builtins]
mod of_builtins {
    use super::*;

    /// Opens a file as Python 3 does, but reads and writes text as Latin-1 unless told otherwise.
    #[def("open(file, mode='r', buffering=-1, encoding=None, *args, **kwargs)")]
    fn open(
        file: &Value,
        mode: &str,
        buffering: &Value,
        encoding: Option<&Value>,
        rest: &[Value],
        keywords: Keywords,
    ) -> PyResult {
        let encoding = encoding.filter(|it| it.downcast::<Str>().is_none_or(|name| **name != *"locale")).cloned();
        let encoding = encoding.or_else(|| (!mode.contains('b')).then(|| "latin-1".into()));
        let positional = [&[file.clone(), mode.into(), buffering.clone(), encoding.into()], rest].concat();
        let open = |args: Args| ops::call_args(OPEN.get(Value::default), args);
        ArgBuffer::from_parts(&positional, keywords).pass(open).map_err(errors::from_open)
    }
}

#[builtins]
mod of_sys {
    /// The encoding in which each byte of a file's name is one character.
    #[def("getfilesystemencoding()")]
    fn encoding() -> &'static str {
        "latin-1"
    }
}
