//! Gives a `file` its stream: from a path, a descriptor, another stream, or one of the three standard ones.

use ophid_runtime::io::standard::{self, Stream};
use ophid_runtime::io::{self, layer};
use ophid_runtime::modules::sys;
use ophid_runtime::os;
use ophid_runtime::prelude::*;

use super::{File, Flushing, checked};
use crate::text;

#[derive(Clone, Copy, Default)]
pub(super) struct Mode {
    /// `r`, `w`, `a` or `x`.
    pub purpose: char,
    pub reads: bool,
    pub writes: bool,
    pub is_binary: bool,
    /// Whether any of the three line ends reads as `\n`.
    pub is_universal: bool,
    /// Whether `\n` is `\r\n` in the file, as in the text mode of Windows.
    pub has_crlf: bool,
}

impl Mode {
    /// Like C, it passes over letters that it does not know.
    pub fn parse(text: &str) -> PyResult<Mode> {
        let (is_universal, is_two_way) = (text.contains('U'), text.contains('+'));
        let purpose = match text.chars().find(|letter| *letter != 'U') {
            _ if text.is_empty() => fail!(ValueError, "empty mode string"),
            Some('w' | 'a') if is_universal => {
                fail!(ValueError, "universal newline mode can only be used with modes starting with 'r'")
            }
            _ if is_universal => 'r',
            Some('w') if text.contains('x') => 'x',
            Some(letter @ ('r' | 'w' | 'a')) => letter,
            _ => fail!(ValueError, "mode string must begin with one of 'r', 'w', 'a' or 'U', not '{text}'"),
        };
        let (reads, writes) = (purpose == 'r' || is_two_way, purpose != 'r' || is_two_way);
        let is_binary = text.contains('b');
        Ok(Mode { purpose, reads, writes, is_binary, is_universal, has_crlf: cfg!(windows) && !is_binary })
    }

    pub fn translates_input(self) -> bool {
        self.is_universal || cfg!(windows) && self.has_crlf
    }

    /// `source` is a path or a descriptor.
    pub fn open(self, source: &Value, buffering: i32) -> PyResult {
        let is_two_way = self.reads && self.writes;
        let spelled = Value::from(format!("{}b{}", self.purpose, if is_two_way { "+" } else { "" }));
        // Without a buffer, a reader takes no more from a pipe than it was asked for.
        let size = if buffering > 1 { buffering } else { -i32::from(buffering != 0 || self.writes) };
        if !is_two_way {
            return checked(ops::call(io::open_function(), [source, &spelled, &size.into()]));
        }
        // The runtime buffers both ways only where it can seek.
        let raw = checked(ops::call(io::open_function(), [source, &spelled, &0.into()]))?;
        if !layer::can(&raw, layer::Ability::Seek)? {
            return Ok(raw);
        } else if self.purpose == 'a' && source.downcast::<Str>().is_some() {
            // C starts reading such a file at its beginning.
            checked(layer::seek(&raw, 0, 0))?;
        }
        checked(ops::call_method(&ophid_runtime::import::module("_io")?, name!("BufferedRandom"), [&raw]))
    }
}

impl File {
    pub(super) fn attach(&self, stream: Value, name: &Value, (mode, mode_text): (Mode, &str), buffering: i32) {
        layer::set_wrapped(&stream, true);
        self.stream.set(Some(stream));
        self.name.set(Some(name.clone()));
        self.mode_text.set(Some(mode_text.into()));
        self.mode.set(mode);
        self.soft_space.set(0);
        self.newlines.take();
        self.flushing.set(match buffering {
            0 => Flushing::Always,
            1 => Flushing::AfterLines,
            _ => Flushing::WhenFull,
        });
    }

    pub(super) fn open(&self, name: &Value, mode_text: &str, buffering: i32) -> PyResult<()> {
        let path = name.downcast::<Str>().cloned().map_or_else(|| text::widen(name), Ok)?;
        if path.as_bytes().contains(&0) {
            fail!(TypeError, "file() argument 1 must be encoded string without null bytes, not {}", name.type_name());
        }
        let mode = Mode::parse(mode_text)?;
        self.close()?;
        self.attach(mode.open(path.as_value(), buffering)?, name, (mode, mode_text), buffering);
        Ok(())
    }
}

fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.is_empty())
}

fn terminal_encoding() -> String {
    if cfg!(windows) {
        // The runtime turns this into the console's UTF-16.
        return "UTF-8".to_owned();
    }
    let locale = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find_map(variable).unwrap_or_default();
    match locale.split(['.', '@']).nth(1).filter(|_| locale.contains('.')) {
        Some(name) if name.eq_ignore_ascii_case("utf8") => "UTF-8".to_owned(),
        Some(name) => name.to_ascii_uppercase(),
        None => "ANSI_X3.4-1968".to_owned(),
    }
}

pub(super) fn install_standard_streams() -> PyResult<()> {
    let chosen = variable("PYTHONIOENCODING");
    let (encoding, errors) = match chosen.as_deref().map(|chosen| (chosen, chosen.split_once(':'))) {
        Some((_, Some((encoding, errors)))) => (Some(encoding), Some(errors)),
        chosen => (chosen.map(|(encoding, _)| encoding), None),
    };
    for stream in Stream::ALL.into_iter().filter(|stream| !standard::original(*stream).is_none()) {
        let (file, is_terminal) = (Obj::new(File::default()), os::file::is_terminal(stream as i32));
        let spelled = if stream == Stream::Input { "r" } else { "w" };
        let buffering = if stream == Stream::Error {
            0
        } else if is_terminal {
            1
        } else {
            -1
        };
        let (buffer, name) = (ops::get_attr(standard::original(stream), name!("buffer"))?, stream.name());
        file.attach(buffer, &format!("<{name}>").into(), (Mode::parse(spelled)?, spelled), buffering);
        file.is_standard.set(true);
        file.encoding
            .set(encoding.map(Str::from_text).or_else(|| is_terminal.then(|| Str::from_text(&terminal_encoding()))));
        file.errors.set(errors.map(Str::from_text));
        sys::set(&name.to_string(), file.to_value());
        sys::set(&format!("__{name}__"), file.into());
    }
    Ok(())
}
