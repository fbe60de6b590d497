//! Assignment, augmented assignment and `del`.

use ophid_frontend::hir::{BinaryOp, Expr, ExprKind, Stmt, StmtKind, Target, Variable};
use ophid_frontend::toolkit::At;

use super::{Lowerer, dialect, discard};
use crate::ast::{self, ExprKind as Node};

/// A store to it may give a classic instance a special method of its own.
fn is_special(attribute: &str) -> bool {
    attribute.len() > 4 && attribute.starts_with("__") && attribute.ends_with("__")
}

/// Whether the HIR can store to it with no call of the dialect.
fn is_plain(node: &ast::Expr) -> bool {
    match &node.kind {
        Node::Attribute(_, name) => !is_special(name),
        Node::SimpleSlice(..) => false,
        Node::Tuple(items) | Node::List(items) => items.iter().all(is_plain),
        _ => true,
    }
}

/// An attribute, item or slice, with its operands lowered.
#[derive(Clone)]
enum Part {
    Attribute(Expr, String),
    Item([Expr; 2]),
    Slice([Expr; 3]),
}

impl Part {
    fn operands(&mut self) -> &mut [Expr] {
        match self {
            Self::Attribute(object, _) => std::slice::from_mut(object),
            Self::Item(operands) => operands,
            Self::Slice(operands) => operands,
        }
    }

    fn get(self, at: At) -> Expr {
        match self {
            Self::Attribute(object, name) => at.expr(ExprKind::Attribute { object: object.into(), name }),
            Self::Item([object, key]) => at.expr(ExprKind::Item { object: object.into(), key: key.into() }),
            Self::Slice(operands) => dialect(at, "slice", operands),
        }
    }

    fn set(self, at: At, value: Expr) -> Stmt {
        match self {
            Self::Attribute(object, name) if is_special(&name) => {
                discard(dialect(at, "set_special", [value, object, at.str(&name)]))
            }
            Self::Attribute(object, name) => at.store(Target::Attribute { object, name, at: at.0 }, value),
            Self::Item([object, key]) => at.store(Target::Item { object, key, at: at.0 }, value),
            Self::Slice(operands) => discard(dialect(at, "set_slice", [value].into_iter().chain(operands))),
        }
    }
}

impl Lowerer<'_> {
    fn part(&mut self, node: &ast::Expr) -> Option<Part> {
        Some(match &node.kind {
            Node::Attribute(object, name) => Part::Attribute(self.expr(object), self.mangled(name)),
            Node::Item(object, key) => Part::Item([self.expr(object), self.expr(key)]),
            Node::SimpleSlice(object, bounds) => Part::Slice(self.slice_operands(object, bounds)),
            _ => return None,
        })
    }

    /// The parser has checked that it is a target, and the caller that it has no slice.
    fn target(&mut self, node: &ast::Expr) -> Target {
        match &node.kind {
            Node::Name(name) => Target::Variable(self.variable(name)),
            Node::Attribute(object, name) => {
                Target::Attribute { object: self.expr(object), name: self.mangled(name), at: self.at().0 }
            }
            Node::Item(object, key) => Target::Item { object: self.expr(object), key: self.expr(key), at: self.at().0 },
            kind => {
                let (at, mut targets) = (self.at().0, Vec::new());
                kind.each_child(|item| targets.push(self.target(item)));
                Target::Unpack { targets, star: None, at }
            }
        }
    }

    pub fn store(&mut self, node: &ast::Expr, value: Expr, out: &mut Vec<Stmt>) {
        if is_plain(node) {
            out.push(self.at().store(self.target(node), value));
        } else if let Some(part) = self.part(node) {
            out.push(part.set(self.at(), value));
        } else if let Node::Tuple(items) | Node::List(items) = &node.kind {
            let held: Vec<_> = items.iter().map(|_| self.temporary("item")).collect();
            out.push(self.at().unpack(&held, None, value));
            items.iter().zip(held).for_each(|(item, held)| self.store(item, self.at().take(held), out));
        }
    }

    /// The target of `for` or `with`. Adds to `body` whatever it takes to finish the store.
    pub fn landing(&mut self, node: &ast::Expr, body: &mut Vec<Stmt>) -> Target {
        if is_plain(node) {
            return self.target(node);
        }
        let item = self.temporary("item");
        self.store(node, self.at().take(item), body);
        Target::Variable(item.into())
    }

    pub fn assign(&mut self, targets: &[ast::Expr], value: &ast::Expr, out: &mut Vec<Stmt>) {
        let value = self.expr(value);
        if targets.iter().all(is_plain) {
            let at = self.at();
            let targets = targets.iter().map(|target| self.target(target)).collect();
            out.push(at.stmt(StmtKind::Assign { targets, value }));
        } else if let [only] = targets {
            self.store(only, value, out);
        } else {
            let held = self.hold("value", value, out);
            targets.iter().for_each(|target| self.store(target, self.at().load(held), out));
            out.push(self.at().reset(held));
        }
    }

    pub fn augment(&mut self, node: &ast::Expr, op: BinaryOp, value: &ast::Expr, out: &mut Vec<Stmt>) {
        let is_division = self.is_classic_division(op);
        if is_plain(node) && !is_division {
            let (target, target_at, value) = (self.target(node), self.at().0, self.expr(value));
            return out.push(self.at().stmt(StmtKind::AugAssign { target, op, value, checked: true, target_at }));
        }
        let Some(mut read) = self.part(node) else {
            let operands = [self.expr(node), self.expr(value)];
            return self.store(node, dialect(self.at(), "idiv", operands), out);
        };
        let (at, mut written) = (self.at(), Vec::new());
        for operand in read.operands() {
            if let ExprKind::Constant(_) = operand.kind {
                written.push(operand.clone());
            } else {
                let held = self.temporary("operand");
                out.push(at.assign(held, std::mem::replace(operand, at.load(held))));
                written.push(at.take(held));
            }
        }
        let mut write = read.clone();
        write.operands().swap_with_slice(&mut written);
        let result = if is_division {
            let value = self.expr(value);
            dialect(self.at(), "idiv", [read.get(at), value])
        } else {
            let held = self.hold("value", read.get(at), out);
            let (target, value) = (Target::Variable(held.into()), self.expr(value));
            out.push(self.at().stmt(StmtKind::AugAssign { target, op, value, checked: true, target_at: at.0 }));
            self.at().take(held)
        };
        out.push(write.set(self.at(), result));
    }

    pub fn delete(&mut self, node: &ast::Expr, out: &mut Vec<Stmt>) {
        match &node.kind {
            Node::Tuple(items) | Node::List(items) => items.iter().for_each(|item| self.delete(item, out)),
            Node::SimpleSlice(object, bounds) => {
                let operands = self.slice_operands(object, bounds);
                out.push(discard(dialect(self.at(), "del_slice", operands)));
            }
            _ => {
                let target = self.target(node);
                if let Target::Variable(Variable::Local(local)) = target
                    && let local = self.unit.scope.local(local)
                    && local.is_cell
                {
                    let message = format!("can not delete variable '{}' referenced in nested scope", local.name);
                    self.errors.report(message, node.span);
                }
                out.push(self.at().stmt(StmtKind::Delete(target)));
            }
        }
    }
}
