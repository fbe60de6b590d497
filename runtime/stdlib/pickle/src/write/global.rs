//! Classes, functions and whatever else is written by its name.

use ophid_runtime::call::Builtin;
use ophid_runtime::codecs::Codec;
use ophid_runtime::import;
use ophid_runtime::prelude::*;
use ophid_runtime::types::class::TYPE;
use ophid_runtime::types::str::intern;

use super::Writer;
use crate::errors::{PICKLING, instead, pickling};
use crate::names::{self, Global};
use crate::opcode;

/// For an object that does not tell its module.
fn search_modules(object: &Value, path: &Obj<Str>) -> PyResult<Obj<Str>> {
    for item in import::modules().copy().items() {
        let Ok(name) = item.key.into_obj::<Str>() else { continue };
        if !matches!(name.as_bytes(), b"__main__" | b"__mp_main__")
            && !item.value.is_none()
            && names::follow(&item.value, path).unless(&exc::AttributeError)?.is_some_and(|found| found.is(object))
        {
            return Ok(name);
        }
    }
    Ok(name!("__main__").clone())
}

fn text(name: Value, what: &str) -> PyResult<Obj<Str>> {
    name.into_obj().map_err(|name| error!(TypeError, "{what} must be a string, not {}", name.type_name()))
}

/// Where a reader will find this very object.
fn locate(object: &Value, name: Option<&Obj<Str>>) -> PyResult<Global> {
    let name = match name {
        Some(name) => name.clone(),
        None => match ops::find_attr(object, name!("__qualname__"))? {
            Some(name) => text(name, "__qualname__")?,
            None => text(ops::get_attr(object, name!("__name__"))?, "__name__")?,
        },
    };
    if names::parts(&name).any(|part| *part == *"<locals>") {
        return Err(pickling(format_args!("Can't pickle local object {}", ops::repr(object)?)));
    }
    let module = match ops::find_attr(object, name!("__module__"))?.filter(|module| !module.is_none()) {
        Some(module) => text(module, "module name")?,
        None => search_modules(object, &name)?,
    };
    let refusal = |reason: String| Ok(format!("Can't pickle {}: {reason}", ops::repr(object)?));
    let home = import::absolute(&module).map_err(|raised| {
        let is_missing = raised.is(&exc::ImportError) || raised.is(&exc::ValueError);
        if is_missing { instead(raised, &PICKLING, |cause| refusal(ops::str(cause)?.to_string())) } else { raised }
    })?;
    match names::follow(&home, &name) {
        Ok(found) if found.is(object) => Ok(Global { module, name }),
        Ok(_) => Err(pickling(refusal(format!("it's not the same object as {module}.{name}"))?)),
        Err(raised) if raised.is(&exc::AttributeError) => {
            Err(instead(raised, &PICKLING, |_| refusal(format!("it's not found as {module}.{name}"))))
        }
        Err(raised) => Err(raised),
    }
}

/// The memo goes by identity, so the bytes depend on which strings are shared. In CPython the built-in classes of a
/// module share one for its name and the built-in functions another, and no other object has the name of either.
fn shared_as_in_cpython(object: &Value, global: Global) -> PyResult<Global> {
    static OF_FUNCTIONS: Lazy<Obj<Dict>> = Lazy::new();
    let copy = |text: &Obj<Str>| Str::from_bytes(text.as_bytes());
    let module = if object.downcast::<Class>().is_some_and(|class| class.is_native()) {
        intern::object(&global.module)
    } else if object.downcast::<Builtin>().is_some() {
        let own = Value::from(copy(&global.module));
        text(OF_FUNCTIONS.get(Dict::new).get_or_insert(&own, &own)?, "module name")?
    } else {
        return Ok(global);
    };
    Ok(Global { module, name: copy(&global.name) })
}

impl Writer<'_> {
    pub(super) fn class(&mut self, class: &Value) -> PyResult<()> {
        // No module names the classes of these.
        match [Value::NONE, Value::ELLIPSIS, Value::NOT_IMPLEMENTED].into_iter().find(|only| only.class().is(class)) {
            Some(only) => self.rebuilt_by(class, TYPE.class().as_value(), &[only]),
            None => self.global(class, None),
        }
    }

    pub(super) fn global(&mut self, object: &Value, name: Option<&Obj<Str>>) -> PyResult<()> {
        let global = locate(object, name)?;
        if self.protocol >= 2
            && let Some(code) = names::EXTENSION_CODES.dict()?.get(&global.to_pair())?
        {
            return self.extension(ops::to_i64(&code)?);
        }
        if self.protocol >= 4 {
            let global = shared_as_in_cpython(object, global)?;
            self.save(global.module.as_value())?;
            self.save(global.name.as_value())?;
            self.out.op(opcode::STACK_GLOBAL);
        } else {
            self.through_getattr(global)?;
        }
        self.remember(object);
        Ok(())
    }

    fn extension(&mut self, code: i64) -> PyResult<()> {
        match code {
            1..=0xFF => self.out.op_with(opcode::EXT1, [code as u8]),
            0x100..=0xFFFF => self.out.op_with(opcode::EXT2, (code as u16).to_le_bytes()),
            0x1_0000..=0x7FFF_FFFF => self.out.op_with(opcode::EXT4, (code as u32).to_le_bytes()),
            _ => fail!(RuntimeError, "extension code {code} is out of range"),
        }
        Ok(())
    }

    /// Older protocols can name only what is at the top of a module.
    fn through_getattr(&mut self, Global { module, name }: Global) -> PyResult<()> {
        let attributes: Vec<_> = names::parts(&name).skip(1).collect();
        for _ in &attributes {
            self.save(&ops::get_attr(&import::module("builtins")?, name!("getattr"))?)?;
            if self.protocol < 2 {
                self.out.op(opcode::MARK);
            }
        }
        let top = Global { module, name: names::parts(&name).next().unwrap_or_else(|| name.clone()) };
        let top = if self.protocol < 3 && self.settings.fix_imports { names::TO_PYTHON_2.apply(top)? } else { top };
        let (module, name) = (self.identifier("module", &top.module)?, self.identifier("global", &top.name)?);
        self.out.line(opcode::GLOBAL, &module);
        self.out.more_line(&name);
        for attribute in &attributes {
            self.save(attribute.as_value())?;
            self.out.op_with(if self.protocol < 2 { opcode::TUPLE } else { opcode::TUPLE2 }, [opcode::REDUCE]);
        }
        Ok(())
    }

    fn identifier(&self, kind: &str, name: &Obj<Str>) -> PyResult<Vec<u8>> {
        let protocol = self.protocol;
        if protocol == 3 { Codec::Utf8 } else { Codec::Ascii }.encode(name, "strict").map_err(|raised| {
            instead(raised, &PICKLING, |_| {
                let name = ops::repr(name.as_value())?;
                Ok(format!("can't pickle {kind} identifier {name} using pickle protocol {protocol}"))
            })
        })
    }
}
