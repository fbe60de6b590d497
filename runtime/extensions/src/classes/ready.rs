//! `PyType_Ready`: makes a class for a type that C has filled in, and gives the type the slots of its bases.

use std::cell::Cell;

use ophid_runtime::call::{Builtin, MethodDescriptor, Role};
use ophid_runtime::object::foreign::ForeignClass;
use ophid_runtime::object::{ClassSpec, Storage};
use ophid_runtime::types::class;
use ophid_runtime::types::object::OBJECT;
use ophid_runtime::types::str::intern;

use super::describe::split_signature;
use super::export::{kind_of, show_ancestry};
use super::functions::{self, CFunction, Target};
use super::slots::{self, Protocol, Row};
use super::wrappers::Wrapped;
use super::{link_type, members};
use crate::abi::statics::PyBaseObject_Type;
use crate::abi::{Address, HeapType, Place, method};
use crate::api::{memory, objects};
use crate::prelude::*;

pub fn ready(mirror: &Type) -> PyResult<()> {
    if mirror.link.get() != 0 {
        return Ok(());
    } else if mirror.name.get().get().is_none() {
        fail!(SystemError, "Type does not define the tp_name field.");
    }
    // Cython passes a static type off as one from the heap, and only a static one is immortal from the start.
    let heap = mirror.as_heap().filter(|_| !mirror.head.is_immortal());
    let mirror = mirror.forever();
    // A base may have been stored without a reference.
    let base = mirror.base().unwrap_or(&PyBaseObject_Type).forever();
    mirror.base.set(base.head.to_owned());
    let named_base = class_of(base)?;
    if !mirror.head.has_class() {
        mirror.head.set_class(base.head.class());
    }
    let bases: Vec<Obj<Class>> = Type::listed(&mirror.bases).map(class_of).collect::<PyResult<_>>()?;
    let bases = if bases.is_empty() { vec![named_base.clone()] } else { bases };
    let metaclass = class_of(mirror.head.class())?;
    let own: Vec<_> = slots::rows().iter().filter_map(|row| Some((row, mirror.slot(row.place)?))).collect();

    inherit_layout(mirror, base, heap.is_some());
    let class = create(mirror, heap, &metaclass, &named_base, &bases)?;
    mirror.kind.set(kind_of(&class));
    mirror.origin.set(Origin::Foreign);
    link_type(mirror, &class);
    std::mem::forget(class.clone());

    fill_dict(mirror, heap.is_some(), &class, &own)?;
    class::update_mro(&class)?;
    show_ancestry(mirror, &class);
    inherit_slots(mirror, base, &class);
    mirror.add_flags(flag::READY);
    copy_flags(mirror, &class);
    Ok(())
}

/// Whether it is a heap type stays as it was first found.
pub fn copy_flags(mirror: &Type, class: &Obj<Class>) {
    if let Some(foreign) = class.foreign() {
        foreign.flags.set(mirror.flags.get() & !flag::HEAP_TYPE | foreign.flags.get() & flag::HEAP_TYPE);
        let collections = [(flag::SEQUENCE, Collection::Sequence), (flag::MAPPING, Collection::Mapping)];
        class
            .collection
            .set(collections.iter().find(|(flag, _)| mirror.has(*flag)).map(|it| it.1).or(class.collection.get()));
    }
}

fn inherit_layout(mirror: &Type, base: &Type, is_heap: bool) {
    fn numbers(it: &Type) -> [&Cell<isize>; 5] {
        [&it.basic_size, &it.item_size, &it.dict_offset, &it.weak_list_offset, &it.vectorcall_offset]
    }
    for (own, inherited) in numbers(mirror).into_iter().zip(numbers(base)).filter(|(own, _)| own.get() == 0) {
        own.set(inherited.get());
    }
    if !mirror.has(flag::COLLECTED)
        && base.has(flag::COLLECTED)
        && mirror.traverse.get().is_none()
        && mirror.clear.get().is_none()
    {
        mirror.add_flags(flag::COLLECTED);
        mirror.traverse.set(base.traverse.get());
        mirror.clear.set(base.clear.get());
    }
    mirror.add_flags(base.flags.get() & (flag::MANAGED_DICT | flag::MANAGED_WEAKREFS | flag::ITEMS_AT_END));
    mirror.add_flags(if is_heap { 0 } else { flag::IMMUTABLE });
    if mirror.slot(Place::NEW).is_none() && !is_heap && std::ptr::eq(base, &*PyBaseObject_Type) {
        mirror.add_flags(flag::NO_INSTANCES);
    }
    match mirror.has(flag::NO_INSTANCES) {
        true => mirror.set_slot(Place::NEW, None),
        false => mirror.set_slot(Place::NEW, mirror.slot(Place::NEW).or(base.slot(Place::NEW))),
    }
}

fn create(
    mirror: &Type,
    heap: Option<&HeapType>,
    metaclass: &Obj<Class>,
    named_base: &Obj<Class>,
    bases: &[Obj<Class>],
) -> PyResult<Obj<Class>> {
    // NumPy's `float64` names one base, and has the content of another.
    let has_content = |class: &&Obj<Class>| !std::ptr::eq(class.def(), &OBJECT);
    let base = [named_base].into_iter().chain(bases).find(has_content).unwrap_or(named_base);
    let text = |field: &Field| {
        field.peek().map(value_of).transpose().map(|text| text.and_then(|it| it.into_obj::<Str>().ok()))
    };
    let title = mirror.title();
    let name = heap.map(|heap| text(&heap.name)).transpose()?.flatten();
    let name = name.unwrap_or_else(|| intern::text(title.rsplit('.').next().unwrap_or_default()));
    let storage = Storage {
        slots: base.storage.slots,
        has_dict: mirror.dict_offset.get() != 0
            || mirror.has(flag::MANAGED_DICT)
            || bases.iter().any(|it| it.storage.has_dict),
        has_weakrefs: mirror.weak_list_offset.get() != 0
            || mirror.has(flag::MANAGED_WEAKREFS)
            || bases.iter().any(|it| it.storage.has_weakrefs),
    };
    let inherits = |place| mirror.slot(place).is_some() || bases.iter().any(|base| type_of(base).slot(place).is_some());
    let extras = [mirror.dict_offset.get() > 0, mirror.weak_list_offset.get() > 0]
        .into_iter()
        .filter(|it| *it && heap.is_some());
    let foreign = ForeignClass {
        name: title,
        flags: Cell::new(if heap.is_some() { mirror.flags.get() } else { mirror.flags.get() & !flag::HEAP_TYPE }),
        basic_size: mirror.basic_size.get() as usize,
        item_size: mirror.item_size.get() as usize,
        adds_state: mirror.basic_size.get()
            > type_of(base).basic_size.get() + (extras.count() * size_of::<usize>()) as isize,
        has_constructor: mirror.slot(Place::NEW) != PyBaseObject_Type.slot(Place::NEW),
        is_keyed: !inherits(Place::ITEM),
    };
    let dict =
        mirror.dict.peek().map(value_of).transpose()?.and_then(|dict| dict.into_obj().ok()).unwrap_or_else(Dict::new);
    let bases = Tuple::from_vec(bases.iter().map(Obj::to_value).collect());
    let class =
        Class::create(metaclass, ClassSpec { name, base: Some(base.clone()), bases, dict, storage }, Some(foreign))?;
    if let Some(qualname) = heap.map(|heap| text(&heap.qualname)).transpose()?.flatten() {
        class.qualname.set(qualname);
    }
    Ok(class)
}

/// Whether Python is better off with the method that the class would inherit, which its caches understand.
fn is_redundant(mirror: &Type, row: &Row, function: Address) -> bool {
    let is_attribute = matches!(row.protocol, Protocol::GetAttribute | Protocol::SetAttribute);
    let is_by_text = matches!(row.protocol, Protocol::GetByText | Protocol::SetByText);
    let by_object = if row.protocol == Protocol::GetByText { Place::GET_ATTRIBUTE } else { Place::SET_ATTRIBUTE };
    is_attribute && mirror.base().and_then(|base| base.slot(row.place)) == Some(function)
        || is_by_text && mirror.slot(by_object).is_some()
        || matches!(row.protocol, Protocol::Data | Protocol::ReleaseBuffer | Protocol::New)
}

/// The methods by which Python calls the function in a slot.
pub(super) fn special_methods(
    mirror: &'static Type,
    class: &Obj<Class>,
    row: &Row,
    function: Address,
) -> Vec<(Special, Value)> {
    let method = |(index, &special): (usize, &Special)| {
        if Some(function) == Address::of(objects::PyObject_HashNotImplemented as _) {
            return (special, Value::NONE);
        }
        let wrapped = Wrapped { protocol: row.protocol, special, is_second: index == 1, function };
        let name = special.name().as_str().unwrap_or_default();
        let native = CFunction::leak(name, Role::Method, Target::Slot { owner: mirror, special, wrapped });
        (special, MethodDescriptor::create(native, functions::owner_for(class)))
    };
    row.specials.iter().enumerate().filter(|(_, it)| **it != Special::GetAttr).map(method).collect()
}

fn fill_dict(mirror: &'static Type, is_heap: bool, class: &Obj<Class>, own: &[(&Row, Address)]) -> PyResult<()> {
    let dict = class.dict();
    let add = |name: &Obj<Str>, make: &dyn Fn() -> PyResult| match dict.get_name(name) {
        Some(_) => Ok(()),
        None => make().map(|value| dict.set_name(name, value)),
    };
    for &(row, function) in own.iter().filter(|(row, function)| !is_redundant(mirror, row, *function)) {
        for (special, method) in special_methods(mirror, class, row, function) {
            add(special.name(), &|| Ok(method.clone()))?;
        }
    }
    if mirror.has(flag::NO_INSTANCES) || own.iter().any(|(row, _)| row.protocol == Protocol::New) {
        let native = CFunction::leak("__new__", Role::Constructor, Target::New { owner: mirror });
        add(name!("__new__"), &|| Ok(Builtin::unbound(native, class.to_value())))?;
    }
    for definition in mirror.methods.get().rows(|row| row.name.get().is_none()) {
        let name = intern::bytes(definition.name.bytes());
        if definition.flags & method::COEXIST != 0 {
            dict.remove_name(&name);
        }
        add(&name, &|| functions::member(class, definition))?;
    }
    for definition in mirror.members.get().rows(|row| row.name.get().is_none()) {
        add(&intern::bytes(definition.name.bytes()), &|| Ok(members::member(class, definition)))?;
    }
    for definition in mirror.getsets.get().rows(|row| row.name.get().is_none()) {
        add(&intern::bytes(definition.name.bytes()), &|| Ok(members::getset(class, definition)))?;
    }
    let doc = mirror.doc.get().text().map(|text| split_signature(&mirror.title(), &text).1.to_owned());
    add(name!("__doc__"), &|| Ok(doc.as_deref().filter(|doc| is_heap || !doc.is_empty()).into()))?;
    if dict.get_name(name!("__eq__")).is_some()
        && mirror.slot(Place::HASH).is_none()
        && dict.get_name(name!("__hash__")).is_none()
    {
        dict.set_name(name!("__hash__"), Value::NONE);
        mirror.set_slot(Place::HASH, Address::of(objects::PyObject_HashNotImplemented as _));
    }
    Ok(())
}

fn inherit_slots(mirror: &Type, base: &Type, class: &Obj<Class>) {
    let has_any = |places: &[Place]| places.iter().any(|place| mirror.slot(*place).is_some());
    // These come in pairs, of which a type inherits both or neither.
    let pairs = [
        [Place::GET_ATTRIBUTE, Place::GET_BY_TEXT],
        [Place::SET_ATTRIBUTE, Place::SET_BY_TEXT],
        [Place::COMPARE, Place::HASH],
    ];
    let mut own: Vec<Place> = pairs.into_iter().filter(|pair| has_any(pair)).flatten().collect();
    own.extend([Place::NEW, Place::TRAVERSE, Place::CLEAR, Place::DOC, Place::BASE, Place::BASES, Place::FREE]);
    own.extend([Place::METHODS, Place::MEMBERS, Place::GETSETS, Place::VECTORCALL]);
    if !has_any(&[Place::CALL]) {
        mirror.add_flags(base.flags.get() & flag::VECTORCALL);
    }
    for row in slots::rows().iter().filter(|row| !own.contains(&row.place)) {
        // The first that has not merely inherited it, of which `object` is the last.
        let defined = |it: &Type| {
            it.slot(row.place).filter(|content| it.base().is_none_or(|base| base.slot(row.place) != Some(*content)))
        };
        if mirror.slot(row.place).is_none() {
            mirror.set_slot(row.place, Type::listed(&mirror.mro).skip(1).find_map(defined));
        }
    }
    slots::rows()
        .iter()
        .for_each(|row| Type::listed(&mirror.mro).skip(1).for_each(|ancestor| mirror.share_table(row.place, ancestor)));
    let usual = if mirror.has(flag::COLLECTED) { memory::PyObject_GC_Del as _ } else { memory::PyObject_Free as _ };
    let inherited = base.slot(Place::FREE).filter(|_| base.has(flag::COLLECTED) == mirror.has(flag::COLLECTED));
    mirror.set_slot(Place::FREE, mirror.slot(Place::FREE).or(inherited).or(Address::of(usual)));
    let told = class.base().map_or(0, |base| u64::from(class::flags(&base)));
    mirror.add_flags(
        told & if mirror.has(flag::SEQUENCE | flag::MAPPING) {
            flag::SUBCLASSES
        } else {
            flag::SUBCLASSES | flag::SEQUENCE | flag::MAPPING
        },
    );
}
