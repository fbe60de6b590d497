//! What a document's DTD declares, and the limits on what that may cost. The parsers of its entities share it.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;

use ophid_runtime::exec::{interrupt, stack};

use crate::errors::{Problem, Read};

#[derive(Default)]
pub struct Entity {
    /// `None` for an external entity.
    pub text: Option<String>,
    pub base: Option<String>,
    pub system_id: Option<String>,
    pub public_id: Option<String>,
    pub is_binary: bool,
    pub is_open: Cell<bool>,
}

#[derive(Clone, Default)]
pub struct Attributes {
    /// For each declared name, whether the spaces in a value are collapsed.
    pub is_tokenized: HashMap<String, bool>,
    pub defaults: Vec<(String, String)>,
}

/// Beyond `threshold` bytes, a cost may be at most `factor` times the size of the document.
#[derive(Clone, Copy)]
pub struct Limit {
    pub threshold: u64,
    pub factor: f64,
    spent: u64,
}

pub struct Document {
    pub entities: RefCell<HashMap<String, Rc<Entity>>>,
    pub parameter_entities: RefCell<HashMap<String, Rc<Entity>>>,
    pub attributes: RefCell<HashMap<String, Rc<Attributes>>>,
    pub is_standalone: Cell<bool>,
    /// There may be declarations that were not read.
    pub has_external_parts: Cell<bool>,
    /// A part was skipped, which later declarations might depend on.
    pub ignores_declarations: Cell<bool>,
    /// A parser has started on an external part of the DTD.
    pub has_read_part: Cell<bool>,
    pub size: Cell<u64>,
    pub expansion: Cell<Limit>,
    pub memory: Cell<Limit>,
}

impl Default for Document {
    fn default() -> Self {
        let limit = |threshold| Limit { threshold, factor: 100.0, spent: 0 }.into();
        Document {
            entities: RefCell::default(),
            parameter_entities: RefCell::default(),
            attributes: RefCell::default(),
            is_standalone: false.into(),
            has_external_parts: false.into(),
            ignores_declarations: false.into(),
            has_read_part: false.into(),
            size: 0.into(),
            expansion: limit(8 << 20),
            memory: limit(64 << 20),
        }
    }
}

impl Document {
    /// `false` if that breaks the limit.
    pub fn spend(&self, account: &Cell<Limit>, bytes: usize) -> bool {
        let mut limit = account.get();
        limit.spent += bytes as u64;
        account.set(limit);
        self.allows(limit, 0)
    }

    fn allows(&self, limit: Limit, more: usize) -> bool {
        let total = limit.spent + more as u64 + self.size.get();
        total < limit.threshold || total as f64 <= limit.factor * self.size.get().max(1) as f64
    }

    /// For memory that is needed only for a moment.
    pub fn has_memory_for(&self, bytes: usize) -> bool {
        self.allows(self.memory.get(), bytes)
    }

    pub fn release_memory(&self, bytes: usize) {
        self.memory.update(|limit| Limit { spent: limit.spent.saturating_sub(bytes as u64), ..limit });
    }

    pub fn requires_declarations(&self) -> bool {
        self.is_standalone.get() || !self.has_external_parts.get()
    }

    pub fn skip_part(&self) {
        self.ignores_declarations.set(!self.is_standalone.get());
    }

    /// Runs `read` inside an entity that is referred to at `offset`.
    pub fn inside<T>(&self, entity: &Entity, offset: usize, read: impl FnOnce() -> Read<T>) -> Read<T> {
        if entity.is_open.get() {
            return Problem::RecursiveEntity.at(offset);
        }
        if !self.spend(&self.expansion, entity.text.as_ref().map_or(0, String::len)) {
            return Problem::Amplification.at(offset);
        }
        stack::check(" while parsing XML")?;
        interrupt::poll()?;
        entity.is_open.set(true);
        let outcome = read();
        entity.is_open.set(false);
        outcome.map_err(|stop| stop.at_reference(offset))
    }
}
