//! Names.

use ophid_frontend::Mode;
use ophid_frontend::hir::{CellRef, Expr, FreeId, Intrinsic, LocalId, Role, ScopeKind, Variable};

use super::Lowerer;
use crate::scopes::Place;

impl Lowerer<'_> {
    pub fn mangled(&self, name: &str) -> String {
        self.block().mangle(name).into_owned()
    }

    pub fn slot(&mut self, mangled: &str) -> LocalId {
        if let Some(&local) = self.unit.slots.get(mangled) {
            return local;
        }
        let local = self.unit.add_local(mangled, Role::Variable, self.block().captured.contains(mangled));
        self.unit.slots.insert(mangled.to_owned(), local);
        local
    }

    pub fn cell(&mut self, mangled: &str) -> CellRef {
        match self.unit.scope.free.binary_search_by(|free| free.as_str().cmp(mangled)) {
            Ok(index) => CellRef::Free(FreeId(index as u32)),
            Err(_) => CellRef::Local(self.slot(mangled)),
        }
    }

    /// Where a store to the name goes.
    pub fn variable(&mut self, name: &str) -> Variable {
        let name = self.mangled(name);
        let has_namespace = match self.block().kind {
            ScopeKind::Module => self.mode != Mode::Module,
            kind => kind == ScopeKind::Class,
        };
        match self.table.place(self.unit.block, &name) {
            Place::Local | Place::Free => match self.cell(&name) {
                CellRef::Local(local) => Variable::Local(local),
                CellRef::Free(free) => Variable::Free(free),
            },
            Place::Dynamic if has_namespace => Variable::Name(name),
            Place::Dynamic | Place::Global => Variable::Global(name),
        }
    }

    pub fn name(&mut self, name: &str) -> Expr {
        let at = self.at();
        match name {
            "None" => return at.none(),
            "__debug__" => return at.bool(true),
            "True" | "False" if !self.binds_truth => return at.bool(name == "True"),
            _ => {}
        }
        match (self.variable(name), self.unit.names) {
            (Variable::Global(name), Some(names)) if self.table.place(self.unit.block, &name) == Place::Dynamic => {
                at.intrinsic(Intrinsic::LoadNameOrGlobal, [at.load(names), at.str(&name)])
            }
            (variable, _) => at.load(variable),
        }
    }
}
