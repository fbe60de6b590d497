//! Formatting: the language of format specifications, `str.format`, and the `%` operator.

mod digits;
mod fields;
mod number;
mod percent;
mod spec;
pub mod template;

pub use digits::float_repr;
pub use number::{complex, float, group_fraction, int, write_float, write_groups, write_int};
pub use percent::percent_bytes;
pub use percent::percent_str;
pub use spec::{Align, Spec};

use crate::call::Member;
use crate::prelude::*;
use crate::types::str::TextBuffer;

/// The methods of `str` that format.
pub const STR_MEMBERS: &[Member] = methods::MEMBERS;

/// `str.__format__`, for a specification that is not empty.
fn text(text: &Obj<Str>, spec: &Str) -> PyResult<Obj<Str>> {
    let spec = Spec::parse(spec, text.as_value(), Some('s'), Align::Left)?;
    let refused = match spec.sign {
        _ if spec.kind != Some('s') => return Err(spec.unknown_kind(text.as_value())),
        Some(' ') => "Space",
        Some(_) => "Sign",
        None if spec.drops_negative_zero => "Negative zero coercion (z)",
        None if spec.is_alternate => "Alternate form (#)",
        None if spec.align == Align::AfterSign => "'=' alignment",
        None => {
            let length = text.len().min(spec.precision.unwrap_or(usize::MAX));
            let mut out = TextBuffer::with_capacity(text.as_bytes().len() + 16);
            spec.pad(&mut out, "", &text.as_bytes()[..text.byte_offset(length)], length)?;
            return Ok(out.finish());
        }
    };
    fail!(ValueError, "{refused} not allowed in string format specifier")
}

#[builtins("str")]
mod methods {
    use super::fields::{self, Source};
    use crate::prelude::*;

    /// The string padded or cut, as the specification says.
    #[def("__format__(self, format_spec, /)")]
    fn format_self(this: &Obj<Str>, spec: &Obj<Str>) -> PyResult<Obj<Str>> {
        if spec.is_empty() { ops::str(this.as_value()) } else { super::text(this, spec) }
    }

    /// The string with each field in braces replaced by an argument.
    #[def("format(self, /, *args, **kwargs)")]
    fn format(this: &Obj<Str>, args: &[Value], keywords: Keywords) -> PyResult<Obj<Str>> {
        fields::fill(this, Source::Arguments(args, keywords))
    }

    /// The string with each field in braces replaced by an item of the mapping.
    #[def("format_map(self, mapping, /)")]
    fn format_map(this: &Obj<Str>, mapping: &Value) -> PyResult<Obj<Str>> {
        fields::fill(this, Source::Mapping(mapping))
    }

    #[operators(Mod)]
    fn percent(template: &Value, args: &Value, _op: BinaryOp) -> PyResult {
        let Some(template) = template.downcast::<Str>() else { return Ok(Value::NOT_IMPLEMENTED) };
        super::percent::percent_str(template, args).map(Value::from)
    }
}
