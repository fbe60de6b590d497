//! Calls of the module's own functions, methods and classes.

use ophid_frontend::hir::LocalId;

use super::values::Known;
use super::{Done, Specialiser, builtins};
use crate::Unit;
use crate::build::constant;
use crate::mir::{Op, Operand, Operation, Symbol, Type};
use crate::signature::{Source, bind};
use crate::types::{Kinds, Object, Whereabouts};

/// The keywords of a call, and its arguments.
fn arguments_of(call: &Operation) -> (Vec<&str>, &[Operand]) {
    match &call.operands[1..] {
        [Operand::Symbol(Symbol::Keywords(names)), arguments @ ..] => {
            (names.iter().map(String::as_str).collect(), arguments)
        }
        arguments => (Vec::new(), arguments),
    }
}

fn placed(sources: &[Source], arguments: &[Operand]) -> Vec<Operand> {
    let argument = |source: &Source| match source {
        Source::Argument(index) => arguments[*index].clone(),
        Source::Default(value) => constant(value),
    };
    sources.iter().map(argument).collect()
}

impl Specialiser<'_> {
    /// So that the Rust of a module does not change with the code of another, calls are direct only within one.
    pub(super) fn is_near(&self, unit: Unit) -> bool {
        unit.module == self.around.unit.module && self.is_busy && self.around.callees.has_signature(unit)
    }

    /// Looks a method up with a guard, if its call is likely to become one too.
    pub(super) fn method(&mut self, old: &Operation) -> Done {
        let ([object, name @ Operand::Symbol(Symbol::Attribute(text))], result) = (&old.operands[..], old.results[0])
        else {
            return None;
        };
        let user = self
            .demand
            .user(result)
            .filter(|it| matches!(it.op, Op::Call | Op::CallWith) && !self.retreats.real.contains(&result))?;
        let (receiver, owner, guess) = (self.lent(object)?, self.guess(object), self.guess(&result.into()));
        let known = if let Some(builtin) = guess.external().and_then(builtins::named).map(Operand::Builtin) {
            self.types.whereabouts(&owner, text).filter(|it| *it == Whereabouts::Module)?;
            let found = self.field(receiver, "member", name.clone());
            self.emit(Op::IsKnown, [found, builtin.clone()]);
            Known::Method { function: builtin, receiver: None }
        } else {
            let is_append = text == "append" && owner.kinds.is_only(Kinds::LIST) && user.operands.len() == 2;
            let is_pure =
                || self.candidates(&guess).is_some_and(|units| units.iter().all(|unit| self.takes_instance(*unit)));
            let is_guard = is_append
                || owner.instances().next().is_some()
                    && guess.objects.iter().all(|it| matches!(it, Object::Bound(_)))
                    && is_pure();
            let function = is_guard.then(|| self.field(receiver.clone(), "function_of", name.clone()))?;
            Known::Method { function, receiver: Some(receiver) }
        };
        self.imagine(old, known)
    }

    /// Rather than a class.
    fn takes_instance(&self, method: Unit) -> bool {
        let receiver = self.types.of_local(method, LocalId(0));
        receiver.instances().next().is_some() && !receiver.kinds.has(Kinds::NUMBER)
    }

    pub(super) fn call(&mut self, old: &Operation) -> Done {
        let (guess, (keywords, arguments)) = (self.guess(&old.operands[0]), arguments_of(old));
        if let Known::Method { function, receiver: Some(receiver) } = self.known(&old.operands[0]) {
            let arguments = [vec![receiver], self.operands_for(Op::Call, arguments)].concat();
            (self.can_guard() && !self.is_stale(&function)).then_some(())?;
            let Some(units) = self.candidates(&guess) else { return self.append(old, function, arguments) };
            let call =
                |unit| self.pure_call(unit, placed(&bind(self.types, unit, arguments.len(), &keywords)?, &arguments));
            return self.call_pure(old, function, &units.into_iter().map(call).collect::<Option<Vec<_>>>()?);
        }
        let callee = self.get(&old.operands[0]);
        let is_method = self.type_of(&callee) == Type::Method;
        match guess.sole_object() {
            Some(Object::Function(unit)) if !is_method => self.call_function(old, *unit, callee, false),
            Some(Object::Bound(unit)) if is_method && self.takes_instance(*unit) => {
                self.call_function(old, *unit, callee, true)
            }
            Some(Object::Class(class)) if keywords.is_empty() => self.construct(old, *class),
            _ if keywords.is_empty() && self.is_busy => self.call_builtin(old, callee),
            _ => None,
        }
    }

    fn append(&mut self, old: &Operation, function: Operand, arguments: Vec<Operand>) -> Done {
        (self.is_lendable(&arguments[1]) || self.type_of(&arguments[1]).is_numeric()).then_some(())?;
        self.emit(Op::IsKnown, [function, Operand::Builtin("ListAppend")]);
        self.emit(Op::PutLast, arguments);
        self.give(old, Operand::NONE)
    }

    fn call_function(&mut self, old: &Operation, unit: Unit, mut callee: Operand, is_bound: bool) -> Done {
        let ((keywords, arguments), skipped) = (arguments_of(old), usize::from(is_bound));
        let sources = bind(self.types, unit, arguments.len() + skipped, &keywords)
            .filter(|_| unit.module == self.around.unit.module && self.is_busy && self.types.units.is_compiled(unit))?;
        let given = [vec![Operand::NONE; skipped], self.operands_for(Op::Call, arguments)].concat();
        let (arguments, scope) = (placed(&sources[skipped..], &given), Operand::from(Symbol::Scope(unit.scope)));
        if !is_bound
            && self.is_lendable(&callee)
            && let Some(call) = self.pure_call(unit, arguments.clone())
        {
            return self.call_pure(old, callee, &[call]);
        }
        // What follows the positional arguments, as the call has it.
        let positional = given.len() - keywords.len();
        let word =
            |source: &Source| if let Source::Argument(index) = source { keywords[index - positional] } else { "-" };
        let written = Vec::from_iter(sources[positional..].iter().map(word));
        if written.iter().filter(|word| **word != "-").ne(&keywords) {
            return None;
        } else if !written.is_empty() {
            let written = Symbol::Text(written.join(" ")).into();
            callee = match is_bound {
                true => self.emit(Op::ResolveMethod, [callee, scope.clone(), Operand::Bool(true), written]),
                false => self.emit(Op::Resolve, [callee, scope.clone(), written]),
            };
        }
        let (op, scope) = match (self.is_near(unit), is_bound) {
            (true, true) => (Op::CallMethodDirect, Some(scope)),
            (true, false) => (Op::CallDirect, Some(scope)),
            (false, _) => (Op::Call, None),
        };
        self.replace(old, op, [callee].into_iter().chain(scope).chain(arguments).collect())
    }

    fn construct(&mut self, old: &Operation, class: Unit) -> Done {
        let (fields, instance) =
            (self.types.stored_by_constructor(class, old.operands.len() - 1)?, Object::Instance(class).into());
        let is_plain =
            ["__new__", "__del__", "__post_init__"].iter().all(|hook| self.types.special(&instance, hook).is_empty())
                && fields.iter().all(|name| self.types.whereabouts(&instance, name) == Some(Whereabouts::Instance));
        let class = self.lent(&old.operands[0]).filter(|_| is_plain)?;
        let arguments: Vec<_> =
            old.operands[1..].iter().map(|argument| self.copied(argument)).collect::<Option<_>>()?;
        self.replace(old, Op::Construct, [vec![class], arguments].concat())
    }
}
