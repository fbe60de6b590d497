//! Docstrings, f-strings and t-strings.

use ruff_python_ast as ast;

use super::{At, Lowerer};
use crate::diagnostic::Result;
use crate::hir::{Constant, Expr, ExprKind, Intrinsic, Stmt, TextPart};
use crate::parse::strings::{Field, Piece, split_docstring};

impl<'a> Lowerer<'a> {
    /// Leaves out a docstring that the options discard.
    pub fn split_docstring(&self, body: &'a [ast::Stmt]) -> (Option<&'a ast::ExprStringLiteral>, &'a [ast::Stmt]) {
        let (doc, rest) = split_docstring(body);
        (doc.filter(|_| self.source.options.optimize < 2), rest)
    }

    pub fn docstring(&self, node: &ast::ExprStringLiteral) -> Vec<u8> {
        without_indentation(&self.source.string(node))
    }

    pub fn assign_docstring(&mut self, node: &ast::ExprStringLiteral) -> Stmt {
        let at = self.at(node);
        at.assign(self.variable("__doc__"), at.constant(Constant::Str(self.docstring(node)))).standing_for(node.range)
    }

    pub fn f_string(&mut self, node: &'a ast::ExprFString) -> Result<Expr> {
        self.text(self.source.f_string_pieces(node), self.at(node))
    }

    fn text(&mut self, pieces: Vec<Piece<'a>>, at: At) -> Result<Expr> {
        let part = |piece| match piece {
            Piece::Text(text, _) => Ok(TextPart::Literal(text)),
            Piece::Field(Field { node, conversion, spec }) => {
                let value = self.expr(&node.expression)?;
                let spec = spec.map(|spec| self.text(spec, self.at(node))).transpose()?;
                Ok(TextPart::Field { value, conversion, spec, at: self.at(node).0 })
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
        for piece in self.source.t_string_pieces(node) {
            match piece {
                Piece::Text(text, _) => strings[fields.len()] = at.constant(Constant::Str(text)),
                Piece::Field(Field { node, conversion, spec }) => {
                    let value = self.expr(&node.expression)?;
                    let conversion = conversion.map_or(at.none(), |conversion| at.str(conversion.letter()));
                    let spec = self.text(spec.unwrap_or_default(), at)?;
                    fields.push(at.tuple([value, at.str(&self.source.field_expression(node)), conversion, spec]));
                    strings.push(at.str(""));
                }
            }
        }
        Ok(at.intrinsic(Intrinsic::Template, [at.tuple(strings), at.tuple(fields)]))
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
