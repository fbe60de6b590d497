//! Buffered streams of bytes. Reader, writer and random access share one payload.

mod guard;
mod methods;
mod pair;
mod read;
mod write;

use std::cell::Cell;

use guard::{Guard, Guarded};
pub use pair::PAIR;

use super::base::{BUFFERED_BASE, iteration};
use super::common::{self, Stage, finally, unpicklable};
use super::layer::{self, Ability};
use crate::memory::Hooks;
use crate::prelude::*;

pub static READER: TypeDef = TypeDef::of::<Buffered>("_io.BufferedReader")
    .doc("A buffer on a raw stream that is read.")
    .base(&BUFFERED_BASE)
    .members(&[methods::shared::MEMBERS, methods::reading::MEMBERS, iteration::MEMBERS, unpicklable::MEMBERS])
    .iterator::<Buffered>()
    .subclassable();
pub static WRITER: TypeDef = TypeDef::of::<Buffered>("_io.BufferedWriter")
    .doc("A buffer on a raw stream that is written.")
    .base(&BUFFERED_BASE)
    .members(&[methods::shared::MEMBERS, methods::writing::MEMBERS, unpicklable::MEMBERS])
    .subclassable();
pub static RANDOM: TypeDef = TypeDef::of::<Buffered>("_io.BufferedRandom")
    .doc("A buffer on a raw stream that is read, written and moved about in.")
    .base(&BUFFERED_BASE)
    .members(&[
        methods::shared::MEMBERS,
        methods::reading::MEMBERS,
        iteration::MEMBERS,
        methods::writing::MEMBERS,
        unpicklable::MEMBERS,
    ])
    .iterator::<Buffered>()
    .subclassable();

#[derive(Default, Trace, Payload)]
#[payload(READER, hooks)]
pub struct Buffered {
    raw: Slot<Option<Value>>,
    /// The raw stream again, if it is exactly a `FileIO`, which can be asked cheaply whether it is closed.
    file: Slot<Option<Obj<super::file::FileIo>>>,
    stage: Cell<Stage>,
    reads: Cell<bool>,
    writes: Cell<bool>,
    size: Cell<usize>,
    pub is_wrapped: Cell<bool>,
    #[untraced]
    held: Guarded,
}

/// There is never both unread input and output.
#[derive(Default)]
struct Held {
    /// Ends at the raw stream's position.
    input: Vec<u8>,
    /// How much of the input has been read.
    used: usize,
    /// Belongs at the raw stream's position.
    output: Vec<u8>,
}

impl Held {
    #[inline]
    fn unread(&self) -> &[u8] {
        &self.input[self.used..]
    }

    /// At most `most` unread bytes.
    #[inline]
    fn take(&mut self, most: usize) -> &[u8] {
        let start = self.used;
        self.used += most.min(self.input.len() - start);
        &self.input[start..self.used]
    }

    fn discard_input(&mut self) {
        self.input.clear();
        self.used = 0;
    }
}

impl Hooks for Buffered {
    fn needs_finalizing(&self) -> bool {
        self.raw.is_some() && !self.is_wrapped.get()
    }

    fn finalize(this: &Value) {
        common::finalize_native(this);
    }
}

impl Drop for Buffered {
    fn drop(&mut self) {
        self.raw.get().inspect(|raw| layer::set_wrapped(raw, false));
    }
}

impl Buffered {
    /// `class` is one of the three types.
    pub fn on(raw: &Value, class: &'static TypeDef, size: i64) -> PyResult<Obj<Buffered>> {
        let buffered = Obj::with_def(class, Buffered::default());
        buffered.attach(raw, size).map(|()| buffered)
    }

    #[inline]
    pub fn raw(&self) -> PyResult {
        self.raw.get().ok_or_else(|| self.stage.get().refuse("raw stream"))
    }

    pub fn exact_file(&self) -> Option<Obj<super::file::FileIo>> {
        self.file.get()
    }

    /// Whether its class has the methods for this.
    pub fn offers(&self, ability: Ability) -> bool {
        match ability {
            Ability::Read => self.reads.get(),
            Ability::Write => self.writes.get(),
            Ability::Seek => true,
        }
    }
}

impl Obj<Buffered> {
    fn attach(&self, raw: &Value, size: i64) -> PyResult<()> {
        self.release_raw(Stage::Uninitialized);
        let (reads, writes) = (!self.as_value().is_instance(&WRITER), !self.as_value().is_instance(&READER));
        let needs = [(reads && writes, Ability::Seek), (reads, Ability::Read), (writes, Ability::Write)];
        needs.into_iter().filter(|need| need.0).try_for_each(|need| layer::require(raw, need.1))?;
        if size <= 0 {
            fail!(ValueError, "buffer size must be strictly positive");
        }
        exceptions::check_allocation(size as usize)?;
        *self.lock()? = Held::default();
        self.reads.set(reads);
        self.writes.set(writes);
        self.size.set(size as usize);
        self.stage.set(Stage::Ready);
        self.file.set(raw.exact().cloned());
        self.raw.set(Some(raw.clone()));
        layer::set_wrapped(raw, true);
        Ok(())
    }

    fn release_raw(&self, stage: Stage) -> Option<Value> {
        self.stage.set(stage);
        self.file.take();
        self.raw.take().inspect(|raw| layer::set_wrapped(raw, false))
    }

    #[inline]
    fn lock(&self) -> PyResult<Guard<'_>> {
        self.held.lock(self.as_value())
    }

    /// Starts an operation. `doing` starts the message for a closed stream.
    #[inline]
    fn begin(&self, doing: &str) -> PyResult<(Value, Guard<'_>)> {
        let raw = self.raw()?;
        let held = self.lock()?;
        let is_closed = self.file.get().map_or_else(|| layer::is_closed(&raw), |file| Ok(file.is_closed()))?;
        if is_closed && held.unread().is_empty() {
            fail!(ValueError, "{doing} closed file");
        }
        Ok((raw, held))
    }

    pub fn close(&self) -> PyResult<()> {
        let raw = self.raw()?;
        drop(self.lock()?);
        if layer::is_closed(&raw)? {
            return Ok(());
        }
        let closed = finally(layer::flush(self.as_value()), || layer::close(&raw));
        if let Some(mut held) = self.held.try_lock() {
            *held = Held::default();
        }
        closed
    }

    pub fn tell(&self) -> PyResult<i64> {
        let position = layer::tell(&self.raw()?)?;
        let held = self.lock()?;
        Ok(position.saturating_add(held.output.len() as i64 - held.unread().len() as i64).max(0))
    }

    pub fn seek(&self, offset: i64, whence: i64) -> PyResult<i64> {
        let (start, current) = (crate::os::file::SEEK_SET.into(), crate::os::file::SEEK_CUR.into());
        // Beyond the three portable ones are `SEEK_DATA` and `SEEK_HOLE`.
        if !(0..=4).contains(&whence) {
            self.raw()?;
            fail!(ValueError, "whence value {whence} unsupported");
        }
        let (raw, mut held) = self.begin("seek of")?;
        layer::require(&raw, Ability::Seek)?;
        let unread = held.unread().len() as i64;
        if unread > 0 && (whence == start || whence == current) {
            let end = layer::tell(&raw)?;
            let target = if whence == start { offset } else { offset.saturating_add(end - unread) };
            if ((end - held.input.len() as i64).max(0)..=end).contains(&target) {
                held.used = held.input.len() - (end - target) as usize;
                return Ok(target);
            }
        }
        held.drain(&raw)?;
        let position =
            layer::seek(&raw, if whence == current { offset.saturating_sub(unread) } else { offset }, whence)?;
        held.discard_input();
        Ok(position)
    }
}
