//! Unary, binary and in-place operators: which operand's method gets which turn.

use super::fast;
use crate::call::{Builtin, MethodDescriptor};
use crate::object::descriptor;
use crate::prelude::*;
use crate::types::function::Function;
use crate::types::int::arithmetic::{natural_value, on_naturals};

macro_rules! binary_operators {
    ($($op:ident $reflected:ident $in_place:ident $symbol:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum BinaryOp {
            $($op,)*
        }

        impl BinaryOp {
            /// By its position in this enum, which is also that in the HIR's.
            #[inline(always)]
            pub fn numbered(number: u8) -> Self {
                const ALL: &[BinaryOp] = &[$(BinaryOp::$op),*];
                ALL[usize::from(number).min(ALL.len() - 1)]
            }

            pub fn symbol(self) -> &'static str {
                [$($symbol),*][self as usize]
            }

            /// The plain, the reflected and the in-place method.
            pub fn methods(self) -> [Special; 3] {
                const ALL: &[[Special; 3]] = &[$([Special::$op, Special::$reflected, Special::$in_place]),*];
                ALL[self as usize]
            }
        }
    };
}

binary_operators! {
    Add RAdd IAdd "+",
    Sub RSub ISub "-",
    Mul RMul IMul "*",
    MatMul RMatMul IMatMul "@",
    TrueDiv RTrueDiv ITrueDiv "/",
    FloorDiv RFloorDiv IFloorDiv "//",
    Mod RMod IMod "%",
    Pow RPow IPow "**",
    LShift RLShift ILShift "<<",
    RShift RRShift IRShift ">>",
    And RAnd IAnd "&",
    Or ROr IOr "|",
    Xor RXor IXor "^",
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    Neg,
    Pos,
    Invert,
}

impl UnaryOp {
    /// By its position in this enum, which is also that in the HIR's.
    pub fn numbered(number: u8) -> Self {
        [UnaryOp::Neg, UnaryOp::Pos, UnaryOp::Invert][usize::from(number).min(2)]
    }
}

pub fn unary(op: UnaryOp, operand: &Value) -> PyResult {
    if let Some(result) = fast::unary(op, operand) {
        return Ok(result);
    }
    let (special, symbol) = [(Special::Neg, '-'), (Special::Pos, '+'), (Special::Invert, '~')][op as usize];
    let unsupported = || error!(TypeError, "bad operand type for unary {symbol}: '{}'", operand.type_name());
    ops::call_special(operand, special, [])?.ok_or_else(unsupported)
}

#[inline]
pub fn binary(op: BinaryOp, left: &Value, right: &Value) -> PyResult {
    fast::binary(op, left, right).map_or_else(|| apply(op, false, left, right), Ok)
}

/// `left op= right`, which gives what to store back.
#[inline]
pub fn in_place(op: BinaryOp, left: &Value, right: &Value) -> PyResult {
    fast::binary(op, left, right).map_or_else(|| apply(op, true, left, right), Ok)
}

#[inline(never)]
fn apply(op: BinaryOp, is_in_place: bool, left: &Value, right: &Value) -> PyResult {
    if left.heap_shape().is_some() && !left.has_native_class() {
        return apply_to_instance(op, is_in_place, left, right);
    }
    match on_naturals(op, left, right) {
        // As in `count += flag`. With two bools, `&` would have to give one.
        None if let Some(flag) = right.as_bool()
            && let Some(result) = left.as_small_int().and_then(|left| fast::ints(op, left, flag.into())) =>
        {
            Ok(result)
        }
        Some(result) => Ok(natural_value(result)),
        None if let Some(text) = left.exact::<Str>() => apply_to_text(op, is_in_place, text, right),
        None => apply_shortcuts(op, is_in_place, left, right),
    }
}

/// Where the right operand is a number or is of the same class, the left one has the first turn.
#[inline(never)]
fn apply_to_instance(op: BinaryOp, is_in_place: bool, left: &Value, right: &Value) -> PyResult {
    let [plain, reflected, in_place] = op.methods();
    let is_first = !right.is_heap() || right.heap_shape() == left.heap_shape();
    let method = left.special(plain).filter(|method| is_first && method.downcast::<Function>().is_some());
    let Some(method) = method.filter(|_| !is_in_place || !left.with_class(|class| class.has_special(in_place))) else {
        return apply_methods(op, is_in_place, left, right);
    };
    let result = match attempt(method, left, right)? {
        None if let Some(method) = right.special(reflected).filter(|_| !right.is_heap()) => {
            attempt(method, right, left)?
        }
        result => result,
    };
    result.ok_or_else(|| unsupported(op, is_in_place, left, right))
}

#[inline(never)]
fn apply_to_text(op: BinaryOp, is_in_place: bool, left: &Obj<Str>, right: &Value) -> PyResult {
    match (op, right.exact::<Str>()) {
        (BinaryOp::Add, Some(right)) => left.concat(right).map(Value::from),
        (BinaryOp::Mod, exact) if exact.is_some() || right.downcast::<Str>().is_none() => {
            crate::dialect::PERCENT.get()(left, right)
        }
        _ => apply_methods(op, is_in_place, left.as_value(), right),
    }
}

#[inline(never)]
fn apply_shortcuts(op: BinaryOp, is_in_place: bool, left: &Value, right: &Value) -> PyResult {
    if let Some(result) = crate::types::number::binary(op, left, right)? {
        return Ok(result);
    }
    let shortcut = left.with_class(|class| class.def().operates.filter(|_| class.is_native()));
    match shortcut.and_then(|shortcut| shortcut(op, left, right)) {
        Some(result) => Ok(result),
        None => apply_methods(op, is_in_place, left, right),
    }
}

#[inline(never)]
fn apply_methods(op: BinaryOp, is_in_place: bool, left: &Value, right: &Value) -> PyResult {
    if op == BinaryOp::Add
        && let (Some(list), Some(more)) = (left.exact::<List>(), right.exact::<List>())
    {
        return match is_in_place {
            true => crate::types::list::extend(list, right).map(|()| left.clone()),
            false => crate::types::sequence::concatenate::<List>(list, more).map(Value::from),
        };
    }
    let [plain, reflected, in_place] = op.methods();
    let mut postponed = None;
    if is_in_place && let Some(method) = left.special(in_place) {
        if is_sequence_method(&method) && left.class().is_native() {
            postponed = Some(method);
        } else if let Some(result) = attempt(method, left, right)? {
            return Ok(result);
        }
    }
    dispatch(plain, reflected, left, right, postponed)?.ok_or_else(|| unsupported(op, is_in_place, left, right))
}

/// For an operation that has a plain and a reflected method, such as `divmod`. `None` if neither operand supports it.
pub fn dispatch_binary(plain: Special, reflected: Special, left: &Value, right: &Value) -> PyResult<Option<Value>> {
    dispatch(plain, reflected, left, right, None)
}

/// `postponed` takes the place of the left operand's method, if that concatenates or repeats.
#[inline(always)]
fn dispatch(
    plain: Special,
    reflected: Special,
    left: &Value,
    right: &Value,
    postponed: Option<Value>,
) -> PyResult<Option<Value>> {
    let forward = postponed.or_else(|| left.special(plain));
    let (left_class, right_class) = (left.class(), right.class());
    let backward = if left_class.is(&right_class) { None } else { right_class.special(reflected) };
    let Some(backward) = backward else { return forward.map_or(Ok(None), |method| attempt(method, left, right)) };
    let Some(forward) = forward else { return attempt(backward, right, left) };
    let is_refinement =
        || right_class.is_subclass(&left_class) && left_class.special(reflected).is_none_or(|own| !own.is(&backward));
    let right_goes_first = !is_sequence_method(&backward) && (is_sequence_method(&forward) || is_refinement());
    let (mut first, mut second) = ((forward, left, right), (backward, right, left));
    if right_goes_first {
        std::mem::swap(&mut first, &mut second);
    }
    match attempt(first.0, first.1, first.2)? {
        None => attempt(second.0, second.1, second.2),
        result => Ok(result),
    }
}

/// `None` for `NotImplemented`.
#[inline(always)]
pub fn attempt(method: Value, this: &Value, other: &Value) -> PyResult<Option<Value>> {
    let result = if descriptor::is_plain_method(&method) {
        ops::call_unbound(method, Args::from_refs(&[this.borrowed(), other.borrowed()]))?
    } else {
        bind_then_attempt(method, this, other)?
    };
    Ok(Some(result).filter(|result| !result.is_not_implemented()))
}

/// A descriptor that raises `AttributeError` stands for no method at all.
#[inline(never)]
fn bind_then_attempt(method: Value, this: &Value, other: &Value) -> PyResult {
    let bound = descriptor::get(method, Some(this), &this.class()).unless(&exc::AttributeError)?;
    bound.map_or(Ok(Value::NOT_IMPLEMENTED), |bound| ops::call(&bound, [other]))
}

#[inline]
fn is_sequence_method(method: &Value) -> bool {
    method.downcast::<MethodDescriptor>().is_some_and(|method| {
        method.owner.is_sequence
            && matches!(method.native.name, "__add__" | "__iadd__" | "__mul__" | "__rmul__" | "__imul__")
    })
}

#[cold]
fn unsupported(op: BinaryOp, is_in_place: bool, left: &Value, right: &Value) -> Raised {
    let suffix = match op {
        _ if is_in_place => "=",
        BinaryOp::Pow => " or pow()",
        _ => "",
    };
    let is_print =
        op == BinaryOp::RShift && left.downcast::<Builtin>().is_some_and(|builtin| builtin.native.name == "print");
    let hint = if is_print && !is_in_place { ". Did you mean \"print(<message>, file=<output_stream>)\"?" } else { "" };
    let (symbol, left, right) = (op.symbol(), left.type_name(), right.type_name());
    error!(TypeError, "unsupported operand type(s) for {symbol}{suffix}: '{left}' and '{right}'{hint}")
}
