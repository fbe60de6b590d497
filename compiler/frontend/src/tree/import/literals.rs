//! Constants, f-strings and t-strings.

use ruff_python_ast::{self as ast, ConversionFlag, Expr, ExprContext, InterpolatedStringElement, Number};
use ruff_text_size::TextRange;

use super::{Importer, Result, build, unexpected};
use crate::hir::Constant;
use crate::tree::{Item, Node};

impl Importer {
    pub fn literal(&mut self, node: &Node, range: TextRange) -> Result<Expr> {
        let flags = ast::FStringFlags::empty();
        Ok(match (node.kind, node.field(0)) {
            ("Constant", Item::Constant(constant)) => self.constant(node, constant)?,
            ("JoinedStr", parts) => build!(FString, range, elements: self.elements(parts)?, flags).into(),
            ("FormattedValue", _) => build!(FString, range, elements: vec![self.field(node)?].into(), flags).into(),
            ("TemplateStr", parts) => {
                build!(TString, range, elements: self.elements(parts)?, flags: ast::TStringFlags::empty()).into()
            }
            _ => return Err(unexpected(node)),
        })
    }

    fn constant(&mut self, node: &Node, constant: &Constant) -> Result<Expr> {
        let has_one_spelling = matches!(constant, Constant::None | Constant::Ellipsis | Constant::Bool(_));
        let range = if has_one_spelling { self.mark_text(node.position, &constant.to_text()) } else { self.mark(node) };
        let number = |value| Expr::from(build!(ExprNumberLiteral, range, value));
        Ok(match constant {
            Constant::None => build!(ExprNoneLiteral, range).into(),
            Constant::Ellipsis => build!(ExprEllipsisLiteral, range).into(),
            Constant::Bool(value) => build!(ExprBooleanLiteral, range, value: *value).into(),
            Constant::Float(value) => number(Number::Float(*value)),
            Constant::Imaginary(imag) => number(Number::Complex { real: 0.0, imag: *imag }),
            Constant::Int(_) | Constant::BigInt(_) => {
                let text = constant.to_text();
                let size = text.trim_start_matches('-');
                let (digits, radix) = size.strip_prefix("0x").map_or((size, 10), |digits| (digits, 16));
                let size =
                    number(Number::Int(ast::Int::from_str_radix(digits, radix, size).map_err(|_| unexpected(node))?));
                match text.starts_with('-') {
                    true => build!(ExprUnaryOp, range, op: ast::UnaryOp::USub, operand: size.into()).into(),
                    false => size,
                }
            }
            Constant::Str(text) => {
                let (value, range) = self.text(node, text);
                build!(StringLiteral, range, value, flags: ast::StringLiteralFlags::empty()).into()
            }
            Constant::Bytes(bytes) => {
                build!(BytesLiteral, range, value: bytes[..].into(), flags: ast::BytesLiteralFlags::empty()).into()
            }
            Constant::Tuple(items) => {
                let elts = items.iter().map(|item| self.constant(node, item)).collect::<Result<_>>()?;
                build!(ExprTuple, range, elts, ctx: ExprContext::Load, parenthesized: true).into()
            }
        })
    }

    /// As the parser has it: U+FFFD stands for each surrogate, whose escape is in the source.
    fn text(&mut self, node: &Node, text: &[u8]) -> (Box<str>, TextRange) {
        let mut source = String::from(if matches!(node.field(1), Item::Name(kind) if kind == "u") { "u" } else { " " });
        let (mut value, mut rest) = (Vec::with_capacity(text.len()), text);
        while let Some(&first) = rest.first() {
            if let [0xed, second @ 0xa0..=0xbf, third, ..] | [0xef, second @ 0xbf, third @ 0xbd, ..] = *rest {
                let code = u32::from(first & 0xf) << 12 | u32::from(second & 0x3f) << 6 | u32::from(third & 0x3f);
                source += &format!("\\u{code:04x}");
                value.extend("\u{fffd}".bytes());
                rest = &rest[3..];
            } else {
                value.push(first);
                rest = &rest[1..];
            }
        }
        (String::from_utf8_lossy(&value).into(), self.mark_text(node.position, &source))
    }

    fn elements(&mut self, list: &Item) -> Result<ast::InterpolatedStringElements> {
        self.each::<_, Vec<_>>(list, Self::element).map(Into::into)
    }

    fn element(&mut self, item: &Item) -> Result<InterpolatedStringElement> {
        let node = item.node("expression")?;
        match (node.kind, node.field(0)) {
            ("Constant", Item::Constant(Constant::Str(text))) => {
                let (value, range) = self.text(node, text);
                Ok(build!(InterpolatedStringLiteralElement, range, value).into())
            }
            ("FormattedValue" | "Interpolation", _) => self.field(node),
            _ => {
                let (range, expression, conversion) = (self.mark(node), self.boxed(item)?, ConversionFlag::None);
                Ok(build!(InterpolatedElement, range, expression, debug_text: None, conversion, format_spec: None)
                    .into())
            }
        }
    }

    fn field(&mut self, node: &Node) -> Result<InterpolatedStringElement> {
        let (source, conversion, spec) = match &node.fields[..] {
            [_, Item::Constant(Constant::Str(source)), conversion, spec] => (&source[..], conversion, spec),
            [_, conversion, spec] => (&[][..], conversion, spec),
            _ => return Err("the str of an Interpolation must be a string".to_owned()),
        };
        let range = self.mark_text(node.position, &format!("{{{}", String::from_utf8_lossy(source)));
        let conversion = match u8::try_from(conversion.int()) {
            _ if conversion.int() == -1 => ConversionFlag::None,
            Ok(b's') => ConversionFlag::Str,
            Ok(b'r') => ConversionFlag::Repr,
            Ok(b'a') => ConversionFlag::Ascii,
            _ => return Err(format!("Unrecognized conversion character {}", conversion.int())),
        };
        let expression = self.boxed(node.field(0))?;
        let elements = self.maybe(spec, |this, spec| match spec.node("expression")? {
            joined if joined.kind == "JoinedStr" => this.elements(joined.field(0)),
            _ => Ok(vec![this.element(spec)?].into()),
        })?;
        let format_spec = elements.map(|elements| build!(InterpolatedStringFormatSpec, range, elements).into());
        Ok(build!(InterpolatedElement, range, expression, debug_text: None, conversion, format_spec).into())
    }
}
