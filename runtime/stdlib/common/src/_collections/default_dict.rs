//! `collections.defaultdict`

use ophid_runtime::memory::ArgBuffer;
use ophid_runtime::object::instance;
use ophid_runtime::prelude::*;
use ophid_runtime::types::dict::{self, DICT};
use ophid_runtime::types::str::TextBuffer;

use super::reduce_container;

pub static DEFAULT_DICT: TypeDef = TypeDef::of::<Dict>("collections.defaultdict")
    .doc("A dict that calls a factory for the value of a missing key.")
    .base(&DICT)
    .subscripts(dict::subscript)
    .fields(&["default_factory"])
    .members(&[methods::MEMBERS])
    .subclassable();

const FACTORY: u32 = 0;

fn factory(this: &Value) -> Option<Value> {
    instance::field(this, FACTORY).filter(|factory| !factory.is_none())
}

/// One of the same class and with the same factory.
fn alike(model: &Value, items: &Value) -> PyResult {
    ops::call(model.class().as_value(), [&factory(model).into(), items])
}

#[builtins("defaultdict")]
mod methods {
    use super::*;

    #[def("__init__(self, default_factory=None, /, *args, **kwargs)")]
    fn init(this: &Value, factory: &Value, rest: &[Value], keywords: Keywords) -> PyResult {
        if !factory.is_none() && !ops::is_callable(factory) {
            fail!(TypeError, "first argument must be callable or None");
        }
        instance::set_field(this, FACTORY, Some(factory.clone()));
        if rest.is_empty() && keywords.is_empty() {
            return Ok(Value::NONE);
        }
        let init = ops::get_attr(DICT.class().as_value(), Special::Init.name())?;
        let positional = [std::slice::from_ref(this), rest].concat();
        ArgBuffer::from_parts(&positional, keywords).pass(|args| ops::call_args(&init, args))
    }

    /// Stores and returns a new value from the factory, or without one raises KeyError.
    #[def("__missing__(self, key, /)")]
    fn missing(this: &Obj<Dict>, key: &Value) -> PyResult {
        let value = ops::call(&factory(this.as_value()).ok_or_else(|| dict::key_error(key))?, [])?;
        // The factory, or another thread, may have stored one meanwhile.
        this.get_or_insert(key, &value)
    }

    /// A new one with the same factory and items.
    #[def("copy(self, /)")]
    #[def("__copy__(self, /)")]
    fn copy(this: &Value) -> PyResult {
        alike(this, this)
    }

    #[operators(Or)]
    fn union(left: &Value, right: &Value, _: BinaryOp) -> PyResult {
        if left.downcast::<Dict>().is_none() || right.downcast::<Dict>().is_none() {
            return Ok(Value::NOT_IMPLEMENTED);
        }
        let union = alike(if left.is_instance(&DEFAULT_DICT) { left } else { right }, left)?;
        let Some(dict) = union.downcast() else { fail!(TypeError, "'{}' object is not a dict", union.type_name()) };
        dict::update(dict, right).map(|()| union)
    }

    #[def("__reduce__(self, /)")]
    fn reduce(this: &Value) -> PyResult<Obj<Tuple>> {
        reduce_container(this, factory(this).as_slice(), Value::NONE, true)
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Value) -> PyResult<TextBuffer> {
        let items = ops::str(&ops::call_method(DICT.class().as_value(), Special::Repr.name(), [this])?)?;
        let (mut text, factory) = (TextBuffer::default(), Value::from(factory(this)));
        write!(text, "{}(", this.class().name());
        match ops::ReprGuard::enter(&factory) {
            Some(_guard) => text.push_str(&*ops::repr(&factory)?),
            None => text.push_text("..."),
        }
        write!(text, ", {items})");
        Ok(text)
    }
}
