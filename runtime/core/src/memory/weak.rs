//! References that do not keep their target alive.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::ptr::NonNull;

use foldhash::fast::FixedState;

use super::header::{Flag, Header};
use super::{Handle, Locked, Obj, Slot, Unowned, Value};
use crate::object::Class;
use crate::{Payload, Trace, exceptions, ops};

/// The payload of every kind of weak reference.
#[derive(Trace, Payload)]
#[payload(crate::types::weakref::REFERENCE)]
pub struct Weak {
    #[untraced]
    target: Cell<Option<Unowned>>,
    pub callback: Slot<Option<Value>>,
    /// The hash of the target, which a reference keeps once it has been asked for.
    pub hash: Cell<Option<i64>>,
}

/// For each target, by identity: its plain references, and then the others, oldest first.
static REFERENCES: Locked<RefCell<HashMap<u64, Vec<Unowned>, FixedState>>> =
    Locked::new(RefCell::new(HashMap::with_hasher(FixedState::with_seed(0))));

/// The objects that are [listed](list), by identity.
static LISTED: Locked<RefCell<HashMap<u64, Unowned, FixedState>>> =
    Locked::new(RefCell::new(HashMap::with_hasher(FixedState::with_seed(0))));

impl Weak {
    /// A dead reference, until it is [attached](attach).
    pub fn new(callback: Option<Value>) -> Self {
        Weak { target: Cell::new(None), callback: Slot::new(callback), hash: Cell::new(None) }
    }

    pub fn target(&self) -> Option<Value> {
        self.target.get()?.upgrade()
    }

    fn unlink(&self) {
        let Some(target) = self.target.take() else { return };
        if let Entry::Occupied(mut entry) = REFERENCES.borrow_mut().entry(target.identity())
            && let Some(index) = entry.get().iter().rposition(|reference| reference.points_to(self))
        {
            entry.get_mut().remove(index);
            if entry.get().is_empty() {
                entry.remove();
                let is_listed = LISTED.borrow().contains_key(&target.identity());
                target.upgrade().inspect(|target| target.set_flag(Flag::WeaklyReferenced, is_listed));
            }
        }
    }
}

impl Drop for Weak {
    fn drop(&mut self) {
        self.unlink();
    }
}

pub fn attach(reference: &Obj<Weak>, target: &Value) {
    reference.unlink();
    if target.is_heap() {
        target.set_flag(Flag::WeaklyReferenced, true);
        reference.target.set(Some(Unowned::new(target)));
        let mut table = REFERENCES.borrow_mut();
        let references = table.entry(target.identity()).or_default();
        references.insert(if is_plain(reference) { 0 } else { references.len() }, Unowned::new(reference.as_value()));
    }
}

fn is_plain(reference: &Obj<Weak>) -> bool {
    !reference.callback.is_some() && reference.as_value().with_class(|class| class.is_native())
}

/// Adds an object to the one set that keeps nothing alive, which costs much less than a reference.
pub fn list<T: super::Payload>(object: &Obj<T>) {
    object.as_value().set_flag(Flag::WeaklyReferenced, true);
    LISTED.borrow_mut().insert(object.as_value().identity(), Unowned::new(object.as_value()));
}

pub fn unlist<T: super::Payload>(object: &Obj<T>) {
    let identity = object.as_value().identity();
    if LISTED.borrow_mut().remove(&identity).is_some() {
        object.as_value().set_flag(Flag::WeaklyReferenced, REFERENCES.borrow().contains_key(&identity));
    }
}

pub fn listed() -> Vec<Value> {
    LISTED.borrow().values().filter_map(|object| object.upgrade()).collect()
}

/// The live references to `target`: the plain ones, and then the others, oldest first.
pub fn references_to(target: &Value) -> Vec<Value> {
    let table = REFERENCES.borrow();
    table.get(&target.identity()).into_iter().flatten().filter_map(|reference| reference.upgrade()).collect()
}

/// A live reference to `target` that has no callback and exactly this built-in class.
pub fn plain_reference(target: &Value, class: &Obj<Class>) -> Option<Value> {
    let table = REFERENCES.borrow();
    let references = table.get(&target.identity())?.iter().filter_map(|reference| reference.upgrade());
    references.take_while(|known| known.downcast().is_some_and(is_plain)).find(|known| known.has_class(class))
}

/// Kills the references to an object, and returns them, oldest first.
#[cold]
pub(super) fn detach(object: NonNull<Header>) -> Vec<Obj<Weak>> {
    // SAFETY: the caller is about to finalise or free the object, and has not yet.
    unsafe { object.as_ref() }.set(Flag::WeaklyReferenced, false);
    LISTED.borrow_mut().remove(&(object.addr().get() as u64));
    let references = REFERENCES.borrow_mut().remove(&(object.addr().get() as u64)).unwrap_or_default();
    let kill = |reference: Unowned| {
        // A reference that is dying itself must forget the target too.
        reference.inspect(|weak: &Weak| weak.target.set(None));
        reference.upgrade()?.into_obj().ok()
    };
    references.into_iter().filter_map(kill).collect()
}

/// Runs the callbacks of dead references, newest first.
#[cold]
pub(super) fn notify(references: Vec<Obj<Weak>>) {
    exceptions::keeping_pending(|| {
        for reference in references.into_iter().rev() {
            if let Some(callback) = reference.callback.take()
                && let Err(raised) = ops::call(&callback, [reference.as_value()])
            {
                exceptions::report_unraisable(raised, "while calling weakref callback", &callback);
            }
        }
    });
}
