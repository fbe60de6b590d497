//! The annotations of a class. They are kept under names that its instances and subclasses do not ask for.

use super::attributes::check_mutable;
use crate::object::{attribute, descriptor};
use crate::prelude::*;
use crate::types::annotations;

pub(super) use members::MEMBERS;

/// What the body assigned to `public`, or else what is kept under `private`.
fn stored(class: &Obj<Class>, public: &Obj<Str>, private: &Obj<Str>) -> PyResult<Option<Value>> {
    if class.is_native() {
        return Err(attribute::missing(class.as_value(), public));
    }
    let found = class.dict().get_name(public).or_else(|| class.dict().get_name(private));
    found.map(|found| descriptor::get(found, None, class)).transpose()
}

#[builtins("type")]
mod members {
    use super::*;

    #[getter("__annotate__")]
    fn annotate(this: &Obj<Class>) -> PyResult {
        Ok(stored(this, name!("__annotate__"), name!("__annotate_func__"))?.unwrap_or_else(|| {
            this.set_own(name!("__annotate_func__"), Some(Value::NONE));
            Value::NONE
        }))
    }

    #[setter("__annotate__")]
    fn set_annotate(this: &Obj<Class>, annotate: Option<&Value>) -> PyResult<()> {
        check_mutable(this, "__annotate__")?;
        let annotate = annotations::checked_annotate(annotate)?;
        this.set_own(name!("__annotate_func__"), Some(annotate.clone()));
        if !annotate.is_none() {
            this.set_own(name!("__annotations_cache__"), None);
        }
        Ok(())
    }

    #[getter("__annotations__")]
    fn get_annotations(this: &Obj<Class>) -> PyResult {
        if let Some(known) = stored(this, name!("__annotations__"), name!("__annotations_cache__"))? {
            return Ok(known);
        }
        let evaluated = annotations::evaluate(&ops::get_attr(this.as_value(), name!("__annotate__"))?)?;
        this.set_own(name!("__annotations_cache__"), Some(evaluated.to_value()));
        Ok(evaluated.into())
    }

    #[setter("__annotations__")]
    fn set_annotations(this: &Obj<Class>, value: Option<&Value>) -> PyResult<()> {
        check_mutable(this, "__annotations__")?;
        if this.dict().get_name(name!("__annotations__")).is_some() {
            this.set_own(name!("__annotations__"), value.cloned());
            this.set_own(name!("__annotations_cache__"), None);
        } else if this.set_own(name!("__annotations_cache__"), value.cloned()).is_none() && value.is_none() {
            fail!(AttributeError, "__annotations__");
        }
        this.set_own(name!("__annotate_func__"), None);
        this.set_own(name!("__annotate__"), None);
        Ok(())
    }
}
