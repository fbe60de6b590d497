//! `Array`

use std::cell::RefCell;
use std::collections::BTreeMap;

use ophid_runtime::buffer::BytesLike;
use ophid_runtime::memory::Locked;
use ophid_runtime::memory::weak::Weak;
use ophid_runtime::object::descriptor::{GetSet, Setter};
use ophid_runtime::types::sequence::Subscript;
use ophid_runtime::types::{class, weakref};

use crate::access::Items;
use crate::metaclass::{base_class, metaclass};
use crate::prelude::*;
use crate::text;

static ARRAY_TYPE: TypeDef =
    metaclass("_ctypes.PyCArrayType").doc("The metaclass of arrays.").members(&[of_class::MEMBERS]);

pub static ARRAY: TypeDef = base_class("_ctypes.Array", &ARRAY_TYPE)
    .doc("The base of arrays. Multiply a C type by a length, or derive a class with _type_ and _length_.")
    .members(&[methods::MEMBERS]);

/// Weak references to the classes that `*` has made, by the identity of the item's class and the length. A class that
/// is alive keeps its item's class, so the identity cannot have passed to another.
struct Made {
    classes: BTreeMap<(u64, i64), Value>,
    /// The number of entries at which the dead ones are next removed.
    sweep_at: usize,
}

static MADE: Locked<RefCell<Made>> = Locked::new(RefCell::new(Made { classes: BTreeMap::new(), sweep_at: 0 }));

fn alive(reference: &Value) -> Option<Value> {
    reference.downcast::<Weak>()?.target()
}

/// `item * length`
pub fn class_of(item: &Obj<Class>, length: i64) -> PyResult {
    if length < 0 {
        fail!(ValueError, "Array length must be >= 0, not {length}");
    }
    let key = (item.as_value().identity(), length);
    if let Some(class) = MADE.borrow().classes.get(&key).and_then(alive) {
        return Ok(class);
    }
    let namespace = Dict::new();
    namespace.set_name(name!("_length_"), length.into());
    namespace.set_name(name!("_type_"), item.to_value());
    let (name, bases) = (format!("{}_Array_{length}", item.message_name()), Tuple::of([ARRAY.class().to_value()]));
    let class = ops::call(ARRAY_TYPE.class().as_value(), [&name.into(), bases.as_value(), namespace.as_value()])?;
    let reference = weakref::create(weakref::REFERENCE.class(), &class, None)?;
    let mut made = MADE.borrow_mut();
    if made.classes.len() >= made.sweep_at {
        made.classes.retain(|_, reference| alive(reference).is_some());
        made.sweep_at = 2 * made.classes.len();
    }
    made.classes.insert(key, reference);
    Ok(class)
}

fn declared_length(class: &Obj<Class>) -> PyResult<usize> {
    let Some(length) = ops::find_attr(class.as_value(), name!("_length_"))? else {
        fail!(AttributeError, "class must define a '_length_' attribute")
    };
    match IntRef::of(&length) {
        None => fail!(TypeError, "The '_length_' attribute must be an integer"),
        Some(length) if length.is_negative() => fail!(ValueError, "The '_length_' attribute must not be negative"),
        Some(length) => match length.to_i64() {
            Some(length) => Ok(length as usize),
            None => fail!(OverflowError, "The '_length_' attribute is too large"),
        },
    }
}

/// Its items, and how many there are.
fn items(this: &Obj<Data>) -> PyResult<(Items<'_>, usize)> {
    let ctype = Data::ctype(this)?;
    let (Kind::Array { length }, Some(class)) = (ctype.kind, ctype.target.get()) else {
        fail!(TypeError, "abstract class")
    };
    let item_size = ctype.size.get().checked_div(length).unwrap_or(0);
    Ok((Items { owner: this, class, start: this.address(), item_size }, length))
}

fn position(index: i64, length: usize) -> PyResult<i64> {
    let position = if index < 0 { index + length as i64 } else { index };
    if (0..length as i64).contains(&position) { Ok(position) } else { fail!(IndexError, "invalid index") }
}

fn add_attribute(class: &Obj<Class>, name: &'static str, get: fn(&Value) -> PyResult, set: Setter) {
    let doc = "The characters as a string.";
    let attribute = GetSet { owner: class.clone(), name, doc, get, set: Some(set), foreign: None };
    class.set_own(&ophid_runtime::types::str::intern::text(name), Some(Value::new(attribute)));
}

/// The start and the size in bytes of an array of characters.
fn extent(this: &Value) -> PyResult<(Address, usize)> {
    let data = this.downcast::<Data>().ok_or_else(|| error!(TypeError, "not a ctype instance"))?;
    Ok((data.address(), data.size()))
}

fn get_raw(this: &Value) -> PyResult {
    extent(this).and_then(|(start, size)| text::bytes_at(start, size))
}

fn set_raw(this: &Value, value: Option<&Value>) -> PyResult<()> {
    let Some(value) = value else {
        fail!(AttributeError, "attribute 'raw' of '{}' objects cannot be deleted", this.type_name())
    };
    let content = BytesLike::of(value)?;
    let (content, (start, size)) = (content.bytes(), extent(this)?);
    if content.len() > size {
        fail!(ValueError, "byte string too long");
    }
    start.write(&content);
    Ok(())
}

fn get_bytes(this: &Value) -> PyResult {
    extent(this).and_then(|(start, size)| text::terminated_bytes(start, Some(size)))
}

fn set_bytes(this: &Value, value: Option<&Value>) -> PyResult<()> {
    let Some(value) = value else { fail!(TypeError, "can't delete attribute") };
    let Some(bytes) = value.downcast::<Bytes>() else {
        fail!(TypeError, "bytes expected instead of {} instance", value.type_name())
    };
    let (start, size) = extent(this)?;
    if bytes.as_slice().len() > size {
        fail!(ValueError, "byte string too long");
    }
    text::write_bytes(start, size, bytes.as_slice());
    Ok(())
}

fn get_text(this: &Value) -> PyResult {
    extent(this).and_then(|(start, size)| text::terminated_wide(start, Some(size / text::WIDE)))
}

fn set_text(this: &Value, value: Option<&Value>) -> PyResult<()> {
    let Some(value) = value else { fail!(TypeError, "can't delete attribute") };
    let (content, (start, size)) = (text::expect_str(value)?, extent(this)?);
    if text::wide_length(content) > size / text::WIDE {
        fail!(ValueError, "string too long");
    }
    text::write_wide(start, size / text::WIDE, content);
    Ok(())
}

#[builtins("_ctypes.PyCArrayType")]
mod of_class {
    use super::*;

    #[def("__init__(self, /, *args, **kwargs)")]
    fn init(this: &Obj<Class>, _: &[Value], _: Keywords) -> PyResult<()> {
        let length = declared_length(this)?;
        let Some(item_class) = ops::find_attr(this.as_value(), name!("_type_"))? else {
            fail!(AttributeError, "class must define a '_type_' attribute")
        };
        let Some(item) = CType::of_class(&item_class) else { fail!(TypeError, "_type_ must have storage info") };
        let Some(size) = item.size.get().checked_mul(length).filter(|size| isize::try_from(*size).is_ok()) else {
            fail!(OverflowError, "array too large")
        };
        let mut ctype = CType::new(Kind::Array { length }, size, item.alignment.get(), item.format());
        ctype.shape = [&[length], &item.shape[..]].concat();
        ctype.has_pointer.set(item.has_pointer.get());
        ctype.target.set(item_class.into_obj().ok());
        ctype.attach(this)?;
        match item.code() {
            Some(Code::Char) => {
                add_attribute(this, "raw", get_raw, set_raw);
                add_attribute(this, "value", get_bytes, set_bytes);
            }
            Some(Code::WideChar) => add_attribute(this, "value", get_text, set_text),
            _ => {}
        }
        Ok(())
    }
}

#[builtins("_ctypes.Array")]
mod methods {
    use super::*;

    #[def("__new__(cls, /, *args, **kwargs)")]
    fn new(class: &Obj<Class>, _: &[Value], _: Keywords) -> PyResult<Obj<Data>> {
        Data::new(class)
    }

    #[def("__init__(self, /, *args, **kwargs)")]
    fn init(this: &Value, values: &[Value], _: Keywords) -> PyResult<()> {
        values.iter().enumerate().try_for_each(|(index, value)| ops::set_item(this, &index.into(), value))
    }

    #[def("__len__(self, /)")]
    fn len(this: &Obj<Data>) -> PyResult<usize> {
        Ok(items(this)?.1)
    }

    #[def("__getitem__(self, key, /)")]
    fn get_item(this: &Obj<Data>, key: &Value) -> PyResult {
        let Some(subscript) = Subscript::find(key)? else { fail!(TypeError, "indices must be integers") };
        let (items, length) = items(this)?;
        match subscript {
            Subscript::Index(index) => items.at(position(index, length)?).load(),
            Subscript::Slice(bounds) => {
                let span = bounds.fit(length);
                items.slice(span.start, span.step, span.count)
            }
        }
    }

    #[def("__setitem__(self, key, value, /)")]
    fn set_item(this: &Obj<Data>, key: &Value, value: &Value) -> PyResult<()> {
        let Some(subscript) = Subscript::find(key)? else { fail!(TypeError, "indices must be integer") };
        let (items, length) = items(this)?;
        let span = match subscript {
            Subscript::Index(index) => return items.at(position(index, length)?).store(value),
            Subscript::Slice(bounds) => bounds.fit(length),
        };
        if ops::len(value).unless(&exc::TypeError)? != Some(span.count) {
            fail!(ValueError, "Can only assign sequence of same size");
        }
        for (index, position) in span.positions().enumerate() {
            items.at(position as i64).store(&ops::get_item(value, &index.into())?)?;
        }
        Ok(())
    }

    #[def("__delitem__(self, key, /)")]
    fn delete_item(_: &Obj<Data>, _: &Value) -> PyResult<()> {
        fail!(TypeError, "Array does not support item deletion")
    }

    /// Arrays are generic over the type of their items.
    #[def("__class_getitem__(cls, key, /)")]
    fn alias(class: &Obj<Class>, key: &Value) -> PyResult {
        class::generic_alias(class, key)
    }
}
