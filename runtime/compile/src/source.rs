//! The text of a `source` argument.

use ophid_frontend::{decode, unify_newlines};
use ophid_runtime::buffer::BytesLike;
use ophid_runtime::prelude::*;

use crate::report::Report;

/// With lines that end in `\n`. `None` if the source is neither a string nor a buffer.
pub fn text(source: &Value, filename: &Obj<Str>) -> PyResult<Option<String>> {
    let refuse_null = |bytes: &[u8]| match bytes.contains(&0) {
        true => Err(error!(SyntaxError, "source code string cannot contain null bytes")),
        false => Ok(()),
    };
    if let Some(text) = source.downcast::<Str>() {
        let bytes = text.to_utf8()?.as_bytes();
        refuse_null(bytes)?;
        return Ok(Some(String::from_utf8_lossy(&unify_newlines(bytes)).into_owned()));
    }
    let Some(buffer) = BytesLike::find(source)? else { return Ok(None) };
    let bytes = buffer.bytes().to_vec();
    refuse_null(&bytes)?;
    decode(&bytes).map(Some).map_err(|bad| Report::in_text(&bad.diagnostic, &bad.text).raise(filename))
}
