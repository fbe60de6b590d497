//! Between the bytes and the text of one stream, piece by piece, with the state that this takes.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};

use crate::codecs::{ByteOrder, Codec, Width};
use crate::io::newlines::{Newline, Scanner, decoded_text, decoder_state, set_decoder_state};
use crate::prelude::*;
use crate::types::bytes::Bytes;

/// The flags of a decoder that has read a byte order mark: the machine's order, or the other.
const ORDER_FLAGS: [u128; 2] = [0, 1];
/// Those of one that still expects it.
const NO_ORDER_FLAG: u128 = 2;
const MARK: &str = "\u{FEFF}";

static TRANSCODER: TypeDef = TypeDef::of::<Transcoder>("_io._Transcoder");

/// An object, so that an operation keeps its own while `reconfigure` replaces the stream's.
#[derive(Trace, Payload)]
#[payload(TRANSCODER)]
pub struct Transcoder {
    pub encoding: String,
    pub errors: String,
    pub reads: bool,
    pub writes: bool,
    pub scanner: Option<Scanner>,
    engine: Engine,
}

#[derive(Trace)]
enum Engine {
    Native(Native),
    /// Python's `None` for a direction that the stream does not have.
    Registered {
        decoder: Value,
        encoder: Value,
    },
}

#[derive(Trace)]
struct Native {
    #[untraced]
    codec: Codec,
    /// The start of a character whose rest has not come.
    pending: RefCell<Vec<u8>>,
    /// What the byte order mark has said, for a codec that has one.
    order: Cell<Option<ByteOrder>>,
    owes_mark: Cell<bool>,
}

fn orders() -> [ByteOrder; 2] {
    [ByteOrder::NATIVE, if ByteOrder::NATIVE == ByteOrder::Little { ByteOrder::Big } else { ByteOrder::Little }]
}

impl Native {
    /// For a codec whose text starts with a byte order mark.
    fn marked_width(&self) -> Option<Width> {
        if let Codec::Wide(width, None) = self.codec { Some(width) } else { None }
    }

    fn decode(&self, input: &[u8], errors: &str, is_final: bool) -> PyResult<Obj<Str>> {
        let pending = self.pending.take();
        let joined = if pending.is_empty() { Cow::Borrowed(input) } else { Cow::Owned([&pending, input].concat()) };
        let mut input = &joined[..];
        if let Some(width) = self.marked_width().filter(|_| self.order.get().is_none()) {
            for order in orders() {
                let mark = Codec::Wide(width, Some(order)).encode(name!(MARK), "strict")?;
                if self.order.get().is_none()
                    && let Some(rest) = input.strip_prefix(&mark[..])
                {
                    self.order.set(Some(order));
                    input = rest;
                }
            }
        }
        let codec = self.marked_width().map_or(self.codec, |width| Codec::Wide(width, self.order.get()));
        let (text, used) = codec.decode(input, errors, is_final)?;
        if let Codec::Wide(width, None) = codec
            && used > 0
        {
            let name = if width == Width::Two { "utf-16" } else { "utf-32" };
            let reason = "Stream does not start with BOM".into();
            let args = [name.into(), Bytes::from_slice(input).into(), 0.into(), used.min(2).into(), reason];
            return Err(exceptions::raise_with(&exc::UnicodeDecodeError, &args));
        }
        self.pending.replace(input.get(used..).unwrap_or_default().to_vec());
        Ok(text)
    }

    fn encode(&self, text: &Obj<Str>, errors: &str) -> PyResult<Vec<u8>> {
        let unmarked = self.marked_width().filter(|_| !self.owes_mark.get());
        let codec = unmarked.map_or(self.codec, |width| Codec::Wide(width, Some(ByteOrder::NATIVE)));
        codec.encode(text, errors).inspect(|_| self.owes_mark.set(false))
    }
}

fn registered(encoding: &str, errors: &str, (reads, writes): (bool, bool)) -> PyResult<Engine> {
    let codec = ops::call_method(&crate::import::module("_codecs")?, name!("lookup"), [&encoding.into()])?;
    if !ops::find_attr(&codec, name!("_is_text_encoding"))?.map_or(Ok(true), |is_text| ops::truth(&is_text))? {
        fail!(LookupError, "'{encoding}' is not a text encoding");
    }
    let make =
        |is_needed, kind| if is_needed { ops::call_method(&codec, kind, [&errors.into()]) } else { Ok(Value::NONE) };
    let (decoder, encoder) = (make(reads, name!("incrementaldecoder"))?, make(writes, name!("incrementalencoder"))?);
    Ok(Engine::Registered { decoder, encoder })
}

impl Transcoder {
    /// `abilities` say whether the stream is read, and whether it is written.
    pub fn create(
        encoding: Option<&str>,
        errors: &str,
        newline: Newline,
        abilities: (bool, bool),
    ) -> PyResult<Obj<Self>> {
        #[cfg(windows)]
        let encoding = crate::codecs::code_page::of_stream(encoding);
        #[cfg(unix)]
        let encoding = encoding.filter(|encoding| *encoding != "locale").unwrap_or("UTF-8");
        let engine = match Codec::named(encoding) {
            Some(codec) => Engine::Native(Native {
                codec,
                pending: RefCell::default(),
                order: None.into(),
                owes_mark: true.into(),
            }),
            None => registered(encoding, errors, abilities)?,
        };
        let ((reads, writes), scanner) = (abilities, newline.scanner());
        Ok(Obj::new(Transcoder {
            encoding: encoding.to_owned(),
            errors: errors.to_owned(),
            reads,
            writes,
            scanner,
            engine,
        }))
    }

    pub fn is_utf8(&self) -> bool {
        matches!(self.engine, Engine::Native(Native { codec: Codec::Utf8, .. }))
    }

    pub fn may_write_mark(&self) -> bool {
        self.writes && !matches!(&self.engine, Engine::Native(native) if native.marked_width().is_none())
    }

    pub fn encode(&self, text: &Obj<Str>) -> PyResult<Vec<u8>> {
        match &self.engine {
            Engine::Native(native) => native.encode(text, &self.errors),
            Engine::Registered { encoder, .. } => {
                let bytes = ops::call_method(encoder, name!("encode"), [text.as_value()])?;
                let Some(bytes) = bytes.downcast::<Bytes>() else {
                    fail!(TypeError, "encoder should return a bytes object, not '{}'", bytes.type_name());
                };
                Ok(bytes.as_slice().to_vec())
            }
        }
    }

    pub fn reset_encoder(&self, is_at_start: bool) -> PyResult<()> {
        match &self.engine {
            Engine::Native(native) => native.owes_mark.set(is_at_start),
            Engine::Registered { .. } if !self.writes => {}
            Engine::Registered { encoder, .. } if is_at_start => drop(ops::call_method(encoder, name!("reset"), [])?),
            Engine::Registered { encoder, .. } => drop(ops::call_method(encoder, name!("setstate"), [&0.into()])?),
        }
        Ok(())
    }

    pub fn decode(&self, input: &[u8], is_final: bool) -> PyResult<Obj<Str>> {
        let text = match &self.engine {
            Engine::Native(native) => native.decode(input, &self.errors, is_final)?,
            Engine::Registered { decoder, .. } => {
                let input = Value::from(Bytes::from_slice(input));
                decoded_text(ops::call_method(decoder, name!("decode"), [&input, &is_final.into()])?)?
            }
        };
        Ok(match &self.scanner {
            Some(scanner) => scanner.scan(text, is_final),
            None => text,
        })
    }

    /// The bytes that have not been decoded yet, and flags for the state before them.
    pub fn decoder_state(&self) -> PyResult<(Vec<u8>, u128)> {
        let (pending, flags) = match &self.engine {
            Engine::Native(native) => {
                let known = orders().iter().position(|order| Some(*order) == native.order.get());
                let flags =
                    native.marked_width().map_or(0, |_| known.map_or(NO_ORDER_FLAG, |index| ORDER_FLAGS[index]));
                (native.pending.borrow().clone(), flags)
            }
            Engine::Registered { decoder, .. } => {
                decoder_state(decoder).map(|(pending, flags)| (pending.as_slice().to_vec(), flags))?
            }
        };
        Ok((pending, self.scanner.as_ref().map_or(flags, |scanner| scanner.save(flags))))
    }

    /// To a state that has no bytes pending.
    pub fn restore_decoder(&self, flags: u128) -> PyResult<()> {
        let flags = self.scanner.as_ref().map_or(flags, |scanner| scanner.restore(flags));
        match &self.engine {
            Engine::Native(native) => {
                native.pending.take();
                native.order.set(ORDER_FLAGS.iter().position(|known| *known == flags).map(|index| orders()[index]));
            }
            Engine::Registered { .. } if !self.reads => {}
            Engine::Registered { decoder, .. } => set_decoder_state(decoder, Bytes::from_slice(&[]).into(), flags)?,
        }
        Ok(())
    }

    pub fn reset_decoder(&self) -> PyResult<()> {
        self.scanner.iter().for_each(Scanner::reset);
        match &self.engine {
            Engine::Native(native) => {
                native.pending.take();
                native.order.take();
            }
            Engine::Registered { .. } if !self.reads => {}
            Engine::Registered { decoder, .. } => drop(ops::call_method(decoder, name!("reset"), [])?),
        }
        Ok(())
    }
}
