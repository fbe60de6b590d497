//! Makes the mirror of a value.

use std::cell::{Cell, RefCell};

use ophid_datetime::parts::{Date, Delta, Moment, Time};
use ophid_runtime::exceptions::Traceback;
use ophid_runtime::memory::Locked;
use ophid_runtime::types::bytes::Bytes;
use ophid_runtime::types::complex::Complex;
use ophid_runtime::types::function::Function;
use ophid_runtime::types::int::IntRef;
use ophid_runtime::types::method::Method;
use ophid_runtime::types::slice::Slice;
use ophid_runtime::types::{float, module};

use super::{containers, link, nested_mirror_of, numbers, text};
use crate::abi::allocation;
use crate::abi::layouts::TupleObject;
use crate::abi::statics::PyTuple_Type;
use crate::api::{buffers, calls};
use crate::classes::instance_method::InstanceMethod;
use crate::classes::{self, functions};
use crate::prelude::*;

/// Deeper than this, a mirror is filled once the stack has unwound.
const MOST_NESTED: usize = 200;

/// Its items are null.
#[inline]
pub fn new_tuple(length: usize) -> Owned {
    let size = size_of::<TupleObject>() + length * size_of::<Field>();
    let object = allocation::mirror(&PyTuple_Type, size, size);
    if let Some(tuple) = object.as_tuple() {
        tuple.size.set(length);
        tuple.hash.set(-1);
    }
    object
}

pub(super) fn create(value: &Value) -> Owned {
    if let Some(text) = value.exact::<Str>() {
        let object = text::copy(text);
        link(&object, value);
        return object;
    } else if let Some(class) = value.downcast::<Class>() {
        return classes::export(class);
    }
    let class = value.class();
    let object = allocate(type_of(&class), value);
    link(&object, value);
    fill_in_turn(&object, value);
    object
}

fn allocate(class: &Type, value: &Value) -> Owned {
    let items = match class.kind.get() {
        Kind::Int => IntRef::of(value).map_or(0, numbers::digit_count),
        Kind::Bytes => value.downcast::<Bytes>().map_or(0, |bytes| bytes.as_slice().len()),
        Kind::Tuple => value.downcast::<Tuple>().map_or(0, |tuple| tuple.len()),
        _ => 0,
    };
    let own =
        class.alloc.get().filter(|_| class.origin.get() != Origin::Runtime).and_then(|it| it(class, items as isize));
    let object = own.or_else(|| classes::allocate(class, items));
    object.unwrap_or_else(|| std::alloc::handle_alloc_error(std::alloc::Layout::new::<Object>()))
}

pub(super) fn fill_in_turn(object: &Object, value: &Value) {
    static DEPTH: Locked<Cell<usize>> = Locked::new(Cell::new(0));
    static POSTPONED: Locked<RefCell<Vec<(Owned, Value)>>> = Locked::new(RefCell::new(Vec::new()));
    if DEPTH.get() >= MOST_NESTED {
        return POSTPONED.borrow_mut().push((object.to_owned(), value.clone()));
    }
    DEPTH.set(DEPTH.get() + 1);
    fill(object, value);
    let next = || POSTPONED.borrow_mut().pop();
    while DEPTH.get() == 1
        && let Some((object, value)) = next()
    {
        fill(&object, &value);
    }
    DEPTH.set(DEPTH.get() - 1);
}

fn set_all<'a>(fields: &[Field], values: impl IntoIterator<Item = &'a Value>) {
    fields.iter().zip(values).for_each(|(field, value)| field.set(nested_mirror_of(value)));
}

fn set_zone(has_zone: &Cell<bool>, field: &Field, zone: &Value) {
    has_zone.set(!zone.is_none());
    field.set(nested_mirror_of(zone));
}

fn fill(object: &Object, value: &Value) {
    match object.view() {
        View::Int(mirror) if let Some(int) = IntRef::of(value) => numbers::write_int(mirror, int),
        View::Float(mirror) => mirror.value.set(float::of(value).unwrap_or_default()),
        View::Complex(mirror) if let Some(complex) = value.downcast::<Complex>() => {
            mirror.real.set(complex.real);
            mirror.imag.set(complex.imag);
        }
        View::Str(mirror) if let Some(text) = value.downcast::<Str>() => text::fill_separately(mirror, text),
        View::Bytes(mirror) if let Some(bytes) = value.downcast::<Bytes>() => {
            mirror.hash.set(-1);
            mirror.write(bytes.as_slice());
        }
        View::Tuple(mirror) if let Some(tuple) = value.downcast::<Tuple>() => {
            mirror.hash.set(-1);
            set_all(mirror.items(), tuple.iter());
            containers::note_nested_lists(mirror);
        }
        View::List(_) | View::Dict(_) | View::Set(_) | View::ByteArray(_) => containers::renew(object, value),
        View::Slice(mirror) if let Some(slice) = value.downcast::<Slice>() => {
            set_all(&mirror.parts, [&slice.start, &slice.stop, &slice.step]);
        }
        View::Function(mirror) if let Some(function) = value.downcast::<Function>() => {
            let [globals, _, rest @ ..] = &mirror.parts;
            globals.set(nested_mirror_of(function.globals.as_value()));
            set_all(rest, &[function.name().into(), function.qualname().into(), function.code().into()]);
            mirror.vectorcall.set(calls::vectorcall_address());
        }
        View::Method(mirror) if let Some(method) = value.downcast::<Method>() => {
            set_all(&mirror.parts, [&method.function, &method.receiver]);
            mirror.vectorcall.set(calls::vectorcall_address());
        }
        View::InstanceMethod(mirror) if let Some(method) = value.downcast::<InstanceMethod>() => {
            mirror.function.set(nested_mirror_of(&method.0));
        }
        View::CFunction(mirror) => functions::fill_function(mirror, value),
        View::Descriptor(mirror) => functions::fill_descriptor(mirror, value),
        View::Exception(mirror) if let Some(exception) = value.downcast::<Exception>() => {
            mirror.parts[1].set(nested_mirror_of(exception.args().as_value()));
            mirror.stop_value().inspect(|field| field.set(nested_mirror_of(&exception.field(0).into())));
        }
        View::Traceback(mirror) if let Some(entry) = value.downcast::<Traceback>() => {
            mirror.parts[0].replace(entry.next.get().map(|next| nested_mirror_of(next.as_value())));
            mirror.parts[1].set(nested_mirror_of(entry.frame.as_value()));
            mirror.line.set(entry.line());
        }
        View::MemoryView(mirror) => buffers::fill_memory_view(mirror, value),
        View::Module(mirror) => {
            drop(mirror.dict.replace(module::globals(value).map(|it| nested_mirror_of(it.as_value()))))
        }
        View::Date(mirror) if let Some(date) = value.downcast::<Date>() => {
            mirror.hash.set(-1);
            mirror.day.set(date.0.state());
        }
        View::Time(mirror) if let Some(time) = value.downcast::<Time>() => {
            mirror.hash.set(-1);
            mirror.clock.set(time.clock.state());
            mirror.fold.set(time.clock.fold);
            set_zone(&mirror.has_zone, &mirror.zone, &time.zone);
        }
        View::DateTime(mirror) if let Some(moment) = value.downcast::<Moment>() => {
            mirror.hash.set(-1);
            mirror.day.set(moment.day.state());
            mirror.clock.set(moment.clock.state());
            mirror.fold.set(moment.clock.fold);
            set_zone(&mirror.has_zone, &mirror.zone, &moment.zone);
        }
        View::Delta(mirror) if let Some(delta) = value.downcast::<Delta>() => {
            mirror.hash.set(-1);
            mirror.parts.set([delta.days, delta.seconds, delta.microseconds]);
        }
        _ => {}
    }
}
