//! Weak references that pass every operation on to their target.

use super::{REFERENCE, describe};
use crate::memory::weak::Weak;
use crate::prelude::*;
use crate::types::builtin::{forwarding_call, receiver};
use crate::types::iterators::builtin;
use crate::types::object::AttributeName;

pub static PROXY: TypeDef =
    TypeDef::of::<Weak>("weakref.ProxyType").members(&[methods::MEMBERS, in_place::MEMBERS]).unhashable();

pub static CALLABLE_PROXY: TypeDef = TypeDef::of::<Weak>("weakref.CallableProxyType")
    .members(&[methods::MEMBERS, in_place::MEMBERS, &[forwarding_call("weakref.CallableProxyType", call)]])
    .unhashable();

/// The target of a proxy. Anything else stands for itself.
struct Target(Value);

impl FromArg<'_> for Target {
    fn from_arg(value: &Value, _: Place) -> PyResult<Self> {
        let Some(proxy) = value.downcast::<Weak>().filter(|_| !value.is_instance(&REFERENCE)) else {
            return Ok(Target(value.clone()));
        };
        proxy.target().map(Target).ok_or_else(|| error!(ReferenceError, "weakly-referenced object no longer exists"))
    }
}

fn call(native: &crate::call::Native, args: Args) -> PyResult {
    ops::call_args(&Target::from_arg(receiver(native, &args)?, Place::Argument(native, 0))?.0, args.rest())
}

fn apply(function: &Obj<Str>, operands: &[Value]) -> PyResult {
    ops::call_args(&builtin(function)?, Args::new(operands))
}

macro_rules! in_place_operators {
    ($($function:ident $signature:literal $op:ident,)*) => {
        #[builtins]
        mod in_place {
            use super::*;

            $(#[def($signature)]
            fn $function(this: Target, other: Target) -> PyResult {
                ops::in_place(BinaryOp::$op, &this.0, &other.0)
            })*
        }
    };
}

in_place_operators! {
    add "__iadd__(self, value, /)" Add,
    sub "__isub__(self, value, /)" Sub,
    mul "__imul__(self, value, /)" Mul,
    mat_mul "__imatmul__(self, value, /)" MatMul,
    true_div "__itruediv__(self, value, /)" TrueDiv,
    floor_div "__ifloordiv__(self, value, /)" FloorDiv,
    modulo "__imod__(self, value, /)" Mod,
    pow "__ipow__(self, value, /)" Pow,
    left_shift "__ilshift__(self, value, /)" LShift,
    right_shift "__irshift__(self, value, /)" RShift,
    and "__iand__(self, value, /)" And,
    or "__ior__(self, value, /)" Or,
    xor "__ixor__(self, value, /)" Xor,
}

#[builtins]
mod methods {
    use super::*;

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Weak>) -> String {
        describe("weakproxy", this, "")
    }

    #[def("__str__(self, /)")]
    fn str(this: Target) -> PyResult<Obj<Str>> {
        ops::str(&this.0)
    }

    #[def("__bytes__(self, /)")]
    fn bytes(this: Target) -> PyResult {
        ops::call_method(&this.0, name!("__bytes__"), [])
    }

    #[def("__getattribute__(self, name, /)")]
    fn get_attribute(this: Target, name: AttributeName) -> PyResult {
        ops::get_attr(&this.0, name.0)
    }

    #[def("__setattr__(self, name, value, /)")]
    fn set_attribute(this: Target, name: AttributeName, value: &Value) -> PyResult<()> {
        ops::set_attr(&this.0, name.0, value)
    }

    #[def("__delattr__(self, name, /)")]
    fn delete_attribute(this: Target, name: AttributeName) -> PyResult<()> {
        ops::del_attr(&this.0, name.0)
    }

    #[comparisons]
    fn compare(this: Target, other: Target, op: CompareOp) -> PyResult {
        ops::compare(op, &this.0, &other.0)
    }

    #[operators(Add, Sub, Mul, MatMul, TrueDiv, FloorDiv, Mod, LShift, RShift, And, Or, Xor)]
    fn binary(left: Target, right: Target, op: BinaryOp) -> PyResult {
        ops::binary(op, &left.0, &right.0)
    }

    #[def("__pow__(self, value, mod=None, /)")]
    fn pow(this: Target, other: Target, modulus: Target) -> PyResult {
        apply(name!("pow"), &[this.0, other.0, modulus.0])
    }

    #[def("__rpow__(self, value, mod=None, /)")]
    fn reflected_pow(this: Target, other: Target, modulus: Target) -> PyResult {
        pow(other, this, modulus)
    }

    #[def("__divmod__(self, value, /)")]
    fn divmod(this: Target, other: Target) -> PyResult {
        apply(name!("divmod"), &[this.0, other.0])
    }

    #[def("__rdivmod__(self, value, /)")]
    fn reflected_divmod(this: Target, other: Target) -> PyResult {
        divmod(other, this)
    }

    #[def("__neg__(self, /)")]
    fn negative(this: Target) -> PyResult {
        ops::unary(UnaryOp::Neg, &this.0)
    }

    #[def("__pos__(self, /)")]
    fn positive(this: Target) -> PyResult {
        ops::unary(UnaryOp::Pos, &this.0)
    }

    #[def("__invert__(self, /)")]
    fn invert(this: Target) -> PyResult {
        ops::unary(UnaryOp::Invert, &this.0)
    }

    #[def("__abs__(self, /)")]
    fn absolute(this: Target) -> PyResult {
        apply(name!("abs"), &[this.0])
    }

    #[def("__int__(self, /)")]
    fn int(this: Target) -> PyResult {
        apply(name!("int"), &[this.0])
    }

    #[def("__float__(self, /)")]
    fn float(this: Target) -> PyResult {
        apply(name!("float"), &[this.0])
    }

    #[def("__index__(self, /)")]
    fn index(this: Target) -> PyResult {
        ops::index(&this.0)
    }

    #[def("__bool__(self, /)")]
    fn truth(this: Target) -> PyResult<bool> {
        ops::truth(&this.0)
    }

    #[def("__len__(self, /)")]
    fn len(this: Target) -> PyResult<usize> {
        ops::len(&this.0)
    }

    #[def("__contains__(self, key, /)")]
    fn contains(this: Target, item: &Value) -> PyResult<bool> {
        ops::contains(&this.0, item)
    }

    #[def("__getitem__(self, key, /)")]
    fn get_item(this: Target, key: Target) -> PyResult {
        ops::get_item(&this.0, &key.0)
    }

    #[def("__setitem__(self, key, value, /)")]
    fn set_item(this: Target, key: &Value, value: &Value) -> PyResult<()> {
        ops::set_item(&this.0, key, value)
    }

    #[def("__delitem__(self, key, /)")]
    fn delete_item(this: Target, key: &Value) -> PyResult<()> {
        ops::del_item(&this.0, key)
    }

    #[def("__iter__(self, /)")]
    fn iter(this: Target) -> PyResult {
        ops::iter(&this.0)
    }

    #[def("__next__(self, /)")]
    fn next(this: Target) -> PyResult {
        let not_iterator =
            || error!(TypeError, "Weakref proxy referenced a non-iterator '{}' object", this.0.type_name());
        ops::call_special(&this.0, Special::Next, [])?.ok_or_else(not_iterator)
    }

    #[def("__reversed__(self, /)")]
    fn reversed(this: Target) -> PyResult {
        ops::call_method(&this.0, name!("__reversed__"), [])
    }
}
