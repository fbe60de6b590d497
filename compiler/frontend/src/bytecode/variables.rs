//! Reading, writing and deleting variables and other targets.

use ophid_bytecode::{Op, Reg, Src};

use super::unit::Unit;
use super::{Content, Moment};
use crate::hir::{CellRef, Constant, Position, Target, Variable};

/// The targets of an instruction that gives values.
pub struct Landing<'t> {
    /// The variables that it writes itself.
    landed: Vec<&'t Target>,
    waiting: Vec<(&'t Target, Reg)>,
}

impl Unit<'_> {
    /// May take a temporary, which the caller frees.
    pub fn cell(&mut self, cell: CellRef) -> Src {
        match cell {
            CellRef::Local(local) => Src::copy(self.local(local)),
            CellRef::Free(free) => {
                let to = self.temporary();
                self.emit(Op::FreeCell { to, free: free.0 });
                Src::temporary(to)
            }
        }
    }

    /// The register, if it holds the variable's own value.
    pub fn plain_local(&self, variable: &Variable) -> Option<Reg> {
        match variable {
            Variable::Local(local) if !self.scope.local(*local).is_cell => Some(self.local(*local)),
            _ => None,
        }
    }

    pub fn load(&mut self, to: Reg, variable: &Variable, checked: bool) {
        let op = match variable {
            _ if let Some(variable) = self.plain_local(variable) => {
                if checked {
                    self.emit(Op::Check { variable });
                }
                Op::Move { to, value: Src::copy(variable) }
            }
            Variable::Local(local) => Op::LoadCell { to, cell: self.local(*local) },
            Variable::Free(free) => Op::LoadFree { to, free: free.0 },
            Variable::Global(name) => Op::LoadGlobal { to, name: self.global(name) },
            Variable::Name(name) => Op::LoadName { to, name: self.global(name) },
        };
        self.emit(op);
    }

    pub fn store(&mut self, variable: &Variable, value: Src) {
        let op = match variable {
            _ if let Some(to) = self.plain_local(variable) => Op::Move { to, value },
            Variable::Local(local) => Op::StoreCell { cell: self.cell(CellRef::Local(*local)), value },
            Variable::Free(free) => Op::StoreCell { cell: self.cell(CellRef::Free(*free)), value },
            Variable::Global(name) => Op::StoreGlobal { name: self.global(name), value },
            Variable::Name(name) => Op::StoreName { name: self.global(name), value },
        };
        self.emit(op);
    }

    /// Fails if the variable is not bound.
    fn delete(&mut self, variable: &Variable) {
        if matches!(variable, Variable::Local(_) | Variable::Free(_)) {
            let register = self.briefly(Self::temporary);
            self.load(register, variable, true);
            self.emit(Op::Clear { register });
        }
        let op = match variable {
            _ if let Some(register) = self.plain_local(variable) => Op::Clear { register },
            Variable::Local(local) => Op::ClearCell { cell: self.cell(CellRef::Local(*local)) },
            Variable::Free(free) => Op::ClearCell { cell: self.cell(CellRef::Free(*free)) },
            Variable::Global(name) => Op::DeleteGlobal { name: self.global(name) },
            Variable::Name(name) => Op::DeleteName { name: self.global(name) },
        };
        self.emit(op);
    }

    /// Leaves the variable unbound, whether it was bound or not.
    pub fn unbind(&mut self, variable: &Variable) {
        let none = self.briefly(|this| this.constant(&Constant::None));
        self.store(variable, none);
        self.delete(variable);
    }

    pub fn store_target(&mut self, target: &Target, value: Src, at: Position) {
        self.mark(Moment::Store(target));
        if value.is_temporary() {
            self.mark_register(Content::Stored(target), Reg(value.index() as u16));
        }
        self.briefly(|this| match target {
            Target::Variable(variable) => {
                this.locate(at);
                this.store(variable, value);
            }
            Target::Attribute { object, name, at } => {
                let (object, name) = (this.operand(object), this.attribute(name));
                this.emit_at(*at, Op::SetAttr { object, name, value });
            }
            Target::Item { object, key, at } => {
                let (object, key) = (this.operand(object), this.operand(key));
                this.emit_at(*at, Op::SetItem { object, key, value });
            }
            Target::Unpack { targets, star: None, at: whole } if let [first, second] = &targets[..] => {
                let ([first, second], waiting) = this.landings([first, second]);
                this.emit_at(*whole, Op::UnpackPair { first, second, iterable: value });
                this.store_waiting(waiting, at);
            }
            Target::Unpack { targets, star, at: whole } => {
                let (to, iterable) = (this.temporaries(targets.len()), value);
                this.emit_at(
                    *whole,
                    star.map_or(Op::Unpack { to, iterable }, |star| Op::UnpackStarred {
                        to,
                        star: star as u16,
                        iterable,
                    }),
                );
                for (index, target) in targets.iter().enumerate().take(to.count.into()) {
                    super::deeper(|| this.store_target(target, Src::temporary(to.at(index)), at));
                }
            }
        });
    }

    /// Where an instruction can put the values for these targets: in the variables themselves, up to the first target
    /// that takes more. That and the later ones wait in temporaries.
    pub fn landings<'t, const N: usize>(&mut self, targets: [&'t Target; N]) -> ([Reg; N], Landing<'t>) {
        let (mut landed, mut waiting) = (Vec::new(), Vec::new());
        let registers = targets.map(|target| match target {
            Target::Variable(variable)
                if let Some(register) = self.plain_local(variable).filter(|_| waiting.is_empty()) =>
            {
                self.mark_register(Content::Stored(target), register);
                landed.push(target);
                register
            }
            _ => {
                let register = self.temporary();
                waiting.push((target, register));
                register
            }
        });
        (registers, Landing { landed, waiting })
    }

    pub fn store_waiting(&mut self, Landing { landed, waiting }: Landing, at: Position) {
        landed.into_iter().for_each(|target| self.mark(Moment::Store(target)));
        for (target, register) in waiting {
            super::deeper(|| self.store_target(target, Src::temporary(register), at));
        }
    }

    pub fn delete_target(&mut self, target: &Target, at: Position) {
        let op = match target {
            Target::Variable(variable) => return self.delete(variable),
            Target::Attribute { object, name, .. } => {
                Op::DelAttr { object: self.operand(object), name: self.attribute(name) }
            }
            Target::Item { object, key, .. } => Op::DelItem { object: self.operand(object), key: self.operand(key) },
            Target::Unpack { .. } => unreachable!("each target has a `del` of its own"),
        };
        self.emit_at(at, op);
    }
}
