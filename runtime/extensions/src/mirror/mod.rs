//! Each object that both Python and C have seen is a pair: a value, and its *mirror* in CPython's layout.
//!
//! Each half has a count, and one of them includes a reference from the other half. At first the value holds the mirror.
//! When Python lets go of the value while C still has the mirror, the mirror *holds* the value instead. When C then
//! lets go, the roles change back. So the pair dies when both sides have let go, and a borrowed reference is good for
//! as long as Python keeps the value.
//!
//! A number that needs no allocation has no identity to keep, and gets a new mirror each time. What C makes gets a value
//! only when Python first sees it.
#![allow(unsafe_code)]

mod address_map;
pub mod collector;
pub mod containers;
mod fill;
pub mod lifetime;
mod links;
mod list_items;
pub mod numbers;
mod realize;
pub mod text;

use std::ops::Deref;

pub use containers::Loans;
pub use fill::new_tuple;
pub use links::{existing_mirror, is_linked, link};
use ophid_runtime::object::instance;
use ophid_runtime::types::bytes::Bytes;
pub use realize::{dict_field, share_dict};

use self::links::Link;
use crate::abi::statics::*;
use crate::prelude::*;

/// A new reference to the mirror of a value.
#[inline]
pub fn mirror_of(value: &Value) -> Owned {
    let object = nested_mirror_of(value);
    if value.downcast::<List>().is_some() || value.downcast::<Tuple>().is_some() {
        containers::hand_over(&object, value);
    }
    object
}

/// [`mirror_of`] for a value that C gets as a part of another.
#[inline]
fn nested_mirror_of(value: &Value) -> Owned {
    if let Some(int) = value.as_small_int() {
        numbers::from_word(int)
    } else if let Some(float) = value.as_plain_float() {
        numbers::from_float(float)
    } else if !value.is_heap() {
        singleton(value).to_owned()
    } else if let Some(object) = existing_mirror(value) {
        // The value tells that sooner than its mirror does, for the commonest kind.
        if value.downcast::<Str>().is_none() {
            containers::refresh(object, value);
        }
        object.to_owned()
    } else {
        fill::create(value)
    }
}

fn singleton(value: &Value) -> &'static Object {
    match value.as_bool() {
        Some(true) => &_Py_TrueStruct.head,
        Some(false) => &_Py_FalseStruct.head,
        None if value.is_not_implemented() => &_Py_NotImplementedStruct,
        None if value.is(&Value::ELLIPSIS) => &_Py_EllipsisObject,
        None => &_Py_NoneStruct,
    }
}

/// [`mirror_of`] for a result. A new string or the like is only copied, since Python may never see it again.
#[inline]
pub fn give(value: Value) -> Owned {
    if value.own_reference_count() == Some(1) && !value.is_mirrored() {
        if let Some(text) = value.exact::<Str>() {
            return text::copy(text);
        } else if let Some(bytes) = value.exact::<Bytes>() {
            return text::new_bytes(bytes.as_slice());
        }
    }
    mirror_of(&value)
}

/// A borrowed reference to a value that something else keeps, and that stays there.
pub fn lend(value: &Value) -> Lent {
    let object = mirror_of(value);
    if value.is_heap() || object.is_immortal() { object.lend() } else { containers::lend_for_ever(value, object) }
}

/// The value of an object that C has lent.
pub struct Loan<'a> {
    value: Value,
    /// The mirror, if that held the value.
    holder: Option<&'a Object>,
}

impl Deref for Loan<'_> {
    type Target = Value;

    #[inline(always)]
    fn deref(&self) -> &Value {
        &self.value
    }
}

impl Drop for Loan<'_> {
    /// If Python has kept the value, C must not think that it has the only reference.
    #[inline(always)]
    fn drop(&mut self) {
        if let Some(object) = self.holder.filter(|_| self.value.own_reference_count() > Some(2)) {
            links::let_value_hold(object);
        }
    }
}

/// The value of a number or a singleton, which has no link.
#[inline(always)]
fn immediate(object: &Object) -> Option<Value> {
    match object.view() {
        View::Int(int) if object.is_exactly(&PyLong_Type) => Value::small_int(int.to_word()?),
        View::Int(int) if object.is_exactly(&PyBool_Type) => Some((!int.digits().is_empty()).into()),
        View::Float(float) if object.is_exactly(&PyFloat_Type) => Value::plain_float(float.value.get()),
        View::Plain if object.class().kind.get() == Kind::Singleton => Some(match object.address() {
            address if address == _Py_NoneStruct.address() => Value::NONE,
            address if address == _Py_EllipsisObject.address() => Value::ELLIPSIS,
            _ => Value::NOT_IMPLEMENTED,
        }),
        _ => None,
    }
}

#[inline]
pub fn borrow(object: &Object) -> PyResult<Loan<'_>> {
    if !object.has_class() {
        return realize::unready_type(object).map(|value| Loan { value, holder: None });
    } else if let Some(value) = immediate(object) {
        return Ok(Loan { value, holder: None });
    }
    let Some(link) = Link::of(object) else { return realize::linked(object).map(|value| Loan { value, holder: None }) };
    let (value, class) = (link.value(), object.class());
    match class.kind.get() {
        // C cannot change a string that has a link, so its count tells C nothing.
        Kind::Str if class.origin.get() == Origin::Runtime => return Ok(Loan { value, holder: None }),
        Kind::List => containers::take_over(object, &value)?,
        Kind::Tuple if link.is_held() && value.own_reference_count() == Some(2) => {
            if let Some(value) = realize::renewed_tuple(object, &value)? {
                return Ok(Loan { value, holder: None });
            }
        }
        _ if class.origin.get() != Origin::Runtime => follow_class(object, &value)?,
        _ => {}
    }
    Ok(Loan { value, holder: link.is_held().then_some(object) })
}

/// C may have given the object another type.
#[inline(always)]
fn follow_class(object: &Object, value: &Value) -> PyResult<()> {
    let is_same = Link::of_type(object.class()).is_some_and(|class| value.has_class(&*class.peek()));
    if is_same { Ok(()) } else { instance::set_class(value, &class_of(object.class())?) }
}

#[inline(always)]
pub fn linked_class(mirror: &Type) -> Option<Obj<Class>> {
    Link::of_type(mirror)?.value().into_obj().ok()
}

/// The value that has this identity, if it has a mirror.
pub fn with_identity(identity: u64) -> Option<Value> {
    Link::of(links::find(identity)?).map(Link::value)
}

#[inline]
pub fn value_of(object: &Object) -> PyResult {
    borrow(object).map(|loan| Value::clone(&loan))
}

/// [`value_of`] for a reference that C gives up. If that was the only one, no mirror stays behind.
#[inline]
pub fn take(object: Owned) -> PyResult {
    if let Some(value) = immediate(&object) {
        return Ok(value);
    }
    let is_disposable = object.prefix().is_some() && realize::is_copied(object.class().kind.get());
    if is_disposable && object.count() == 1 && !is_linked(&object) {
        return realize::consume(&object);
    }
    let value = value_of(&object)?;
    if is_disposable && object.count() == 2 && value.own_reference_count() == Some(1) {
        links::part(&object, &value);
        object.release_shared();
    }
    Ok(value)
}

/// Whether the second word at this address is a type that C knows, as it is in a mirror and in nothing of the runtime's.
///
/// # Safety
/// Two words can be read there.
pub unsafe fn is_mirror(address: usize) -> bool {
    // SAFETY: the caller's promise.
    crate::classes::is_known_type(unsafe { std::ptr::with_exposed_provenance::<usize>(address).add(1).read() })
}
