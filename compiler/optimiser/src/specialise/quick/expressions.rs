//! Expressions that run no Python code, as nodes.

use ophid_frontend::hir::survey::plain_elements;
use ophid_frontend::hir::{CellRef, Constant, Element, Expr, ExprKind, Variable};

use super::builder::{Builder, Built};
use super::node::{Form, Head, Lender, Node};

const BORROWED: Form = Form::Borrowed(Lender::Program);
const MOST_ELEMENTS: usize = 8;

pub fn constant(constant: &Constant) -> Node<'_> {
    match *constant {
        Constant::None => Node::none(),
        Constant::Ellipsis => Node::leaf(Head::Path("Peek", "ELLIPSIS"), BORROWED),
        Constant::Bool(truth) => Node::leaf(Head::Bool(truth), Form::Bool),
        Constant::Int(int) if int != i64::MIN => Node::int(int),
        Constant::Float(float) if float.is_finite() => Node::float(float),
        _ => Node::leaf(Head::Constant(constant), BORROWED),
    }
}

impl<'a> Builder<'_, 'a> {
    pub fn expr(&mut self, expr: &'a Expr) -> Built<Node<'a>> {
        self.expr_as(expr, false)
    }

    /// `is_number` says that whatever uses the value takes it for one.
    pub fn expr_as(&mut self, expr: &'a Expr, is_number: bool) -> Built<Node<'a>> {
        let outer = std::mem::replace(&mut self.line, expr.line);
        self.grow(1)?;
        let node = self.build(expr, is_number)?;
        self.line = outer;
        Ok(node)
    }

    fn build(&mut self, expr: &'a Expr, is_number: bool) -> Built<Node<'a>> {
        match &expr.kind {
            ExprKind::Constant(value) => Ok(constant(value)),
            ExprKind::Load { variable, checked } => self.load(variable, *checked),
            ExprKind::Attribute { object, name } if let Some(stored) = self.own_field(object, name) => Ok(stored),
            ExprKind::Attribute { object, name } => {
                let object = self.operand(object)?;
                self.attribute(object, name)
            }
            ExprKind::Item { object, key } => {
                let object = self.operand(object)?;
                let key = self.key(&object, key)?;
                self.item(object, key)
            }
            ExprKind::Unary { op, operand } => self.unary(*op, operand),
            ExprKind::Binary { left, op, right } => {
                let guess = self.types.of(left);
                self.binary(guess, |this, is_number| this.expr_as(left, is_number), *op, right, is_number)
            }
            ExprKind::Not(_) => self.condition(expr),
            ExprKind::Compare { first, rest } => self.comparison(first, rest),
            ExprKind::And(operands) => self.short_circuit(operands, false),
            ExprKind::Or(operands) => self.short_circuit(operands, true),
            ExprKind::Conditional { test, then, otherwise } => {
                let test = self.condition(test)?;
                Ok(Node::choice(test, self.expr_as(then, is_number)?, self.expr_as(otherwise, is_number)?))
            }
            ExprKind::Call { callee, arguments } => self.call(callee, arguments, false),
            ExprKind::Tuple(elements) => {
                let parts: Vec<_> = self.elements(elements)?.into_iter().map(Node::borrowed).collect();
                let form = Form::Parts(parts.len(), Lender::of(&parts));
                Ok(Node::new(Head::Array, parts, form))
            }
            ExprKind::List(elements) => Ok(Node::display("list", self.elements(elements)?)),
            ExprKind::Slice { .. } => self.refuse("takes a slice"),
            ExprKind::Set(_) | ExprKind::Dict(_) => self.refuse("builds a set or a dict"),
            ExprKind::Text(_) => self.refuse("formats a string"),
            ExprKind::Function(_) => self.refuse("makes a function or a generator"),
            ExprKind::Yield(_) | ExprKind::YieldFrom(_) | ExprKind::Await(_) => self.refuse("suspends"),
            ExprKind::Assign { .. } => self.refuse("assigns within an expression"),
            ExprKind::Block { .. } | ExprKind::Take(_) | ExprKind::Cell(_) | ExprKind::Intrinsic(..) => self.refuse(""),
        }
    }

    fn elements(&mut self, elements: &'a [Element]) -> Built<Vec<Node<'a>>> {
        match plain_elements(elements).filter(|values| values.len() <= MOST_ELEMENTS) {
            Some(values) => values.into_iter().map(|value| self.expr(value)).collect(),
            None => self.refuse("builds a long sequence, or unpacks into one"),
        }
    }

    pub fn load(&mut self, variable: &'a Variable, checked: bool) -> Built<Node<'a>> {
        let (cell, is_cell) = match variable {
            Variable::Local(local)
                if let Some(Some(value)) = self.path.locals.as_ref().map(|all| &all[local.0 as usize]) =>
            {
                return Ok(value.clone());
            }
            Variable::Local(_) if self.path.locals.is_some() && self.path.carried.is_none() => {
                return self.refuse("passes on a new instance, or reads an unassigned variable");
            }
            Variable::Local(local) => (CellRef::Local(*local), self.scope.local(*local).is_cell),
            Variable::Free(free) => (CellRef::Free(*free), true),
            Variable::Global(name) => return Ok(Node::global(Head::Global(name))),
            Variable::Name(_) => return self.refuse("is in the body of a class"),
        };
        if !self.variables.contains(&cell) {
            self.variables.push(cell);
        }
        let node = Node::leaf(Head::Variable(cell), BORROWED);
        Ok(match (is_cell, checked) {
            (true, _) => node.read("content", []),
            (_, true) => node.read("assigned", []),
            _ => node,
        })
    }

    /// The truth of an expression.
    pub fn condition(&mut self, expr: &'a Expr) -> Built<Node<'a>> {
        match &expr.kind {
            ExprKind::Not(operand) => Ok(self.condition(operand)?.prefix("!", Form::Bool)),
            ExprKind::And(operands) | ExprKind::Or(operands) => {
                let symbol = if matches!(expr.kind, ExprKind::And(_)) { "&&" } else { "||" };
                let first = self.condition(&operands[0])?;
                operands[1..]
                    .iter()
                    .try_fold(first, |all, next| Ok(all.infix(symbol, self.condition(next)?, Form::Bool)))
            }
            _ => {
                let node = self.expr(expr)?;
                self.truth(node, expr)
            }
        }
    }

    fn truth(&self, node: Node<'a>, expr: &Expr) -> Built<Node<'a>> {
        self.lacks(&self.types.of(expr), &["__bool__", "__len__"])?;
        Ok(node.truth())
    }

    /// `or`, which stops at a true operand, or `and`, which stops at a false one.
    fn short_circuit(&mut self, operands: &'a [Expr], stops_at: bool) -> Built<Node<'a>> {
        let (first, mut bindings) = (self.expr(&operands[0])?, Vec::new());
        if operands.len() == 1 {
            return Ok(first);
        }
        let rest = self.short_circuit(&operands[1..], stops_at)?;
        if first.form == Form::Bool && rest.form == Form::Bool {
            return Ok(first.infix(if stops_at { "||" } else { "&&" }, rest, Form::Bool));
        }
        let first = self.hold(first, "operand", &mut bindings);
        let test = self.truth(first.clone(), &operands[0])?;
        Ok(Node::block(
            bindings,
            if stops_at { Node::choice(test, first, rest) } else { Node::choice(test, rest, first) },
        ))
    }
}
