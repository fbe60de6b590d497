//! `str`

mod buffer;
pub mod intern;
mod methods;
mod sequence;
mod text;
pub mod unicode;

pub use buffer::TextBuffer;
pub use text::code_points;

use super::strings::iterator::Cursor;
use crate::prelude::*;

pub static STR: TypeDef = TypeDef::of::<Str>("str")
    .doc("An immutable sequence of Unicode code points.")
    .core(Core::Str)
    .converts(|object| ops::str(object).map(Value::from))
    .members(&[
        &super::strings::STR_METHODS,
        sequence::methods::MEMBERS,
        methods::own::MEMBERS,
        crate::format::STR_MEMBERS,
    ])
    .items(sequence::ITEMS)
    .subclassable()
    .sequence();

pub(super) static STR_ITERATOR: TypeDef = Cursor::type_def("str_iterator");
static STR_ASCII_ITERATOR: TypeDef = Cursor::type_def("str_ascii_iterator");
