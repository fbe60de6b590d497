//! `memoryview`

mod cast;
mod methods;
mod sequence;

use std::cell::{Cell, OnceCell, Ref, RefCell};
use std::rc::Rc;

use super::strings::iterator::{Cursor, Walk};
use crate::buffer::{Buffer, Format, Item};
use crate::object::{Collection, Items};
use crate::ops::fast::position;
use crate::prelude::*;

pub static MEMORYVIEW: TypeDef = TypeDef::of::<MemoryView>("memoryview")
    .matches_as(Collection::Sequence)
    .doc("A view of the bytes of another object, without a copy.")
    .members(&[sequence::members::MEMBERS, methods::members::MEMBERS])
    .items(Items {
        len: |this| this.downcast::<MemoryView>()?.length().map_err(Raised::catch).ok(),
        get: |this, index| this.downcast::<MemoryView>()?.get_simply(index),
        set: |this, index, value| {
            this.downcast::<MemoryView>().and_then(|this| this.set_simply(index, &value)).is_some()
        },
    })
    .has_weakrefs();

static MEMORY_ITERATOR: TypeDef = TypeDef::of::<Cursor>("memory_iterator").iterator::<Cursor>();

static WALK: Walk = Walk {
    def: &MEMORY_ITERATOR,
    step: |this, index| {
        Ok(this.downcast::<MemoryView>().map_or(Ok(None), |this| this.get(index))?.map(|item| (item, index + 1)))
    },
    length: |_| None,
};

#[derive(Trace, Payload)]
#[payload(MEMORYVIEW)]
pub struct MemoryView {
    /// Empty once it is released.
    buffer: RefCell<Option<Buffer>>,
    hash: Cell<Option<i64>>,
    /// Each buffer that it has lent holds this too.
    #[untraced]
    loans: OnceCell<Rc<()>>,
}

impl MemoryView {
    pub fn new(buffer: Buffer) -> MemoryView {
        MemoryView { buffer: RefCell::new(Some(buffer)), hash: Cell::new(None), loans: OnceCell::new() }
    }

    /// Run no Python code while it is borrowed.
    #[inline]
    fn held(&self) -> PyResult<Ref<'_, Buffer>> {
        Ref::filter_map(self.buffer.borrow(), Option::as_ref)
            .map_err(|_| error!(ValueError, "operation forbidden on released memoryview object"))
    }

    /// Another buffer of the same items, which outlives a release of the view.
    pub fn buffer(&self) -> PyResult<Buffer> {
        self.held().map(|buffer| buffer.clone())
    }

    /// A buffer for a reader or a writer. While it exists, Python code cannot release the view.
    pub fn lend(&self) -> PyResult<Buffer> {
        let mut buffer = self.buffer()?;
        buffer.loan = Some(self.loans.get_or_init(Rc::default).clone());
        Ok(buffer)
    }

    fn release_unless_lent(&self) -> PyResult<()> {
        match self.loans.get().map_or(0, |loans| Rc::strong_count(loans) - 1) {
            0 => self.release(),
            count => fail!(BufferError, "memoryview has {count} exported buffer{}", if count > 1 { "s" } else { "" }),
        }
        Ok(())
    }

    pub fn buffer_if_held(&self) -> Option<Buffer> {
        self.buffer.borrow().clone()
    }

    pub fn release(&self) {
        drop(self.buffer.try_borrow_mut().map(|mut buffer| buffer.take()));
    }

    fn count(&self) -> PyResult<usize> {
        Ok(self.held()?.layout.count)
    }

    /// The item at an index of the only dimension.
    fn get(&self, index: usize) -> PyResult<Option<Value>> {
        let buffer = self.held()?;
        check_format(buffer.format())?;
        (index < buffer.layout.count).then(|| buffer.get(buffer.layout.row(index))).transpose()
    }

    /// The buffer and the position, if an index is a plain case.
    #[inline]
    fn place(&self, index: i64) -> Option<(Ref<'_, Buffer>, usize)> {
        let buffer = Ref::filter_map(self.buffer.borrow(), Option::as_ref).ok()?;
        let index = position(index, buffer.layout.count);
        let is_plain = buffer.layout.dimensions() == 1 && buffer.format().item != Item::Character;
        (is_plain && index < buffer.layout.count).then_some((buffer, index))
    }

    fn length(&self) -> PyResult<usize> {
        if self.held()?.layout.dimensions() == 0 {
            fail!(TypeError, "0-dim memory has no length");
        }
        self.count()
    }

    fn get_simply(&self, index: i64) -> Option<Value> {
        self.place(index).and_then(|(buffer, index)| buffer.get(buffer.layout.row(index)).ok())
    }

    fn set_simply(&self, index: i64, value: &Value) -> Option<()> {
        self.place(index).and_then(|(buffer, index)| buffer.set_simply(index, value))
    }
}

fn is_byte_format(format: Format) -> bool {
    matches!(format.code, 'B' | 'b' | 'c')
}

fn check_format(format: Format) -> PyResult<()> {
    if format.item == Item::Character {
        let text = format.text();
        match text.trim_start_matches('@') {
            code if code.len() == 1 => fail!(NotImplementedError, "memoryview: format {code} not supported"),
            _ => fail!(NotImplementedError, "memoryview: unsupported format {text}"),
        }
    }
    Ok(())
}
