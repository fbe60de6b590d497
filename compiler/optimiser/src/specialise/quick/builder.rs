//! The state of building one attempt or one quick function.

use ophid_frontend::hir::{CellRef, Expr, Line, Scope};

use super::functions::Functions;
use super::node::{Bindings, Form, Head, Node};
use super::steps::Path;
use crate::specialise::Unit;
use crate::specialise::types::{Type, Types};

/// Bounds the code that one attempt or one function becomes, with all that it calls.
const LARGEST: usize = 400;

/// Why something has no quick version.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Refusal {
    pub line: Line,
    pub reason: String,
}

pub type Built<T> = Result<T, Refusal>;

/// A node, and what inference expects of its value.
#[derive(Clone)]
pub struct Operand<'a> {
    pub node: Node<'a>,
    pub guess: Type,
}

pub struct Builder<'b, 'a> {
    pub types: &'b Types<'a>,
    pub functions: &'b mut Functions<'a>,
    pub unit: Unit,
    pub scope: &'a Scope,
    /// Of what is being built.
    pub line: Line,
    /// The name that each slot should have.
    pub slots: Vec<&'a str>,
    /// The variables that an attempt reads.
    pub variables: Vec<CellRef>,
    pub path: Path<'a>,
    pub size: usize,
    /// Whether anything that has been built stores.
    pub has_effects: bool,
}

impl<'b, 'a> Builder<'b, 'a> {
    pub fn new(types: &'b Types<'a>, functions: &'b mut Functions<'a>, unit: Unit, line: Line) -> Self {
        let (scope, path) = (functions.units.scope(unit), Path::default());
        Builder {
            types,
            functions,
            unit,
            scope,
            line,
            slots: Vec::new(),
            variables: Vec::new(),
            path,
            size: 0,
            has_effects: false,
        }
    }

    pub fn refuse<T>(&self, reason: impl Into<String>) -> Built<T> {
        Err(Refusal { line: self.line, reason: reason.into() })
    }

    pub fn grow(&mut self, size: usize) -> Built<()> {
        self.size += size;
        if self.size > LARGEST { self.refuse("is too large to specialise as a whole") } else { Ok(()) }
    }

    pub fn operand(&mut self, expr: &'a Expr) -> Built<Operand<'a>> {
        Ok(Operand { node: self.expr(expr)?, guess: self.types.of(expr) })
    }

    pub fn slot(&mut self, name: &'a str, form: Form) -> Node<'a> {
        self.slots.push(name);
        let slot = Node::leaf(Head::Slot(self.slots.len() - 1), form);
        if form == Form::Owned { slot.borrowed() } else { slot }
    }

    /// Evaluates a node once, and gives one that can be used any number of times.
    pub fn hold(&mut self, node: Node<'a>, name: &'a str, bindings: &mut Bindings<'a>) -> Node<'a> {
        if node.is_trivial() {
            return node;
        }
        let node = node.lasting().checked();
        self.note_order(&node);
        let slot = self.slot(name, node.form);
        bindings.push((self.slots.len() - 1, node));
        slot
    }
}
