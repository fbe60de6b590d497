//! `_tokenize`: the tokens of Python source, with its comments and layout.

use std::cell::RefCell;

use ophid_frontend::lexer::{Halt, Kind, Lexer, Token};
use ophid_runtime::codecs;
use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;

use crate::report;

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
    state: RefCell<State>,
}

struct State {
    lexer: Lexer<'static>,
    /// One for each call of `readline`.
    lines: Vec<Line>,
    is_finished: bool,
}

struct Line {
    /// In the lexer's text, which may have added a newline to it.
    start: usize,
    length: usize,
    is_ascii: bool,
    text: Value,
}

/// The number in the `token` module.
fn number(kind: Kind) -> u32 {
    let of_string = |letter| if letter == 'f' { 59 } else { 62 };
    match kind {
        Kind::EndOfText => 0,
        Kind::Name => 1,
        Kind::Number => 2,
        Kind::String => 3,
        Kind::Newline => 4,
        Kind::Indent => 5,
        Kind::Dedent => 6,
        Kind::Operator => 55,
        Kind::Start(letter) => of_string(letter),
        Kind::Middle(letter) => of_string(letter) + 1,
        Kind::End(letter) => of_string(letter) + 2,
        Kind::Comment => 65,
        Kind::LineBreak => 66,
    }
}

impl State {
    /// A line from 1, and a column in characters. There is a line.
    fn locate(&self, offset: usize) -> (usize, usize) {
        let number = self.lines.partition_point(|line| line.start <= offset);
        let line = &self.lines[number - 1];
        let before = &self.lexer.text()[line.start..offset];
        (number, if line.is_ascii { before.len() } else { before.chars().count() })
    }

    fn tuple(&self, Token { kind, start, end }: Token) -> Value {
        let text = self.lexer.text();
        let Some(last) = self.lines.last().filter(|_| start < text.len()) else {
            let at = Value::from((self.lines.len() + 1, 0));
            return Tuple::of([number(kind).into(), "".into(), at.clone(), at, "".into()]).into();
        };
        let given = last.start + last.length;
        let from = self.locate(start);
        let lines =
            if start >= last.start { last.text.clone() } else { text[self.lines[from.0 - 1].start..given].into() };
        Tuple::of([
            number(kind).into(),
            text[start..end.min(given)].into(),
            from.into(),
            self.locate(end).into(),
            lines,
        ])
        .into()
    }

    fn raise(&self, class: &'static TypeDef, message: &str, (line, column): (usize, usize)) -> Raised {
        let text = self.lexer.text()[self.lines[line - 1].start..].lines().next().unwrap_or_default();
        let details = Tuple::of(["<string>".into(), line.into(), column.into(), text.into()]);
        exceptions::raise_value(class.class().as_value(), &[message.into(), details.into()])
    }

    fn push(&mut self, text: Obj<Str>) -> PyResult<()> {
        let (start, line) = (self.lexer.text().len(), text.to_utf8()?);
        self.lexer.push_line(line);
        self.lines.push(Line { start, length: line.len(), is_ascii: line.is_ascii(), text: text.to_value() });
        if line.contains('\0') {
            return Err(self.raise(&exc::SyntaxError, "source code cannot contain null bytes", (self.lines.len(), 0)));
        }
        Ok(())
    }
}

impl Tokenizer {
    fn read_line(&self) -> PyResult<Option<Obj<Str>>> {
        let Some(line) = ops::call(&self.readline, []).unless(&exc::StopIteration)? else { return Ok(None) };
        let text = match (&self.encoding, line.downcast::<Bytes>(), line.downcast::<Str>()) {
            (Some(encoding), Some(bytes), _) => codecs::decode(bytes.as_slice(), encoding, "replace")?,
            (Some(_), None, _) => fail!(TypeError, "readline() returned a non-bytes object"),
            (None, _, Some(text)) => text.clone(),
            (None, _, None) => fail!(TypeError, "readline() returned a non-string object"),
        };
        Ok((!text.is_empty()).then(|| text.to_exact()))
    }

    fn token(&self, state: &mut State) -> PyResult<Token> {
        loop {
            match state.lexer.next_token() {
                Ok(token) => return Ok(token),
                Err(Halt::Starved) => match self.read_line()? {
                    Some(line) => state.push(line)?,
                    None => state.lexer.finish(),
                },
                Err(Halt::Unfinished(_)) => {
                    let message = "unexpected EOF in multi-line statement";
                    return Err(state.raise(&exc::SyntaxError, message, (state.lines.len(), 0)));
                }
                Err(Halt::Layout(error) | Halt::Malformed(error)) => {
                    let (line, column) = state.locate(error.span.start);
                    return Err(state.raise(report::class(&error), &error.message, (line, column + 1)));
                }
            }
        }
    }
}

impl Iterate for Tokenizer {
    fn next(this: &Obj<Self>) -> PyResult<Option<Value>> {
        let Ok(mut state) = this.state.try_borrow_mut() else {
            fail!(RuntimeError, "the tokenizer is already running")
        };
        if std::mem::replace(&mut state.is_finished, true) {
            return Ok(None);
        }
        let token = this.token(&mut state)?;
        state.is_finished = token.kind == Kind::EndOfText;
        Ok(Some(state.tuple(token)))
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
            state: RefCell::new(State { lexer: Lexer::lenient(), lines: Vec::new(), is_finished: false }),
        }))
    }
}
