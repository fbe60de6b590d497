//! Walks the statements, recording what each block does with each name.

use ruff_python_ast::visitor::{self, Visitor};
use ruff_python_ast::{self as ast, ExceptHandler, Expr, Identifier, Pattern, Stmt};
use ruff_text_size::{Ranged, TextRange};
use rustc_hash::FxHashMap;

use super::{Block, BlockId, BlockKind, Future, Part, Symbol, Table};
use crate::diagnostic::{Diagnostic, Result};
use crate::parse::Source;

pub(super) fn collect(source: &Source, future: Future) -> Result<Table> {
    let blocks = vec![Block::new(BlockKind::Module, BlockId::MODULE)];
    let table = Table { blocks, by_node: FxHashMap::default(), future };
    let top_level_await = source.options.top_level_await;
    let mut collector = Collector { table, at: Position::top_of(BlockId::MODULE), error: None, top_level_await };
    source.walk(&mut collector);
    collector.error.map_or(Ok(collector.table), Err)
}

pub(super) struct Collector {
    pub table: Table,
    pub at: Position,
    top_level_await: bool,
    /// The first one.
    error: Option<Diagnostic>,
}

#[derive(Clone, Copy)]
pub(super) struct Position {
    pub block: BlockId,
    /// Inside a compound statement of the block.
    pub in_branch: bool,
    /// Inside the iterable of a comprehension, however deeply.
    pub in_iterable: bool,
    /// Inside the target of the comprehension.
    pub in_target: bool,
}

impl Position {
    fn top_of(block: BlockId) -> Self {
        Self { block, in_branch: false, in_iterable: false, in_target: false }
    }
}

impl Collector {
    pub fn fail(&mut self, message: impl Into<String>, at: impl Ranged) {
        self.report(Diagnostic::syntax(message, at));
    }

    fn report(&mut self, error: Diagnostic) {
        self.error.get_or_insert(error);
    }

    pub fn block(&mut self) -> &mut Block {
        &mut self.table[self.at.block]
    }

    /// Notes that the current block awaits, and tells whether it is a coroutine that may.
    pub fn allow_await(&mut self) -> bool {
        self.block().awaits = true;
        self.block().kind == BlockKind::AsyncFunction || self.top_level_await && self.at.block == BlockId::MODULE
    }

    /// Makes a block inside the current one.
    pub fn add_block(&mut self, kind: BlockKind, node: impl Ranged, part: Part) -> BlockId {
        let id = BlockId(self.table.blocks.len());
        let parent = &self.table[self.at.block];
        let visible_class = match (kind, parent.kind) {
            (BlockKind::Annotation(_), BlockKind::Class) => Some(self.at.block),
            (BlockKind::Annotation(_), _) => parent.visible_class,
            _ => None,
        };
        let block = Block {
            name: TextRange::empty(node.start()),
            parent: Some(self.at.block),
            visible_class,
            privacy: parent.privacy.clone(),
            evaluated: parent.evaluated,
            ..Block::new(kind, if matches!(kind, BlockKind::Comprehension(_)) { parent.host } else { id })
        };
        self.table.blocks.push(block);
        self.table.by_node.insert((node.range(), part), id);
        id
    }

    pub fn inside(&mut self, block: BlockId, walk: impl FnOnce(&mut Self)) {
        self.moved(Position { in_iterable: self.at.in_iterable, ..Position::top_of(block) }, walk);
    }

    pub fn moved(&mut self, to: Position, walk: impl FnOnce(&mut Self)) {
        let from = std::mem::replace(&mut self.at, to);
        walk(self);
        self.at = from;
    }

    pub fn symbol(&mut self, name: &str) -> &mut Symbol {
        let block = self.block();
        let order = block.symbols.len();
        block.symbols.entry(block.mangle(name).into_owned()).or_insert(Symbol { order, ..Symbol::default() })
    }

    pub fn refuse_debug(&mut self, name: &str, at: impl Ranged) {
        if name == "__debug__" {
            self.fail("cannot assign to __debug__", at);
        }
    }

    pub fn bind(&mut self, name: &str, at: impl Ranged) -> &mut Symbol {
        self.refuse_debug(name, at);
        let symbol = self.symbol(name);
        symbol.bound = true;
        symbol.assigned = true;
        symbol
    }

    fn declare(&mut self, names: &[Identifier], keyword: &str, stmt: &Stmt) {
        let late = |message: String| match stmt.is_global_stmt() {
            true => {
                Diagnostic::syntax(message, stmt).with_hint("Python 2 allowed this; in Python 3, put `global` first")
            }
            false => Diagnostic::syntax(message, stmt),
        };
        for name in names {
            let symbol = *self.symbol(name);
            if symbol.parameter {
                self.fail(format!("name '{name}' is parameter and {keyword}"), stmt);
            } else if symbol.used {
                self.report(late(format!("name '{name}' is used prior to {keyword} declaration")));
            } else if symbol.annotated {
                self.fail(format!("annotated name '{name}' can't be {keyword}"), stmt);
            } else if symbol.assigned {
                self.report(late(format!("name '{name}' is assigned to before {keyword} declaration")));
            }
            if stmt.is_global_stmt() {
                self.symbol(name).global = true;
                // The module then keeps the name out of a namespace of its own too.
                let mangled = self.block().mangle(name).into_owned();
                self.inside(BlockId::MODULE, |this| this.symbol(&mangled).global = true);
            } else {
                self.symbol(name).nonlocal = true;
            }
            let block = self.block();
            block.declarations.push((block.mangle(name).into_owned(), stmt.range()));
        }
    }

    fn import(&mut self, alias: &ast::Alias) {
        let name = alias.asname.as_ref().unwrap_or(&alias.name);
        let name = name.split('.').next().unwrap_or(name);
        self.refuse_debug(name, alias);
        if name != "*" {
            let symbol = self.symbol(name);
            (symbol.bound, symbol.imported) = (true, true);
        } else if self.at.block != BlockId::MODULE {
            let hint = "Python 2 allowed this; in Python 3, import the names that you need, or move it out";
            self.report(Diagnostic::syntax("import * only allowed at module level", alias).with_hint(hint));
        }
    }

    fn compound(&mut self, stmt: &Stmt) {
        let asynchronous = match stmt {
            Stmt::For(node) if node.is_async => Some("async for"),
            Stmt::With(node) if node.is_async => Some("async with"),
            _ => None,
        };
        if let Some(keyword) = asynchronous.filter(|_| !self.allow_await()) {
            self.fail(format!("'{keyword}' outside async function"), stmt);
        }
        self.moved(Position { in_branch: true, ..self.at }, |this| visitor::walk_stmt(this, stmt));
    }
}

impl Visitor<'_> for Collector {
    fn visit_stmt(&mut self, stmt: &Stmt) {
        match stmt {
            Stmt::FunctionDef(node) => self.function(node),
            Stmt::ClassDef(node) => self.class(node),
            Stmt::TypeAlias(node) => self.type_alias(node),
            Stmt::AnnAssign(node) => self.annotated_assignment(node),
            Stmt::Global(node) => self.declare(&node.names, "global", stmt),
            Stmt::Nonlocal(node) => self.declare(&node.names, "nonlocal", stmt),
            Stmt::Import(node) => node.names.iter().for_each(|alias| self.import(alias)),
            Stmt::ImportFrom(node) => {
                node.names.iter().for_each(|alias| self.import(alias));
                if self.table.future.is_late(node) {
                    self.fail("from __future__ imports must occur at the beginning of the file", node);
                }
            }
            Stmt::If(_) | Stmt::While(_) | Stmt::For(_) | Stmt::With(_) | Stmt::Try(_) | Stmt::Match(_) => {
                self.compound(stmt);
            }
            _ => visitor::walk_stmt(self, stmt),
        }
    }

    fn visit_expr(&mut self, expr: &Expr) {
        self.expression(expr);
    }

    fn visit_keyword(&mut self, keyword: &ast::Keyword) {
        if let Some(name) = &keyword.arg {
            self.refuse_debug(name, keyword);
        }
        self.visit_expr(&keyword.value);
    }

    fn visit_except_handler(&mut self, handler: &ExceptHandler) {
        let ExceptHandler::ExceptHandler(node) = handler;
        if let Some(name) = &node.name {
            self.bind(name, name);
        }
        visitor::walk_except_handler(self, handler);
    }

    fn visit_pattern(&mut self, pattern: &Pattern) {
        visitor::walk_pattern(self, pattern);
        let name = match pattern {
            Pattern::MatchAs(node) => &node.name,
            Pattern::MatchStar(node) => &node.name,
            Pattern::MatchMapping(node) => &node.rest,
            _ => &None,
        };
        if let Some(name) = name {
            self.bind(name, name);
        }
    }

    fn visit_pattern_keyword(&mut self, keyword: &ast::PatternKeyword) {
        self.refuse_debug(&keyword.attr, keyword);
        self.visit_pattern(&keyword.pattern);
    }
}
