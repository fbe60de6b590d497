//! The types of built-in functions and methods.

use super::descriptors::{instance_of, reduce_to_attribute};
use super::module::Module;
use super::object::{equality, find_text_attribute};
use crate::call::{Builtin, Member, MethodDescriptor, Native, Role};
use crate::object::foreign::{self, Aspect};
use crate::prelude::*;

pub static BUILTIN: TypeDef = TypeDef::of::<Builtin>("builtin_function_or_method")
    .core(Core::Builtin)
    .members(&[bound::MEMBERS, function::MEMBERS, common::MEMBERS, &[direct_call("builtin_function_or_method")]])
    .has_weakrefs();
pub static METHOD_WRAPPER: TypeDef = TypeDef::of::<Builtin>("method-wrapper").members(&[
    bound::MEMBERS,
    wrapper::MEMBERS,
    common::MEMBERS,
    &[direct_call("method-wrapper")],
]);
pub static METHOD_DESCRIPTOR: TypeDef =
    TypeDef::of::<MethodDescriptor>("method_descriptor").core(Core::MethodDescriptor).members(UNBOUND);
pub static WRAPPER_DESCRIPTOR: TypeDef = TypeDef::of::<MethodDescriptor>("wrapper_descriptor").members(UNBOUND);
pub static CLASSMETHOD_DESCRIPTOR: TypeDef = TypeDef::of::<MethodDescriptor>("classmethod_descriptor").members(UNBOUND);

const UNBOUND: &[&[Member]] = &[unbound::MEMBERS, common::MEMBERS, &[direct_call("method_descriptor")]];

/// The `__call__` of a type whose instances [`ops::call_args`] calls without looking for that method.
pub(super) const fn direct_call(owner: &'static str) -> Member {
    forwarding_call(owner, |native, args| ops::call_args(receiver(native, &args)?, args.rest()))
}

/// A `__call__` that gets its arguments as they are, so that it can pass them on without a copy.
pub const fn forwarding_call(owner: &'static str, call: fn(&Native, Args) -> PyResult) -> Member {
    Member::Native(Native {
        name: "__call__",
        owner,
        doc: "Calls the object.",
        signature: "(self, /, *args, **kwargs)",
        parameters: "self",
        role: Role::Method,
        positional: 1,
        positional_only: 1,
        required: 1,
        has_star_args: true,
        has_star_kwargs: true,
        call,
    })
}

/// The first argument of a [`forwarding_call`].
#[inline]
pub fn receiver<'a>(native: &Native, args: &'a Args) -> PyResult<&'a Value> {
    let missing = || error!(TypeError, "descriptor '__call__' of '{}' object needs an argument", native.owner);
    args.positional().first().ok_or_else(missing)
}

fn declared_parameters(native: &Native) -> Vec<String> {
    let list = native.signature.trim_start_matches('(').strip_suffix(')').unwrap_or_default();
    list.split_terminator(", ").map(|parameter| parameter.replace("=...", "=<unrepresentable>")).collect()
}

/// `__text_signature__` of the class that has this `__new__` or `__init__`.
pub(super) fn signature_of_class(native: &Native) -> String {
    let parameters: Vec<_> = declared_parameters(native).into_iter().skip(1).skip_while(|part| part == "/").collect();
    format!("({})", parameters.join(", "))
}

/// `$` marks a parameter that a bound object has filled already.
fn text_signature(native: &Native, is_in_module: bool) -> String {
    let mut parameters = declared_parameters(native);
    match native.role {
        Role::Constructor => return "($type, *args, **kwargs)".to_owned(),
        Role::Function if !is_in_module => return format!("({})", parameters.join(", ")),
        Role::Function => parameters.insert(0, "$module".to_owned()),
        Role::Method => parameters[0] = "$self".to_owned(),
        Role::ClassMethod => parameters[0] = "$type".to_owned(),
    }
    if !parameters.iter().any(|part| part == "/") {
        parameters.insert(1, "/".to_owned());
    }
    format!("({})", parameters.join(", "))
}

fn is_in_module(builtin: &Builtin) -> bool {
    if builtin.native.is_foreign() {
        return builtin.this.is_none() || builtin.this.downcast::<Module>().is_some();
    }
    !builtin.is_bound && builtin.this.downcast::<Class>().is_none()
}

impl<'a> FromArg<'a> for &'static Native {
    fn from_arg(value: &'a Value, place: Place) -> PyResult<Self> {
        match value.downcast::<Builtin>() {
            Some(builtin) => Ok(builtin.native),
            None => <&Obj<MethodDescriptor>>::from_arg(value, place).map(|method| method.native),
        }
    }
}

#[builtins]
mod common {
    use super::*;

    #[getter("__name__")]
    fn name(this: &'static Native) -> &'static str {
        this.name
    }

    #[getter("__doc__")]
    fn doc(this: &Value) -> PyResult {
        let native = <&Native>::from_arg(this, Place::Attribute("__doc__"))?;
        if native.is_foreign() {
            return Ok((foreign::bridge().describe)(this, Aspect::Doc));
        }
        Ok(Some(native.doc).filter(|doc| !doc.is_empty()).into())
    }

    #[getter("__text_signature__")]
    fn signature(this: &Value) -> PyResult {
        let native = <&Native>::from_arg(this, Place::Attribute("__text_signature__"))?;
        if native.is_foreign() {
            return Ok((foreign::bridge().describe)(this, Aspect::Signature));
        }
        Ok(text_signature(native, this.downcast::<Builtin>().is_some_and(|builtin| is_in_module(builtin))).into())
    }
}

#[builtins]
mod bound {
    use super::*;

    #[getter("__self__")]
    fn this(this: &Obj<Builtin>) -> Option<Value> {
        let is_static_method = this.native.role == Role::Function && !is_in_module(this);
        (!is_static_method).then(|| this.this.clone())
    }

    #[comparisons]
    fn compare(this: &Obj<Builtin>, other: &Value, op: CompareOp) -> PyResult {
        let is_same = |other: &Obj<Builtin>| this.this.is(&other.this) && std::ptr::eq(this.native, other.native);
        equality(op, || Ok(other.downcast().map(is_same)))
    }

    #[def("__hash__(self, /)")]
    fn hash(this: &Obj<Builtin>) -> i64 {
        ops::hash_identity(&this.this) ^ ops::hash_bytes(this.native.name.as_bytes())
    }

    #[def("__reduce__(self, /)")]
    fn reduce(this: &Obj<Builtin>) -> PyResult {
        let name = this.native.name.into();
        if is_in_module(this) { Ok(name) } else { reduce_to_attribute(this.this.clone(), name) }
    }
}

#[builtins]
mod function {
    use super::*;

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Builtin>) -> String {
        let name = this.native.name;
        if is_in_module(this) {
            return format!("<built-in function {name}>");
        }
        format!("<built-in method {name} of {} object at {:#x}>", this.this.type_name(), this.this.identity())
    }

    #[getter("__qualname__")]
    fn qualname(this: &Obj<Builtin>) -> String {
        if is_in_module(this) {
            return this.native.name.to_owned();
        }
        let class = this.this.downcast::<Class>().cloned().unwrap_or_else(|| this.this.class());
        format!("{}.{}", class.qualname.get(), this.native.name)
    }

    #[getter("__module__")]
    fn module(this: &Obj<Builtin>) -> PyResult<Option<Obj<Str>>> {
        match this.this.downcast::<Module>() {
            _ if this.native.is_foreign() => {
                Ok((foreign::bridge().describe)(this.as_value(), Aspect::Module).into_obj().ok())
            }
            _ if !is_in_module(this) => Ok(None),
            Some(module) => find_text_attribute(module.as_value(), name!("__name__")),
            None => Ok((!this.native.owner.is_empty() && this.native.role == Role::Function)
                .then(|| Str::from_text(this.native.owner))),
        }
    }

    #[setter("__module__")]
    fn set_module(this: &Obj<Builtin>, module: Option<&Value>) -> PyResult<()> {
        if !this.native.is_foreign() {
            fail!(AttributeError, "attribute '__module__' of 'builtin_function_or_method' objects is not writable");
        }
        (foreign::bridge().set_module)(this.as_value(), module.unwrap_or(Value::none_ref()))
    }
}

#[builtins]
mod wrapper {
    use super::*;

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Builtin>) -> String {
        let (name, class) = (this.native.name, this.this.type_name());
        format!("<method-wrapper '{name}' of {class} object at {:#x}>", this.this.identity())
    }

    #[getter("__objclass__")]
    fn owner(this: &Obj<Builtin>) -> Obj<Class> {
        let (class, name) = (this.this.class(), Str::from_text(this.native.name));
        let defines = |ancestor: &&Obj<Class>| {
            let method = ancestor.dict().get_name(&name).and_then(|found| found.into_obj::<MethodDescriptor>().ok());
            method.is_some_and(|method| std::ptr::eq(method.native, this.native))
        };
        class.mro().iter().filter_map(Value::downcast).find(defines).cloned().unwrap_or(class)
    }

    #[getter("__qualname__")]
    fn qualname(this: &Obj<Builtin>) -> String {
        format!("{}.{}", owner(this).qualname.get(), this.native.name)
    }
}

#[builtins]
mod unbound {
    use super::*;

    #[def("__get__(self, instance, owner=None, /)")]
    fn get(this: &Obj<MethodDescriptor>, instance: &Value, owner: &Value) -> PyResult {
        let instance_class = instance.class();
        let class = match owner.downcast::<Class>() {
            Some(class) => class,
            None if owner.is_none() || this.takes_instance() => &instance_class,
            None => {
                let (name, class, actual) = (this.native.name, this.owner.name(), owner.type_name());
                fail!(TypeError, "descriptor '{name}' for type '{class}' needs a type, not a '{actual}' as arg 2")
            }
        };
        this.bind(instance_of(instance, owner)?, class)
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<MethodDescriptor>) -> String {
        let kind = if this.native.is_slot() { "slot wrapper" } else { "method" };
        format!("<{kind} '{}' of '{}' objects>", this.native.name, this.owner.name())
    }

    #[def("__reduce__(self, /)")]
    fn reduce(this: &Obj<MethodDescriptor>) -> PyResult {
        // The attribute would be the bound method.
        if this.as_value().is_instance(&CLASSMETHOD_DESCRIPTOR) {
            fail!(TypeError, "cannot pickle 'classmethod_descriptor' object");
        }
        reduce_to_attribute(this.owner.class().to_value(), this.native.name.into())
    }

    #[getter("__qualname__")]
    fn qualname(this: &Obj<MethodDescriptor>) -> String {
        format!("{}.{}", this.owner.class().qualname.get(), this.native.name)
    }

    #[read_only("__objclass__")]
    fn owner(this: &Obj<MethodDescriptor>) -> Obj<Class> {
        this.owner.class().clone()
    }
}
