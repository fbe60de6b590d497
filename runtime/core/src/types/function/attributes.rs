//! Functions as Python sees them.

use super::Function;
use crate::exec::thread;
use crate::modules;
use crate::prelude::*;
use crate::types::cell::Cell;
use crate::types::code::Code;
use crate::types::descriptors::instance_of;
use crate::types::method::Method;
use crate::types::{annotations, module};

pub(super) use members::MEMBERS;

impl Function {
    /// The builtins of a function that is made with these globals.
    pub fn builtins_for(globals: &Obj<Dict>) -> Obj<Dict> {
        let named = globals.get_name(name!("__builtins__"));
        let named = named.and_then(|named| module::globals(&named).or_else(|| named.into_obj().ok()));
        let current = || thread::with_frame(|frame| Some(frame?.running_function().builtins().clone()));
        named.or_else(current).unwrap_or_else(|| modules::builtins::dict().clone())
    }
}

/// `None` for Python's `None` and for a deletion.
fn optional<T: crate::memory::Payload>(value: Option<&Value>, complaint: &str) -> PyResult<Option<Obj<T>>> {
    value.filter(|value| !value.is_none()).map(|value| required(Some(value), complaint)).transpose()
}

fn required<T: crate::memory::Payload>(value: Option<&Value>, complaint: &str) -> PyResult<Obj<T>> {
    value.and_then(Value::downcast).cloned().ok_or_else(|| error!(TypeError, "{complaint}"))
}

fn checked_closure(code: &Code, closure: &Value) -> PyResult<Obj<Tuple>> {
    let complaint =
        if closure.is_none() { "arg 5 (closure) must be tuple" } else { "arg 5 (closure) must be None or tuple" };
    let cells: Obj<Tuple> = if closure.is_none() && code.free.is_empty() {
        Tuple::empty().clone()
    } else {
        required(Some(closure), complaint)?
    };
    if cells.len() != code.free.len() {
        fail!(ValueError, "{} requires closure of length {}, not {}", code.name, code.free.len(), cells.len());
    }
    if let Some(other) = cells.iter().find(|cell| cell.downcast::<Cell>().is_none()) {
        fail!(TypeError, "arg 5 (closure) expected cell, found {}", other.type_name());
    }
    Ok(cells)
}

#[builtins("function")]
mod members {
    use super::*;

    #[def("__new__(cls, code, globals, name=None, argdefs=None, closure=None, kwdefaults=None)")]
    fn new(
        _: &Value,
        code: &Obj<Code>,
        globals: &Obj<Dict>,
        name: Option<&Value>,
        defaults: Option<&Value>,
        closure: &Value,
        keyword_defaults: Option<&Value>,
    ) -> PyResult<Obj<Function>> {
        let name = optional(name, "arg 3 (name) must be None or string")?;
        let defaults = optional(defaults, "arg 4 (defaults) must be None or tuple")?;
        let closure = checked_closure(code, closure)?;
        let function = Function::create(code.clone(), globals.clone(), Function::builtins_for(globals), closure);
        function.defaults.set(defaults);
        function.keyword_defaults.set(optional(keyword_defaults, "arg 6 (kwdefaults) must be None or dict")?);
        function.extras().name.set(name);
        Ok(function)
    }

    #[def("__get__(self, instance, owner=None, /)")]
    fn get(this: &Value, instance: &Value, owner: &Value) -> PyResult {
        let bind = |instance: &Value| Method::bind(this.clone(), instance.clone());
        Ok(instance_of(instance, owner)?.map_or_else(|| this.clone(), bind))
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Function>) -> String {
        format!("<function {} at {:#x}>", this.qualname(), this.as_value().identity())
    }

    #[getter("__name__")]
    fn name(this: &Obj<Function>) -> Obj<Str> {
        this.name()
    }

    #[setter("__name__")]
    fn set_name(this: &Obj<Function>, name: Option<&Value>) -> PyResult<()> {
        required(name, "__name__ must be set to a string object").map(|name| this.extras().name.set(Some(name)))
    }

    #[getter("__qualname__")]
    fn qualname(this: &Obj<Function>) -> Obj<Str> {
        this.qualname()
    }

    #[setter("__qualname__")]
    fn set_qualname(this: &Obj<Function>, name: Option<&Value>) -> PyResult<()> {
        required(name, "__qualname__ must be set to a string object").map(|name| this.extras().qualname.set(Some(name)))
    }

    #[getter("__doc__")]
    fn doc(this: &Obj<Function>) -> Value {
        this.extras.get().and_then(|extras| extras.doc.get()).unwrap_or_else(|| this.code.get().doc().clone())
    }

    #[setter("__doc__")]
    fn set_doc(this: &Obj<Function>, doc: Option<&Value>) {
        this.extras().doc.set(Some(doc.cloned().unwrap_or_default()));
    }

    #[getter("__module__")]
    fn module(this: &Obj<Function>) -> Value {
        this.module.get()
    }

    #[setter("__module__")]
    fn set_module(this: &Obj<Function>, module: Option<&Value>) {
        this.module.set(module.cloned().unwrap_or_default());
    }

    #[getter("__code__")]
    fn code(this: &Obj<Function>) -> Obj<Code> {
        this.code.get()
    }

    #[setter("__code__")]
    fn set_code(this: &Obj<Function>, code: Option<&Value>) -> PyResult<()> {
        let code: Obj<Code> = required(code, "__code__ must be set to a code object")?;
        let (name, cells) = (this.name(), this.closure.len());
        if code.free.len() != cells {
            fail!(ValueError, "{name}() requires a code object with {cells} free vars, not {}", code.free.len());
        }
        if code.kind != this.code.get().kind {
            let message = "Assigning a code object of non-matching type is deprecated \
                (e.g., from a generator to a plain function)";
            exceptions::warn(&exc::DeprecationWarning, message, 1)?;
        }
        // These stay those of the old code.
        this.extras().name.set(Some(name));
        this.extras().qualname.set(Some(this.qualname()));
        this.extras().doc.set(Some(doc(this)));
        super::super::disown(this);
        code.def.inspect(|def| def.admit(&this.globals, this.builtins()));
        this.entry.set(code.entry_for_calls());
        this.code.set(code);
        Ok(())
    }

    #[getter("__defaults__")]
    fn defaults(this: &Obj<Function>) -> Option<Obj<Tuple>> {
        this.defaults.get()
    }

    #[setter("__defaults__")]
    fn set_defaults(this: &Obj<Function>, values: Option<&Value>) -> PyResult<()> {
        super::super::disown(this);
        optional(values, "__defaults__ must be set to a tuple object").map(|values| this.defaults.set(values))
    }

    #[getter("__kwdefaults__")]
    fn keyword_defaults(this: &Obj<Function>) -> Option<Obj<Dict>> {
        this.keyword_defaults.get()
    }

    #[setter("__kwdefaults__")]
    fn set_keyword_defaults(this: &Obj<Function>, values: Option<&Value>) -> PyResult<()> {
        optional(values, "__kwdefaults__ must be set to a dict object").map(|values| this.keyword_defaults.set(values))
    }

    #[read_only("__globals__")]
    fn globals(this: &Obj<Function>) -> Obj<Dict> {
        this.globals.clone()
    }

    #[read_only("__builtins__")]
    fn builtins(this: &Obj<Function>) -> Obj<Dict> {
        this.builtins().clone()
    }

    #[read_only("__closure__")]
    fn closure(this: &Obj<Function>) -> Option<Obj<Tuple>> {
        Some(this.closure.clone()).filter(|cells| !cells.is_empty())
    }

    #[setter("__dict__")]
    fn set_dict(this: &Value, dict: Option<&Value>) -> PyResult<()> {
        let Some(dict) = dict else { fail!(TypeError, "cannot delete __dict__") };
        let Some(dict) = dict.downcast::<Dict>() else {
            fail!(TypeError, "__dict__ must be set to a dictionary, not a '{}'", dict.type_name())
        };
        crate::object::instance::replace_dict(this, dict.clone());
        Ok(())
    }

    #[getter("__annotate__")]
    fn annotate(this: &Obj<Function>) -> Option<Value> {
        this.annotate.get()
    }

    #[setter("__annotate__")]
    fn set_annotate(this: &Obj<Function>, annotate: Option<&Value>) -> PyResult<()> {
        if annotate.is_none() {
            fail!(TypeError, "__annotate__ cannot be deleted");
        }
        let annotate = annotations::checked_annotate(annotate)?;
        this.annotate.set(Some(annotate.clone()));
        if !annotate.is_none() {
            this.extras().annotations.take();
        }
        Ok(())
    }

    #[getter("__annotations__")]
    fn get_annotations(this: &Obj<Function>) -> PyResult<Obj<Dict>> {
        if let Some(known) = this.extras().annotations.get() {
            return Ok(known);
        }
        let evaluated = annotations::evaluate(&this.annotate.get().unwrap_or_default())?;
        this.extras().annotations.set(Some(evaluated.clone()));
        Ok(evaluated)
    }

    #[setter("__annotations__")]
    fn set_annotations(this: &Obj<Function>, value: Option<&Value>) -> PyResult<()> {
        this.extras().annotations.set(optional(value, "__annotations__ must be set to a dict object")?);
        this.annotate.take();
        Ok(())
    }

    #[getter("__type_params__")]
    fn type_parameters(this: &Obj<Function>) -> Obj<Tuple> {
        this.extras.get().and_then(|extras| extras.type_params.get()).unwrap_or_else(|| Tuple::empty().clone())
    }

    #[setter("__type_params__")]
    fn set_type_parameters(this: &Obj<Function>, value: Option<&Value>) -> PyResult<()> {
        this.extras().type_params.set(Some(required(value, "__type_params__ must be set to a tuple")?));
        Ok(())
    }
}
