//! Changing the form of a node: boxing, unboxing, borrowing and owning.

use ophid_frontend::hir::BinaryOp;

use super::node::{Form, Head, Lender, Node, SMALL_BITS};
use crate::specialise::types::Kinds;

impl Form {
    /// One that can hold the values of both, and outlives their temporaries.
    pub fn join(self, other: Form) -> Form {
        let is_lasting = |form: Form| form.is_scalar() || form == Form::Borrowed(Lender::Program);
        match (self, other) {
            (Form::Int(first), Form::Int(second)) => Form::Int(first.max(second)),
            _ if self == other && self.lender() == Lender::Program => self,
            _ if self.is_numeric() && other.is_numeric() => Form::Number,
            _ if is_lasting(self) && is_lasting(other) => Form::Borrowed(Lender::Program),
            _ => Form::Owned,
        }
    }
}

impl<'a> Node<'a> {
    /// `form` is the result of a [join](Form::join) with its own.
    pub fn into_form(self, form: Form) -> Self {
        match form {
            Form::Number if self.form != form => self.method("number", [], form),
            Form::Borrowed(_) => self.borrowed(),
            Form::Owned => self.owned(),
            _ => self,
        }
    }

    pub fn borrowed(self) -> Self {
        match self.form {
            Form::Borrowed(_) => self,
            Form::Owned | Form::Parts(..) => self.owned().method("peek", [], Form::Borrowed(Lender::Temporary)),
            _ => self.attempt("boxed", [], Form::Borrowed(Lender::Program)),
        }
    }

    pub fn owned(mut self) -> Self {
        match self.form {
            Form::Owned => self,
            Form::Borrowed(_)
                if self.head == Head::Method("peek") && !self.is_trivial() && self.operands[0].form == Form::Owned =>
            {
                self.operands.remove(0)
            }
            Form::Borrowed(_) if self == Node::none() => Node::leaf(Head::Path("Value", "NONE"), Form::Owned),
            Form::Borrowed(_) => self.method("owned", [], Form::Owned),
            Form::Parts(..) if self.head == Head::Array => Node::display("tuple", self.operands),
            Form::Parts(..) => Node::new(
                Head::Display("tuple"),
                [self.method("map", [Node::path("Look", "owned")], Form::Other)],
                Form::Owned,
            ),
            // A hash or a random number is as often outside the small integers as not.
            Form::Int(bits) if bits > SMALL_BITS && matches!(self.operator, Some(BinaryOp::And | BinaryOp::Xor)) => {
                self.method("long_value", [], Form::Owned)
            }
            _ => self.attempt("value", [], Form::Owned),
        }
    }

    pub fn display(name: &'static str, items: Vec<Node<'a>>) -> Self {
        Node::new(Head::Display(name), [Node::owned_array(items)], Form::Owned)
    }

    pub fn owned_array(items: Vec<Node<'a>>) -> Self {
        Node::new(Head::Array, items.into_iter().map(Node::owned).collect::<Vec<_>>(), Form::Other)
    }

    /// In a form that outlives the Rust statement or branch that it stands in.
    pub fn lasting(self) -> Self {
        if self.form.lender() == Lender::Temporary { self.owned() } else { self }
    }

    /// Gives up now if a failure has left a NaN.
    pub fn checked(self) -> Self {
        let form = self.form;
        let may_have_failed = matches!(form, Form::Float | Form::Number) && !self.is_trivial();
        if may_have_failed { self.attempt("checked", [], form) } else { self }
    }

    /// Unboxed in the way that suits the kinds that are expected.
    pub fn numeric(self, guess: Kinds) -> Self {
        match self.form {
            form if form.is_numeric() => self,
            _ if guess.is_only(Kinds::INT) => self.borrowed().attempt("int", [], Form::Int(SMALL_BITS)),
            _ if guess.is_only(Kinds::FLOAT) => self.borrowed().method("float", [], Form::Float),
            _ => self.borrowed().method("number", [], Form::Number),
        }
    }

    /// A numeric node as an operand of floating-point arithmetic.
    pub fn real(mut self) -> Self {
        match self.head {
            _ if self.form == Form::Float => self,
            Head::Int(int) => Node::float(int as f64),
            Head::Method("number") if self.operands[0].form != Form::Float => {
                self.operands.remove(0).method("real", [], Form::Float)
            }
            _ => self.method("real", [], Form::Float),
        }
    }

    /// A numeric node as a float that equals it, and is no NaN.
    pub fn comparable(self) -> Self {
        match (self.form, &self.head) {
            (Form::Int(..=SMALL_BITS), _) => self.real(),
            (Form::Float, _) => self.checked(),
            (_, Head::Method("number")) if !self.operands[0].form.is_scalar() => self.real().checked(),
            _ => self.attempt("exact", [], Form::Float),
        }
    }

    pub fn truth(self) -> Self {
        match self.form {
            Form::Bool => self,
            Form::Int(_) => self.infix("!=", Node::int(0), Form::Bool),
            Form::Float | Form::Number => self.comparable().infix("!=", Node::float(0.0), Form::Bool),
            _ => self.borrowed().attempt("is_true", [], Form::Bool),
        }
    }

    pub fn choice(test: Self, then: Self, otherwise: Self) -> Self {
        let form = then.form.join(otherwise.form);
        Node::new(Head::Choice, [test, then.into_form(form), otherwise.into_form(form)], form)
    }
}
