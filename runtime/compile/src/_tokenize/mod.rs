//! `_tokenize`: the tokens of Python source, with its comments and layout.
//!
//! The parser's lexer will not do: this one reads a line only when it must, and accepts much that is not Python.

mod lexer;
mod literals;

use std::cell::RefCell;

use ophid_runtime::codecs;
use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;

use lexer::Lexer;

pub static MODULE: NativeModule = NativeModule {
    name: "_tokenize",
    doc: "Splits Python source into tokens.",
    functions: &[],
    types: &[&TOKENIZER],
    init: |_| Ok(()),
};

static TOKENIZER: TypeDef =
    TypeDef::of::<Tokenizer>("_tokenize.TokenizerIter").members(&[tokenizer::MEMBERS]).iterator::<Tokenizer>();

#[derive(Trace, Payload)]
#[payload(TOKENIZER)]
struct Tokenizer {
    readline: Value,
    #[untraced]
    encoding: Option<String>,
    #[untraced]
    state: RefCell<lexer::State>,
}

impl Tokenizer {
    /// Empty at the end.
    fn read_line(&self) -> PyResult<String> {
        let Some(line) = ops::call(&self.readline, []).unless(&exc::StopIteration)? else { return Ok(String::new()) };
        let text = match (&self.encoding, line.downcast::<Bytes>(), line.downcast::<Str>()) {
            (Some(encoding), Some(bytes), _) => codecs::decode(bytes.as_slice(), encoding, "replace")?,
            (Some(_), None, _) => fail!(TypeError, "readline() returned a non-bytes object"),
            (None, _, Some(text)) => text.clone(),
            (None, _, None) => fail!(TypeError, "readline() returned a non-string object"),
        };
        Ok(text.to_utf8()?.to_owned())
    }
}

impl Iterate for Tokenizer {
    fn next(this: &Obj<Self>) -> PyResult<Option<Value>> {
        let Ok(mut state) = this.state.try_borrow_mut() else {
            fail!(RuntimeError, "the tokenizer is already running")
        };
        Lexer { state: &mut state, read_line: &|| this.read_line() }.next()
    }
}

#[builtins("_tokenize.TokenizerIter")]
mod tokenizer {
    use super::*;

    #[def("__new__(cls, readline, /, *, extra_tokens, encoding=...)")]
    fn new(_: &Value, readline: &Value, extra_tokens: bool, encoding: Option<&str>) -> PyResult<Obj<Tokenizer>> {
        if !extra_tokens {
            fail!(NotImplementedError, "TokenizerIter needs extra_tokens=True");
        }
        Ok(Obj::new(Tokenizer {
            readline: readline.clone(),
            encoding: encoding.map(str::to_owned),
            state: RefCell::default(),
        }))
    }
}
