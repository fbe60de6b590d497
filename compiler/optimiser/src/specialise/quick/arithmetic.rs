//! Arithmetic on numeric nodes. Counting the bits that an integer can have shows which operations cannot overflow.

use ophid_frontend::hir::{BinaryOp, UnaryOp};

use super::node::{Form, Head, Node, SMALL_BITS};

const WORD: u32 = 64;

pub fn symbol(op: BinaryOp) -> &'static str {
    match op {
        BinaryOp::Add => "+",
        BinaryOp::Sub => "-",
        BinaryOp::Mul => "*",
        BinaryOp::MatMul => "@",
        BinaryOp::TrueDiv => "/",
        BinaryOp::FloorDiv => "//",
        BinaryOp::Mod => "%",
        BinaryOp::Pow => "**",
        BinaryOp::LShift => "<<",
        BinaryOp::RShift => ">>",
        BinaryOp::And => "&",
        BinaryOp::Or => "|",
        BinaryOp::Xor => "^",
    }
}

pub fn is_bitwise(op: BinaryOp) -> bool {
    matches!(op, BinaryOp::LShift | BinaryOp::RShift | BinaryOp::And | BinaryOp::Or | BinaryOp::Xor)
}

/// `None` for what the quick path does not do.
pub fn binary<'a>(op: BinaryOp, left: Node<'a>, right: Node<'a>) -> Option<Node<'a>> {
    let node = match (left.form, right.form) {
        _ if op == BinaryOp::MatMul => return None,
        _ if is_bitwise(op) => integers(op, integer(left)?, integer(right)?),
        (Form::Int(_), Form::Int(_)) => integers(op, left, right),
        (Form::Float, _) | (_, Form::Float) => floats(op, left.real(), right.real())?,
        _ => numbers(op, left, right),
    };
    Some(Node { operator: Some(op), ..node })
}

pub fn unary(op: UnaryOp, operand: Node) -> Option<Node> {
    Some(match (op, operand.form) {
        (UnaryOp::Pos, _) => operand,
        (UnaryOp::Neg, Form::Int(WORD)) => operand.attempt("checked_neg", [], Form::Int(WORD)),
        (UnaryOp::Neg, Form::Int(bits)) => operand.prefix("-", Form::Int(bits + 1)),
        (UnaryOp::Neg, form) => operand.prefix("-", form),
        (UnaryOp::Invert, _) => {
            let operand = integer(operand)?;
            let form = operand.form;
            operand.prefix("!", form)
        }
    })
}

/// For where only an `int` will do, so that all the arithmetic which leads to it is on integers too.
pub fn integer(mut node: Node) -> Option<Node> {
    match (node.form, node.operator) {
        (Form::Int(_), _) => Some(node),
        (Form::Float | Form::Bool, _) => None,
        (Form::Number, Some(op)) if node.operands.len() == 2 => {
            let (right, left) = (node.operands.pop()?, node.operands.pop()?);
            binary(op, integer(left)?, integer(right)?)
        }
        (Form::Number, _) if node.head == Head::Method("number") => integer(node.operands.remove(0)),
        (Form::Number, _) => Some(node.attempt("int", [], Form::Int(WORD))),
        _ => Some(node.borrowed().attempt("int", [], Form::Int(SMALL_BITS))),
    }
}

fn bits(node: &Node) -> u32 {
    if let Form::Int(bits) | Form::Wide(bits) = node.form { bits } else { WORD }
}

fn literal(node: &Node) -> Option<i64> {
    if let Head::Int(int) = node.head { Some(int) } else { None }
}

/// The bits of an exact sum, difference or product.
fn grown(op: BinaryOp, left: &Node, right: &Node) -> u32 {
    if op == BinaryOp::Mul { bits(left) + bits(right) } else { bits(left).max(bits(right)) + 1 }
}

fn integers<'a>(op: BinaryOp, left: Node<'a>, right: Node<'a>) -> Node<'a> {
    let (word, left_form, right_form) = (Form::Int(WORD), left.form, right.form);
    match (op, literal(&right)) {
        (BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul, _) if let bits @ ..=WORD = grown(op, &left, &right) => {
            left.infix(symbol(op), right, Form::Int(bits))
        }
        (BinaryOp::Add, _) => left.attempt("checked_add", [right], word),
        (BinaryOp::Sub, _) => left.attempt("checked_sub", [right], word),
        (BinaryOp::Mul | BinaryOp::MatMul, _) => left.attempt("checked_mul", [right], word),
        (BinaryOp::TrueDiv, _) => divide(left.comparable(), right.comparable()),
        (BinaryOp::FloorDiv, Some(1..)) => left.method("div_euclid", [right], left_form),
        (BinaryOp::FloorDiv, _) => left.attempt("quotient", [right], left_form),
        (BinaryOp::Mod, _) if let Some(wide) = is_checked(&left).then(|| widened(left.clone())).flatten() => {
            wide.attempt("modulo", [right], right_form)
        }
        (BinaryOp::Mod, Some(1..)) => left.method("rem_euclid", [right], right_form),
        (BinaryOp::Mod, _) => left.attempt("modulo", [right], right_form),
        (BinaryOp::Pow, _) => left.attempt("power", [right], word),
        (BinaryOp::LShift, Some(places @ 0..64)) if let bits @ ..=WORD = bits(&left) + places as u32 => {
            left.infix("<<", right, Form::Int(bits))
        }
        (BinaryOp::LShift, _) => left.attempt("shifted_left", [right], word),
        (BinaryOp::RShift, Some(0..64)) => left.infix(">>", right, left_form),
        (BinaryOp::RShift, _) => left.attempt("shifted_right", [right], left_form),
        (BinaryOp::And, Some(0..)) => wrapped(left).infix("&", right, right_form),
        (BinaryOp::And, _) if literal(&left).is_some_and(|mask| mask >= 0) => {
            left.infix("&", wrapped(right), left_form)
        }
        (BinaryOp::And, _) if is_checked(&left) => {
            wrapped(left).infix("&", long(right).attempt("non_negative", [], word), word)
        }
        (BinaryOp::Xor, _) => long(left).infix("^", long(right), word),
        (BinaryOp::And | BinaryOp::Or, _) => left.infix(symbol(op), right, left_form.join(right_form)),
    }
}

/// Whether it gives up on an overflow.
fn is_checked(node: &Node) -> bool {
    matches!(node.head, Head::Attempt("checked_add" | "checked_sub" | "checked_mul" | "shifted_left"))
}

/// Also takes an integer that needs the whole word.
fn long(node: Node) -> Node {
    if node.head == Head::Attempt("int") && !node.operands[0].form.is_scalar() {
        return Node { head: Head::Attempt("long"), form: Form::Int(WORD), ..node };
    }
    node
}

/// For an operand of which only the low bits matter.
fn wrapped(node: Node) -> Node {
    let head = match node.head {
        Head::Attempt("checked_add") | Head::Infix("+") => Head::Method("wrapping_add"),
        Head::Attempt("checked_sub") | Head::Infix("-") => Head::Method("wrapping_sub"),
        Head::Attempt("checked_mul") | Head::Infix("*") => Head::Method("wrapping_mul"),
        Head::Attempt("shifted_left") => Head::Attempt("wrapping_left"),
        Head::Infix(symbol @ ("^" | "|")) => Head::Infix(symbol),
        _ => return node,
    };
    if bits(&node) < WORD {
        return node;
    }
    // The number of places to shift by must be exact.
    let inexact = if node.operator == Some(BinaryOp::LShift) { 1 } else { 2 };
    let operand = |(index, operand)| if index < inexact { long(wrapped(operand)) } else { operand };
    Node { head, operands: node.operands.into_iter().enumerate().map(operand).collect(), ..node }
}

/// The same sum or product in 128 bits, if it cannot overflow those.
fn widened(mut node: Node) -> Option<Node> {
    let Some(op @ (BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul)) = node.operator.filter(|_| is_checked(&node)) else {
        let form = Form::Wide(bits(&node));
        return Some(node.method("wide", [], form));
    };
    let (right, left) = (widened(node.operands.pop()?)?, widened(node.operands.pop()?)?);
    let bits = Some(grown(op, &left, &right)).filter(|bits| *bits <= 2 * WORD)?;
    Some(left.infix(symbol(op), right, Form::Wide(bits)))
}

fn divide<'a>(left: Node<'a>, right: Node<'a>) -> Node<'a> {
    match right.head {
        Head::Float(divisor) if divisor != 0.0 => left.infix("/", right, Form::Float),
        _ => left.attempt("over", [right], Form::Float),
    }
}

fn floats<'a>(op: BinaryOp, left: Node<'a>, right: Node<'a>) -> Option<Node<'a>> {
    Some(match op {
        BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul => left.infix(symbol(op), right, Form::Float),
        BinaryOp::TrueDiv => divide(left, right),
        BinaryOp::Mod => left.method("modulo", [right], Form::Float),
        BinaryOp::Pow if right.head == Head::Float(2.0) => left.method("squared", [], Form::Float),
        BinaryOp::Pow => left.method("power", [right], Form::Float),
        _ => return None,
    })
}

fn numbers<'a>(op: BinaryOp, left: Node<'a>, right: Node<'a>) -> Node<'a> {
    if op == BinaryOp::TrueDiv {
        return divide(left.comparable(), right.comparable());
    } else if op == BinaryOp::Pow && literal(&right) == Some(2) {
        return left.method("squared", [], Form::Number);
    }
    let (left, right) = (left.into_form(Form::Number), right.into_form(Form::Number));
    match op {
        BinaryOp::FloorDiv => left.method("quotient", [right], Form::Number),
        BinaryOp::Mod => left.method("modulo", [right], Form::Number),
        BinaryOp::Pow => left.method("power", [right], Form::Number),
        _ => left.infix(symbol(op), right, Form::Number),
    }
}
