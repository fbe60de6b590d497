//! Decides the form that each scope is compiled to, and runs the passes on it.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use ophid_bundle::program::SourceModule;
use ophid_frontend::bytecode::{self, Resumable};
use ophid_frontend::hir::{Flavor, Position, Scope, ScopeId, ScopeKind, survey};

use crate::Places;
use crate::build::{self, Built, Request, pieces};
use crate::compiled::{Compiled, CompiledModule, Form};
use crate::heat::Heat;
use crate::mir::{Exit, Function, Instruction, Jump, Type};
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
            None if !self.types.units.is_compiled(unit) => Compiled::bytecode(),
            None => self.framed(unit, &mut sinks),
        };
        CompiledModule {
            source: self.types.units.0[module],
            scopes: self.types.units.of_module(module).map(compile).collect(),
        }
    }

    fn is_busy(&self, unit: Unit) -> bool {
        let (units, scope) = (self.types.units, self.types.units.scope(unit));
        let seems_busy = || self.heat.is_called_often(scope) || survey::contains_loop(&scope.body);
        // One run is too little evidence that a function of the program's own is idle.
        scope.kind != ScopeKind::Module
            && (units.profile(unit).is_some() || units.0[unit.module].grafts.is_none() && seems_busy())
    }

    fn is_worth_guards(&self, unit: Unit) -> bool {
        let scope = self.types.units.scope(unit);
        matches!(scope.kind, ScopeKind::Function | ScopeKind::GeneratorExpression)
            && self.types.units.is_compiled(unit)
            && self.is_busy(unit)
            && !pieces::is_large(self.types.units, unit)
    }

    fn resumable(&self, unit: Unit) -> Option<Resumable> {
        bytecode::compile_resumable(&self.types.units.0[unit.module].hir, unit.scope)
    }

    fn framed(&self, unit: Unit, sinks: &mut HashMap<ScopeId, &'static str>) -> Compiled {
        let (scope, sink) = (self.types.units.scope(unit), sinks.remove(&unit.scope));
        let (is_busy, resumable) = (self.is_busy(unit), self.resumable(unit));
        let marks = resumable.as_ref().map(|it| &it.marks);
        let may_guard = marks.is_some() && self.is_worth_guards(unit);
        let mut built: Built = build::build(
            &self.types,
            Request { unit, marks, may_guard, is_pure: false, is_fused: sink.is_some(), is_busy },
        );
        sinks.extend(built.fused.iter().map(|fused| (fused.scope, fused.sink)));
        let handovers = std::mem::take(&mut built.handovers);
        let function = passes::run(
            built,
            &Surroundings { types: &self.types, callees: self, unit, is_busy, may_guard, is_pure: false },
        );
        let form = match sink {
            Some(sink) => Form::Fused(sink),
            None if scope.flavor != Flavor::Plain => Form::Resumable,
            None if self.has_signature(unit) => Form::Typed(signature(scope, &function)),
            None => Form::Plain,
        };
        self.finish(unit, function, form, is_busy, resumable, &handovers)
    }

    fn finish(
        &self,
        unit: Unit,
        mut function: Function,
        form: Form,
        is_busy: bool,
        resumable: Option<Resumable>,
        handovers: &[(Position, Exit)],
    ) -> Compiled {
        let mut exits = exits::number(&mut function);
        let may_be_evaluated = match &form {
            Form::Typed(signature) => signature.parameters.iter().any(|it| it.is_numeric()),
            Form::Pure(_) | Form::Fused(_) => true,
            Form::Plain | Form::Resumable | Form::Bytecode => false,
        };
        let may_be_evaluated = may_be_evaluated || !exits.is_empty();
        let places = resumable.as_ref().map(|it| Places::new(&it.positions)).unwrap_or_default();
        let handovers = exits::add_handovers(handovers, &function, &places, &mut exits);
        let bytecode = resumable.as_ref().map(|it| {
            ophid_bytecode::Fallback { header: &it.header, registers: it.registers, exits, handovers }.encode()
        });
        let children = resumable.map(|it| it.children).unwrap_or_default();
        Compiled {
            function,
            form,
            is_busy,
            bytecode,
            may_be_evaluated,
            places,
            children,
            stores: recipe::of(self.types.units.scope(unit)),
        }
    }
}

impl Callees for Plan<'_> {
    fn has_signature(&self, unit: Unit) -> bool {
        let scope = self.types.units.scope(unit);
        scope.flavor == Flavor::Plain && scope.parameters.count() <= MOST_DIRECT && self.is_worth_guards(unit)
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
        let built = build::build(
            &self.types,
            Request { unit, marks: None, may_guard: false, is_pure: true, is_fused: false, is_busy: true },
        );
        let function = passes::run_pure(
            built,
            &Surroundings { types: &self.types, callees: self, unit, is_busy: true, may_guard: true, is_pure: true },
        )?;
        let form = Form::Pure(signature(scope, &function));
        let pure = Rc::new(self.finish(unit, function, form, true, self.resumable(unit), &[]));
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
