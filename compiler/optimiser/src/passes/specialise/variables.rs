//! Variables, cells and globals.

use std::collections::BTreeSet;

use ophid_frontend::hir::{Flavor, LocalId};

use super::arithmetic::{likely_numeric, numeric};
use super::demand::Demand;
use super::values::big_literal;
use super::{Done, Specialiser, builtins};
use crate::build::Built;
use crate::mir::{Op, Operand, Operation, Slot, SlotInfo, Symbol, Type};
use crate::passes::Surroundings;
use crate::types::Kinds;

/// Decides which variables are unboxed.
pub(super) fn slots(built: &Built, around: &Surroundings, boxed: &BTreeSet<Slot>) -> Vec<SlotInfo> {
    let (types, mut slots) = (around.types, built.function.slots.clone());
    if !around.may_guard {
        return slots;
    }
    let (scope, mut computed) = (types.units.scope(around.unit), BTreeSet::new());
    let demand = Demand::of(built, around, &slots);
    built.function.body.for_each_operation(|operation| {
        let is_wanted = operation.results.first().is_some_and(|result| demand.wanted(*result).is_some());
        computed.extend(operation.operands.first().and_then(Operand::slot).filter(|_| is_wanted));
    });
    // The frame has a word of flags for them.
    for (index, local) in (0..usize::BITS).zip(&scope.locals) {
        let guess = types.of_local(around.unit, LocalId(index));
        let is_computed = computed.contains(&Slot(index)) && !types.has_other_numbers();
        let number = if is_computed { likely_numeric(&guess) } else { numeric(&guess) }
            .filter(|_| !guess.kinds.has(Kinds::NONE) && !local.is_cell && !boxed.contains(&Slot(index)));
        let may_be_passed = |number: &Type| {
            *number != Type::Wide
                && scope.flavor == Flavor::Plain
                && around.callees.has_signature(around.unit)
                && computed.contains(&Slot(index))
        };
        let number = number.filter(|number| index as usize >= scope.parameters.count() || may_be_passed(number));
        slots[index as usize].content = number.unwrap_or(if around.is_pure { Type::Borrowed } else { Type::Owned });
    }
    slots
}

impl Specialiser<'_> {
    fn content(&self, old: &Operation) -> Option<(Slot, Type)> {
        old.operands[0].slot().map(|slot| (slot, self.function.slot(slot).content))
    }

    /// The variable is to hold an object from the next run on.
    fn rebox(&mut self, slot: Slot) -> Done {
        if self.function.slot(slot).content.is_numeric() {
            self.retreats.boxed.insert(slot);
        }
        None
    }

    pub(super) fn load(&mut self, old: &Operation) -> Done {
        let (slot, content) = self.content(old)?;
        // Two boxes of one large integer would differ.
        let user = self.demand.user(old.results[0]);
        if user.is_some_and(|user| user.op == Op::IsSame && user.operands.iter().all(|it| it.value().is_some())) {
            self.rebox(slot);
        }
        let (op, name) = match old.op {
            Op::Take => return self.rebox(slot),
            Op::Load | Op::Surrender if self.around.is_pure => (Op::Read, None),
            _ if self.around.is_pure => return None,
            Op::LoadChecked if self.can_guard_errors() => {
                (if content.is_numeric() { Op::LoadNumberChecked } else { Op::LoadAssigned }, None)
            }
            _ if !content.is_numeric() => return None,
            Op::Load | Op::Surrender if self.can_guard() => (Op::LoadNumber, None),
            _ => (Op::BoxNumber, Some(Symbol::Text(self.function.slot(slot).name.clone()).into())),
        };
        self.replace(old, op, [slot.into()].into_iter().chain(name).collect())
    }

    pub(super) fn store(&mut self, old: &Operation) -> Done {
        let (slot, content) = self.content(old)?;
        let mut value = match old.op {
            _ if content == Type::Owned => return None,
            Op::Store | Op::Init => self.get(&old.operands[1]),
            Op::Clear if !self.around.is_pure => return self.finish(Op::ClearNumber, [slot.into()]),
            _ => return self.rebox(slot),
        };
        if content == Type::Borrowed {
            value = self.as_object(value)?;
        } else if self.can_convert(&value, content) && !is_beyond_a_word(&value) {
            let is_sure = value.value().is_none() || self.is_storable(&value);
            value = self.convert(value, content);
            if content != Type::Int && !is_sure {
                value = if self.can_guard() { self.emit(Op::Storable, [value]) } else { return self.rebox(slot) };
            }
        } else {
            return self.rebox(slot);
        }
        self.finish(if self.around.is_pure { Op::Assign } else { Op::SetNumber }, [slot.into(), value])
    }

    /// Whether it is known to be no NaN, and to fit in a word.
    fn is_storable(&self, number: &Operand) -> bool {
        let source = self
            .out
            .iter()
            .rev()
            .filter_map(|it| it.as_operation())
            .take(8)
            .find(|it| it.results.first().copied() == number.value());
        let is_unboxed = |op| {
            matches!(
                op,
                Op::UnboxFloat
                    | Op::UnboxNumber
                    | Op::IntoFloat
                    | Op::IntoNumber
                    | Op::LoadNumber
                    | Op::Read
                    | Op::Storable
            )
        };
        self.type_of(number) == Type::Int || source.is_some_and(|source| is_unboxed(source.op))
    }

    /// What can be borrowed, for something that is no counted reference.
    pub(super) fn as_object(&mut self, operand: Operand) -> Option<Operand> {
        if self.is_lendable(&operand) {
            return Some(operand);
        }
        (self.type_of(&operand).is_numeric() && self.can_guard()).then(|| self.emit(Op::Immediate, [operand]))
    }

    pub(super) fn load_cell(&mut self, old: &Operation) -> Done {
        let cell = self.lent(&old.operands[0])?;
        self.replace(old, Op::PeekCell, vec![cell])
    }

    pub(super) fn load_global(&mut self, old: &Operation) -> Done {
        let (name, result) = (old.operands[0].clone(), old.results[0]);
        let guess = Some(self.guess(&result.into())).filter(|_| self.can_guard())?;
        let is_called =
            self.demand.user(result).is_some_and(|user| user.op == Op::Call && user.operands[0] == result.into());
        // `import *` leaves out the names with a leading underscore.
        let is_visible = |name: &&str| name.starts_with("_py2_") || !self.types.imports_all(self.around.unit.module);
        let builtin = guess.external().filter(|_| is_called).filter(is_visible).and_then(builtins::named);
        // Nothing that follows would gain by a guard.
        let is_owner = self.demand.user(result).is_some_and(|user| matches!(user.op, Op::Method | Op::Attribute));
        let is_late = self.checkpoint.as_ref().is_some_and(|it| !it.operands.is_empty());
        if guess.kinds == Kinds::UNKNOWN
            && builtin.is_none()
            && guess.external() != Some("math")
            && (is_owner || is_late)
        {
            return None;
        }
        let peek = if self.around.is_pure { Op::PeekOwnGlobal } else { Op::PeekGlobal };
        let Some(builtin) = builtin.map(Operand::Builtin) else { return self.replace(old, peek, vec![name]) };
        if self.around.is_pure {
            let found = self.emit(peek, [name]);
            self.emit(Op::IsKnown, [found, builtin.clone()]);
        } else {
            self.emit(Op::GlobalIsBuiltin, [name, builtin.clone()]);
        }
        self.give(old, builtin)
    }
}

/// Whether it is a constant that no unboxed variable has room for.
fn is_beyond_a_word(operand: &Operand) -> bool {
    matches!(big_literal(operand), Some(Operand::Int(int)) if i64::try_from(int).is_err() && u64::try_from(int).is_err())
}
