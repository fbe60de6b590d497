//! The names of characters. They are large, so only a program that has `unicodedata` knows them.

use crate::prelude::*;
use crate::types::str::TextBuffer;

fn unicodedata(feature: &str) -> PyResult {
    let module = crate::import::module("unicodedata").unless(&exc::ImportError)?;
    module.ok_or_else(|| error!(UnicodeError, "{feature} not supported (can't load unicodedata module)"))
}

/// The character that a `\N` escape names.
pub(super) fn look_up(name: &[u8]) -> PyResult<Option<u32>> {
    let name = String::from_utf8_lossy(name).into_owned().into();
    let found = ops::call_method(&unicodedata("\\N escapes")?, name!("lookup"), [&name]).unless(&exc::KeyError)?;
    Ok(found.and_then(|found| found.downcast::<Str>()?.as_code_point()))
}

/// What `namereplace` puts in place of some characters.
pub(super) fn escape(points: &[u32]) -> PyResult<TextBuffer> {
    let (module, mut output) = (unicodedata("'namereplace'")?, TextBuffer::default());
    for &point in points {
        let name = ops::call_method(&module, name!("name"), [&Str::from_code_point(point).into(), Value::none_ref()])?;
        match name.downcast::<Str>() {
            Some(name) => write!(output, "\\N{{{name}}}"),
            None => output.push_escape(point),
        }
    }
    Ok(output)
}
