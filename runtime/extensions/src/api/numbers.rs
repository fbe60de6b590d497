//! The operators, and conversions between numbers.

use ophid_runtime::types::int::IntRef;
use ophid_runtime::types::{float, int};

use super::{builtin, family};
use crate::abi::Place as SlotPlace;
use crate::prelude::*;

use self::ops::{binary, in_place, unary};

family! {
    fn(left: &Value, right: &Value) -> PyResult = binary(left, right);
    PyNumber_Add => BinaryOp::Add,
    PyNumber_Subtract => BinaryOp::Sub,
    PyNumber_Multiply => BinaryOp::Mul,
    PyNumber_MatrixMultiply => BinaryOp::MatMul,
    PyNumber_TrueDivide => BinaryOp::TrueDiv,
    PyNumber_FloorDivide => BinaryOp::FloorDiv,
    PyNumber_Remainder => BinaryOp::Mod,
    PyNumber_Lshift => BinaryOp::LShift,
    PyNumber_Rshift => BinaryOp::RShift,
    PyNumber_And => BinaryOp::And,
    PyNumber_Or => BinaryOp::Or,
    PyNumber_Xor => BinaryOp::Xor,
}

family! {
    fn(left: &Value, right: &Value) -> PyResult = in_place(left, right);
    PyNumber_InPlaceAdd => BinaryOp::Add,
    PyNumber_InPlaceSubtract => BinaryOp::Sub,
    PyNumber_InPlaceMultiply => BinaryOp::Mul,
    PyNumber_InPlaceMatrixMultiply => BinaryOp::MatMul,
    PyNumber_InPlaceTrueDivide => BinaryOp::TrueDiv,
    PyNumber_InPlaceFloorDivide => BinaryOp::FloorDiv,
    PyNumber_InPlaceRemainder => BinaryOp::Mod,
    PyNumber_InPlaceLshift => BinaryOp::LShift,
    PyNumber_InPlaceRshift => BinaryOp::RShift,
    PyNumber_InPlaceAnd => BinaryOp::And,
    PyNumber_InPlaceOr => BinaryOp::Or,
    PyNumber_InPlaceXor => BinaryOp::Xor,
}

family! {
    fn(operand: &Value) -> PyResult = unary(operand);
    PyNumber_Negative => UnaryOp::Neg,
    PyNumber_Positive => UnaryOp::Pos,
    PyNumber_Invert => UnaryOp::Invert,
}

const TO_INT: SlotPlace = SlotPlace::Number(16);
const TO_FLOAT: SlotPlace = SlotPlace::Number(18);
const TO_INDEX: SlotPlace = SlotPlace::Number(33);

#[exported]
mod functions {
    use super::*;

    fn PyNumber_Power(base: &Value, exponent: &Value, modulus: &Value) -> PyResult {
        if modulus.is_none() {
            binary(BinaryOp::Pow, base, exponent)
        } else {
            ops::call(&builtin(name!("pow"))?, [base, exponent, modulus])
        }
    }

    fn PyNumber_InPlacePower(base: &Value, exponent: &Value, modulus: &Value) -> PyResult {
        if modulus.is_none() {
            in_place(BinaryOp::Pow, base, exponent)
        } else {
            ops::call(&builtin(name!("pow"))?, [base, exponent, modulus])
        }
    }

    fn PyNumber_Divmod(left: &Value, right: &Value) -> PyResult {
        let refuse = || {
            error!(
                TypeError,
                "unsupported operand type(s) for divmod(): '{}' and '{}'",
                left.type_name(),
                right.type_name()
            )
        };
        ops::dispatch_binary(Special::DivMod, Special::RDivMod, left, right)?.ok_or_else(refuse)
    }

    fn PyNumber_Absolute(operand: &Value) -> PyResult {
        let refuse = || error!(TypeError, "bad operand type for abs(): '{}'", operand.type_name());
        ops::call_special(operand, Special::Abs, [])?.ok_or_else(refuse)
    }

    fn PyNumber_Check(object: Option<&Object>) -> c_int {
        let converts =
            |object: &Object| [TO_INDEX, TO_INT, TO_FLOAT].iter().any(|place| object.class().slot(*place).is_some());
        object.is_some_and(|object| converts(object) || object.as_complex().is_some()).into()
    }

    fn PyIndex_Check(object: &Object) -> c_int {
        object.class().slot(TO_INDEX).is_some().into()
    }

    fn PyNumber_Index(object: &Value) -> PyResult {
        ops::index(object).map(|index| int::to_exact(&index))
    }

    fn PyNumber_Long(object: &Value) -> PyResult {
        int::convert(object)
    }

    fn PyNumber_Float(object: &Value) -> PyResult {
        float::convert(object)
    }

    fn PyNumber_AsSsize_t(object: &Value, overflow: Option<&Value>) -> PyResult<i64> {
        let index = ops::index(object)?;
        match (IntRef::known(&index).to_i64(), overflow) {
            (Some(index), _) => Ok(index),
            (None, None) => Ok(if IntRef::known(&index).is_negative() { i64::MIN } else { i64::MAX }),
            (None, Some(class)) => {
                let message = format!("cannot fit '{}' into an index-sized integer", object.type_name());
                Err(exceptions::raise_value(class, &[message.into()]))
            }
        }
    }

    fn PyNumber_ToBase(object: &Value, base: c_int) -> PyResult<Obj<Str>> {
        let index = ops::index(object)?;
        match base {
            10 => IntRef::known(&index).to_text(),
            2 => IntRef::known(&index).to_prefixed("0b", 2),
            8 => IntRef::known(&index).to_prefixed("0o", 8),
            16 => IntRef::known(&index).to_prefixed("0x", 16),
            _ => fail!(SystemError, "PyNumber_ToBase: base must be 2, 8, 10 or 16"),
        }
    }
}
