//! The three standard streams. Each is made when it is first used.

use crate::modules::sys;
use crate::prelude::*;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stream {
    Input,
    Output,
    Error,
}

static ORIGINALS: [Lazy<Value>; 3] = [const { Lazy::new() }; 3];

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
    ORIGINALS[stream as usize].get(|| if stream == Stream::Output { Value::ELLIPSIS } else { Value::NONE })
}

/// Whether it is one of the original streams, or a layer of one.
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
        let is_open = |file: &Value| !file.is_none();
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
