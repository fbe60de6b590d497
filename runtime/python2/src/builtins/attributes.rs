//! The built-in functions that deal with attributes, classes and comparison.

use ophid_runtime::cache::computed;
use ophid_runtime::modules::builtins::sorted_names;
use ophid_runtime::prelude::*;
use ophid_runtime::types::object::OBJECT;
use ophid_runtime::types::{list, module};

use crate::statements::execution::locals;
use crate::{classes, compare, text};

/// Whether the built-in class that would supply this attribute has it only for the library's sake.
fn is_hidden(object: &Value, name: &Obj<Str>) -> bool {
    let own = object.downcast::<Class>().cloned();
    let supplier = || {
        let order = own.clone().unwrap_or_else(|| object.class()).mro();
        order.iter().filter_map(Value::downcast::<Class>).find(|it| it.dict().get_name(name).is_some()).cloned()
    };
    let is_text = |class: &Obj<Class>| class.is_subclass(text::BASESTRING.class());
    let is_object = |class: &Obj<Class>| class.is(OBJECT.class());
    let test: &dyn Fn(&Obj<Class>) -> bool = match name.as_bytes() {
        b"__iter__" | b"isascii" | b"casefold" | b"isprintable" | b"isidentifier" | b"format_map" | b"maketrans"
        | b"removeprefix" | b"removesuffix" => &is_text,
        b"isdecimal" | b"isnumeric" => &|class| is_text(class) && !text::is_unicode(object) && own.is_none(),
        b"__lt__" | b"__le__" | b"__gt__" | b"__ge__" | b"__eq__" | b"__ne__" if own.is_none() => &is_object,
        b"__getstate__" | b"__dir__" => &|_| true,
        b"__next__"
        | b"__bool__"
        | b"__buffer__"
        | b"__release_buffer__"
        | b"__init_subclass__"
        | b"__qualname__"
        | b"__class_getitem__"
        | b"__traceback__"
        | b"__cause__"
        | b"__context__"
        | b"with_traceback"
        | b"add_note"
        | b"gi_suspended"
        | b"gi_yieldfrom"
        | b"__suppress_context__" => &|_| true,
        _ => return false,
    };
    supplier().is_some_and(|class| class.is_native() && test(&class))
        && ophid_runtime::object::instance::get(object, name).is_none()
}

fn attribute_name(function: &str, name: &Value) -> PyResult<Obj<Str>> {
    match name.downcast::<Str>() {
        Some(_) if text::is_unicode(name) => text::str(name),
        Some(name) => Ok(name.clone()),
        None => fail!(TypeError, "{function}(): attribute name must be string"),
    }
}

fn find(object: &Value, name: &Obj<Str>) -> PyResult<Option<Value>> {
    if is_hidden(object, name) { Ok(None) } else { computed::find_attr(object, name) }
}

/// The names that `dir` starts from.
fn names(object: &Value) -> PyResult<Vec<Value>> {
    let keys = |dict: &Obj<Dict>| dict.items().map(|item| item.key).collect::<Vec<_>>();
    let class = object.class();
    if class.style.get() != 0
        && let Some(method) = classes::find_special(object, name!("__dir__"))?
        && method.downcast::<ophid_runtime::call::Builtin>().is_none()
    {
        let names = ops::call(&method, [])?;
        let wrong = || error!(TypeError, "__dir__() must return a list, not {}", names.type_name());
        return Ok(names.downcast::<List>().ok_or_else(wrong)?.to_vec());
    }
    let classic = classes::as_classic(object).or(Some(&class).filter(|class| classes::is_classic(class)));
    let Some(classic) = classic else {
        let is_shown = |name: &Value| match name.downcast::<Str>() {
            Some(name) if module::globals(object).is_some() => !super::is_lowered_to(name),
            Some(name) if **name == *"next" => {
                ops::find_attr(object, name).map_err(Raised::catch).is_ok_and(|it| it.is_some())
            }
            Some(name)
                if matches!(name.as_bytes(), b"__lt__" | b"__le__" | b"__gt__" | b"__ge__" | b"__eq__" | b"__ne__") =>
            {
                object.downcast::<Class>().unwrap_or(&class).lookup(name).map(|it| it.identity())
                    != OBJECT.class().lookup(name).map(|it| it.identity())
            }
            name => name.is_none_or(|name| !is_hidden(object, name)),
        };
        return Ok(ops::to_vec(&sorted_names(object)?)?.into_iter().filter(is_shown).collect());
    };
    let names = Dict::new();
    let own = ophid_runtime::object::instance::dict_or_copy(object).filter(|_| !classic.is(object));
    let order = classic.mro();
    let dicts = order.iter().filter_map(classes::as_classic).map(|ancestor| ancestor.dict());
    dicts.chain(&own).flat_map(keys).try_for_each(|name| names.insert(&name, Value::NONE))?;
    Ok(keys(&names))
}

#[builtins]
pub mod functions {
    use super::*;

    /// The attribute of this name, or the default if there is none.
    #[def("getattr(object, name, default=..., /)")]
    fn getattr(object: &Value, name: &Value, default: Option<&Value>) -> PyResult {
        let name = &attribute_name("getattr", name)?;
        match default {
            Some(default) => Ok(find(object, name)?.unwrap_or_else(|| default.clone())),
            None if is_hidden(object, name) => Err(classes::lacks(object, name)),
            None => computed::get_attr(object, name),
        }
    }

    /// Whether the attribute of this name can be read without an error.
    #[def("hasattr(object, name, /)")]
    fn hasattr(object: &Value, name: &Value) -> PyResult<bool> {
        Ok(find(object, &attribute_name("hasattr", name)?).unless(&exc::Exception)?.flatten().is_some())
    }

    /// Assigns the attribute of this name.
    #[def("setattr(object, name, value, /)")]
    fn setattr(object: &Value, name: &Value, value: &Value) -> PyResult<()> {
        classes::set_attribute(object, &attribute_name("setattr", name)?, value)
    }

    /// Whether the object is an instance of the class, or of one in a tuple.
    #[def("isinstance(object, classes, /)")]
    fn isinstance(object: &Value, classes: &Value) -> PyResult<bool> {
        classes::is_instance(object, classes)
    }

    /// Whether a class derives from another, or from one in a tuple.
    #[def("issubclass(derived, classes, /)")]
    fn issubclass(derived: &Value, classes: &Value) -> PyResult<bool> {
        classes::is_subclass(derived, classes)
    }

    /// Whether the object can be called.
    #[def("callable(object, /)")]
    fn callable(object: &Value) -> PyResult<bool> {
        match classes::is_classic_instance(object) {
            true => Ok(classes::find_special(object, name!("__call__")).unless(&exc::Exception)?.flatten().is_some()),
            false => Ok(ops::is_callable(object)
                && object.downcast::<ophid_runtime::types::descriptors::StaticMethod>().is_none()),
        }
    }

    /// The sorted names of an object's attributes, or of the caller's variables.
    #[def("dir(object=..., /)")]
    fn dir(object: Option<&Value>) -> PyResult<Vec<Value>> {
        let mut names = match object {
            Some(object) => names(object)?,
            None => {
                let names = ops::call_method(&locals()?, name!("keys"), [])?;
                let wrong =
                    || error!(TypeError, "dir(): expected keys() of locals to be a list, not '{}'", names.type_name());
                names.downcast::<List>().ok_or_else(wrong)?.to_vec()
            }
        };
        list::sort(&mut names, None, false).map(|()| names)
    }

    /// The `__dict__` of an object, or the caller's variables.
    #[def("vars(object=..., /)")]
    fn vars(object: Option<&Value>) -> PyResult {
        let Some(object) = object else { return locals() };
        let dict = ops::find_attr(object, name!("__dict__"))?;
        dict.ok_or_else(|| error!(TypeError, "vars() argument must have __dict__ attribute"))
    }

    /// -1, 0 or 1, as the first is less than, equal to or greater than the second.
    #[def("cmp(x, y, /)")]
    fn cmp(left: &Value, right: &Value) -> PyResult<i64> {
        compare::three_way(left, right).map(|order| order as i64)
    }

    /// Both numbers, converted to one type.
    #[def("coerce(x, y, /)")]
    fn coerce(left: &Value, right: &Value) -> PyResult<(Value, Value)> {
        classes::coerce(left, right)?.ok_or_else(|| error!(TypeError, "number coercion failed"))
    }
}
