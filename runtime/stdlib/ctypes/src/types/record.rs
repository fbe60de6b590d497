//! `Structure` and `Union`. `ctypes._layout` decides where their fields lie.

use ophid_runtime::exec::stack;
use ophid_runtime::import;
use ophid_runtime::object::attribute;
use ophid_runtime::types::object::AttributeName;

use super::field::Field;
use crate::metaclass::{base_class, metaclass};
use crate::prelude::*;

static STRUCTURE_TYPE: TypeDef =
    metaclass("_ctypes.PyCStructType").doc("The metaclass of structures.").members(&[of_class::MEMBERS]);
static UNION_TYPE: TypeDef =
    metaclass("_ctypes.UnionType").doc("The metaclass of unions.").members(&[of_class::MEMBERS]);

pub static STRUCTURE: TypeDef =
    base_class("_ctypes.Structure", &STRUCTURE_TYPE).doc("The base of structures.").members(&[methods::MEMBERS]);
pub static UNION: TypeDef =
    base_class("_ctypes.Union", &UNION_TYPE).doc("The base of unions.").members(&[methods::MEMBERS]);

fn described_base(class: &Obj<Class>) -> Option<(Obj<Class>, Obj<CType>)> {
    class.base().and_then(|base| CType::find(&base).map(|ctype| (base, ctype)))
}

/// For a class that adds no fields, or has not yet.
fn inherit(ctype: &CType, base: &CType) {
    base.is_final.set(true);
    ctype.size.set(base.size.get());
    ctype.alignment.set(base.alignment.get());
    ctype.has_pointer.set(base.has_pointer.get());
    ctype.format.replace(base.format());
    ctype.fields.replace(base.fields.borrow().clone());
}

fn measure(layout: &Value, name: &Obj<Str>) -> PyResult<usize> {
    let number = ops::to_index(&ops::get_attr(layout, name)?, Some(&exc::OverflowError))?;
    usize::try_from(number).map_err(|_| error!(ValueError, "{name} must be a non-negative integer"))
}

/// What an assignment to `_fields_` does.
fn define_fields(class: &Obj<Class>, declared: &Value) -> PyResult<()> {
    let Some(ctype) = CType::find(class) else { fail!(TypeError, "ctypes state is not initialized") };
    if ctype.is_final.get() {
        fail!(AttributeError, "_fields_ is final");
    }
    let (base, inherited) = described_base(class).unzip();
    let is_structure = class.as_value().is_instance(&STRUCTURE_TYPE).into();
    let arguments = [class.as_value(), declared, &is_structure, &base.into()];
    let layout = ops::call_method(&import::module("ctypes._layout")?, name!("get_layout"), arguments)?;
    let (alignment, size) = (measure(&layout, name!("align"))?, measure(&layout, name!("size"))?);
    let format = ops::str(&ops::get_attr(&layout, name!("format_spec"))?)?.to_string();

    let mut fields = inherited.as_ref().map(|base| base.fields.borrow().clone()).unwrap_or_default();
    let mut has_pointer = inherited.is_some_and(|base| base.has_pointer.get());
    for field in ops::to_vec(&ops::get_attr(&layout, name!("fields"))?)? {
        let not_field = |other: Value| error!(TypeError, "fields must be of type CField, got {}", other.type_name());
        let field = field.into_obj::<Field>().map_err(not_field)?;
        let member = CType::of(&field.class)?;
        member.is_final.set(true);
        has_pointer |= member.has_pointer.get();
        ops::set_attr(class.as_value(), &field.name, field.as_value())?;
        fields.push(field);
    }
    if ctype.is_final.replace(true) {
        fail!(AttributeError, "Structure or union cannot contain itself");
    }
    ctype.size.set(size);
    ctype.alignment.set(alignment);
    ctype.has_pointer.set(has_pointer);
    ctype.format.replace(Some(format));
    ctype.fields.replace(fields);
    expose_anonymous(class)
}

fn expose_anonymous(class: &Obj<Class>) -> PyResult<()> {
    let Some(names) = ops::find_attr(class.as_value(), name!("_anonymous_"))? else { return Ok(()) };
    if !ops::is_iterable(&names) {
        fail!(TypeError, "_anonymous_ must be a sequence");
    }
    for name in ops::to_vec(&names)? {
        let Some(name) = name.downcast::<Str>() else {
            fail!(TypeError, "attribute name must be string, not '{}'", name.type_name())
        };
        let Ok(field) = ops::get_attr(class.as_value(), name)?.into_obj::<Field>() else {
            fail!(AttributeError, "'{name}' is specified in _anonymous_ but not in _fields_")
        };
        field.is_anonymous.set(true);
        expose_members(class, &field)?;
    }
    Ok(())
}

/// Makes the members of an anonymous field attributes of `class`.
fn expose_members(class: &Obj<Class>, outer: &Field) -> PyResult<()> {
    stack::check("")?;
    // A type without fields cannot be anonymous, which this lookup reports.
    ops::get_attr(outer.class.as_value(), name!("_fields_"))?;
    let members = CType::of(&outer.class)?.fields.borrow().clone();
    for member in members.iter().map(|member| member.lifted(outer)) {
        if member.is_anonymous.get() {
            expose_members(class, &member)?;
        } else {
            ops::set_attr(class.as_value(), &member.name.clone(), &Value::new(member))?;
        }
    }
    Ok(())
}

#[builtins]
mod of_class {
    use super::*;

    #[def("__init__(self, /, *args, **kwargs)")]
    fn init(this: &Obj<Class>, _: &[Value], _: Keywords) -> PyResult<()> {
        if this.dict().get_name(name!("_abstract_")).is_some() {
            return Ok(());
        }
        let ctype = CType::new(Kind::Record, 0, 0, Some("B".to_owned())).attach(this)?;
        match this.dict().get_name(name!("_fields_")) {
            // A metaclass may rewrite the fields in its `__setattr__`, as those for the other byte order do.
            Some(fields) => ops::set_attr(this.as_value(), name!("_fields_"), &fields)?,
            None => described_base(this).iter().for_each(|(_, base)| inherit(&ctype, base)),
        }
        Ok(())
    }

    #[def("__setattr__(self, name, value, /)")]
    fn set_attribute(this: &Obj<Class>, name: AttributeName, value: &Value) -> PyResult<()> {
        if **name.0 == *"_fields_" && !this.is_immutable() {
            define_fields(this, value)?;
        }
        attribute::store_on_class(this, name.0, Some(value))
    }
}

#[builtins]
mod methods {
    use super::*;

    #[def("__new__(cls, /, *args, **kwargs)")]
    fn new(class: &Obj<Class>, _: &[Value], _: Keywords) -> PyResult<Obj<Data>> {
        Data::new(class)
    }

    #[def("__init__(self, /, *args, **kwargs)")]
    fn init(this: &Obj<Data>, values: &[Value], keywords: Keywords) -> PyResult<()> {
        let ctype = Data::ctype(this)?;
        for (index, value) in values.iter().enumerate() {
            let name = ctype.fields.borrow().get(index).map(|field| field.name.clone());
            let Some(name) = name else { fail!(TypeError, "too many initializers") };
            if keywords.iter().any(|(keyword, _)| **keyword == *name) {
                fail!(TypeError, "duplicate values for field {}", ops::repr(name.as_value())?);
            }
            ops::set_attr(this.as_value(), &name, value)?;
        }
        keywords.iter().try_for_each(|(name, value)| ops::set_attr(this.as_value(), name, value))
    }
}
