//! Unbound methods, and what Python 2 calls the parts of functions and bound methods.

use ophid_runtime::call::Native;
use ophid_runtime::object::descriptor;
use ophid_runtime::prelude::*;
use ophid_runtime::types::builtin::{BUILTIN, forwarding_call};
use ophid_runtime::types::descriptors::STATIC_METHOD;
use ophid_runtime::types::function::{FUNCTION, Function};
use ophid_runtime::types::method::{METHOD, Method};
use ophid_runtime::types::object::equality;

use crate::{is_calling, patch};

pub static UNBOUND: TypeDef = TypeDef::of::<Unbound>("instancemethod")
    .base(&METHOD)
    .members(&[unbound::MEMBERS, &[forwarding_call("instancemethod", call)]])
    .on_missing(|method, name| ops::get_attr(&ops::get_attr(method, name!("im_func"))?, name));

#[derive(Trace, Payload)]
#[payload(UNBOUND)]
pub struct Unbound {
    function: Value,
    class: Value,
}

pub(super) fn unbound(function: Value, class: Value) -> Value {
    Value::new(Unbound { function, class })
}

static MODULE_OF_BUILTIN: Lazy<Value> = Lazy::new();

pub(super) fn install() {
    for name in ["name", "doc", "defaults", "code", "globals", "dict", "closure"] {
        patch::set(FUNCTION.class(), &format!("func_{name}"), patch::original(&FUNCTION, &format!("__{name}__")));
    }
    for name in ["func", "self"] {
        patch::set(METHOD.class(), &format!("im_{name}"), patch::original(&METHOD, &format!("__{name}__")));
    }
    patch::add(&METHOD, bound::MEMBERS);
    patch::add(&FUNCTION, function::MEMBERS);
    MODULE_OF_BUILTIN.get(|| patch::original(&BUILTIN, "__module__"));
    patch::add(&BUILTIN, builtin::MEMBERS);
    patch::wrap(&FUNCTION, "__get__", |original, args| match args.positional() {
        [function, none, class] if none.is_none() && is_calling() => Ok(unbound(function.clone(), class.clone())),
        _ => ops::call_args(original, args),
    });
    patch::wrap(&STATIC_METHOD, "__call__", |original, args| match is_calling() {
        true => fail!(TypeError, "'staticmethod' object is not callable"),
        false => ops::call_args(original, args),
    });
}

fn name_of(object: &Value) -> PyResult<String> {
    let name = ops::find_attr(object, name!("__name__"))?.and_then(|name| name.into_obj::<Str>().ok());
    Ok(name.map_or_else(|| "?".to_owned(), |name| name.to_string()))
}

fn call(_: &Native, args: Args) -> PyResult {
    let Some(this) = args.positional().first().and_then(Value::downcast::<Unbound>) else {
        fail!(TypeError, "descriptor '__call__' requires an unbound method")
    };
    let got = match args.positional().get(1) {
        Some(first) if this.class.is_none() || ops::is_instance(first, &this.class)? => {
            return ops::call_args(&this.function, args.rest());
        }
        Some(first) => format!("{} instance", name_of(&ops::get_attr(first, name!("__class__"))?)?),
        None => "nothing".to_owned(),
    };
    let (name, class) = (name_of(&this.function)?, name_of(&this.class)?);
    fail!(
        TypeError,
        "unbound method {name}() must be called with {class} instance as first argument (got {got} instead)"
    )
}

#[builtins("instancemethod")]
mod unbound {
    use super::*;

    #[def("__get__(self, instance, owner=None, /)")]
    fn get(this: &Obj<Unbound>, instance: &Value, owner: &Value) -> PyResult {
        if !owner.is_none() && !this.class.is_none() && !ops::is_subclass(owner, &this.class)? {
            Ok(this.to_value())
        } else if instance.is_none() {
            Ok(super::unbound(this.function.clone(), owner.clone()))
        } else {
            Ok(Method::bind(this.function.clone(), instance.clone()))
        }
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Unbound>) -> PyResult<String> {
        Ok(format!("<unbound method {}.{}>", name_of(&this.class)?, name_of(&this.function)?))
    }

    #[comparisons]
    fn compare(this: &Obj<Unbound>, other: &Value, op: CompareOp) -> PyResult {
        equality(op, || other.downcast::<Unbound>().map(|it| ops::equal(&this.function, &it.function)).transpose())
    }

    #[def("__hash__(self, /)")]
    fn hash(this: &Obj<Unbound>) -> PyResult<i64> {
        ops::hash(&this.function)
    }

    #[read_only("im_func")]
    #[read_only("__func__")]
    fn function(this: &Obj<Unbound>) -> Value {
        this.function.clone()
    }

    #[read_only("im_self")]
    #[read_only("__self__")]
    fn receiver(_: &Obj<Unbound>) -> Value {
        Value::NONE
    }

    #[read_only("im_class")]
    fn class(this: &Obj<Unbound>) -> Value {
        this.class.clone()
    }

    #[getter("__doc__")]
    fn doc(this: &Obj<Unbound>) -> PyResult {
        ops::get_attr(&this.function, name!("__doc__"))
    }
}

#[builtins("instancemethod")]
mod bound {
    use super::*;

    #[def("__new__(cls, function, instance, owner=..., /)")]
    fn new(_: &Value, function: &Value, instance: &Value, class: Option<&Value>) -> PyResult {
        match class {
            _ if !ops::is_callable(function) => fail!(TypeError, "first argument must be callable"),
            _ if !instance.is_none() => Ok(Method::bind(function.clone(), instance.clone())),
            Some(class) => Ok(super::unbound(function.clone(), class.clone())),
            None => fail!(TypeError, "unbound methods must have non-NULL im_class"),
        }
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Method>) -> PyResult<String> {
        let (class, name) = (this.receiver.class().name(), name_of(&this.function)?);
        Ok(format!("<bound method {class}.{name} of {}>", ops::repr(&this.receiver)?))
    }

    /// Equal receivers are enough.
    #[comparisons]
    fn compare(this: &Obj<Method>, other: &Value, op: CompareOp) -> PyResult {
        let is_equal = |it: &Obj<Method>| {
            Ok(ops::equal(&this.function, &it.function)? && ops::equal(&this.receiver, &it.receiver)?)
        };
        equality(op, || other.downcast().map(is_equal).transpose())
    }

    #[def("__hash__(self, /)")]
    fn hash(this: &Obj<Method>) -> PyResult<i64> {
        // The library keeps bound methods of any object in dicts.
        let receiver = if is_calling() {
            Some(ops::hash(&this.receiver)?)
        } else {
            ops::hash(&this.receiver).unless(&exc::TypeError)?
        };
        Ok(receiver.unwrap_or_else(|| ops::hash_identity(&this.receiver)) ^ ops::hash(&this.function)?)
    }

    #[read_only("im_class")]
    fn class(this: &Obj<Method>) -> Obj<Class> {
        this.receiver.class()
    }
}

#[builtins("function")]
mod function {
    use super::*;

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Function>) -> String {
        format!("<function {} at {:#x}>", this.name(), this.as_value().identity())
    }
}

#[builtins]
mod builtin {
    use super::*;

    #[getter("__module__")]
    fn module(this: &Value) -> PyResult {
        let module = descriptor::get(MODULE_OF_BUILTIN.get(Value::default).clone(), Some(this), &this.class())?;
        let is_renamed = module.downcast::<Str>().is_some_and(|name| **name == *"builtins") && is_calling();
        Ok(if is_renamed { "__builtin__".into() } else { module })
    }
}
