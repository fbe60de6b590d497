//! Comparisons and truth.

use std::cmp::Ordering;

use super::fast;
use super::operator::attempt;
use crate::exec::stack;
use crate::memory::Ref;
use crate::object::Truth;
use crate::prelude::*;
use crate::types::complex::Complex;
use crate::types::int::{Int, IntRef};
use crate::types::set::Set;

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
    if let answer @ Some(_) = fast::compare(op, left, right, true) {
        return answer;
    }
    let (left, right) = (&**left.exact::<Str>()?, &**right.exact::<Str>()?);
    Some(if op.is_equality() {
        (left == right) == (op == CompareOp::Eq)
    } else if std::ptr::eq(left, right) {
        op.accepts(Ordering::Equal)
    } else {
        op.test(left.as_bytes(), right.as_bytes())
    })
}

pub fn compare(op: CompareOp, left: &Value, right: &Value) -> PyResult {
    compare_without_code(op, left, right).map_or_else(|| ask_operands(op, left, right), |answer| Ok(answer.into()))
}

#[inline]
pub fn compare_truth(op: CompareOp, left: &Value, right: &Value) -> PyResult<bool> {
    compare_without_code(op, left, right).map_or_else(|| truth(&ask_operands(op, left, right)?), Ok)
}

/// Equality as containers test it: an object equals itself.
#[inline]
pub fn equal(left: &Value, right: &Value) -> PyResult<bool> {
    if left.is(right) {
        return Ok(true);
    }
    equal_without_code(left, right).map_or_else(|| truth(&ask_operands(CompareOp::Eq, left, right)?), Ok)
}

/// [`equal_without_code`] for two keys with the same hash. Out of line, it leaves the search its registers.
#[inline(never)]
pub(crate) fn equal_keys(stored: Ref, wanted: Ref) -> Option<bool> {
    #[inline(never)]
    fn otherwise(stored: Ref, wanted: Ref) -> Option<bool> {
        equal_without_code(&stored, &wanted)
    }
    if let (Some(stored), Some(wanted)) = (stored.exact::<Str>(), wanted.exact::<Str>())
        && let answer @ Some(_) = stored.equals_shortly(wanted)
    {
        return answer;
    } else if let (Some(stored), Some(wanted)) = (stored.exact::<Tuple>(), wanted.exact::<Tuple>())
        && stored.len() == wanted.len()
        && stored.iter().zip(wanted.iter()).all(|(stored, wanted)| stored.is(wanted))
    {
        return Some(true);
    } else if let (Some(z), Some(w)) = (stored.exact::<Complex>(), wanted.exact::<Complex>()) {
        return Some(z.real == w.real && z.imag == w.imag);
    }
    otherwise(stored, wanted)
}

/// [`equal`] for two different objects, where that runs no Python code. An unbound value equals nothing.
#[inline(always)]
pub(crate) fn equal_without_code(left: &Value, right: &Value) -> Option<bool> {
    if left.is_unbound() {
        return Some(false);
    }
    compare_without_code(CompareOp::Eq, left, right)
}

/// The truth of a comparison, where that runs no Python code.
#[inline(always)]
pub fn compare_without_code(op: CompareOp, left: &Value, right: &Value) -> Option<bool> {
    compare_simply(op, left, right).or_else(|| compare_plain_objects(op, left.borrowed(), right.borrowed()))
}

#[inline(never)]
fn compare_plain_objects(op: CompareOp, left: Ref, right: Ref) -> Option<bool> {
    let is_plain = |value: Ref| value.is_known_to(|protocol| protocol.plain_equality);
    if let (Some(left), Some(right)) = (left.exact_payload(), right.exact_payload()) {
        compare_flat_tuples(op, left, right)
    } else if left.heap_shape() == right.heap_shape()
        && let (Some(first), Some(second)) = (left.downcast::<Int>(), right.downcast::<Int>())
        && let (IntRef::Word(first), IntRef::Word(second)) = (first.get(), second.get())
        && left.is_known_to(|protocol| protocol.plain_order)
    {
        Some(op.accepts(first.cmp(&second)))
    } else if let (Some(left), Some(right)) = (left.exact::<List>(), right.exact::<List>()) {
        (op.is_equality() && left.len() != right.len()).then_some(op == CompareOp::Ne)
    } else if op.is_equality() && is_plain(left) && (!right.is_heap() || is_plain(right)) {
        Some(left.is(&right) == (op == CompareOp::Eq))
    } else if [left, right].iter().any(|value| value.is_heap() && !value.has_native_class()) {
        compare_as_bases(op, left, right).or_else(|| compare_other_objects(op, left, right))
    } else {
        compare_other_objects(op, left, right)
    }
}

/// For instances of subclasses of `int`, `str` and `tuple`.
#[inline(never)]
fn compare_as_bases(op: CompareOp, left: Ref, right: Ref) -> Option<bool> {
    if ![left, right].iter().all(|value| !value.is_heap() || value.with_class(|class| class.protocol().plain_order)) {
        None
    } else if let (Some(left), Some(right)) = (IntRef::of(&left), IntRef::of(&right)) {
        Some(op.accepts(left.to_i64()?.cmp(&right.to_i64()?)))
    } else if let (Some(left), Some(right)) = (left.downcast::<Str>(), right.downcast::<Str>()) {
        Some(op.test(left.as_bytes(), right.as_bytes()))
    } else {
        compare_flat_tuples(op, left.payload()?, right.payload()?)
    }
}

#[inline(never)]
fn compare_other_objects(op: CompareOp, left: Ref, right: Ref) -> Option<bool> {
    let is_plain = |value: &Value| value.with_class(|class| class.protocol().plain_equality);
    // These equal no object of a class that leaves equality to `object`.
    let is_simple = |value: &Value| !value.is_heap() || value.exact::<Str>().is_some() || is_plain(value);
    if let (Some(left), Some(right)) = (left.as_bool(), right.as_bool()) {
        return Some(op.accepts(left.cmp(&right)));
    } else if let (Some(left), Some(right)) = (IntRef::exact(&left), IntRef::exact(&right)) {
        return Some(op.accepts(left.cmp(&right)));
    } else if !op.is_equality() {
        return None;
    } else if let (Some(z), Some(w)) = (left.exact::<Complex>(), right.exact::<Complex>()) {
        return Some((z.real == w.real && z.imag == w.imag) == (op == CompareOp::Eq));
    } else if let (Some(left), Some(right)) = (Set::plain(&left), Set::plain(&right)) {
        return Some(left.equals_quickly(right)? == (op == CompareOp::Eq));
    }
    let is_by_identity = is_plain(&left) && is_simple(&right) || is_plain(&right) && is_simple(&left);
    is_by_identity.then(|| left.is(&right) == (op == CompareOp::Eq))
}

/// For tuples in which the first items that differ are numbers or strings.
#[inline(never)]
fn compare_flat_tuples(op: CompareOp, left: &Tuple, right: &Tuple) -> Option<bool> {
    for (left, right) in left.iter().zip(right.iter()).filter(|(left, right)| !left.is(right)) {
        let order = match (left.as_small_int(), right.as_small_int(), left.as_bool(), right.as_bool()) {
            (Some(left), Some(right), ..) => left.cmp(&right),
            (.., Some(left), Some(right)) => left.cmp(&right),
            _ if let Some(left) = left.exact::<Str>() => match right.exact::<Str>()? {
                right if op.is_equality() && left.equals_shortly(right) == Some(true) => continue,
                right if let Some((left, right)) = left.as_short().zip(right.as_short()) => left.order(right),
                right => left.as_bytes().cmp(right.as_bytes()),
            },
            _ => fast::as_float(left)?.partial_cmp(&fast::as_float(right)?)?,
        };
        if order.is_ne() {
            return Some(op.accepts(order));
        }
    }
    Some(op.accepts(left.len().cmp(&right.len())))
}

/// For two objects of one class, whose method may be one that `dataclasses` has made.
#[inline(always)]
fn ask_shortcut(op: CompareOp, left: &Value, right: &Value) -> Option<Value> {
    let method = left.special(op.special())?;
    let function = method.downcast::<crate::types::function::Function>()?;
    function
        .try_shortcut(Args::from_refs(&[left.borrowed(), right.borrowed()]).positional())
        .filter(|answer| !answer.is_not_implemented())
}

#[inline(never)]
fn ask_operands(op: CompareOp, left: &Value, right: &Value) -> PyResult {
    stack::check(" in comparison")?;
    if left.heap_shape().is_some_and(|shape| right.heap_shape() == Some(shape))
        && let Some(answer) = ask_shortcut(op, left, right)
    {
        return Ok(answer);
    }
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
    if let Some(dialect) = crate::dialect::current() {
        return (dialect.compare)(op, left, right);
    } else if op.is_equality() {
        return Ok((left.is(right) == (op == CompareOp::Eq)).into());
    }
    let (symbol, left, right) = (op.symbol(), left.type_name(), right.type_name());
    fail!(TypeError, "'{symbol}' not supported between instances of '{left}' and '{right}'")
}

#[inline(always)]
pub fn truth(value: &Value) -> PyResult<bool> {
    fast::truth_or(value, Ok, || truth_of_object(value.borrowed()))
}

#[inline(never)]
fn truth_of_object(value: Ref) -> PyResult<bool> {
    let truth = fast::truth(&value).or_else(|| Some(value.as_plain_float()? != 0.0));
    truth.or_else(|| Some(!Set::plain(&value)?.is_empty())).map_or_else(|| truth_by_method(value), Ok)
}

#[inline(never)]
fn truth_by_method(value: Ref) -> PyResult<bool> {
    if value.with_class(|class| class.protocol().truth) == Truth::Always {
        return Ok(true);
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
