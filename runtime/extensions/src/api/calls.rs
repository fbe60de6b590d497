//! Calls in both directions, and their arguments in C's forms.
#![allow(unsafe_code)]

use ophid_runtime::memory::{self, ArgBuffer};
use ophid_runtime::types::cell::Cell;
use ophid_runtime::types::str::intern;

use super::building;
use super::objects::own_slot;
use crate::abi::{Address, Place as SlotPlace, Variadic};
use crate::boundary::{Finish, call_python, failure, slice};
use crate::mirror::{self, borrow};
use crate::prelude::*;

/// The bit of the count which lets the callee use the word before the arguments.
const MAY_PREPEND: usize = 1 << (usize::BITS - 1);

pub type Vectorcall = extern "C" fn(&Object, *const Owned, usize, Option<&Object>) -> Option<Owned>;

#[inline]
pub fn vectorcall_of(callee: &Object) -> Option<Vectorcall> {
    let offset = Some(callee.class().vectorcall_offset.get())
        .filter(|offset| *offset > 0 && callee.class().has(flag::VECTORCALL))?;
    // SAFETY: the type says so.
    unsafe { callee.part::<std::cell::Cell<Option<Vectorcall>>>(offset) }.get()
}

/// For the mirrors of callables.
pub fn vectorcall_address() -> Option<Address> {
    Address::of(functions::PyObject_Vectorcall as _)
}

fn tuple_of<'a>(length: usize, items: impl Iterator<Item = &'a Value>) -> Owned {
    if length == 0 {
        return mirror_of(Tuple::empty().as_value());
    }
    let tuple = mirror::new_tuple(length);
    tuple.view().references().iter().zip(items).for_each(|(field, item)| field.set(mirror_of(item)));
    tuple
}

/// A tuple, and a dict unless there are no keywords.
#[inline]
pub fn pack_arguments(args: &[Value], keywords: Keywords) -> (Owned, Option<Owned>) {
    let named = (!keywords.is_empty()).then(|| {
        let dict = Dict::new();
        keywords.iter().for_each(|(name, value)| dict.set_name(name, value.clone()));
        mirror_of(dict.as_value())
    });
    (tuple_of(args.len(), args.iter()), named)
}

/// Lends an array of the values, the number of positional ones, and the names of the others.
#[inline]
pub fn pass_vector<R>(
    args: &[Value],
    keywords: Keywords,
    call: impl FnOnce(*const Owned, usize, Option<&Object>) -> R,
) -> R {
    let named = if keywords.is_empty() { 0 } else { keywords.iter().count() };
    let mut vector = Vec::with_capacity(args.len() + named);
    vector.extend(args.iter().map(mirror_of));
    let names = (named > 0).then(|| {
        vector.extend(keywords.iter().map(|(_, value)| mirror_of(value)));
        tuple_of(named, keywords.iter().map(|(name, _)| name.as_value()))
    });
    call(vector.as_ptr(), args.len(), names.as_deref())
}

fn values<'a>(first: Option<Value>, rest: impl ExactSizeIterator<Item = Option<&'a Object>>) -> PyResult<Vec<Value>> {
    let mut values = memory::short_vec(rest.len() + 1);
    values.extend(first);
    for object in rest {
        values.push(value_of(crate::boundary::required(object)?)?);
    }
    Ok(values)
}

fn add_keywords(positional: Vec<Value>, keywords: Option<&Object>) -> PyResult<ArgBuffer> {
    let Some(keywords) = keywords.map(borrow).transpose()? else { return Ok(ArgBuffer::with_room(positional, 0)) };
    let keywords = keywords.downcast::<Dict>().ok_or_else(|| error!(TypeError, "keyword list must be a dictionary"))?;
    let mut buffer = ArgBuffer::with_room(positional, keywords.len());
    for item in keywords.items() {
        buffer
            .push_keyword(item.key.into_obj().map_err(|_| error!(TypeError, "keywords must be strings"))?, item.value);
    }
    Ok(buffer)
}

/// Lends the arguments in a tuple and a dict, after `first`.
pub fn with_arguments(
    first: Option<Value>,
    args: Option<&Object>,
    keywords: Option<&Object>,
    call: impl FnOnce(Args) -> PyResult,
) -> PyResult {
    let tuple = args
        .map(|args| args.as_tuple().ok_or_else(|| error!(TypeError, "argument list must be a tuple")))
        .transpose()?;
    add_keywords(values(first, tuple.map_or(&[][..], |tuple| tuple.items()).iter().map(Field::peek))?, keywords)?
        .pass(call)
}

/// The arguments of a vectorcall.
struct Vector<'a> {
    positional: &'a [Option<&'a Object>],
    named: &'a [Option<&'a Object>],
    names: Option<&'a Object>,
}

impl<'a> Vector<'a> {
    fn plain(positional: &'a [Option<&'a Object>]) -> Vector<'a> {
        Vector { positional, named: &[], names: None }
    }

    /// # Safety
    /// These are what C has passed.
    unsafe fn new(start: *const Option<&'a Object>, count: usize, names: Option<&'a Object>) -> PyResult<Vector<'a>> {
        let (count, named) =
            (count & !MAY_PREPEND, names.and_then(Object::as_tuple).map_or(0, |names| names.size.get()));
        // SAFETY: the caller's promise.
        let (positional, named) = unsafe { slice(start, (count + named) as isize) }?.split_at(count);
        Ok(Vector { positional, named, names })
    }

    fn call_value(&self, callee: &Value) -> PyResult {
        let mut buffer = ArgBuffer::with_room(values(None, self.positional.iter().copied())?, self.named.len());
        for (name, value) in self.names.iter().flat_map(|names| names.view().references()).zip(self.named) {
            let name = value_of(name.peek().ok_or_else(bad_call)?)?
                .into_obj()
                .map_err(|_| error!(TypeError, "keywords must be strings"))?;
            buffer.push_keyword(name, value_of(value.ok_or_else(bad_call)?)?);
        }
        call_python(|| buffer.pass(|args| ops::call_args(callee, args)))
    }

    fn call(&self, callee: &Object) -> PyResult<Owned> {
        match vectorcall_of(callee).filter(|_| callee.class().origin.get() == Origin::Foreign) {
            Some(call) => {
                ophid_runtime::exec::stack::check(" while calling a Python object")?;
                call(callee, self.positional.as_ptr().cast(), self.positional.len(), self.names).ok_or_else(failure)
            }
            None => self.call_value(&*borrow(callee)?).map(mirror::give),
        }
    }
}

fn call(callee: &Object, args: Option<&Object>, keywords: Option<&Object>) -> PyResult<Owned> {
    type Call = extern "C" fn(&Object, &Object, Option<&Object>) -> Option<Owned>;
    if let Some((call, args)) =
        own_slot::<Call>(callee, SlotPlace::CALL).zip(args.filter(|args| args.as_tuple().is_some()))
    {
        ophid_runtime::exec::stack::check(" while calling a Python object")?;
        return call(callee, args, keywords).ok_or_else(failure);
    }
    let callee = borrow(callee)?;
    with_arguments(None, args, keywords, |args| call_python(|| ops::call_args(&callee, args))).map(mirror::give)
}

/// What the definition of one of the runtime's own functions points to. Its receiver is a cell that holds the function.
pub extern "C" fn call_content(
    cell: &Object,
    start: *const Option<&Object>,
    count: usize,
    names: Option<&Object>,
) -> Option<Owned> {
    let function =
        value_of(cell).and_then(|cell| cell.downcast::<Cell>().and_then(|cell| cell.0.get()).ok_or_else(bad_call));
    // SAFETY: they come from C.
    function.and_then(|function| unsafe { Vector::new(start, count, names) }?.call_value(&function)).finish()
}

fn call_with_format(callee: &Value, format: Option<&CStr>, rest: &mut Variadic) -> PyResult {
    let mut built = building::build_all(format.map_or(&[], CStr::to_bytes), rest)?;
    let tuple =
        built.pop_if(|only| only.as_tuple().is_some() && format.is_some_and(|it| building::count(it.to_bytes()) == 1));
    let args = match &tuple {
        Some(tuple) => values(None, tuple.view().references().iter().map(Field::peek))?,
        None => values(None, built.iter().map(|object| Some(&**object)))?,
    };
    call_python(|| ops::call_args(callee, Args::new(&args)))
}

fn objects_until_null<'a>(rest: &mut Variadic) -> Vec<Option<&'a Object>> {
    std::iter::from_fn(|| rest.pointer::<Option<&Object>>()).map(Some).collect()
}

#[exported]
mod functions {
    use super::*;

    fn PyObject_Call(callee: &Object, args: Option<&Object>, keywords: Option<&Object>) -> PyResult<Owned> {
        call(callee, args, keywords)
    }

    fn PyObject_CallObject(callee: &Object, args: Option<&Object>) -> PyResult<Owned> {
        call(callee, args, None)
    }

    fn PyObject_CallNoArgs(callee: &Object) -> PyResult<Owned> {
        Vector::plain(&[]).call(callee)
    }

    fn PyObject_CallOneArg(callee: &Object, argument: &Object) -> PyResult<Owned> {
        Vector::plain(&[Some(argument)]).call(callee)
    }

    fn PyObject_Vectorcall(
        callee: &Object,
        start: *const Option<&Object>,
        count: usize,
        names: Option<&Object>,
    ) -> PyResult<Owned> {
        // SAFETY: they come from C.
        unsafe { Vector::new(start, count, names) }?.call(callee)
    }

    fn PyObject_VectorcallDict(
        callee: &Object,
        start: *const Option<&Object>,
        count: usize,
        keywords: Option<&Object>,
    ) -> PyResult<Owned> {
        // SAFETY: they come from C.
        let vector = unsafe { Vector::new(start, count, None) }?;
        if keywords.is_none() {
            return vector.call(callee);
        }
        let (callee, buffer) =
            (borrow(callee)?, add_keywords(values(None, vector.positional.iter().copied())?, keywords)?);
        call_python(|| buffer.pass(|args| ops::call_args(&callee, args))).map(mirror::give)
    }

    fn PyObject_VectorcallMethod(
        name: &Obj<Str>,
        start: *const Option<&Object>,
        count: usize,
        names: Option<&Object>,
    ) -> PyResult {
        // SAFETY: they come from C.
        let vector = unsafe { Vector::new(start, count, names) }?;
        let Some((Some(receiver), positional)) = vector.positional.split_first() else { return Err(bad_call()) };
        Vector { positional, ..vector }.call_value(&ops::get_attr(&*borrow(receiver)?, name)?)
    }

    /// C makes this the `tp_call` of a type, so it must not come back to that.
    fn PyVectorcall_Call(callee: &Object, args: Option<&Object>, keywords: Option<&Object>) -> PyResult<Owned> {
        let offset = Some(callee.class().vectorcall_offset.get()).filter(|offset| *offset > 0);
        // SAFETY: the type says so.
        let Some(call) =
            offset.and_then(|offset| unsafe { callee.part::<std::cell::Cell<Option<Vectorcall>>>(offset) }.get())
        else {
            fail!(TypeError, "'{}' object does not support vectorcall", callee.class().title())
        };
        let (items, named) =
            (args.map_or(&[][..], |args| args.view().references()), add_keywords(Vec::new(), keywords)?);
        let mut vector: Vec<Owned> = items.iter().filter_map(Field::get).collect();
        vector.extend(named.keywords().iter().map(|(_, value)| mirror_of(value)));
        let count = vector.len() - items.len();
        let names = (count > 0).then(|| tuple_of(count, named.keywords().iter().map(|(name, _)| name.as_value())));
        call(callee, vector.as_ptr(), items.len(), names.as_deref()).ok_or_else(failure)
    }

    fn PyVectorcall_Function(callee: &Object) -> Option<Vectorcall> {
        vectorcall_of(callee)
    }

    fn PyVectorcall_NARGS(count: usize) -> usize {
        count & !MAY_PREPEND
    }

    fn ophid_call_with_format(callee: &Value, format: Option<&CStr>, mut rest: Variadic) -> PyResult {
        call_with_format(callee, format, &mut rest)
    }

    fn ophid_call_method_with_format(
        object: &Value,
        name: &str,
        format: Option<&CStr>,
        mut rest: Variadic,
    ) -> PyResult {
        call_with_format(&ops::get_attr(object, &intern::text(name))?, format, &mut rest)
    }

    fn ophid_call_with_objects(callee: &Object, mut rest: Variadic) -> PyResult<Owned> {
        Vector::plain(&objects_until_null(&mut rest)).call(callee)
    }

    fn ophid_call_method_with_objects(object: &Value, name: &Obj<Str>, mut rest: Variadic) -> PyResult {
        Vector::plain(&objects_until_null(&mut rest)).call_value(&ops::get_attr(object, name)?)
    }
}
