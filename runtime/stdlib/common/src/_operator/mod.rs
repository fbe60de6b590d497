//! `_operator`: the operators as functions.

mod getters;

use ophid_runtime::buffer::{Buffer, BytesLike};
use ophid_runtime::memory::ArgBuffer;
use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;

pub static MODULE: NativeModule = NativeModule {
    name: "_operator",
    doc: "The operators as functions.",
    functions: &[operators::MEMBERS, functions::MEMBERS],
    types: &[&getters::ITEM_GETTER, &getters::ATTRIBUTE_GETTER, &getters::METHOD_CALLER],
    init: |_| Ok(()),
};

macro_rules! binary_functions {
    ($($name:ident $signature:literal $doc:literal => $operation:ident($op:expr);)*) => {
        #[builtins("_operator")]
        mod operators {
            use super::*;

            $(
                #[doc = $doc]
                #[def($signature)]
                fn $name(left: &Value, right: &Value) -> PyResult {
                    ops::$operation($op, left, right)
                }
            )*
        }
    };
}

binary_functions! {
    add "add(a, b, /)" "a + b" => binary(BinaryOp::Add);
    sub "sub(a, b, /)" "a - b" => binary(BinaryOp::Sub);
    mul "mul(a, b, /)" "a * b" => binary(BinaryOp::Mul);
    matmul "matmul(a, b, /)" "a @ b" => binary(BinaryOp::MatMul);
    truediv "truediv(a, b, /)" "a / b" => binary(BinaryOp::TrueDiv);
    floordiv "floordiv(a, b, /)" "a // b" => binary(BinaryOp::FloorDiv);
    modulo "mod(a, b, /)" "a % b" => binary(BinaryOp::Mod);
    pow "pow(a, b, /)" "a ** b" => binary(BinaryOp::Pow);
    lshift "lshift(a, b, /)" "a << b" => binary(BinaryOp::LShift);
    rshift "rshift(a, b, /)" "a >> b" => binary(BinaryOp::RShift);
    and "and_(a, b, /)" "a & b" => binary(BinaryOp::And);
    or "or_(a, b, /)" "a | b" => binary(BinaryOp::Or);
    xor "xor(a, b, /)" "a ^ b" => binary(BinaryOp::Xor);
    iadd "iadd(a, b, /)" "a += b" => in_place(BinaryOp::Add);
    isub "isub(a, b, /)" "a -= b" => in_place(BinaryOp::Sub);
    imul "imul(a, b, /)" "a *= b" => in_place(BinaryOp::Mul);
    imatmul "imatmul(a, b, /)" "a @= b" => in_place(BinaryOp::MatMul);
    itruediv "itruediv(a, b, /)" "a /= b" => in_place(BinaryOp::TrueDiv);
    ifloordiv "ifloordiv(a, b, /)" "a //= b" => in_place(BinaryOp::FloorDiv);
    imod "imod(a, b, /)" "a %= b" => in_place(BinaryOp::Mod);
    ipow "ipow(a, b, /)" "a **= b" => in_place(BinaryOp::Pow);
    ilshift "ilshift(a, b, /)" "a <<= b" => in_place(BinaryOp::LShift);
    irshift "irshift(a, b, /)" "a >>= b" => in_place(BinaryOp::RShift);
    iand "iand(a, b, /)" "a &= b" => in_place(BinaryOp::And);
    ior "ior(a, b, /)" "a |= b" => in_place(BinaryOp::Or);
    ixor "ixor(a, b, /)" "a ^= b" => in_place(BinaryOp::Xor);
    lt "lt(a, b, /)" "a < b" => compare(CompareOp::Lt);
    le "le(a, b, /)" "a <= b" => compare(CompareOp::Le);
    eq "eq(a, b, /)" "a == b" => compare(CompareOp::Eq);
    ne "ne(a, b, /)" "a != b" => compare(CompareOp::Ne);
    gt "gt(a, b, /)" "a > b" => compare(CompareOp::Gt);
    ge "ge(a, b, /)" "a >= b" => compare(CompareOp::Ge);
}

fn join(left: &Value, right: &Value, operation: fn(BinaryOp, &Value, &Value) -> PyResult) -> PyResult {
    let is_sequence = |value: &Value| value.special(Special::GetItem).is_some() && value.downcast::<Dict>().is_none();
    if left.class().is_native() && is_sequence(left) && left.special(Special::Add).is_some()
        || is_sequence(left) && is_sequence(right)
    {
        return operation(BinaryOp::Add, left, right);
    }
    fail!(TypeError, "'{}' object can't be concatenated", left.type_name())
}

/// Its time depends only on the length of `right`.
fn is_same_digest(left: &[u8], right: &[u8]) -> bool {
    let is_same_length = left.len() == right.len();
    let pairs = if is_same_length { left } else { right }.iter().zip(right);
    (pairs.fold(0, |difference, (first, second)| std::hint::black_box(difference | first ^ second)) == 0)
        & is_same_length
}

#[builtins("_operator")]
mod functions {
    use super::*;

    /// bool(a)
    #[def("truth(a, /)")]
    fn truth(truth: bool) -> bool {
        truth
    }

    /// not a
    #[def("not_(a, /)")]
    fn not(truth: bool) -> bool {
        !truth
    }

    /// a is b
    #[def("is_(a, b, /)")]
    fn is(left: &Value, right: &Value) -> bool {
        left.is(right)
    }

    /// a is not b
    #[def("is_not(a, b, /)")]
    fn is_not(left: &Value, right: &Value) -> bool {
        !left.is(right)
    }

    /// a is None
    #[def("is_none(a, /)")]
    fn is_none(value: &Value) -> bool {
        value.is_none()
    }

    /// a is not None
    #[def("is_not_none(a, /)")]
    fn is_not_none(value: &Value) -> bool {
        !value.is_none()
    }

    /// -a
    #[def("neg(a, /)")]
    fn negate(value: &Value) -> PyResult {
        ops::unary(UnaryOp::Neg, value)
    }

    /// +a
    #[def("pos(a, /)")]
    fn affirm(value: &Value) -> PyResult {
        ops::unary(UnaryOp::Pos, value)
    }

    /// ~a
    #[def("inv(a, /)")]
    #[def("invert(a, /)")]
    fn invert(value: &Value) -> PyResult {
        ops::unary(UnaryOp::Invert, value)
    }

    /// abs(a)
    #[def("abs(a, /)")]
    fn absolute(value: &Value) -> PyResult {
        let refuse = || error!(TypeError, "bad operand type for abs(): '{}'", value.type_name());
        ops::call_special(value, Special::Abs, [])?.ok_or_else(refuse)
    }

    /// The int that a stands for.
    #[def("index(a, /)")]
    fn index(value: &Value) -> PyResult {
        ops::index(value)
    }

    /// a + b, for sequences
    #[def("concat(a, b, /)")]
    fn concatenate(left: &Value, right: &Value) -> PyResult {
        join(left, right, ops::binary)
    }

    /// a += b, for sequences
    #[def("iconcat(a, b, /)")]
    fn concatenate_in_place(left: &Value, right: &Value) -> PyResult {
        join(left, right, ops::in_place)
    }

    /// b in a
    #[def("contains(a, b, /)")]
    fn contains(container: &Value, item: &Value) -> PyResult<bool> {
        ops::contains(container, item)
    }

    /// `a[b]`
    #[def("getitem(a, b, /)")]
    fn get_item(container: &Value, key: &Value) -> PyResult {
        ops::get_item(container, key)
    }

    /// `a[b] = c`
    #[def("setitem(a, b, c, /)")]
    fn set_item(container: &Value, key: &Value, value: &Value) -> PyResult<()> {
        ops::set_item(container, key, value)
    }

    /// `del a[b]`
    #[def("delitem(a, b, /)")]
    fn delete_item(container: &Value, key: &Value) -> PyResult<()> {
        ops::del_item(container, key)
    }

    /// The number of items of a that equal b.
    #[def("countOf(a, b, /)")]
    fn count(iterable: &Value, wanted: &Value) -> PyResult<usize> {
        ops::items(iterable)?.try_fold(0, |count, item| Ok(count + usize::from(ops::equal(&item?, wanted)?)))
    }

    /// The position of the first item of a that equals b.
    #[def("indexOf(a, b, /)")]
    fn position(iterable: &Value, wanted: &Value) -> PyResult<usize> {
        for (index, item) in ops::items(iterable)?.enumerate() {
            if ops::equal(&item?, wanted)? {
                return Ok(index);
            }
        }
        fail!(ValueError, "sequence.index(x): x not in sequence")
    }

    /// The length of the object, its own estimate of that, or else the default.
    #[def("length_hint(obj, default=0, /)")]
    fn length_hint(object: &Value, default: i64) -> PyResult {
        Ok(ops::length_hint(object)?.map_or(default.into(), Value::from))
    }

    /// Calls the object with the other arguments.
    #[def("call(obj, /, *args, **kwargs)")]
    fn call(callee: &Value, positional: &[Value], keywords: Keywords) -> PyResult {
        ophid_runtime::exec::stack::check(" while calling a Python object")?;
        ArgBuffer::from_parts(positional, keywords).pass(|args| ops::call_args(callee, args))
    }

    /// a == b, in a time that tells nothing about their content.
    #[def("_compare_digest(a, b, /)")]
    fn compare_digest(left: &Value, right: &Value) -> PyResult<bool> {
        if let (Some(left), Some(right)) = (left.downcast::<Str>(), right.downcast::<Str>()) {
            if !left.is_ascii() || !right.is_ascii() {
                fail!(TypeError, "comparing strings with non-ASCII characters is not supported");
            }
            return Ok(is_same_digest(left.as_bytes(), right.as_bytes()));
        } else if !Buffer::is_supported(left) && !Buffer::is_supported(right) {
            let (left, right) = (left.type_name(), right.type_name());
            fail!(TypeError, "unsupported operand types(s) or combination of types: '{left}' and '{right}'");
        }
        let (left, right) = (BytesLike::of(left)?, BytesLike::of(right)?);
        Ok(is_same_digest(&left.bytes(), &right.bytes()))
    }
}
