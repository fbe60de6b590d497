//! `open`, which stacks the layers of a file.

use super::DEFAULT_BUFFER_SIZE;
use super::buffered::{Buffered, RANDOM, READER, WRITER};
use super::common::finally;
use super::file::FileIo;
use super::layer;
use super::mode::{Mode, Purpose};
use super::text::{Settings, TextIo};
use crate::call::{Builtin, Member};
use crate::codecs::Name;
use crate::object::instance;
use crate::os::path;
use crate::prelude::*;

const LARGEST_DEFAULT_BUFFER: usize = 8 << 20;

/// The one object that is both `builtins.open` and `_io.open`.
pub fn function() -> &'static Value {
    static OPEN: Lazy<Value> = Lazy::new();
    OPEN.get(|| match builtin::MEMBERS {
        [Member::Native(open)] => Builtin::unbound(open, Value::NONE),
        _ => unreachable!("the table has one function"),
    })
}

/// The mode, and whether it is binary.
fn parse_mode(text: &str) -> PyResult<(Mode, bool)> {
    if text.chars().any(|letter| !"rwxabt+".contains(letter) || text.matches(letter).count() > 1) {
        fail!(ValueError, "invalid mode: '{text}'");
    }
    if text.contains('t') && text.contains('b') {
        fail!(ValueError, "can't have text and binary mode at once");
    }
    if text.chars().filter_map(Purpose::spelled).count() > 1 {
        fail!(ValueError, "must have exactly one of create/read/write/append mode");
    }
    Ok((Mode::parse(&text.replace('t', ""))?, text.contains('b')))
}

/// A buffer of a given size, or of the size that suits the file.
pub fn add_buffer(file: &Obj<FileIo>, mode: Mode, size: Option<i64>) -> PyResult {
    let class = match mode.purpose {
        _ if mode.is_two_way => &RANDOM,
        Purpose::Read => &READER,
        _ => &WRITER,
    };
    let suited = file.block_size.get().clamp(DEFAULT_BUFFER_SIZE, LARGEST_DEFAULT_BUFFER) as i64;
    Buffered::on(file.as_value(), class, size.unwrap_or(suited)).map(Value::from)
}

pub fn add_text(
    buffer: &Value,
    mode: &str,
    encoding: Option<&str>,
    errors: Option<&str>,
    settings: Settings,
) -> PyResult {
    let text = Obj::new(TextIo::default());
    text.attach(buffer, encoding, errors, settings)?;
    instance::set(text.as_value(), name!("mode"), mode.into());
    Ok(text.into())
}

#[builtins("_io")]
mod builtin {
    use super::*;

    /// Opens a path or a file descriptor as a stream of text, or with a "b" in the mode, of bytes.
    #[def("open(file, mode='r', buffering=-1, encoding=None, errors=None, newline=None, closefd=True, opener=None)")]
    #[expect(clippy::too_many_arguments, reason = "Python's signature")]
    fn open(
        name: &Value,
        Name(spelled): Name,
        buffering: i64,
        encoding: Option<Name>,
        errors: Option<Name>,
        newline: Option<Name>,
        closes: bool,
        opener: Option<&Value>,
    ) -> PyResult {
        let name = if name.special(Special::Index).is_some() { name.clone() } else { path::fspath(name)? };
        let (mode, is_binary) = parse_mode(spelled)?;
        let options = [(encoding, "an encoding"), (errors, "an errors"), (newline, "a newline")];
        if let Some((_, option)) = options.iter().find(|(given, _)| is_binary && given.is_some()) {
            fail!(ValueError, "binary mode doesn't take {option} argument");
        }
        if is_binary && buffering == 1 {
            let message =
                "line buffering (buffering=1) isn't supported in binary mode, the default buffer size will be used";
            exceptions::warn(&exc::RuntimeWarning, message, 1)?;
        }
        let file = Obj::new(FileIo::default());
        file.open(&name, mode, closes, opener)?;
        #[cfg(windows)]
        let file = crate::io::console::with_fitting_class(file);
        #[cfg(windows)]
        let encoding = if file.is_console.get() { Some(Name("utf-8")) } else { encoding };
        let stack = || match buffering {
            0 if is_binary => Ok(file.to_value()),
            0 => fail!(ValueError, "can't have unbuffered text I/O"),
            _ if is_binary => add_buffer(&file, mode, Some(buffering).filter(|size| *size > 1)),
            _ => {
                let line_buffering = buffering == 1 || buffering < 0 && file.is_terminal()?;
                let settings = Settings { newline: Settings::newline(newline)?, line_buffering, write_through: false };
                let buffer = add_buffer(&file, mode, Some(buffering).filter(|size| *size > 1))?;
                let text = add_text(&buffer, spelled, encoding.map(|name| name.0), errors.map(|name| name.0), settings);
                text.or_else(|raised| finally(Err(raised), || layer::close(&buffer)))
            }
        };
        stack().or_else(|raised| finally(Err(raised), || file.close()))
    }
}

#[builtins("_io")]
pub(super) mod functions {
    use super::*;

    /// Opens a file whose content is to be run, as a stream of bytes.
    #[def("open_code(path)")]
    fn open_code(path: &Obj<Str>) -> PyResult {
        ops::call(function(), [path.as_value(), &"rb".into()])
    }

    /// The encoding if one is given, or else "locale".
    #[def("text_encoding(encoding, stacklevel=2, /)")]
    fn text_encoding(encoding: Option<&Value>, _stack_level: i64) -> Value {
        let is_utf8 = cfg!(windows) && crate::os::command_line::is_utf8_mode();
        encoding.cloned().unwrap_or_else(|| if is_utf8 { "utf-8" } else { "locale" }.into())
    }
}
