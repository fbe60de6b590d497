//! The three standard streams. Each is made when it is first used.

use super::file::FileIo;
use super::mode::{Mode, Purpose};
use super::newlines::Newline;
use super::text::Settings;
use super::{layer, open};
use crate::modules::sys;
use crate::object::instance;
use crate::os::command_line;
use crate::prelude::*;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stream {
    Input,
    Output,
    Error,
}

static ORIGINALS: [Lazy<Value>; 3] = [const { Lazy::new() }; 3];

/// Takes `sys.stdin`, `sys.stdout` and the prompt, and gives the line. It declines streams that are not the terminal.
pub type LineEditor = fn(&Value, &Value, Option<&Value>) -> PyResult<Option<Obj<Str>>>;

/// What `input` tries first, once `readline` has been imported.
pub static LINE_EDITOR: Lazy<LineEditor> = Lazy::new();

impl Stream {
    pub const ALL: [Stream; 3] = [Stream::Input, Stream::Output, Stream::Error];

    /// In `sys`.
    #[inline]
    pub fn name(self) -> &'static Obj<Str> {
        match self {
            Stream::Input => name!("stdin"),
            Stream::Output => name!("stdout"),
            Stream::Error => name!("stderr"),
        }
    }
}

/// As the program was given it. Python's `None` if the descriptor is not usable.
#[inline]
pub fn original(stream: Stream) -> &'static Value {
    ORIGINALS[stream as usize].get(|| {
        // Finding a codec imports `sys`, which needs the streams, and would then find no codec.
        if variable("PYTHONIOENCODING").is_some() {
            crate::modules::sys::dict();
        }
        let make = || exceptions::keeping_pending(|| create(stream).map_err(Raised::catch).unwrap_or_default());
        ORIGINALS[stream as usize].peek().cloned().unwrap_or_else(make)
    })
}

fn variable(name: &str) -> Option<String> {
    let is_ignored = name.starts_with("PYTHON") && command_line::ignores_environment();
    std::env::var(name).ok().filter(|value| !value.is_empty() && !is_ignored)
}

/// The encoding and the error handler. Where no locale says what the bytes are, those that are not UTF-8 pass through.
#[cfg(unix)]
fn codec(stream: Stream, _: &FileIo) -> (String, String) {
    let chosen = variable("PYTHONIOENCODING").unwrap_or_default();
    let (encoding, errors) = chosen.split_once(':').unwrap_or((&chosen, ""));
    let locale = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find_map(variable);
    let is_bare = locale.is_none_or(|locale| locale == "POSIX" || locale.split('.').next() == Some("C"));
    let errors = match errors {
        _ if stream == Stream::Error => "backslashreplace",
        "" if is_bare && encoding.is_empty() => "surrogateescape",
        "" => "strict",
        errors => errors,
    };
    (if encoding.is_empty() { "utf-8" } else { encoding }.to_owned(), errors.to_owned())
}

/// A console takes any character. A file or a pipe has the locale's encoding.
#[cfg(windows)]
fn codec(stream: Stream, file: &FileIo) -> (String, String) {
    let chosen = variable("PYTHONIOENCODING").unwrap_or_default();
    let (encoding, errors) = chosen.split_once(':').unwrap_or((&chosen, ""));
    let errors = match errors {
        _ if stream == Stream::Error => "backslashreplace",
        "" if encoding.is_empty() => "surrogateescape",
        "" => "strict",
        errors => errors,
    };
    let encoding = match encoding {
        _ if file.is_console.get() => "utf-8",
        "" => crate::codecs::code_page::of_stream(None),
        encoding => encoding,
    };
    (encoding.to_owned(), errors.to_owned())
}

#[cold]
fn create(stream: Stream) -> PyResult {
    let (purpose, spelled) = if stream == Stream::Input { (Purpose::Read, "r") } else { (Purpose::Write, "w") };
    let (file, mode) = (Obj::new(FileIo::default()), Mode { purpose, is_two_way: false });
    file.open(&(stream as u8).into(), mode, false, None)?;
    #[cfg(windows)]
    let file = super::console::with_fitting_class(file);
    instance::set(file.as_value(), name!("name"), format!("<{}>", stream.name()).into());
    let write_through = command_line::count(b'u') > 0 || variable("PYTHONUNBUFFERED").is_some_and(|value| value != "0");
    let is_raw = write_through && stream != Stream::Input;
    let buffer = if is_raw { file.to_value() } else { open::add_buffer(&file, mode, None)? };
    let line_buffering = !write_through && (stream == Stream::Error || file.is_terminal()?);
    let newline = if cfg!(windows) { Newline::Universal } else { Newline::Lf };
    let (settings, (encoding, errors)) = (Settings { newline, line_buffering, write_through }, codec(stream, &file));
    open::add_text(&buffer, spelled, Some(&encoding), Some(&errors), settings).or_else(|raised| {
        raised.catch();
        eprintln!("PYTHONIOENCODING names an unknown encoding: {encoding}");
        if !crate::import::is_carried(name!("_multibytecodec")) {
            eprintln!("This program lacks some codecs; build it with `--include-module encodings` to add them all");
        }
        std::process::exit(1)
    })
}

/// Whether it is one of the original streams. The layers beneath one leave finalising to it.
pub(crate) fn is_original(object: &Value) -> bool {
    ORIGINALS.iter().filter_map(Lazy::peek).any(|stream| stream.is(object))
}

/// What `sys` has for it now. `None` if the program has deleted that.
#[inline]
pub fn current(stream: Stream) -> Option<Value> {
    sys::peek().map_or_else(|| Some(original(stream).clone()), |sys| sys.get_name(stream.name()))
}

/// [`current`], which must be a file. `prefix` starts the message if it is not.
pub fn required(stream: Stream, prefix: &str) -> PyResult {
    current(stream)
        .filter(|file| !file.is_none())
        .ok_or_else(|| error!(RuntimeError, "{prefix}lost sys.{}", stream.name()))
}

/// Writes a diagnostic to `sys.stderr`, or past it if that fails.
pub fn write_error(text: &Obj<Str>) {
    let file = current(Stream::Error).filter(|file| !file.is_none());
    if file.is_none_or(|file| super::write_text(&file, text).map_err(Raised::catch).is_err()) {
        // There is nowhere left to report a failure.
        _ = std::io::Write::write_all(&mut std::io::stderr(), text.to_string().as_bytes());
    }
}

/// [`current`], unless it has never been used, and so holds nothing.
fn in_use(stream: Stream) -> Option<Value> {
    let file =
        sys::peek().map_or_else(|| ORIGINALS[stream as usize].peek().cloned(), |sys| sys.get_name(stream.name()));
    file.filter(|file| !file.is_none())
}

/// Puts what has been printed before the report of how the program ended.
pub fn flush_quietly() {
    for file in [Stream::Error, Stream::Output].into_iter().filter_map(in_use) {
        _ = super::flush(&file).map_err(Raised::catch);
    }
}

/// Tells whether it succeeded.
pub(crate) fn flush_at_exit() -> bool {
    let mut is_flushed = true;
    for stream in [Stream::Output, Stream::Error] {
        let is_open = |file: &Value| !layer::is_closed(file).map_err(Raised::catch).unwrap_or(false);
        let Some(Err(raised)) = in_use(stream).filter(is_open).map(|file| super::flush(&file)) else { continue };
        is_flushed = false;
        match stream {
            Stream::Output => exceptions::report_unraisable(raised, "while flushing sys.stdout", &Value::NONE),
            _ => drop(raised.catch()),
        }
    }
    is_flushed
}

/// The program may have written to these and then put others in their place.
pub(crate) fn flush_originals() {
    for file in ORIGINALS[Stream::Output as usize..].iter().filter_map(Lazy::peek).filter(|file| !file.is_none()) {
        _ = super::flush(file).map_err(Raised::catch);
    }
}
