//! Checks what the passes and the emitter rely on. It runs after each pass in a build with debug assertions.

use std::collections::HashSet;

use super::{Failure, Function, Instruction, Label, Operand, Operation, Output, Passing, Region, Type, Value};

/// What is known at a point of the function.
#[derive(Clone, Default)]
struct State {
    /// Defined in a region around this point, and not consumed.
    available: HashSet<Value>,
    /// The borrowed values that no Python code has run since.
    fresh: HashSet<Value>,
}

struct Verifier<'a> {
    function: &'a Function,
    defined: HashSet<Value>,
    labels: Vec<Label>,
}

type Verdict = Result<(), String>;

pub fn verify(function: &Function) -> Verdict {
    let mut verifier = Verifier { function, defined: HashSet::new(), labels: Vec::new() };
    verifier.region(&function.body, &mut State::default()).map_err(|complaint| format!("{complaint}, in\n{function}"))
}

fn ensure(holds: bool, complaint: impl FnOnce() -> String) -> Verdict {
    if holds { Ok(()) } else { Err(complaint()) }
}

impl Verifier<'_> {
    fn region(&mut self, region: &Region, state: &mut State) -> Verdict {
        let before = state.available.clone();
        for instruction in &region.instructions {
            self.instruction(instruction, state)?;
            for result in instruction.results() {
                ensure(self.defined.insert(*result), || format!("v{} is defined twice", result.0))?;
                state.available.insert(*result);
                state.fresh.insert(*result);
            }
        }
        region.results.iter().try_for_each(|result| self.operand(result, state))?;
        let is_leaked = |value: &&Value| !before.contains(value) && self.function.types[value.0 as usize].is_owned();
        let leaked = state.available.iter().find(is_leaked).filter(|_| !region.diverges());
        leaked.map_or(Ok(()), |value| Err(format!("v{} is never consumed", value.0)))?;
        state.available.retain(|value| before.contains(value));
        Ok(())
    }

    fn operand(&self, operand: &Operand, state: &mut State) -> Verdict {
        let (Some(value), of) = (operand.value(), self.function.type_of(operand)) else { return Ok(()) };
        ensure(state.available.contains(&value), || format!("v{} is not available", value.0))?;
        let may_die = matches!(of, Type::Borrowed | Type::Callee | Type::List);
        ensure(!may_die || state.fresh.contains(&value), || format!("v{} is used after Python code has run", value.0))?;
        if of.is_owned() && matches!(operand, Operand::Value(_)) {
            state.available.remove(&value);
        }
        Ok(())
    }

    fn label(&self, label: Label) -> Verdict {
        ensure(self.labels.contains(&label), || format!("'{} is not around its jump", label.0))
    }

    fn operation(&self, operation: &Operation, state: &mut State) -> Verdict {
        let (op, row) = (operation.op, operation.op.row());
        for (index, operand) in operation.operands.iter().enumerate() {
            let (of, is_symbol) = (self.function.type_of(operand), matches!(operand, Operand::Symbol(_)));
            let is_lent = of != Type::Owned || matches!(operand, Operand::Kept(_));
            let fits = match row.passing(index) {
                None => false,
                Some(Passing::Symbol) => is_symbol,
                Some(Passing::Object | Passing::Any | Passing::Own | Passing::Raw) => !is_symbol,
                Some(Passing::Lent) if of == Type::Borrowed => !operation.effects.runs_python,
                Some(Passing::Lent) => {
                    is_lent && (!of.is_numeric() || operand.value().is_none() || !operation.effects.is_guard)
                }
                Some(Passing::Typed) => is_lent,
                Some(Passing::Scalar) => of.is_numeric() || of == Type::Bool,
            };
            ensure(fits, || format!("operand {index} of {op:?} cannot be {operand:?}, which is {of}"))?;
        }
        let exit = operation.all_operands().skip(operation.operands.len());
        exit.chain(&operation.operands).try_for_each(|operand| self.operand(operand, state))?;
        if operation.effects.runs_python {
            state.fresh.clear();
        }
        match operation.failure {
            Failure::Never => ensure(!operation.effects.is_guard, || format!("{op:?} has no way out")),
            Failure::Exit(_) | Failure::Miss => ensure(operation.effects.is_guard, || format!("{op:?} is no guard")),
            Failure::Break(label) => self.label(label),
        }?;
        ensure(row.output != Output::Nothing || operation.results.is_empty(), || format!("{op:?} has no result"))
    }

    fn instruction(&mut self, instruction: &Instruction, state: &mut State) -> Verdict {
        match instruction {
            Instruction::Operation(operation) => self.operation(operation, state),
            Instruction::Source(_) | Instruction::Checkpoint { .. } | Instruction::Jump(super::Jump::Return(_)) => {
                Ok(())
            }
            Instruction::Jump(super::Jump::Break(label) | super::Jump::Continue(label)) => self.label(*label),
            Instruction::Return(value) => self.operand(value, state),
            Instruction::If { test, then, otherwise, results } => {
                ensure(self.function.type_of(test) == Type::Bool, || format!("{test:?} is no bool"))?;
                self.operand(test, state)?;
                let mut other = state.clone();
                for (arm, state) in [(then, &mut *state), (otherwise, &mut other)] {
                    ensure(arm.results.len() == results.len(), || "an arm gives too few or too many".to_owned())?;
                    self.region(arm, state)?;
                }
                if then.diverges() {
                    *state = other;
                } else if !otherwise.diverges() {
                    ensure(state.available == other.available, || "the arms consume different values".to_owned())?;
                    state.fresh.retain(|value| other.fresh.contains(value));
                }
                Ok(())
            }
            Instruction::Loop { label, body, .. } | Instruction::Block { label, body } => {
                if body.any(&|operation| operation.effects.runs_python) {
                    state.fresh.clear();
                }
                self.labels.push(*label);
                self.region(body, state)?;
                self.labels.pop();
                Ok(())
            }
            Instruction::Try { .. } | Instruction::Apart(_) | Instruction::Section { .. } => {
                instruction.regions().into_iter().try_for_each(|region| self.region(region, state))
            }
        }
    }
}
