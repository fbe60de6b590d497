//! Quick versions of small functions. They have no frame and take their arguments in registers, so LLVM can inline them.

use std::collections::HashMap;

use ophid_frontend::hir::{Flavor, ScopeKind};

use super::builder::{Builder, Built};
use super::drops;
use super::effects::Effects;
use super::node::{Form, Head, Lender, Node};
use super::steps::Step;
use crate::specialise::types::Types;
use crate::specialise::{Unit, Units};

/// The runtime's recipes have room for no more.
const MOST_FIELDS: usize = 12;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Variant {
    pub unit: Unit,
    /// It is an `__init__`, and is to make the instance too.
    pub constructs: bool,
    /// For each parameter that is given a tuple which has not been made, the length of that.
    pub parts: Vec<Option<usize>>,
}

pub struct QuickFunction<'a> {
    pub unit: Unit,
    pub constructs: bool,
    /// Those of the first slots.
    pub parameters: Vec<Form>,
    pub slots: Vec<&'a str>,
    pub steps: Vec<Step<'a>>,
    pub result: Form,
    pub stores: bool,
    /// With all that it calls, as is its size.
    pub effects: Effects<'a>,
    pub size: usize,
}

pub struct Functions<'a> {
    pub units: Units<'a>,
    pub all: Vec<QuickFunction<'a>>,
    /// The attributes that each constructor stores, in order.
    pub fields: HashMap<Unit, Vec<&'a str>>,
    answers: HashMap<Variant, Result<Option<usize>, String>>,
}

impl<'a> Functions<'a> {
    pub fn new(units: Units<'a>) -> Self {
        Functions { units, all: Vec::new(), fields: HashMap::new(), answers: HashMap::new() }
    }

    /// The number of the quick version, or `None` if the function always raises. An error goes on from "which".
    pub fn request(&mut self, types: &Types<'a>, variant: Variant) -> Result<Option<usize>, String> {
        if let Some(answer) = self.answers.get(&variant) {
            return answer.clone();
        }
        self.answers.insert(variant.clone(), Err("is recursive".to_owned()));
        let line = self.units.scope(variant.unit).header_line;
        let answer = match Builder::new(types, self, variant.unit, line).function(&variant) {
            Ok(function) => Ok(function.map(|function| {
                self.all.push(function);
                self.all.len() - 1
            })),
            Err(_) if variant.parts.iter().any(Option::is_some) => {
                self.request(types, Variant { parts: vec![None; variant.parts.len()], ..variant })
            }
            Err(refusal) => {
                let cause = refusal.reason.split(", which").next().filter(|cause| !cause.is_empty());
                Err(format!("{} on line {}", cause.unwrap_or("needs a frame"), refusal.line))
            }
        };
        self.answers.insert(variant, answer.clone());
        answer
    }
}

impl<'a> Builder<'_, 'a> {
    fn function(mut self, variant: &Variant) -> Built<Option<QuickFunction<'a>>> {
        let scope = self.scope;
        let has_cells = !scope.free.is_empty() || scope.locals.iter().any(|local| local.is_cell);
        if scope.kind != ScopeKind::Function || scope.flavor != Flavor::Plain || scope.inspects_frame || has_cells {
            return self.refuse("needs a frame");
        }
        let form = |(index, parts): (usize, &Option<usize>)| match parts {
            _ if index == 0 && variant.constructs => Form::Other,
            Some(count) => Form::Parts(*count, Lender::Program),
            None => Form::Borrowed(Lender::Program),
        };
        let parameters: Vec<_> = variant.parts.iter().enumerate().map(form).collect();
        let mut locals = vec![None; scope.locals.len()];
        for (index, form) in parameters.iter().enumerate() {
            let is_recipe = *form == Form::Other;
            locals[index] = Some(self.slot(if is_recipe { "recipe" } else { &scope.locals[index].name }, *form))
                .filter(|_| !is_recipe);
        }
        (self.path.locals, self.path.fields) = (Some(locals), variant.constructs.then(Vec::new));
        let mut steps = self.steps(vec![&scope.body])?;
        let mut results = returned(&mut steps);
        let Some(first) = results.first().map(|value| value.form) else { return Ok(None) };
        let result =
            if self.has_effects { Form::Owned } else { results.iter().fold(first, |all, value| all.join(value.form)) };
        for value in &mut results {
            **value = value.clone().into_form(result).checked();
        }
        if uses_whole(&steps, &parameters) {
            return self.refuse("uses the whole of a tuple");
        }
        let effects = Effects::of(nodes(&steps), &self.functions.all);
        if drops::guard_function(&mut steps, &mut self.slots).is_none() {
            return self.refuse("stores where a finaliser may need its frame");
        }
        let (Builder { unit, slots, size, has_effects: stores, .. }, constructs) = (self, variant.constructs);
        Ok(Some(QuickFunction { unit, constructs, parameters, slots, steps, result, stores, effects, size }))
    }

    pub fn new_instance(&mut self, fields: Vec<(&'a str, Node<'a>)>) -> Built<Node<'a>> {
        let (names, values): (Vec<_>, Vec<_>) = fields.into_iter().unzip();
        if names.len() > MOST_FIELDS || *self.functions.fields.entry(self.unit).or_insert(names.clone()) != names {
            return self.refuse("stores too many attributes, or not always the same");
        }
        Ok(Node::leaf(Head::Slot(0), Form::Other).method("build", [Node::owned_array(values)], Form::Owned))
    }
}

pub fn returned<'s, 'a>(steps: &'s mut [Step<'a>]) -> Vec<&'s mut Node<'a>> {
    match steps.last_mut() {
        Some(Step::Return { value, .. }) => Vec::from_iter(value),
        Some(Step::If(_, then, otherwise)) => returned(then).into_iter().chain(returned(otherwise)).collect(),
        _ => Vec::new(),
    }
}

/// The lists of steps in which the ways through them end.
pub fn ends<'s, 'a>(steps: &'s mut Vec<Step<'a>>) -> Vec<&'s mut Vec<Step<'a>>> {
    if !matches!(steps.last(), Some(Step::If(..))) {
        return vec![steps];
    }
    let Some(Step::If(_, then, otherwise)) = steps.last_mut() else { unreachable!("it was just matched") };
    ends(then).into_iter().chain(ends(otherwise)).collect()
}

/// The outermost nodes, on every way through the steps.
pub fn roots<'s, 'a>(steps: &'s mut [Step<'a>]) -> Vec<&'s mut Node<'a>> {
    let own = |step: &'s mut Step<'a>| match step {
        Step::Let(_, node) | Step::Check(node) => vec![node],
        Step::If(test, then, otherwise) => [test].into_iter().chain(roots(then)).chain(roots(otherwise)).collect(),
        Step::Return { prepared, value, last } => prepared.iter_mut().chain(value).chain(last).collect(),
        Step::GiveUp => Vec::new(),
    };
    steps.iter_mut().flat_map(own).collect()
}

pub fn nodes<'s, 'a>(steps: &'s [Step<'a>]) -> Vec<&'s Node<'a>> {
    let own = |step: &'s Step<'a>| match step {
        Step::Let(_, node) | Step::Check(node) => node.descendants(),
        Step::If(test, then, otherwise) => [test.descendants(), nodes(then), nodes(otherwise)].concat(),
        Step::Return { prepared, value, last } => {
            prepared.iter().chain(value).chain(last).flat_map(Node::descendants).collect()
        }
        Step::GiveUp => Vec::new(),
    };
    steps.iter().flat_map(own).collect()
}

/// Whether a parameter that is a tuple in parts is used other than for one of those. Each use would make another tuple.
fn uses_whole(steps: &[Step], parameters: &[Form]) -> bool {
    let is_parts =
        |node: &Node| matches!(node.head, Head::Slot(slot) if matches!(parameters.get(slot), Some(Form::Parts(..))));
    let nodes = nodes(steps);
    let indexed = nodes.iter().filter(|node| matches!(node.head, Head::Index(_)) && is_parts(&node.operands[0]));
    indexed.count() < nodes.iter().filter(|node| is_parts(node)).count()
}
