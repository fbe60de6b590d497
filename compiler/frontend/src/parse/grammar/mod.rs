//! Reads a text that the parser has refused a second time, to find the error that CPython reports for it.
//!
//! Each rule takes what it matches, or says [`Stop::Mismatch`] and lets its caller try something else. One that
//! recognises a common mistake stops everything with a message. If none does, the error is "invalid syntax" at the
//! farthest token that any rule looked at.

mod brackets;
mod calls;
mod compound;
mod definitions;
mod escapes;
mod expressions;
mod patterns;
mod statements;
mod strings;
mod targets;

use std::ops::Range;

use crate::diagnostic::{Diagnostic, DiagnosticKind, Stage};
use crate::lexer::{Halt, Kind, Lexer, Token};
use crate::{Mode, Options};

const KEYWORDS: &str = "False None True and as assert async await break class continue def del elif else except \
    finally for from global if import in is lambda nonlocal not or pass raise return try while with yield";

type Span = Range<usize>;

enum Stop {
    Mismatch,
    Error(Box<Diagnostic>),
}

type Read<T> = Result<T, Stop>;

struct Reader<'a> {
    text: &'a str,
    /// Ends with the end of the text, which also stands where the lexer halted.
    tokens: Vec<Token>,
    /// For each token, how many brackets are open after it.
    depths: Vec<usize>,
    next: usize,
    /// The last token that a rule of the language has looked at.
    farthest: usize,
    /// Likewise, but with the guesses at what was meant.
    seen: usize,
    /// Inside a guess, which looks for no mistakes of its own.
    is_guessing: bool,
    nesting: usize,
}

/// `None` if the text is fine.
pub(super) fn first_error(text: &str, options: Options) -> Option<Diagnostic> {
    super::with_stack(text.len(), || read_to_error(text, options))
}

fn read_to_error(text: &str, options: Options) -> Option<Diagnostic> {
    let needs_newline = matches!(options.mode, Mode::Module | Mode::Exec) && !text.ends_with('\n');
    let whole = [text, if needs_newline { "\n" } else { "" }].concat();
    let mut lexer = Lexer::new(&whole);
    let (mut reader, halt) = Reader::new(&whole, &mut lexer);
    let outcome = if options.mode == Mode::Eval { reader.evaluated() } else { reader.module() };
    let has_reached_end = reader.seen + 1 == reader.tokens.len();
    let last = reader.tokens[reader.farthest];
    let is_starved = match &halt {
        Some(halt) if reader.farthest + 1 == reader.tokens.len() => matches!(halt, Halt::Unfinished(_)),
        _ => last.end == whole.len() && &whole[last.start..] != "\n",
    };
    let mut error = match (outcome.err(), halt) {
        (_, Some(Halt::Unfinished(error) | Halt::Layout(error) | Halt::Malformed(error))) if has_reached_end => error,
        (None, _) => return None,
        (Some(Stop::Mismatch), _) if matches!(last.kind, Kind::Indent | Kind::Dedent) => {
            let message = if last.kind == Kind::Indent { "unexpected indent" } else { "unexpected unindent" };
            located(DiagnosticKind::Indentation, message, reader.span_of(reader.farthest))
        }
        // A bad token or an open bracket is likely to be the cause, even if the trouble shows elsewhere.
        (_, Some(Halt::Malformed(error))) if !lexer.is_in_string() => error,
        (_, Some(Halt::Unfinished(_) | Halt::Layout(_)))
            if let Some(error) = lexer.never_closed().filter(|_| !lexer.is_in_string())
                && reader.line(error.span.start) < reader.line(reader.tokens[reader.seen].start) =>
        {
            error
        }
        (Some(Stop::Error(error)), _) => *error,
        (Some(Stop::Mismatch), _) => located(DiagnosticKind::Syntax, "invalid syntax", reader.span_of(reader.farthest)),
    };
    let end = text.strip_suffix('\n').unwrap_or(text).len();
    error.span = error.span.start.min(end)..error.span.end.min(end);
    error.is_for_want_of_input |= is_starved;
    Some(error)
}

fn located(kind: DiagnosticKind, message: impl Into<String>, span: Span) -> Diagnostic {
    Diagnostic::new(kind, message, span).in_stage(Stage::Grammar)
}

/// An error that no other reading of the text can avoid.
fn certain(message: impl Into<String>, span: Span) -> Stop {
    Stop::Error(located(DiagnosticKind::Syntax, message, span).into())
}

impl<'a> Reader<'a> {
    fn new(text: &'a str, lexer: &mut Lexer) -> (Self, Option<Halt>) {
        let (mut tokens, mut depths) = (Vec::new(), Vec::new());
        let halt = loop {
            match lexer.next_token() {
                Ok(Token { kind: Kind::Comment | Kind::LineBreak, .. }) => {}
                Ok(Token { kind: Kind::EndOfText, .. }) => break None,
                Ok(token) => {
                    tokens.push(token);
                    depths.push(lexer.brackets().count());
                }
                Err(halt) => break Some(halt),
            }
        };
        tokens.push(Token { kind: Kind::EndOfText, start: text.len(), end: text.len() });
        depths.push(0);
        (Self { text, tokens, depths, next: 0, farthest: 0, seen: 0, is_guessing: false, nesting: 0 }, halt)
    }

    fn line(&self, offset: usize) -> usize {
        self.text[..offset].matches('\n').count() + 1
    }

    fn text_of(&self, token: Token) -> &'a str {
        &self.text[token.start..token.end]
    }

    fn span_of(&self, index: usize) -> Span {
        let Token { kind, start, end } = self.tokens[index];
        match kind {
            Kind::Indent | Kind::Dedent if self.text[..end].ends_with([' ', '\t']) => end - 1..end - 1,
            // A comment counts as part of the line's end.
            Kind::Newline => {
                let after_code = self.tokens[..index].last().map_or(start, |token| token.end);
                self.text[after_code..start].find('#').map_or(start, |comment| after_code + comment)..start
            }
            _ => start..end,
        }
    }

    fn peek(&mut self) -> Token {
        self.seen = self.seen.max(self.next);
        self.farthest = self.farthest.max(self.next);
        self.tokens[self.next]
    }

    /// Where the next token starts.
    fn start(&mut self) -> usize {
        self.peek().start
    }

    /// From `start` to the end of the last token taken.
    fn since(&self, start: usize) -> Span {
        start..self.tokens[..self.next].last().map_or(start, |token| token.end.max(start))
    }

    /// The next keyword, name or operator. Empty before any other token.
    fn word(&mut self) -> &'a str {
        let token = self.peek();
        if matches!(token.kind, Kind::Name | Kind::Operator) { self.text_of(token) } else { "" }
    }

    fn at(&mut self, word: &str) -> bool {
        self.word() == word
    }

    /// `words` are separated by spaces.
    fn at_any(&mut self, words: &str) -> bool {
        let next = self.word();
        words.split(' ').any(|word| word == next)
    }

    fn take_if(&mut self, is_wanted: bool) -> bool {
        self.next += usize::from(is_wanted);
        is_wanted
    }

    fn eat(&mut self, word: &str) -> bool {
        let is_next = self.at(word);
        self.take_if(is_next)
    }

    fn eat_any(&mut self, words: &str) -> bool {
        let is_next = self.at_any(words);
        self.take_if(is_next)
    }

    fn at_kind(&mut self, kind: Kind) -> bool {
        self.peek().kind == kind
    }

    fn eat_kind(&mut self, kind: Kind) -> bool {
        let is_next = self.at_kind(kind);
        self.take_if(is_next)
    }

    fn expect(&mut self, word: &str) -> Read<()> {
        require(self.eat(word))
    }

    fn at_name(&mut self) -> bool {
        self.at_kind(Kind::Name) && !self.at_any(KEYWORDS)
    }

    fn name(&mut self) -> Read<()> {
        let is_next = self.at_name();
        require(self.take_if(is_next))
    }

    /// Takes a name and `word`, or nothing.
    fn eat_name_and(&mut self, word: &str) -> bool {
        let start = self.next;
        let is_found = self.name().is_ok() && self.eat(word);
        self.next = if is_found { self.next } else { start };
        is_found
    }

    /// Goes back if the rule does not match.
    fn attempt<T>(&mut self, rule: impl FnOnce(&mut Self) -> Read<T>) -> Read<Option<T>> {
        let start = self.next;
        match rule(self) {
            Err(Stop::Mismatch) => {
                self.next = start;
                Ok(None)
            }
            other => other.map(Some),
        }
    }

    /// Tries a rule for the sake of a message, and goes back. The rule may report mistakes.
    fn reread<T>(&mut self, from: usize, rule: impl FnOnce(&mut Self) -> Read<T>) -> Read<Option<T>> {
        if self.is_guessing {
            return Ok(None);
        }
        let before = (std::mem::replace(&mut self.next, from), self.farthest);
        let found = self.attempt(rule);
        (self.next, self.farthest) = before;
        found
    }

    /// What the next tokens cover, if they match the rule. Takes none of them.
    fn guess<T>(&mut self, rule: impl FnOnce(&mut Self) -> Read<T>) -> Read<Option<(T, Span)>> {
        self.reread(self.next, |this| {
            let start = this.start();
            this.is_guessing = true;
            let found = rule(this);
            this.is_guessing = false;
            Ok((found?, this.since(start)))
        })
    }

    fn mistake(&self, message: impl Into<String>, span: Span) -> Stop {
        if self.is_guessing { Stop::Mismatch } else { certain(message, span) }
    }

    fn mistake_here(&self, message: impl Into<String>) -> Stop {
        self.mistake(message, self.span_of(self.next))
    }

    /// At the last token that has been looked at.
    fn mistake_at_last(&self, message: impl Into<String>) -> Stop {
        self.mistake(message, self.span_of(self.seen))
    }

    /// Reports a mistake from `start` to the end of the next tokens, if they match the rule.
    fn suspect<T>(&mut self, start: usize, message: &str, rule: impl FnOnce(&mut Self) -> Read<T>) -> Read<()> {
        self.guess(rule)?.map_or(Ok(()), |(_, span)| Err(self.mistake(message, start..span.end)))
    }

    /// One or more, between commas. Also tells whether there was a comma, which may come last.
    fn listed<T>(&mut self, mut rule: impl FnMut(&mut Self) -> Read<T>) -> Read<(Vec<T>, bool)> {
        let (mut items, mut has_comma) = (vec![rule(self)?], false);
        while self.eat(",") {
            has_comma = true;
            let Some(item) = self.attempt(&mut rule)? else { break };
            items.push(item);
        }
        Ok((items, has_comma))
    }
}

fn require(holds: bool) -> Read<()> {
    if holds { Ok(()) } else { Err(Stop::Mismatch) }
}
