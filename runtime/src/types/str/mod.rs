//! `str`

mod buffer;
pub mod intern;
mod text;

pub use buffer::TextBuffer;
pub use text::code_points;

use crate::prelude::*;

pub static STR: TypeDef = TypeDef::of::<Str>("str").core(Core::Str).subclassable().sequence();
