//! `list`

use ophid_runtime::types::list::{self, LIST};

use super::call_native;
use super::sequences::span;
use super::tuples::tuple_of;
use crate::abi::allocation;
use crate::abi::layouts::ListObject;
use crate::abi::statics::PyList_Type;
use crate::mirror::{containers, text};
use crate::prelude::*;

#[inline]
fn mirror(object: &Object) -> PyResult<&ListObject> {
    object.as_list().map(containers::current).ok_or_else(bad_call)
}

pub fn list_of(items: impl ExactSizeIterator<Item = Option<Owned>>) -> Owned {
    let object = allocation::mirror(&PyList_Type, size_of::<ListObject>(), size_of::<ListObject>());
    if let Some(list) = object.as_list() {
        list.resize(items.len());
        list.items().iter().zip(items).for_each(|(field, item)| drop(field.replace(item)));
    }
    object
}

fn item(object: &Object, index: usize) -> PyResult<Option<&Object>> {
    Ok(mirror(object)?.items().get(index).ok_or_else(|| error!(IndexError, "list index out of range"))?.peek())
}

#[exported]
mod functions {
    use super::*;

    fn PyList_New(length: isize) -> PyResult<Owned> {
        let length = usize::try_from(length).map_err(|_| bad_call())?;
        text::ensure_room(length, 2 * size_of::<Field>()).map(|()| list_of((0..length).map(|_| None)))
    }

    fn PyList_Size(object: &Object) -> PyResult<usize> {
        Ok(mirror(object)?.size.get())
    }

    fn PyList_GetItem(object: &Object, index: usize) -> PyResult<Lent> {
        item(object, index).map(Lent::from)
    }

    fn PyList_GetItemRef(object: &Object, index: usize) -> PyResult<Option<Owned>> {
        if object.as_list().is_none() {
            fail!(TypeError, "expected a list");
        }
        Ok(item(object, index)?.map(Object::to_owned))
    }

    fn PyList_SetItem(object: &Object, index: usize, item: Option<Owned>) -> PyResult<()> {
        if index >= mirror(object)?.size.get() {
            fail!(IndexError, "list assignment index out of range");
        }
        containers::store_item(mirror(object)?, index, item).map(drop)
    }

    fn PyList_Append(object: &Object, item: &Object) -> PyResult<()> {
        let list = mirror(object)?;
        containers::store_item(list, list.size.get(), Some(item.to_owned())).map(drop)
    }

    fn PyList_Insert(list: &Obj<List>, index: i64, item: &Value) -> PyResult<()> {
        call_native(&LIST, name!("insert"), [list.as_value(), &index.into(), item]).map(drop)
    }

    fn PyList_Extend(list: &Obj<List>, iterable: &Value) -> PyResult<()> {
        list::extend(list, iterable)
    }

    fn PyList_Clear(list: &Obj<List>) -> PyResult<()> {
        list.swap(Vec::new());
        Ok(())
    }

    fn PyList_GetSlice(object: &Object, start: isize, stop: isize) -> PyResult<Owned> {
        let items = mirror(object)?.items();
        let start = (start.max(0) as usize).min(items.len());
        Ok(list_of(items[start..(stop.max(0) as usize).clamp(start, items.len())].iter().map(Field::get)))
    }

    fn PyList_SetSlice(list: &Obj<List>, start: isize, stop: isize, items: Option<&Value>) -> PyResult<()> {
        list::set_item(list, &span(start.max(0), stop.max(0)), items.unwrap_or(Tuple::empty().as_value()))
    }

    fn PyList_Sort(list: &Obj<List>) -> PyResult<()> {
        call_native(&LIST, name!("sort"), [list.as_value()]).map(drop)
    }

    fn PyList_Reverse(list: &Obj<List>) -> PyResult<()> {
        list.reverse();
        Ok(())
    }

    fn PyList_AsTuple(object: &Object) -> PyResult<Owned> {
        Ok(tuple_of(mirror(object)?.items().iter().map(Field::get)))
    }
}
