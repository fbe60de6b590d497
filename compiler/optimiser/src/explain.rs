//! What the optimiser made of each function that becomes Rust, in words.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use ophid_bundle::program::Program;
use ophid_frontend::hir::{Line, LocalId, Role, ScopeKind, survey};

use crate::mir::{Function, Op, Operand, Operation, Symbol, Type};
use crate::plan::Plan;
use crate::types::{Kinds, Object, Type as Guess};
use crate::{Compiled, Form, Unit};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Native,
    Dynamic,
}

pub struct FunctionReport {
    pub path: String,
    pub line: Line,
    pub name: String,
    pub summary: &'static str,
    /// Each with the type that is expected of it.
    pub variables: Vec<(String, String)>,
    pub notes: Vec<(Line, Verdict, String)>,
    /// If a profile has it.
    pub heat: Option<Heat>,
}

pub struct Heat {
    pub calls: u64,
    /// Each line's percentage of the steps that the profile has for all these modules.
    pub lines: BTreeMap<Line, f64>,
}

impl fmt::Display for Heat {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let calls = if self.calls == 1 { "call" } else { "calls" };
        write!(out, "{:.1}% of the steps, in {} {calls}", self.lines.values().sum::<f64>(), self.calls)
    }
}

pub fn program(program: &Program) -> Vec<FunctionReport> {
    let mut reports = Vec::new();
    let all_steps =
        program.modules.iter().flat_map(|module| module.profile.values()).fold(0.0, |sum, it| sum + it.steps() as f64);
    for modules in program.packages().values() {
        let plan = Plan::new(modules);
        for module in 0..modules.len() {
            let is_shown = |(unit, _): &(Unit, _)| {
                plan.types.units.is_compiled(*unit)
                    && !matches!(plan.types.units.scope(*unit).kind, ScopeKind::Annotation | ScopeKind::Class)
            };
            let scopes = plan.types.units.of_module(module).zip(plan.module(module).scopes).filter(is_shown);
            reports.extend(scopes.map(|(unit, compiled)| report(&plan, unit, &compiled, all_steps)));
        }
    }
    reports
}

fn report(plan: &Plan, unit: Unit, compiled: &Compiled, all_steps: f64) -> FunctionReport {
    let scope = plan.types.units.scope(unit);
    let summary = match compiled.form {
        Form::Pure(_) => "inlined into its callers, without a frame",
        Form::Fused(_) => "runs as a plain loop inside its builtin",
        Form::Typed(_) => "specialised, and called directly",
        _ if compiled.is_busy => "specialised",
        _ if survey::contains_loop(&scope.body) => "its loops are inline, without guards",
        _ => "generic, since it has no loop and no loop is seen to call it",
    };
    let locals = (0..)
        .zip(&scope.locals)
        .filter(|(_, local)| compiled.is_busy && local.role != Role::Temporary && local.name != ".0");
    let variables = locals
        .map(|(index, local)| (local.name.clone(), type_name(plan, &plan.types.of_local(unit, LocalId(index)))))
        .collect();
    let notes = if compiled.is_busy { notes(plan, unit, &compiled.function) } else { Vec::new() };
    FunctionReport {
        path: plan.types.units.0[unit.module].path.clone(),
        line: scope.header_line,
        name: scope.qualname.clone(),
        summary,
        variables,
        notes,
        heat: plan.types.units.profile(unit).map(|profile| {
            let share = |(line, steps): (&u32, &u64)| {
                (scope.first_line.saturating_add(*line), *steps as f64 * 100.0 / all_steps.max(1.0))
            };
            Heat { calls: profile.calls, lines: profile.lines.iter().map(share).collect() }
        }),
    }
}

fn type_name(plan: &Plan, guess: &Guess) -> String {
    let object = |object: &Object| match object {
        Object::Instance(class) => Some(plan.types.units.scope(*class).name.clone()),
        Object::Class(_) => Some("class".to_owned()),
        Object::Module(_) => Some("module".to_owned()),
        Object::External(_) => None,
        _ => Some("function".to_owned()),
    };
    let objects: BTreeSet<_> = guess.objects.iter().filter_map(object).collect();
    let names: Vec<_> = objects
        .into_iter()
        .chain(guess.kinds.without(Kinds::DEFINED | Kinds::WIDE).names().map(String::from))
        .collect();
    names.join(" | ")
}

/// What an operation shows of the decisions: a verdict, a heading, and an entry under that.
fn finding(
    plan: &Plan,
    unit: Unit,
    function: &Function,
    operation: &Operation,
) -> Option<(Verdict, &'static str, String)> {
    let named = operation.operands.iter().find_map(|operand| match operand {
        Operand::Symbol(Symbol::Attribute(name)) => Some(name.clone()),
        Operand::Symbol(Symbol::Scope(scope)) => Some(plan.types.units.scope(unit.sibling(*scope)).qualname.clone()),
        Operand::Builtin(name) => Some(name.to_lowercase()),
        _ => None,
    });
    let number = |of| match of {
        Type::Int => "i64",
        Type::Wide => "i128",
        Type::Float => "f64",
        _ => "i64 or f64",
    };
    Some(match operation.op {
        Op::Native
        | Op::NativeTest
        | Op::NumberTest
        | Op::Checked
        | Op::Wrapping
        | Op::Divide
        | Op::ProductModulo
        | Op::CheckedMethod => {
            (Verdict::Native, "unboxed", number(function.type_of(&operation.operands[0])).to_owned())
        }
        Op::Field | Op::PutField => (Verdict::Native, "attributes", named?),
        Op::CallPure => (Verdict::Native, "inlines", named?),
        Op::CallDirect | Op::CallMethodDirect => (Verdict::Native, "calls directly", named?),
        Op::GlobalIsBuiltin | Op::IsKnown | Op::CallBuiltin => (Verdict::Native, "builtins", named?),
        Op::ListAt
        | Op::SureListAt
        | Op::At
        | Op::ListBack
        | Op::TupleAt
        | Op::TextAt
        | Op::SequenceAt
        | Op::PackedAt
        | Op::PutInList
        | Op::PutPacked
        | Op::Parts => (Verdict::Native, "in place", "items".to_owned()),
        Op::Leave => (Verdict::Dynamic, "bytecode", "the profile has not seen it run".to_owned()),
        Op::Construct => (Verdict::Native, "in place", "a new instance".to_owned()),
        Op::Binary | Op::InPlace | Op::Update | Op::Unary => {
            (Verdict::Dynamic, "on any objects", "arithmetic".to_owned())
        }
        Op::Test | Op::Compare => (Verdict::Dynamic, "on any objects", "a comparison".to_owned()),
        Op::Item | Op::ItemByMethod | Op::StoreItem => (Verdict::Dynamic, "on any objects", "an item".to_owned()),
        Op::Attribute | Op::NamedAttribute | Op::StoreAttribute => {
            (Verdict::Dynamic, "on any objects", format!(".{}", named?))
        }
        Op::Call | Op::CallWith | Op::CallSpread | Op::CallStarred => {
            (Verdict::Dynamic, "on any objects", "a call".to_owned())
        }
        _ => return None,
    })
}

fn notes(plan: &Plan, unit: Unit, function: &Function) -> Vec<(Line, Verdict, String)> {
    let mut found: BTreeMap<(Line, Verdict), BTreeMap<&str, BTreeSet<String>>> = BTreeMap::new();
    function.body.for_each_operation(|operation| {
        if let Some((verdict, heading, entry)) =
            finding(plan, unit, function, operation).filter(|_| operation.at.line > 0)
        {
            found.entry((operation.at.line, verdict)).or_default().entry(heading).or_default().insert(entry);
        }
    });
    let part =
        |(heading, entries): (&str, BTreeSet<String>)| format!("{heading}: {}", Vec::from_iter(entries).join(", "));
    found
        .into_iter()
        .map(|((line, verdict), parts)| (line, verdict, Vec::from_iter(parts.into_iter().map(part)).join("; ")))
        .collect()
}

impl fmt::Display for Verdict {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(if *self == Verdict::Native { "native" } else { "dynamic" })
    }
}

impl fmt::Display for FunctionReport {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "{}:{}  {}: {}", self.path.escape_debug(), self.line, self.name, self.summary)?;
        if let Some(heat) = &self.heat {
            let hottest = heat
                .lines
                .iter()
                .filter(|(_, share)| **share >= 1.0)
                .map(|(line, share)| format!("; line {line}: {share:.0}%"));
            writeln!(out, "        heat     {heat}{}", String::from_iter(hottest))?;
        }
        if !self.variables.is_empty() {
            let variables: Vec<_> = self.variables.iter().map(|(name, guess)| format!("{name}: {guess}")).collect();
            writeln!(out, "        expects  {}", variables.join(", "))?;
        }
        self.notes.iter().try_for_each(|(line, verdict, text)| writeln!(out, "{line:6}  {verdict:7}  {text}"))
    }
}
