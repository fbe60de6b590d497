//! Loops whose rounds are quick as a whole. Their variables stay unboxed from one round to the next.
//!
//! A round changes nothing until it cannot fail, so one that gives up is simply run again as a general round. That is
//! also how the loop ends.

use ophid_frontend::hir::survey::{self, positional_arguments};
use ophid_frontend::hir::{CellRef, Expr, ExprKind, Line, LocalId, Stmt, StmtKind, Target};

use super::builder::{Builder, Built};
use super::drops;
use super::functions::{Functions, nodes, returned};
use super::hoisting;
use super::node::{Form, Head, Lender, Node, SMALL_BITS};
use super::steps::Step;
use crate::specialise::Unit;
use crate::specialise::types::{Kinds, Types};

const BORROWED: Form = Form::Borrowed(Lender::Program);
const WORD: Form = Form::Int(64);

pub struct QuickLoop<'a> {
    pub unit: Unit,
    pub line: Line,
    /// First the Rust loop, then the number of rounds that are done, then one for each carried variable.
    pub slots: Vec<&'a str>,
    /// Those that it reads from the function.
    pub variables: Vec<CellRef>,
    /// Runs once: it unboxes the variables, and computes what no round changes.
    pub entry: Vec<Step<'a>>,
    /// Gives a group of the variables' new values.
    pub round: Vec<Step<'a>>,
    /// The variables that it writes.
    pub carried: Vec<(LocalId, Form)>,
}

impl QuickLoop<'_> {
    pub const ROUNDS: usize = 0;
    pub const DONE: usize = 1;
    pub const FIRST_CARRIED: usize = 2;
}

pub fn build<'a>(
    types: &Types<'a>,
    functions: &mut Functions<'a>,
    unit: Unit,
    stmt: &'a Stmt,
) -> Option<QuickLoop<'a>> {
    let (StmtKind::For { orelse, .. } | StmtKind::While { orelse, .. }) = &stmt.kind else { return None };
    let written = survey::written_locals(std::slice::from_ref(stmt));
    let scope = functions.units.scope(unit);
    if !orelse.is_empty() || written.iter().any(|local| scope.local(*local).is_cell) {
        return None;
    }
    // A first version, with every variable boxed, shows which forms they should have.
    let mut attempt = |carried, takes_back_packed| {
        let mut builder = Builder::new(types, functions, unit, stmt.line);
        builder.path.takes_back_packed = takes_back_packed;
        builder.rounds(stmt, carried).ok()
    };
    let boxed = || written.iter().map(|local| (*local, BORROWED)).collect();
    let (mut draft, takes_back) = [false, true].into_iter().find_map(|way| Some((attempt(boxed(), way)?, way)))?;
    let carried =
        (0..written.len()).filter_map(|index| Some((draft.carried[index].0, best_form(&mut draft, index)?))).collect();
    let mut found = attempt(carried, takes_back)?;
    for group in returned(&mut found.round) {
        for (value, (_, form)) in group.operands.iter_mut().zip(&found.carried) {
            *value = carried_as(value.clone(), *form)?;
        }
    }
    drops::guard_round(&mut found.round)?;
    hoisting::hoist(&mut found, &functions.all);
    Some(found).filter(|found| nodes(&found.round).iter().any(|node| node.head == Head::Group))
}

fn is_global_call(expr: &Expr, name: &str) -> bool {
    matches!(&expr.kind, ExprKind::Call { callee, .. } if survey::is_global(callee, name))
}

fn is_slot(node: &Node, slot: usize) -> bool {
    node.head == Head::Slot(slot)
}

/// Whether a round uses what the variable held before it, other than to leave it there.
fn is_read(round: &[Step], slot: usize) -> bool {
    let uses = |node: &&Node| node.head != Head::Group && node.operands.iter().any(|operand| is_slot(operand, slot));
    let is_moved = |node: &&Node| {
        let mut values = (QuickLoop::FIRST_CARRIED..).zip(&node.operands);
        node.head == Head::Group && values.any(|(own, value)| own != slot && is_slot(value, slot))
    };
    nodes(round).iter().any(|node| uses(node) || is_moved(node))
}

/// `None` for a variable that no quick round changes.
fn best_form(draft: &mut QuickLoop, index: usize) -> Option<Form> {
    let slot = QuickLoop::FIRST_CARRIED + index;
    let values = returned(&mut draft.round).into_iter().map(|group| &group.operands[index]);
    let (kept, new): (Vec<_>, Vec<_>) = values.partition(|value| is_slot(value, slot));
    let (is_kept, form) = (!kept.is_empty(), new.iter().map(|value| value.form).reduce(Form::join)?);
    Some(match form {
        // It may hold anything before the loop, or nothing.
        _ if is_kept && !is_read(&draft.round, slot) => BORROWED,
        Form::Int(_) => WORD,
        Form::Float => Form::Float,
        _ => BORROWED,
    })
}

/// `None` for a value that would not outlive the round.
fn carried_as(value: Node, form: Form) -> Option<Node> {
    match (form, value.form) {
        (WORD, Form::Int(_)) | (Form::Float, Form::Float) => Some(value.checked()),
        (BORROWED, _) => Some(value.borrowed()).filter(|value| value.form == BORROWED),
        _ => None,
    }
}

impl<'a> Builder<'_, 'a> {
    fn rounds(mut self, stmt: &'a Stmt, carried: Vec<(LocalId, Form)>) -> Built<QuickLoop<'a>> {
        let (scope, [rounds, done]) = (self.scope, ["rounds", "done"].map(|name| self.slot(name, Form::Other)));
        let mut locals = vec![None; scope.locals.len()];
        for (local, form) in &carried {
            locals[local.0 as usize] = Some(self.slot(&scope.local(*local).name, *form));
        }
        (self.path.locals, self.path.carried) = (Some(locals), Some(carried.iter().map(|(local, _)| *local).collect()));
        let mut entry = Vec::new();
        let round = match &stmt.kind {
            StmtKind::While { test, body, .. } => {
                vec![Step::If(self.condition(test)?, self.steps(vec![body])?, vec![Step::GiveUp])]
            }
            StmtKind::For { target, iterable, body, .. } => {
                let (items, mut bindings) = (self.items(target, iterable)?, Vec::new());
                let mut held = Vec::new();
                for (target, method, form) in items {
                    entry.push(Step::Check(rounds.clone().attempt(method, [Node::int(0)], form)));
                    let item = rounds.clone().attempt(method, [done.clone()], form);
                    held.push((target, self.hold(item, "item", &mut bindings)));
                }
                held.into_iter().try_for_each(|(target, item)| self.assign(target, item, &mut bindings))?;
                let bindings = bindings.into_iter().map(|(slot, value)| Step::Let(slot, value));
                bindings.chain(self.steps(vec![body])?).collect()
            }
            _ => unreachable!("it is a loop"),
        };
        let mut replaced = Vec::new();
        for (slot, (local, form)) in (QuickLoop::FIRST_CARRIED..).zip(&carried) {
            let variable = Node::leaf(Head::Variable(CellRef::Local(*local)), BORROWED);
            self.variables.push(CellRef::Local(*local));
            let is_kept = nodes(&round).iter().any(|node| node.operands.iter().any(|operand| is_slot(operand, slot)));
            // One that is unboxed below is a number.
            replaced.extend((*form == BORROWED || !is_kept).then(|| variable.clone()));
            entry.push(Step::Let(
                slot,
                match *form {
                    WORD if !is_kept => Node::int(0),
                    Form::Float if !is_kept => Node::float(0.0),
                    WORD => variable.attempt("long", [], WORD),
                    Form::Float => variable.method("float", [], Form::Float).checked(),
                    _ if is_read(&round, slot) => variable.read("assigned", []),
                    _ => variable,
                },
            ));
        }
        entry.extend((!replaced.is_empty()).then(|| drops::unnoticed(replaced)));
        Ok(QuickLoop {
            unit: self.unit,
            line: stmt.line,
            slots: self.slots,
            variables: self.variables,
            entry,
            round,
            carried,
        })
    }

    /// Each target, with the method that gives its value ahead of time, and the form of that.
    fn items(&self, target: &'a Target, iterable: &'a Expr) -> Built<Vec<(&'a Target, &'static str, Form)>> {
        let callee = match &iterable.kind {
            ExprKind::Call { callee, arguments } if positional_arguments(arguments).is_some() => self.types.of(callee),
            _ => Kinds::default().into(),
        };
        let (small, kinds) = (Form::Int(SMALL_BITS), self.types.of(iterable).kinds);
        Ok(match (callee.external(), target) {
            (Some("range"), _) if is_global_call(iterable, "range") => {
                let has_step = matches!(&iterable.kind, ExprKind::Call { arguments, .. } if positional_arguments(arguments).is_none_or(|all| all.len() > 2));
                vec![(target, if has_step { "int_at" } else { "unit_int_at" }, small)]
            }
            (Some("enumerate"), Target::Unpack { targets, star: None }) if let [count, item] = &targets[..] => {
                vec![(count, "count_at", Form::Int(SMALL_BITS + 1)), (item, "item_at", BORROWED)]
            }
            // A loop that stands in for `enumerate` has other items than its target expects.
            _ if is_global_call(iterable, "enumerate") => return self.refuse("takes pairs"),
            _ if kinds.has(Kinds::LIST) || callee.is_empty() && kinds.has(Kinds::UNKNOWN | Kinds::OTHER) => {
                vec![(target, "item_at", BORROWED)]
            }
            _ => return self.refuse("takes its items from an iterator"),
        })
    }
}
