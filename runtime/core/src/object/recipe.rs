//! How to make an instance without calling its `__init__`, where all that does is to store attributes.

use std::cell::Cell;

use super::descriptor::{self, Content, SlotMember};
use super::shape;
use crate::memory::ShapeId;
use crate::prelude::*;
use crate::types::function::Function;
use crate::types::object::Object;
use crate::types::str::intern;

/// The compiler writes no constructor with more.
const MOST_FIELDS: usize = 12;
const UNKNOWN: u64 = 0;
/// No function is at this address.
const REFUSED: u64 = 2;

/// A class forgets it whenever one of its attributes changes.
#[derive(Default)]
pub struct Recipe {
    /// The identity of the `__init__`.
    initializer: Cell<u64>,
    /// Of the finished instance.
    shape: Cell<ShapeId>,
    words: [Cell<u8>; MOST_FIELDS],
}

impl Recipe {
    #[inline(always)]
    pub(crate) fn initializer(&self) -> u64 {
        self.initializer.get()
    }

    pub(super) fn forget(&self) {
        self.initializer.set(UNKNOWN);
    }

    /// The values are in the order in which the `__init__` stores them.
    #[inline(always)]
    pub fn build<const N: usize>(&self, values: [Value; N]) -> Value {
        let (instance, mut values) = (allocate(self.shape.get()), std::mem::ManuallyDrop::new(values));
        for (word, value) in self.words.iter().zip(&mut *values) {
            instance.initialize_word(word.get().into(), std::mem::take(value));
        }
        instance
    }
}

#[inline(never)]
fn allocate(shape: ShapeId) -> Value {
    #[inline(never)]
    fn slowly(shape: ShapeId) -> Value {
        Obj::with_shape(shape, Object).into()
    }
    Obj::with_shape_quickly(shape, Object).map_or_else(|| slowly(shape), Value::from)
}

/// For a class whose instances are plain objects that `object.__new__` makes.
#[inline(always)]
pub(super) fn ensure(class: &Obj<Class>) {
    if class.recipe.initializer() == UNKNOWN {
        class.recipe.initializer.set(work_out(class).unwrap_or(REFUSED));
    }
}

#[cold]
fn work_out(class: &Obj<Class>) -> Option<u64> {
    let initializer = class.special(Special::Init)?;
    let fields = initializer.downcast::<Function>()?.code().def?.stored_fields()?;
    let protocol = class.protocol();
    if !protocol.plain_set || !protocol.plain_get || protocol.has_finalizer || !class.has_plain_metaclass() {
        return None;
    }
    let mut shape = class.instance_shape();
    for (index, name) in fields.map(intern::text).enumerate() {
        let word;
        (shape, word) = match &class.lookup(&name) {
            Some(found) if let Some(slot) = found.downcast::<SlotMember>() => match slot.content {
                Content::Slot(word) if slot.name.is(&name) && class.is_subclass(&slot.owner) => (shape, word),
                _ => return None,
            },
            // Any other class could become a descriptor's.
            Some(found) if descriptor::has_set(found) || !found.class().is_native() => return None,
            _ => shape::extended(class, shape, &name)?,
        };
        class.recipe.words.get(index)?.set(word.try_into().ok()?);
    }
    class.recipe.shape.set(shape);
    Some(initializer.identity())
}
