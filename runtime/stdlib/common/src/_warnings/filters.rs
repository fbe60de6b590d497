//! What becomes of a warning: the filters, and the records of what has been shown.

use std::cell::Cell;

use ophid_runtime::import;
use ophid_runtime::memory::Locked;
use ophid_runtime::prelude::*;

/// Counts the changes to the filters. A registry of another version is out of date.
pub static VERSION: Locked<Cell<i64>> = Locked::new(Cell::new(0));
/// The last `filters`, `onceregistry` and `defaultaction` that `warnings` was seen to have, and the lock.
static STATE: Lazy<Obj<Dict>> = Lazy::new();

fn state() -> &'static Obj<Dict> {
    STATE.get(Dict::new)
}

pub fn init(globals: &Obj<Dict>) -> PyResult<()> {
    let filter = |action: &str, category: &'static TypeDef, module: Value| {
        Value::from(Tuple::of([action.into(), Value::NONE, category.class().to_value(), module, 0.into()]))
    };
    if state().is_empty() {
        let hidden =
            [&exc::DeprecationWarning, &exc::PendingDeprecationWarning, &exc::ImportWarning, &exc::ResourceWarning];
        let mut filters = vec![filter("default", &exc::DeprecationWarning, "__main__".into())];
        filters.extend(hidden.map(|category| filter("ignore", category, Value::NONE)));
        state().set_name(name!("filters"), filters.into());
        state().set_name(name!("onceregistry"), Dict::new().into());
        state().set_name(name!("defaultaction"), "default".into());
        state().set_name(name!("lock"), ops::call_method(&import::module("_thread")?, name!("RLock"), [])?);
    }
    globals.set_name(name!("filters"), state().get_name(name!("filters")).into());
    globals.set_name(name!("_onceregistry"), state().get_name(name!("onceregistry")).into());
    globals.set_name(name!("_defaultaction"), state().get_name(name!("defaultaction")).into());
    let context =
        ops::call_method(&import::module("_contextvars")?, name!("ContextVar"), [&"_warnings_context".into()])?;
    globals.set_name(name!("_warnings_context"), context);
    Ok(())
}

pub fn lock(method: &Obj<Str>) -> PyResult<()> {
    ops::call_method(&state().get_name(name!("lock")).into(), method, []).map(drop)
}

fn of_warnings(name: &Obj<Str>) -> PyResult<Option<Value>> {
    import::modules().get_name(name!("warnings")).map_or(Ok(None), |module| ops::find_attr(&module, name))
}

fn setting(name: &Obj<Str>) -> PyResult {
    of_warnings(name)?.into_iter().for_each(|value| state().set_name(name, value));
    Ok(state().get_name(name).into())
}

/// A filter's pattern is None for any text, a text for itself, or a regular expression.
fn fits(pattern: &Value, text: &Value) -> PyResult<bool> {
    match pattern {
        _ if pattern.is_none() => Ok(true),
        _ if pattern.exact::<Str>().is_some() => ops::equal(pattern, text),
        _ => ops::truth(&ops::call_method(pattern, name!("match"), [text])?),
    }
}

/// Whether a registry of today's filters has this key. With `adds` it has from now on.
fn remembers(registry: Option<&Obj<Dict>>, key: Value, adds: bool) -> PyResult<bool> {
    let Some(registry) = registry else { return Ok(false) };
    if registry.get_name(name!("version")).and_then(|version| version.as_small_int()) != Some(VERSION.get()) {
        registry.clear();
        registry.set_name(name!("version"), VERSION.get().into());
    }
    let is_known = registry.get(&key)?.map_or(Ok(false), |seen| ops::truth(&seen))?;
    if adds && !is_known {
        registry.insert(&key, true.into())?;
    }
    Ok(is_known)
}

pub struct Warning {
    instance: Value,
    text: Value,
    category: Value,
    filename: Value,
    line: i64,
    module: Value,
    source: Value,
}

impl Warning {
    pub fn new(
        message: &Value,
        category: &Value,
        filename: Value,
        line: i64,
        module: Value,
        source: &Value,
    ) -> PyResult<Warning> {
        let (instance, text, category) = if super::is_instance(message)? {
            (message.clone(), ops::str(message)?.into(), message.class().to_value())
        } else {
            (ops::call(category, [message])?, message.clone(), category.clone())
        };
        Ok(Warning { instance, text, category, filename, line, module, source: source.clone() })
    }

    pub fn give(&self, registry: &Value) -> PyResult<()> {
        // A module's name is None once it has been torn down.
        if self.module.is_none() {
            return Ok(());
        }
        if !registry.is_none() && registry.downcast::<Dict>().is_none() {
            fail!(TypeError, "'registry' must be a dict or None");
        }
        lock(name!("acquire"))?;
        let is_shown = self.is_shown(registry.downcast());
        exceptions::keeping_pending(|| lock(name!("release")).map_err(Raised::catch)).map_err(exceptions::restore)?;
        if is_shown? { self.show() } else { Ok(()) }
    }

    /// The action, and the filter that asks for it.
    fn action(&self) -> PyResult<(Value, Value)> {
        let Ok(filters) = setting(name!("filters"))?.into_obj::<List>() else {
            fail!(ValueError, "_warnings.filters must be a list")
        };
        for (index, filter) in (0..).map_while(|index| Some((index, filters.get(index)?))) {
            let Some([action, text, category, module, line]) = filter.downcast::<Tuple>().map(|it| it.as_slice())
            else {
                fail!(ValueError, "_warnings.filters item {index} isn't a 5-tuple")
            };
            if fits(text, &self.text)?
                && fits(module, &self.module)?
                && ops::is_subclass(&self.category, category)?
                && [0, self.line].contains(&ops::to_i64(line)?)
            {
                return Ok((action.clone(), filter.clone()));
            }
        }
        Ok((setting(name!("defaultaction"))?, Value::NONE))
    }

    fn is_shown(&self, registry: Option<&Obj<Dict>>) -> PyResult<bool> {
        let here = || Value::from((self.text.clone(), self.category.clone(), self.line));
        let anywhere = || Value::from((self.text.clone(), self.category.clone()));
        if remembers(registry, here(), false)? {
            return Ok(false);
        }
        let (action, filter) = self.action()?;
        let Some(name) = action.downcast::<Str>() else {
            fail!(TypeError, "action must be a string, not '{}'", action.type_name())
        };
        match name.as_bytes() {
            b"error" => return Err(exceptions::raise_value(&self.instance, &[])),
            b"ignore" => return Ok(false),
            b"always" | b"all" => return Ok(true),
            _ => remembers(registry, here(), true)?,
        };
        let is_repeated = match name.as_bytes() {
            b"default" => false,
            b"module" => remembers(registry, (self.text.clone(), self.category.clone(), 0).into(), true)?,
            b"once" if registry.is_some() => remembers(registry, anywhere(), true)?,
            b"once" => match setting(name!("onceregistry"))?.downcast() {
                Some(once) => remembers(Some(once), anywhere(), true)?,
                None => fail!(TypeError, "_warnings.onceregistry must be a dict"),
            },
            _ => fail!(
                RuntimeError,
                "Unrecognized action ({}) in warnings.filters:\n {}",
                ops::repr(&action)?,
                ops::repr(&filter)?
            ),
        };
        Ok(!is_repeated)
    }

    fn show(&self) -> PyResult<()> {
        let Some(show) = of_warnings(name!("_showwarnmsg"))? else {
            let (file, category) = (ops::str(&self.filename)?, ops::get_attr(&self.category, name!("__name__"))?);
            let text = format!("{file}:{}: {}: {}\n", self.line, ops::str(&category)?, ops::str(&self.text)?);
            exceptions::print_error(&text);
            return Ok(());
        };
        let Some(class) = of_warnings(name!("WarningMessage"))? else {
            fail!(RuntimeError, "unable to get warnings.WarningMessage")
        };
        let none = &Value::NONE;
        let message = ops::call(
            &class,
            [&self.instance, &self.category, &self.filename, &self.line.into(), none, none, &self.source],
        )?;
        ops::call(&show, [&message]).map(drop)
    }
}
