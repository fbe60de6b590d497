//! What the specialiser made of each function of the program's own modules, in words.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use ophid_frontend::hir::{Line, LocalId, Role, ScopeKind, survey};

use crate::specialise::quick::{Form, Head, Node, nodes};
use crate::specialise::types::{Kinds, Object, Type};
use crate::specialise::{self, Plan, Unit, Units};
use ophid_bundle::program::Program;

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
    pub notes: Notes,
}

type Notes = BTreeSet<(Line, Verdict, String)>;

pub fn program(program: &Program) -> Vec<FunctionReport> {
    let modules: Vec<_> = program.modules.iter().filter(|module| module.is_own()).collect();
    let plan = specialise::plan(Units(&modules), program.library_reads_frames);
    let mut notes = notes(&plan);
    let is_shown = |unit: &Unit| !matches!(plan.units.scope(*unit).kind, ScopeKind::Annotation | ScopeKind::Class);
    plan.units.all().filter(is_shown).map(|unit| report(&plan, unit, notes.remove(&unit).unwrap_or_default())).collect()
}

fn notes(plan: &Plan) -> BTreeMap<Unit, Notes> {
    let mut notes: BTreeMap<Unit, Notes> = BTreeMap::new();
    let mut add = |unit, line, verdict, text| notes.entry(unit).or_default().insert((line, verdict, text));
    for attempt in plan.quick.attempts.values() {
        add(attempt.unit, attempt.line, Verdict::Native, describe(plan, &nodes(&attempt.steps)));
    }
    for (unit, refusal) in plan.quick.refusals.iter().filter(|(_, refusal)| !refusal.reason.is_empty()) {
        add(*unit, refusal.line, Verdict::Dynamic, refusal.reason.clone());
    }
    for found in plan.quick.loops.values() {
        add(found.unit, found.line, Verdict::Native, "the whole loop, with its variables unboxed".to_owned());
    }
    for fusion in plan.fusions.values() {
        add(fusion.unit, fusion.function.line, Verdict::Native, "runs as a plain loop inside its builtin".to_owned());
    }
    notes
}

fn report(plan: &Plan, unit: Unit, notes: Notes) -> FunctionReport {
    let scope = plan.units.scope(unit);
    let is_inlined = plan.quick.functions.all.iter().any(|function| function.unit == unit);
    let is_called_often = plan.heat.is_called_often(scope);
    let summary = match (is_inlined, is_called_often, survey::contains_loop(&scope.body)) {
        (true, ..) => "inlined into its callers, without a frame",
        (_, true, _) => "specialised, since it may be called often",
        (_, _, true) => "its loops are specialised",
        _ => "generic, since it has no loop and no loop is seen to call it",
    };
    let locals = (0..).zip(&scope.locals).filter(|(_, local)| local.role != Role::Temporary && local.name != ".0");
    let variable = |(index, local): (u32, &ophid_frontend::hir::Local)| {
        (local.name.clone(), type_name(plan, &plan.types.of_local(unit, LocalId(index))))
    };
    let variables = if notes.is_empty() && !is_inlined { Vec::new() } else { locals.map(variable).collect() };
    let path = plan.units.0[unit.module].path.clone();
    FunctionReport { path, line: scope.header_line, name: scope.qualname.clone(), summary, variables, notes }
}

fn type_name(plan: &Plan, guess: &Type) -> String {
    let object = |object: &Object| match object {
        Object::Instance(class) => Some(plan.units.scope(*class).name.clone()),
        Object::Class(_) => Some("class".to_owned()),
        Object::Module(_) => Some("module".to_owned()),
        Object::External(_) => None,
        _ => Some("function".to_owned()),
    };
    let objects: BTreeSet<_> = guess.objects.iter().filter_map(object).collect();
    let names: Vec<_> =
        objects.into_iter().chain(guess.kinds.without(Kinds::DEFINED).names().map(String::from)).collect();
    names.join(" | ")
}

/// What a quick attempt does.
fn describe(plan: &Plan, nodes: &[&Node]) -> String {
    let (mut work, mut attributes, mut inlined) = (BTreeSet::new(), BTreeSet::new(), BTreeSet::new());
    for node in nodes {
        let computes =
            node.operator.is_some() || matches!(node.head, Head::Infix(_)) && node.operands[0].form.is_numeric();
        match (&node.head, node.operands.get(1).map(|operand| &operand.head)) {
            _ if computes => work.insert(match node.operands[0].form {
                Form::Int(_) => "i64",
                Form::Wide(_) => "i128",
                Form::Float => "f64",
                _ => "i64 or f64",
            }),
            (Head::Call(number), _) => {
                inlined.insert(plan.units.scope(plan.quick.functions.all[*number].unit).qualname.as_str())
            }
            (Head::Attempt("field" | "put_field" | "constant" | "field_or_constant"), Some(Head::Attribute(name))) => {
                attributes.insert(*name)
            }
            (Head::Attempt("is_known"), Some(Head::Path(..))) => work.insert("builtins"),
            _ => false,
        };
    }
    let list = |(lead, names): (&str, BTreeSet<&str>)| {
        (!names.is_empty()).then(|| format!("{lead} {}", Vec::from_iter(names).join(", ")))
    };
    let parts: Vec<_> =
        [("unboxed", work), ("attributes", attributes), ("inlines", inlined)].into_iter().filter_map(list).collect();
    if parts.is_empty() { "borrowed values, no calls".to_owned() } else { parts.join("; ") }
}

impl fmt::Display for Verdict {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(if *self == Verdict::Native { "native" } else { "dynamic" })
    }
}

impl fmt::Display for FunctionReport {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "{}:{}  {}: {}", self.path.escape_debug(), self.line, self.name, self.summary)?;
        if !self.variables.is_empty() {
            let variables: Vec<_> = self.variables.iter().map(|(name, guess)| format!("{name}: {guess}")).collect();
            writeln!(out, "        expects  {}", variables.join(", "))?;
        }
        self.notes.iter().try_for_each(|(line, verdict, text)| writeln!(out, "{line:6}  {verdict:7}  {text}"))
    }
}
