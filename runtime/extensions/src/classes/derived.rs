//! The program's classes that have a base from C. Their `__slots__` lie in C's structure, where C may look for them.

use ophid_runtime::object::descriptor::{Content, SlotMember};

use super::slots::{self, Protocol};
use super::{export, members, ready};
use crate::abi::{CText, MemberDef, Place, Table, Visit, allocation};
use crate::api::memory;
use crate::prelude::*;

/// The names of the slots that the class itself adds, if they belong in C's structure.
pub(super) fn own_slots(class: &Obj<Class>) -> Vec<Obj<Str>> {
    let base = class.base().filter(|_| !class.is_native());
    if !base.as_ref().map(type_of).is_some_and(|it| it.origin.get() != Origin::Runtime && it.item_size.get() == 0) {
        return Vec::new();
    }
    let members = class.dict().items().filter_map(|item| item.value.into_obj::<SlotMember>().ok()).collect::<Vec<_>>();
    let own = members.iter().filter(|it| it.owner.is(class) && !matches!(it.content, Content::Foreign(_)));
    own.map(|member| member.name.clone()).collect()
}

/// The table that follows the mirror of such a class.
fn table(mirror: &Type) -> impl Iterator<Item = &'static MemberDef> {
    mirror.members.get().rows(|row| row.name.get().is_none())
}

/// The mirror was allocated with an item for each name, and has no instances yet.
pub(super) fn add_slots(mirror: &Type, class: &Obj<Class>, names: &[Obj<Str>]) {
    let start = mirror.head.class().basic_size.get();
    for (index, name) in names.iter().enumerate() {
        let (text, offset) = (CText::at(allocation::copy_text(name.as_bytes())), mirror.basic_size.get());
        mirror.basic_size.set(offset + size_of::<Field>() as isize);
        // SAFETY: the items of a type follow what its metatype defines. The descriptor keeps the class, and so them.
        let definition = unsafe {
            let row =
                std::ptr::with_exposed_provenance_mut::<MemberDef>(mirror.head.address() + start as usize).add(index);
            row.write(MemberDef { name: text, kind: members::code::OBJECT, offset, flags: 0, doc: CText::NULL.into() });
            mirror.members.set(Table::at(row.sub(index)));
            &*row
        };
        class.set_own(name, Some(members::member(class, definition)));
    }
    if !names.is_empty() {
        mirror.add_flags(flag::COLLECTED);
        mirror.traverse.set(Some(traverse));
        mirror.clear.set(Some(clear));
        mirror.set_slot(Place::FREE, crate::abi::Address::of(memory::PyObject_GC_Del as _));
    }
}

/// The slots that the program's classes have added to an object.
pub fn fields(object: &Object) -> impl Iterator<Item = &Field> {
    let derived = object.class().lineage().take_while(|class| class.origin.get() == Origin::Derived);
    derived.flat_map(table).map(|member| member.field(object))
}

fn definer(object: &Object) -> Option<&Type> {
    object.class().lineage().find(|class| class.origin.get() != Origin::Derived)
}

extern "C" fn traverse(object: &Object, visit: Visit, argument: *mut c_void) -> c_int {
    let own = fields(object).filter_map(Field::peek).map(|child| visit(Some(child), argument)).find(|it| *it != 0);
    own.or_else(|| Some(definer(object)?.traverse.get()?(object, visit, argument))).unwrap_or(0)
}

extern "C" fn clear(object: &Object) -> c_int {
    fields(object).for_each(|field| drop(field.take()));
    definer(object).and_then(|base| base.clear.get()).map_or(0, |clear| clear(object))
}

/// A metatype from C may write to the slots of a class that it has just made. Gives those their special methods.
pub(super) fn adopt_written_slots(class: &Obj<Class>) {
    let mirror = type_of(class);
    for row in
        slots::rows().iter().filter(|row| mirror.origin.get() == Origin::Derived && row.protocol != Protocol::New)
    {
        let found = mirror.slot(row.place);
        export::fill_slot(mirror, class, row);
        if let Some(function) = found.filter(|_| found != mirror.slot(row.place)) {
            mirror.set_slot(row.place, found);
            for (special, method) in ready::special_methods(mirror.forever(), class, row, function) {
                class.set_own(special.name(), Some(method));
            }
        }
    }
}
