//! The tokens of declarations.

use super::{Phase, Reader};
use crate::errors::{Problem, Read, Stop};
use crate::scanner::{Scanner, is_name_part, is_name_start, is_space};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Space,
    Name,
    /// Like a name, but it starts with a digit or the like.
    NameToken,
    Literal,
    ParameterReference,
    /// Punctuation, `#WORD` or `<!WORD`.
    Symbol,
}

pub struct Token {
    pub kind: Kind,
    pub text: String,
    pub offset: usize,
}

pub fn scan(scanner: &mut Scanner) -> Read<Token> {
    let offset = scanner.at;
    let (kind, followers) = match scanner.peek_char()? {
        ' ' | '\t' | '\n' | '\r' => {
            scanner.spaces();
            (Kind::Space, None)
        }
        quote @ ('"' | '\'') => {
            scanner.at += 1;
            scanner.through(quote.encode_utf8(&mut [0; 4]))?;
            (Kind::Literal, Some(">%["))
        }
        '%' if !scanner.rest().as_bytes().get(1).copied().is_some_and(is_space) => {
            scanner.parameter_reference()?;
            (Kind::ParameterReference, None)
        }
        '%' | '(' | ')' | '[' | ']' | '|' | ',' | '>' => {
            scanner.at += 1;
            (Kind::Symbol, None)
        }
        '?' | '*' | '+' if scanner.text[..offset].ends_with(|c| c == ')' || is_name_part(c)) => {
            scanner.at += 1;
            (Kind::Symbol, None)
        }
        first @ ('#' | '<') => {
            scanner.expect(if first == '#' { "#" } else { "<!" })?;
            scanner.name()?;
            (Kind::Symbol, Some(if first == '#' { ")>%|" } else { "%" }))
        }
        first if is_name_part(first) => {
            scanner.name_parts();
            (if is_name_start(first) { Kind::Name } else { Kind::NameToken }, Some(">),|[%?*+"))
        }
        _ => return scanner.invalid(),
    };
    match (followers, scanner.peek()) {
        (Some(_), Err(_)) if !scanner.is_final => Err(Stop::Partial),
        (Some(followers), Ok(next)) if !is_space(next) && !followers.as_bytes().contains(&next) => scanner.invalid(),
        _ => Ok(Token { kind, text: scanner.since(offset).into(), offset }),
    }
}

/// A whole declaration, read from the front. Its last token is `>` or `[`.
pub struct Tokens {
    pub all: Vec<Token>,
    next: usize,
}

impl Reader<'_> {
    pub(super) fn declaration_tokens(&self, scanner: &mut Scanner) -> Read<Tokens> {
        let mut written = vec![scan(scanner)?];
        while written.last().is_some_and(|last| last.text != ">" && last.text != "[") {
            if scanner.is_at_end() && scanner.is_final {
                return Problem::NoElements.at(scanner.at);
            }
            written.push(scan(scanner)?);
        }
        let mut all = Vec::new();
        written.into_iter().try_for_each(|token| self.push_token(token, &mut all))?;
        Ok(Tokens { all, next: 0 })
    }

    fn push_token(&self, token: Token, all: &mut Vec<Token>) -> Read {
        let offset = token.offset;
        if token.kind != Kind::ParameterReference {
            all.push(token);
            return Ok(());
        } else if self.progress.phase != Phase::ExternalSubset {
            return Problem::IllegalParameterEntity.at(offset);
        }
        let entity = self.document.parameter_entities.borrow().get(&token.text[1..token.text.len() - 1]).cloned();
        let Some((entity, text)) = entity.as_ref().and_then(|entity| Some((entity, entity.text.as_ref()?))) else {
            self.document.skip_part();
            return Ok(());
        };
        self.document.inside(entity, offset, || {
            let mut scanner = Scanner::whole(text);
            while !scanner.is_at_end() {
                self.push_token(Token { offset, ..scan(&mut scanner)? }, all)?;
            }
            Ok(())
        })
    }

    pub(super) fn pass_on_each(&self, tokens: &[Token]) -> Read {
        tokens.iter().try_for_each(|token| self.pass_on(&token.text))
    }
}

impl Tokens {
    pub fn peek(&mut self) -> &Token {
        while self.all.get(self.next).is_some_and(|token| token.kind == Kind::Space) {
            self.next += 1;
        }
        &self.all[self.next.min(self.all.len() - 1)]
    }

    pub fn unexpected<T>(&mut self) -> Read<T> {
        Problem::Syntax.at(self.peek().offset)
    }

    pub fn take(&mut self, text: &str) -> bool {
        let is_next = self.peek().text == text;
        self.next += usize::from(is_next);
        is_next
    }

    pub fn expect(&mut self, text: &str) -> Read {
        if self.take(text) { Ok(()) } else { self.unexpected() }
    }

    pub fn word(&mut self, kinds: &[Kind]) -> Read<String> {
        if !kinds.contains(&self.peek().kind) {
            return self.unexpected();
        }
        self.next += 1;
        Ok(self.all[self.next - 1].text.clone())
    }

    pub fn name(&mut self) -> Read<String> {
        self.word(&[Kind::Name])
    }

    /// What is between the quotes, and where.
    pub fn literal(&mut self) -> Read<(String, usize)> {
        let (offset, quoted) = (self.peek().offset, self.word(&[Kind::Literal])?);
        Ok((quoted[1..quoted.len() - 1].into(), offset))
    }

    /// The system and the public identifier, if they come next.
    pub fn external_id(&mut self, needs_system_id: bool) -> Read<(Option<String>, Option<String>)> {
        if self.take("SYSTEM") {
            return Ok((Some(self.literal()?.0), None));
        } else if !self.take("PUBLIC") {
            return Ok((None, None));
        }
        let (public_id, offset) = self.literal()?;
        if public_id.contains(|c: char| !c.is_ascii_alphanumeric() && !" \r\n-'()+,./:=?;!*#@$_%".contains(c)) {
            return Problem::BadPublicId.at(offset);
        }
        let system_id =
            if needs_system_id || self.peek().kind == Kind::Literal { Some(self.literal()?.0) } else { None };
        Ok((system_id, Some(public_id.split_ascii_whitespace().collect::<Vec<_>>().join(" "))))
    }
}
