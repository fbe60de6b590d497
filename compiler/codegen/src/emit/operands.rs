//! Spells operands, with the conversions that their places ask for.

use ophid_frontend::hir::{BinaryOp, CompareOp, Constant};
use ophid_optimiser::mir::{Operand, Passing, Symbol, Type};

use super::function::Writer;
use super::text::list;

/// How tightly an expression holds together, as in Rust.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    /// An `if`.
    Block,
    Or,
    And,
    Comparison,
    Bitwise,
    Sum,
    Product,
    Prefix,
    Postfix,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Other,
    /// A variable of the frame, which is passed by reference.
    Place,
    /// A number whose type Rust would have to guess.
    Literal,
}

/// An expression of Rust.
#[derive(Clone)]
pub struct Code {
    pub text: String,
    pub precedence: Precedence,
    pub shape: Shape,
    pub of: Type,
}

impl Code {
    pub fn new(text: impl Into<String>, of: Type) -> Code {
        Code { text: text.into(), precedence: Precedence::Postfix, shape: Shape::Other, of }
    }

    fn literal(text: String, of: Type) -> Code {
        let precedence = if text.starts_with('-') { Precedence::Prefix } else { Precedence::Postfix };
        Code { text, precedence, shape: Shape::Literal, of }
    }

    /// In brackets, unless it holds together at least so tightly.
    pub fn within(&self, least: Precedence) -> String {
        if self.precedence >= least { self.text.clone() } else { format!("({})", self.text) }
    }

    /// As an argument.
    pub fn passed(&self) -> String {
        if self.shape == Shape::Place { format!("&{}", self.text) } else { self.text.clone() }
    }

    /// With a suffix, if it is a literal.
    pub fn typed(self) -> Code {
        if self.shape == Shape::Literal {
            Code { text: format!("{}_{}", self.text, rust_type(self.of)), shape: Shape::Other, ..self }
        } else {
            self
        }
    }

    pub fn then(&self, call: &str, of: Type) -> Code {
        Code::new(format!("{}.{call}", self.within(Precedence::Postfix)), of)
    }

    fn boxed(&self) -> Code {
        let (maker, of) = match self.of {
            Type::Int => ("int", Type::Owned),
            Type::Wide => ("wide", Type::Owned),
            Type::Float => ("float", Type::Owned),
            Type::Number => ("number", Type::Owned),
            Type::Bool => ("bool", Type::Stable),
            _ => return self.clone(),
        };
        Code::new(format!("make::{maker}({})", self.text), of)
    }

    pub fn owned(&self) -> Code {
        let object = self.boxed();
        if object.of.is_owned() { object } else { object.then("own()", Type::Owned) }
    }

    /// As the very type that Rust is to have for `of`.
    pub fn exactly(self, of: Type) -> Code {
        match of {
            Type::Owned => self.owned(),
            Type::Borrowed if self.shape == Shape::Place => self.then("borrowed()", of),
            Type::Borrowed if self.shape == Shape::Literal => self.then_as_i32("borrowed()"),
            Type::Borrowed if self.text.starts_with("Known::") => self.then("borrowed()", of),
            Type::Borrowed => self.boxed(),
            _ => self.typed(),
        }
    }

    fn then_as_i32(self, call: &str) -> Code {
        Code { text: format!("{}_i32", self.text), ..self }.then(call, Type::Stable)
    }

    /// For a place in an operation that `runs_python`, or does not. Its method is called if it `is_receiver`.
    pub fn converted(self, passing: Passing, runs_python: bool, is_receiver: bool) -> Code {
        let is_small = self.shape == Shape::Literal && self.text.parse::<i32>().is_ok();
        match passing {
            Passing::Own => self.owned(),
            Passing::Object | Passing::Any if self.of == Type::Borrowed && runs_python => self.owned(),
            Passing::Object => self.boxed(),
            Passing::Any if self.of != Type::Float && !is_small => self.typed(),
            Passing::Lent if is_small && is_receiver => self.then_as_i32("borrowed()"),
            Passing::Lent if !is_small && self.of.is_numeric() => self.boxed().then("lend()", Type::Stable),
            Passing::Scalar if is_receiver => self.typed(),
            _ => self,
        }
    }
}

pub fn rust_type(of: Type) -> &'static str {
    match of {
        Type::Owned | Type::Method => "Owned",
        Type::Borrowed | Type::Stable => "Borrowed",
        Type::Int => "i64",
        Type::Wide => "i128",
        Type::Float => "f64",
        Type::Number => "Number",
        Type::Bool => "bool",
        Type::Callee => "Callee",
        Type::List => "BorrowedList",
    }
}

/// The method on any objects, the guard on numbers, and Rust's own operator.
pub fn operator(op: BinaryOp) -> (&'static str, &'static str, &'static str, Precedence) {
    match op {
        BinaryOp::Add => ("add", "plus", "+", Precedence::Sum),
        BinaryOp::Sub => ("sub", "minus", "-", Precedence::Sum),
        BinaryOp::Mul => ("mul", "times", "*", Precedence::Product),
        BinaryOp::MatMul => ("matmul", "", "", Precedence::Product),
        BinaryOp::TrueDiv => ("div", "over", "/", Precedence::Product),
        BinaryOp::FloorDiv => ("floor_div", "quotient", "", Precedence::Product),
        BinaryOp::Mod => ("rem", "modulo", "", Precedence::Product),
        BinaryOp::Pow => ("pow", "power", "", Precedence::Product),
        BinaryOp::LShift => ("shl", "shifted_left", "", Precedence::Bitwise),
        BinaryOp::RShift => ("shr", "shifted_right", "", Precedence::Bitwise),
        BinaryOp::And => ("bit_and", "", "&", Precedence::Bitwise),
        BinaryOp::Or => ("bit_or", "", "|", Precedence::Bitwise),
        BinaryOp::Xor => ("bit_xor", "", "^", Precedence::Bitwise),
    }
}

fn sign(op: CompareOp) -> &'static str {
    match op {
        CompareOp::Lt => "<",
        CompareOp::Le => "<=",
        CompareOp::Eq => "==",
        CompareOp::Ne => "!=",
        CompareOp::Gt => ">",
        CompareOp::Ge => ">=",
        CompareOp::Is | CompareOp::IsNot | CompareOp::In | CompareOp::NotIn => {
            unreachable!("these have operations of their own")
        }
    }
}

/// What Rust has no literal for is text in Python's syntax, which the runtime reads once.
fn constant(constant: &Constant) -> String {
    match constant {
        Constant::None => "NONE".to_owned(),
        Constant::Ellipsis => "ELLIPSIS".to_owned(),
        Constant::Str(text) if let Ok(text) = std::str::from_utf8(text) => format!("text!({text:?})"),
        _ => format!("constant!({:?})", constant.to_text()),
    }
}

impl Writer<'_, '_> {
    /// For one that is no symbol.
    pub fn operand(&mut self, operand: &Operand) -> Code {
        let of = self.function.type_of(operand);
        match operand {
            Operand::Kept(value) if of == Type::Owned => self.code_of(*value).then("lend()", Type::Stable),
            Operand::Value(value) | Operand::Kept(value) => self.code_of(*value),
            Operand::Int(int) => Code::literal(int.to_string(), of),
            Operand::Float(float) => Code::literal(format!("{float:?}"), of),
            Operand::Bool(truth) => Code::new(truth.to_string(), of),
            Operand::Constant(value) => Code::new(constant(value), of),
            Operand::Data(text) => Code::new(format!("constant!({text:?})"), of),
            Operand::Builtin(name) => Code::new(format!("Known::{name}"), of),
            Operand::Free(index) => Code::new(&self.free[*index as usize], of),
            Operand::Symbol(symbol) => Code::new(self.symbol(symbol, ""), of),
        }
    }

    /// `style` is what follows the colon in a spelling.
    pub fn symbol(&mut self, symbol: &Symbol, style: &str) -> String {
        match (symbol, style) {
            (Symbol::Slot(slot), _) => self.slots[slot.0 as usize].clone(),
            (Symbol::Loop(depth), _) => self.loops[*depth as usize].clone(),
            (Symbol::Global(name), _) => self.module.global(name),
            (Symbol::Attribute(name), _) => self.module.attribute(name, self.is_busy),
            (Symbol::Scope(scope), _) => self.module.path(*scope, style),
            (Symbol::Keywords(names), _) => {
                format!("keywords!({})", list(names.iter().map(|name| format!("{name:?}"))))
            }
            (Symbol::Operator(op), "checked") => operator(*op).1.to_owned(),
            (Symbol::Operator(op), "sign") => operator(*op).2.to_owned(),
            (Symbol::Operator(op), _) => operator(*op).0.to_owned(),
            (Symbol::Comparison(op), "variant") => format!("CompareOp::{op:?}"),
            (Symbol::Comparison(op), "sign") => sign(*op).to_owned(),
            (Symbol::Comparison(op), _) => format!("{op:?}").to_lowercase(),
            (Symbol::Word(word), _) => (*word).to_owned(),
            (Symbol::Text(text), _) => format!("{text:?}"),
            (Symbol::Number(number), _) => number.to_string(),
        }
    }
}
