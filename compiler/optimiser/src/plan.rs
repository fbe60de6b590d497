//! Decides the form that each scope is compiled to, and runs the passes on it.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use ophid_bundle::program::SourceModule;
use ophid_frontend::bytecode::{self, Resumable};
use ophid_frontend::hir::{Flavor, Scope, ScopeId, ScopeKind, survey};

use crate::build::{self, Built, Request, pieces};
use crate::compiled::{Compiled, CompiledModule, Form};
use crate::heat::Heat;
use crate::mir::{Function, Instruction, Jump, Type};
use crate::passes::{self, Callees, Surroundings, exits};
use crate::signature::Signature;
use crate::types::{self, Types};
use crate::{MOST_DIRECT, Unit, Units, recipe};

/// What the functions of a group of modules know about each other.
pub(crate) struct Plan<'a> {
    pub types: Types<'a>,
    heat: Heat<'a>,
    /// `None` if it needs a frame, and while that is being found out, so that no recursion is pure.
    pure: RefCell<HashMap<Unit, Option<Rc<Compiled>>>>,
}

/// Types flow between the modules, but each one's code stands alone.
pub fn compile<'a>(modules: &'a [&'a SourceModule]) -> Vec<CompiledModule<'a>> {
    let plan = Plan::new(modules);
    (0..modules.len()).map(|module| plan.module(module)).collect()
}

impl<'a> Plan<'a> {
    pub fn new(modules: &'a [&'a SourceModule]) -> Self {
        Plan { types: types::infer(Units(modules)), heat: Heat::measure(modules), pure: RefCell::default() }
    }

    pub fn module(&self, module: usize) -> CompiledModule<'a> {
        let mut sinks = HashMap::new();
        // A scope comes before those inside it, so each is known to be fused by its turn.
        let compile = |unit: Unit| match self.pure(unit) {
            Some(pure) => Compiled::clone(&pure),
            None => self.framed(unit, &mut sinks),
        };
        CompiledModule {
            source: self.types.units.0[module],
            scopes: self.types.units.of_module(module).map(compile).collect(),
        }
    }

    fn is_busy(&self, scope: &Scope) -> bool {
        self.heat.is_called_often(scope) || scope.kind != ScopeKind::Module && survey::contains_loop(&scope.body)
    }

    fn is_worth_guards(&self, scope: &Scope) -> bool {
        matches!(scope.kind, ScopeKind::Function | ScopeKind::GeneratorExpression)
            && self.is_busy(scope)
            && !pieces::is_large(scope)
    }

    fn resumable(&self, unit: Unit) -> Option<Resumable> {
        bytecode::compile_resumable(&self.types.units.0[unit.module].hir, unit.scope)
    }

    fn framed(&self, unit: Unit, sinks: &mut HashMap<ScopeId, &'static str>) -> Compiled {
        let (scope, sink) = (self.types.units.scope(unit), sinks.remove(&unit.scope));
        let (is_busy, resumable) =
            (self.is_busy(scope), self.is_worth_guards(scope).then(|| self.resumable(unit)).flatten());
        let marks = resumable.as_ref().map(|it| &it.marks);
        let built: Built =
            build::build(&self.types, Request { unit, marks, is_pure: false, is_fused: sink.is_some(), is_busy });
        sinks.extend(built.fused.iter().map(|fused| (fused.scope, fused.sink)));
        let function = passes::run(
            built,
            &Surroundings {
                types: &self.types,
                callees: self,
                unit,
                is_busy,
                may_guard: marks.is_some(),
                is_pure: false,
            },
        );
        let form = match sink {
            Some(sink) => Form::Fused(sink),
            None if scope.flavor != Flavor::Plain => Form::Resumable,
            None if self.has_signature(unit) => Form::Typed(signature(scope, &function)),
            None => Form::Plain,
        };
        self.finish(unit, function, form, is_busy, resumable)
    }

    fn finish(
        &self,
        unit: Unit,
        mut function: Function,
        form: Form,
        is_busy: bool,
        resumable: Option<Resumable>,
    ) -> Compiled {
        let exits = exits::number(&mut function);
        let may_be_evaluated = match &form {
            Form::Typed(signature) => signature.parameters.iter().any(|it| it.is_numeric()),
            Form::Pure(_) | Form::Fused(_) => true,
            Form::Plain | Form::Resumable => false,
        };
        let resumable = resumable.filter(|_| may_be_evaluated || !exits.is_empty());
        let bytecode = resumable
            .as_ref()
            .map(|it| ophid_bytecode::Fallback { header: &it.header, registers: it.registers, exits }.encode());
        let children = resumable.map(|it| it.children).unwrap_or_default();
        Compiled { function, form, is_busy, bytecode, children, stores: recipe::of(self.types.units.scope(unit)) }
    }
}

impl Callees for Plan<'_> {
    fn has_signature(&self, unit: Unit) -> bool {
        let scope = self.types.units.scope(unit);
        scope.flavor == Flavor::Plain && scope.parameters.count() <= MOST_DIRECT && self.is_worth_guards(scope)
    }

    fn pure(&self, unit: Unit) -> Option<Rc<Compiled>> {
        /// It is copied into each caller.
        const HEAVIEST: usize = 160;
        let scope = self.types.units.scope(unit);
        if let Some(known) = self.pure.borrow().get(&unit) {
            return known.clone();
        }
        self.pure.borrow_mut().insert(unit, None);
        if !self.has_signature(unit) || survey::contains_loop(&scope.body) || pieces::weight(&scope.body) > HEAVIEST {
            return None;
        }
        let built =
            build::build(&self.types, Request { unit, marks: None, is_pure: true, is_fused: false, is_busy: true });
        let function = passes::run_pure(
            built,
            &Surroundings { types: &self.types, callees: self, unit, is_busy: true, may_guard: true, is_pure: true },
        )?;
        let form = Form::Pure(signature(scope, &function));
        let pure = Rc::new(self.finish(unit, function, form, true, self.resumable(unit)));
        self.pure.borrow_mut().insert(unit, Some(pure.clone()));
        Some(pure)
    }
}

fn signature(scope: &Scope, function: &Function) -> Signature {
    let mut written = Vec::new();
    function.body.for_each_operation(|operation| written.extend(operation.written_slot()));
    let parameter = |index: usize| match function.slots[index].content {
        Type::Owned if !written.iter().any(|slot| slot.0 as usize == index) => Type::Borrowed,
        content => content,
    };
    Signature { parameters: (0..scope.parameters.count()).map(parameter).collect(), result: result(function) }
}

/// The narrowest type that holds whatever it returns.
fn result(function: &Function) -> Type {
    let mut found = Vec::from_iter(function.returned().into_iter().map(|value| function.type_of(value)));
    function.body.walk(&mut |instruction| {
        found.extend(matches!(instruction, Instruction::Jump(Jump::Return(_))).then_some(Type::Owned))
    });
    let first = found.first().copied().filter(|first| found.iter().all(|other| other == first));
    match first {
        Some(number @ (Type::Int | Type::Float | Type::Number)) => number,
        Some(Type::Bool) if function.is_pure => Type::Bool,
        _ if function.is_pure && found.iter().all(|it| matches!(it, Type::Borrowed | Type::Stable | Type::Bool)) => {
            Type::Borrowed
        }
        _ => Type::Owned,
    }
}
