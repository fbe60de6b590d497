//! The `func_type` mode of `compile`: `(int, *str) -> bool`, as in a function's type comment.

use super::{Item, Node};
use crate::lexer::{Kind, Lexer};
use crate::{Diagnostic, DiagnosticKind, Mode, Options, Stage};

/// Reads the text as `_(int, *str) ,  bool`: a call and one more expression.
pub fn parse_signature(text: &str) -> Result<Node, Diagnostic> {
    let invalid = || Diagnostic::new(DiagnosticKind::Syntax, "invalid syntax", 0..text.len()).in_stage(Stage::Grammar);
    let mut lexer = Lexer::new(text);
    let mut tokens = std::iter::from_fn(|| lexer.next_token().ok()).take_while(|token| token.kind != Kind::EndOfText);
    let arrow = tokens.find(|token| &text[token.start..token.end] == "->").ok_or_else(invalid)?;
    let pair = format!("_{}, {}", &text[..arrow.start], &text[arrow.end..]);
    let options = Options { mode: Mode::Eval, ..Options::default() };
    let root = super::parse(&pair, options, &mut Vec::new()).map_err(|_| invalid())?;
    let mut fields = signature_fields(root).ok_or_else(invalid)?;
    fields.iter_mut().for_each(shift_back);
    Ok(Node { kind: "FunctionType", position: None, fields })
}

fn fields_of<const N: usize>(kind: &str, item: Item) -> Option<[Item; N]> {
    if let Item::Node(node) = item
        && node.kind == kind
    {
        node.fields.try_into().ok()
    } else {
        None
    }
}

fn signature_fields(root: Node) -> Option<Vec<Item>> {
    let [pair] = fields_of("Expression", Item::Node(root))?;
    let [Item::List(pair), _] = fields_of("Tuple", pair)? else { return None };
    let [call, result] = pair.try_into().ok()?;
    let [callee, Item::List(positional), Item::List(keywords)] = fields_of("Call", call)? else { return None };
    fields_of::<2>("Name", callee)?;
    let without_stars = |argument| match argument {
        Item::Node(Node { kind: "Starred", fields, .. }) => fields.into_iter().next(),
        Item::Node(Node { kind: "keyword", .. }) => {
            let [Item::Missing, value] = fields_of("keyword", argument)? else { return None };
            Some(value)
        }
        plain => Some(plain),
    };
    Some(vec![Item::List(positional.into_iter().chain(keywords).map(without_stars).collect::<Option<_>>()?), result])
}

/// Undoes the `_` in the columns of the first line.
fn shift_back(item: &mut Item) {
    match item {
        Item::Node(node) => {
            if let Some(at) = &mut node.position {
                at.column -= u32::from(at.line == 1);
                at.end_column -= u32::from(at.end_line == 1);
            }
            node.fields.iter_mut().for_each(shift_back);
        }
        Item::List(items) => items.iter_mut().for_each(shift_back),
        Item::Missing | Item::Name(_) | Item::Constant(_) => {}
    }
}
