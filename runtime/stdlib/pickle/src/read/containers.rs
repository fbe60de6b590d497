//! Fills lists, dicts and sets, and whatever behaves like them.

use std::vec::Drain;

use ophid_runtime::prelude::*;
use ophid_runtime::types::set::{SET, Set};

use super::Reader;
use crate::errors::unpickling;

fn fill(mapping: &Value, mut items: Drain<Value>, instruction: &str) -> PyResult<()> {
    if items.len() % 2 == 1 {
        return Err(unpickling(format_args!("odd number of items for {instruction}")));
    }
    while let (Some(key), Some(value)) = (items.next(), items.next()) {
        match mapping.exact::<Dict>() {
            Some(dict) => dict.insert(&key, value)?,
            None => ops::set_item(mapping, &key, &value)?,
        }
    }
    Ok(())
}

fn pass_each(container: &Value, method: &Obj<Str>, mut items: Drain<Value>) -> PyResult<()> {
    items.try_for_each(|item| ops::call_method(container, method, [&item]).map(drop))
}

impl Reader<'_> {
    pub(super) fn dict(&mut self) -> PyResult {
        let (dict, height) = (Value::from(Dict::new()), self.stack.unmark()?);
        fill(&dict, self.stack.drain(height), "DICT")?;
        Ok(dict)
    }

    pub(super) fn set_items(&mut self, height: usize) -> PyResult<()> {
        let (mapping, items) = self.stack.contents(height)?;
        fill(&mapping, items, "SETITEMS")
    }

    pub(super) fn append(&mut self, height: usize) -> PyResult<()> {
        let (sequence, items) = self.stack.contents(height)?;
        if let Some(list) = sequence.exact::<List>() {
            list.reserve(items.len())?;
            items.for_each(|item| list.push(item));
            return Ok(());
        }
        match ops::find_attr(&sequence, name!("extend"))?.filter(|_| items.len() > 0) {
            Some(extend) => ops::call(&extend, [&items.collect::<Vec<_>>().into()]).map(drop),
            None => pass_each(&sequence, name!("append"), items),
        }
    }

    pub(super) fn frozen_set(&mut self) -> PyResult {
        let (set, height) = (Set::default(), self.stack.unmark()?);
        self.stack.drain(height).try_for_each(|element| set.add(&element))?;
        Ok(set.freeze().into())
    }

    pub(super) fn add_items(&mut self) -> PyResult<()> {
        let height = self.stack.unmark()?;
        let (container, mut items) = self.stack.contents(height)?;
        match container.downcast::<Set>().filter(|_| container.is_instance(&SET)) {
            Some(set) => items.try_for_each(|element| set.add(&element)),
            None => pass_each(&container, name!("add"), items),
        }
    }
}
