//! `_multibytecodec`: the base classes that convert text in parts. Each subclass names its `codec`.

use std::cell::{Cell, RefCell};

use ophid_runtime::buffer::BytesLike;
use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;

use crate::codec::Codec;
use crate::shifting::State;

pub static MODULE: NativeModule = NativeModule {
    name: "_multibytecodec",
    doc: "The base classes of the Chinese, Japanese and Korean codecs.",
    functions: &[],
    types: &[&ENCODER, &DECODER, &READER, &WRITER],
    init: |_| Ok(()),
};

static ENCODER: TypeDef =
    define("_multibytecodec.MultibyteIncrementalEncoder").members(&[common::MEMBERS, encoder::MEMBERS]);
static DECODER: TypeDef =
    define("_multibytecodec.MultibyteIncrementalDecoder").members(&[common::MEMBERS, decoder::MEMBERS]);
static READER: TypeDef =
    define("_multibytecodec.MultibyteStreamReader").members(&[common::MEMBERS, stream::MEMBERS, reader::MEMBERS]);
static WRITER: TypeDef =
    define("_multibytecodec.MultibyteStreamWriter").members(&[common::MEMBERS, stream::MEMBERS, writer::MEMBERS]);

const fn define(name: &'static str) -> TypeDef {
    TypeDef::of::<Coder>(name).subclassable()
}

#[derive(Trace, Payload)]
#[payload(ENCODER)]
struct Coder {
    codec: Obj<Codec>,
    errors: Slot<Obj<Str>>,
    stream: Value,
    state: Cell<State>,
    /// The start of a character whose other bytes are still to come.
    pending: RefCell<Vec<u8>>,
}

pub(crate) fn as_text(input: &Value) -> PyResult<Obj<Str>> {
    input.downcast().cloned().map_or_else(|| ops::str(input), Ok)
}

fn numbered(number: i64) -> PyResult<State> {
    State::numbered(number).ok_or_else(|| error!(ValueError, "invalid state"))
}

impl Coder {
    fn create(class: &Obj<Class>, stream: &Value, errors: Option<&str>) -> PyResult<Obj<Coder>> {
        let codec = ops::get_attr(class.as_value(), name!("codec"))?.into_obj();
        let codec = codec.map_err(|_| error!(TypeError, "codec is unexpected type"))?;
        let errors = Slot::new(Str::from_text(errors.unwrap_or("strict")));
        Obj::with_class(
            class,
            Coder { codec, errors, stream: stream.clone(), state: Cell::default(), pending: RefCell::default() },
        )
    }

    fn encode(&self, input: &Value, is_final: bool) -> PyResult<Obj<Bytes>> {
        let (mut state, mut output) = (self.state.get(), Vec::new());
        self.codec.encode(&mut state, &as_text(input)?, self.errors.get().to_utf8()?, &mut output)?;
        if is_final {
            self.codec.finish(&mut state, &mut output);
        }
        self.state.set(state);
        Ok(Bytes::from_vec(output))
    }

    fn decode(&self, input: &[u8], is_final: bool) -> PyResult<Obj<Str>> {
        let (mut state, bytes) = (self.state.get(), [&self.pending.borrow()[..], input].concat());
        let (text, used) = self.codec.decode(&mut state, &bytes, self.errors.get().to_utf8()?, is_final)?;
        self.state.set(state);
        self.pending.replace(bytes[used..].to_vec());
        Ok(text)
    }

    /// Reads on until there is a character, or the stream ends.
    fn read(&self, method: &Obj<Str>, size: Option<i64>) -> PyResult<Obj<Str>> {
        let mut size = size.filter(|size| *size >= 0);
        while size != Some(0) {
            let data = match size {
                Some(size) => ops::call_method(&self.stream, method, [&size.into()])?,
                None => ops::call_method(&self.stream, method, [])?,
            };
            let Some(bytes) = data.downcast::<Bytes>().map(|bytes| bytes.as_slice()) else {
                fail!(TypeError, "stream function returned a non-bytes object ({})", data.type_name())
            };
            let is_final = size.is_none() || bytes.is_empty();
            let text = self.decode(bytes, is_final)?;
            if is_final || !text.is_empty() {
                return Ok(text);
            }
            size = Some(1);
        }
        Ok(Str::empty().clone())
    }
}

#[builtins]
mod common {
    use super::*;

    #[def("__new__(cls, /, errors=...)")]
    fn new(class: &Obj<Class>, errors: Option<&str>) -> PyResult<Obj<Coder>> {
        Coder::create(class, Value::none_ref(), errors)
    }

    #[def("__init__(self, /, *args, **kwargs)")]
    fn init(_: &Value, _: &[Value], _: Keywords) {}

    /// Goes back to the first state.
    #[def("reset(self, /)")]
    fn reset(this: &Obj<Coder>) {
        this.state.take();
        this.pending.take();
    }

    #[getter("errors")]
    fn errors(this: &Obj<Coder>) -> Obj<Str> {
        this.errors.get()
    }

    #[setter("errors")]
    fn set_errors(this: &Obj<Coder>, errors: Option<&Obj<Str>>) -> PyResult<()> {
        errors
            .map(|errors| this.errors.set(errors.clone()))
            .ok_or_else(|| error!(AttributeError, "cannot delete attribute"))
    }
}

#[builtins("MultibyteIncrementalEncoder")]
mod encoder {
    use super::*;

    /// The bytes for the next part of a text.
    #[def("encode(self, /, input, final=False)")]
    fn encode(this: &Obj<Coder>, input: &Value, is_final: bool) -> PyResult<Obj<Bytes>> {
        this.encode(input, is_final)
    }

    /// The state, as a number.
    #[def("getstate(self, /)")]
    fn state(this: &Obj<Coder>) -> i64 {
        this.state.get().number()
    }

    /// Goes to a state that getstate gave.
    #[def("setstate(self, state, /)")]
    fn set_state(this: &Obj<Coder>, number: i64) -> PyResult<()> {
        numbered(number).map(|state| this.state.set(state))
    }
}

#[builtins("MultibyteIncrementalDecoder")]
mod decoder {
    use super::*;

    /// The text for the next bytes.
    #[def("decode(self, /, input, final=False)")]
    fn decode(this: &Obj<Coder>, input: BytesLike, is_final: bool) -> PyResult<Obj<Str>> {
        this.decode(&input.bytes(), is_final)
    }

    /// The bytes that are held back, and the rest of the state as a number.
    #[def("getstate(self, /)")]
    fn state(this: &Obj<Coder>) -> (Obj<Bytes>, i64) {
        (Bytes::from_slice(&this.pending.borrow()), this.state.get().number())
    }

    /// Goes to a state that getstate gave.
    #[def("setstate(self, state, /)")]
    fn set_state(this: &Obj<Coder>, state: &Obj<Tuple>) -> PyResult<()> {
        let [pending, number] = state.as_slice() else { fail!(TypeError, "setstate(): illegal state argument") };
        let (pending, state) = (BytesLike::of(pending)?, numbered(ops::to_i64(number)?)?);
        this.pending.replace(pending.bytes().to_vec());
        this.state.set(state);
        Ok(())
    }
}

#[builtins]
mod stream {
    use super::*;

    #[def("__new__(cls, /, stream, errors=...)")]
    fn new(class: &Obj<Class>, stream: &Value, errors: Option<&str>) -> PyResult<Obj<Coder>> {
        Coder::create(class, stream, errors)
    }

    #[getter("stream")]
    fn stream(this: &Obj<Coder>) -> Value {
        this.stream.clone()
    }
}

#[builtins("MultibyteStreamReader")]
mod reader {
    use super::*;

    /// The text for about so many bytes, or for all.
    #[def("read(self, sizeobj=None, /)")]
    fn read(this: &Obj<Coder>, size: Option<i64>) -> PyResult<Obj<Str>> {
        this.read(name!("read"), size)
    }

    /// The next line.
    #[def("readline(self, sizeobj=None, /)")]
    fn read_line(this: &Obj<Coder>, size: Option<i64>) -> PyResult<Obj<Str>> {
        this.read(name!("readline"), size)
    }

    /// A list of the lines that are left.
    #[def("readlines(self, sizehintobj=None, /)")]
    fn read_lines(this: &Obj<Coder>, size: Option<i64>) -> PyResult {
        ops::call_method(read(this, size)?.as_value(), name!("splitlines"), [&true.into()])
    }
}

#[builtins("MultibyteStreamWriter")]
mod writer {
    use super::*;

    /// Writes the bytes for a text.
    #[def("write(self, strobj, /)")]
    fn write(this: &Obj<Coder>, text: &Value) -> PyResult<()> {
        ops::call_method(&this.stream, name!("write"), [this.encode(text, false)?.as_value()]).map(drop)
    }

    /// Writes each of some texts.
    #[def("writelines(self, lines, /)")]
    fn write_lines(this: &Obj<Coder>, lines: &Value) -> PyResult<()> {
        ops::items(lines)?.try_for_each(|line| write(this, &line?))
    }

    /// Writes what shifts back to ASCII, if that is needed.
    #[def("reset(self, /)")]
    fn reset(this: &Obj<Coder>) -> PyResult<()> {
        let ending = this.encode(Str::empty().as_value(), true)?;
        if ending.as_slice().is_empty() {
            Ok(())
        } else {
            ops::call_method(&this.stream, name!("write"), [ending.as_value()]).map(drop)
        }
    }
}
