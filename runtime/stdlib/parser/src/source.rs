//! The text of a `source` argument.

use ophid_frontend::{Undecodable, declared_encoding, decode_plainly, unify_newlines};
use ophid_runtime::buffer::BytesLike;
use ophid_runtime::codecs;
use ophid_runtime::prelude::*;

use crate::report::Report;

const PEP: &str = "https://peps.python.org/pep-0263/";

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
    decode_plainly(&bytes).or_else(|bad| through_registry(&unify_newlines(&bytes), &bad, filename)).map(Some)
}

/// Every other encoding is one of the program's codecs.
fn through_registry(bytes: &[u8], bad: &Undecodable, filename: &Obj<Str>) -> PyResult<String> {
    let mut report = Report::in_text(&bad.diagnostic, &bad.text);
    if let Some(encoding) = declared_encoding(bytes).filter(|_| report.message.starts_with("unknown encoding")) {
        match codecs::decode(bytes, encoding, "strict").map_err(Raised::catch) {
            Ok(text) => return Ok(text.to_utf8()?.to_owned()),
            Err(error) => {
                let message = &ops::str(error.as_value())?.to_string();
                let start = (report.start.0, 0);
                return Err(Report { message, start, end: start, ..report }.raise(filename));
            }
        }
    }
    if !bad.text[bad.diagnostic.span.clone()].starts_with(char::REPLACEMENT_CHARACTER) {
        report.start.1 = 0;
    }
    let file = if filename.as_bytes().starts_with(b"<") { String::new() } else { format!(" in file {filename}") };
    let ending = format!("{file} on line {}, but no encoding declared; see {PEP} for details", report.start.0);
    let message = &report.message.replace(", but no encoding declared", &ending);
    Err(Report { message, end: report.start, ..report }.raise(filename))
}
