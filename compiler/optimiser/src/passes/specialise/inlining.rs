//! Calls of functions without a frame, which are guards like any other.

use super::{Done, Specialiser};
use crate::mir::{Effects, Op, Operand, Operation, Symbol, Type};
use crate::types::{Kinds, Object, Type as Guess, operator_method};
use crate::{Form, Signature, Unit};

/// One that is known to be possible here.
pub struct PureCall {
    unit: Unit,
    signature: Signature,
    effects: Effects,
    arguments: Vec<Operand>,
}

impl Specialiser<'_> {
    /// The functions that a callee may be, if they are few and none needs a frame. One that only raises does not count.
    pub(super) fn candidates(&self, callee: &Guess) -> Option<Vec<Unit>> {
        const MOST: usize = 4;
        let mut units = Vec::new();
        for object in Some(&callee.objects).filter(|all| all.len() <= MOST && !callee.kinds.has(Kinds::UNKNOWN))? {
            let (Object::Function(unit) | Object::Bound(unit)) = *object else { return None };
            let pure = self.is_near(unit).then(|| self.around.callees.pure(unit))??;
            units.extend((!pure.function.returned().is_empty()).then_some(unit));
        }
        Some(units).filter(|units| !units.is_empty())
    }

    pub(super) fn pure_call(&self, unit: Unit, arguments: Vec<Operand>) -> Option<PureCall> {
        let pure = (self.is_near(unit) && self.can_guard_errors()).then(|| self.around.callees.pure(unit))??;
        let Form::Pure(signature) = pure.form.clone() else { return None };
        let fits = |(argument, parameter): (&Operand, &Type)| match parameter {
            Type::Borrowed => !self.around.is_pure || self.type_of(argument) != Type::Owned,
            number => self.can_convert(argument, *number),
        };
        let counts = [self.types.units.scope(unit).parameters.positional as usize, arguments.len()];
        let effects = Effects { is_guard: true, builds: signature.result == Type::Owned, ..Effects::default() }
            .or(pure.function.effects());
        (counts == [signature.parameters.len(); 2] && arguments.iter().zip(&signature.parameters).all(fits))
            .then_some(PureCall { unit, signature, effects, arguments })
    }

    /// Calls whichever of these the function is.
    fn dispatch(&mut self, function: &Operand, calls: &[PureCall], must_own: bool) -> Operand {
        let (PureCall { unit, signature, effects, arguments }, others) = (&calls[0], &calls[1..]);
        let scope = Operand::from(Symbol::Scope(unit.scope));
        if !others.is_empty() {
            let test = self.emit(Op::IsMadeBy, [function.clone(), scope]);
            let arm =
                |this: &mut Self, calls| this.region_giving(|this| vec![this.dispatch(function, calls, must_own)]);
            return self.choose(test, [&calls[..1], others], arm, &[must_own]).remove(0).into();
        }
        let mut operands = vec![scope.clone(), self.emit(Op::MadeBy, [function.clone(), scope])];
        for (argument, parameter) in arguments.iter().zip(&signature.parameters) {
            operands.push(match parameter {
                Type::Borrowed => self.as_object(argument.kept()).expect("a guard can stand here"),
                number => self.convert(argument.clone(), *number),
            });
        }
        let call = self.function.operation(Op::CallPure, operands, 0, self.at);
        let results = vec![self.function.new_value(signature.result)];
        self.push(Operation { results, effects: *effects, ..call }).remove(0)
    }

    pub(super) fn call_pure(&mut self, old: &Operation, function: Operand, calls: &[PureCall]) -> Done {
        let result =
            self.dispatch(&function, calls, old.results.iter().any(|result| self.retreats.owned.contains(result)));
        let unused = old.results.is_empty().then(|| result.clone());
        self.define_all(old, vec![result]);
        for operand in unused.iter().chain(calls[0].arguments.iter().rev()) {
            if matches!(operand, Operand::Value(_)) && self.type_of(operand) == Type::Owned {
                self.emit(Op::Release, [operand.clone()]);
            }
        }
        Some(())
    }

    /// The calls of what these instances have for a special method.
    fn special_calls(&self, object: &Operand, name: &'static str, arguments: &[Operand]) -> Option<Vec<PureCall>> {
        let guess = Some(self.guess(object)).filter(|it| it.kinds.is_only(Kinds::DEFINED))?;
        self.candidates(&self.types.special(&guess, name))?
            .into_iter()
            .map(|unit| self.pure_call(unit, arguments.to_vec()))
            .collect()
    }

    /// For an operation whose operands are the method's arguments.
    pub(super) fn call_special(&mut self, old: &Operation, name: &'static str) -> Done {
        let (object, arguments) = (self.lent(&old.operands[0])?, self.operands_for(Op::Call, &old.operands));
        let calls = self.special_calls(&old.operands[0], name, &arguments)?;
        let method = self.field(object, "special_of", Symbol::Attribute(name.to_owned()).into());
        self.call_pure(old, method, &calls)
    }

    pub(super) fn operator_method(&mut self, old: &Operation) -> Done {
        let Operand::Symbol(Symbol::Operator(op)) = old.operands[1] else { return None };
        // The class could gain the method for the operator in place.
        (old.op == Op::Binary).then(|| self.call_operator(old, operator_method(op)))?
    }

    pub(super) fn call_operator(&mut self, old: &Operation, name: &'static str) -> Done {
        if self.types.is_python2 && !self.types.special(&self.guess(&old.operands[0]), "__coerce__").is_empty() {
            return None;
        }
        let arguments = [self.get(&old.operands[0]), self.get(&old.operands[2])];
        let calls = self.special_calls(&old.operands[0], name, &arguments)?;
        // No other result can be `NotImplemented`, or need its truth worked out.
        let is_answer = |call: &PureCall| {
            if old.op == Op::Test { call.signature.result == Type::Bool } else { self.is_implemented(call.unit) }
        };
        let [left, right] =
            arguments.map(|operand| if self.type_of(&operand).is_numeric() { Operand::NONE } else { operand.kept() });
        let method = calls
            .iter()
            .all(is_answer)
            .then(|| self.emit(Op::OperatorOf, [left, Symbol::Attribute(name.to_owned()).into(), right]))?;
        self.call_pure(old, method, &calls)
    }

    /// Whether all that a pure function returns are numbers, truths and new objects.
    fn is_implemented(&self, unit: Unit) -> bool {
        let Some(pure) = self.around.callees.pure(unit) else { return false };
        let is_made = |result: &Operand| {
            pure.function
                .body
                .any(&|it| matches!(it.op, Op::Construct | Op::Tuple | Op::List) && *result == it.results[0].into())
        };
        pure.function.returned().into_iter().all(|result| !pure.function.type_of(result).is_object() || is_made(result))
    }
}
