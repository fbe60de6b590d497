//! Lines, indentation, names and operators.

use ophid_runtime::prelude::*;

use super::literals::Quote;

/// The numbers of the `token` module. The middle and the end of a string with fields follow its start.
pub mod kind {
    pub const END_MARKER: u32 = 0;
    pub const NAME: u32 = 1;
    pub const NUMBER: u32 = 2;
    pub const STRING: u32 = 3;
    pub const NEWLINE: u32 = 4;
    pub const INDENT: u32 = 5;
    pub const DEDENT: u32 = 6;
    pub const OP: u32 = 55;
    pub const F_STRING_START: u32 = 59;
    pub const T_STRING_START: u32 = 62;
    pub const COMMENT: u32 = 65;
    pub const NL: u32 = 66;
}

/// Longest first. Any other character is an operator by itself.
const OPERATORS: &str = "**= //= <<= >>= ... != %= &= ** *= += -= -> // /= := << <= <> == >= >> @= ^= |=";

#[derive(Clone, Copy)]
pub enum Open {
    Bracket,
    /// The literal text of an f-string or t-string.
    Text(Quote),
    /// The expression in its braces.
    Field(Quote),
    /// What follows the colon there.
    Format(Quote),
}

/// A line from 1, a column in characters, and an index into [`State::text`].
#[derive(Clone, Copy, Default)]
pub struct Point {
    pub line: usize,
    pub column: usize,
    pub index: usize,
}

#[derive(Default)]
pub struct State {
    /// The lines that the present token touches. The last always ends in a newline.
    text: String,
    /// The source did not have that newline.
    has_added_newline: bool,
    pub at: Point,
    pub start: Point,
    pub open: Vec<Open>,
    /// The width of each level with a tab as up to 8 columns, and as one.
    indents: Vec<(usize, usize)>,
    dedents: usize,
    /// The logical line has a token.
    is_in_line: bool,
    is_exhausted: bool,
    is_finished: bool,
    /// For the tokens that lie in `text`, which share it.
    shared_text: Option<Value>,
}

pub struct Lexer<'a> {
    pub state: &'a mut State,
    pub read_line: &'a dyn Fn() -> PyResult<String>,
}

impl Lexer<'_> {
    pub fn rest(&self) -> &str {
        &self.state.text[self.state.at.index..]
    }

    pub fn taken(&self) -> &str {
        &self.state.text[self.state.start.index..self.state.at.index]
    }

    pub fn advance(&mut self, bytes: usize) {
        self.state.at.column += self.rest()[..bytes].chars().count();
        self.state.at.index += bytes;
    }

    pub fn eat(&mut self, text: &str) -> bool {
        self.rest().starts_with(text).then(|| self.advance(text.len())).is_some()
    }

    pub fn eat_while(&mut self, accepts: impl Fn(char) -> bool) {
        self.advance(self.rest().len() - self.rest().trim_start_matches(accepts).len());
    }

    /// False at the end of the source. Keeps the lines before if a token has begun in them.
    pub fn next_line(&mut self) -> PyResult<bool> {
        let line = if self.state.is_exhausted { String::new() } else { (self.read_line)()? };
        if line.is_empty() {
            self.state.is_exhausted = true;
            return Ok(false);
        }
        let (is_in_token, state) = (!self.taken().is_empty(), &mut *self.state);
        if !is_in_token {
            state.text.clear();
        }
        state.at = Point { line: state.at.line + 1, column: 0, index: state.text.len() };
        if !is_in_token {
            state.start = state.at;
        }
        (state.has_added_newline, state.shared_text) = (!line.ends_with('\n'), None);
        state.text.extend([line.as_str(), if state.has_added_newline { "\n" } else { "" }]);
        if line.contains('\0') {
            return Err(self.error(&exc::SyntaxError, "source code cannot contain null bytes", self.state.at));
        }
        Ok(true)
    }

    pub fn error(&self, class: &'static TypeDef, message: &str, at: Point) -> Raised {
        let line = self.state.text.trim_end_matches('\n');
        let details = Tuple::of(["<string>".into(), at.line.into(), at.column.into(), line.into()]);
        exceptions::raise_value(class.class().as_value(), &[message.into(), details.into()])
    }

    /// What has been taken since the start.
    pub fn token(&mut self, kind: u32) -> Value {
        let text = self.taken().into();
        self.token_with(kind, text)
    }

    fn token_with(&mut self, kind: u32, text: Value) -> Value {
        let State { start, at, text: lines, has_added_newline, shared_text, .. } = &mut *self.state;
        let lines = shared_text.get_or_insert_with(|| lines[..lines.len() - usize::from(*has_added_newline)].into());
        let ends = [start, at].map(|point| Value::from((point.line, point.column)));
        let [start, end] = ends;
        Tuple::of([kind.into(), text, start, end, lines.clone()]).into()
    }

    /// Forgets the lines before the present one.
    fn begin_token(&mut self) {
        let state = &mut *self.state;
        if state.start.line < state.at.line {
            let before =
                state.text[..state.at.index].chars().rev().take(state.at.column).map(char::len_utf8).sum::<usize>();
            state.text.drain(..state.at.index - before);
            (state.at.index, state.shared_text) = (before, None);
        }
        state.start = state.at;
    }

    pub fn next(&mut self) -> PyResult<Option<Value>> {
        if self.state.is_finished {
            return Ok(None);
        }
        self.scan().map(Some).inspect_err(|_| self.state.is_finished = true)
    }

    fn scan(&mut self) -> PyResult {
        loop {
            self.begin_token();
            if self.state.dedents > 0 {
                self.state.dedents -= 1;
                return Ok(self.token(kind::DEDENT));
            }
            let token = match self.state.open.last().copied() {
                Some(Open::Text(quote)) => return self.string_text(quote, false),
                Some(Open::Format(quote)) => return self.string_text(quote, true),
                _ if !self.rest().is_empty() => self.code()?,
                _ if self.next_line()? => self.indentation()?,
                _ => return self.end(),
            };
            if let Some(token) = token {
                return Ok(token);
            }
        }
    }

    fn end(&mut self) -> PyResult {
        if self.state.is_in_line || !self.state.open.is_empty() {
            let at = Point { column: 0, ..self.state.at };
            return Err(self.error(&exc::SyntaxError, "unexpected EOF in multi-line statement", at));
        }
        self.state.is_finished = self.state.indents.pop().is_none();
        let kind = if self.state.is_finished { kind::END_MARKER } else { kind::DEDENT };
        let at = Value::from((self.state.at.line + 1, 0));
        Ok(Tuple::of([kind.into(), "".into(), at.clone(), at, "".into()]).into())
    }

    fn indentation(&mut self) -> PyResult<Option<Value>> {
        self.eat_while(is_blank);
        if self.state.is_in_line || self.rest().starts_with(['#', '\r', '\n']) {
            return Ok(None);
        }
        let width = self.taken().chars().fold((0, 0), |(wide, narrow), blank| match blank {
            ' ' => (wide + 1, narrow + 1),
            '\t' => (wide / 8 * 8 + 8, narrow + 1),
            _ => (0, 0),
        });
        let (indents, line_end) = (&mut self.state.indents, self.state.text.chars().count());
        self.state.dedents = indents.iter().filter(|level| level.0 > width.0).count();
        indents.truncate(indents.len() - self.state.dedents);
        let (level, at) = (indents.last().copied().unwrap_or_default(), Point { column: line_end, ..self.state.at });
        if level.0 < width.0 && self.state.dedents > 0 {
            return Err(self.error(&exc::IndentationError, "unindent does not match any outer indentation level", at));
        } else if level.0.cmp(&width.0) != level.1.cmp(&width.1) {
            return Err(self.error(&exc::TabError, "inconsistent use of tabs and spaces in indentation", at));
        } else if level.0 == width.0 {
            return Ok(None);
        }
        self.state.indents.push(width);
        Ok(Some(self.token(kind::INDENT)))
    }

    fn code(&mut self) -> PyResult<Option<Value>> {
        self.eat_while(is_blank);
        self.state.start = self.state.at;
        if self.eat("\n") || self.eat("\r\n") {
            let ends_line = self.state.open.is_empty() && std::mem::take(&mut self.state.is_in_line);
            let text = if self.state.has_added_newline && self.rest().is_empty() { "" } else { self.taken() }.into();
            if !ends_line && self.state.has_added_newline {
                self.state.at.column = self.state.start.column;
            }
            return Ok(Some(self.token_with(if ends_line { kind::NEWLINE } else { kind::NL }, text)));
        } else if self.eat("#") {
            self.eat_while(|next| next != '\r' && next != '\n');
            return Ok(Some(self.token(kind::COMMENT)));
        }
        self.state.is_in_line = true;
        if self.eat("\\\n") || self.eat("\\\r\n") {
            return Ok(None);
        }
        let kind = match self.rest().as_bytes() {
            [b'\\', ..] => return Err(self.syntax_error("unexpected character after line continuation character")),
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => self.number()?,
            [b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'"' | b'\'' | 0x80.., ..] => {
                self.eat_while(|next| next.is_ascii_alphanumeric() || next == '_' || !next.is_ascii());
                self.string()?.unwrap_or(kind::NAME)
            }
            _ => self.operator(),
        };
        Ok(Some(self.token(kind)))
    }

    pub fn syntax_error(&self, message: &str) -> Raised {
        self.error(&exc::SyntaxError, message, self.state.at)
    }

    fn operator(&mut self) -> u32 {
        match (self.rest().as_bytes().first(), self.state.open.last()) {
            (Some(b':'), Some(&Open::Field(quote))) => self.state.open.push(Open::Format(quote)),
            (Some(b'(' | b'[' | b'{'), _) => self.state.open.push(Open::Bracket),
            (Some(b')' | b']' | b'}'), _) => _ = self.state.open.pop(),
            _ if let Some(long) = OPERATORS.split(' ').find(|long| self.rest().starts_with(long)) => {
                self.advance(long.len() - 1)
            }
            _ => {}
        }
        self.advance(1);
        kind::OP
    }
}

fn is_blank(character: char) -> bool {
    matches!(character, ' ' | '\t' | '\x0c')
}
