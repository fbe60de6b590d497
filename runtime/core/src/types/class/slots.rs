//! `__slots__`, and the descriptors for what a new class adds to its instances.

use super::layout;
use crate::object::descriptor::{Content, GetSet, SlotMember};
use crate::object::{Storage, instance};
use crate::prelude::*;
use crate::types::str::{TextBuffer, intern};

/// What a class adds to the instances of its best base.
pub(super) struct Additions {
    names: Vec<Obj<Str>>,
    inherited: Storage,
    pub storage: Storage,
}

impl Additions {
    pub fn plan(class_name: &Obj<Str>, base: &Obj<Class>, bases: &[Value], dict: &Obj<Dict>) -> PyResult<Additions> {
        let (inherited, varies_in_size) = (base.storage, layout::item_size(base) > 0);
        let Some(declared) = dict.get_name(name!("__slots__")) else {
            let has_weakrefs = inherited.has_weakrefs || !varies_in_size;
            let storage = Storage { has_dict: true, has_weakrefs, ..inherited };
            return Ok(Additions { names: Vec::new(), inherited, storage });
        };
        let declared = if declared.downcast::<Str>().is_some() { vec![declared] } else { ops::to_vec(&declared)? };
        if varies_in_size && !declared.is_empty() {
            fail!(TypeError, "nonempty __slots__ not supported for subtype of '{}'", base.message_name());
        }
        let (mut storage, mut names) = (inherited, Vec::new());
        for name in &declared {
            let name = checked_name(name)?;
            if *name == *"__dict__" {
                if std::mem::replace(&mut storage.has_dict, true) {
                    fail!(TypeError, "__dict__ slot disallowed: we already got one");
                }
            } else if *name == *"__weakref__" {
                if std::mem::replace(&mut storage.has_weakrefs, true) {
                    fail!(TypeError, "__weakref__ slot disallowed: we already got one");
                }
            } else {
                names.push(mangled(class_name, &name));
            }
        }
        let is_removed =
            |name: &Obj<Str>| matches!(name.as_str(), Some("__qualname__" | "__classcell__" | "__classdictcell__"));
        if let Some(taken) = names.iter().find(|name| dict.get_name(name).is_some() && !is_removed(name)) {
            fail!(ValueError, "'{taken}' in __slots__ conflicts with class variable");
        }
        for other in bases.iter().filter_map(Value::downcast::<Class>) {
            storage.has_dict |= other.storage.has_dict;
            storage.has_weakrefs |= other.storage.has_weakrefs && !varies_in_size;
        }
        names.sort_unstable_by(|first, second| first.as_bytes().cmp(second.as_bytes()));
        storage.slots += names.len() as u32;
        Ok(Additions { names, inherited, storage })
    }

    /// Runs before anything is looked up in the class.
    pub fn add_descriptors(self, class: &Obj<Class>) {
        let add = |name: &Obj<Str>, descriptor| {
            if class.dict().get_name(name).is_none() {
                class.dict().set_name(name, descriptor);
            }
        };
        for (word, name) in (self.inherited.slots..).zip(&self.names) {
            add(
                name,
                Value::new(SlotMember { owner: class.clone(), name: name.clone(), content: Content::Slot(word) }),
            );
        }
        if self.storage.has_dict && !self.inherited.has_dict {
            add(name!("__dict__"), instance::dict_descriptor(class));
        }
        if self.storage.has_weakrefs && !self.inherited.has_weakrefs {
            let get = |object: &Value| Ok(crate::types::weakref::all_to(object).into_iter().next().into());
            let doc = "list of weak references to the object";
            let descriptor = GetSet { owner: class.clone(), name: "__weakref__", doc, get, set: None, foreign: None };
            add(name!("__weakref__"), Value::new(descriptor));
        }
    }
}

fn checked_name(name: &Value) -> PyResult<Obj<Str>> {
    let Some(name) = name.downcast::<Str>().map(Obj::<Str>::to_exact) else {
        fail!(TypeError, "__slots__ items must be strings, not '{}'", name.type_name())
    };
    if !ops::truth(&ops::call_method(name.as_value(), name!("isidentifier"), [])?)? {
        fail!(TypeError, "__slots__ must be identifiers");
    }
    Ok(name)
}

/// A private name as the methods of the class spell it.
fn mangled(class_name: &Obj<Str>, name: &Obj<Str>) -> Obj<Str> {
    let class_name = class_name.as_str().unwrap_or_default().trim_start_matches('_');
    if class_name.is_empty() || !name.as_bytes().starts_with(b"__") || name.as_bytes().ends_with(b"__") {
        return intern::object(name);
    }
    let mut mangled = TextBuffer::default();
    write!(mangled, "_{class_name}{name}");
    intern::bytes(mangled.as_bytes())
}
