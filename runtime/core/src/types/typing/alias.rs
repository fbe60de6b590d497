//! `types.GenericAlias`, such as `list[int]`.

use super::substitute::Arguments;
use super::{as_tuple, generic, spell_all, spelling, union};
use crate::call::Native;
use crate::exec::stack;
use crate::prelude::*;
use crate::types::builtin::{forwarding_call, receiver};
use crate::types::iterators::builtin;
use crate::types::object::{AttributeName, equality, get_plain_attribute};
use crate::types::singletons::NONE_TYPE;
use crate::types::tuple::TUPLE;

pub static GENERIC_ALIAS: TypeDef = TypeDef::of::<Alias>("types.GenericAlias")
    .doc("A generic type with its arguments, such as list[int].")
    .members(&[methods::MEMBERS, union::OR, &[forwarding_call("types.GenericAlias", call)]])
    .subclassable()
    .has_weakrefs();

/// Every other attribute is that of the origin.
const OWN_ATTRIBUTES: [&str; 9] = [
    "__class__",
    "__origin__",
    "__args__",
    "__unpacked__",
    "__parameters__",
    "__typing_unpacked_tuple_args__",
    "__mro_entries__",
    "__reduce_ex__",
    "__reduce__",
];

/// Those of the origin would make the alias pass for a class, or be copied as one.
const WITHHELD_ATTRIBUTES: [&str; 3] = ["__bases__", "__copy__", "__deepcopy__"];

#[derive(Trace, Payload)]
#[payload(GENERIC_ALIAS)]
pub struct Alias {
    pub(super) origin: Value,
    pub(super) arguments: Arguments,
    is_starred: bool,
}

impl Alias {
    /// `origin[key]`
    pub fn new(origin: &Value, key: &Value) -> Alias {
        Alias { origin: origin.clone(), arguments: Arguments::new(as_tuple(key)), is_starred: false }
    }

    fn with(&self, arguments: Obj<Tuple>, is_starred: bool) -> Value {
        Value::new(Alias { origin: self.origin.clone(), arguments: Arguments::new(arguments), is_starred })
    }
}

fn call(native: &Native, args: Args) -> PyResult {
    let alias = <&Obj<Alias>>::from_arg(receiver(native, &args)?, Place::Argument(native, 0))?;
    let instance = ops::call_args(&alias.origin, args.rest())?;
    ops::set_attr(&instance, name!("__orig_class__"), alias.as_value()).unless(&exc::Exception)?;
    Ok(instance)
}

fn spell_argument(argument: &Value) -> PyResult<String> {
    match argument.exact::<List>() {
        Some(list) => Ok(format!("[{}]", spell_all(&list.to_vec(), ", ", spelling)?)),
        None => spelling(argument),
    }
}

/// As the aliases of `typing.py` do, for which this type stands in when a program has no such module.
fn spell_as_library(argument: &Value) -> PyResult<String> {
    match argument.exact::<Tuple>() {
        Some(types) => Ok(format!("[{}]", spell_all(types, ", ", spell_as_library)?)),
        None if NONE_TYPE.class().is(argument) => Ok("NoneType".to_owned()),
        None => spell_argument(argument),
    }
}

#[builtins("GenericAlias")]
mod methods {
    use super::*;

    #[def("__new__(cls, origin, args, /)")]
    fn new(class: &Obj<Class>, origin: &Value, key: &Value) -> PyResult<Obj<Alias>> {
        Obj::with_class(class, Alias::new(origin, key))
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Alias>) -> PyResult<String> {
        let (star, items) = (if this.is_starred { "*" } else { "" }, &this.arguments.items);
        let spell = if generic::is_subclass(&this.origin) { spell_as_library } else { spell_argument };
        let arguments = if items.is_empty() { "()".to_owned() } else { spell_all(items, ", ", spell)? };
        Ok(format!("{star}{}[{arguments}]", spelling(&this.origin)?))
    }

    #[def("__hash__(self, /)")]
    fn hash(this: &Obj<Alias>) -> PyResult<i64> {
        Ok(ops::hash(&this.origin)? ^ ops::hash(this.arguments.items.as_value())?)
    }

    #[comparisons]
    fn compare(this: &Obj<Alias>, other: &Value, op: CompareOp) -> PyResult {
        let is_same = |other: &Obj<Alias>| {
            Ok(this.is_starred == other.is_starred
                && ops::equal(&this.origin, &other.origin)?
                && ops::equal(this.arguments.items.as_value(), other.arguments.items.as_value())?)
        };
        equality(op, || other.downcast().map(is_same).transpose())
    }

    #[def("__getattribute__(self, name, /)")]
    fn get_attribute(this: &Obj<Alias>, name: AttributeName) -> PyResult {
        if OWN_ATTRIBUTES.iter().chain(&WITHHELD_ATTRIBUTES).any(|own| **name.0 == **own) {
            return get_plain_attribute(this.as_value(), name.0);
        }
        stack::check("")?;
        ops::get_attr(&this.origin, name.0)
    }

    #[def("__dir__(self, /)")]
    fn dir(this: &Obj<Alias>) -> PyResult {
        let names = crate::modules::builtins::sorted_names(&this.origin)?;
        for name in OWN_ATTRIBUTES.map(Value::from) {
            if !ops::contains(&names, &name)? {
                ops::call_method(&names, name!("append"), [&name])?;
            }
        }
        Ok(names)
    }

    #[def("__getitem__(self, key, /)")]
    fn get_item(this: &Obj<Alias>, key: &Value) -> PyResult {
        Ok(this.with(Tuple::from_vec(this.arguments.substitute(this.as_value(), key)?), this.is_starred))
    }

    #[def("__iter__(self, /)")]
    fn iter(this: &Obj<Alias>) -> PyResult {
        ops::iter(Tuple::of([this.with(this.arguments.items.clone(), true)]).as_value())
    }

    #[def("__mro_entries__(self, bases, /)")]
    fn mro_entries(this: &Obj<Alias>, _: &Value) -> Obj<Tuple> {
        Tuple::of([this.origin.clone()])
    }

    #[def("__instancecheck__(self, instance, /)")]
    fn instance_check(_: &Value, _: &Value) -> PyResult {
        fail!(TypeError, "isinstance() argument 2 cannot be a parameterized generic")
    }

    #[def("__subclasscheck__(self, subclass, /)")]
    fn subclass_check(_: &Value, _: &Value) -> PyResult {
        fail!(TypeError, "issubclass() argument 2 cannot be a parameterized generic")
    }

    #[def("__reduce__(self, /)")]
    fn reduce(this: &Obj<Alias>) -> PyResult {
        if this.is_starred {
            return Ok((builtin(name!("next"))?, Tuple::of([iter(this)?])).into());
        }
        Ok((this.as_value().class(), (this.origin.clone(), arguments(this))).into())
    }

    #[read_only("__origin__")]
    fn origin(this: &Obj<Alias>) -> Value {
        this.origin.clone()
    }

    #[read_only("__args__")]
    fn arguments(this: &Obj<Alias>) -> Obj<Tuple> {
        this.arguments.items.clone()
    }

    /// The type parameters that occur in the arguments.
    #[getter("__parameters__")]
    fn parameters(this: &Obj<Alias>) -> PyResult<Obj<Tuple>> {
        this.arguments.parameters()
    }

    #[read_only("__unpacked__")]
    fn is_starred(this: &Obj<Alias>) -> bool {
        this.is_starred
    }

    #[getter("__typing_unpacked_tuple_args__")]
    fn unpacked_arguments(this: &Obj<Alias>) -> Option<Obj<Tuple>> {
        (this.is_starred && TUPLE.class().is(&this.origin)).then(|| arguments(this))
    }
}
