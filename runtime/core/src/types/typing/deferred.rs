//! A bound, default or aliased type, which is evaluated when it is first needed.

use super::{spell_all, spelling};
use crate::prelude::*;

/// `annotationlib.Format.STRING`
const STRING_FORMAT: i64 = 4;

#[derive(Default, Trace)]
pub(super) struct Deferred {
    function: Slot<Option<Value>>,
    value: Slot<Option<Value>>,
}

impl Deferred {
    /// Holds nothing if `function` is `None`.
    pub fn from_function(function: &Value) -> Deferred {
        Deferred { function: Slot::new(Some(function.clone()).filter(|f| !f.is_none())), value: Slot::new(None) }
    }

    pub fn from_value(value: Option<Value>) -> Deferred {
        Deferred { function: Slot::new(None), value: Slot::new(value) }
    }

    pub fn is_some(&self) -> bool {
        self.function.is_some() || self.value.is_some()
    }

    pub fn get(&self) -> PyResult<Option<Value>> {
        if let Some(function) = self.function.get().filter(|_| !self.value.is_some()) {
            self.value.set(Some(ops::call(&function, [])?));
        }
        Ok(self.value.get())
    }

    /// A function that takes one of `annotationlib`'s formats.
    pub fn evaluator(&self) -> Option<Value> {
        self.function.get().or_else(|| self.value.get().map(constant_evaluator))
    }
}

pub(super) fn constant_evaluator(value: Value) -> Value {
    Value::new(Constant(value))
}

static CONSTANT: TypeDef = TypeDef::of::<Constant>("_typing._ConstEvaluator").members(&[methods::MEMBERS]);

#[derive(Trace, Payload)]
#[payload(CONSTANT)]
struct Constant(Value);

#[builtins]
mod methods {
    use super::*;

    #[def("__call__(self, format, /)")]
    fn call(this: &Obj<Constant>, format: i64) -> PyResult {
        match this.0.downcast::<Tuple>() {
            _ if format != STRING_FORMAT => Ok(this.0.clone()),
            Some(items) => Ok(format!("({})", spell_all(items, ", ", spelling)?).into()),
            None => spelling(&this.0).map(Value::from),
        }
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Constant>) -> PyResult<String> {
        Ok(format!("<constevaluator {}>", ops::repr(&this.0)?))
    }
}
