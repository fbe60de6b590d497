//! The content of string literals, f-strings and t-strings.

use ruff_python_ast::token::TokenKind;
use ruff_python_ast::{self as ast, ConversionFlag, InterpolatedStringElement};
use ruff_text_size::{Ranged, TextRange, TextSize};

use super::Source;
use crate::hir::Conversion;

/// A run of literal text, or a field, of an f-string or t-string.
pub(crate) enum Piece<'a> {
    Text(Vec<u8>, TextRange),
    Field(Field<'a>),
}

pub(crate) struct Field<'a> {
    pub node: &'a ast::InterpolatedElement,
    pub conversion: Option<Conversion>,
    pub spec: Option<Vec<Piece<'a>>>,
}

impl<'a> Source<'a> {
    pub fn string(&self, node: &ast::ExprStringLiteral) -> Vec<u8> {
        node.value.iter().flat_map(|part| self.string_part(part)).collect()
    }

    fn string_part(&self, part: &ast::StringLiteral) -> Vec<u8> {
        with_surrogates(&part.value, self.slice(part), part.flags.prefix().is_raw())
    }

    pub fn f_string_pieces(&self, node: &'a ast::ExprFString) -> Vec<Piece<'a>> {
        let mut pieces = Vec::new();
        for part in &node.value {
            match part {
                ast::FStringPart::Literal(part) => push_text(&mut pieces, self.string_part(part), part.range),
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
                    push_text(pieces, with_surrogates(&text.value, self.slice(text), is_raw), text.range);
                    continue;
                }
            };
            if node.debug_text.is_some() {
                let range = self.field_range(node);
                push_text(pieces, self.without_comments(range).into(), range);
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
    fn field_range(&self, node: &ast::InterpolatedElement) -> TextRange {
        let mut after = self.tokens_around(node.expression.end()).1.iter();
        let end = after.find(|t| matches!(t.kind(), TokenKind::Exclamation | TokenKind::Colon | TokenKind::Rbrace));
        TextRange::new(node.start() + TextSize::new(1), end.map_or(node.end(), Ranged::start))
    }

    /// `Interpolation.expression`
    pub fn field_expression(&self, node: &ast::InterpolatedElement) -> String {
        let source = self.without_comments(self.field_range(node));
        source
            .trim_end_matches(|end: char| end.is_whitespace() || end == '\\')
            .strip_suffix('=')
            .unwrap_or(&source)
            .to_owned()
    }
}

fn push_text(pieces: &mut Vec<Piece>, text: Vec<u8>, range: TextRange) {
    match pieces.last_mut() {
        Some(Piece::Text(last, whole)) => {
            last.extend(text);
            *whole = whole.cover(range);
        }
        _ if text.is_empty() => {}
        _ => pieces.push(Piece::Text(text, range)),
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

pub(crate) fn split_docstring(body: &[ast::Stmt]) -> (Option<&ast::ExprStringLiteral>, &[ast::Stmt]) {
    let doc = body.first().and_then(|first| first.as_expr_stmt()?.value.as_string_literal_expr());
    (doc, &body[usize::from(doc.is_some())..])
}
