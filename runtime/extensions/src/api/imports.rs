//! Importing.

use ophid_runtime::import;
use ophid_runtime::types::module;
use ophid_runtime::types::str::intern;

use crate::boundary::call_python;
use crate::prelude::*;

/// The module in `sys.modules`, or else a new and empty one that is put there.
fn added(name: &Obj<Str>) -> Value {
    import::modules().get_name(name).filter(|found| module::globals(found).is_some()).unwrap_or_else(|| {
        let module = module::create(name, Dict::new());
        import::modules().set_name(name, module.clone());
        module
    })
}

fn import(name: &Obj<Str>, globals: Option<&Value>, names: Option<&Value>, level: c_int) -> PyResult {
    call_python(|| {
        import::import(name, globals.unwrap_or(Value::none_ref()), names.unwrap_or(Value::none_ref()), level.into())
    })
}

#[exported]
mod functions {
    use super::*;

    fn PyImport_Import(name: &Obj<Str>) -> PyResult {
        call_python(|| import::absolute(name))
    }

    fn PyImport_ImportModule(name: &str) -> PyResult {
        call_python(|| import::module(name))
    }

    fn PyImport_ImportModuleLevelObject(
        name: &Obj<Str>,
        globals: Option<&Value>,
        _: Option<&Object>,
        names: Option<&Value>,
        level: c_int,
    ) -> PyResult {
        import(name, globals, names, level)
    }

    fn PyImport_ImportModuleLevel(
        name: &str,
        globals: Option<&Value>,
        _: Option<&Object>,
        names: Option<&Value>,
        level: c_int,
    ) -> PyResult {
        import(&intern::text(name), globals, names, level)
    }

    fn PyImport_ImportModuleAttr(module: &Obj<Str>, name: &Obj<Str>) -> PyResult {
        ops::get_attr(&import::absolute(module)?, name)
    }

    fn PyImport_ImportModuleAttrString(module: &str, name: &str) -> PyResult {
        ops::get_attr(&import::module(module)?, &intern::text(name))
    }

    fn PyImport_ReloadModule(module: &Value) -> PyResult {
        ops::call(&super::super::imported("importlib", name!("reload"))?, [module])
    }

    fn PyImport_GetModuleDict() -> Lent {
        lend(import::modules().as_value())
    }

    fn PyImport_GetModule(name: &Value) -> PyResult<Option<Value>> {
        import::modules().get(name)
    }

    fn PyImport_AddModuleRef(name: &str) -> PyResult {
        Ok(added(&intern::text(name)))
    }

    fn PyImport_AddModule(name: &str) -> PyResult<Lent> {
        Ok(lend(&added(&intern::text(name))))
    }

    fn PyImport_AddModuleObject(name: &Obj<Str>) -> PyResult<Lent> {
        Ok(lend(&added(name)))
    }
}
