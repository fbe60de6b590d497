//! `PyType_FromMetaclass`: a type on the heap, from a list of its slots.

use ophid_runtime::types::class::{self, TYPE};
use ophid_runtime::types::object::OBJECT;
use ophid_runtime::types::str::intern;

use super::{allocate, ready, slots};
use crate::abi::{Address, HeapType, MemberDef, Place, Table, TypeSpec, allocation};
use crate::mirror::lifetime;
use crate::prelude::*;

pub const TOKEN: c_int = 83;
/// That of `max_align_t`.
const ALIGNMENT: usize = 16;

/// Where the part of an instance starts that a type with a negative `basicsize` has added.
pub fn data_offset(mirror: &Type) -> usize {
    (mirror.base().map_or(0, |base| base.basic_size.get()) as usize).next_multiple_of(ALIGNMENT)
}

fn content<T: Copy>(spec: &TypeSpec, place: Place) -> Option<T> {
    let slot = spec
        .slots
        .rows(|slot| slot.id == 0)
        .filter(|slot| slots::numbered(slot.id).is_some_and(|row| row.place == place))
        .last();
    // SAFETY: each use below names the type that goes with the place.
    slot?.content.map(|content| unsafe { content.cast() })
}

fn bases_of(spec: &TypeSpec, given: Option<&Object>) -> PyResult<Obj<Tuple>> {
    let Some(bases) = given.or_else(|| content(spec, Place::BASES)).or_else(|| content(spec, Place::BASE)) else {
        return Ok(Tuple::of([OBJECT.class().to_value()]));
    };
    Ok(value_of(bases)?.into_obj().unwrap_or_else(|base| Tuple::of([base])))
}

pub fn create(
    metatype: Option<&Type>,
    module: Option<&Object>,
    spec: &TypeSpec,
    bases: Option<&Object>,
) -> PyResult<Owned> {
    let Some(title) = spec.name.text() else { fail!(SystemError, "Type spec does not define the name field.") };
    let bases = bases_of(spec, bases)?;
    let metaclass = class::most_derived(&metatype.map_or_else(|| Ok(TYPE.class().clone()), class_of)?, &bases)?;
    let (metatype, base) = (type_of(&metaclass), class::best_base(&bases)?);
    let object = allocate(metatype.forever(), 0).ok_or_else(exceptions::memory_error)?;
    // SAFETY: every instance of a type of types starts like this.
    let heap = unsafe { object.part::<HeapType>(0) };
    let (mirror, (home, name)) = (&heap.plain, title.rsplit_once('.').unwrap_or(("", &title)));

    mirror.flags.set(u64::from(spec.flags) | flag::HEAP_TYPE);
    heap.set_title(title.as_bytes());
    heap.name.set(mirror_of(intern::text(name).as_value()));
    heap.qualname.replace(heap.name.get());
    heap.module.replace(module.map(Object::to_owned));
    mirror.base.set(type_of(&base).head.to_owned());
    mirror.bases.set(mirror_of(bases.as_value()));
    let added = (spec.basic_size.unsigned_abs() as usize).next_multiple_of(ALIGNMENT);
    mirror.basic_size.set(if spec.basic_size < 0 {
        (data_offset(mirror) + added) as isize
    } else {
        spec.basic_size as isize
    });
    mirror.item_size.set(spec.item_size as isize);
    mirror.dealloc.set(Some(lifetime::free_derived));
    slots::rows().iter().for_each(|row| heap.open_table(row.place));

    for slot in spec.slots.rows(|slot| slot.id == 0) {
        match slots::numbered(slot.id).map(|row| row.place) {
            Some(Place::BASE | Place::BASES | Place::DOC | Place::MEMBERS) => {}
            Some(place) => mirror.set_slot(place, slot.content.or(mirror.slot(place))),
            None if slot.id == TOKEN => {
                // SAFETY: a token is any pointer.
                heap.token.set(slot.content.map_or(std::ptr::from_ref(spec).cast(), |it: Address| unsafe { it.cast() }))
            }
            None => fail!(RuntimeError, "invalid slot offset"),
        }
    }
    // These two are copied, since C may free them.
    content::<CText>(spec, Place::DOC).inspect(|doc| mirror.doc.set(CText::at(allocation::copy_text(doc.bytes()))));
    content(spec, Place::MEMBERS).inspect(|members| copy_members(mirror, *members));

    ready::ready(mirror)?;
    let class = class_of(mirror)?;
    for name in [name!("__dictoffset__"), name!("__weaklistoffset__")] {
        class.set_own(name, None);
    }
    if !home.is_empty() && class.dict().get_name(name!("__module__")).is_none() {
        class.set_own(name!("__module__"), Some(intern::text(home).into()));
    }
    Ok(object)
}

fn copy_members(mirror: &Type, members: Table<MemberDef>) {
    let mut copies: Vec<MemberDef> = members.rows(|row| row.name.get().is_none()).cloned().collect();
    for member in &mut copies {
        if member.flags & MemberDef::RELATIVE != 0 {
            (member.flags, member.offset) =
                (member.flags & !MemberDef::RELATIVE, member.offset + data_offset(mirror) as isize);
        }
        match member.name.bytes() {
            b"__dictoffset__" => mirror.dict_offset.set(member.offset),
            b"__weaklistoffset__" => mirror.weak_list_offset.set(member.offset),
            b"__vectorcalloffset__" => mirror.vectorcall_offset.set(member.offset),
            _ => {}
        }
    }
    copies.push(MemberDef { name: CText::NULL, kind: 0, offset: 0, flags: 0, doc: CText::NULL.into() });
    mirror.members.set(Table::leak(copies));
}
