//! `StringIO`

use std::cell::{Cell, RefCell, RefMut};

use super::{restore_attributes, saved_attributes, saved_position, state_items};
use crate::io::base::{self, TEXT_BASE};
use crate::io::common::{Limit, Stage, UNLIMITED, optional_integer};
use crate::io::newlines::{Newline, Scanner};
use crate::memory::try_reserve;
use crate::prelude::*;

pub static STRING_IO: TypeDef = TypeDef::of::<StringIo>("_io.StringIO")
    .doc("A stream of text in memory.")
    .base(&TEXT_BASE)
    .members(&[methods::MEMBERS, base::iteration::MEMBERS])
    .iterator::<StringIo>()
    .subclassable();

#[derive(Default, Trace, Payload)]
#[payload(STRING_IO)]
pub struct StringIo {
    /// No Python code runs while it is borrowed. `None` until `__init__`.
    #[untraced]
    content: RefCell<Option<Content>>,
    is_closed: Cell<bool>,
}

#[derive(Default)]
struct Content {
    /// Generalised UTF-8.
    text: Vec<u8>,
    /// In characters.
    length: usize,
    /// In characters, and perhaps past the end.
    position: usize,
    /// The position in bytes, or the end.
    offset: usize,
    newline: Newline,
    scanner: Option<Scanner>,
}

fn starts_character(byte: u8) -> bool {
    byte & 0xC0 != 0x80
}

impl Content {
    /// The offset that is `count` characters after another, or the end.
    fn advance(&self, offset: usize, count: usize) -> usize {
        if self.text.len() == self.length {
            return offset.saturating_add(count).min(self.text.len());
        }
        if count >= self.length {
            return self.text.len();
        }
        (offset..self.text.len()).filter(|at| starts_character(self.text[*at])).nth(count).unwrap_or(self.text.len())
    }

    fn offset_of(&self, position: usize) -> usize {
        if self.text.len() == self.length || position >= self.length {
            return self.advance(0, position);
        }
        let known = [(0, 0), (self.position.min(self.length), self.offset), (self.length, self.text.len())];
        let (near, offset) = known.into_iter().min_by_key(|(near, _)| near.abs_diff(position)).unwrap_or_default();
        if position >= near {
            self.advance(offset, position - near)
        } else {
            (0..offset).rev().filter(|at| starts_character(self.text[*at])).nth(near - position - 1).unwrap_or(0)
        }
    }

    fn seek(&mut self, position: usize) {
        (self.offset, self.position) = (self.offset_of(position), position);
    }

    fn read(&mut self, limit: usize, stops_at_newline: bool) -> Obj<Str> {
        let rest = &self.text[self.offset..self.advance(self.offset, limit)];
        let size = stops_at_newline.then(|| self.newline.line_end(rest)).flatten().unwrap_or(rest.len());
        let text = Str::from_bytes(&rest[..size]);
        (self.offset, self.position) = (self.offset + size, self.position + text.len());
        text
    }

    /// Translates the line endings.
    fn write(&mut self, text: &Obj<Str>) -> PyResult<()> {
        match &self.scanner {
            Some(scanner) => self.put(&scanner.scan(text.clone(), true)),
            None => self.put(&self.newline.for_output(text)),
        }
    }

    fn put(&mut self, text: &Str) -> PyResult<()> {
        if text.is_empty() {
            return Ok(());
        }
        let (bytes, gap) = (text.as_bytes(), self.position.saturating_sub(self.length));
        try_reserve(&mut self.text, gap.saturating_add(bytes.len()))?;
        if self.offset == self.text.len() {
            self.text.resize(self.offset + gap, 0);
            self.text.extend_from_slice(bytes);
        } else {
            let end = self.advance(self.offset, text.len());
            self.text.splice(self.offset..end, bytes.iter().copied());
        }
        (self.offset, self.position) = (self.offset + gap + bytes.len(), self.position + text.len());
        self.length = self.length.max(self.position);
        Ok(())
    }

    fn truncate(&mut self, length: usize) {
        if length < self.length {
            self.text.truncate(self.offset_of(length));
            (self.length, self.offset) = (length, self.offset.min(self.text.len()));
        }
    }
}

impl StringIo {
    pub fn write_text(&self, text: &Obj<Str>) -> PyResult<()> {
        self.open()?.write(text)
    }

    fn initialized(&self) -> PyResult<RefMut<'_, Content>> {
        let content = RefMut::filter_map(self.content.borrow_mut(), Option::as_mut).ok();
        content.ok_or_else(|| Stage::Uninitialized.refuse(""))
    }

    #[inline]
    fn open(&self) -> PyResult<RefMut<'_, Content>> {
        if self.is_closed.get() {
            fail!(ValueError, "I/O operation on closed file");
        }
        self.initialized()
    }

    /// Checks the arguments of `__init__`, and gives the initial text, which is yet to be written.
    fn start<'a>(&self, initial: &'a Value, given: &Value) -> PyResult<&'a Obj<Str>> {
        let spelled = given.downcast::<Str>().map(|text| text.as_bytes());
        if spelled.is_none() && !given.is_none() {
            fail!(TypeError, "newline must be str or None, not {}", given.type_name());
        }
        let Some(newline) = Newline::parse(spelled) else {
            fail!(ValueError, "illegal newline value: {}", ops::repr(given)?);
        };
        let Some(initial) = initial.downcast().or(initial.is_none().then(Str::empty)) else {
            fail!(TypeError, "initial_value must be str or None, not {}", initial.type_name());
        };
        self.content.replace(Some(Content { newline, scanner: newline.scanner(), ..Content::default() }));
        self.is_closed.set(false);
        Ok(initial)
    }
}

impl Iterate for StringIo {
    fn next(this: &Obj<Self>) -> PyResult<Option<Value>> {
        if this.as_value().exact::<StringIo>().is_none() {
            return base::next_line(this.as_value());
        }
        let line = this.open()?.read(UNLIMITED, true);
        Ok((!line.is_empty()).then(|| line.into()))
    }
}

#[builtins("_io.StringIO")]
mod methods {
    use super::*;

    #[def("__new__(cls, /, *args, **kwargs)")]
    fn new(class: &Obj<Class>, _: &[Value], _: Keywords) -> PyResult<Obj<StringIo>> {
        Obj::with_class(class, StringIo::default())
    }

    #[def("__init__(self, initial_value='', newline=...)")]
    fn init(this: &Obj<StringIo>, initial: &Value, newline: Option<&Value>) -> PyResult<()> {
        let initial = this.start(initial, newline.unwrap_or(name!("\n").as_value()))?;
        let mut content = this.open()?;
        content.write(initial).map(|()| content.seek(0))
    }

    /// Reads size characters, or everything.
    #[def("read(self, size=-1, /)")]
    fn read(this: &Obj<StringIo>, Limit(limit): Limit) -> PyResult<Obj<Str>> {
        Ok(this.open()?.read(limit, false))
    }

    /// Reads one line, or at most size characters of it.
    #[def("readline(self, size=-1, /)")]
    fn read_line(this: &Obj<StringIo>, Limit(limit): Limit) -> PyResult<Obj<Str>> {
        Ok(this.open()?.read(limit, true))
    }

    /// Writes at the current position, and returns the length of the string.
    #[def("write(self, s, /)")]
    fn write(this: &Obj<StringIo>, text: &Value) -> PyResult<usize> {
        let Some(text) = text.downcast::<Str>() else {
            fail!(TypeError, "string argument expected, got '{}'", text.type_name());
        };
        this.write_text(text).map(|()| text.len())
    }

    /// The whole content.
    #[def("getvalue(self, /)")]
    fn value(this: &Obj<StringIo>) -> PyResult<Obj<Str>> {
        let text = &this.open()?.text;
        Str::ensure_room(text.len()).map(|()| Str::from_bytes(text))
    }

    /// The current position, in characters.
    #[def("tell(self, /)")]
    fn tell(this: &Obj<StringIo>) -> PyResult<usize> {
        Ok(this.open()?.position)
    }

    /// Moves to a character, or with an offset of zero, stays (1) or moves to the end (2).
    #[def("seek(self, pos, whence=0, /)")]
    fn seek(this: &Obj<StringIo>, offset: i64, whence: i64) -> PyResult<usize> {
        let mut content = this.open()?;
        let position = match (whence, offset) {
            (0, ..0) => fail!(ValueError, "Negative seek position {offset}"),
            (0, _) => offset as usize,
            (1, 0) => content.position,
            (2, 0) => content.length,
            (1 | 2, _) => fail!(OSError, "Can't do nonzero cur-relative seeks"),
            _ => fail!(ValueError, "Invalid whence ({whence}, should be 0, 1 or 2)"),
        };
        content.seek(position);
        Ok(position)
    }

    /// Cuts the content to a length, by default the current position.
    #[def("truncate(self, pos=None, /)")]
    fn truncate(this: &Obj<StringIo>, length: &Value) -> PyResult<i64> {
        let length = optional_integer(length)?;
        let mut content = this.open()?;
        let length = length.unwrap_or(content.position as i64);
        if length < 0 {
            fail!(ValueError, "Negative size value {length}");
        }
        content.truncate(length as usize);
        Ok(length)
    }

    /// True, unless the stream is closed.
    #[def("readable(self, /)")]
    #[def("writable(self, /)")]
    #[def("seekable(self, /)")]
    fn is_able(this: &Obj<StringIo>) -> PyResult<bool> {
        this.open().map(|_| true)
    }

    /// Frees the content.
    #[def("close(self, /)")]
    fn close(this: &Obj<StringIo>) {
        this.is_closed.set(true);
        this.content.borrow_mut().iter_mut().for_each(|content| *content = Content::default());
    }

    #[getter("closed")]
    fn closed(this: &Obj<StringIo>) -> PyResult<bool> {
        this.initialized().map(|_| this.is_closed.get())
    }

    #[getter("line_buffering")]
    fn line_buffering(this: &Obj<StringIo>) -> PyResult<bool> {
        this.open().map(|_| false)
    }

    /// The line endings that have been written.
    #[getter("newlines")]
    fn newlines(this: &Obj<StringIo>) -> PyResult<Option<Value>> {
        Ok(this.open()?.scanner.as_ref().map(Scanner::seen))
    }

    #[def("__getstate__(self, /)")]
    fn state(this: &Obj<StringIo>) -> PyResult<Obj<Tuple>> {
        let (text, attributes, content) = (value(this)?, saved_attributes(this.as_value()), this.open()?);
        Ok(Tuple::of([text.into(), content.newline.spelling().into(), content.position.into(), attributes]))
    }

    #[def("__setstate__(self, state, /)")]
    fn set_state(this: &Obj<StringIo>, state: &Value) -> PyResult<()> {
        if this.is_closed.get() {
            this.open()?;
        }
        let [text, newline, position, attributes] = state_items(this.as_value(), state)?;
        // The line endings were translated when they were first written.
        let text = this.start(text, newline)?;
        this.open()?.put(text)?;
        let position = saved_position(position, "third")?;
        this.open()?.seek(position);
        restore_attributes(this.as_value(), attributes, "fourth")
    }
}
