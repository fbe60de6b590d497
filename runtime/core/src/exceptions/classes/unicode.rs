//! The errors of encoding, decoding and translating text.

use super::initialize;
use crate::prelude::*;
use crate::types::bytes::{BYTES, Bytes};
use crate::types::str::TextBuffer;

/// `start` and `end` hold only integers, so Python reaches them through [`range`].
pub const FIELDS: &[&str] = &["encoding", "object", "", "", "reason"];
const ENCODING: u32 = 0;
const OBJECT: u32 = 1;
const START: u32 = 2;
const END: u32 = 3;
const REASON: u32 = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Action {
    Encode,
    Decode,
    Translate,
}

fn take_arguments(this: &Obj<Exception>, args: &[Value], keywords: Keywords, action: Action) -> PyResult<()> {
    initialize(this, args, keywords)?;
    let fields = if action == Action::Translate { OBJECT..=REASON } else { ENCODING..=REASON };
    let expected = fields.clone().count();
    if args.len() != expected {
        fail!(TypeError, "function takes exactly {expected} arguments ({} given)", args.len());
    }
    let mut values = Vec::new();
    for ((field, given), position) in fields.clone().zip(args).zip(1..) {
        values.push(match field {
            START | END => ops::to_i64(given)?.into(),
            OBJECT if action == Action::Decode => to_bytes(given)?,
            _ if given.downcast::<Str>().is_some() => given.clone(),
            _ if given.is_none() => fail!(TypeError, "argument {position} must be str, not None"),
            _ => fail!(TypeError, "argument {position} must be str, not {}", given.type_name()),
        });
    }
    fields.zip(&values).for_each(|(field, value)| this.set_field(field, Some(value)));
    Ok(())
}

fn to_bytes(object: &Value) -> PyResult {
    if object.downcast::<Bytes>().is_some() {
        return Ok(object.clone());
    } else if object.class().lookup(name!("__buffer__")).is_none() {
        fail!(TypeError, "a bytes-like object is required, not '{}'", object.type_name());
    }
    ops::call(BYTES.class().as_value(), [object])
}

fn position(this: &Obj<Exception>, field: u32) -> PyResult<i64> {
    this.field(field).map_or(Ok(0), |position| ops::to_i64(&position))
}

fn set_position(this: &Obj<Exception>, field: u32, value: Option<&Value>) -> PyResult<()> {
    let Some(value) = value else { fail!(TypeError, "can't delete numeric/char attribute") };
    if crate::types::int::IntRef::of(value).is_none() {
        fail!(TypeError, "an integer is required");
    }
    this.set_field(field, Some(&ops::to_i64(value)?.into()));
    Ok(())
}

fn describe(this: &Obj<Exception>, action: Action) -> PyResult<TextBuffer> {
    let mut text = TextBuffer::default();
    if this.field(OBJECT).is_none() {
        return Ok(text);
    }
    let shown = |field| this.field(field).map_or_else(|| Ok(Str::from_text("<NULL>")), |value| ops::str(&value));
    let reason = shown(REASON)?;
    if action != Action::Translate {
        write!(text, "'{}' codec ", shown(ENCODING)?);
    }
    // Either of the calls above may have changed it.
    let Some(object) = this.field(OBJECT) else { fail!(TypeError, "UnicodeError 'object' attribute is not set") };
    let (start, end) = (position(this, START)?, position(this, END)?);
    let only = usize::try_from(start).ok().filter(|_| start.checked_add(1) == Some(end));
    let (verb, noun, unit) = match (action, object.downcast::<Bytes>(), object.downcast::<Str>()) {
        (Action::Decode, Some(bytes), _) => {
            ("decode", "byte", only.and_then(|index| bytes.as_slice().get(index)).map(|byte| u32::from(*byte)))
        }
        (Action::Decode, ..) => fail!(TypeError, "UnicodeError 'object' attribute must be a bytes"),
        (_, _, Some(source)) => {
            let verb = if action == Action::Encode { "encode" } else { "translate" };
            (verb, "character", only.and_then(|index| source.code_points().nth(index)))
        }
        _ => fail!(TypeError, "UnicodeError 'object' attribute must be a string"),
    };
    write!(text, "can't {verb} {noun}");
    match unit {
        Some(byte) if action == Action::Decode => write!(text, " {byte:#04x} in position {start}: "),
        Some(point) => {
            text.push_text(" '");
            text.push_escape(point);
            write!(text, "' in position {start}: ");
        }
        None => write!(text, "s in position {start}-{}: ", end.wrapping_sub(1)),
    }
    text.push_str(&reason);
    Ok(text)
}

#[builtins]
pub mod range {
    use super::*;

    #[getter("start")]
    fn start(this: &Obj<Exception>) -> PyResult<i64> {
        position(this, START)
    }

    #[setter("start")]
    fn set_start(this: &Obj<Exception>, value: Option<&Value>) -> PyResult<()> {
        set_position(this, START, value)
    }

    #[getter("end")]
    fn end(this: &Obj<Exception>) -> PyResult<i64> {
        position(this, END)
    }

    #[setter("end")]
    fn set_end(this: &Obj<Exception>, value: Option<&Value>) -> PyResult<()> {
        set_position(this, END, value)
    }
}

macro_rules! members {
    ($($module:ident $class:literal $action:ident;)*) => {$(
        #[builtins($class)]
        pub mod $module {
            use super::*;

            #[def("__init__(self, /, *args, **kwargs)")]
            fn init(this: &Obj<Exception>, args: &[Value], keywords: Keywords) -> PyResult<()> {
                take_arguments(this, args, keywords, Action::$action)
            }

            #[def("__str__(self, /)")]
            fn str(this: &Obj<Exception>) -> PyResult<TextBuffer> {
                describe(this, Action::$action)
            }
        }
    )*};
}

members! {
    encode "UnicodeEncodeError" Encode;
    decode "UnicodeDecodeError" Decode;
    translate "UnicodeTranslateError" Translate;
}
