//! Which classes have instances that are laid out alike, and so can be combined or exchanged.

use crate::object::descriptor::SlotMember;
use crate::prelude::*;

/// The nearest class along the line of bases that adds a payload or slots.
pub(super) fn solid_base(class: &Obj<Class>) -> Obj<Class> {
    let mut class = class.clone();
    while let Some(base) = class.base()
        && base.storage.slots == class.storage.slots
        && !class.foreign().is_some_and(|foreign| foreign.adds_state)
        && base.def().has_payload_of(class.def())
    {
        class = base;
    }
    class
}

/// Whether an instance of `class` has all that one of `other` has, in the same places.
pub(super) fn extends(class: &Obj<Class>, other: &Obj<Class>) -> bool {
    let solid = solid_base(other);
    std::iter::successors(Some(class.clone()), |class| class.base()).any(|ancestor| ancestor.is(&solid))
}

/// The first of the bases whose layout extends that of all the others.
pub fn best_base(bases: &[Value]) -> PyResult<Obj<Class>> {
    let mut best: Option<&Obj<Class>> = None;
    for base in bases {
        let Some(base) = base.downcast::<Class>() else { fail!(TypeError, "bases must be types") };
        if !base.is_subclassable() {
            fail!(TypeError, "type '{}' is not an acceptable base type", base.message_name());
        }
        match best {
            Some(best) if extends(best, base) => {}
            Some(best) if !extends(base, best) => fail!(TypeError, "multiple bases have instance lay-out conflict"),
            _ => best = Some(base),
        }
    }
    Ok(best.unwrap_or(crate::types::object::OBJECT.class()).clone())
}

/// The slots that the class itself adds, in the order of their words.
fn own_slots(class: &Obj<Class>) -> Vec<String> {
    let members = class.dict().items().filter_map(|item| item.value.into_obj::<SlotMember>().ok());
    let mut names: Vec<_> = members.filter(|slot| slot.owner.is(class)).map(|slot| slot.name.to_string()).collect();
    names.sort_unstable();
    names
}

/// Refuses an assignment to `attribute` that puts `new` in the place of `old`, unless their instances are alike.
pub(crate) fn check_interchangeable(old: &Obj<Class>, new: &Obj<Class>, attribute: &str) -> PyResult<()> {
    let (first, second) = (solid_base(old), solid_base(new));
    let add_same_slots = || {
        let share_base = first.base().zip(second.base()).is_some_and(|(first, second)| first.is(&second));
        let is_plain = |class: &Obj<Class>| !class.is_native() && class.foreign().is_none();
        share_base && is_plain(&first) && is_plain(&second) && own_slots(&first) == own_slots(&second)
    };
    if old.storage == new.storage && (first.is(&second) || add_same_slots()) {
        return Ok(());
    }
    let is_plain = |class: &Obj<Class>| class.is(crate::types::object::OBJECT.class());
    let part = if is_plain(old) || is_plain(new) { "deallocator" } else { "object layout" };
    fail!(TypeError, "{attribute} assignment: '{}' {part} differs from '{}'", new.message_name(), old.message_name())
}

/// Integers tell their size in the units of `sys.int_info`, however they are stored.
const INTEGER_HEADER: usize = 24;
const INTEGER_DIGIT: usize = 4;

fn is_integer(class: &Class) -> bool {
    matches!(class.def().core, Some(Core::Int | Core::Bool))
}

/// The bytes of an instance, without its items and its attributes.
pub(crate) fn instance_size(class: &Class) -> usize {
    if let Some(foreign) = class.foreign() {
        return foreign.basic_size;
    }
    let payload = if is_integer(class) { INTEGER_HEADER } else { class.def().layout().size };
    payload + class.storage.slots as usize * size_of::<Value>()
}

/// The bytes of each item, for the types whose instances vary in size. CPython gives their subclasses no slots.
pub(super) fn item_size(class: &Obj<Class>) -> usize {
    match class.def().core {
        _ if let Some(foreign) = class.foreign() => foreign.item_size,
        _ if class.is_subclass(crate::types::tuple::TUPLE.class()) => size_of::<Value>(),
        _ if is_integer(class) => INTEGER_DIGIT,
        Some(Core::Type) => size_of::<Value>(),
        _ => usize::from(class.is_subclass(crate::types::bytes::BYTES.class())),
    }
}
