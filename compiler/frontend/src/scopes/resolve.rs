//! Finds where a name lives, and threads captured variables through the scopes in between.

use super::{BlockId, BlockKind, CLASS_CELL, NAMESPACE_CELL, REACHED_ANNOTATIONS, Table};
use crate::diagnostic::{Diagnostic, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Place {
    /// A variable of this block, which may belong to an enclosing scope.
    Slot(BlockId),
    /// Declared `global`.
    Global,
    /// In no slot: in the namespace of the class, if one is in sight, or else global.
    Dynamic,
}

impl Table {
    /// `name` is already mangled.
    pub fn place(&self, from: BlockId, name: &str) -> Place {
        let block = &self[from];
        let symbol = block.symbol(name);
        if symbol.global {
            return Place::Global;
        }
        if symbol.bound && !symbol.nonlocal {
            return if block.kind.is_function_like() { Place::Slot(from) } else { Place::Dynamic };
        }
        match block.visible_class.map(|class| self[class].symbol(name)) {
            Some(in_class) if in_class.global => Place::Global,
            Some(in_class) if in_class.bound && !in_class.nonlocal => Place::Dynamic,
            _ => self.enclosing_owner(from, name).map_or(Place::Dynamic, Place::Slot),
        }
    }

    pub(super) fn ancestors(&self, of: BlockId) -> impl Iterator<Item = BlockId> {
        std::iter::successors(self[of].parent, |&id| self[id].parent)
    }

    fn enclosing_owner(&self, from: BlockId, name: &str) -> Option<BlockId> {
        for id in self.ancestors(from) {
            let symbol = self[id].symbol(name);
            match self[id].kind {
                BlockKind::Class if [CLASS_CELL, NAMESPACE_CELL, REACHED_ANNOTATIONS].contains(&name) => {
                    // A comprehension inlined into the class runs before these cells mean anything.
                    return (self[from].host != id).then_some(id);
                }
                BlockKind::Class | BlockKind::Module => {}
                _ if symbol.global => return None,
                _ if symbol.bound && !symbol.nonlocal => return Some(id),
                _ => {}
            }
        }
        None
    }

    /// Fills in each block's `captured` and `free`.
    pub(super) fn capture(&mut self) -> Result<()> {
        for id in self.ids() {
            self.check_nonlocals(id)?;
            if !self[id].evaluated {
                continue;
            }
            let outer = |name: &String| match self.place(id, name) {
                Place::Slot(owner) if self[owner].host != self[id].host => Some((name.clone(), owner)),
                _ => None,
            };
            let mut captures: Vec<_> = self[id].symbols.keys().filter_map(outer).collect();
            captures.extend(self[id].visible_class.map(|class| (NAMESPACE_CELL.to_owned(), class)));
            for (name, owner) in captures {
                let mut scope = self[id].host;
                while let Some(parent) = self[scope].parent.filter(|_| scope != self[owner].host) {
                    self[scope].free.insert(name.clone(), owner);
                    scope = self[parent].host;
                }
                self[owner].captured.insert(name);
            }
        }
        Ok(())
    }

    fn check_nonlocals(&self, id: BlockId) -> Result<()> {
        for (name, range) in self[id].declarations.iter().filter(|(name, _)| self[id].symbol(name).nonlocal) {
            let message = match self.enclosing_owner(id, name) {
                _ if self[id].symbol(name).global => format!("name '{name}' is nonlocal and global"),
                _ if id == BlockId::MODULE => "nonlocal declaration not allowed at module level".to_owned(),
                None => format!("no binding for nonlocal '{name}' found"),
                Some(owner) if self[owner].symbol(name).type_parameter => {
                    format!("nonlocal binding not allowed for type parameter '{name}'")
                }
                Some(_) => continue,
            };
            return Err(Diagnostic::syntax(message, range));
        }
        Ok(())
    }
}
