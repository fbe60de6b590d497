//! Recognises Python 2 on the line of an error, and shows how Python 3 spells it.

use ruff_python_ast::token::{Token, TokenKind};
use ruff_text_size::{Ranged, TextRange, TextSize};

use crate::diagnostic::{Diagnostic, DiagnosticKind};
use crate::parse::Source;

pub(super) fn explain(source: &Source, error: Diagnostic) -> Diagnostic {
    if error.kind != DiagnosticKind::Syntax {
        return error;
    }
    let tokens = logical_line(source, offset(&error));
    let line = Line { source, tokens: &tokens, error: &error };
    let recognisers = [
        Line::print,
        Line::exec,
        Line::raise,
        Line::operator,
        Line::literal,
        Line::parameters,
        Line::tuple,
        Line::name,
    ];
    let found = (0..tokens.len()).find_map(|index| recognisers.iter().find_map(|recognise| recognise(&line, index)));
    found.map(|found| found.in_stage(error.stage)).unwrap_or(error)
}

/// The tokens of the logical line around an offset, without comments and layout.
fn logical_line(source: &Source, offset: TextSize) -> Vec<Token> {
    use TokenKind::*;
    let (before, after) = source.tokens_around(offset);
    let in_line = |token: &&Token| token.kind() != Newline;
    let start = before.len() - before.iter().rev().take_while(in_line).count();
    let is_significant = |token: &Token| {
        !matches!(token.kind(), Comment | NonLogicalNewline | Indent | Dedent) && !token.range().is_empty()
    };
    before[start..].iter().chain(after.iter().take_while(in_line)).copied().filter(is_significant).collect()
}

/// What the token adds to the depth of brackets.
fn nesting(token: &Token) -> isize {
    match token.kind() {
        TokenKind::Lpar | TokenKind::Lsqb | TokenKind::Lbrace => 1,
        TokenKind::Rpar | TokenKind::Rsqb | TokenKind::Rbrace => -1,
        _ => 0,
    }
}

/// The positions of the tokens that stand outside any bracket.
fn outside_brackets(tokens: &[Token]) -> impl Iterator<Item = usize> {
    let mut depth = 0;
    (0..tokens.len()).filter(move |&index| {
        depth += nesting(&tokens[index]);
        depth == 0
    })
}

fn offset(error: &Diagnostic) -> TextSize {
    TextSize::new(error.span.start as u32)
}

/// Each recogniser looks for a form that starts at one token.
struct Line<'a> {
    source: &'a Source<'a>,
    tokens: &'a [Token],
    error: &'a Diagnostic,
}

fn python2(message: impl Into<String>, at: impl Ranged, advice: &str) -> Diagnostic {
    Diagnostic::syntax(message, at).with_hint(format!("this is Python 2; in Python 3, {advice}"))
}

fn rewrite(message: impl Into<String>, at: impl Ranged, spelling: &str) -> Diagnostic {
    python2(message, at, &format!("write `{spelling}`"))
}

fn span(tokens: &[Token]) -> Option<TextRange> {
    Some(tokens.first()?.range().cover(tokens.last()?.range()))
}

impl Line<'_> {
    fn kind(&self, index: usize) -> Option<TokenKind> {
        self.tokens.get(index).map(Token::kind)
    }

    fn text(&self, tokens: &[Token]) -> &str {
        span(tokens).map_or("", |range| self.source.slice(range))
    }

    /// What follows `word`, if that starts a statement at `index`.
    fn statement(&self, index: usize, word: &str) -> Option<&[Token]> {
        let follows_separator = || {
            matches!(self.kind(index - 1), Some(TokenKind::Semi | TokenKind::Colon))
                && self.tokens[..index].iter().map(nesting).sum::<isize>() == 0
        };
        let starts = self.source.slice(self.tokens[index]) == word && (index == 0 || follows_separator());
        starts.then(|| self.tokens[index + 1..].split(|token| token.kind() == TokenKind::Semi).next())?
    }

    /// The operands of `print` or `exec`, if they cannot continue an expression that starts with that name.
    fn operands(&self, index: usize, word: &str) -> Option<&[Token]> {
        use TokenKind::*;
        let rest = self.statement(index, word)?;
        let first = rest.first()?;
        let is_operand = matches!(first.kind(), Name | Int | Float | Complex | String | FStringStart | Lbrace | Tilde)
            || matches!(first.kind(), None | True | False | Lambda | Not)
            || first.kind().is_soft_keyword();
        // Backquotes are reported first, so that the advice is valid Python 3.
        (is_operand && rest.iter().all(|token| self.source.slice(token) != "`")).then_some(rest)
    }

    fn missing_parentheses(&self, index: usize, operands: &[Token], arguments: &str) -> Option<Diagnostic> {
        let word = self.source.slice(self.tokens[index]);
        let message = format!("Missing parentheses in call to '{word}'. Did you mean {word}(...)?");
        Some(rewrite(message, self.tokens[index].range().cover(span(operands)?), &format!("{word}({arguments})")))
    }

    fn print(&self, index: usize) -> Option<Diagnostic> {
        let operands = self.operands(index, "print")?;
        let stays_on_line = operands.last()?.kind() == TokenKind::Comma;
        let arguments = format!("{}{}", self.text(operands), if stays_on_line { " end=\" \"" } else { "" });
        self.missing_parentheses(index, operands, &arguments)
    }

    fn exec(&self, index: usize) -> Option<Diagnostic> {
        let operands = self.operands(index, "exec")?;
        self.missing_parentheses(index, operands, &self.split(operands, TokenKind::In).join(", "))
    }

    /// The text between those separators that are outside brackets.
    fn split(&self, tokens: &[Token], separator: TokenKind) -> Vec<&str> {
        let ends = outside_brackets(tokens).filter(|&index| tokens[index].kind() == separator).chain([tokens.len()]);
        let mut start = 0;
        ends.map(|end| self.text(&tokens[std::mem::replace(&mut start, end + 1)..end])).collect()
    }

    fn raise(&self, index: usize) -> Option<Diagnostic> {
        let operands = self.statement(index, "raise")?;
        let call = |class: &str, value: &str| match value {
            "None" => format!("raise {class}()"),
            _ if value.starts_with('(') && value.ends_with(')') => format!("raise {class}{value}"),
            _ => format!("raise {class}({value})"),
        };
        let spelling = match self.split(operands, TokenKind::Comma)[..] {
            [class, value] => call(class, value),
            [class, value, traceback] => format!("{}.with_traceback({traceback})", call(class, value)),
            _ => return None,
        };
        Some(rewrite("invalid syntax", span(operands)?, &spelling))
    }

    /// Backquotes and `<>`.
    fn operator(&self, index: usize) -> Option<Diagnostic> {
        let (token, rest) = (self.tokens[index], &self.tokens[index + 1..]);
        if self.source.slice(token) == "`" {
            let end = rest.iter().position(|token| self.source.slice(token) == "`")?;
            let spelling = format!("repr({})", self.text(&rest[..end]));
            return Some(rewrite("invalid syntax", token.range().cover(rest[end].range()), &spelling));
        }
        let pair = span(self.tokens.get(index..index + 2)?)?;
        let message = "invalid syntax.  Maybe you meant '!=' instead of '<>'?";
        (self.source.slice(pair) == "<>").then(|| rewrite(message, pair, "!="))
    }

    /// `10L`, `0177` and `ur''`.
    fn literal(&self, index: usize) -> Option<Diagnostic> {
        let token = self.tokens[index];
        if !token.range().contains(offset(self.error)) {
            return None;
        }
        let text = self.source.slice(token);
        let next = self.tokens.get(index + 1).filter(|next| next.start() == token.end());
        let (range, spelling) = match next.map(|next| (next, self.source.slice(next))) {
            _ if self.error.message.starts_with("leading zeros") && !text.contains(['8', '9']) => {
                (token.range(), format!("0o{}", text.trim_start_matches('0')))
            }
            Some((next, "L" | "l")) if token.kind() == TokenKind::Int => {
                (token.range().cover(next.range()), text.into())
            }
            Some((next, string)) if text.eq_ignore_ascii_case("ur") && next.kind() == TokenKind::String => {
                (token.range(), format!("r{string}"))
            }
            _ => return None,
        };
        Some(rewrite(&self.error.message, range, &spelling))
    }

    /// `def f((a, b)):` and `lambda (a, b):`.
    fn parameters(&self, index: usize) -> Option<Diagnostic> {
        use TokenKind::{Comma, Def, Lambda, Lpar};
        let (previous, rest) = (self.kind(index.checked_sub(1)?)?, &self.tokens[index..]);
        if rest[0].kind() != Lpar || rest[0].start() != offset(self.error) || !matches!(previous, Lpar | Comma | Lambda)
        {
            return None;
        }
        let owner = self.tokens[..index].iter().rfind(|token| matches!(token.kind(), Def | Lambda))?;
        let tuple = span(&rest[..=outside_brackets(rest).next()?])?;
        let (what, advice) = match owner.kind() {
            Def => ("Function", format!("take one parameter and unpack it: `{} = pair`", self.source.slice(tuple))),
            _ => ("Lambda expression", "take one parameter and index it: `lambda pair: pair[0]`".to_owned()),
        };
        Some(python2(format!("{what} parameters cannot be parenthesized"), tuple, &advice))
    }

    /// `[x for x in 1, 2]`
    fn tuple(&self, index: usize) -> Option<Diagnostic> {
        use TokenKind::{Comma, For, If, In, Lsqb};
        if self.kind(index)? != In || !self.tokens[..index].iter().any(|token| token.kind() == Lsqb) {
            return None;
        }
        let rest = &self.tokens[index + 1..];
        let mut depth = 0;
        let end = rest.iter().position(|token| {
            depth += nesting(token);
            depth < 0 || depth == 0 && matches!(token.kind(), For | If)
        })?;
        let items = &rest[..end];
        let comma = outside_brackets(items).find(|&index| items[index].kind() == Comma)?;
        let spelling = format!("({})", self.text(items));
        (items[comma].start() == offset(self.error)).then_some(rewrite("invalid syntax", span(items)?, &spelling))
    }

    /// A keyword that was an ordinary name, where a name is being defined.
    fn name(&self, index: usize) -> Option<Diagnostic> {
        use TokenKind::{As, Async, Await, Class, Def, Dot, Equal, False, Nonlocal, True, With};
        let token = self.tokens[index];
        let was_name = matches!(token.kind(), True | False | As | With | Nonlocal | Async | Await);
        let is_named =
            self.kind(index + 1) == Some(Equal) || index > 0 && matches!(self.kind(index - 1), Some(Def | Class | Dot));
        let advice = format!("`{}` is a keyword, so choose another name", self.source.slice(token));
        (was_name && is_named).then(|| python2(&self.error.message, token, &advice))
    }
}
