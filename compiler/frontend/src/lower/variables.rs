//! Names and the other things that can be assigned to.

use ruff_python_ast as ast;

use super::{At, Lowerer};
use crate::Mode;
use crate::diagnostic::{Diagnostic, Result};
use crate::hir::{CellRef, Expr, ExprKind, FreeId, Intrinsic, LocalId, Role, ScopeKind, Target, Variable};
use crate::scopes::{Block, BlockId, BlockKind, NAMESPACE_CELL, Place};

/// CPython keeps their number in one byte.
pub(super) const MAX_BEFORE_STAR: usize = 255;

impl<'a> Lowerer<'a> {
    pub fn block(&self) -> &'a Block {
        &self.table[self.unit.context.block]
    }

    pub fn mangled(&self, name: &str) -> String {
        self.block().mangle(name).into_owned()
    }

    /// The slot of a variable that `owner`, a block of the current scope, binds.
    pub fn slot(&mut self, owner: BlockId, name: &str) -> LocalId {
        let key = (owner, name.to_owned());
        if let Some(&local) = self.unit.slots.get(&key) {
            return local;
        }
        let block = &self.table[owner];
        let role = if block.host == owner { Role::Variable } else { Role::Comprehension };
        let local = self.unit.add_local(name, role, block.captured.contains(name));
        self.unit.slots.insert(key, local);
        local
    }

    pub fn cell(&mut self, owner: BlockId, name: &str) -> CellRef {
        if self.table[owner].host == self.block().host {
            return CellRef::Local(self.slot(owner, name));
        }
        let index = self.unit.scope.free.binary_search_by(|free| free.as_str().cmp(name));
        CellRef::Free(FreeId(index.expect("scope analysis threads every capture") as u32))
    }

    /// A variable of `owner`, whichever scope that is in.
    pub fn owned(&mut self, owner: BlockId, name: &str) -> Variable {
        match self.cell(owner, name) {
            CellRef::Local(local) => Variable::Local(local),
            CellRef::Free(free) => Variable::Free(free),
        }
    }

    pub fn place(&self, mangled: &str) -> Place {
        self.table.place(self.unit.context.block, mangled)
    }

    /// Whether names that are in no slot live in a mapping other than the globals.
    pub fn has_namespace(&self) -> bool {
        let block = self.block();
        block.kind == BlockKind::Class || block.host == BlockId::MODULE && self.source.options.mode != Mode::Module
    }

    /// Where a store to the name goes.
    pub fn variable(&mut self, name: &str) -> Variable {
        let name = self.mangled(name);
        match self.place(&name) {
            Place::Slot(owner) => self.owned(owner, &name),
            Place::Dynamic if self.has_namespace() => Variable::Name(name),
            Place::Dynamic | Place::Global => Variable::Global(name),
        }
    }

    pub fn name(&mut self, name: &str, at: At) -> Expr {
        if name == "__debug__" {
            return at.bool(self.source.options.optimize == 0);
        }
        self.load(name, at)
    }

    /// In and beside a class body, its namespace comes before any variable further out.
    pub fn load(&mut self, name: &str, at: At) -> Expr {
        let variable = self.variable(name);
        let namespace = match self.block().visible_class {
            Some(class) => at.load(self.owned(class, NAMESPACE_CELL)),
            None if self.block().kind == BlockKind::Class => at.intrinsic(Intrinsic::Namespace, []),
            None => return at.load(variable),
        };
        let name = self.mangled(name);
        match variable {
            Variable::Free(free) => {
                let cell = at.expr(ExprKind::Cell(CellRef::Free(free)));
                at.intrinsic(Intrinsic::LoadNameOrCell, [namespace, at.str(&name), cell])
            }
            Variable::Global(_) if self.place(&name) == Place::Dynamic => {
                at.intrinsic(Intrinsic::LoadNameOrGlobal, [namespace, at.str(&name)])
            }
            _ => at.load(variable),
        }
    }

    pub fn target(&mut self, node: &'a ast::Expr) -> Result<Target> {
        match node {
            ast::Expr::Tuple(ast::ExprTuple { elts, .. }) | ast::Expr::List(ast::ExprList { elts, .. }) => {
                self.unpacking(elts, node)
            }
            ast::Expr::Starred(_) => {
                Err(Diagnostic::syntax("starred assignment target must be in a list or tuple", node))
            }
            ast::Expr::Attribute(attribute) => {
                if attribute.value.as_name_expr().is_some_and(|object| object.id == "self")
                    && let Some(class) = self.outer.iter_mut().rfind(|unit| unit.scope.kind == ScopeKind::Class)
                {
                    class.static_attributes.insert(&attribute.attr);
                }
                self.single_target(node)
            }
            _ => self.single_target(node),
        }
    }

    pub fn single_target(&mut self, node: &'a ast::Expr) -> Result<Target> {
        Ok(match node {
            ast::Expr::Name(name) => Target::Variable(self.variable(&name.id)),
            ast::Expr::Attribute(node) => {
                let at = self.at(node).starting_on_line_of(self.source.position(&node.attr)).0;
                Target::Attribute { object: self.expr(&node.value)?, name: self.mangled(&node.attr), at }
            }
            ast::Expr::Subscript(node) => {
                Target::Item { object: self.expr(&node.value)?, key: self.expr(&node.slice)?, at: self.at(node).0 }
            }
            _ => return Err(Diagnostic::syntax("invalid syntax", node)),
        })
    }

    fn unpacking(&mut self, elements: &'a [ast::Expr], whole: &ast::Expr) -> Result<Target> {
        if elements.iter().filter(|element| element.is_starred_expr()).count() > 1 {
            return Err(Diagnostic::syntax("multiple starred expressions in assignment", whole));
        }
        let star = elements.iter().position(ast::Expr::is_starred_expr);
        if star > Some(MAX_BEFORE_STAR) {
            return Err(Diagnostic::syntax("too many expressions in star-unpacking assignment", whole));
        }
        let bare = elements.iter().map(|element| element.as_starred_expr().map_or(element, |star| &star.value));
        let targets = bare.map(|element| self.target(element)).collect::<Result<_>>()?;
        Ok(Target::Unpack { targets, star, at: self.at(whole).0 })
    }
}
