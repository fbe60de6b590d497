//! `SyntaxError`, which says where the mistake is.

use super::initialize;
use crate::prelude::*;
use crate::types::str::TextBuffer;

pub const MESSAGE: u32 = 0;
pub const FILENAME: u32 = 1;
pub const LINE: u32 = 2;
pub const OFFSET: u32 = 3;
pub const TEXT: u32 = 4;
pub const END_LINE: u32 = 5;
pub const END_OFFSET: u32 = 6;
pub const METADATA: u32 = 7;

#[builtins("SyntaxError")]
pub mod members {
    use super::*;

    #[def("__init__(self, /, *args, **kwargs)")]
    fn init(this: &Obj<Exception>, args: &[Value], keywords: Keywords) -> PyResult<()> {
        initialize(this, args, keywords)?;
        args.first().into_iter().for_each(|message| this.set_field(MESSAGE, Some(message)));
        let [_, details] = args else { return Ok(()) };
        let details = ops::to_vec(details)?;
        match details.len() {
            given @ ..=3 => fail!(TypeError, "function takes at least 4 arguments ({given} given)"),
            given @ 8.. => fail!(TypeError, "function takes at most 7 arguments ({given} given)"),
            5 => fail!(TypeError, "end_offset must be provided when end_lineno is provided"),
            _ => (FILENAME..=METADATA).zip(0..).for_each(|(field, index)| this.set_field(field, details.get(index))),
        }
        Ok(())
    }

    #[def("__str__(self, /)")]
    fn str(this: &Obj<Exception>) -> PyResult<TextBuffer> {
        let mut text = TextBuffer::default();
        text.push_str(&*ops::str(&this.field(MESSAGE).unwrap_or_default())?);
        let path = this.field(FILENAME).unwrap_or_default();
        let file = path
            .downcast::<Str>()
            .and_then(|path| path.as_bytes().rsplit(|byte| *byte == crate::os::path::SEPARATOR as u8).next());
        let line = this.field(LINE).and_then(|line| line.as_small_int());
        if file.is_some() || line.is_some() {
            text.push_text(" (");
            text.push_bytes(file.unwrap_or_default());
            if let Some(line) = line {
                write!(text, "{}line {line}", if file.is_some() { ", " } else { "" });
            }
            text.push_text(")");
        }
        Ok(text)
    }
}
