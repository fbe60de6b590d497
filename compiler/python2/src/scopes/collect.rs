//! Walks the tree, and notes what each block binds, declares and reads.

use ophid_frontend::Diagnostic;
use ophid_frontend::hir::ScopeKind;

use super::{Block, MODULE, Symbol, Table};
use crate::ast::{BlockKey, Comprehension, Definition, Expr, ExprKind, Parameters, Product, Span, Stmt, StmtKind};
use crate::errors::{FirstError, Result, syntax};

pub(super) fn collect<'a>(body: &'a [Stmt], warnings: &mut Vec<Diagnostic>) -> Result<Table<'a>> {
    let blocks = vec![Block::new(ScopeKind::Module, "<module>", None, None)];
    let table = Table { blocks, indices: Default::default() };
    let mut collector =
        Collector { table, current: MODULE, definition: None, errors: FirstError::default(), warnings: Vec::new() };
    collector.body(body);
    warnings.append(&mut collector.warnings);
    collector.errors.or(collector.table)
}

impl<'a> Block<'a> {
    fn new(kind: ScopeKind, name: &'a str, parent: Option<usize>, class: Option<&'a str>) -> Self {
        Block {
            kind,
            name,
            parent,
            class,
            symbols: Default::default(),
            captured: Default::default(),
            free: Default::default(),
            yields: false,
            returns_value: false,
            has_handlers: false,
            has_exec: false,
            bare_exec: None,
            import_star: None,
        }
    }
}

struct Collector<'a> {
    table: Table<'a>,
    current: usize,
    /// The innermost `def` or `class`.
    definition: Option<Span>,
    errors: FirstError,
    warnings: Vec<Diagnostic>,
}

impl<'a> Collector<'a> {
    fn block(&mut self) -> &mut Block<'a> {
        &mut self.table.blocks[self.current]
    }

    fn symbol(&mut self, name: &str) -> &mut Symbol {
        let name = self.block().mangle(name).into_owned();
        self.block().symbols.entry(name).or_default()
    }

    fn inside(&mut self, key: BlockKey, kind: ScopeKind, name: &'a str, walk: impl FnOnce(&mut Self)) {
        let class = if kind == ScopeKind::Class { Some(name) } else { self.block().class };
        let outer = std::mem::replace(&mut self.current, self.table.blocks.len());
        self.table.blocks.push(Block::new(kind, name, Some(outer), class));
        self.table.indices.insert(key, self.current);
        walk(self);
        self.current = outer;
    }

    fn body(&mut self, body: &'a [Stmt]) {
        body.iter().for_each(|stmt| self.stmt(stmt));
    }

    fn stmt(&mut self, stmt: &'a Stmt) {
        match &stmt.kind {
            StmtKind::Pass | StmtKind::Break | StmtKind::Continue | StmtKind::Return(None) => {}
            StmtKind::Expr(value) | StmtKind::Evaluate(value) => self.expr(value),
            StmtKind::Assign(targets, value) => {
                self.targets(targets);
                self.expr(value);
            }
            StmtKind::AugAssign(target, _, value) => {
                self.target(target);
                self.expr(value);
            }
            StmtKind::Delete(targets) => self.targets(targets),
            StmtKind::Print { stream, items, .. } => self.exprs(stream.iter().chain(items)),
            StmtKind::Exec(parts) => {
                self.block().has_exec = true;
                if parts.len() == 1 {
                    self.block().bare_exec.get_or_insert(stmt.span);
                }
                self.exprs(parts);
            }
            StmtKind::Assert(test, message) => {
                if matches!(&test.kind, ExprKind::Tuple(items) if !items.is_empty()) {
                    self.warnings.push(syntax("assertion is always true, perhaps remove parentheses?", stmt.span));
                }
                self.exprs([test].into_iter().chain(message));
            }
            StmtKind::Raise(parts) => self.exprs(parts),
            StmtKind::Return(Some(value)) => {
                self.expr(value);
                self.block().returns_value = true;
                self.check_generator(stmt.span);
            }
            StmtKind::Global(names) => names.iter().for_each(|name| self.declare_global(name, stmt.span)),
            StmtKind::From { names, .. } if names[0].name == "*" => {
                self.block().import_star.get_or_insert(stmt.span);
                let definition = self.definition.map(|span| syntax("import * only allowed at module level", span));
                self.warnings.extend(definition);
            }
            StmtKind::Import(names) | StmtKind::From { names, .. } => {
                names.iter().for_each(|alias| self.symbol(alias.bound_name()).bound = true);
            }
            StmtKind::If { test, body, orelse } | StmtKind::While { test, body, orelse } => {
                self.expr(test);
                self.body(body);
                self.body(orelse);
            }
            StmtKind::For { target, iterable, body, orelse } => {
                self.target(target);
                self.expr(iterable);
                self.body(body);
                self.body(orelse);
            }
            StmtKind::Try { body, handlers, orelse, cleanup } => {
                self.body(body);
                for handler in handlers {
                    self.block().has_handlers = true;
                    self.exprs(&handler.class);
                    self.targets(&handler.target);
                    self.body(&handler.body);
                }
                self.body(orelse);
                self.body(cleanup);
            }
            StmtKind::With(items, body) => {
                self.block().has_handlers = true;
                for (manager, target) in items {
                    self.expr(manager);
                    self.targets(target);
                }
                self.body(body);
            }
            StmtKind::Function(node, parameters) => {
                self.exprs(&parameters.defaults);
                self.definition(node, stmt.span, ScopeKind::Function, |this| this.parameters(parameters, stmt.span));
            }
            StmtKind::Class(node, bases) => {
                self.exprs(bases);
                self.definition(node, stmt.span, ScopeKind::Class, |_| {});
            }
        }
    }

    fn definition(&mut self, node: &'a Definition, span: Span, kind: ScopeKind, begin: impl FnOnce(&mut Self)) {
        self.symbol(node.name).bound = true;
        self.exprs(&node.decorators);
        let outer = self.definition.replace(span);
        self.inside(node.block, kind, node.name, |this| {
            begin(this);
            this.body(&node.body);
        });
        self.definition = outer;
    }

    fn declare_global(&mut self, name: &str, span: Span) {
        let late = match self.symbol(name) {
            Symbol { bound: true, parameter: None, .. } => Some("assigned to before"),
            Symbol { read: true, .. } => Some("used prior to"),
            _ => None,
        };
        self.warnings.extend(late.map(|late| syntax(format!("name '{name}' is {late} global declaration"), span)));
        let name = self.block().mangle(name).into_owned();
        if let Some(span) = self.block().symbol(&name).parameter {
            self.errors.report(format!("name '{name}' is local and global"), span);
        }
        // The module too then keeps the name in its globals, even if it runs with a namespace of its own.
        for block in [self.current, MODULE] {
            self.table.blocks[block].symbols.entry(name.clone()).or_default().global = true;
        }
    }

    fn check_generator(&mut self, span: Span) {
        if self.block().yields && self.block().returns_value {
            self.errors.report("'return' with argument inside generator", span);
        }
    }

    fn parameters(&mut self, parameters: &Parameters, span: Span) {
        parameters.positional.iter().for_each(|pattern| self.pattern(pattern, span));
        parameters.star.iter().chain(&parameters.double_star).for_each(|name| self.parameter(name, span));
    }

    fn pattern(&mut self, pattern: &Expr, span: Span) {
        match pattern.kind {
            ExprKind::Name(name) => self.parameter(name, span),
            _ => pattern.kind.each_child(|item| self.pattern(item, span)),
        }
    }

    fn parameter(&mut self, name: &str, span: Span) {
        self.symbol(name).bound = true;
        if self.symbol(name).parameter.replace(span).is_some() {
            self.errors.report(format!("duplicate argument '{name}' in function definition"), span);
        }
    }

    fn targets(&mut self, targets: impl IntoIterator<Item = &'a Expr<'a>>) {
        targets.into_iter().for_each(|target| self.target(target));
    }

    fn target(&mut self, target: &'a Expr) {
        match &target.kind {
            ExprKind::Name(name) => self.symbol(name).bound = true,
            ExprKind::Tuple(items) | ExprKind::List(items) => self.targets(items),
            _ => self.expr(target),
        }
    }

    fn exprs(&mut self, exprs: impl IntoIterator<Item = &'a Expr<'a>>) {
        exprs.into_iter().for_each(|expr| self.expr(expr));
    }

    fn expr(&mut self, expr: &'a Expr) {
        match &expr.kind {
            ExprKind::Name(name) => self.symbol(name).read = true,
            ExprKind::Yield(value) => {
                self.exprs(value.as_deref());
                self.block().yields = true;
                self.check_generator(expr.span);
            }
            ExprKind::Lambda(key, parameters, body) => {
                self.exprs(&parameters.defaults);
                self.inside(*key, ScopeKind::Function, "<lambda>", |this| {
                    this.parameters(parameters, expr.span);
                    this.expr(body);
                });
            }
            ExprKind::Comprehension(node) => {
                self.expr(&node.clauses[0].iterable);
                let (kind, name) = match node.product {
                    Product::List => return self.clauses(node),
                    Product::Generator => (ScopeKind::GeneratorExpression, "<genexpr>"),
                    Product::Set => (ScopeKind::Function, "<setcomp>"),
                    Product::Dict(_) => (ScopeKind::Function, "<dictcomp>"),
                };
                self.inside(node.block, kind, name, |this| {
                    this.block().yields = kind == ScopeKind::GeneratorExpression;
                    this.clauses(node);
                });
            }
            kind => kind.each_child(|child| self.expr(child)),
        }
    }

    /// All but the first iterable, which belongs outside.
    fn clauses(&mut self, node: &'a Comprehension) {
        for (index, clause) in node.clauses.iter().enumerate() {
            self.target(&clause.target);
            self.exprs((index > 0).then_some(&clause.iterable).into_iter().chain(&clause.tests));
        }
        self.exprs([&node.element].into_iter().chain(node.key()));
    }
}
