//! `ast.AST`, the base of every node.

use ophid_runtime::memory::ArgBuffer;
use ophid_runtime::object::instance;
use ophid_runtime::prelude::*;
use ophid_runtime::types::typing::{alias::GENERIC_ALIAS, union::UNION};

use super::classes;

pub static AST: TypeDef =
    TypeDef::of::<Node>("ast.AST").members(&[methods::MEMBERS]).fill(fill).subclassable().has_dict();

#[derive(Trace, Payload)]
#[payload(AST)]
pub struct Node;

fn fill(namespace: &Obj<Dict>) {
    for name in [name!("_fields"), name!("__match_args__"), name!("_attributes")] {
        namespace.set_name(name, Tuple::empty().to_value());
    }
}

/// The class's `_fields` or `_attributes`.
pub fn names(node: &Value, list: &Obj<Str>) -> PyResult<Vec<Value>> {
    ops::to_vec(&ops::get_attr(node.class().as_value(), list)?)
}

pub fn as_name(name: &Value) -> PyResult<&Obj<Str>> {
    name.downcast().ok_or_else(|| error!(TypeError, "attribute name must be string, not '{}'", name.type_name()))
}

fn position_of(name: &Obj<Str>, names: &[Value]) -> Option<usize> {
    names.iter().position(|known| known.downcast::<Str>().is_some_and(|known| **known == **name))
}

fn deprecated(message: String) -> PyResult<()> {
    exceptions::warn(&exc::DeprecationWarning, message, 1)
}

/// For a field that the constructor was not given.
fn set_default(node: &Value, name: &Obj<Str>, types: &Value) -> PyResult<()> {
    const SOON: &str = "This will become an error in Python 3.15.";
    let (class, kinds) = (node.type_name(), classes::all()?);
    match ops::get_item(types, name.as_value()).unless(&exc::KeyError)? {
        None => deprecated(format!("Field '{name}' is missing from {class}._field_types. {SOON}")),
        Some(kind) if kind.is_instance(&UNION) => Ok(()),
        Some(kind) if kind.is_instance(&GENERIC_ALIAS) => ops::set_attr(node, name, &Vec::new().into()),
        Some(kind) if kinds["expr_context"].class.is(&kind) => ops::set_attr(node, name, &kinds["Load"].shared()?),
        Some(_) => deprecated(format!("{class}.__init__ missing 1 required positional argument: '{name}'. {SOON}")),
    }
}

#[builtins("ast.AST")]
mod methods {
    use super::*;

    #[def("__new__(cls, *args, **kwargs)")]
    fn new(class: &Obj<Class>, _: &[Value], _: Keywords) -> PyResult<Obj<Node>> {
        Obj::with_class(class, Node)
    }

    #[def("__init__(self, /, *args, **kwargs)")]
    fn init(this: &Value, args: &[Value], keywords: Keywords) -> PyResult<()> {
        let fields = names(this, name!("_fields"))?;
        if args.len() > fields.len() {
            let (class, count) = (this.class().name(), fields.len());
            let (limit, plural) = (if count == 0 { "" } else { "at most " }, if count == 1 { "" } else { "s" });
            fail!(TypeError, "{class} constructor takes {limit}{count} positional argument{plural}");
        }
        fields.iter().zip(args).try_for_each(|(name, value)| ops::set_attr(this, as_name(name)?, value))?;
        let mut missing = fields[args.len()..].to_vec();
        for (name, value) in keywords.iter() {
            if let Some(index) = position_of(name, &missing) {
                missing.remove(index);
            } else if position_of(name, &fields).is_some() {
                fail!(TypeError, "{} got multiple values for argument '{name}'", this.type_name());
            } else if position_of(name, &names(this, name!("_attributes"))?).is_none() {
                deprecated(format!(
                    "{}.__init__ got an unexpected keyword argument '{name}'. Support for arbitrary keyword arguments \
                     is deprecated and will be removed in Python 3.15.",
                    this.type_name()
                ))?;
            }
            ops::set_attr(this, name, value)?;
        }
        let Some(types) = ops::find_attr(this.class().as_value(), name!("_field_types"))? else { return Ok(()) };
        missing.iter().try_for_each(|name| set_default(this, as_name(name)?, &types))
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Value) -> PyResult<String> {
        crate::_ast::repr::node(this, 3)
    }

    /// Tells `pickle` and `copy` how to make the node again.
    #[def("__reduce__(self, /)")]
    fn reduce(this: &Value) -> PyResult {
        let state = instance::dict(this).unwrap_or_else(Dict::new);
        // Placeholders keep the constructor from warning, and the state then overwrites them.
        let is_set = |name: &&Value| name.downcast().is_some_and(|name| state.get_name(name).is_some());
        let placeholders = vec![Value::NONE; names(this, name!("_fields"))?.iter().take_while(is_set).count()];
        Ok((this.class(), Tuple::from_vec(placeholders), state).into())
    }

    /// A copy with some fields or attributes changed.
    #[def("__replace__(self, /, **changes)")]
    fn replace(this: &Value, changes: Keywords) -> PyResult {
        let fields = names(this, name!("_fields"))?;
        let known = [fields.clone(), names(this, name!("_attributes"))?].concat();
        if let Some((name, _)) = changes.iter().find(|(name, _)| position_of(name, &known).is_none()) {
            fail!(TypeError, "{}.__replace__ got an unexpected keyword argument '{name}'.", this.type_name());
        }
        let (mut arguments, mut missing) = (ArgBuffer::from_parts(&[], changes), Vec::new());
        for (index, name) in known.iter().enumerate() {
            let name = as_name(name)?;
            match instance::get(this, name) {
                _ if changes.iter().any(|(changed, _)| **changed == **name) => {}
                Some(value) => arguments.push_keyword(name.clone(), value),
                None if index < fields.len() && this.class().lookup(name).is_none() => {
                    missing.push(format!("'{name}'"))
                }
                None => {}
            }
        }
        if !missing.is_empty() {
            missing.sort();
            let (class, count, plural) = (this.type_name(), missing.len(), if missing.len() == 1 { "" } else { "s" });
            fail!(TypeError, "{class}.__replace__ missing {count} keyword argument{plural}: {}.", missing.join(", "));
        }
        arguments.pass(|args| ops::call_args(this.class().as_value(), args))
    }
}
