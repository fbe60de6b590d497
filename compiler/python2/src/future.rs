//! `from __future__ import …`.

use ophid_bytecode::features;

use crate::ast::{self, Stmt, StmtKind};
use crate::errors::{Result, syntax};
use crate::lexer::{Kind, Token};

const MODULE: &str = "__future__";

fn feature(name: &str) -> Option<u8> {
    match name {
        "division" => Some(features::DIVISION),
        "absolute_import" => Some(features::ABSOLUTE_IMPORT),
        "print_function" => Some(features::PRINT_FUNCTION),
        "unicode_literals" => Some(features::UNICODE_LITERALS),
        "nested_scopes" | "generators" | "with_statement" => Some(0),
        _ => None,
    }
}

/// Reads the tokens, since the features change how the tree is built, even for the docstring before them.
pub(crate) fn requested(text: &str, tokens: &[Token]) -> u8 {
    let word = |token: &Token| &text[token.span.start..token.span.end];
    let statements = tokens.split(|token| token.kind == Kind::Newline || word(token) == ";");
    let imports = statements.filter(|tokens| tokens.iter().take(3).map(word).eq(["from", MODULE, "import"]));
    let pairs = imports.flat_map(|tokens| tokens.windows(2)).filter(|pair| word(&pair[0]) != "as");
    pairs.filter_map(|pair| feature(word(&pair[1]))).fold(0, |all, one| all | one)
}

/// Refuses unknown features, and imports that are not at the top.
pub(crate) fn check(body: &[Stmt]) -> Result<()> {
    let mut rest = ast::split_docstring(body).1;
    while let [Stmt { kind: StmtKind::From { module, level: 0, names }, span, .. }, after @ ..] = rest
        && module == MODULE
    {
        match names.iter().map(|alias| alias.name.as_str()).find(|name| feature(name).is_none()) {
            Some("braces") => return Err(syntax("not a chance", *span)),
            Some(name) => return Err(syntax(format!("future feature {name} is not defined"), *span)),
            None => rest = after,
        }
    }
    let is_future = |stmt: &Stmt| matches!(&stmt.kind, StmtKind::From { module, level: 0, .. } if module == MODULE);
    match ast::find(rest, &is_future) {
        Some(late) => Err(syntax("from __future__ imports must occur at the beginning of the file", late.span)),
        None => Ok(()),
    }
}
