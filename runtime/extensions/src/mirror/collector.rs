//! Shows the collector the references that mirrors hold, so that it finds cycles across the boundary.

use ophid_runtime::memory::Visitor;

use super::immediate;
use super::links::{Link, existing_mirror};
use crate::abi::{Visit, allocation};
use crate::boundary::finish_with;
use crate::prelude::*;

/// How far it follows objects that have no value, and that only one other holds.
const MOST_NESTED: usize = 50;

pub(crate) fn references(value: &Value) -> isize {
    existing_mirror(value).map_or(0, |object| object.count() as isize - 1)
}

/// Gives a value to each collected object that only C has seen.
pub(crate) fn before_collection() {
    while let Some(object) = allocation::next_tracked() {
        // C may be in the middle of filling one of any other kind, and its value would never follow.
        if matches!(object.view(), View::Plain | View::Exception(_)) {
            _ = value_of(&object).map_err(Raised::catch);
        }
    }
}

struct Walk<'a, 'b> {
    visit: &'a mut Visitor<'b>,
    depth: usize,
}

extern "C" fn step(child: Option<&Object>, walk: *mut c_void) -> c_int {
    // SAFETY: `traverse` has passed it.
    let walk = unsafe { &mut *walk.cast::<Walk>() };
    let Some(child) = child.filter(|child| !child.is_immortal() && immediate(child).is_none()) else { return 0 };
    match Link::of(child) {
        Some(link) => (walk.visit)(&link.peek()),
        None if child.count() == 1 && walk.depth < MOST_NESTED => {
            traverse(child, &mut Walk { visit: walk.visit, depth: walk.depth + 1 });
        }
        None => {}
    }
    0
}

fn traverse(object: &Object, walk: &mut Walk) {
    let (class, walk) = (object.class(), std::ptr::from_mut(walk).cast());
    let traverse = match object.tracking() {
        Some(tracking) => class.traverse.get().filter(|_| tracking.is_tracked.get() != 0),
        None if object.is_immortal() => None,
        None => Some(traverse_built_in as _),
    };
    traverse.inspect(|traverse| _ = traverse(object, step, walk));
    // A heap type from C shows its instances' reference to their type itself.
    let definer = class.lineage().find(|class| class.origin.get() != Origin::Derived);
    if class.is_held_by_instances() && !(object.tracking().is_some() && definer.is_some_and(Type::is_held_by_instances))
    {
        step(Some(&class.head), walk);
    }
}

pub(crate) fn trace(value: &Value, visit: &mut Visitor) {
    if let Some(object) = existing_mirror(value) {
        traverse(object, &mut Walk { visit, depth: 0 });
    }
}

/// For a reference to a mirror that a payload owns.
pub fn visit_field(field: &Field, visit: &mut Visitor) {
    step(field.peek(), std::ptr::from_mut(&mut Walk { visit, depth: 0 }).cast());
}

pub(crate) fn release(value: &Value) {
    let Some(object) = existing_mirror(value).map(Object::to_owned) else { return };
    let clear = if object.tracking().is_some() { object.class().clear.get() } else { Some(clear_built_in as _) };
    if let Some(Err(raised)) = clear.map(|clear| finish_with(|| clear(&object))) {
        exceptions::report_unraisable(raised, "in tp_clear of", value.class().as_value());
    }
}

/// The `tp_traverse` of the runtime's types.
pub extern "C" fn traverse_built_in(object: &Object, visit: Visit, argument: *mut c_void) -> c_int {
    let stop = |fields: &mut dyn Iterator<Item = &Field>| {
        fields
            .filter_map(Field::peek)
            .map(|child| visit(Some(child), argument))
            .find(|result| *result != 0)
            .unwrap_or(0)
    };
    match object.view() {
        View::List(list) => stop(&mut list.items().iter().chain(list.shadows())),
        View::Type(class) => stop(&mut [&class.base, &class.bases, &class.mro, &class.dict].into_iter()),
        View::Exception(exception) => stop(&mut exception.parts.iter().chain(exception.stop_value())),
        view => stop(&mut view.references().iter()),
    }
}

/// The `tp_clear` of the runtime's types. Every cycle of mirrors passes through one of these.
pub extern "C" fn clear_built_in(object: &Object) -> c_int {
    match object.view() {
        View::List(list) => list.empty(),
        View::Type(class) => drop(class.mro.take()),
        View::Exception(exception) => exception.parts.iter().for_each(|field| drop(field.take())),
        _ => {}
    }
    0
}
