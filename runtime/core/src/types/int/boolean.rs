//! `bool`

use super::{INT, methods};
use crate::prelude::*;
use crate::types::singletons::Immediate;

pub static BOOL: TypeDef = TypeDef::of::<Immediate>("bool")
    .doc("The truth of an object: True or False.")
    .core(Core::Bool)
    .base(&INT)
    .members(&[truth::MEMBERS]);

#[builtins("bool")]
mod truth {
    use super::*;

    #[def("__new__(cls, object=False, /)")]
    fn new(_class: &Obj<Class>, object: bool) -> bool {
        object
    }

    #[def("__repr__(self, /)")]
    fn repr(this: bool) -> Value {
        if this { name!("True") } else { name!("False") }.to_value()
    }

    #[def("__invert__(self, /)")]
    fn invert(this: bool) -> PyResult<i64> {
        let message = "Bitwise inversion '~' on bool is deprecated and will be removed in Python 3.16. This returns the \
                       bitwise inversion of the underlying int object and is usually not what you expect from negating \
                       a bool. Use the 'not' operator for boolean negation or ~int(x) if you really want the bitwise \
                       inversion of the underlying int.";
        exceptions::warn(&exc::DeprecationWarning, message, 1)?;
        Ok(!i64::from(this))
    }

    #[operators(And, Or, Xor)]
    fn logic(left: &Value, right: &Value, op: BinaryOp) -> PyResult {
        let (Some(left), Some(right)) = (left.as_bool(), right.as_bool()) else {
            return methods::operate(left, right, op);
        };
        Ok(Value::from(match op {
            BinaryOp::And => left & right,
            BinaryOp::Or => left | right,
            _ => left ^ right,
        }))
    }
}
