//! `tuple`, and the struct sequences that derive from it.

use ophid_runtime::types::tuple::record;

use crate::abi::layouts::TupleObject;
use crate::abi::{Table, Variadic};
use crate::classes;
use crate::mirror::{self, text};
use crate::prelude::*;

fn tuple(object: &Object) -> PyResult<&TupleObject> {
    object.as_tuple().ok_or_else(bad_call)
}

pub fn tuple_of(items: impl ExactSizeIterator<Item = Option<Owned>>) -> Owned {
    if items.len() == 0 {
        return mirror_of(Tuple::empty().as_value());
    }
    let tuple = mirror::new_tuple(items.len());
    tuple.view().references().iter().zip(items).for_each(|(field, item)| drop(field.replace(item)));
    tuple
}

fn new(length: isize) -> PyResult<Owned> {
    let length = usize::try_from(length).map_err(|_| bad_call())?;
    text::ensure_room(length, size_of::<Field>())?;
    Ok(if length == 0 { mirror_of(Tuple::empty().as_value()) } else { mirror::new_tuple(length) })
}

#[repr(C)]
pub struct RecordField {
    name: CText,
    doc: CText,
}

/// `PyStructSequence_Desc`
#[repr(C)]
pub struct RecordDef {
    name: CText,
    doc: CText,
    fields: Table<RecordField>,
    items: c_int,
}

#[exported]
mod functions {
    use super::*;

    fn PyTuple_New(length: isize) -> PyResult<Owned> {
        new(length)
    }

    fn ophid_pack_tuple(length: usize, mut items: Variadic) -> Owned {
        tuple_of((0..length).map(|_| items.pointer::<Option<&Object>>().map(Object::to_owned)))
    }

    fn PyTuple_Size(object: &Object) -> PyResult<usize> {
        Ok(tuple(object)?.size.get())
    }

    fn PyTuple_GetItem(object: &Object, index: usize) -> PyResult<Lent> {
        Ok(tuple(object)?
            .items()
            .get(index)
            .ok_or_else(|| error!(IndexError, "tuple index out of range"))?
            .peek()
            .into())
    }

    fn PyTuple_SetItem(object: &Object, index: usize, item: Option<Owned>) -> PyResult<()> {
        let items = object.as_tuple().map(TupleObject::items).filter(|_| object.count() == 1).ok_or_else(bad_call)?;
        items.get(index).ok_or_else(|| error!(IndexError, "tuple assignment index out of range"))?.replace(item);
        Ok(())
    }

    fn PyTuple_GetSlice(object: &Object, start: isize, stop: isize) -> PyResult<Owned> {
        let items = tuple(object)?.items();
        let start = (start.max(0) as usize).min(items.len());
        Ok(tuple_of(items[start..(stop.max(0) as usize).clamp(start, items.len())].iter().map(Field::get)))
    }

    fn _PyTuple_Resize(place: &Field, length: isize) -> PyResult<()> {
        let (old, new) = (place.take().ok_or_else(bad_call)?, new(length)?);
        new.view().references().iter().zip(tuple(&old)?.items()).for_each(|(new, old)| drop(new.replace(old.get())));
        place.set(new);
        Ok(())
    }

    fn PyStructSequence_NewType(definition: &RecordDef) -> PyResult<Obj<Class>> {
        let leaked = |text: CText| &*text.text().unwrap_or_default().leak();
        let names: Vec<_> =
            definition.fields.rows(|field| field.name.get().is_none()).map(|field| leaked(field.name)).collect();
        if names.len() != definition.items as usize || names.len() > record::MOST_FIELDS {
            fail!(
                NotImplementedError,
                "a struct sequence from C cannot have hidden fields, or more than {}",
                record::MOST_FIELDS
            );
        }
        let def = Box::leak(Box::new(record::define(leaked(definition.name), &[]).doc(leaked(definition.doc))));
        record::describe(def, &names, def.class().dict());
        Ok(def.class().clone())
    }

    fn PyStructSequence_New(class: &Type) -> PyResult<Owned> {
        let length = ops::to_i64(&ops::get_attr(class_of(class)?.as_value(), name!("n_fields"))?)?;
        classes::allocate(class, length as usize).ok_or_else(exceptions::memory_error)
    }

    fn PyStructSequence_GetItem(object: &Object, index: usize) -> Lent {
        object.view().references().get(index).and_then(Field::peek).into()
    }

    fn PyStructSequence_SetItem(object: &Object, index: usize, item: Option<Owned>) {
        object.view().references().get(index).map(|field| field.replace(item));
    }
}
