//! Storing on the quick path. A store is the last thing that can fail there, and fails without changing anything.
//!
//! Each gives the value that it has replaced. Dropping that may run Python code, so it is done last of all.

use super::look::inline_methods;
use super::{Change, Checked, Known, Look, PackedChange, Peek, containers};
use crate::cache::{Attribute, Global};
use crate::memory::{Ref, dies_quietly};
use crate::ops::fast::position;
use crate::prelude::*;
use crate::types::slice::{Bounds, Span};

/// A store that can no longer fail. One of several waits until the others are as sure.
pub struct Prepared<'a> {
    word: &'a Slot<Option<Value>>,
    value: Value,
}

impl Prepared<'_> {
    #[inline(always)]
    pub fn commit(self) -> Option<Value> {
        self.word.replace(Some(self.value))
    }
}

impl Global {
    #[inline(always)]
    pub fn put(&self, value: Value) -> Option<Value> {
        self.replace(value).ok()
    }
}

/// Values that are about to lose one reference each.
pub trait Replaced {
    /// Gives up if that could run a finaliser.
    fn go_unnoticed(self) -> Option<Checked>;
}

impl<const N: usize> Replaced for [Peek<'_>; N] {
    #[inline(always)]
    fn go_unnoticed(self) -> Option<Checked> {
        let surely_stays = |value: &Peek| value.0.reference_count().is_none_or(|count| count > N);
        (self.iter().all(surely_stays) || go_unnoticed(&{ self })).then_some(Checked)
    }
}

#[inline(never)]
fn go_unnoticed(values: &[Peek]) -> bool {
    values.iter().all(|Peek(value)| {
        let lost = || values.iter().filter(|other| other.0.is(value)).count();
        value.reference_count().is_none_or(|count| count > values.len() || count > lost() || dies_quietly(value))
    })
}

impl<'a, T: Look<'a>> Put<'a> for T {}

pub trait Put<'a>: Look<'a> {
    inline_methods! {
        this;

        /// What [`Put::put_field`] would replace.
        fn replaced_field(name: Attribute) -> Option<Peek<'a>> {
            Some(name.stored_word(this)?.lend().map_or(Peek::NONE, Peek))
        }

        /// What [`Put::put_key`] would replace.
        fn replaced_item(key: Peek) -> Option<Peek<'a>> {
            key.int().and_then(|index| Peek(this).list_at(index)).or_else(|| replaced_item(this, key.0).map(Peek))
        }

        fn prepare_field(name: Attribute, value: Value) -> Option<Prepared<'a>> {
            Some(Prepared { word: name.existing_word(this)?, value })
        }

        fn put_field(name: Attribute, value: Value) -> Option<Option<Value>> {
            Some(name.claim_word(this)?.replace(Some(value)))
        }

        fn put_in_list(index: i64, value: Value) -> Option<Value> {
            let list = this.exact::<List>()?;
            list.replace(position(index, list.len()), value).ok()
        }

        fn put_for_now(index: i64, value: Value) -> Option<Change<'a>> {
            Peek(this).listed().put_for_now(index, value)
        }

        fn put_packed(index: i64, value: Value) -> Option<Value> {
            Peek(this).packed().put_packed(index, value)
        }

        fn put_packed_for_now(index: i64, value: Value) -> Option<PackedChange<'a>> {
            Peek(this).packed().put_packed_for_now(index, value)
        }

        fn put_at(index: i64, value: Value) -> Option<Value> {
            match this.exact::<List>() {
                Some(list) => list.replace(position(index, list.len()), value).ok(),
                None => put_item(this, Ref::immediate(Value::small_int(index)?), value),
            }
        }

        fn put_key(key: Peek, value: Value) -> Option<Value> {
            match (this.exact::<List>(), key.int()) {
                (Some(list), Some(index)) => list.replace(position(index, list.len()), value).ok(),
                _ => put_item(this, key.0, value),
            }
        }

        /// Reverses the items of a list that both slices cover, if those are the same.
        fn put_reversed(target: [Peek; 3], source: [Peek; 3]) -> Option<()> {
            let list = this.exact::<List>()?;
            let cover = |[start, stop, step]: [Peek; 3]| {
                let Span { start, step, count } = Bounds::of_small([&start.0, &stop.0, &step.0])?.fit(list.len());
                let first = if step < 0 { start + 1 - count as i64 } else { start } as usize;
                (step.abs() == 1).then_some(first..first + count)
            };
            cover(target).filter(|range| cover(source).as_ref() == Some(range)).map(|range| list.reverse_range(range))
        }

        /// For the list that a comprehension is building.
        fn put_new(value: Value) -> Option<()> {
            this.downcast::<List>()?.try_push(value).ok()
        }

        /// `self.append(value)`
        fn put_last(name: Attribute, value: Value) -> Option<()> {
            let list = this.downcast::<List>()?;
            Known::ListAppend.is(&*name.known_method(&this)?).then(|| list.try_push(value).ok())?
        }
    }
}

#[inline(never)]
fn replaced_item<'a>(object: Ref<'a>, key: Ref) -> Option<Ref<'a>> {
    match containers::plain_dict(object, Special::SetItem) {
        Some(dict) => Some(dict.lend_quickly(&key).or_else(|| dict.lend(&key))?.unwrap_or(Ref::NONE)),
        None => containers::item(object, key),
    }
}

#[inline(never)]
fn put_item(object: Ref, key: Ref, value: Value) -> Option<Value> {
    let Some(dict) = object.exact_payload::<Dict>() else { return put_other_item(object, key, value) };
    match dict.replace_quickly(&key, value) {
        Ok(old) => Some(old),
        Err(value) => put_other_item(object, key, value),
    }
}

#[inline(never)]
fn put_other_item(object: Ref, key: Ref, value: Value) -> Option<Value> {
    if let Some(dict) = containers::plain_dict(object, Special::SetItem) {
        return dict.replace_without_code(&key, value);
    }
    (object.item_shortcuts()?.set)(object, key.as_small_int()?, value.borrowed()).then_some(Value::NONE)
}
