//! Finds the objects that a pickle only refers to.

use ophid_runtime::codecs::Codec;
use ophid_runtime::import;
use ophid_runtime::modules::sys;
use ophid_runtime::prelude::*;

use super::Reader;
use crate::errors::{instead, unpickling};
use crate::names::{self, Global};
use crate::opcode;

/// How the names in a pickle are to be understood.
#[derive(Clone, Copy, Default)]
pub struct Dialect {
    pub protocol: u8,
    pub fix_imports: bool,
}

impl Dialect {
    pub fn find(self, global: Global) -> PyResult {
        sys::audit("pickle.find_class", &[global.module.to_value(), global.name.to_value()])?;
        let Global { module, name } =
            if self.protocol < 3 && self.fix_imports { names::FROM_PYTHON_2.apply(global)? } else { global };
        let home = import::absolute(&module)?;
        if self.protocol < 4 || !name.as_bytes().contains(&b'.') {
            return ops::get_attr(&home, &name);
        }
        let explain = |_: &Value| {
            let (name, module) = (ops::repr(name.as_value())?, ops::repr(module.as_value())?);
            Ok(format!("Can't resolve path {name} on module {module}"))
        };
        names::follow(&home, &name).map_err(|raised| {
            if raised.is(&exc::AttributeError) { instead(raised, &exc::AttributeError, explain) } else { raised }
        })
    }
}

#[cold]
pub fn no_persistent_load() -> Raised {
    unpickling("A load persistent id instruction was encountered, but no persistent_load function was specified.")
}

impl Reader<'_> {
    fn find(&self, global: Global) -> PyResult {
        match self.owner {
            Some(owner) => {
                ops::call_method(owner, name!("find_class"), [global.module.as_value(), global.name.as_value()])
            }
            None => self.dialect.get().find(global),
        }
    }

    pub(super) fn global_in_lines(&mut self) -> PyResult {
        let mut line = || Ok(Codec::Utf8.decode(self.filled_line()?, "strict", true)?.0);
        let global = Global { module: line()?, name: line()? };
        self.find(global)
    }

    pub(super) fn global_on_stack(&mut self) -> PyResult {
        let [module, name] = self.stack.pop_array()?;
        let (module, name) =
            module.exact::<Str>().zip(name.exact::<Str>()).ok_or_else(|| unpickling("STACK_GLOBAL requires str"))?;
        self.find(Global { module: module.clone(), name: name.clone() })
    }

    pub(super) fn extension(&self, code: i32) -> PyResult {
        if code <= 0 {
            return Err(unpickling("EXT specifies code <= 0"));
        }
        let (key, known) = (Value::from(code), names::EXTENSION_OBJECTS.dict()?);
        if let Some(object) = known.get(&key)? {
            return Ok(object);
        }
        let Some(pair) = names::EXTENSION_NAMES.dict()?.get(&key)? else {
            fail!(ValueError, "unregistered extension code {code}")
        };
        let Some(global) = Global::from_pair(&pair) else {
            fail!(ValueError, "_inverted_registry[{code}] isn't a 2-tuple of strings")
        };
        let object = self.find(global)?;
        known.insert(&key, object.clone())?;
        Ok(object)
    }

    pub(super) fn persistent(&mut self, code: u8) -> PyResult {
        let id = if code == opcode::BINPERSID {
            self.stack.pop()?
        } else {
            let line = Some(self.input.line()?).filter(|line| line.is_ascii());
            Str::from_bytes(line.ok_or_else(|| unpickling("persistent IDs in protocol 0 must be ASCII strings"))?)
                .into()
        };
        ops::call_method(self.owner.ok_or_else(no_persistent_load)?, name!("persistent_load"), [&id])
    }
}
