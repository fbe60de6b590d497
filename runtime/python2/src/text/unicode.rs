//! `basestring` and `unicode`. The methods that `unicode` shares with `str` look at their receiver's type.

use std::cell::Cell;

use ophid_runtime::object::Items;
use ophid_runtime::prelude::*;
use ophid_runtime::types::int::IntRef;
use ophid_runtime::types::object::Object;
use ophid_runtime::types::str::unicode::Case;
use ophid_runtime::types::str::{STR, TextBuffer, code_points};

use super::convert::{self, decoded, is_unicode, to_unicode, unicode_of};
use super::{codecs, sequence};

pub static BASESTRING: TypeDef = TypeDef::of::<Object>("basestring")
    .doc("The base of str and unicode, which has no instances of its own.")
    .members(&[base::MEMBERS])
    .subclassable();

pub static UNICODE: TypeDef = TypeDef::of::<Str>("unicode")
    .doc("unicode(string[, encoding[, errors]])\n\nAn immutable sequence of Unicode code points.")
    .base(&STR)
    .converts(|object| convert::unicode(object).map(Value::from))
    .members(&[methods::MEMBERS])
    .items(Items {
        len: |this| this.downcast::<Str>().map(|text| text.len()),
        get: |this, index| character(this.downcast::<Str>()?, index),
        set: |_, _, _| false,
    })
    .subclassable()
    .sequence();

static ITERATOR: TypeDef = TypeDef::of::<Characters>("iterator").members(&[walk::MEMBERS]).iterator::<Characters>();

fn character(text: &Str, index: i64) -> Option<Value> {
    text.get(index)?.downcast::<Str>().map(|character| to_unicode(character))
}

#[derive(Trace, Payload)]
#[payload(ITERATOR)]
struct Characters {
    /// Empty once it is exhausted.
    text: Slot<Option<Obj<Str>>>,
    index: Cell<usize>,
}

impl Iterate for Characters {
    fn next(this: &Obj<Self>) -> PyResult<Option<Value>> {
        let next = this.text.get().and_then(|text| character(&text, this.index.get() as i64));
        if next.is_some() {
            this.index.update(|index| index + 1)
        } else {
            this.text.set(None)
        }
        Ok(next)
    }
}

/// The one character that stands for this one in a case, if there is any.
fn partner(point: u32, case: Case, room: &mut TextBuffer) -> Option<u32> {
    room.clear();
    case.apply(point, room);
    match case {
        // Only the dotted capital I has a lower case of two characters, and it drops the second.
        _ if case == Case::Lower || code_points(room.as_bytes()).count() == 1 => code_points(room.as_bytes()).next(),
        Case::Upper => partner(point, Case::Title, room),
        _ => None,
    }
}

/// Changes the case one character for one, where Python 3 may put several. `None` for any other method.
pub(super) fn recase(method: &str, text: &Str) -> Option<Obj<Str>> {
    let choose: fn(Option<u32>, u32) -> Option<Case> = match method {
        "lower" => |_, _| Some(Case::Lower),
        "upper" => |_, _| Some(Case::Upper),
        "swapcase" => |_, point| match Case::of(point)? {
            Case::Lower => Some(Case::Upper),
            Case::Upper => Some(Case::Lower),
            Case::Title => None,
        },
        "capitalize" => |before, _| Some(if before.is_none() { Case::Upper } else { Case::Lower }),
        "title" => |before, _| Some(if before.and_then(Case::of).is_none() { Case::Title } else { Case::Lower }),
        _ => return None,
    };
    let (mut result, mut room, mut before) = (TextBuffer::default(), TextBuffer::default(), None);
    for point in text.code_points() {
        let case = choose(before.replace(point), point);
        result.push(case.and_then(|case| partner(point, case, &mut room)).unwrap_or(point));
    }
    Some(result.finish())
}

pub(super) fn translate(text: &Str, table: &Value) -> PyResult {
    let mut result = TextBuffer::default();
    for point in text.code_points() {
        match ops::get_item(table, &point.into()).unless(&exc::LookupError)? {
            None => result.push(point),
            Some(found) if found.is_none() => {}
            Some(found) => match (found.downcast::<Str>(), IntRef::of(&found).map(IntRef::to_i64)) {
                // The library's tables hold `str`.
                (Some(text), _) if is_unicode(&found) || !crate::is_calling() => result.try_push_str(text)?,
                (_, Some(Some(point @ 0..0x11_0000))) => result.push(point as u32),
                (_, Some(_)) => fail!(TypeError, "character mapping must be in range(0x110000)"),
                _ => fail!(TypeError, "character mapping must return integer, None or unicode"),
            },
        }
    }
    Ok(to_unicode(&*result.try_finish()?))
}

/// The answer for a `str` that cannot be decoded.
fn compare_undecodable(this: &Str, other: &Str, op: CompareOp, raised: Raised) -> PyResult<bool> {
    let is_library = !crate::is_calling();
    if !raised.is(&exc::UnicodeDecodeError) || !is_library && !op.is_equality() {
        return Err(raised);
    }
    raised.catch();
    if is_library {
        return Ok(op.test(this.as_bytes(), other.as_bytes()));
    }
    let test = if op == CompareOp::Eq { "equal" } else { "unequal" };
    let message = format_args!(
        "Unicode {test} comparison failed to convert both arguments to Unicode - interpreting them as being unequal"
    );
    exceptions::warn(&exc::UnicodeWarning, message, 1).map(|()| op == CompareOp::Ne)
}

#[builtins("basestring")]
mod base {
    use super::*;

    #[def("__new__(cls, /, *args, **kwargs)")]
    fn new(_class: &Obj<Class>, _args: &[Value], _keywords: Keywords) -> PyResult {
        fail!(TypeError, "The basestring type cannot be instantiated")
    }
}

#[builtins("iterator")]
mod walk {
    use super::*;

    /// Return the number of characters that are left.
    #[def("__length_hint__(self, /)")]
    fn length_hint(this: &Obj<Characters>) -> usize {
        this.text.get().map_or(0, |text| text.len() - this.index.get())
    }

    /// Return the next character.
    #[def("next(self, /)")]
    fn next(this: &Obj<Characters>) -> PyResult {
        Characters::next(this)?.ok_or_else(|| exceptions::raise_with(&exc::StopIteration, &[]))
    }
}

#[builtins("unicode")]
mod methods {
    use super::*;

    #[def("__new__(cls, string=..., encoding=..., errors=...)")]
    fn new(
        class: &Obj<Class>,
        object: Option<&Value>,
        encoding: Option<&str>,
        errors: Option<&str>,
    ) -> PyResult<Obj<Str>> {
        let text = match object {
            None => unicode_of(Str::empty()),
            Some(object) if encoding.is_none() && errors.is_none() => convert::unicode(object)?,
            Some(object) if is_unicode(object) => fail!(TypeError, "decoding Unicode is not supported"),
            Some(object) => match convert::encoded_operand(object)? {
                empty if empty.is_empty() => unicode_of(&empty),
                encoded => codecs::decode_text(encoded.as_value(), encoding, errors)?,
            },
        };
        if class.is(UNICODE.class()) { Ok(text) } else { Str::with_class(class, &text) }
    }

    #[def("__str__(self, /)")]
    fn str(this: &Obj<Str>) -> PyResult<Obj<Str>> {
        if crate::is_calling() { convert::narrow(this) } else { Ok(this.to_exact()) }
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Str>) -> PyResult<Obj<Str>> {
        sequence::quoted("u", this)
    }

    #[def("__iter__(self, /)")]
    fn iter(this: &Obj<Str>) -> Value {
        Value::new(Characters { text: Slot::new(Some(this.clone())), index: Cell::new(0) })
    }

    #[comparisons]
    fn compare(this: &Obj<Str>, other: &Value, op: CompareOp) -> PyResult {
        let Some(other) = other.downcast::<Str>() else { return Ok(Value::NOT_IMPLEMENTED) };
        match decoded(other) {
            Ok(other) => Ok(op.test(this.as_bytes(), other.as_bytes()).into()),
            Err(raised) => compare_undecodable(this, other, op, raised).map(Value::from),
        }
    }

    #[def("__hash__(self, /)")]
    fn hash(this: &Obj<Str>) -> i64 {
        this.hash()
    }

    /// Return the arguments that make it again.
    #[def("__getnewargs__(self, /)")]
    fn new_args(this: &Obj<Str>) -> Obj<Tuple> {
        Tuple::of([to_unicode(this)])
    }
}
