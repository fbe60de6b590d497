//! From Python's tree to the parser's, refusing what the parser would never give.
//!
//! Later passes know a node by its range, and read a few facts from the text there. So each node gets a short piece of
//! a made-up text, and a mark that leads from there to its position.

mod expressions;
mod literals;
mod patterns;
mod statements;

use ruff_python_ast::{self as ast, Identifier, Mod};
use ruff_text_size::{TextRange, TextSize};

use super::operators::Table;
use super::{Item, Node, Position};
use crate::hir::Constant;
use crate::parse::Mark;

type Result<T> = std::result::Result<T, String>;

/// A struct of the parser's tree.
macro_rules! build {
    ($name:ident, $range:expr $(, $field:ident $(: $value:expr)?)*) => {
        ruff_python_ast::$name { node_index: Default::default(), range: $range, $($field $(: $value)?),* }
    };
}
use build;

pub(super) fn root(root: &Node) -> Result<(Mod, String, Vec<Mark>)> {
    let mut importer = Importer { text: String::new(), marks: Vec::new() };
    let range = TextRange::default();
    let root = match root.kind {
        "Expression" => Mod::Expression(build!(ModExpression, range, body: importer.boxed(root.field(0))?)),
        _ => Mod::Module(build!(ModModule, range, body: importer.suite(root.field(0))?)),
    };
    Ok((root, importer.text, importer.marks))
}

struct Importer {
    text: String,
    marks: Vec<Mark>,
}

impl Importer {
    fn mark_text(&mut self, position: Option<Position>, text: &str) -> TextRange {
        let start = TextSize::of(&self.text);
        self.marks.extend(position.map(|position| (self.text.len(), position)));
        self.text += text;
        TextRange::at(start, TextSize::of(text))
    }

    fn mark(&mut self, node: &Node) -> TextRange {
        self.mark_text(node.position, " ")
    }

    fn each<T, C: FromIterator<T>>(&mut self, list: &Item, import: fn(&mut Self, &Item) -> Result<T>) -> Result<C> {
        list.items().iter().map(|item| import(self, item)).collect()
    }

    fn maybe<T>(&mut self, item: &Item, import: fn(&mut Self, &Item) -> Result<T>) -> Result<Option<T>> {
        (!matches!(item, Item::Missing)).then(|| import(self, item)).transpose()
    }

    fn suite(&mut self, list: &Item) -> Result<ast::Suite> {
        self.each(list, Self::stmt)
    }
}

impl Node {
    fn field(&self, index: usize) -> &Item {
        self.fields.get(index).unwrap_or(&Item::Missing)
    }

    /// A list that must have items.
    fn filled(&self, index: usize, name: &str) -> Result<&Item> {
        let list = self.field(index);
        require(!list.items().is_empty(), &format!("empty {name} on {}", self.kind)).map(|()| list)
    }
}

impl Item {
    fn items(&self) -> &[Item] {
        if let Item::List(items) = self { items } else { &[] }
    }

    fn node(&self, list: &str) -> Result<&Node> {
        if let Item::Node(node) = self { Ok(node) } else { Err(format!("None disallowed in {list} list")) }
    }

    fn int(&self) -> i64 {
        if let Item::Constant(Constant::Int(value)) = self { *value } else { 0 }
    }

    fn optional_name(&self, range: TextRange) -> Result<Option<Identifier>> {
        let Item::Name(name) = self else { return Ok(None) };
        if matches!(name.as_str(), "None" | "True" | "False") {
            return Err(format!("identifier field can't represent '{name}' constant"));
        }
        // The back ends describe a scope's variables in lists, with marks before the names.
        if name.is_empty() || name.contains(',') || name != "*" && name.starts_with(['*', '/', '&', '~', ' ']) {
            return Err(format!("{name:?} cannot be used as an identifier"));
        }
        Ok(Some(Identifier::new(name.as_str(), range)))
    }

    fn name(&self, range: TextRange) -> Result<Identifier> {
        self.optional_name(range)?.ok_or_else(|| "None disallowed in identifier list".to_owned())
    }

    fn operator<T: Copy>(&self, table: Table<T>) -> Result<T> {
        let node = self.node("operator")?;
        table.iter().find(|(_, kind)| *kind == node.kind).map(|(op, _)| *op).ok_or_else(|| unexpected(node))
    }
}

fn require(holds: bool, otherwise: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(otherwise.to_owned()) }
}

fn unexpected(node: &Node) -> String {
    format!("unexpected {} node", node.kind)
}
