//! The attributes of classes, and the names under which Python 2 knows the built-in ones.

use ophid_runtime::object::descriptor;
use ophid_runtime::prelude::*;
use ophid_runtime::types::class::{self, TYPE};
use ophid_runtime::types::function::Function;
use ophid_runtime::types::{mapping_proxy, method, range};

use super::classic::{self, is_mask};
use super::{is_classic, methods};
use crate::{is_calling, patch};

static MODULE: Lazy<Value> = Lazy::new();
static BASES: Lazy<Value> = Lazy::new();

pub(super) fn install() {
    MODULE.get(|| patch::original(&TYPE, "__module__"));
    BASES.get(|| patch::original(&TYPE, "__bases__"));
    patch::add(&TYPE, of_type::MEMBERS);
    let renamed = [
        (&method::METHOD, "instancemethod"),
        (&range::RANGE, "xrange"),
        (&mapping_proxy::MAPPING_PROXY, "dictproxy"),
        (&exc::OSError, "EnvironmentError"),
    ];
    renamed.iter().for_each(|(def, name)| def.class().name.set(Str::from_text(name)));
}

/// `type.__getattribute__`
pub fn of_class(class: &Obj<Class>, name: &Obj<Str>) -> PyResult<Option<Value>> {
    let metaclass = class.as_value().class();
    let inherited = metaclass.lookup(name);
    let overrides = inherited.as_ref().is_some_and(|found| descriptor::has_set(found) && descriptor::has_get(found));
    match class.lookup(name).filter(|own| !overrides && !is_mask(own)) {
        Some(own) if own.downcast::<Function>().is_some() => Ok(Some(methods::unbound(own, class.to_value()))),
        Some(own) => descriptor::get(own, None, class).map(Some),
        None if !overrides && is_classic(class) && is_calling() => Ok(None),
        None => inherited.map(|found| descriptor::get(found, Some(class.as_value()), &metaclass)).transpose(),
    }
}

/// `class.__module__`
fn module_of(class: &Obj<Class>) -> Option<Value> {
    let module = class::module_of(class)?;
    Some(match module.downcast::<Str>() {
        Some(name) if **name == *"builtins" && class.is_subclass(exc::BaseException.class()) => "exceptions".into(),
        Some(name) if **name == *"builtins" => "__builtin__".into(),
        _ => module,
    })
}

#[builtins("type")]
mod of_type {
    use super::*;

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Class>) -> String {
        let kind = if this.is_native() || this.is(classic::root()) { "type" } else { "class" };
        match module_of(this).and_then(|module| module.into_obj::<Str>().ok()) {
            Some(module) if *module != *"__builtin__" => format!("<{kind} '{module}.{}'>", this.name()),
            _ => format!("<{kind} '{}'>", this.name()),
        }
    }

    #[getter("__bases__")]
    fn bases(this: &Obj<Class>) -> Obj<Tuple> {
        this.bases()
    }

    #[setter("__bases__")]
    fn set_bases(this: &Obj<Class>, bases: Option<&Value>) -> PyResult<()> {
        let new = bases.and_then(Value::downcast::<Tuple>).filter(|bases| !bases.is_empty() && !is_classic(this));
        if new.is_some_and(|bases| bases.iter().all(|base| crate::classes::as_classic(base).is_some())) {
            fail!(TypeError, "a new-style class can't have only classic bases");
        }
        descriptor::set(BASES.get(Value::default), this.as_value(), bases)
    }

    #[getter("__module__")]
    fn module(this: &Obj<Class>) -> PyResult {
        let module = if is_calling() { module_of(this) } else { class::module_of(this) };
        module.ok_or_else(|| error!(AttributeError, "__module__"))
    }

    #[setter("__module__")]
    fn set_module(this: &Value, module: Option<&Value>) -> PyResult<()> {
        descriptor::set(MODULE.get(Value::default), this, module)
    }
}
