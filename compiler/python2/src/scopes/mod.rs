//! Finds where each name lives.

mod collect;

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use ophid_frontend::Diagnostic;
use ophid_frontend::hir::ScopeKind;
use rustc_hash::FxHashMap;

use crate::ast::{BlockKey, Span, Stmt};
use crate::errors::{Result, syntax};

/// The index of the module's own block.
pub(crate) const MODULE: usize = 0;

pub(crate) struct Table<'a> {
    /// Each comes after the one around it.
    pub blocks: Vec<Block<'a>>,
    pub indices: FxHashMap<BlockKey, usize>,
}

/// Something that has variables of its own. Its names are mangled.
pub(crate) struct Block<'a> {
    pub kind: ScopeKind,
    pub name: &'a str,
    parent: Option<usize>,
    /// The innermost class around it, or itself.
    class: Option<&'a str>,
    symbols: BTreeMap<String, Symbol>,
    /// Its variables that inner blocks use.
    pub captured: BTreeSet<String>,
    /// The variables of outer blocks that it uses or passes on.
    pub free: BTreeSet<String>,
    pub yields: bool,
    returns_value: bool,
    /// Of `except`, or of `with`.
    pub has_handlers: bool,
    has_exec: bool,
    bare_exec: Option<Span>,
    import_star: Option<Span>,
}

#[derive(Clone, Copy, Default)]
struct Symbol {
    bound: bool,
    read: bool,
    /// The definition that it is a parameter of.
    parameter: Option<Span>,
    global: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Place {
    Local,
    Free,
    /// Declared `global`.
    Global,
    /// In the block's namespace, if it has one, or else global.
    Dynamic,
}

pub(crate) fn analyse<'a>(body: &'a [Stmt], warnings: &mut Vec<Diagnostic>) -> Result<Table<'a>> {
    let mut table = collect::collect(body, warnings)?;
    table.capture();
    table.check_open_functions()?;
    Ok(table)
}

impl Block<'_> {
    pub fn is_function(&self) -> bool {
        !matches!(self.kind, ScopeKind::Module | ScopeKind::Class)
    }

    /// Whether it is a function in which `exec` or `import *` may bind any name.
    pub fn is_open(&self) -> bool {
        self.is_function() && (self.has_exec || self.import_star.is_some())
    }

    pub fn mangle<'n>(&self, name: &'n str) -> Cow<'n, str> {
        let is_private = name.starts_with("__") && !name.ends_with("__") && !name.contains('.');
        match self.class.map(|class| class.trim_start_matches('_')) {
            Some(class) if is_private && !class.is_empty() => format!("_{class}{name}").into(),
            _ => name.into(),
        }
    }

    pub fn variables(&self) -> impl Iterator<Item = &str> {
        self.symbols.iter().filter(|(_, symbol)| symbol.bound && !symbol.global).map(|(name, _)| name.as_str())
    }

    fn symbol(&self, name: &str) -> Symbol {
        self.symbols.get(name).copied().unwrap_or_default()
    }
}

impl Table<'_> {
    pub fn place(&self, block: usize, name: &str) -> Place {
        match self.blocks[block].symbol(name) {
            Symbol { global: true, .. } => Place::Global,
            Symbol { bound: true, .. } if self.blocks[block].is_function() => Place::Local,
            Symbol { bound: false, .. } if self.owner(block, name).is_some() => Place::Free,
            _ => Place::Dynamic,
        }
    }

    pub fn binds_anywhere(&self, name: &str) -> bool {
        self.blocks.iter().any(|block| block.symbol(name).bound)
    }

    fn ancestors(&self, block: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self.blocks[block].parent, |&outer| self.blocks[outer].parent)
    }

    /// The function around the block whose variable this is.
    fn owner(&self, block: usize, name: &str) -> Option<usize> {
        let functions = self.ancestors(block).filter(|&outer| self.blocks[outer].is_function());
        let mut symbols = functions.map(|outer| (outer, self.blocks[outer].symbol(name)));
        symbols.find(|(_, symbol)| symbol.bound || symbol.global).filter(|(_, symbol)| !symbol.global).map(|it| it.0)
    }

    fn capture(&mut self) {
        for block in 0..self.blocks.len() {
            let free = self.blocks[block].symbols.keys().filter(|name| self.place(block, name) == Place::Free);
            let captures: Vec<_> = free.filter_map(|name| Some((name.clone(), self.owner(block, name)?))).collect();
            for (name, owner) in captures {
                let between: Vec<_> = self.ancestors(block).take_while(|&outer| outer != owner).collect();
                for user in between.into_iter().chain([block]) {
                    self.blocks[user].free.insert(name.clone());
                }
                self.blocks[owner].captured.insert(name);
            }
        }
    }

    /// Whether the block is inside a function, and reads a name that such a function binds or could come to bind.
    fn looks_outward(&self, block: usize) -> bool {
        let is_unsettled = |(name, symbol): (&String, &Symbol)| {
            !symbol.bound
                && !symbol.global
                && (self.owner(block, name).is_some() || !self.blocks[MODULE].symbol(name).global)
        };
        self.ancestors(block).any(|outer| self.blocks[outer].is_function())
            && self.blocks[block].symbols.iter().any(is_unsettled)
    }

    fn check_open_functions(&self) -> Result<()> {
        for (index, block) in self.blocks.iter().enumerate().filter(|(_, block)| block.is_open()) {
            let is_inside = |inner: &usize| self.ancestors(*inner).any(|outer| outer == index);
            let reason = if (index + 1..self.blocks.len()).take_while(is_inside).any(|it| self.looks_outward(it)) {
                "contains a nested function with free variables"
            } else if self.looks_outward(index) {
                "is a nested function"
            } else {
                continue;
            };
            let name = block.name;
            let (offence, span) = match (block.bare_exec, block.import_star) {
                (Some(exec), Some(star)) => (
                    format!("function '{name}' uses import * and bare exec, which are illegal"),
                    if exec.start < star.start { exec } else { star },
                ),
                (Some(exec), None) => (format!("unqualified exec is not allowed in function '{name}'"), exec),
                (None, Some(star)) => (format!("import * is not allowed in function '{name}'"), star),
                (None, None) => continue,
            };
            return Err(syntax(format!("{offence} because it {reason}"), span));
        }
        Ok(())
    }
}
