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

/// For each target, by identity: its references, oldest first.
static REFERENCES: Locked<RefCell<HashMap<u64, Vec<Unowned>, FixedState>>> =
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
                target.upgrade().inspect(|target| target.set_flag(Flag::WeaklyReferenced, false));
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
        REFERENCES.borrow_mut().entry(target.identity()).or_default().push(Unowned::new(reference.as_value()));
    }
}

/// The live references to `target`, oldest first.
pub fn references_to(target: &Value) -> Vec<Value> {
    let table = REFERENCES.borrow();
    table.get(&target.identity()).into_iter().flatten().filter_map(|reference| reference.upgrade()).collect()
}

/// The oldest live reference to `target` that has no callback and exactly this class.
pub fn plain_reference(target: &Value, class: &Obj<Class>) -> Option<Value> {
    let table = REFERENCES.borrow();
    let mut references = table.get(&target.identity())?.iter().filter_map(|reference| reference.upgrade());
    references
        .find(|known| known.has_class(class) && known.downcast::<Weak>().is_some_and(|weak| !weak.callback.is_some()))
}

/// Kills the references to an object, and returns them, oldest first.
#[cold]
pub(super) fn detach(object: NonNull<Header>) -> Vec<Obj<Weak>> {
    // SAFETY: the caller is about to finalise or free the object, and has not yet.
    unsafe { object.as_ref() }.set(Flag::WeaklyReferenced, false);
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
