//! `instancemethod`, which makes any callable bind like a function. Only the C API can name it.

use ophid_runtime::memory::ArgBuffer;
use ophid_runtime::types::method::Method;

use crate::prelude::*;

pub static INSTANCE_METHOD: TypeDef = TypeDef::of::<InstanceMethod>("instancemethod")
    .members(&[methods::MEMBERS])
    .on_missing(|this, name| ops::get_attr(&this.downcast::<InstanceMethod>().ok_or_else(bad_call)?.0, name));

#[derive(Trace, Payload)]
#[payload(INSTANCE_METHOD)]
pub struct InstanceMethod(pub Value);

#[builtins("instancemethod")]
mod methods {
    use super::*;

    #[def("__new__(cls, function, /)")]
    fn new(_: &Value, function: &Value) -> PyResult {
        if !ops::is_callable(function) {
            fail!(TypeError, "first argument must be callable");
        }
        Ok(Value::new(InstanceMethod(function.clone())))
    }

    #[def("__get__(self, instance, owner=None, /)")]
    fn get(this: &Obj<InstanceMethod>, instance: &Value, _owner: &Value) -> Value {
        if instance.is_none() { this.0.clone() } else { Method::bind(this.0.clone(), instance.clone()) }
    }

    #[def("__call__(self, /, *args, **kwargs)")]
    fn call(this: &Obj<InstanceMethod>, args: &[Value], keywords: Keywords) -> PyResult {
        ArgBuffer::from_parts(args, keywords).pass(|args| ops::call_args(&this.0, args))
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<InstanceMethod>) -> PyResult<String> {
        let name = ops::find_attr(&this.0, name!("__name__"))?.unwrap_or_else(|| "?".into());
        Ok(format!("<instancemethod {} at {:#x}>", ops::str(&name)?, this.as_value().identity()))
    }

    #[read_only("__func__")]
    fn function(this: &Obj<InstanceMethod>) -> Value {
        this.0.clone()
    }

    #[getter("__doc__")]
    fn doc(this: &Obj<InstanceMethod>) -> PyResult {
        ops::get_attr(&this.0, name!("__doc__"))
    }
}
