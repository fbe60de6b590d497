//! Finds attributes along a class's MRO, and remembers them until a class on it changes.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::HashMap;

use foldhash::fast::FixedState;

use super::descriptor::GetSet;
use crate::cache;
use crate::memory::{Flag, Locked, Trace, Unowned, Visitor};
use crate::prelude::*;
use crate::types::dict::DICT;
use crate::types::object::OBJECT;
use crate::types::str::intern;

/// Bounds what `hasattr` with ever new names can pile up.
const MOST_REMEMBERED: usize = 4096;

/// The classes to which `mro()` has given an ancestor that none of their bases has. No list of subclasses leads to them.
static ADOPTED: Locked<RefCell<Vec<Unowned>>> = Locked::new(RefCell::new(Vec::new()));

type Entry = (Obj<Str>, Option<Value>);

/// What a class has looked up. Inline caches borrow these values, and are told before one goes.
#[derive(Default)]
pub(super) struct Found {
    /// By the identity of the interned name.
    by_name: RefCell<HashMap<u64, Entry, FixedState>>,
    /// `None` until it is looked up; unbound if there is none.
    specials: OnceCell<Box<[Slot<Option<Value>>; Special::COUNT]>>,
    /// Not an `Option`, from which the compiler would copy all of it to read one field.
    protocol: Cell<Protocol>,
    knows_protocol: Cell<bool>,
}

/// Which of `object`'s behaviours a class leaves as they are.
#[derive(Clone, Copy, Default)]
pub(crate) struct Protocol {
    pub plain_new: bool,
    pub plain_init: bool,
    /// Also for the `__getattribute__` of `type`, and of a type that only adds a way to find missing attributes.
    pub plain_get: bool,
    pub plain_set: bool,
    pub plain_equality: bool,
    /// Whether it has all six comparisons of its built-in type, as an `IntEnum` or a named tuple does.
    pub plain_order: bool,
    /// Likewise `__iter__`.
    pub plain_iter: bool,
    pub plain_hash: bool,
    /// Whether it has the `__getitem__` of its built-in type.
    pub plain_get_item: bool,
    /// Likewise `__len__`.
    pub plain_len: bool,
    /// Whether `__class__` of an instance is certain to be this class.
    pub tells_its_class: bool,
    /// Whether it is a dict, and has the `__setitem__` of one.
    pub stores_as_dict: bool,
    pub has_finalizer: bool,
    /// Whether it is an exception that needs nothing but its arguments.
    pub plain_exception: bool,
    /// Of a metaclass: whether it has the `__call__` of `type`.
    pub plain_call: bool,
    /// Likewise `__instancecheck__`.
    pub plain_instance_check: bool,
    pub truth: Truth,
}

/// What decides whether an instance is true.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Truth {
    #[default]
    Always,
    ByLength,
    ByMethod,
}

impl Found {
    fn forget_specials(&self) -> Vec<Value> {
        self.knows_protocol.set(false);
        self.specials.get().into_iter().flat_map(|specials| specials.iter()).filter_map(Slot::take).collect()
    }

    fn forget_all(&self) {
        let entries = self.by_name.take();
        entries.values().for_each(|(name, _)| cache::forget_attribute(name));
        self.forget_specials();
    }
}

impl Trace for Found {
    fn trace(&self, visit: &mut Visitor) {
        self.by_name.borrow().values().for_each(|(_, value)| value.trace(visit));
        self.specials.get().into_iter().flat_map(|specials| specials.iter()).for_each(|special| special.trace(visit));
    }

    fn release(&self) {
        self.forget_all();
    }
}

impl Class {
    /// The attribute as the first class of the MRO that has it holds it.
    pub fn lookup(&self, name: &Obj<Str>) -> Option<Value> {
        if !name.as_value().has_flag(Flag::Interned) {
            return self.search(name);
        }
        let key = name.as_value().identity();
        if let Some((_, found)) = self.found.by_name.borrow().get(&key) {
            return found.clone();
        }
        if self.found.by_name.borrow().len() >= MOST_REMEMBERED {
            self.found.forget_all();
        }
        let found = self.search(name);
        self.found.by_name.borrow_mut().insert(key, (name.clone(), found.clone()));
        found
    }

    fn search(&self, name: &Obj<Str>) -> Option<Value> {
        self.mro().iter().find_map(|ancestor| ancestor.downcast::<Class>()?.dict().get_name(name))
    }

    /// [`Class::lookup`] for a special method, which costs one load.
    #[inline]
    pub fn special(&self, special: Special) -> Option<Value> {
        let known = self.found.specials.get().and_then(|specials| specials[special as usize].get());
        Some(known.unwrap_or_else(|| self.find_special(special))).filter(|found| !found.is_unbound())
    }

    /// Whether both have the same method, or neither has one.
    #[inline]
    pub(crate) fn shares(&self, other: &Class, special: Special) -> bool {
        self.special_identity(special) == other.special_identity(special)
    }

    #[inline]
    pub(crate) fn has_special(&self, special: Special) -> bool {
        self.special_identity(special) != Value::UNBOUND.identity()
    }

    #[inline(always)]
    fn special_identity(&self, special: Special) -> u64 {
        self.known_special(special).unwrap_or_else(|| self.find_special(special).identity())
    }

    /// The identity of a special method, if it has been looked up.
    #[inline(always)]
    pub(crate) fn known_special(&self, special: Special) -> Option<u64> {
        self.found.specials.get()?[special as usize].identity()
    }

    #[cold]
    fn find_special(&self, special: Special) -> Value {
        let found = self.dialect().map_or_else(|| self.search(special.name()), |it| (it.special)(self, special));
        let found = found.unwrap_or(Value::UNBOUND);
        let specials = self.found.specials.get_or_init(|| Box::new([const { Slot::new(None) }; Special::COUNT]));
        specials[special as usize].set(Some(found.clone()));
        found
    }

    #[inline(always)]
    pub(crate) fn protocol(&self) -> Protocol {
        if !self.found.knows_protocol.get() {
            self.find_protocol();
        }
        self.found.protocol.get()
    }

    /// Calls nothing.
    #[inline(always)]
    pub(crate) fn known_protocol(&self) -> Option<Protocol> {
        self.found.knows_protocol.get().then(|| self.found.protocol.get())
    }

    #[cold]
    fn find_protocol(&self) {
        let is_metaclass = self.def().is_metaclass();
        let owner = if is_metaclass { &crate::types::class::TYPE } else { &OBJECT };
        let inherits = |special, def: &'static TypeDef| self.shares(def.class(), special);
        let plain_get =
            inherits(Special::GetAttribute, if self.def().on_missing.is_some() { self.def() } else { owner });
        let has_plain_class =
            || self.special(Special::ClassOf).is_some_and(|found| found.downcast::<GetSet>().is_some());
        let protocol = Protocol {
            plain_new: inherits(Special::New, &OBJECT),
            plain_init: inherits(Special::Init, &OBJECT),
            plain_get,
            plain_set: inherits(Special::SetAttr, owner) && inherits(Special::DelAttr, owner),
            plain_equality: inherits(Special::Eq, &OBJECT) && inherits(Special::Ne, &OBJECT),
            plain_order: [Special::Lt, Special::Le, Special::Eq, Special::Ne, Special::Gt, Special::Ge]
                .into_iter()
                .all(|special| inherits(special, self.def())),
            plain_iter: inherits(Special::Iter, self.def()),
            plain_hash: inherits(Special::Hash, &OBJECT),
            plain_get_item: inherits(Special::GetItem, self.def()),
            plain_len: inherits(Special::Len, self.def()),
            tells_its_class: plain_get && (self.is_native() || has_plain_class()),
            stores_as_dict: self.def().has_payload_of(&DICT) && inherits(Special::SetItem, &DICT),
            plain_exception: self.def().has_payload_of(&exc::BaseException)
                && self.def().class().storage.slots == 0
                && [Special::New, Special::Init].into_iter().all(|special| inherits(special, &exc::BaseException)),
            plain_call: is_metaclass && inherits(Special::Call, owner),
            plain_instance_check: is_metaclass && inherits(Special::InstanceCheck, owner),
            has_finalizer: self.has_special(Special::Del),
            truth: match (self.special(Special::Bool), self.special(Special::Len)) {
                (None, None) => Truth::Always,
                (None, Some(_)) => Truth::ByLength,
                (Some(_), _) => Truth::ByMethod,
            },
        };
        self.found.protocol.set(protocol);
        self.found.knows_protocol.set(true);
    }

    pub(super) fn leave_adopted(&self) {
        ADOPTED.borrow_mut().retain(|class| !class.points_to(self));
    }

    /// May err towards `true`, and never looks anything up.
    #[inline(always)]
    pub(crate) fn may_have_finalizer(&self) -> bool {
        !self.found.knows_protocol.get() | self.found.protocol.get().has_finalizer
    }
}

impl Value {
    /// Whether `self.__class__` is certain to be its class, and takes no Python code.
    #[inline]
    pub fn tells_its_class(&self) -> bool {
        self.with_class(|class| class.protocol().tells_its_class)
    }

    /// Whether this is on the heap, and its class has worked out a protocol that passes the test. Calls nothing.
    #[inline(always)]
    pub(crate) fn is_known_to(&self, test: impl FnOnce(Protocol) -> bool) -> bool {
        self.is_heap() && self.with_class(|class| class.found.knows_protocol.get() && test(class.found.protocol.get()))
    }
}

impl Obj<Class> {
    /// The class and all that derive from it, some perhaps twice.
    fn family(&self) -> Vec<Obj<Class>> {
        let (mut family, mut next) = (vec![self.clone()], 0);
        let adopted = ADOPTED.borrow();
        let adopted = adopted.iter().filter_map(|class| class.upgrade()?.into_obj::<Class>().ok());
        family.extend(adopted.filter(|class| class.is_subclass(self)));
        while let Some(class) = family.get(next) {
            family.extend(class.subclasses());
            next += 1;
        }
        family
    }

    /// Makes changes to every class in its order reach it, even to one that it does not derive from by its bases.
    pub(super) fn follow_custom_order(&self) {
        let bases = self.bases();
        let is_inherited = |ancestor: &Obj<Class>| {
            self.is(ancestor)
                || bases.iter().filter_map(Value::downcast::<Class>).any(|base| base.is_subclass(ancestor))
        };
        self.leave_adopted();
        if !self.mro().iter().filter_map(Value::downcast).all(is_inherited) {
            ADOPTED.borrow_mut().push(Unowned::new(self.as_value()));
        }
    }

    /// Stores to the class's own dict, or removes from it. Gives the old value.
    pub fn set_own(&self, name: &Obj<Str>, value: Option<Value>) -> Option<Value> {
        let name = intern::object(name);
        let old = self.dict().get_name(&name);
        // Dropping any of these may run a finaliser, which must find every cache up to date.
        let mut stale = Vec::new();
        match value {
            Some(value) => self.dict().set_name(&name, value),
            None => drop(self.dict().remove_name(&name)),
        }
        let special = name.as_str().and_then(Special::spelled);
        for class in self.family() {
            class.recipe.forget();
            stale
                .extend(class.found.by_name.borrow_mut().remove(&name.as_value().identity()).and_then(|entry| entry.1));
            // Python 2 has more special methods, and `next` is one.
            if special.is_some() || class.style.get() != 0 && matches!(name.as_bytes(), [b'_', b'_', ..] | b"next") {
                stale.extend(class.found.forget_specials());
            }
        }
        cache::forget_attribute(&name);
        if special.is_some_and(Special::affects_attributes) {
            cache::forget_all_attributes();
        }
        if special.is_some() && super::foreign::installed().is_some() {
            self.family().iter().for_each(|class| class.tell_mirror(special));
        }
        old
    }

    pub fn forget_lookups(&self) {
        for class in self.family() {
            class.recipe.forget();
            class.found.forget_all();
        }
        if self.shapes.borrow().len() > 1 {
            cache::forget_all_attributes();
        }
    }
}
