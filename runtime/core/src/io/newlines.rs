//! The three ways to end a line: finding, translating and noting them.

use std::borrow::Cow;
use std::cell::Cell;

use memchr::{memchr, memchr2, memmem};
use num_traits::ToPrimitive;

use crate::prelude::*;
use crate::types::bytes::Bytes;
use crate::types::int::IntRef;

/// The `newline` argument of a text stream.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Newline {
    /// `None`: any ending is read as `\n`.
    #[default]
    Universal,
    /// `""`: any ending ends a line, and stays as it is.
    Untranslated,
    Lf,
    Cr,
    CrLf,
}

impl Newline {
    /// `None` if it is no legal value.
    pub fn parse(text: Option<&[u8]>) -> Option<Newline> {
        Some(match text {
            None => Newline::Universal,
            Some(b"") => Newline::Untranslated,
            Some(b"\n") => Newline::Lf,
            Some(b"\r") => Newline::Cr,
            Some(b"\r\n") => Newline::CrLf,
            Some(_) => return None,
        })
    }

    pub fn spelling(self) -> Option<&'static str> {
        match self {
            Newline::Universal => None,
            Newline::Untranslated => Some(""),
            Newline::Lf => Some("\n"),
            Newline::Cr => Some("\r"),
            Newline::CrLf => Some("\r\n"),
        }
    }

    /// What text that is read must pass through, if anything.
    pub fn scanner(self) -> Option<Scanner> {
        matches!(self, Newline::Universal | Newline::Untranslated).then(|| Scanner::new(self == Newline::Universal))
    }

    /// The size of the first line of scanned text, with its ending. `None` if it has none.
    #[inline]
    pub fn line_end(self, text: &[u8]) -> Option<usize> {
        match self {
            Newline::Universal | Newline::Lf => memchr(b'\n', text).map(|at| at + 1),
            Newline::Cr => memchr(b'\r', text).map(|at| at + 1),
            Newline::CrLf => memmem::find(text, b"\r\n").map(|at| at + 2),
            Newline::Untranslated => {
                memchr2(b'\r', b'\n', text).map(|at| at + 1 + usize::from(text[at..].starts_with(b"\r\n")))
            }
        }
    }

    /// What a text file writes for it. By default that is the system's own ending.
    pub fn in_files(self) -> Newline {
        if cfg!(windows) && self == Newline::Universal { Newline::CrLf } else { self }
    }

    pub fn changes_output(self) -> bool {
        matches!(self, Newline::Cr | Newline::CrLf)
    }

    /// Text as it is written.
    pub fn for_output(self, text: &Obj<Str>) -> Cow<'_, Obj<Str>> {
        let Some(ending) = self.spelling().filter(|_| self.changes_output()) else { return Cow::Borrowed(text) };
        let lines: Vec<_> = text.as_bytes().split(|byte| *byte == b'\n').collect();
        Cow::Owned(Str::from_bytes(&lines.join(ending.as_bytes())))
    }
}

const ENDINGS: [&str; 3] = ["\r", "\n", "\r\n"];

/// Notes the endings in text that comes in pieces, and never lets `\r\n` be split between two.
#[derive(Default, Trace)]
pub struct Scanner {
    translates: Cell<bool>,
    /// A `\r` has been held back from the end of the last piece.
    holds_return: Cell<bool>,
    /// One bit for each of [`ENDINGS`].
    seen: Cell<u8>,
}

impl Scanner {
    fn new(translates: bool) -> Scanner {
        Scanner { translates: translates.into(), ..Scanner::default() }
    }

    pub fn scan(&self, text: Obj<Str>, is_final: bool) -> Obj<Str> {
        let note = |ending: usize| self.seen.update(|seen| seen | 1 << ending);
        if !self.holds_return.get() && memchr(b'\r', text.as_bytes()).is_none() {
            memchr(b'\n', text.as_bytes()).inspect(|_| note(1));
            return text;
        }
        let joined = [if self.holds_return.get() { &b"\r"[..] } else { b"" }, text.as_bytes()].concat();
        self.holds_return.set(!is_final && joined.ends_with(b"\r"));
        let mut rest = &joined[..joined.len() - usize::from(self.holds_return.get())];
        let mut scanned = Vec::with_capacity(rest.len());
        while let Some(at) = memchr2(b'\r', b'\n', rest) {
            let ending = if rest[at..].starts_with(b"\r\n") { 2 } else { usize::from(rest[at] == b'\n') };
            note(ending);
            scanned.extend_from_slice(&rest[..at]);
            scanned.extend_from_slice(if self.translates.get() { b"\n" } else { ENDINGS[ending].as_bytes() });
            rest = &rest[at + ENDINGS[ending].len()..];
        }
        scanned.extend_from_slice(rest);
        Str::from_bytes(&scanned)
    }

    /// Adds its own state to the flags of a decoder.
    pub fn save(&self, flags: u128) -> u128 {
        flags << 1 | u128::from(self.holds_return.get())
    }

    /// Gives back the flags of the decoder.
    pub fn restore(&self, flags: u128) -> u128 {
        self.holds_return.set(flags & 1 == 1);
        flags >> 1
    }

    pub fn reset(&self) {
        self.holds_return.set(false);
        self.seen.set(0);
    }

    /// The `newlines` attribute.
    pub fn seen(&self) -> Value {
        let seen = ENDINGS.iter().enumerate().filter(|(bit, _)| self.seen.get() >> bit & 1 == 1);
        let mut seen: Vec<Value> = seen.map(|(_, ending)| Value::from(*ending)).collect();
        if seen.len() > 1 { Tuple::from_vec(seen).into() } else { seen.pop().unwrap_or_default() }
    }
}

/// `decoder.getstate()`: the bytes that it has not decoded yet, and its flags.
pub fn decoder_state(decoder: &Value) -> PyResult<(Obj<Bytes>, u128)> {
    let state = ops::call_method(decoder, name!("getstate"), [])?;
    let (pending, flags) = split_state(&state).ok_or_else(|| error!(TypeError, "illegal decoder state"))?;
    let refuse = |pending: Value| {
        error!(
            TypeError,
            "illegal decoder state: the first item should be a bytes object, not '{}'",
            pending.type_name()
        )
    };
    Ok((pending.into_obj().map_err(refuse)?, flags))
}

fn split_state(state: &Value) -> Option<(Value, u128)> {
    let [pending, flags] = state.downcast::<Tuple>()?.as_slice() else { return None };
    Some((pending.clone(), IntRef::of(flags)?.to_big().to_u128()?))
}

pub fn set_decoder_state(decoder: &Value, pending: Value, flags: u128) -> PyResult<()> {
    ops::call_method(decoder, name!("setstate"), [&(pending, num_bigint::BigInt::from(flags)).into()]).map(drop)
}

/// Checks what a decoder written in Python has returned.
pub fn decoded_text(returned: Value) -> PyResult<Obj<Str>> {
    returned
        .into_obj()
        .map_err(|other| error!(TypeError, "decoder should return a string result, not '{}'", other.type_name()))
}

pub static DECODER: TypeDef = TypeDef::of::<NewlineDecoder>("_io.IncrementalNewlineDecoder")
    .doc("Notes, and perhaps translates, the line endings in what another decoder gives.")
    .members(&[methods::MEMBERS])
    .subclassable();

#[derive(Default, Trace, Payload)]
#[payload(DECODER)]
struct NewlineDecoder {
    /// Python's `None` if the input is text already.
    inner: Slot<Option<Value>>,
    scanner: Scanner,
}

impl NewlineDecoder {
    fn inner(&self) -> PyResult<Option<Value>> {
        crate::exec::stack::check(" in a decoder")?;
        let Some(inner) = self.inner.get() else {
            fail!(ValueError, "IncrementalNewlineDecoder.__init__() not called")
        };
        Ok(Some(inner).filter(|inner| !inner.is_none()))
    }
}

#[builtins("_io.IncrementalNewlineDecoder")]
mod methods {
    use super::*;

    #[def("__new__(cls, /, *args, **kwargs)")]
    fn new(class: &Obj<Class>, _: &[Value], _: Keywords) -> PyResult<Obj<NewlineDecoder>> {
        Obj::with_class(class, NewlineDecoder::default())
    }

    #[def("__init__(self, decoder, translate, errors='strict')")]
    fn init(this: &Obj<NewlineDecoder>, inner: &Value, translates: bool, _errors: &Value) {
        this.scanner.reset();
        this.scanner.translates.set(translates);
        this.inner.set(Some(inner.clone()));
    }

    /// Decodes one more piece.
    #[def("decode(self, input, final=False)")]
    fn decode(this: &Obj<NewlineDecoder>, input: &Value, is_final: bool) -> PyResult<Obj<Str>> {
        let text = match this.inner()? {
            Some(inner) => ops::call_method(&inner, name!("decode"), [input, &is_final.into()])?,
            None => input.clone(),
        };
        Ok(this.scanner.scan(decoded_text(text)?, is_final))
    }

    /// The input that is held back, and flags.
    #[def("getstate(self, /)")]
    fn state(this: &Obj<NewlineDecoder>) -> PyResult {
        let (pending, flags) = this.inner()?.map_or(Ok((Bytes::from_slice(&[]), 0)), |inner| decoder_state(&inner))?;
        Ok((pending, num_bigint::BigInt::from(this.scanner.save(flags))).into())
    }

    /// Goes back to what getstate() gave.
    #[def("setstate(self, state, /)")]
    fn set_state(this: &Obj<NewlineDecoder>, state: &Value) -> PyResult<()> {
        let inner = this.inner()?;
        if state.downcast::<Tuple>().is_none() {
            fail!(TypeError, "state argument must be a tuple");
        }
        let Some((pending, flags)) = split_state(state) else { fail!(TypeError, "setstate(): illegal state argument") };
        let flags = this.scanner.restore(flags);
        inner.map_or(Ok(()), |inner| set_decoder_state(&inner, pending, flags))
    }

    /// Goes back to the first state.
    #[def("reset(self, /)")]
    fn reset(this: &Obj<NewlineDecoder>) -> PyResult {
        let inner = this.inner()?;
        this.scanner.reset();
        inner.map_or(Ok(Value::NONE), |inner| ops::call_method(&inner, name!("reset"), []))
    }

    #[getter("newlines")]
    fn newlines(this: &Obj<NewlineDecoder>) -> PyResult {
        this.inner().map(|_| this.scanner.seen())
    }
}
