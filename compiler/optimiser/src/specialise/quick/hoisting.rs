//! Moves what every round of a quick loop computes alike to before the loop.

use super::effects::Effects;
use super::functions::{QuickFunction, nodes, roots};
use super::loops::QuickLoop;
use super::node::{Form, Head, Lender, Node};
use super::steps::Step;

struct Hoister<'h, 'a> {
    slots: &'h mut Vec<&'a str>,
    entry: &'h mut Vec<Step<'a>>,
    /// The slots that are filled before the loop, and never again.
    steady: Vec<usize>,
    functions: &'h [QuickFunction<'a>],
    /// Those of a whole round.
    effects: Effects<'a>,
}

/// Takes only from what runs in every round: the caches of a branch that has never been taken are still empty.
pub fn hoist<'a>(quick: &mut QuickLoop<'a>, functions: &[QuickFunction<'a>]) {
    let effects = Effects::of(nodes(&quick.round), functions);
    let mut hoister =
        Hoister { slots: &mut quick.slots, entry: &mut quick.entry, steady: Vec::new(), functions, effects };
    hoister.steps(&mut quick.round);
    roots(&mut quick.round).into_iter().for_each(|node| hoister.find_items(node));
}

impl<'a> Hoister<'_, 'a> {
    fn steps(&mut self, steps: &mut [Step<'a>]) {
        for step in steps {
            match step {
                Step::Let(_, node) | Step::Check(node) => self.node(node),
                Step::If(test, then, otherwise) => {
                    self.node(test);
                    // A branch that gives up ends the loop.
                    match (&then[..], &otherwise[..]) {
                        (_, [Step::GiveUp]) => self.steps(then),
                        ([Step::GiveUp], _) => self.steps(otherwise),
                        _ => {}
                    }
                }
                Step::Return { prepared, value, last } => {
                    prepared.iter_mut().chain(value).chain(last).for_each(|node| self.node(node))
                }
                Step::GiveUp => {}
            }
        }
    }

    fn is_steady(&self, node: &Node<'a>) -> bool {
        let own = match node.head {
            Head::Slot(slot) => self.steady.contains(&slot),
            Head::Display(_) | Head::Block(_) | Head::Group | Head::Array => false,
            Head::Call(_) if node.form == Form::Owned => false,
            _ => Effects::of([node], self.functions).is_invariant_in(&self.effects),
        };
        own && node.operands.iter().all(|operand| self.is_steady(operand))
    }

    fn keep(&mut self, name: &'a str, node: Node<'a>) -> Node<'a> {
        let form = node.form;
        let earlier = self.entry.iter().find_map(|step| match step {
            Step::Let(slot, value) if *value == node && self.steady.contains(slot) => Some(*slot),
            _ => None,
        });
        let slot = earlier.unwrap_or_else(|| {
            self.steady.push(self.slots.len());
            self.entry.push(Step::Let(self.slots.len(), node));
            self.slots.push(name);
            self.slots.len() - 1
        });
        Node::leaf(Head::Slot(slot), form)
    }

    /// Finds the items of each list, `array` or `bytearray` once, if no round moves them. That cannot fail.
    fn find_items(&mut self, node: &mut Node<'a>) {
        node.operands.iter_mut().for_each(|operand| self.find_items(operand));
        let view = match node.head {
            Head::Attempt("packed_at" | "put_packed" | "put_packed_for_now") => "packed",
            Head::Attempt("list_at" | "put_for_now") => "listed",
            _ => return,
        };
        let object = &mut node.operands[0];
        let items = object.clone().method(view, [], Form::Other);
        if object.is_trivial() && self.is_steady(&items) {
            *object = self.keep("items", items);
        }
    }

    fn node(&mut self, node: &mut Node<'a>) {
        let is_guard = node.form == Form::Other && matches!(node.head, Head::Attempt(_));
        let can_be_kept = is_guard || node.form.is_scalar() || node.form == Form::Borrowed(Lender::Program);
        if can_be_kept && !node.is_trivial() && self.is_steady(node) {
            *node = self.keep("steady", node.clone());
            return;
        }
        let always = if matches!(node.head, Head::Choice | Head::Infix("&&" | "||")) { 1 } else { node.operands.len() };
        node.operands[..always].iter_mut().for_each(|operand| self.node(operand));
    }
}
