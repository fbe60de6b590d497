//! Statements on the quick path. Each way through them reads and tests first, and stores only at its very end,
//! or else in a way that it can take back.

use ophid_frontend::hir::survey::{is_loop, positional_arguments};
use ophid_frontend::hir::{BinaryOp, Expr, ExprKind, Intrinsic, LocalId, Stmt, StmtKind, Target, Variable};

use super::builder::{Builder, Built, Operand};
use super::effects::Effects;
use super::node::{Bindings, Form, Head, Lender, Node};
use super::reversal::Reversal;
use crate::specialise::types::{Kinds, Object};

#[derive(Clone)]
pub enum Step<'a> {
    Let(usize, Node<'a>),
    /// Evaluated only because it may give up.
    Check(Node<'a>),
    /// Each branch goes on to the end.
    If(Node<'a>, Vec<Step<'a>>, Vec<Step<'a>>),
    /// The stores that are prepared, then the value, then the last store.
    Return {
        prepared: Vec<Node<'a>>,
        value: Option<Node<'a>>,
        last: Option<Node<'a>>,
    },
    /// The general version will raise.
    GiveUp,
}

/// What is known on one way through the statements.
#[derive(Clone, Default)]
pub struct Path<'a> {
    /// In a quick function: the value of each variable.
    pub locals: Option<Vec<Option<Node<'a>>>>,
    /// In a constructor: the attributes of the instance, which does not exist yet.
    pub fields: Option<Vec<(&'a str, Node<'a>)>>,
    /// In a round of a loop: the variables that the loop writes.
    pub carried: Option<Vec<LocalId>>,
    /// In a round: whether it stores to an `array` at once. Fewer types of item allow that than a last store.
    pub takes_back_packed: bool,
    /// These wait until the end.
    stores: Vec<Node<'a>>,
    /// Something has been built that would pass one of those, and be changed by that.
    is_out_of_order: bool,
}

/// Whether the block leaves its loop, or runs another.
fn needs_general_round(block: &[Stmt]) -> bool {
    let leaves = |last: &Stmt| matches!(last.kind, StmtKind::Break | StmtKind::Return(_) | StmtKind::Raise { .. });
    block.last().is_some_and(leaves) || block.iter().any(is_loop)
}

impl<'a> Builder<'_, 'a> {
    /// Whatever becomes part of a step comes here, since it runs before the stores that are waiting.
    pub fn note_order(&mut self, node: &Node<'a>) {
        if !self.path.stores.is_empty() {
            let waiting = Effects::of(self.path.stores.iter().flat_map(Node::descendants), &self.functions.all);
            let own = Effects::of(node.descendants(), &self.functions.all);
            // A call that stores cannot be prepared, and would drop what it replaces too early.
            let calls = |it: &&Node| matches!(it.head, Head::Call(number) if self.functions.all[number].stores);
            self.path.is_out_of_order |= own.depends_on(&waiting) || node.descendants().iter().any(calls);
        }
    }

    pub fn defer(&mut self, store: Node<'a>) -> Built<()> {
        self.note_order(&store);
        // Only a store to an attribute can be prepared, and so be sure to succeed after the last.
        self.path.is_out_of_order |= self.path.stores.iter().any(|earlier| earlier.head != Head::Attempt("put_field"));
        if self.path.fields.is_some() {
            return self.refuse("stores to more than the new instance");
        }
        self.has_effects = true;
        self.path.stores.push(store);
        Ok(())
    }

    fn check_order(&self) -> Built<()> {
        if self.path.is_out_of_order { self.refuse("reads or stores again after a store") } else { Ok(()) }
    }

    fn is_new_instance(&self, expr: &Expr) -> bool {
        self.path.fields.is_some() && matches!(expr.kind, ExprKind::Load { variable: Variable::Local(LocalId(0)), .. })
    }

    /// What a constructor has stored to `self.name`.
    pub fn own_field(&self, object: &Expr, name: &str) -> Option<Node<'a>> {
        let fields = self.path.fields.as_ref().filter(|_| self.is_new_instance(object))?;
        fields.iter().find(|(stored, _)| *stored == name).map(|(_, value)| value.clone())
    }

    /// The statements in these blocks, last block first, up to the end of the function.
    pub fn steps(&mut self, mut blocks: Vec<&'a [Stmt]>) -> Built<Vec<Step<'a>>> {
        let mut steps = Vec::new();
        let last = loop {
            let Some(block) = blocks.pop() else { break self.finish(Some(Node::none()))? };
            let Some((stmt, rest)) = block.split_first() else { continue };
            blocks.push(rest);
            self.line = stmt.line;
            self.grow(1)?;
            match &stmt.kind {
                StmtKind::Raise { .. } => break Step::GiveUp,
                StmtKind::Continue if self.path.carried.is_some() => break self.finish(None)?,
                _ if self.path.carried.is_some() && needs_general_round(block) => break Step::GiveUp,
                StmtKind::Return(value) => {
                    let value = self.outermost(value)?;
                    break self.finish(Some(value))?;
                }
                StmtKind::If { test, body, orelse } => {
                    let test = self.condition(test)?;
                    self.note_order(&test);
                    self.check_order()?;
                    let path = self.path.clone();
                    let then = self.steps([&blocks[..], &[body]].concat())?;
                    self.path = path;
                    blocks.push(orelse);
                    break Step::If(test, then, self.steps(blocks)?);
                }
                _ => self.simple(stmt, &mut steps)?,
            }
        };
        steps.push(last);
        Ok(steps)
    }

    /// An expression whose value nothing on the quick path uses, so that it may be a call which stores.
    pub fn outermost(&mut self, expr: &'a Expr) -> Built<Node<'a>> {
        match &expr.kind {
            ExprKind::Call { callee, arguments } if self.path.fields.is_none() => {
                self.line = expr.line;
                self.call(callee, arguments, true)
            }
            _ => self.expr(expr),
        }
    }

    pub fn finish(&mut self, mut value: Option<Node<'a>>) -> Built<Step<'a>> {
        if let Some(fields) = self.path.fields.clone() {
            if value != Some(Node::none()) {
                return self.refuse("returns a value");
            }
            value = Some(self.new_instance(fields)?);
        }
        if let (Some(carried), Some(locals)) = (&self.path.carried, &self.path.locals) {
            let values: Vec<_> = carried.iter().filter_map(|local| locals[local.0 as usize].clone()).collect();
            value = Some(Node::new(Head::Group, values, Form::Other));
        }
        value.iter().for_each(|value| self.note_order(value));
        self.check_order()?;
        let mut stores = self.path.stores.clone();
        let last = stores.pop();
        let prepared = stores.into_iter().map(|store| Node { head: Head::Attempt("prepare_field"), ..store }).collect();
        Ok(Step::Return { prepared, value, last })
    }

    pub fn simple(&mut self, stmt: &'a Stmt, steps: &mut Vec<Step<'a>>) -> Built<()> {
        let mut bindings = Vec::new();
        match &stmt.kind {
            StmtKind::Pass => {}
            StmtKind::Expr(value) => steps.extend(self.discard(value)?.map(Step::Check)),
            StmtKind::Assign { targets, value } if let Some(reversal) = Reversal::find(targets, value) => {
                self.reverse(reversal)?
            }
            StmtKind::Assign { targets, value } => {
                let mut value = self.expr(value)?;
                let is_used_once = matches!(targets[..], [Target::Attribute { .. } | Target::Item { .. }]);
                if !is_used_once && !matches!(targets[..], [Target::Unpack { .. }]) {
                    value = self.keep(value, &targets[0], &mut bindings);
                }
                targets.iter().try_for_each(|target| self.assign(target, value.clone(), &mut bindings))?;
            }
            StmtKind::AugAssign { target, op, value, checked } => {
                self.update(stmt, (target, *checked), *op, value, &mut bindings)?
            }
            StmtKind::For { .. } | StmtKind::While { .. } => return self.refuse("has a loop"),
            StmtKind::Try { .. } | StmtKind::Finally { .. } | StmtKind::With { .. } => {
                return self.refuse("has a `try` or a `with`");
            }
            _ => return self.refuse("has a statement that needs a frame"),
        }
        steps.extend(bindings.into_iter().map(|(slot, value)| Step::Let(slot, value)));
        self.check_order()
    }

    /// A tuple is made at once, since it must be the same one wherever it is used.
    fn keep(&mut self, value: Node<'a>, target: &Target, bindings: &mut Bindings<'a>) -> Node<'a> {
        let name = if let Target::Variable(Variable::Local(local)) = target {
            &self.scope.local(*local).name
        } else {
            "value"
        };
        let value = if matches!(value.form, Form::Parts(..)) { value.owned() } else { value };
        self.hold(value, name, bindings)
    }

    fn discard(&mut self, expr: &'a Expr) -> Built<Option<Node<'a>>> {
        if let ExprKind::Call { callee, arguments } = &expr.kind
            && let ExprKind::Attribute { object, name } = &callee.kind
            && let Some([item]) = positional_arguments(arguments).as_deref()
            && name == "append"
            && self.types.of(callee).objects.is_empty()
            && self.types.of(object).kinds.has(Kinds::LIST | Kinds::DEFINED | Kinds::UNKNOWN)
        {
            let (list, item) = (self.expr(object)?.borrowed(), self.expr(item)?.owned());
            return self.defer(list.attempt("put_last", [Node::attribute(name), item], Form::Other)).map(|()| None);
        }
        if let ExprKind::Intrinsic(Intrinsic::ListAppend, operands) = &expr.kind {
            let (list, item) = (self.expr(&operands[0])?, self.expr(&operands[1])?.owned());
            return self.defer(list.attempt("put_new", [item], Form::Other)).map(|()| None);
        }
        let had_effects = std::mem::take(&mut self.has_effects);
        let node = self.outermost(expr)?;
        if std::mem::replace(&mut self.has_effects, had_effects) {
            return self.defer(node).map(|()| None);
        }
        self.note_order(&node);
        Ok(Some(node.checked()).filter(|node| !node.is_trivial()))
    }

    pub fn assign(&mut self, target: &'a Target, value: Node<'a>, bindings: &mut Bindings<'a>) -> Built<()> {
        match target {
            Target::Variable(Variable::Local(local))
                if self.path.locals.is_some() && (local.0 > 0 || self.path.fields.is_none()) =>
            {
                let value = self.keep(value, target, bindings);
                self.path.locals.get_or_insert_default()[local.0 as usize] = Some(value);
                Ok(())
            }
            Target::Variable(Variable::Global(name)) => {
                self.defer(Node::leaf(Head::Global(name), Form::Other).attempt("put", [value.owned()], Form::Other))
            }
            Target::Variable(_) => self.refuse("assigns a shared variable"),
            Target::Attribute { object, name } if self.is_new_instance(object) => {
                if self.own_field(object, name).is_some() {
                    return self.refuse(format!("stores `{name}` twice"));
                }
                let value = self.keep(value, target, bindings);
                self.path.fields.get_or_insert_default().push((name, value));
                Ok(())
            }
            Target::Attribute { object, name } => {
                let object = self.operand(object)?;
                self.store_field(object, name, value)
            }
            Target::Item { object, key } => {
                let object = self.operand(object)?;
                let key = self.key(&object, key)?;
                self.store_item(object, key, value, bindings)
            }
            Target::Unpack { targets, star: None } => {
                let parts = self.unpack(value, targets, bindings)?;
                targets.iter().zip(parts).try_for_each(|(target, part)| self.assign(target, part, bindings))
            }
            Target::Unpack { .. } => self.refuse("unpacks with `*`"),
        }
    }

    fn unpack(&mut self, value: Node<'a>, targets: &'a [Target], bindings: &mut Bindings<'a>) -> Built<Vec<Node<'a>>> {
        if value.head == Head::Array && value.operands.len() == targets.len() {
            return Ok(value
                .operands
                .into_iter()
                .zip(targets)
                .map(|(part, target)| self.keep(part, target, bindings))
                .collect());
        }
        let mut whole = self.hold(value, "whole", bindings);
        if !matches!(whole.form, Form::Parts(count, _) if count == targets.len()) {
            let sequence = self.hold(whole.borrowed(), "whole", bindings);
            let form = Form::Parts(targets.len(), sequence.form.lender());
            let parts = sequence.attempt("parts", [], form);
            self.note_order(&parts);
            whole = self.slot("parts", form);
            bindings.push((self.slots.len() - 1, parts));
        }
        let form = Form::Borrowed(whole.form.lender());
        Ok((0..targets.len()).map(|index| Node::new(Head::Index(index), [whole.clone()], form)).collect())
    }

    fn store_field(&mut self, object: Operand<'a>, name: &'a str, value: Node<'a>) -> Built<()> {
        self.lacks(&object.guess, &["__setattr__"])?;
        let is_instance = |it: &_| matches!(it, Object::Instance(_));
        if !self.is_field(&object, name)
            || !object.guess.objects.iter().all(is_instance)
            || self.types.members(&object.guess, name).kinds.has(Kinds::DEFINED)
        {
            return self.refuse(format!("stores `{name}`, which is no plain attribute of an instance"));
        }
        self.defer(object.node.borrowed().attempt("put_field", [Node::attribute(name), value.owned()], Form::Other))
    }

    fn store_item(
        &mut self,
        object: Operand<'a>,
        key: Operand<'a>,
        value: Node<'a>,
        bindings: &mut Bindings<'a>,
    ) -> Built<()> {
        let is_number = value.form.is_scalar();
        let store = self.subscript(object, key, Some(value))?;
        // A round may go on after this one, which is taken back if the round gives up.
        let for_now = match store.head {
            Head::Attempt("put_in_list") if is_number => Some("put_for_now"),
            Head::Attempt("put_packed") if self.path.takes_back_packed => Some("put_packed_for_now"),
            _ => None,
        };
        if let Some(for_now) = for_now
            && self.path.carried.is_some()
            && self.path.stores.is_empty()
            && store.operands[0].form.lender() == Lender::Program
        {
            self.hold(Node { head: Head::Attempt(for_now), ..store }, "change", bindings);
            return Ok(());
        }
        self.defer(store)
    }

    /// The new value of a variable that an augmented assignment changes.
    pub fn updated(&mut self, stmt: &'a Stmt, old: Node<'a>, op: BinaryOp, value: &'a Expr) -> Built<Node<'a>> {
        let guess = self.types.updated_by(stmt);
        // These change in place, and a string may grow where it is.
        if !guess.kinds.has(Kinds::NUMBER | Kinds::UNKNOWN)
            || guess.kinds.has(Kinds::STR | Kinds::LIST | Kinds::DEFINED)
        {
            return self.refuse("updates what may be no number");
        }
        self.binary(guess, |_, _| Ok(old), op, value, false)
    }

    fn update(
        &mut self,
        stmt: &'a Stmt,
        (target, checked): (&'a Target, bool),
        op: BinaryOp,
        value: &'a Expr,
        bindings: &mut Bindings<'a>,
    ) -> Built<()> {
        match target {
            Target::Variable(variable) => {
                let old = self.load(variable, checked)?;
                let new = self.updated(stmt, old, op, value)?;
                self.assign(target, new, bindings)
            }
            Target::Attribute { object, name } => {
                let mut object = self.operand(object)?;
                object.node = self.hold(object.node, "object", bindings);
                let old = self.attribute(object.clone(), name)?;
                let new = self.updated(stmt, old, op, value)?;
                self.store_field(object, name, new)
            }
            Target::Item { object, key } => {
                let mut object = self.operand(object)?;
                let mut key = self.key(&object, key)?;
                object.node = self.hold(object.node, "object", bindings);
                key.node = self.hold(key.node, "key", bindings);
                let old = self.item(object.clone(), key.clone())?;
                let new = self.updated(stmt, old, op, value)?;
                self.store_item(object, key, new, bindings)
            }
            Target::Unpack { .. } => unreachable!("an augmented assignment has one target"),
        }
    }
}
