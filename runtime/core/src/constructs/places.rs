//! Where the string of a `+=` is kept. Out of there, it may have no other reference, and can then grow in place.

use crate::cache::{Global, NameCache};
use crate::prelude::*;
use crate::types::cell::Cell;

pub trait Place: Copy {
    /// Gives up its reference to `text`, if it has one, and the store that follows is sure to be plain.
    fn release(self, text: &Value);
}

impl Place for &'static Global {
    fn release(self, text: &Value) {
        if self.holds(text) {
            drop(self.replace(Value::NONE));
        }
    }
}

fn release_from(slot: &Slot<Option<Value>>, text: &Value) {
    if slot.identity() == Some(text.identity()) {
        slot.set(Some(Value::NONE));
    }
}

#[derive(Clone, Copy)]
pub struct InCell<'a>(pub &'a Value);

impl Place for InCell<'_> {
    fn release(self, text: &Value) {
        self.0.downcast::<Cell>().into_iter().for_each(|cell| release_from(&cell.0, text));
    }
}

#[derive(Clone, Copy)]
pub struct InAttribute<'a>(pub &'a Value, pub &'a NameCache);

impl Place for InAttribute<'_> {
    fn release(self, text: &Value) {
        self.1.stored_word(self.0).into_iter().for_each(|word| release_from(word, text));
    }
}

/// The container, and the key.
#[derive(Clone, Copy)]
pub struct InItem<'a>(pub &'a Value, pub &'a Value);

impl Place for InItem<'_> {
    fn release(self, text: &Value) {
        let InItem(container, key) = self;
        if let (Some(list), Some(index)) = (container.exact::<List>(), key.as_small_int()) {
            let position = ops::fast::position(index, list.len());
            if list.get(position).is_some_and(|held| held.is(text)) {
                drop(list.replace(position, Value::NONE));
            }
        } else if let Some(dict) = container.exact::<Dict>()
            && dict.get_without_code(key).flatten().is_some_and(|held| held.is(text))
        {
            dict.replace_without_code(key, Value::NONE);
        }
    }
}
