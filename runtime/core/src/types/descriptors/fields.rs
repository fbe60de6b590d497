//! The descriptors of computed attributes and of slots.

use super::{instance_of, reduce_to_attribute};
use crate::object::descriptor::{Content, GetSet, SlotMember};
use crate::prelude::*;

pub static GETSET_DESCRIPTOR: TypeDef = TypeDef::of::<GetSet>("getset_descriptor").members(&[methods::MEMBERS]);
pub static MEMBER_DESCRIPTOR: TypeDef = TypeDef::of::<SlotMember>("member_descriptor").members(&[methods::MEMBERS]);

#[derive(Clone, Copy)]
enum Field<'a> {
    Computed(&'a Obj<GetSet>),
    Stored(&'a Obj<SlotMember>),
}

impl<'a> FromArg<'a> for Field<'a> {
    fn from_arg(value: &'a Value, place: Place) -> PyResult<Self> {
        value.downcast().map_or_else(|| FromArg::from_arg(value, place).map(Field::Stored), |f| Ok(Field::Computed(f)))
    }
}

impl<'a> Field<'a> {
    fn name(self) -> Obj<Str> {
        match self {
            Field::Computed(field) => Str::from_text(field.name),
            Field::Stored(field) => field.name.clone(),
        }
    }

    fn owner(self) -> &'a Obj<Class> {
        match self {
            Field::Computed(field) => &field.owner,
            Field::Stored(field) => &field.owner,
        }
    }

    fn write(self, instance: &Value, value: Option<&Value>) -> PyResult<()> {
        match self {
            Field::Computed(field) => field.write(instance, value),
            Field::Stored(field) => field.write(instance, value),
        }
    }
}

#[builtins]
mod methods {
    use super::*;

    #[def("__get__(self, instance, owner=None, /)")]
    fn get(this: Field, instance: &Value, owner: &Value) -> PyResult {
        match (this, instance_of(instance, owner)?) {
            (Field::Computed(field), Some(instance)) => field.read(instance),
            (Field::Stored(field), Some(instance)) => field.read(instance),
            (Field::Computed(field), None) => Ok(field.to_value()),
            (Field::Stored(field), None) => Ok(field.to_value()),
        }
    }

    #[def("__set__(self, instance, value, /)")]
    fn set(this: Field, instance: &Value, value: &Value) -> PyResult<()> {
        this.write(instance, Some(value))
    }

    #[def("__delete__(self, instance, /)")]
    fn delete(this: Field, instance: &Value) -> PyResult<()> {
        this.write(instance, None)
    }

    #[def("__repr__(self, /)")]
    fn repr(this: Field) -> String {
        let kind = if matches!(this, Field::Stored(_)) { "member" } else { "attribute" };
        format!("<{kind} '{}' of '{}' objects>", this.name(), this.owner().message_name())
    }

    #[def("__reduce__(self, /)")]
    fn reduce(this: Field) -> PyResult {
        reduce_to_attribute(this.owner().to_value(), this.name().into())
    }

    #[read_only("__name__")]
    fn name(this: Field) -> Obj<Str> {
        this.name()
    }

    #[getter("__qualname__")]
    fn qualname(this: Field) -> String {
        format!("{}.{}", this.owner().qualname.get(), this.name())
    }

    #[read_only("__objclass__")]
    fn owner(this: Field) -> Obj<Class> {
        this.owner().clone()
    }

    #[getter("__doc__")]
    fn doc(this: Field) -> Option<String> {
        let doc = match this {
            Field::Computed(field) if let Some(foreign) = field.foreign => return foreign.doc(),
            Field::Stored(field) if let Content::Foreign(foreign) = field.content => return foreign.doc(),
            Field::Computed(field) => field.doc,
            Field::Stored(field) if let Content::ReadOnly { doc, .. } = field.content => doc,
            Field::Stored(_) => return None,
        };
        (!doc.is_empty()).then(|| doc.to_owned())
    }
}
