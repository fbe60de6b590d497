//! The protocols of sequences, mappings and iterators.

use ophid_runtime::exec::generator::Step;
use ophid_runtime::types::slice::{self, Slice};
use ophid_runtime::types::{generator, iterators, tuple};

use super::objects::own_slot;
use super::{builtin, family, found, imported, quietly};
use crate::abi::Place as SlotPlace;
use crate::abi::statics::{PyList_Type, PyTuple_Type};
use crate::boundary::{Success, call_python, failure};
use crate::mirror::{borrow, containers, give};
use crate::prelude::*;

/// The items of a plain list or tuple. Working on these spares comparing a list with its value.
#[inline]
fn items_in_mirror(object: &Object) -> Option<&[Field]> {
    match object.view() {
        View::List(list) if object.is_exactly(&PyList_Type) => Some(containers::current(list).items()),
        View::Tuple(tuple) if object.is_exactly(&PyTuple_Type) => Some(tuple.items()),
        _ => None,
    }
}

pub fn length_in_mirror(object: &Object) -> Option<usize> {
    items_in_mirror(object).map(<[Field]>::len)
}

pub fn item_in_mirror(object: &Object, index: isize) -> Option<Owned> {
    let items = items_in_mirror(object)?;
    items.get(if index < 0 { items.len().wrapping_add_signed(index) } else { index as usize })?.get()
}

pub fn length((): (), object: &Object) -> PyResult<usize> {
    length_in_mirror(object).map_or_else(|| ops::len(&*borrow(object)?), Ok)
}

family! {
    fn(object: &Object) -> PyResult<usize> = length(object);
    PyObject_Size => (),
    PyObject_Length => (),
    PyMapping_Size => (),
    PyMapping_Length => (),
}

fn sequence_length((): (), object: &Object) -> PyResult<usize> {
    if object.class().slot(SlotPlace::Sequence(0)).is_none() && object.class().slot(SlotPlace::Mapping(0)).is_some() {
        fail!(TypeError, "{} is not a sequence", object.class().title());
    }
    length((), object)
}

family! {
    fn(object: &Object) -> PyResult<usize> = sequence_length(object);
    PySequence_Size => (),
    PySequence_Length => (),
}

/// Refuses an object that lacks a slot of sequences.
fn sequence<'a>(object: &'a Object, place: SlotPlace, complaint: &str) -> PyResult<&'a Object> {
    match (object.class().slot(place), object.class().slot(SlotPlace::SUBSCRIPT)) {
        (Some(_), _) => Ok(object),
        (None, Some(_)) => fail!(TypeError, "{} is not a sequence", object.class().title()),
        (None, None) => fail!(TypeError, "'{}' object {complaint}", object.class().title()),
    }
}

pub fn is_sequence(object: &Object) -> bool {
    object.as_dict().is_none() && object.class().slot(SlotPlace::ITEM).is_some()
}

pub fn span(start: isize, stop: isize) -> Value {
    Value::new(Slice { start: (start as i64).into(), stop: (stop as i64).into(), step: Value::NONE })
}

fn store(object: &Value, key: &Value, value: Option<&Value>) -> PyResult<()> {
    value.map_or_else(|| ops::del_item(object, key), |value| ops::set_item(object, key, value))
}

fn find_item(object: &Value, key: &Value) -> PyResult<Option<Value>> {
    object.exact::<Dict>().map_or_else(|| ops::get_item(object, key).unless(&exc::KeyError), |dict| dict.get(key))
}

/// Concatenates or repeats.
fn join((op, is_in_place, place): (BinaryOp, bool, usize), object: &Object, operand: &Value) -> PyResult {
    if object.class().slot(SlotPlace::Sequence(place)).is_none() && !is_sequence(object) {
        let what = if op == BinaryOp::Add { "concatenated" } else { "repeated" };
        fail!(TypeError, "'{}' object can't be {what}", object.class().title());
    }
    // NumPy's `+` is no concatenation.
    match (own_slot::<extern "C" fn(&Object, &Object) -> Option<Owned>>(object, SlotPlace::Sequence(1)), op) {
        (Some(concatenate), BinaryOp::Add) if !is_in_place => call_c(|| concatenate(object, &mirror_of(operand))),
        _ if is_in_place => ops::in_place(op, &*borrow(object)?, operand),
        _ => ops::binary(op, &*borrow(object)?, operand),
    }
}

family! {
    fn(object: &Object, other: &Value) -> PyResult = join(object, other);
    PySequence_Concat => (BinaryOp::Add, false, 1),
    PySequence_InPlaceConcat => (BinaryOp::Add, true, 8),
}

family! {
    fn(object: &Object, count: i64) -> PyResult = join(object, &count.into());
    PySequence_Repeat => (BinaryOp::Mul, false, 2),
    PySequence_InPlaceRepeat => (BinaryOp::Mul, true, 9),
}

fn listed(method: &Obj<Str>, mapping: &Value) -> PyResult {
    ops::to_vec(&ops::call_method(mapping, method, [])?).map(Value::from)
}

family! {
    fn(mapping: &Value) -> PyResult = listed(mapping);
    PyMapping_Keys => name!("keys"),
    PyMapping_Values => name!("values"),
    PyMapping_Items => name!("items"),
}

fn next(iterator: &Object) -> PyResult<Option<Owned>> {
    match iterator.class().next.get() {
        Some(next) if iterator.class().origin.get() == Origin::Foreign => match next(iterator) {
            None if crate::abi::ThreadState::current().exception.peek().is_some() => {
                Err(failure()).unless(&exc::StopIteration)
            }
            item => Ok(item),
        },
        _ => Ok(call_python(|| ops::next(&*borrow(iterator)?))?.map(give)),
    }
}

/// As `slice.indices` does. Gives the number of items.
fn fit(length: isize, start: &mut isize, stop: &mut isize, step: isize) -> isize {
    let bounds = slice::Bounds { start: *start as i64, stop: *stop as i64, step: step as i64 };
    [*start, *stop] = bounds.ends(length as i64).map(|end| end as isize);
    bounds.fit(length as usize).count as isize
}

fn unpack(slice: &Slice) -> PyResult<[isize; 3]> {
    slice.bounds().map(|bounds| [bounds.start, bounds.stop, bounds.step.max(-i64::MAX)].map(|bound| bound as isize))
}

#[exported]
mod functions {
    use super::*;

    fn PyObject_GetItem(object: &Object, key: &Object) -> PyResult<Owned> {
        let index = key.as_int().and_then(|index| index.to_word());
        if let Some(item) = index.and_then(|index| item_in_mirror(object, index as isize)) {
            return Ok(item);
        }
        match own_slot::<extern "C" fn(&Object, &Object) -> Option<Owned>>(object, SlotPlace::SUBSCRIPT) {
            Some(subscript) => subscript(object, key).ok_or_else(failure),
            None => ops::get_item(&*borrow(object)?, &*borrow(key)?).map(give),
        }
    }

    fn PyObject_SetItem(object: &Value, key: &Value, value: &Value) -> PyResult<()> {
        match super::super::dicts::owner_of(object).zip(key.downcast::<Str>()) {
            Some((class, name)) => drop(class.set_own(name, Some(value.clone()))),
            None => ops::set_item(object, key, value)?,
        }
        Ok(())
    }

    fn PyObject_DelItem(object: &Value, key: &Value) -> PyResult<()> {
        ops::del_item(object, key)
    }

    fn PyObject_DelItemString(object: &Value, key: &str) -> PyResult<()> {
        ops::del_item(object, &key.into())
    }

    fn PyObject_LengthHint(object: &Value, default: isize) -> PyResult<isize> {
        Ok(ops::length_hint(object)?.map_or(default, |length| length as isize))
    }

    fn PySequence_Check(object: &Object) -> c_int {
        is_sequence(object).into()
    }

    fn PySequence_GetItem(object: &Object, index: isize) -> PyResult<Owned> {
        if let Some(item) = item_in_mirror(object, index) {
            return Ok(item);
        }
        let object = sequence(object, SlotPlace::ITEM, "does not support indexing")?;
        match own_slot::<extern "C" fn(&Object, isize) -> Option<Owned>>(object, SlotPlace::ITEM).filter(|_| index >= 0)
        {
            Some(item) => item(object, index).ok_or_else(failure),
            None => ops::get_item(&*borrow(object)?, &(index as i64).into()).map(give),
        }
    }

    fn PySequence_SetItem(object: &Object, index: i64, value: Option<&Value>) -> PyResult<()> {
        let object = sequence(object, SlotPlace::Sequence(5), "does not support item assignment")?;
        store(&*borrow(object)?, &index.into(), value)
    }

    fn PySequence_DelItem(object: &Object, index: i64) -> PyResult<()> {
        ops::del_item(
            &*borrow(sequence(object, SlotPlace::Sequence(5), "doesn't support item deletion")?)?,
            &index.into(),
        )
    }

    fn PySequence_GetSlice(object: &Value, start: isize, stop: isize) -> PyResult {
        ops::get_item(object, &span(start, stop))
    }

    fn PySequence_SetSlice(object: &Value, start: isize, stop: isize, value: Option<&Value>) -> PyResult<()> {
        store(object, &span(start, stop), value)
    }

    fn PySequence_DelSlice(object: &Value, start: isize, stop: isize) -> PyResult<()> {
        ops::del_item(object, &span(start, stop))
    }

    fn PySequence_Contains(object: &Value, item: &Value) -> PyResult<bool> {
        ops::contains(object, item)
    }

    fn PySequence_Count(object: &Value, item: &Value) -> PyResult<i64> {
        ops::to_i64(&ops::call(&imported("_operator", name!("countOf"))?, [object, item])?)
    }

    fn PySequence_Index(object: &Value, item: &Value) -> PyResult<i64> {
        ops::to_i64(&ops::call(&imported("_operator", name!("indexOf"))?, [object, item])?)
    }

    fn PySequence_List(iterable: &Value) -> PyResult {
        ops::to_vec(iterable).map(Value::from)
    }

    fn PySequence_Tuple(iterable: &Object) -> PyResult<Owned> {
        if iterable.is_exactly(&PyTuple_Type) {
            return Ok(iterable.to_owned());
        }
        tuple::from_iterable(&*borrow(iterable)?).map(|tuple| give(tuple.into()))
    }

    fn PySequence_Fast(iterable: &Object, complaint: &str) -> PyResult<Owned> {
        if items_in_mirror(iterable).is_some() {
            return Ok(iterable.to_owned());
        }
        let iterator =
            ops::iter(&*borrow(iterable)?).unless(&exc::TypeError)?.ok_or_else(|| error!(TypeError, "{complaint}"))?;
        ops::to_vec(&iterator).map(|items| give(items.into()))
    }

    fn PyMapping_Check(object: Option<&Object>) -> c_int {
        object.is_some_and(|object| object.class().slot(SlotPlace::SUBSCRIPT).is_some()).into()
    }

    fn PyMapping_GetItemString(object: &Value, key: &str) -> PyResult {
        ops::get_item(object, &key.into())
    }

    fn PyMapping_SetItemString(object: &Value, key: &str, value: &Value) -> PyResult<()> {
        ops::set_item(object, &key.into(), value)
    }

    fn PyMapping_GetOptionalItem(object: &Value, key: &Value, out: Out<Option<Owned>>) -> PyResult<bool> {
        found(find_item(object, key), out)
    }

    fn PyMapping_GetOptionalItemString(object: &Value, key: &str, out: Out<Option<Owned>>) -> PyResult<bool> {
        found(find_item(object, &key.into()), out)
    }

    fn PyMapping_HasKeyWithError(object: &Value, key: &Value) -> PyResult<bool> {
        Ok(find_item(object, key)?.is_some())
    }

    fn PyMapping_HasKeyStringWithError(object: &Value, key: &str) -> PyResult<bool> {
        Ok(find_item(object, &key.into())?.is_some())
    }

    fn PyMapping_HasKey(object: &Value, key: &Value) -> PyResult<bool> {
        quietly(find_item(object, key).map(|item| item.is_some()))
    }

    fn PyMapping_HasKeyString(object: &Value, key: &str) -> PyResult<bool> {
        quietly(find_item(object, &key.into()).map(|item| item.is_some()))
    }

    fn PyObject_GetIter(object: &Value) -> PyResult {
        ops::iter(object)
    }

    fn PyObject_GetAIter(object: &Value) -> PyResult {
        ops::call(&builtin(name!("aiter"))?, [object])
    }

    fn PySeqIter_New(sequence: &Value) -> PyResult {
        Ok(iterators::by_index(sequence.clone()))
    }

    fn PyCallIter_New(callable: &Value, sentinel: &Value) -> PyResult {
        Ok(iterators::by_calling(callable.clone(), sentinel.clone()))
    }

    fn PyIter_Check(object: &Object) -> c_int {
        object.class().next.get().is_some().into()
    }

    fn PyAIter_Check(object: &Object) -> c_int {
        object.class().slot(SlotPlace::Async(2)).is_some().into()
    }

    fn PyIter_Next(iterator: &Object) -> PyResult<Option<Owned>> {
        next(iterator)
    }

    fn PyIter_NextItem(iterator: &Object, mut out: Out<Option<Owned>>) -> PyResult<bool> {
        out.put(None);
        Ok(next(iterator)?.map(|item| out.put(Some(item))).is_some())
    }

    /// Gives 1 for an item that is yielded, and 0 for the result.
    fn PyIter_Send(iterator: &Value, input: &Value, mut out: Out<Option<Owned>>) -> PyResult<bool> {
        out.put(None);
        let (is_yielded, value) = match call_python(|| generator::resume(iterator, Ok(input.clone())))? {
            Step::Yielded(item) => (true, item),
            Step::Returned(result) => (false, result),
        };
        out.put(Some(give(value)));
        Ok(is_yielded)
    }

    fn _PyObject_NextNotImplemented(object: &Object) -> PyResult {
        fail!(TypeError, "'{}' object is not iterable", object.class().title())
    }

    fn PySlice_New(start: Option<&Value>, stop: Option<&Value>, step: Option<&Value>) -> PyResult {
        let [start, stop, step] = [start, stop, step].map(|bound| bound.cloned().unwrap_or_default());
        Ok(Value::new(Slice { start, stop, step }))
    }

    fn PySlice_Unpack(slice: &Obj<Slice>, start: Out<isize>, stop: Out<isize>, step: Out<isize>) -> PyResult<()> {
        unpack(slice).map(|bounds| [start, stop, step].iter_mut().zip(bounds).for_each(|(out, bound)| out.put(bound)))
    }

    fn PySlice_AdjustIndices(length: isize, start: &mut isize, stop: &mut isize, step: isize) -> isize {
        fit(length, start, stop, step)
    }

    fn PySlice_GetIndicesEx(
        slice: &Obj<Slice>,
        length: isize,
        start: Out<isize>,
        stop: Out<isize>,
        step: Out<isize>,
        count: Out<isize>,
    ) -> PyResult<()> {
        let [mut first, mut end, stride] = unpack(slice)?;
        let items = fit(length, &mut first, &mut end, stride);
        [start, stop, step, count]
            .iter_mut()
            .zip([first, end, stride, items])
            .for_each(|(out, number)| out.put(number));
        Ok(())
    }

    fn _PyEval_SliceIndex(bound: &Value, mut out: Out<i64>) -> PyResult<Success> {
        slice::bound(bound)?.inspect(|bound| out.put(*bound));
        Ok(Success)
    }
}
