//! `_json`: the scanner and the encoder behind `json`.

mod encoder;
mod scanner;
mod strings;

use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;
use ophid_runtime::types::str::TextBuffer;

pub static MODULE: NativeModule = NativeModule {
    name: "_json",
    doc: "The fast parts of the json package.",
    functions: &[functions::MEMBERS],
    types: &[],
    init: |globals| {
        globals.set_name(name!("make_scanner"), scanner::SCANNER.class().to_value());
        globals.set_name(name!("make_encoder"), encoder::ENCODER.class().to_value());
        QUOTERS
            .get(|| [name!("encode_basestring"), name!("encode_basestring_ascii")].map(|name| globals.get_name(name)));
        Ok(())
    },
};

/// The two functions that quote a string, which the encoder need not call.
static QUOTERS: Lazy<[Option<Value>; 2]> = Lazy::new();

/// Whether `function` escapes all beyond ASCII, if it is one of this module's.
fn escapes_unicode(function: &Value) -> Option<bool> {
    QUOTERS.peek()?.iter().flatten().position(|quoter| quoter.is(function)).map(|position| position == 1)
}

/// How deeply arrays and objects may nest, however large the stack is.
const DEEPEST: usize = 100_000;

#[inline]
fn check_depth(depth: usize, doing: &str) -> PyResult<()> {
    if depth > DEEPEST {
        fail!(RecursionError, "maximum recursion depth exceeded{doing}");
    }
    ophid_runtime::exec::stack::check(doing)
}

fn text_argument(value: &Value) -> PyResult<&Obj<Str>> {
    value.downcast().ok_or_else(|| error!(TypeError, "first argument must be a string, not {}", value.type_name()))
}

fn quote(text: &Value, escapes_unicode: bool) -> PyResult<TextBuffer> {
    let text = text_argument(text)?;
    let mut output = TextBuffer::with_capacity(text.as_bytes().len() + 2);
    strings::write(text, escapes_unicode, &mut output);
    Ok(output)
}

#[builtins("_json")]
mod functions {
    use super::*;

    /// Read the string whose opening quote lies just before end. Return it, and the index after its closing quote.
    #[def("scanstring(string, end, strict=True, /)")]
    fn scan_string(text: &Value, start: i64, is_strict: bool) -> PyResult<(Obj<Str>, usize)> {
        let text = text_argument(text)?;
        let Some(start) = usize::try_from(start).ok().filter(|start| *start <= text.len()) else {
            fail!(ValueError, "end is out of bounds");
        };
        let mut cursor = strings::Cursor::new(text, start);
        Ok((cursor.string(is_strict, |plain| text.part(plain))?, cursor.index()))
    }

    /// A string as JSON.
    #[def("encode_basestring(s, /)")]
    fn quote_unicode(text: &Value) -> PyResult<TextBuffer> {
        quote(text, false)
    }

    /// A string as JSON, in ASCII.
    #[def("encode_basestring_ascii(s, /)")]
    fn quote_ascii(text: &Value) -> PyResult<TextBuffer> {
        quote(text, true)
    }
}
