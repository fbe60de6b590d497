//! Makes the value of an object that C has made.

use ophid_datetime::parts::{Clock, Date, Day, Delta, Moment, Time};
use ophid_runtime::exec::stack;
use ophid_runtime::memory::{self, Payload};
use ophid_runtime::object::instance;
use ophid_runtime::types::bytes::Bytes;
use ophid_runtime::types::complex::Complex;
use ophid_runtime::types::float::Float;
use ophid_runtime::types::object::{OBJECT, Object as Instance};

use super::links::{self, Link};
use super::{containers, immediate, lifetime, link, numbers, text};
use crate::abi::statics::{PyTuple_Type, PyType_Type};
use crate::prelude::*;

/// Whether a mirror of this kind holds nothing that its value lacks.
#[inline(always)]
pub(super) fn is_copied(kind: Kind) -> bool {
    !matches!(kind, Kind::CFunction | Kind::Descriptor | Kind::Frame | Kind::Module | Kind::Capsule)
}

/// Only a static type that has yet to be made ready has no type of its own.
#[cold]
pub(super) fn unready_type(object: &Object) -> PyResult {
    // SAFETY: see above.
    class_of(unsafe { object.part::<Type>(0) }).map(Value::from)
}

/// For an object that has no link.
pub(super) fn linked(object: &Object) -> PyResult {
    let class = class_of(object.class())?;
    if let Some(itself) = object.as_type() {
        return class_of(itself).map(Value::from);
    }
    let value = build(object, &class, |item| item.peek().map(value_of))?;
    // An item may have led back here.
    if let Some(link) = Link::of(object) {
        return Ok(link.value());
    } else if value.is_mirrored() || !value.is_heap() {
        // The runtime has only one such value, as of a short string.
        return Ok(value);
    }
    link(object, &value);
    lifetime::note_revival(object, &value);
    match object.view() {
        View::List(_) => containers::adopt_list(object, &value)?,
        View::Tuple(tuple) => containers::note_nested_lists(tuple),
        View::Dict(_) | View::Set(_) | View::ByteArray(_) => containers::renew(object, &value),
        _ => {}
    }
    share_dict(object, &value).map(|()| value)
}

/// For the only reference to a mirror that has no link. Its items move to the value.
pub(super) fn consume(object: &Object) -> PyResult {
    let class = class_of(object.class())?;
    let value = build(object, &class, |item| item.take().map(take))?;
    if let Some((mirror, list)) = object.as_list().zip(value.downcast::<List>()) {
        list.swap(values(mirror.items(), |item| item.take().map(take))?);
    }
    Ok(value)
}

fn values(items: &[Field], convert: fn(&Field) -> Option<PyResult>) -> PyResult<Vec<Value>> {
    stack::check(" while converting an object from C")?;
    let mut values = if items.len() <= 32 { memory::short_vec(items.len()) } else { memory::try_vec(items.len())? };
    for item in items {
        let unfilled = || fail!(SystemError, "an extension has passed on a sequence before filling it");
        values.push(convert(item).unwrap_or_else(unfilled)?);
    }
    Ok(values)
}

fn new<T: Payload>(class: &Obj<Class>, payload: T) -> PyResult {
    Obj::with_class(class, payload).map(Value::from)
}

/// What the built-in base of a class makes of these arguments.
fn construct(class: &Obj<Class>, arguments: &[Value]) -> PyResult {
    let new = class.def().class().special(Special::New).ok_or_else(bad_call)?;
    ops::call_args(&new, Args::new(&[std::slice::from_ref(class.as_value()), arguments].concat()))
}

fn zone(has_zone: bool, zone: &Field) -> PyResult {
    zone.peek().filter(|_| has_zone).map_or(Ok(Value::NONE), value_of)
}

/// A list comes out empty.
fn build(object: &Object, class: &Obj<Class>, item: fn(&Field) -> Option<PyResult>) -> PyResult {
    let as_class = |plain: Value| if class.is_native() { Ok(plain) } else { construct(class, &[plain]) };
    match object.view() {
        View::Plain if std::ptr::eq(class.def(), &OBJECT) => new(class, Instance),
        View::Int(int) => as_class(numbers::read_int(int)),
        View::Float(mirror) if !class.is_native() => new(class, Float(mirror.value.get())),
        View::Float(float) => as_class(float.value.get().into()),
        View::Complex(complex) => new(class, Complex { real: complex.real.get(), imag: complex.imag.get() }),
        View::Str(text) => as_class(text::read(text).into()),
        View::Bytes(bytes) => as_class(Bytes::from_slice(bytes.content()).into()),
        View::Tuple(tuple) if object.is_exactly(&PyTuple_Type) => {
            Ok(Tuple::from_vec(values(tuple.items(), item)?).into())
        }
        View::Tuple(tuple) => Tuple::with_class(class, &values(tuple.items(), item)?).map(Value::from),
        View::List(_) => List::with_class(class).map(Value::from),
        View::Exception(exception) => {
            let arguments = exception.parts[1].peek().map(value_of).transpose()?;
            let args = Slot::new(arguments.and_then(|arguments| arguments.into_obj().ok()));
            new(class, Exception { args, ..Exception::default() })
        }
        View::Date(date) => new(class, Date(Day::from_state(date.day.get()))),
        View::Time(time) => {
            let clock = Clock::from_state(time.clock.get(), time.fold.get());
            new(class, Time::new(clock, zone(time.has_zone.get(), &time.zone)?))
        }
        View::DateTime(it) => {
            let clock = Clock::from_state(it.clock.get(), it.fold.get());
            new(class, Moment::new(Day::from_state(it.day.get()), clock, zone(it.has_zone.get(), &it.zone)?))
        }
        View::Delta(delta) => {
            let [days, seconds, microseconds] = delta.parts.get();
            new(class, Delta { days, seconds, microseconds })
        }
        _ => construct(class, &[]),
    }
}

/// C may fill a tuple again while it has the only reference. Gives the new value if it has.
pub(super) fn renewed_tuple(object: &Object, old: &Value) -> PyResult<Option<Value>> {
    let is_same = |(field, value): (&Field, &Value)| {
        let item = field.peek().and_then(|item| immediate(item).or_else(|| Link::of(item).map(Link::value)));
        item.is_some_and(|item| {
            item.is(value) || item.exact::<Str>().zip(value.exact::<Str>()).is_some_and(|(a, b)| **a == **b)
        })
    };
    let (Some(mirror), Some(tuple)) = (object.as_tuple(), old.exact::<Tuple>()) else { return Ok(None) };
    if mirror.items().len() == tuple.len() && mirror.items().iter().zip(tuple.iter()).all(is_same) {
        return Ok(None);
    }
    links::let_value_hold(object);
    links::part(object, old);
    object.release_shared();
    linked(object).map(Some)
}

/// Where a C type has made room for the dict of an instance.
pub fn dict_field(object: &Object) -> Option<&Field> {
    let offset = object.class().dict_offset.get();
    let is_own =
        offset > 0 && object.class().origin.get() != Origin::Runtime && !object.class().is_subtype(&PyType_Type);
    // SAFETY: the type says so.
    is_own.then(|| unsafe { object.part(offset) })
}

/// Makes the dict in the C structure, if there is one, the value's own.
#[inline]
pub fn share_dict(object: &Object, value: &Value) -> PyResult<()> {
    let Some(field) = dict_field(object) else { return Ok(()) };
    match field.peek().map(value_of).transpose()?.and_then(|dict| dict.into_obj().ok()) {
        Some(dict) => instance::replace_dict(value, dict),
        None => drop(field.replace(instance::dict(value).map(|dict| mirror_of(dict.as_value())))),
    }
    Ok(())
}
