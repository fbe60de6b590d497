//! `functools.cmp_to_key`

use ophid_runtime::prelude::*;

static KEY_WRAPPER: TypeDef =
    TypeDef::of::<KeyWrapper>("functools.KeyWrapper").members(&[methods::MEMBERS]).unhashable();

#[derive(Trace, Payload)]
#[payload(KEY_WRAPPER)]
struct KeyWrapper {
    compare: Value,
    /// Absent from the key function itself.
    object: Slot<Option<Value>>,
}

#[builtins("_functools")]
pub mod functions {
    use super::*;

    /// A key function that orders by a function of two objects, whose result is below, at or above zero.
    #[def("cmp_to_key(mycmp)")]
    fn to_key(compare: &Value) -> Value {
        Value::new(KeyWrapper { compare: compare.clone(), object: Slot::new(None) })
    }
}

#[builtins("K")]
mod methods {
    use super::*;

    #[def("__call__(self, /, obj)")]
    fn call(this: &Obj<KeyWrapper>, object: &Value) -> Value {
        Value::new(KeyWrapper { compare: this.compare.clone(), object: Slot::new(Some(object.clone())) })
    }

    #[comparisons]
    fn compare(this: &Obj<KeyWrapper>, other: &Value, op: CompareOp) -> PyResult {
        let Some(other) = other.downcast::<KeyWrapper>() else { fail!(TypeError, "other argument must be K instance") };
        let Some((left, right)) = this.object.get().zip(other.object.get()) else { fail!(AttributeError, "object") };
        ops::compare(op, &ops::call(&this.compare, [&left, &right])?, &0.into())
    }

    /// The object that it stands for.
    #[getter("obj")]
    fn object(this: &Obj<KeyWrapper>) -> Option<Value> {
        this.object.get()
    }

    #[setter("obj")]
    fn set_object(this: &Obj<KeyWrapper>, object: Option<&Value>) {
        this.object.set(object.cloned());
    }

    #[getter("__text_signature__")]
    fn signature(_: &Value) -> &'static str {
        "(obj)"
    }
}
