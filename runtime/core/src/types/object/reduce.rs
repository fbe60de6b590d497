//! How `pickle` and `copy` take an object apart when its class has no way of its own.

use super::OBJECT;
use crate::import;
use crate::object::instance;
use crate::prelude::*;

pub(super) use methods::MEMBERS;

fn copyreg(name: &Obj<Str>) -> PyResult {
    ops::get_attr(&import::module("copyreg")?, name)
}

fn overrides(class: &Obj<Class>, name: &Obj<Str>) -> bool {
    class.lookup(name).map(|found| found.identity()) != OBJECT.class().lookup(name).map(|found| found.identity())
}

fn cannot_pickle(object: &Value) -> Raised {
    error!(TypeError, "cannot pickle '{}' object", object.type_name())
}

fn slot_names(class: &Obj<Class>) -> PyResult<Vec<Value>> {
    let (names, complaint) = match class.dict().get_name(name!("__slotnames__")) {
        Some(names) => {
            let (class, actual) = (class.message_name(), names.type_name());
            (names, format!("{class}.__slotnames__ should be a list or None, not {actual}"))
        }
        None if class.lookup(name!("__slots__")).is_none() => return Ok(Vec::new()),
        None => (
            ops::call(&copyreg(name!("_slotnames"))?, [class.as_value()])?,
            "copyreg._slotnames didn't return a list or None".to_owned(),
        ),
    };
    match names.downcast::<List>() {
        Some(names) => Ok(names.to_vec()),
        None if names.is_none() => Ok(Vec::new()),
        None => fail!(TypeError, "{complaint}"),
    }
}

/// `must_be_whole` refuses an object that holds more than its attributes.
fn default_state(object: &Value, must_be_whole: bool) -> PyResult {
    let class = object.class();
    let names = slot_names(&class)?;
    let holds_more = class.def().core != Some(Core::Object) || class.storage.slots as usize > names.len();
    if must_be_whole && (holds_more || class.has_foreign_base(|foreign| foreign.adds_state)) {
        return Err(cannot_pickle(object));
    }
    let attributes = Value::from(instance::dict(object).filter(|dict| !dict.is_empty()));
    let slots = Dict::new();
    for name in &names {
        let text = super::AttributeName::from_arg(name, Place::Attribute("__slotnames__"))?;
        if let Some(value) = ops::find_attr(object, text.0)? {
            slots.insert(name, value)?;
        }
    }
    Ok(if slots.is_empty() { attributes } else { (attributes, slots).into() })
}

fn call_on_class(object: &Value, name: &Obj<Str>) -> PyResult<Option<Value>> {
    object
        .class()
        .lookup(name)
        .map(|method| ops::call_unbound(method, Args::new(std::slice::from_ref(object))))
        .transpose()
}

/// The positional and keyword arguments for `__new__`, if the class asks for any.
fn new_arguments(object: &Value) -> PyResult<Option<(Obj<Tuple>, Obj<Dict>)>> {
    let wrong = |rule: &str, value: &Value| error!(TypeError, "{rule}, not '{}'", value.type_name());
    let Some(both) = call_on_class(object, name!("__getnewargs_ex__"))? else {
        let Some(args) = call_on_class(object, name!("__getnewargs__"))? else { return Ok(None) };
        let args = args.into_obj().map_err(|args| wrong("__getnewargs__ should return a tuple", &args))?;
        return Ok(Some((args, Dict::new())));
    };
    let both = both.into_obj::<Tuple>().map_err(|both| wrong("__getnewargs_ex__ should return a tuple", &both))?;
    let [args, keywords] = both.as_slice() else {
        fail!(ValueError, "__getnewargs_ex__ should return a tuple of length 2, not {}", both.len())
    };
    let item = "item of the tuple returned by __getnewargs_ex__ must be a";
    let args = args.downcast::<Tuple>().ok_or_else(|| wrong(&format!("first {item} tuple"), args))?;
    let keywords = keywords.downcast::<Dict>().ok_or_else(|| wrong(&format!("second {item} dict"), keywords))?;
    Ok(Some((args.clone(), keywords.clone())))
}

/// For protocol 2 and later.
fn reduce_through_new(object: &Value) -> PyResult {
    let class = object.class();
    if class.protocol().plain_new && class.def().core != Some(Core::Object) {
        return Err(cannot_pickle(object));
    }
    let arguments = new_arguments(object)?;
    let (is_list, is_dict) = (object.downcast::<List>().is_some(), object.downcast::<Dict>().is_some());
    let must_be_whole = arguments.is_none() && !is_list && !is_dict;
    let (maker, operands) = match arguments {
        Some((args, keywords)) if !keywords.is_empty() => {
            (name!("__newobj_ex__"), Tuple::of([class.to_value(), args.into(), keywords.into()]))
        }
        Some((args, _)) => (name!("__newobj__"), Tuple::from_vec([&[class.to_value()], args.as_slice()].concat())),
        None => (name!("__newobj__"), Tuple::of([class.to_value()])),
    };
    let get_state = ops::get_attr(object, name!("__getstate__"))?;
    let is_default =
        !overrides(&class, name!("__getstate__")) && get_state.downcast::<crate::call::Builtin>().is_some();
    let state = if is_default { default_state(object, must_be_whole)? } else { ops::call(&get_state, [])? };
    let items = if is_list { ops::iter(object)? } else { Value::NONE };
    let pairs = if is_dict { ops::iter(&ops::call_method(object, name!("items"), [])?)? } else { Value::NONE };
    Ok(Tuple::of([copyreg(maker)?, operands.into(), state, items, pairs]).into())
}

fn reduce(object: &Value, protocol: i64) -> PyResult {
    if protocol >= 2 {
        return reduce_through_new(object);
    }
    ops::call(&copyreg(name!("_reduce_ex"))?, [object, &protocol.into()])
}

#[builtins("object")]
mod methods {
    use super::*;

    /// Tells `pickle` how to make the object again.
    #[def("__reduce__(self, /)")]
    fn reduce_oldest(this: &Value) -> PyResult {
        reduce(this, 0)
    }

    /// Tells `pickle` how to make the object again under a protocol.
    #[def("__reduce_ex__(self, protocol, /)")]
    fn reduce_ex(this: &Value, protocol: i64) -> PyResult {
        if overrides(&this.class(), name!("__reduce__"))
            && let Some(own) = ops::find_attr(this, name!("__reduce__"))?
        {
            return ops::call(&own, []);
        }
        reduce(this, protocol)
    }

    /// The attributes that `pickle` saves.
    #[def("__getstate__(self, /)")]
    fn get_state(this: &Value) -> PyResult {
        default_state(this, false)
    }
}
