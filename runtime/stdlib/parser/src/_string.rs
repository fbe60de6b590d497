//! `_string`: the parser of `str.format`, for `string.Formatter`.

use ophid_runtime::format::template::{self, Step};
use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;

pub static MODULE: NativeModule = NativeModule {
    name: "_string",
    doc: "Takes format strings apart.",
    functions: &[functions::MEMBERS],
    types: &[],
    init: |_| Ok(()),
};

static PIECES: TypeDef = TypeDef::of::<Parts>("formatteriterator").iterator::<Parts>();
static STEPS: TypeDef = TypeDef::of::<Parts>("fieldnameiterator").iterator::<Parts>();

/// Parses on demand, so that an error comes only after the parts before it.
#[derive(Trace, Payload)]
#[payload(PIECES)]
struct Parts {
    text: Obj<Str>,
    remaining: std::cell::Cell<usize>,
    #[untraced]
    parse: fn(&mut &[u8]) -> PyResult<Option<Value>>,
}

impl Iterate for Parts {
    fn next(this: &Obj<Self>) -> PyResult<Option<Value>> {
        let text = this.text.as_bytes();
        let mut rest = &text[text.len() - this.remaining.get()..];
        let part = (this.parse)(&mut rest);
        this.remaining.set(rest.len());
        part
    }
}

fn piece(rest: &mut &[u8]) -> PyResult<Option<Value>> {
    Ok(template::next_piece(rest)?.map(|piece| {
        let field = piece.field.as_ref();
        Value::from(Tuple::of([
            Str::from_bytes(piece.literal).into(),
            field.map(|field| Str::from_bytes(field.name)).into(),
            field.map(|field| Str::from_bytes(field.spec)).into(),
            field.and_then(|field| Str::from_code_point(field.conversion?)).into(),
        ]))
    }))
}

fn step(rest: &mut &[u8]) -> PyResult<Option<Value>> {
    Ok(template::next_step(rest)?.map(|step| match step {
        Step::Attribute(name) => (true, Str::from_bytes(name)).into(),
        Step::Item(key) => (false, key).into(),
    }))
}

fn as_text(value: &Value) -> PyResult<&Obj<Str>> {
    value.downcast().ok_or_else(|| error!(TypeError, "expected str, got {}", value.type_name()))
}

#[builtins("_string")]
mod functions {
    use super::*;

    /// Iterates over `(literal, field name, format, conversion)`.
    #[def("formatter_parser(template, /)")]
    fn parser(template: &Value) -> PyResult<Obj<Parts>> {
        let text = as_text(template)?;
        Ok(Obj::new(Parts { text: text.clone(), remaining: text.as_bytes().len().into(), parse: piece }))
    }

    /// The first part of a field's name, and an iterator over `(is an attribute, key)` for the rest.
    #[def("formatter_field_name_split(name, /)")]
    fn split(name: &Value) -> PyResult {
        let text = as_text(name)?;
        let mut rest = text.as_bytes();
        let first = template::first_key(&mut rest)?;
        Ok((first, Obj::with_def(&STEPS, Parts { text: text.clone(), remaining: rest.len().into(), parse: step }))
            .into())
    }
}
