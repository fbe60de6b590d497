//! Comparisons and truth.

use std::cmp::Ordering;

use super::fast;
use super::operator::attempt;
use crate::exec::stack;
use crate::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CompareOp {
    Lt,
    Le,
    Eq,
    Ne,
    Gt,
    Ge,
}

impl CompareOp {
    #[inline(always)]
    pub fn test<T: PartialOrd + ?Sized>(self, left: &T, right: &T) -> bool {
        match self {
            CompareOp::Lt => left < right,
            CompareOp::Le => left <= right,
            CompareOp::Eq => left == right,
            CompareOp::Ne => left != right,
            CompareOp::Gt => left > right,
            CompareOp::Ge => left >= right,
        }
    }

    /// By its position in this enum, which is also that in the HIR's.
    #[inline(always)]
    pub fn numbered(number: u8) -> Self {
        use CompareOp::*;
        match number {
            0 => Lt,
            1 => Le,
            2 => Eq,
            3 => Ne,
            4 => Gt,
            _ => Ge,
        }
    }

    /// Without a branch, for an operator that is not a constant.
    #[inline(always)]
    pub fn accepts(self, ordering: Ordering) -> bool {
        // For each operator, from the right: a bit for less, for equal and for greater.
        const ACCEPTED: u32 = 0b110_100_101_010_011_001;
        ACCEPTED >> (self as i32 * 3 + ordering as i32 + 1) & 1 == 1
    }

    pub fn is_equality(self) -> bool {
        matches!(self, CompareOp::Eq | CompareOp::Ne)
    }

    /// The same test with the operands exchanged.
    pub fn swapped(self) -> CompareOp {
        use CompareOp::*;
        [Gt, Ge, Eq, Ne, Lt, Le][self as usize]
    }

    pub fn special(self) -> Special {
        use Special::*;
        [Lt, Le, Eq, Ne, Gt, Ge][self as usize]
    }

    pub fn symbol(self) -> &'static str {
        ["<", "<=", "==", "!=", ">", ">="][self as usize]
    }
}

#[inline(always)]
fn compare_simply(op: CompareOp, left: &Value, right: &Value) -> Option<bool> {
    fast::compare(op, left, right, true)
        .or_else(|| Some(op.test(left.exact::<Str>()?.as_bytes(), right.exact::<Str>()?.as_bytes())))
}

pub fn compare(op: CompareOp, left: &Value, right: &Value) -> PyResult {
    compare_simply(op, left, right).map_or_else(|| dispatch(op, left, right), |answer| Ok(answer.into()))
}

#[inline]
pub fn compare_truth(op: CompareOp, left: &Value, right: &Value) -> PyResult<bool> {
    compare_simply(op, left, right).map_or_else(|| truth(&dispatch(op, left, right)?), Ok)
}

/// Equality as containers test it: an object equals itself.
#[inline]
pub fn equal(left: &Value, right: &Value) -> PyResult<bool> {
    if left.is(right) {
        return Ok(true);
    }
    equal_without_code(left, right).map_or_else(|| truth(&dispatch(CompareOp::Eq, left, right)?), Ok)
}

/// [`equal`] for two different objects, where that runs no Python code. An unbound value equals nothing.
#[inline(always)]
pub(crate) fn equal_without_code(left: &Value, right: &Value) -> Option<bool> {
    if left.is_unbound() {
        return Some(false);
    }
    compare_simply(CompareOp::Eq, left, right).or_else(|| equal_flat_tuples(left.exact()?, right.exact()?))
}

fn equal_flat_tuples(left: &Obj<Tuple>, right: &Obj<Tuple>) -> Option<bool> {
    for (left, right) in left.iter().zip(right.iter()) {
        if !left.is(right) && !compare_simply(CompareOp::Eq, left, right)? {
            return Some(false);
        }
    }
    Some(left.len() == right.len())
}

#[inline(never)]
fn dispatch(op: CompareOp, left: &Value, right: &Value) -> PyResult {
    let is_plain = |value: &Value| value.with_class(|class| class.protocol().plain_equality);
    if op.is_equality() && is_plain(left) && is_plain(right) {
        return Ok((left.is(right) == (op == CompareOp::Eq)).into());
    }
    ask_operands(op, left, right)
}

#[inline(never)]
fn ask_operands(op: CompareOp, left: &Value, right: &Value) -> PyResult {
    stack::check(" in comparison")?;
    let (left_class, right_class) = (left.class(), right.class());
    let mut turns = [(op, left, right), (op.swapped(), right, left)];
    if !left_class.is(&right_class) && right_class.is_subclass(&left_class) {
        turns.reverse();
    }
    for (op, this, other) in turns {
        if let Some(method) = this.special(op.special())
            && let Some(result) = attempt(method, this, other)?
        {
            return Ok(result);
        }
    }
    if op.is_equality() {
        return Ok((left.is(right) == (op == CompareOp::Eq)).into());
    }
    let (symbol, left, right) = (op.symbol(), left.type_name(), right.type_name());
    fail!(TypeError, "'{symbol}' not supported between instances of '{left}' and '{right}'")
}

#[inline(always)]
pub fn truth(value: &Value) -> PyResult<bool> {
    fast::truth(value).map_or_else(|| truth_of_object(value.borrowed()), Ok)
}

#[inline(never)]
fn truth_of_object(value: crate::memory::Ref) -> PyResult<bool> {
    if let Some(list) = value.exact::<List>() {
        return Ok(!list.is_empty());
    } else if let Some(text) = value.exact::<Str>() {
        return Ok(!text.is_empty());
    } else if let Some(float) = value.as_plain_float() {
        return Ok(float != 0.0);
    }
    match value.special(Special::Bool) {
        Some(method) if method.is_none() => {
            fail!(TypeError, "'{}' cannot be interpreted as a boolean", value.type_name())
        }
        Some(method) => {
            let answer = ops::call_unbound(method, Args::from_refs(&[value]))?;
            answer
                .as_bool()
                .ok_or_else(|| error!(TypeError, "__bool__ should return bool, returned {}", answer.type_name()))
        }
        None if value.special(Special::Len).is_some() => Ok(ops::len(&value)? != 0),
        None => Ok(true),
    }
}
