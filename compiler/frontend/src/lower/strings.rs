//! String literals, docstrings, f-strings and t-strings.

use ruff_python_ast::token::TokenKind;
use ruff_python_ast::{self as ast, ConversionFlag, InterpolatedStringElement};
use ruff_text_size::{Ranged, TextRange, TextSize};

use super::{At, Lowerer};
use crate::diagnostic::Result;
use crate::hir::{Constant, Conversion, Expr, ExprKind, Intrinsic, Stmt, TextPart};

pub(crate) fn split_docstring(body: &[ast::Stmt]) -> (Option<&ast::ExprStringLiteral>, &[ast::Stmt]) {
    let doc = body.first().and_then(|first| first.as_expr_stmt()?.value.as_string_literal_expr());
    (doc, &body[usize::from(doc.is_some())..])
}

/// A run of literal text, or a field, of an f-string or t-string.
pub(super) enum Piece<'a> {
    Text(Vec<u8>),
    Field(Field<'a>),
}

pub(super) struct Field<'a> {
    pub node: &'a ast::InterpolatedElement,
    pub conversion: Option<Conversion>,
    pub spec: Option<Vec<Piece<'a>>>,
}

impl<'a> Lowerer<'a> {
    pub fn string(&self, node: &ast::ExprStringLiteral) -> Vec<u8> {
        node.value.iter().flat_map(|part| self.string_part(part)).collect()
    }

    fn string_part(&self, part: &ast::StringLiteral) -> Vec<u8> {
        with_surrogates(&part.value, self.source.slice(part), part.flags.prefix().is_raw())
    }

    /// Leaves out a docstring that the options discard.
    pub fn split_docstring(&self, body: &'a [ast::Stmt]) -> (Option<&'a ast::ExprStringLiteral>, &'a [ast::Stmt]) {
        let (doc, rest) = split_docstring(body);
        (doc.filter(|_| self.source.options.optimize < 2), rest)
    }

    pub fn docstring(&self, node: &ast::ExprStringLiteral) -> Vec<u8> {
        without_indentation(&self.string(node))
    }

    pub fn assign_docstring(&mut self, node: &ast::ExprStringLiteral) -> Stmt {
        let at = self.at(node);
        at.assign(self.variable("__doc__"), at.constant(Constant::Str(self.docstring(node)))).standing_for(node.range)
    }

    pub fn f_string_pieces(&self, node: &'a ast::ExprFString) -> Vec<Piece<'a>> {
        let mut pieces = Vec::new();
        for part in &node.value {
            match part {
                ast::FStringPart::Literal(part) => push_text(&mut pieces, self.string_part(part)),
                ast::FStringPart::FString(part) => {
                    self.push_pieces(&mut pieces, &part.elements, part.flags.prefix().is_raw());
                }
            }
        }
        pieces
    }

    pub fn t_string_pieces(&self, node: &'a ast::ExprTString) -> Vec<Piece<'a>> {
        let mut pieces = Vec::new();
        node.value.iter().for_each(|part| self.push_pieces(&mut pieces, &part.elements, part.flags.prefix().is_raw()));
        pieces
    }

    fn push_pieces(&self, pieces: &mut Vec<Piece<'a>>, elements: &'a [InterpolatedStringElement], is_raw: bool) {
        for element in elements {
            let node = match element {
                InterpolatedStringElement::Interpolation(node) => node,
                InterpolatedStringElement::Literal(text) => {
                    push_text(pieces, with_surrogates(&text.value, self.source.slice(text), is_raw));
                    continue;
                }
            };
            if node.debug_text.is_some() {
                push_text(pieces, self.field_source(node).into());
            }
            let conversion = match node.conversion {
                ConversionFlag::Str => Some(Conversion::Str),
                ConversionFlag::Repr => Some(Conversion::Repr),
                ConversionFlag::Ascii => Some(Conversion::Ascii),
                ConversionFlag::None => {
                    (node.debug_text.is_some() && node.format_spec.is_none()).then_some(Conversion::Repr)
                }
            };
            let spec = node.format_spec.as_ref().map(|spec| {
                let mut pieces = Vec::new();
                self.push_pieces(&mut pieces, &spec.elements, is_raw);
                pieces
            });
            pieces.push(Piece::Field(Field { node, conversion, spec }));
        }
    }

    /// What stands between the opening brace and the conversion, the format or the closing brace.
    fn field_source(&self, node: &ast::InterpolatedElement) -> String {
        let mut after = self.source.tokens_around(node.expression.end()).1.iter();
        let end = after.find(|t| matches!(t.kind(), TokenKind::Exclamation | TokenKind::Colon | TokenKind::Rbrace));
        let range = TextRange::new(node.start() + TextSize::new(1), end.map_or(node.end(), Ranged::start));
        self.source.without_comments(range)
    }

    /// `Interpolation.expression`
    pub fn field_expression(&self, node: &ast::InterpolatedElement) -> String {
        let source = self.field_source(node);
        source.trim_end().strip_suffix('=').unwrap_or(&source).to_owned()
    }

    pub fn f_string(&mut self, node: &'a ast::ExprFString) -> Result<Expr> {
        self.text(self.f_string_pieces(node), self.at(node))
    }

    fn text(&mut self, pieces: Vec<Piece<'a>>, at: At) -> Result<Expr> {
        let part = |piece| match piece {
            Piece::Text(text) => Ok(TextPart::Literal(text)),
            Piece::Field(Field { node, conversion, spec }) => {
                let value = self.expr(&node.expression)?;
                let spec = spec.map(|spec| self.text(spec, self.at(node))).transpose()?;
                Ok(TextPart::Field { value, conversion, spec })
            }
        };
        let mut parts: Vec<_> = pieces.into_iter().map(part).collect::<Result<_>>()?;
        Ok(match &mut parts[..] {
            [] => at.str(""),
            [TextPart::Literal(text)] => at.constant(Constant::Str(std::mem::take(text))),
            _ => at.expr(ExprKind::Text(parts)),
        })
    }

    pub fn t_string(&mut self, node: &'a ast::ExprTString) -> Result<Expr> {
        let at = self.at(node);
        let (mut strings, mut fields) = (vec![at.str("")], Vec::new());
        for piece in self.t_string_pieces(node) {
            match piece {
                Piece::Text(text) => strings[fields.len()] = at.constant(Constant::Str(text)),
                Piece::Field(Field { node, conversion, spec }) => {
                    let value = self.expr(&node.expression)?;
                    let conversion = conversion.map_or(at.none(), |conversion| at.str(conversion.letter()));
                    let spec = self.text(spec.unwrap_or_default(), at)?;
                    fields.push(at.tuple([value, at.str(&self.field_expression(node)), conversion, spec]));
                    strings.push(at.str(""));
                }
            }
        }
        Ok(at.intrinsic(Intrinsic::Template, [at.tuple(strings), at.tuple(fields)]))
    }
}

fn push_text(pieces: &mut Vec<Piece>, text: Vec<u8>) {
    match pieces.last_mut() {
        Some(Piece::Text(last)) => last.extend(text),
        _ if text.is_empty() => {}
        _ => pieces.push(Piece::Text(text)),
    }
}

/// The parser leaves U+FFFD for each escaped surrogate. This puts them back, from the literal's source.
fn with_surrogates(value: &str, source: &str, is_raw: bool) -> Vec<u8> {
    if is_raw || !value.contains(char::REPLACEMENT_CHARACTER) {
        return value.into();
    }
    let mut codes = source.char_indices().scan(false, |escaped, (at, character)| {
        let code = if *escaped { escaped_code(&source[at..]) } else { None };
        *escaped = !*escaped && character == '\\';
        Some(code.unwrap_or(character.into()))
    });
    let mut runs = value.split(char::REPLACEMENT_CHARACTER);
    let mut bytes = Vec::from(runs.next().unwrap_or_default());
    for run in runs {
        let code = codes.find(|code| matches!(code, 0xd800..=0xdfff | 0xfffd)).unwrap_or(0xfffd);
        bytes.extend([0xe0 | code >> 12, 0x80 | code >> 6 & 0x3f, 0x80 | code & 0x3f].map(|byte| byte as u8));
        bytes.extend(run.bytes());
    }
    bytes
}

/// The code point of the escape after a backslash, for the escapes that can give a surrogate or U+FFFD.
fn escaped_code(escape: &str) -> Option<u32> {
    const NAMED: &str = "N{REPLACEMENT CHARACTER}";
    match escape.as_bytes() {
        [b'u', ..] => u32::from_str_radix(escape.get(1..5)?, 16).ok(),
        [b'U', ..] => u32::from_str_radix(escape.get(1..9)?, 16).ok(),
        _ => escape.get(..NAMED.len())?.eq_ignore_ascii_case(NAMED).then_some(0xfffd),
    }
}

/// Expands tabs, then strips the first line's indentation and what the other lines have in common.
fn without_indentation(doc: &[u8]) -> Vec<u8> {
    let doc = expand_tabs(doc);
    let indentation = |line: &[u8]| line.iter().take_while(|&&byte| byte == b' ').count();
    let lines = || doc.split_inclusive(|&byte| byte == b'\n');
    let filled = lines().skip(1).filter(|line| !matches!(line[indentation(line)..], [] | [b'\n']));
    let margin = filled.map(indentation).min().unwrap_or(0);
    let stripped = lines().enumerate().map(|(index, line)| match index {
        0 => &line[indentation(line)..],
        _ => &line[indentation(line).min(margin)..],
    });
    stripped.flatten().copied().collect()
}

fn expand_tabs(text: &[u8]) -> Vec<u8> {
    let mut expanded = Vec::with_capacity(text.len());
    let mut column = 0;
    for &byte in text {
        if byte == b'\t' {
            expanded.resize(expanded.len() + 8 - column % 8, b' ');
        } else {
            expanded.push(byte);
        }
        column = match byte {
            b'\t' | b'\n' | b'\r' => 0,
            0x80..0xc0 => column,
            _ => column + 1,
        };
    }
    expanded
}
