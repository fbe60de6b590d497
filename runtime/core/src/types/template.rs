//! What a template string literal gives: the types of `string.templatelib`.

use std::cell::Cell;

use crate::prelude::*;
use crate::types::class::generic_alias;
use crate::types::str::TextBuffer;

pub static TEMPLATE: TypeDef = TypeDef::of::<Template>("string.templatelib.Template")
    .doc("Literal text with interpolations in between.")
    .members(&[members::MEMBERS])
    .sequence();
pub static INTERPOLATION: TypeDef = TypeDef::of::<Interpolation>("string.templatelib.Interpolation")
    .doc("One replacement field of a template.")
    .members(&[interpolation::MEMBERS])
    .fill(|dict| {
        let names = ["value", "expression", "conversion", "format_spec"].map(Value::from);
        dict.set_name(name!("__match_args__"), Tuple::of(names).into());
    });
static TEMPLATE_ITERATOR: TypeDef = TypeDef::of::<Parts>("string.templatelib.TemplateIter").iterator::<Parts>();

#[derive(Trace, Payload)]
#[payload(TEMPLATE)]
pub struct Template {
    /// One more than the interpolations.
    strings: Obj<Tuple>,
    interpolations: Obj<Tuple>,
}

#[derive(Trace, Payload)]
#[payload(INTERPOLATION)]
pub struct Interpolation {
    pub value: Value,
    pub expression: Value,
    pub conversion: Value,
    pub format_spec: Value,
}

#[derive(Trace, Payload)]
#[payload(TEMPLATE_ITERATOR)]
struct Parts {
    template: Obj<Template>,
    position: Cell<usize>,
}

impl Template {
    pub fn create(strings: Vec<Value>, interpolations: Vec<Value>) -> Value {
        Value::new(Template { strings: Tuple::from_vec(strings), interpolations: Tuple::from_vec(interpolations) })
    }

    /// Strings and interpolations take turns.
    fn part(&self, position: usize) -> Option<&Value> {
        [&self.strings, &self.interpolations][position % 2].get(position / 2)
    }

    fn parts(&self) -> impl Iterator<Item = &Value> {
        (0..).map_while(|position| self.part(position))
    }

    /// Joins strings that follow each other, and puts an empty one between interpolations.
    fn assemble<'a>(parts: impl Iterator<Item = &'a Value>) -> PyResult {
        let (mut strings, mut interpolations, mut text) = (Vec::new(), Vec::new(), TextBuffer::default());
        for part in parts {
            if let Some(more) = part.downcast::<Str>() {
                text.push_str(more);
            } else if part.downcast::<Interpolation>().is_some() {
                strings.push(std::mem::take(&mut text).into());
                interpolations.push(part.clone());
            } else {
                let actual = part.type_name();
                fail!(TypeError, "Template.__new__ *args need to be of type 'str' or 'Interpolation', got {actual}");
            }
        }
        strings.push(text.into());
        Ok(Template::create(strings, interpolations))
    }
}

impl Iterate for Parts {
    fn next(this: &Obj<Self>) -> PyResult<Option<Value>> {
        let mut parts = std::iter::from_fn(|| this.template.part(this.position.replace(this.position.get() + 1)));
        Ok(parts.find(|part| !part.downcast::<Str>().is_some_and(|text| text.is_empty())).cloned())
    }
}

#[builtins("string.templatelib.Template")]
mod members {
    use super::*;

    #[def("__new__(cls, /, *args, **kwargs)")]
    fn new(_: &Value, parts: &[Value], keywords: Keywords) -> PyResult {
        if !keywords.is_empty() {
            fail!(TypeError, "Template.__new__ only accepts *args arguments");
        }
        Template::assemble(parts.iter())
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Template>) -> PyResult<String> {
        let (strings, fields) = (ops::repr(this.strings.as_value())?, ops::repr(this.interpolations.as_value())?);
        Ok(format!("Template(strings={strings}, interpolations={fields})"))
    }

    #[def("__iter__(self, /)")]
    fn iter(this: &Obj<Template>) -> Value {
        Value::new(Parts { template: this.clone(), position: Cell::new(0) })
    }

    #[def("__add__(self, value, /)")]
    fn add(this: &Obj<Template>, other: &Value) -> PyResult {
        let Some(other) = other.downcast::<Template>() else {
            let (own, other) = (TEMPLATE.name(), other.type_name());
            fail!(TypeError, "can only concatenate {own} (not \"{other}\") to {own}")
        };
        Template::assemble(this.parts().chain(other.parts()))
    }

    /// How to pickle the template.
    #[def("__reduce__(self, /)")]
    fn reduce(this: &Obj<Template>) -> PyResult {
        let library = crate::import::module("string.templatelib")?;
        Ok((ops::get_attr(&library, name!("_template_unpickle"))?, (strings(this), interpolations(this))).into())
    }

    /// The class with type arguments.
    #[def("__class_getitem__(cls, key, /)")]
    fn class_getitem(class: &Obj<Class>, key: &Value) -> PyResult {
        generic_alias(class, key)
    }

    /// The literal text around the interpolations.
    #[getter("strings")]
    fn strings(this: &Obj<Template>) -> Obj<Tuple> {
        this.strings.clone()
    }

    /// The replacement fields.
    #[getter("interpolations")]
    fn interpolations(this: &Obj<Template>) -> Obj<Tuple> {
        this.interpolations.clone()
    }

    /// The value of each interpolation.
    #[getter("values")]
    fn values(this: &Obj<Template>) -> Obj<Tuple> {
        let fields = this.interpolations.iter().filter_map(Value::downcast::<Interpolation>);
        Tuple::from_vec(fields.map(|field| field.value.clone()).collect())
    }
}

#[builtins("string.templatelib.Interpolation")]
mod interpolation {
    use super::*;

    #[def("__new__(cls, value, expression='', conversion=None, format_spec='')")]
    fn new(
        _: &Value,
        value: &Value,
        expression: &Obj<Str>,
        conversion: Option<&Obj<Str>>,
        spec: &Obj<Str>,
    ) -> PyResult {
        if conversion.is_some_and(|letter| !matches!(letter.as_bytes(), b"s" | b"a" | b"r")) {
            fail!(ValueError, "Interpolation() argument 'conversion' must be one of 's', 'a' or 'r'");
        }
        Ok(Value::new(Interpolation {
            value: value.clone(),
            expression: expression.to_value(),
            conversion: conversion.cloned().into(),
            format_spec: spec.to_value(),
        }))
    }

    fn arguments(this: &Obj<Interpolation>) -> Obj<Tuple> {
        Tuple::of([value(this), expression(this), conversion(this), format_spec(this)])
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Interpolation>) -> PyResult<String> {
        Ok(format!("Interpolation{}", ops::repr(arguments(this).as_value())?))
    }

    /// How to pickle the interpolation.
    #[def("__reduce__(self, /)")]
    fn reduce(this: &Obj<Interpolation>) -> Value {
        (this.as_value().class(), arguments(this)).into()
    }

    /// The class with type arguments.
    #[def("__class_getitem__(cls, key, /)")]
    fn class_getitem(class: &Obj<Class>, key: &Value) -> PyResult {
        generic_alias(class, key)
    }

    /// What the expression gave.
    #[getter("value")]
    fn value(this: &Obj<Interpolation>) -> Value {
        this.value.clone()
    }

    /// The source of the expression.
    #[getter("expression")]
    fn expression(this: &Obj<Interpolation>) -> Value {
        this.expression.clone()
    }

    /// The letter after `!`, or None.
    #[getter("conversion")]
    fn conversion(this: &Obj<Interpolation>) -> Value {
        this.conversion.clone()
    }

    /// The text after `:`.
    #[getter("format_spec")]
    fn format_spec(this: &Obj<Interpolation>) -> Value {
        this.format_spec.clone()
    }
}
