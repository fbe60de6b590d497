//! What the constructors take: fields, or the state that a pickle holds.

use ophid_runtime::memory::{ArgBuffer, Payload};
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;

/// An integer that fits C's `int`.
#[derive(Clone, Copy)]
pub struct Field(pub i32);

impl Field {
    #[inline]
    pub fn of(value: &Value) -> PyResult<i32> {
        value.as_small_int().and_then(|int| i32::try_from(int).ok()).map_or_else(|| Field::convert(value), Ok)
    }

    #[cold]
    fn convert(value: &Value) -> PyResult<i32> {
        let Some(int) = ops::to_i64(&ops::index(value)?).unless(&exc::OverflowError)? else {
            fail!(OverflowError, "Python int too large to convert to C long")
        };
        let beyond = if int < 0 { "less than minimum" } else { "greater than maximum" };
        i32::try_from(int).map_err(|_| error!(OverflowError, "signed integer is {beyond}"))
    }

    #[inline]
    pub fn or(given: Option<Field>, default: impl Into<i32>) -> i32 {
        given.map_or(default.into(), |field| field.0)
    }

    #[inline]
    pub fn or_zero(given: Option<&Value>) -> PyResult<i32> {
        given.map_or(Ok(0), Field::of)
    }

    /// A field that may be left out only when the first argument is a pickled state.
    #[inline]
    pub fn required(given: Option<&Value>, name: &str, position: usize) -> PyResult<i32> {
        let missing = || error!(TypeError, "function missing required argument '{name}' (pos {position})");
        Field::of(given.ok_or_else(missing)?)
    }
}

impl FromArg<'_> for Field {
    #[inline]
    fn from_arg(value: &Value, _: Place) -> PyResult<Self> {
        Field::of(value).map(Field)
    }
}

/// The bytes of a pickled `kind`, which Python 2's pickles give as Latin-1 text. A state is told from a wrong argument
/// by its length and by the byte at `telling`.
pub fn state<const N: usize>(
    value: Option<&Value>,
    kind: &str,
    telling: usize,
    is_plausible: fn(u8) -> bool,
) -> PyResult<Option<[u8; N]>> {
    let Some(value) = value else { return Ok(None) };
    if let Some(bytes) = value.downcast::<Bytes>() {
        return Ok(<[u8; N]>::try_from(bytes.as_slice()).ok().filter(|state| is_plausible(state[telling])));
    }
    let Some(text) = value.downcast::<Str>().filter(|text| text.len() == N) else { return Ok(None) };
    if !text.code_points().nth(telling).is_some_and(|point| is_plausible(point as u8)) {
        return Ok(None);
    }
    let mut state = [0; N];
    for (byte, point) in state.iter_mut().zip(text.code_points()) {
        let Ok(point) = u8::try_from(point) else {
            let advice = "pickle.load(data, encoding='latin1') is assumed.";
            fail!(ValueError, "Failed to encode latin1 string when unpickling a {kind} object. {advice}")
        };
        *byte = point;
    }
    Ok(Some(state))
}

/// Makes an instance of a subclass through its own constructor, which need not know of `fold` unless that is set.
#[cold]
pub fn call_subclass(class: &Obj<Class>, fields: &[Value], fold: bool) -> PyResult {
    let mut arguments = ArgBuffer::from_parts(fields, Keywords::default());
    if fold {
        arguments.push_keyword(name!("fold").clone(), 1.into());
    }
    arguments.pass(|arguments| ops::call_args(class.as_value(), arguments))
}

/// What `__reduce__` gives for an object with this state and zone.
pub fn reduced(object: &Value, state: &[u8], zone: &Value) -> (Obj<Class>, Obj<Tuple>) {
    let state = Value::from(Bytes::from_slice(state));
    (object.class(), if zone.is_none() { Tuple::of([state]) } else { Tuple::of([state, zone.clone()]) })
}

/// Older protocols must be readable where `fold` is unknown.
pub fn fold_mark(fold: bool, protocol: i32) -> u8 {
    if fold && protocol > 3 { FOLD_BIT } else { 0 }
}

/// Clears the mark in one byte of a state, and gives whether it was there.
pub fn take_fold<const N: usize>(state: &mut [u8; N], index: usize) -> bool {
    let fold = state[index] & FOLD_BIT != 0;
    state[index] &= !FOLD_BIT;
    fold
}

/// Marks a fold in the month of a pickled `datetime`, and in the hour of a `time`.
pub const FOLD_BIT: u8 = 0x80;

/// Sets the class attributes that tell the range of a type.
pub fn describe_range(dict: &Dict, least: Value, greatest: Value, resolution: Value) {
    dict.set_name(name!("min"), least);
    dict.set_name(name!("max"), greatest);
    dict.set_name(name!("resolution"), resolution);
}

/// Raises for an argument that CPython names by its position, though it has a keyword.
#[cold]
pub fn wrong_type(value: &Value, function: &str, position: usize, expected: &str) -> Raised {
    let actual = if value.is_none() { "None".to_owned() } else { value.type_name() };
    error!(TypeError, "{function}() argument {position} must be {expected}, not {actual}")
}

/// Such an argument, if it has the payload `T`.
#[inline]
pub fn numbered<'a, T: Payload>(value: &'a Value, function: &str, position: usize) -> PyResult<&'a Obj<T>> {
    value.downcast().ok_or_else(|| wrong_type(value, function, position, T::def().name()))
}
