//! The mirror of a class of the runtime's or of the program's.

use std::mem::offset_of;

use ophid_datetime::parts::{DATE, DATETIME, TIME, TIMEDELTA};
use ophid_runtime::call::{Builtin, MethodDescriptor};
use ophid_runtime::exceptions::TRACEBACK;
use ophid_runtime::import;
use ophid_runtime::types::str::intern;
use ophid_runtime::types::{self, builtin, descriptors, singletons};

use super::functions::{CFunction, Target};
use super::instance_method::INSTANCE_METHOD;
use super::slots::{self, Protocol, Row, Source};
use super::{allocate, derived, link_type};
use crate::abi::layouts::{self, StrObject};
use crate::abi::statics::{self, PyModuleDef_Type, PyType_Type, StaticType};
use crate::abi::{Address, HeapType, Place};
use crate::api::{memory, objects};
use crate::mirror::{self, collector, lifetime};
use crate::prelude::*;

/// A subclass comes before its base.
static KINDS: &[(&TypeDef, Kind)] = &[
    (&types::class::TYPE, Kind::Type),
    (&types::int::INT, Kind::Int),
    (&types::float::FLOAT, Kind::Float),
    (&types::complex::COMPLEX, Kind::Complex),
    (&types::str::STR, Kind::Str),
    (&types::bytes::BYTES, Kind::Bytes),
    (&types::bytearray::BYTEARRAY, Kind::ByteArray),
    (&types::tuple::TUPLE, Kind::Tuple),
    (&types::list::LIST, Kind::List),
    (&types::dict::DICT, Kind::Dict),
    (&types::set::SET, Kind::Set),
    (&types::set::FROZENSET, Kind::Set),
    (&types::slice::SLICE, Kind::Slice),
    (&types::function::FUNCTION, Kind::Function),
    (&types::method::METHOD, Kind::Method),
    (&INSTANCE_METHOD, Kind::InstanceMethod),
    (&builtin::BUILTIN, Kind::CFunction),
    (&builtin::METHOD_DESCRIPTOR, Kind::Descriptor),
    (&builtin::CLASSMETHOD_DESCRIPTOR, Kind::Descriptor),
    (&builtin::WRAPPER_DESCRIPTOR, Kind::Descriptor),
    (&descriptors::GETSET_DESCRIPTOR, Kind::Descriptor),
    (&descriptors::MEMBER_DESCRIPTOR, Kind::Descriptor),
    (&exc::BaseException, Kind::Exception),
    (&TRACEBACK, Kind::Traceback),
    (&types::frame::FRAME, Kind::Frame),
    (&types::memoryview::MEMORYVIEW, Kind::MemoryView),
    (&types::module::MODULE, Kind::Module),
    (&types::capsule::CAPSULE, Kind::Capsule),
    (&DATETIME, Kind::DateTime),
    (&DATE, Kind::Date),
    (&TIME, Kind::Time),
    (&TIMEDELTA, Kind::Delta),
    (&singletons::NONE_TYPE, Kind::Singleton),
    (&singletons::NOT_IMPLEMENTED_TYPE, Kind::Singleton),
    (&singletons::ELLIPSIS_TYPE, Kind::Singleton),
];

/// Cython reads and writes fields of a code object that nothing else depends on.
const CODE_SIZE: usize = 256;

pub(super) fn kind_of(class: &Obj<Class>) -> Kind {
    KINDS.iter().find(|(def, _)| class.def().class().is_subclass(def.class())).map_or(Kind::Plain, |(_, kind)| *kind)
}

/// CPython's `tp_basicsize` and `tp_itemsize`, which extensions check and extend.
fn sizes(class: &Obj<Class>, kind: Kind) -> (usize, usize) {
    let word = size_of::<usize>();
    match kind {
        Kind::Type => (size_of::<HeapType>(), size_of::<crate::abi::MemberDef>()),
        Kind::Int => (kind.size(), size_of::<u32>()),
        Kind::Bytes => (kind.size() + 1, 1),
        Kind::Tuple => (kind.size(), word),
        Kind::Str => (StrObject::FULL_SIZE, 0),
        Kind::Exception => (kind.size() + class.def().class().storage.slots as usize * word, 0),
        _ if std::ptr::eq(class.def(), &types::code::CODE) => (CODE_SIZE, 0),
        _ => (kind.size(), 0),
    }
}

/// Fills the types that extensions refer to by name.
pub fn export_statics() -> PyResult<()> {
    let mut statics: Vec<(&StaticType, Obj<Class>)> =
        statics::TYPES.iter().map(|(it, def)| (*it, def.class().clone())).collect();
    for (mirror, module, name) in statics::IMPORTED_TYPES {
        // A program that is trimmed may lack the module, and then has no such objects either.
        if let Some(module) = import::module(module).unless(&exc::ImportError)? {
            statics.extend(ops::get_attr(&module, &intern::text(name))?.into_obj().ok().map(|class| (*mirror, class)));
        }
    }
    // Filling any of them makes objects of the others.
    PyType_Type.kind.set(Kind::Type);
    for mirror in statics.iter().map(|(mirror, _)| *mirror).chain([&PyModuleDef_Type]) {
        mirror.head.set_class(&PyType_Type);
        mirror.head.make_immortal();
        mirror.origin.set(Origin::Runtime);
    }
    statics.iter().for_each(|(mirror, class)| outline(mirror.whole(), class));
    statics.iter().for_each(|(mirror, class)| fill(mirror.whole(), class));
    statics::EXCEPTIONS.iter().for_each(|(pointer, def)| pointer.set(Some(type_of(def.class()).forever())));
    Ok(())
}

/// For a class that has no mirror.
pub fn export(class: &Obj<Class>) -> Owned {
    let (metaclass, base) = (class.as_value().class(), class.base());
    let (metatype, _) = (type_of(&metaclass), base.as_ref().map(type_of));
    // Making those may have led here.
    if let Some(mirror) = mirror::existing_mirror(class.as_value()) {
        return mirror.to_owned();
    }
    let slots = derived::own_slots(class);
    let object = allocate(metatype, slots.len())
        .unwrap_or_else(|| std::alloc::handle_alloc_error(std::alloc::Layout::new::<Type>()));
    // SAFETY: every instance of a type of types starts like this.
    let heap = unsafe { object.part::<HeapType>(0) };
    if class.is_native() || metatype.origin.get() != Origin::Runtime {
        object.make_immortal();
    }
    outline(heap, class);
    derived::add_slots(&heap.plain, class, &slots);
    fill(heap, class);
    object
}

/// What it takes to make instances.
fn outline(heap: &HeapType, class: &Obj<Class>) {
    let (mirror, base, kind) = (&heap.plain, class.base(), kind_of(class));
    let foreign_base =
        base.as_ref().filter(|_| !class.is_native()).map(type_of).filter(|it| it.origin.get() != Origin::Runtime);
    let told = u64::from(types::class::flags(class));
    mirror.flags.set(told & !(flag::COLLECTED | flag::MANAGED_DICT | flag::MANAGED_WEAKREFS));
    mirror.kind.set(kind);
    heap.set_title(class.message_name().as_bytes());
    if let Some(base) = foreign_base {
        mirror.origin.set(Origin::Derived);
        mirror.add_flags(base.flags.get() & (flag::COLLECTED | flag::ITEMS_AT_END));
        mirror.basic_size.set(base.basic_size.get());
        mirror.item_size.set(base.item_size.get());
        mirror.dict_offset.set(base.dict_offset.get());
        mirror.weak_list_offset.set(base.weak_list_offset.get());
        for place in [Place::ALLOC, Place::FREE, Place::TRAVERSE, Place::CLEAR, Place::IS_COLLECTED, Place::FINALIZE] {
            mirror.set_slot(place, base.slot(place));
        }
        mirror.dealloc.set(Some(lifetime::free_derived));
    } else {
        outline_own(mirror, class);
    }
    if class.storage.has_dict && mirror.dict_offset.get() == 0 && kind != Kind::Type && !class.is_native() {
        mirror.add_flags(flag::MANAGED_DICT);
        mirror.dict_offset.set(-1);
    }
    link_type(mirror, class);
}

fn outline_own(mirror: &Type, class: &Obj<Class>) {
    let kind = mirror.kind.get();
    let is_container = matches!(kind, Kind::Tuple | Kind::List | Kind::Dict | Kind::Set | Kind::Exception | Kind::Type);
    let (basic_size, item_size) = sizes(class, kind);
    mirror.origin.set(Origin::Runtime);
    mirror.basic_size.set(basic_size as isize);
    mirror.item_size.set(item_size as isize);
    mirror.dealloc.set(Some(lifetime::free_built_in));
    mirror.set_slot(Place::ALLOC, Address::of(memory::PyType_GenericAlloc as _));
    mirror.set_slot(Place::FREE, Address::of(memory::PyObject_Free as _));
    if is_container || class.storage.has_dict || class.storage.slots > 0 {
        mirror.add_flags(flag::COLLECTED);
        mirror.traverse.set(Some(collector::traverse_built_in));
        mirror.clear.set(Some(collector::clear_built_in));
        mirror.set_slot(Place::FREE, Address::of(memory::PyObject_GC_Del as _));
    }
    mirror.add_flags(if kind == Kind::Type { flag::ITEMS_AT_END } else { 0 });
    let vectorcall = match kind {
        Kind::Function => offset_of!(layouts::FunctionObject, vectorcall),
        Kind::Method => offset_of!(layouts::MethodObject, vectorcall),
        Kind::CFunction => offset_of!(layouts::CFunctionObject, vectorcall),
        _ => return,
    };
    mirror.add_flags(flag::VECTORCALL);
    mirror.vectorcall_offset.set(vectorcall as isize);
}

fn fill(heap: &HeapType, class: &Obj<Class>) {
    heap.name.set(mirror_of(class.name().as_value()));
    heap.qualname.set(mirror_of(class.qualname.get().as_value()));
    heap.plain.base.replace(class.base().map(|base| type_of(&base).head.to_owned()));
    slots::rows().iter().for_each(|row| fill_slot(&heap.plain, class, row));
    show_ancestry(&heap.plain, class);
}

/// Also its dict.
pub(super) fn show_ancestry(mirror: &Type, class: &Obj<Class>) {
    mirror.bases.set(mirror_of(class.bases().as_value()));
    mirror.mro.replace(Some(class.mro()).filter(|order| !order.is_empty()).map(|order| mirror_of(order.as_value())));
    mirror.dict.set(mirror_of(class.dict().as_value()));
    mirror.dict.peek().and_then(Object::as_dict).inspect(|dict| dict.owner.set(class.as_value().identity()));
}

/// What one special method asks of a slot.
#[derive(Clone, Copy, PartialEq)]
enum Demand {
    /// That of the C type which has defined the method.
    Foreign(Option<Address>),
    From(Source),
}

/// `None` if the method is none of this slot's business.
fn demand(method: &Value, special: Special, row: &Row) -> Option<Demand> {
    let descriptor = method.downcast::<MethodDescriptor>();
    let native =
        descriptor.map(|it| it.native).or_else(|| Some(method.downcast::<Builtin>().filter(|it| !it.is_bound)?.native));
    match native.and_then(CFunction::of).map(|function| &function.target) {
        Some(Target::Slot { owner, special: own, .. }) if *own == special => {
            return Some(Demand::Foreign(owner.slot(row.place)));
        }
        Some(Target::New { owner }) => return Some(Demand::Foreign(owner.slot(row.place))),
        _ => {}
    }
    let owner = descriptor
        .map(|it| it.owner.class().clone())
        .or_else(|| method.downcast::<Builtin>()?.this.clone().into_obj().ok());
    let owner =
        owner.filter(|owner| owner.is_native() && native.is_some_and(|native| **special.name() == *native.name));
    let joins = owner.as_ref().is_some_and(|owner| owner.def().is_sequence);
    let applies = match row.protocol {
        Protocol::Concat | Protocol::Repeat => joins,
        Protocol::Binary | Protocol::InPlace => !(joins && slots::JOINING.contains(&special)),
        Protocol::Item | Protocol::AssignItem => {
            owner.as_ref().is_none_or(|it| !it.def().is_keyed && it.collection() != Some(Collection::Mapping))
        }
        _ => true,
    };
    applies.then(|| match owner {
        Some(owner) if owner.is(types::object::OBJECT.class()) => Demand::From(Source::Object),
        Some(_) => Demand::From(Source::BuiltIn),
        None => Demand::From(Source::Class),
    })
}

pub(super) fn fill_slot(mirror: &Type, class: &Obj<Class>, row: &Row) {
    if matches!(row.protocol, Protocol::Data | Protocol::Finalize | Protocol::GetByText | Protocol::SetByText) {
        return;
    }
    let methods = || row.specials.iter().filter_map(|special| Some((class.special(*special)?, *special)));
    let mut demands = methods().filter_map(|(method, special)| demand(&method, special, row));
    let merged = |first: Demand, next: Demand| match (first, next) {
        _ if first == next => first,
        (Demand::From(Source::Object), Demand::From(Source::BuiltIn)) => next,
        (Demand::From(Source::BuiltIn), Demand::From(Source::Object)) => first,
        _ => Demand::From(Source::Class),
    };
    let content = match (demands.next().map(|first| demands.fold(first, merged)), row.protocol) {
        (_, Protocol::Hash) if methods().any(|(method, _)| method.is_none()) => {
            Address::of(objects::PyObject_HashNotImplemented as _)
        }
        (None, _) => None,
        // C takes the lack of this slot as a promise that the bytes stay where they are.
        (_, Protocol::ReleaseBuffer) if class.is(types::bytes::BYTES.class()) => None,
        (Some(Demand::Foreign(content)), _) => content,
        (Some(Demand::From(Source::Object)), Protocol::GetAttribute) => {
            Address::of(objects::PyObject_GenericGetAttr as _)
        }
        (Some(Demand::From(Source::Object)), Protocol::SetAttribute) => {
            Address::of(objects::PyObject_GenericSetAttr as _)
        }
        (Some(Demand::From(source)), _) => row.trampoline(source),
    };
    // The statics have the room of a heap type too.
    if mirror.origin.get() != Origin::Foreign && (content.is_some() || !class.is_native()) {
        // SAFETY: see above.
        unsafe { mirror.head.part::<HeapType>(0) }.open_table(row.place);
    }
    mirror.set_slot(row.place, content);
}

pub fn class_changed(class: &Obj<Class>, special: Option<Special>) {
    let mirror = type_of(class);
    if !mirror.has(flag::READY) {
        return;
    }
    let is_affected = |row: &&Row| special.map_or(class.foreign().is_none(), |it| row.specials.contains(&it));
    // A static type may share its tables with its base.
    if class.foreign().is_none() || mirror.as_heap().is_some() {
        slots::rows().iter().filter(is_affected).for_each(|row| fill_slot(mirror, class, row));
    }
    if special == Some(Special::Call) {
        mirror.flags.set(mirror.flags.get() & !flag::VECTORCALL);
    } else if special.is_none() {
        mirror.base.replace(class.base().map(|base| type_of(&base).head.to_owned()));
        show_ancestry(mirror, class);
    }
}

pub fn retyped(value: &Value) {
    let (class, Some(object)) = (value.class(), mirror::existing_mirror(value)) else { return };
    let (old, new) = (object.class(), type_of(&class));
    if !std::ptr::eq(old, new) {
        std::mem::forget(new.is_held_by_instances().then(|| new.head.to_owned()));
        // SAFETY: the instance has held this reference.
        let _old = old.is_held_by_instances().then(|| unsafe { Owned::adopt(&old.head) });
        object.set_class(new);
    }
}
