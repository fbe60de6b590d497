//! Reading, writing and deleting each kind of variable.

use ophid_frontend::hir::{CellRef, LocalId, Position, Variable};

use super::Builder;
use crate::mir::{Op, Operand, Symbol};

impl Builder<'_> {
    /// What a slot holds, which for a cell variable is the cell.
    fn content(&mut self, local: LocalId, op: Op, more: Option<Operand>) -> Operand {
        let content = self.emit(op, Vec::from_iter([self.slot(local).into()].into_iter().chain(more)));
        self.expect(&content, self.types.of_local(self.request.unit, local));
        if self.volatile.contains(&local) { self.owned(content) } else { content }
    }

    pub(super) fn cell(&mut self, cell: CellRef) -> Operand {
        match cell {
            CellRef::Local(local) => self.content(local, Op::Load, None),
            CellRef::Free(free) => Operand::Free(free.0),
        }
    }

    fn cell_of(&mut self, variable: &Variable) -> Option<Operand> {
        match variable {
            Variable::Local(local) if self.scope.local(*local).is_cell => Some(self.cell(CellRef::Local(*local))),
            Variable::Free(free) => Some(self.cell(CellRef::Free(*free))),
            _ => None,
        }
    }

    pub(super) fn load(&mut self, variable: &Variable, checked: bool, at: Position) -> Operand {
        let (text, cell) = (|name: &str| Operand::from(Symbol::Text(name.to_owned())), self.cell_of(variable));
        self.at = at;
        match (variable, cell) {
            (Variable::Local(local), Some(cell)) => {
                self.emit(Op::LoadCell, [cell, text(&self.scope.local(*local).name)])
            }
            (Variable::Local(local), None) if checked => {
                self.content(*local, Op::LoadChecked, Some(text(&self.scope.local(*local).name)))
            }
            (Variable::Local(local), None) => self.content(*local, Op::Load, None),
            (Variable::Free(free), _) => {
                self.emit(Op::LoadFree, [Operand::Free(free.0), text(&self.scope.free[free.0 as usize])])
            }
            (Variable::Global(name), _) => self.emit(Op::LoadGlobal, [Symbol::Global(name.clone()).into()]),
            (Variable::Name(name), _) => self.emit(Op::LoadName, [Symbol::Global(name.clone()).into()]),
        }
    }

    pub(super) fn store(&mut self, variable: &Variable, value: Operand) {
        let (op, place) = match (variable, self.cell_of(variable)) {
            (_, Some(cell)) => (Op::StoreCell, cell),
            (Variable::Local(local), _) => {
                (if self.maybe_bound.insert(*local) { Op::Init } else { Op::Store }, self.slot(*local).into())
            }
            (Variable::Global(name), _) => (Op::StoreGlobal, Symbol::Global(name.clone()).into()),
            (Variable::Name(name), _) => (Op::StoreName, Symbol::Global(name.clone()).into()),
            (Variable::Free(_), None) => unreachable!("a free variable is in a cell"),
        };
        self.emit(op, [place, value]);
    }

    /// `del`, which fails if the variable is not bound.
    pub(super) fn delete(&mut self, variable: &Variable, at: Position) {
        match variable {
            Variable::Local(_) | Variable::Free(_) => {
                let value = self.load(variable, true, at);
                self.release(value);
                self.unbind(variable);
            }
            Variable::Global(name) => drop(self.emit_at(at, Op::DeleteGlobal, [Symbol::Global(name.clone()).into()])),
            Variable::Name(name) => drop(self.emit_at(at, Op::DeleteName, [Symbol::Global(name.clone()).into()])),
        }
    }

    /// Leaves the variable unbound, whether it was bound or not.
    pub(super) fn unbind(&mut self, variable: &Variable) {
        match (variable, self.cell_of(variable)) {
            (_, Some(cell)) => drop(self.emit(Op::ClearCell, [cell])),
            (Variable::Local(local), _) => drop(self.emit(Op::Clear, [self.slot(*local).into()])),
            _ => {
                self.store(variable, Operand::NONE);
                self.delete(variable, self.at);
            }
        }
    }

    pub(super) fn reset(&mut self, local: LocalId) {
        self.emit(Op::Clear, [self.slot(local).into()]);
        if self.scope.local(local).is_cell {
            self.emit(Op::MakeCell, [self.slot(local).into()]);
        }
    }
}
