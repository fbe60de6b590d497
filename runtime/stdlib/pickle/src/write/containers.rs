//! Tuples, lists, dicts and sets.

use ophid_runtime::prelude::*;
use ophid_runtime::types::set::Set;

use super::Writer;
use crate::errors::{note, note_with};
use crate::opcode;

/// So many items at most wait on the reader's stack.
const BATCH: usize = 1000;

/// The instructions that add one item to a container, and all the items after a mark.
#[derive(Clone, Copy)]
pub struct Adding {
    one: u8,
    many: u8,
}

pub const APPENDING: Adding = Adding { one: opcode::APPEND, many: opcode::APPENDS };
pub const SETTING: Adding = Adding { one: opcode::SETITEM, many: opcode::SETITEMS };

impl Writer<'_> {
    pub(super) fn tuple(&mut self, tuple: &Obj<Tuple>) -> PyResult<()> {
        let (object, length) = (tuple.as_value(), tuple.len());
        if length == 0 {
            self.out.raw(if self.protocol > 0 { &[opcode::EMPTY_TUPLE] } else { &[opcode::MARK, opcode::TUPLE] });
            return Ok(());
        }
        let is_marked = length > 3 || self.protocol < 2;
        if is_marked {
            self.out.op(opcode::MARK);
        }
        for (index, item) in tuple.iter().enumerate() {
            self.item(object, index, item)?;
        }
        // If an item leads back to the tuple, the reader has made that already.
        let Some(index) = self.memo.find(object) else {
            self.out.op(if is_marked { opcode::TUPLE } else { opcode::TUPLE1 + (length as u8 - 1) });
            self.remember(object);
            return Ok(());
        };
        if is_marked && self.settings.is_binary {
            self.out.op(opcode::POP_MARK);
        } else {
            (0..length + usize::from(is_marked)).for_each(|_| self.out.op(opcode::POP));
        }
        self.recall(index);
        Ok(())
    }

    #[inline]
    pub(super) fn item(&mut self, owner: &Value, index: usize, item: &Value) -> PyResult<()> {
        self.save(item).map_err(|raised| note(raised, owner, format_args!("item {index}")))
    }

    #[inline]
    pub(super) fn pair(&mut self, owner: &Value, key: &Value, value: &Value) -> PyResult<()> {
        self.save(key)?;
        self.save(value).map_err(|raised| note_with(raised, owner, || Ok(format!("item {}", ops::repr(key)?))))
    }

    fn element(&mut self, owner: &Value, element: &Value) -> PyResult<()> {
        self.save(element).map_err(|raised| note(raised, owner, "element"))
    }

    fn empty(&mut self, container: &Value, binary: u8, from_mark: u8) {
        if self.settings.is_binary {
            self.out.op(binary)
        } else {
            self.out.op_with(opcode::MARK, [from_mark])
        }
        self.remember(container);
    }

    pub(super) fn list(&mut self, list: &Obj<List>) -> PyResult<()> {
        self.empty(list.as_value(), opcode::EMPTY_LIST, opcode::LIST);
        let write = |writer: &mut Self, (index, item)| writer.item(list.as_value(), index, &item);
        if self.protocol == 0 || list.len() == 1 {
            self.singly(list.iter().enumerate().map(Ok), APPENDING, write)
        } else {
            self.batches(list.iter().enumerate(), APPENDING.many, write)
        }
    }

    pub(super) fn dict(&mut self, dict: &Obj<Dict>) -> PyResult<()> {
        self.empty(dict.as_value(), opcode::EMPTY_DICT, opcode::DICT);
        let (length, pairs) = (dict.len(), dict.items().map(|item| (item.key, item.value)));
        let write = |writer: &mut Self, (key, value)| {
            writer.pair(dict.as_value(), &key, &value)?;
            check_size("dictionary", length, dict.len())
        };
        if self.protocol == 0 || length == 1 {
            self.singly(pairs.map(Ok), SETTING, write)
        } else {
            self.batches(pairs, SETTING.many, write).map(|()| self.end_batches(length, SETTING.many))
        }
    }

    fn set_from_list(&mut self, set: &Obj<Set>) -> PyResult<()> {
        let elements = Value::from(set.entries().map(|(element, _)| element).collect::<Vec<_>>());
        self.rebuilt_by(set.as_value(), set.as_value().class().as_value(), &[elements])
    }

    pub(super) fn set(&mut self, set: &Obj<Set>) -> PyResult<()> {
        if self.protocol < 4 {
            return self.set_from_list(set);
        }
        self.out.op(opcode::EMPTY_SET);
        self.remember(set.as_value());
        let length = set.len();
        self.batches(set.entries(), opcode::ADDITEMS, |writer, (element, _)| {
            writer.element(set.as_value(), &element)?;
            check_size("set", length, set.len())
        })?;
        self.end_batches(length, opcode::ADDITEMS);
        Ok(())
    }

    pub(super) fn frozen_set(&mut self, set: &Obj<Set>) -> PyResult<()> {
        if self.protocol < 4 {
            return self.set_from_list(set);
        }
        self.out.op(opcode::MARK);
        set.entries().try_for_each(|(element, _)| self.element(set.as_value(), &element))?;
        if let Some(index) = self.memo.find(set.as_value()) {
            self.out.op(opcode::POP_MARK);
            self.recall(index);
        } else {
            self.out.op(opcode::FROZENSET);
            self.remember(set.as_value());
        }
        Ok(())
    }

    fn singly<T>(
        &mut self,
        items: impl Iterator<Item = PyResult<T>>,
        adding: Adding,
        write: impl Fn(&mut Self, T) -> PyResult<()>,
    ) -> PyResult<()> {
        for item in items {
            write(self, item?)?;
            self.out.op(adding.one);
        }
        Ok(())
    }

    #[inline]
    fn batches<T>(
        &mut self,
        mut items: impl Iterator<Item = T>,
        code: u8,
        write: impl Fn(&mut Self, T) -> PyResult<()>,
    ) -> PyResult<()> {
        while let Some(first) = items.next() {
            self.out.op(opcode::MARK);
            write(self, first)?;
            items.by_ref().take(BATCH - 1).try_for_each(|item| write(self, item))?;
            self.out.op(code);
        }
        Ok(())
    }

    /// CPython follows a full last batch of a dict or a set with an empty one.
    fn end_batches(&mut self, length: usize, code: u8) {
        if length > 0 && length.is_multiple_of(BATCH) {
            self.out.op_with(opcode::MARK, [code]);
        }
    }

    /// The items that a reducer gives. Unlike in a built-in container, a last batch of one needs no mark.
    pub(super) fn stream(
        &mut self,
        iterator: &Value,
        adding: Adding,
        write: impl Fn(&mut Self, (usize, Value)) -> PyResult<()>,
    ) -> PyResult<()> {
        let mut items = ops::items(iterator)?.enumerate().map(|(index, item)| item.map(|item| (index, item))).fuse();
        if self.protocol == 0 {
            return self.singly(items, adding, write);
        }
        while let Some(first) = items.next().transpose()? {
            let Some(second) = items.next().transpose()? else {
                return self.singly([Ok(first)].into_iter(), adding, write);
            };
            let batch = [Ok(first), Ok(second)].into_iter().chain(items.by_ref().take(BATCH - 2));
            self.batches(batch, adding.many, |writer, item| write(writer, item?))?;
        }
        Ok(())
    }
}

#[inline]
fn check_size(kind: &str, before: usize, now: usize) -> PyResult<()> {
    if before == now { Ok(()) } else { fail!(RuntimeError, "{kind} changed size during iteration") }
}
