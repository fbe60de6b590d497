//! Starts the program, or does what the Python command line asks that the program gave to `sys.executable`.

use std::io::Read;
use std::path::Path;

use crate::import::{self, Program};
use crate::io::standard;
use crate::modules::{builtins, sys};
use crate::os::command_line::{self, CommandLine, Target, Word};
use crate::os::relaunch::{self, Starter};
use crate::os::{bundle, file, path};
use crate::prelude::*;
use crate::types::bytes::Bytes;
use crate::types::tuple::record;

/// The fields of `sys.flags`, by position, and the options that set each.
const FLAGS: [(usize, &[u8]); 7] = [(0, b"d"), (3, b"O"), (7, b"EI"), (8, b"v"), (9, b"b"), (10, b"q"), (12, b"I")];
const FLAG_COUNT: usize = 21;
const DEV_MODE_FLAG: usize = 13;
const UTF8_FLAG: usize = 14;

pub(super) fn start(program: &'static Program, starter: Starter) -> PyResult<()> {
    let globals = import::prepare_main(program)?;
    if let Some(dialect) = program.dialect {
        return (dialect.run)(&globals);
    }
    let command = match starter {
        Starter::User => None,
        Starter::Descendant if program.compiler.is_none() => None,
        _ => CommandLine::of_process(starter),
    };
    match command {
        Some(command) if command_line::count(b'i') > 0 && !matches!(command.target, Target::Input(_)) => {
            if let Err(raised) = obey(&command, &globals, program.compiler.is_some()) {
                exceptions::report_uncaught(&raised.catch());
            }
            interact(&globals)
        }
        Some(command) => obey(&command, &globals, program.compiler.is_some()),
        None => import::run_main(&globals),
    }
}

fn text(word: &[u8]) -> PyResult {
    path::decode_native(word).map(Value::from)
}

fn print_line(line: &str) -> PyResult<()> {
    crate::io::write_text(standard::original(standard::Stream::Output), &Str::from_text(&format!("{line}\n")))
}

fn refuse(reason: &str) -> PyResult<()> {
    standard::write_error(&Str::from_text(&format!("{}: {reason}\n", path::executable().display())));
    Err(exceptions::raise_with(&exc::SystemExit, &[2.into()]))
}

#[cold]
fn obey(command: &CommandLine, globals: &Obj<Dict>, has_parser: bool) -> PyResult<()> {
    let first: &[u8] = match &command.target {
        Target::Code(_) => b"-c",
        Target::Module(_) => b"-m",
        Target::Script(name) | Target::Input(name) => name,
        Target::Version => {
            let version = ops::str(&sys::get("version").unwrap_or_default())?.to_string();
            return print_line(&format!("Python {}", version.split(' ').next().unwrap_or_default()));
        }
        Target::Help => {
            let name = path::executable().display();
            return print_line(&format!("usage: {name} [option] ... [-c cmd | -m mod | file | -] [arg] ..."));
        }
    };
    let arguments = std::iter::once(first).chain(command.arguments.iter().map(Vec::as_slice));
    sys::set("argv", arguments.map(text).collect::<PyResult<Vec<_>>>()?.into());
    apply_options(command)?;
    match &command.target {
        Target::Script(name) if is_own_script(name)? => import::run_main(globals),
        _ if !has_parser => refuse("cannot run other Python code, because the program was built without the parser"),
        Target::Code(code) => extend_search_path(b"").and_then(|()| run_code(code, globals)),
        Target::Module(name) => {
            extend_search_path(std::env::current_dir().unwrap_or_default().as_os_str().as_encoded_bytes())?;
            call_helper(name!("run_module"), [&text(name)?])
        }
        Target::Script(name) => run_script(name, globals),
        _ if command_line::count(b'i') > 0 || file::is_terminal(0) => {
            extend_search_path(b"").and_then(|()| interact(globals))
        }
        _ => {
            let mut source = Vec::new();
            std::io::stdin().read_to_end(&mut source).map_err(crate::os::failure)?;
            extend_search_path(b"")?;
            globals.set_name(name!("__file__"), "<stdin>".into());
            execute(&compile(&Bytes::from_vec(source).into(), &"<stdin>".into())?, globals)
        }
    }
}

/// A program that was run from its own folder finds a sibling by a relative name, and there is no such folder now.
fn locate_script(name: &[u8]) -> Word {
    let sibling = path::normalized(&path::joined(path::bundle().as_bytes(), name));
    let is_missing = !path::is_absolute(name) && !path::as_path(name).exists();
    if is_missing && matches!(bundle::find_native(&sibling), Some(bundle::Item::File(_))) {
        sibling
    } else {
        name.to_vec()
    }
}

fn is_own_script(name: &[u8]) -> PyResult<bool> {
    Ok(path::normalized(&locate_script(name)) == import::main_file()?.as_bytes()
        || relaunch::is_executable(&path::to_os(name)))
}

fn variable(name: &str) -> Word {
    std::env::var_os(name).filter(|_| !command_line::ignores_environment()).unwrap_or_default().into_encoded_bytes()
}

fn apply_options(command: &CommandLine) -> PyResult<()> {
    let extras = Dict::new();
    for option in &command.extra_options {
        let mut parts = option.splitn(2, |byte| *byte == b'=').map(text);
        extras.insert(&parts.next().transpose()?.into(), parts.next().unwrap_or(Ok(Value::TRUE))?)?;
    }
    let is_dev_mode = extras.get_name(name!("dev")).is_some();
    let original = sys::get("flags").unwrap_or_default();
    let mut flags: Vec<_> = (0..FLAG_COUNT).map(|index| record::field(&original, index)).collect();
    for (index, letters) in FLAGS {
        flags[index] = command.switches.iter().filter(|switch| letters.contains(switch)).count().into();
    }
    flags[DEV_MODE_FLAG] = is_dev_mode.into();
    flags[UTF8_FLAG] = i32::from(command_line::is_utf8_mode()).into();
    sys::set("flags", record::new(original.class().def(), &flags)?);
    sys::set("_xoptions", extras.into());

    let inherited = variable("PYTHONWARNINGS");
    let mut filters: Vec<&[u8]> = is_dev_mode.then_some(&b"default"[..]).into_iter().collect();
    filters.extend(inherited.split(|byte| *byte == b',').filter(|filter| !filter.is_empty()));
    filters.extend(command.warning_options.iter().map(Vec::as_slice));
    match command_line::count(b'b') {
        0 => {}
        1 => filters.push(b"default::BytesWarning"),
        _ => filters.push(b"error::BytesWarning"),
    }
    sys::set("warnoptions", filters.iter().copied().map(text).collect::<PyResult<Vec<_>>>()?.into());
    if !filters.is_empty() {
        import::module("warnings").unless(&exc::ModuleNotFoundError)?;
    }
    Ok(())
}

fn prepend_to_search_path(folder: &[u8]) -> PyResult<()> {
    ops::call_method(&sys::get("path").unwrap_or_default(), name!("insert"), [&0.into(), &text(folder)?]).map(drop)
}

/// Adds `PYTHONPATH`, and before it `first`, unless the options forbid that.
fn extend_search_path(first: &[u8]) -> PyResult<()> {
    let folders = variable("PYTHONPATH");
    folders
        .rsplit(|byte| *byte == path::LIST_SEPARATOR)
        .filter(|folder| !folder.is_empty())
        .try_for_each(prepend_to_search_path)?;
    if command_line::count(b'P') + command_line::count(b'I') == 0 { prepend_to_search_path(first) } else { Ok(()) }
}

fn compile(source: &Value, filename: &Value) -> PyResult {
    let optimization = command_line::count(b'O').min(2).into();
    let compile = builtins::dict().get_name(name!("compile")).unwrap_or_default();
    ops::call(&compile, [source, filename, &"exec".into(), &0.into(), &Value::TRUE, &optimization])
}

fn execute(code: &Value, globals: &Obj<Dict>) -> PyResult<()> {
    ops::call(&builtins::dict().get_name(name!("exec")).unwrap_or_default(), [code, globals.as_value()]).map(drop)
}

/// The code may be indented as a whole.
fn run_code(code: &[u8], globals: &Obj<Dict>) -> PyResult<()> {
    let lines = || code.split(|byte| *byte == b'\n');
    let margins = lines().filter(|line| !line.trim_ascii().is_empty());
    let margin = margins.map(|line| line.len() - line.trim_ascii_start().len()).min().unwrap_or(0);
    let code = lines().map(|line| line.get(margin..).unwrap_or_default()).collect::<Vec<_>>().join(&b'\n');
    execute(&compile(&text(&code)?, &"<string>".into())?, globals)
}

fn call_helper<const N: usize>(function: &Obj<Str>, arguments: [&Value; N]) -> PyResult<()> {
    match import::module("_python_command").unless(&exc::ModuleNotFoundError)? {
        Some(helper) => ops::call_method(&helper, function, arguments).map(drop),
        None => refuse("cannot obey that command line, because no module of the program names sys.executable"),
    }
}

fn interact(globals: &Obj<Dict>) -> PyResult<()> {
    call_helper(name!("interact"), [globals.as_value()])
}

fn run_script(name: &[u8], globals: &Obj<Dict>) -> PyResult<()> {
    let file = std::path::absolute(path::as_path(&locate_script(name))).map_err(crate::os::failure)?;
    let native = file.as_os_str().as_encoded_bytes();
    let filename = text(native)?;
    let source = match bundle::find_native(native) {
        Some(bundle::Item::File(content)) => Ok(content.bytes().unwrap_or_default().into_owned()),
        _ => std::fs::read(path::as_path(path::resolve(&filename)?.as_bytes())),
    };
    let source = match source {
        Ok(source) if !source.starts_with(b"PK\x03\x04") => source,
        Err(error) if !file.is_dir() && error.kind() != std::io::ErrorKind::NotADirectory => {
            return refuse(&format!("can't open file '{}': {error}", file.display()));
        }
        _ => return call_helper(name!("run_folder"), [&filename]),
    };
    extend_search_path(file.parent().unwrap_or(Path::new("")).as_os_str().as_encoded_bytes())?;
    globals.set_name(name!("__file__"), filename.clone());
    globals.set_name(name!("__cached__"), Value::NONE);
    globals.set_name(name!("__loader__"), Value::NONE);
    let code = match import::embedded_code(&*ops::str(&filename)?)? {
        Some(code) => code.into(),
        None => compile(&Bytes::from_vec(source).into(), &filename)?,
    };
    execute(&code, globals)
}
