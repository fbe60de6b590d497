//! Modules. A module's globals are its instance dict.

use super::annotations;
use crate::object::{attribute, instance};
use crate::prelude::*;

pub static MODULE: TypeDef = TypeDef::of::<Module>("module")
    .doc("A namespace that can be imported.")
    .members(&[methods::MEMBERS])
    .fill(|_| crate::modules::builtins::complete())
    .on_missing(missing_attribute)
    .subclassable()
    .has_dict()
    .has_weakrefs();

#[derive(Trace, Payload)]
#[payload(MODULE)]
pub struct Module;

/// A module with these globals, to which it adds `__name__`, and `None` for the other attributes of every module.
pub fn create(name: &Obj<Str>, globals: Obj<Dict>) -> Value {
    let module = Value::new(Module);
    initialize(&globals, name, &Value::NONE);
    instance::replace_dict(&module, globals);
    module
}

/// `None` for anything but a module.
pub fn globals(module: &Value) -> Option<Obj<Dict>> {
    crate::modules::builtins::complete();
    module.downcast::<Module>().and_then(|_| instance::dict(module))
}

/// Whether it is a module that has no attributes but those of its class and its dict.
pub(crate) fn is_without_hooks(object: &Value) -> bool {
    object.exact::<Module>().is_some() && globals(object).is_some_and(|it| it.get_name(name!("__getattr__")).is_none())
}

fn globals_of(module: &Obj<Module>) -> Obj<Dict> {
    instance::dict(module.as_value()).unwrap_or_else(Dict::new)
}

fn initialize(globals: &Obj<Dict>, name: &Obj<Str>, doc: &Value) {
    globals.set_name(name!("__name__"), name.to_value());
    globals.set_name(name!("__doc__"), doc.clone());
    for attribute in [name!("__package__"), name!("__loader__"), name!("__spec__")] {
        globals.set_name(attribute, Value::NONE);
    }
}

/// An attribute of `__spec__`, if there is one and it is true.
fn from_spec(globals: &Obj<Dict>, name: &Obj<Str>) -> PyResult<Option<Value>> {
    let found = ops::find_attr(&globals.get_name(name!("__spec__")).unwrap_or_default(), name)?.unwrap_or_default();
    Ok(ops::truth(&found)?.then_some(found))
}

fn missing_attribute(module: &Value, name: &Obj<Str>) -> PyResult {
    let globals = globals(module).unwrap_or_else(Dict::new);
    if let Some(hook) = globals.get_name(name!("__getattr__")) {
        return ops::call(&hook, [name.as_value()]);
    }
    Err(attribute::raise_missing(module, name, explain_missing(&globals, name)?))
}

fn explain_missing(globals: &Obj<Dict>, name: &Obj<Str>) -> PyResult<String> {
    const CAUSE: &str = "(most likely due to a circular import)";
    let Some(module) = globals.get_name(name!("__name__")).and_then(|name| name.into_obj::<Str>().ok()) else {
        return Ok(format!("module has no attribute '{name}'"));
    };
    if from_spec(globals, name!("_initializing"))?.is_some() {
        let origin = from_spec(globals, name!("has_location"))?.and(from_spec(globals, name!("origin"))?);
        let origin = origin.and_then(|origin| origin.into_obj::<Str>().ok());
        let origin = origin.map(|origin| format!(" from '{origin}'")).unwrap_or_default();
        return Ok(format!("partially initialized module '{module}'{origin} has no attribute '{name}' {CAUSE}"));
    }
    if let Some(unfinished) = from_spec(globals, name!("_uninitialized_submodules"))?
        && ops::contains(&unfinished, name.as_value())?
    {
        return Ok(format!("cannot access submodule '{name}' of module '{module}' {CAUSE}"));
    }
    Ok(format!("module '{module}' has no attribute '{name}'"))
}

/// The folders of a namespace package, if this is the loader of one.
fn namespace_path(loader: &Value) -> PyResult<Option<Value>> {
    let is_namespace_loader =
        |class: &Value| class.downcast::<Class>().is_some_and(|class| *class.name() == *"NamespaceLoader");
    if loader.class().mro().iter().any(is_namespace_loader) { ops::find_attr(loader, name!("_path")) } else { Ok(None) }
}

fn describe(module: &Value) -> PyResult<String> {
    let find = |object: &Value, name| Ok(ops::find_attr(object, name)?.filter(|found| !found.is_none()));
    let spec: PyResult<_> = find(module, name!("__spec__"));
    let spec = spec?;
    let (name, loader) = match &spec {
        Some(spec) => (find(spec, name!("name"))?, find(spec, name!("loader"))?),
        None => (find(module, name!("__name__"))?, find(module, name!("__loader__"))?),
    };
    let name = ops::repr(&name.unwrap_or_else(|| "?".into()))?;
    let origin = spec.as_ref().map_or_else(|| find(module, name!("__file__")), |spec| find(spec, name!("origin")))?;
    let is_file = spec.as_ref().map_or(Ok(true), |spec| ops::truth(&ops::get_attr(spec, name!("has_location"))?))?;
    Ok(match (origin, loader) {
        (Some(file), _) if is_file => format!("<module {name} from {}>", ops::repr(&file)?),
        (Some(origin), _) => format!("<module {name} ({})>", ops::str(&origin)?),
        (None, Some(loader)) => match namespace_path(&loader)?.filter(|_| spec.is_some()) {
            Some(path) => format!("<module {name} (namespace) from {}>", ops::repr(&ops::to_vec(&path)?.into())?),
            None => format!("<module {name} ({})>", ops::repr(&loader)?),
        },
        (None, None) => format!("<module {name}>"),
    })
}

/// `__dict__` as a subclass may have redefined it.
fn visible_globals(module: &Value) -> PyResult<Obj<Dict>> {
    let globals = ops::get_attr(module, name!("__dict__"))?;
    globals.into_obj().map_err(|_| error!(TypeError, "<module>.__dict__ is not a dictionary"))
}

#[builtins("module")]
mod methods {
    use super::*;

    #[def("__new__(cls, *args, **kwargs)")]
    fn new(class: &Obj<Class>, _: &[Value], _: Keywords) -> PyResult<Obj<Module>> {
        Obj::with_class(class, Module).inspect(|module| drop(globals_of(module)))
    }

    #[def("__init__(self, name, doc=None)")]
    fn init(this: &Obj<Module>, name: &Obj<Str>, doc: &Value) {
        initialize(&globals_of(this), name, doc);
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Value) -> PyResult<String> {
        describe(this)
    }

    /// What the module's own `__dir__` gives, or else the names of its globals.
    #[def("__dir__(self, /)")]
    fn dir(this: &Value) -> PyResult {
        let globals = visible_globals(this)?;
        let names = || Ok(globals.items().map(|item| item.key).collect::<Vec<_>>().into());
        globals.get_name(name!("__dir__")).map_or_else(names, |hook| ops::call(&hook, []))
    }

    #[read_only("__dict__")]
    fn dict(this: &Obj<Module>) -> Obj<Dict> {
        globals_of(this)
    }

    #[getter("__annotate__")]
    fn annotate(this: &Value) -> PyResult {
        visible_globals(this)?.get_or_insert(name!("__annotate__").as_value(), &Value::NONE)
    }

    #[setter("__annotate__")]
    fn set_annotate(this: &Value, annotate: Option<&Value>) -> PyResult<()> {
        let (annotate, globals) = (annotations::checked_annotate(annotate)?, visible_globals(this)?);
        globals.set_name(name!("__annotate__"), annotate.clone());
        if !annotate.is_none() {
            globals.remove_name(name!("__annotations__"));
        }
        Ok(())
    }

    #[getter("__annotations__")]
    fn get_annotations(this: &Value) -> PyResult {
        let globals = visible_globals(this)?;
        if let Some(known) = globals.get_name(name!("__annotations__")) {
            return Ok(known);
        }
        let may_gain_more = from_spec(&globals, name!("_initializing"))?.is_some();
        let evaluated = annotations::evaluate(&globals.get_name(name!("__annotate__")).unwrap_or_default())?;
        if !may_gain_more {
            globals.set_name(name!("__annotations__"), evaluated.to_value());
        }
        Ok(evaluated.into())
    }

    #[setter("__annotations__")]
    fn set_annotations(this: &Value, value: Option<&Value>) -> PyResult<()> {
        let globals = visible_globals(this)?;
        match value {
            Some(value) => globals.set_name(name!("__annotations__"), value.clone()),
            None if globals.remove_name(name!("__annotations__")).is_some() => {}
            None => fail!(AttributeError, "__annotations__"),
        }
        globals.remove_name(name!("__annotate__"));
        Ok(())
    }
}
