//! Reading text.

use super::transcoder::Transcoder;
use super::{Snapshot, TextIo};
use crate::buffer::BytesLike;
use crate::io::buffered::Buffered;
use crate::io::common::{UNLIMITED, retrying, unsupported};
use crate::io::layer::{self, Ability};
use crate::io::newlines::Newline;
use crate::memory::try_reserve;
use crate::prelude::*;

/// `file.readline()`
pub fn read_line(file: &Value) -> PyResult {
    match layer::plain::<TextIo>(file, name!("readline")) {
        Some(stream) => stream.read_line(UNLIMITED).map(Value::from),
        None => ops::call_method(file, name!("readline"), []),
    }
}

/// One chunk of bytes, or with no limit all of them.
fn read_bytes(buffer: &Value, limit: usize) -> PyResult<Vec<u8>> {
    let is_all = limit == UNLIMITED;
    let preferred = if is_all { name!("read") } else { name!("read1") };
    let (data, method) = match layer::plain::<Buffered>(buffer, preferred).filter(|buffer| buffer.offers(Ability::Read))
    {
        Some(buffer) if is_all => (buffer.read(limit, "read of")?.into(), preferred),
        Some(buffer) => match buffer.read_once(limit, "read of")? {
            Some(data) => (data.into(), preferred),
            None => return Ok(Vec::new()),
        },
        None if is_all => (retrying(|| layer::ask(buffer, preferred))?, preferred),
        None => {
            let method = if ops::find_attr(buffer, preferred)?.is_some() { preferred } else { name!("read") };
            (retrying(|| ops::call(&layer::attribute(buffer, method)?, [&limit.into()]))?, method)
        }
    };
    match BytesLike::find(&data)? {
        Some(bytes) => Ok(bytes.bytes().to_vec()),
        None if is_all && data.is_none() => fail!(BlockingIOError, "Read returned None."),
        None => fail!(
            TypeError,
            "underlying {method}() should have returned a bytes-like object, not '{}'",
            data.type_name()
        ),
    }
}

impl TextIo {
    /// The latest chunk's text, and where in it the reader is.
    #[inline]
    fn unread(&self) -> (Obj<Str>, usize) {
        (self.decoded.get().unwrap_or_else(|| Str::empty().clone()), self.used.get())
    }

    fn decoder(&self) -> PyResult<Obj<Transcoder>> {
        self.writes_verbatim.set(false);
        Some(self.transcoder()?).filter(|transcoder| transcoder.reads).ok_or_else(|| unsupported("not readable"))
    }

    /// Replaces the text, all of which has been read. Tells whether there may be more.
    pub(super) fn read_chunk(&self) -> PyResult<bool> {
        crate::exec::interrupt::poll()?;
        let decoder = self.decoder()?;
        let before =
            (self.is_seekable.get() && !self.is_iterating.get()).then(|| decoder.decoder_state()).transpose()?;
        let input = read_bytes(&self.buffer()?, self.chunk_size.get())?;
        let text = decoder.decode(&input, input.is_empty())?;
        let has_more = !input.is_empty() || !text.is_empty();
        self.used.set(0);
        self.decoded.set(Some(text));
        self.snapshot
            .replace(before.map(|(pending, flags)| Box::new(Snapshot { flags, input: [pending, input].concat() })));
        Ok(has_more)
    }

    /// Reads up to `limit` characters, and no further than the end of the line if given a `newline`.
    fn gather(&self, mut limit: usize, newline: Option<Newline>) -> PyResult<Obj<Str>> {
        let mut gathered = Vec::new();
        loop {
            let (text, start) = self.unread();
            let rest = &text.as_bytes()[start..];
            let splits_ending = newline == Some(Newline::CrLf) && gathered.ends_with(b"\r") && rest.starts_with(b"\n");
            let line_end = if splits_ending { Some(1) } else { newline.and_then(|newline| newline.line_end(rest)) };
            let mut end = start + line_end.unwrap_or(rest.len());
            if limit != UNLIMITED {
                let first = text.char_index(start);
                end = end.min(text.byte_offset(first.saturating_add(limit).min(text.len())));
                limit -= text.char_index(end) - first;
            }
            self.used.set(end);
            let (piece, is_complete) = (&text.as_bytes()[start..end], line_end.is_some() || limit == 0);
            if is_complete && gathered.is_empty() {
                return Ok(Str::from_bytes(piece));
            }
            try_reserve(&mut gathered, piece.len())?;
            gathered.extend_from_slice(piece);
            if !is_complete && self.read_chunk()? {
                continue;
            } else if !is_complete {
                self.forget_input();
            }
            return Ok(Str::from_bytes(&gathered));
        }
    }
}

impl Obj<TextIo> {
    pub(super) fn read(&self, limit: usize) -> PyResult<Obj<Str>> {
        self.check_open()?;
        let decoder = self.decoder()?;
        self.pass_on()?;
        if limit != UNLIMITED {
            return self.gather(limit, None);
        }
        let rest = decoder.decode(&read_bytes(&self.buffer()?, UNLIMITED)?, true)?;
        let (text, start) = self.unread();
        self.forget_input();
        Ok(match &text.as_bytes()[start..] {
            [] => rest,
            unread => Str::from_bytes(&[unread, rest.as_bytes()].concat()),
        })
    }

    #[inline]
    pub(super) fn read_line(&self, limit: usize) -> PyResult<Obj<Str>> {
        self.check_open()?;
        let newline = self.settings.get().newline;
        // Writing discards the text, so while there is some, no output waits.
        let whole_line = self.decoded.peek(|text| {
            let text = text.as_ref()?;
            let rest = &text.as_bytes()[self.used.get()..];
            let end = newline.line_end(rest).filter(|end| *end <= limit)?;
            self.used.update(|used| used + end);
            Some(if text.is_ascii() { Str::from_counted(&rest[..end], end) } else { Str::from_bytes(&rest[..end]) })
        });
        whole_line.map_or_else(|| self.pass_on().and_then(|()| self.gather(limit, Some(newline))), Ok)
    }
}

impl Iterate for TextIo {
    fn next(this: &Obj<Self>) -> PyResult<Option<Value>> {
        this.is_iterating.set(true);
        let line = if this.as_value().exact::<TextIo>().is_some() {
            this.read_line(UNLIMITED)?
        } else {
            this.buffer()?;
            let line = ops::call_method(this.as_value(), name!("readline"), [])?.into_obj::<Str>();
            line.map_err(|other| {
                error!(OSError, "readline() should have returned a str object, not '{}'", other.type_name())
            })?
        };
        if line.is_empty() {
            this.snapshot.take();
            this.is_iterating.set(false);
            return Ok(None);
        }
        Ok(Some(line.into()))
    }
}
