//! Number literals, and the arithmetic on them that is done at compile time.

use ruff_python_ast as ast;

use crate::Options;
use crate::diagnostic::{Diagnostic, Result};
use crate::hir::{BinaryOp, Constant, Expr, ExprKind, UnaryOp};

/// The default of `sys.get_int_max_str_digits()`.
const MAX_DECIMAL_DIGITS: usize = 4300;

pub(crate) fn number(node: &ast::ExprNumberLiteral, options: Options) -> Result<Constant> {
    let int = match &node.value {
        ast::Number::Float(value) => return Ok(Constant::Float(*value)),
        ast::Number::Complex { imag, .. } => return Ok(Constant::Imaginary(*imag)),
        ast::Number::Int(int) => int,
    };
    if let Some(small) = int.as_i64() {
        return Ok(Constant::Int(small));
    }
    let limit = options.max_digits.unwrap_or(MAX_DECIMAL_DIGITS);
    let text = int.to_string().to_ascii_lowercase().replace('_', "");
    Ok(Constant::BigInt(match text.split_at(2) {
        ("0x", digits) => hexadecimal(digits, 4),
        ("0o", digits) => hexadecimal(digits, 3),
        ("0b", digits) => hexadecimal(digits, 1),
        _ if limit > 0 && text.len() > limit => {
            let message = format!(
                "Exceeds the limit ({limit} digits) for integer string conversion: value has {} digits; use \
                 sys.set_int_max_str_digits() to increase the limit - Consider hexadecimal for huge integer literals \
                 to avoid decimal conversion limits.",
                text.len()
            );
            return Err(Diagnostic::syntax(message, node));
        }
        _ => text,
    }))
}

/// Regroups digits of `width` bits each.
pub fn hexadecimal(digits: &str, width: u32) -> String {
    let values = digits.chars().filter_map(|digit| digit.to_digit(16));
    let bits: Vec<u32> = values.flat_map(|value| (0..width).rev().map(move |bit| value >> bit & 1)).collect();
    let nibbles = bits.rchunks(4).rev().map(|bits| bits.iter().fold(0, |nibble, bit| nibble << 1 | bit));
    let digits = nibbles.skip_while(|&nibble| nibble == 0).filter_map(|nibble| char::from_digit(nibble, 16));
    "0x".chars().chain(digits).collect()
}

pub fn unary(op: UnaryOp, operand: Expr) -> ExprKind {
    let ExprKind::Constant(constant) = &operand.kind else { return ExprKind::Unary { op, operand: operand.into() } };
    ExprKind::Constant(match (op, constant) {
        (UnaryOp::Pos, Constant::Int(_) | Constant::BigInt(_) | Constant::Float(_)) => constant.clone(),
        (UnaryOp::Invert, Constant::Int(value)) => Constant::Int(!value),
        (UnaryOp::Neg, Constant::Float(value)) => Constant::Float(-value),
        (UnaryOp::Neg, Constant::Int(value)) => integer(-i128::from(*value)),
        (UnaryOp::Neg, Constant::BigInt(digits)) => {
            let negated = digits.strip_prefix('-').map_or_else(|| format!("-{digits}"), str::to_owned);
            negated.parse().map_or(Constant::BigInt(negated), Constant::Int)
        }
        _ => return ExprKind::Unary { op, operand: operand.into() },
    })
}

/// Folds the ways in which people spell a round integer: `10**9 + 7`, `(1 << 64) - 1`, `60 * 60`.
pub fn binary(left: Expr, op: BinaryOp, right: Expr) -> ExprKind {
    let folded = as_integer(&left).zip(as_integer(&right)).and_then(|(left, right)| match op {
        BinaryOp::Add => left.checked_add(right),
        BinaryOp::Sub => left.checked_sub(right),
        BinaryOp::Mul => left.checked_mul(right),
        BinaryOp::Pow => left.checked_pow(right.try_into().ok()?),
        BinaryOp::LShift => left.checked_mul(2_i128.checked_pow(right.try_into().ok()?)?),
        _ => None,
    });
    match folded {
        Some(value) => ExprKind::Constant(integer(value)),
        None => ExprKind::Binary { left: left.into(), op, right: right.into() },
    }
}

fn as_integer(expr: &Expr) -> Option<i128> {
    match &expr.kind {
        ExprKind::Constant(Constant::Int(value)) => Some((*value).into()),
        ExprKind::Constant(Constant::BigInt(digits)) => digits.parse().ok(),
        _ => None,
    }
}

fn integer(value: i128) -> Constant {
    value.try_into().map_or_else(|_| Constant::BigInt(value.to_string()), Constant::Int)
}
