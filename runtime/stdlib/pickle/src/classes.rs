//! Tells what a class leaves to its built-in base, so that a call may be spared.

use ophid_runtime::object::instance;
use ophid_runtime::prelude::*;
use ophid_runtime::types::object::OBJECT;

pub fn inherits(class: &Obj<Class>, base: &'static TypeDef, name: &Obj<Str>) -> bool {
    let [own, inherited] = [class, base.class()].map(|class| class.lookup(name).map(|found| found.identity()));
    own == inherited
}

/// Whether instances hold nothing but attributes, and give them out in the usual way.
pub fn is_ordinary(class: &Obj<Class>) -> bool {
    std::ptr::eq(class.def(), &OBJECT)
        && !class.is_native()
        && !class.has_foreign_base(|_| true)
        && inherits(class, &OBJECT, name!("__getattribute__"))
}

/// A method that the object or its class has in place of the one in `base`.
pub fn overridden(object: &Value, base: &'static TypeDef, name: &Obj<Str>) -> PyResult<Option<Value>> {
    if instance::get(object, name).is_none() && inherits(&object.class(), base, name) {
        return Ok(None);
    }
    ops::find_attr(object, name)
}
