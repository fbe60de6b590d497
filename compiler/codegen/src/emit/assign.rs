//! Assignment, augmented assignment and `del`, in Python's order of evaluation.

use ophid_frontend::hir::survey::plain_elements;
use ophid_frontend::hir::survey::{slice_parts, sliced};
use ophid_frontend::hir::{BinaryOp, Constant, Expr, ExprKind, Line, Stmt, Target, Variable};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::code::Code;
use super::expressions::operator_name;
use super::function::{Body, number};
use ophid_optimiser::specialise::quick::Subject;

/// A slice, or a sum of slices.
fn is_cut(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Binary { left, op: BinaryOp::Add, right } => is_cut(left) && is_cut(right),
        _ => sliced(expr).is_some(),
    }
}

/// Whether it looks like a number, so that adding it is not worth the code that lets a string grow.
fn is_number(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Constant(constant) => !matches!(constant, Constant::Str(_)),
        ExprKind::Binary { left, op: BinaryOp::Add, right } => is_number(left) || is_number(right),
        ExprKind::Binary { op, .. } => !matches!(op, BinaryOp::Mul | BinaryOp::Mod),
        kind => matches!(kind, ExprKind::Unary { .. } | ExprKind::Compare { .. } | ExprKind::List(_)),
    }
}

impl Body<'_, '_> {
    /// The items of what [is a cut](is_cut), which need no list of their own.
    fn cut(&mut self, expr: &Expr) -> TokenStream {
        if let ExprKind::Binary { left, right, .. } = &expr.kind {
            let (left, right) = (self.cut(left), self.cut(right));
            let right = self.at(expr.line, right);
            return quote!(#left.joined(#right)?);
        }
        let (object, parts) = sliced(expr).expect("it is a cut");
        let (object, parts) = self.slicing(object, parts, expr.line);
        quote!(#object.cut(#parts)?)
    }

    pub fn assign(&mut self, targets: &[Target], value: &Expr, line: Line) -> TokenStream {
        if let [Target::Unpack { targets, star: None }] = targets
            && let ExprKind::Tuple(elements) | ExprKind::List(elements) = &value.kind
            && let Some(values) =
                plain_elements(elements).filter(|values| values.len() == targets.len() && !values.is_empty())
        {
            let values: Vec<_> = values.into_iter().map(|value| self.value(value)).collect();
            return self.distribute(targets, quote!([#(#values),*]), line);
        }
        if let [Target::Item { object, key }] = targets
            && let Some(parts) = slice_parts(key).filter(|_| is_cut(value))
        {
            let (cut, items) = (self.cut(value), self.temporary("items"));
            let (object, parts) = self.slicing(object, parts, line);
            return quote!(let #items = #cut; #object.paste(#parts, #items)?;);
        }
        if let ([Target::Variable(variable)], ExprKind::Binary { left, op: BinaryOp::Add, right }) =
            (targets, &value.kind)
            && let ExprKind::Load { variable: read, checked } = &left.kind
            && read == variable
            && !self.has_attempt(Subject::Value(value))
            && !self.suspends(value)
            && let Some(direct) = self.update_directly(variable, None, right, *checked, value.line)
        {
            return direct;
        }
        let code = self.expr(value);
        match targets {
            [target] if self.is_stable(value) => self.store_target(target, code, line),
            [target] => self.store_fresh(target, code, line),
            [] => unreachable!("an assignment has a target"),
            [first @ .., last] => {
                let (name, value) = (self.temporary("value"), code.value());
                let mut tokens = quote!(let #name = #value;);
                for target in first {
                    tokens.extend(self.store_target(target, Code::owned(quote!(#name.clone())), line));
                }
                tokens.extend(self.store_target(last, Code::owned(name), line));
                tokens
            }
        }
    }

    /// Stores what must be evaluated before the target's own operands.
    pub fn store_fresh(&mut self, target: &Target, value: Code, line: Line) -> TokenStream {
        let keeps_order = match target {
            Target::Variable(_) | Target::Unpack { .. } => true,
            Target::Attribute { object, .. } => self.is_stable(object),
            Target::Item { object, key } => self.is_stable(object) && self.is_stable(key),
        };
        if keeps_order {
            return self.store_target(target, value, line);
        }
        let (name, value) = (self.temporary("value"), value.value());
        let store = self.store_target(target, Code::owned(&name), line);
        quote!(let #name = #value; #store)
    }

    fn store_target(&mut self, target: &Target, value: Code, line: Line) -> TokenStream {
        match target {
            Target::Variable(variable) => self.store(variable, value),
            Target::Attribute { object, name } => {
                let (object, value) = (self.receiver(object), self.code_at(line, value).operand());
                let cache = self.attribute(name);
                quote!(#object.set_attr(#cache, #value)?;)
            }
            Target::Item { object, key: Expr { kind: ExprKind::Slice { start, stop, step }, .. } } => {
                let (object, parts) = (self.receiver(object), [start, stop, step].map(|part| self.value(part)));
                let value = self.code_at(line, value).operand();
                quote!(#object.set_slice([#(#parts),*], #value)?;)
            }
            Target::Item { object, key } => {
                let (object, key, value) =
                    (self.receiver(object), self.operand(key), self.code_at(line, value).operand());
                quote!(#object.set_item(#key, #value)?;)
            }
            Target::Unpack { targets, star } => {
                let value = self.code_at(line, value).receiver();
                let items =
                    star.map(number).map_or(quote!(#value.unpack()?), |star| quote!(#value.unpack_starred(#star)?));
                self.distribute(targets, items, line)
            }
        }
    }

    /// `items` is an array with one value for each target.
    pub fn distribute(&mut self, targets: &[Target], items: TokenStream, line: Line) -> TokenStream {
        let plain = |target: &Target| match target {
            Target::Variable(variable) => self.plain_local(variable).map(|local| self.local_name(local)),
            _ => None,
        };
        if let Some(names) = targets.iter().map(plain).collect::<Option<Vec<_>>>() {
            return quote!([#(*#names),*] = #items;);
        }
        let names: Vec<_> = targets.iter().map(|_| self.temporary("part")).collect();
        let mut tokens = quote!(let [#(#names),*] = #items;);
        for (target, name) in targets.iter().zip(names) {
            tokens.extend(self.store_target(target, Code::owned(name), line));
        }
        tokens
    }

    /// Evaluates an operand that is used twice. Gives a statement, perhaps empty, and what to write for each use.
    pub fn pin(&mut self, expr: &Expr, name: &str) -> (TokenStream, Code) {
        let code = self.expr(expr);
        if self.is_stable(expr) {
            return (quote!(), code);
        }
        let (name, reference) = (self.temporary(name), code.reference());
        (quote!(let #name = #reference;), Code::borrowed(name))
    }

    pub fn update(&mut self, stmt: &Stmt, target: &Target, op: BinaryOp, value: &Expr, checked: bool) -> TokenStream {
        let line = stmt.line;
        if self.suspends(value) {
            return self.update_across_suspension(target, op, value, checked, line);
        }
        let combine = |this: &mut Self, old: TokenStream| {
            let (method, value) = (format_ident!("i{}", operator_name(op)), this.last(value, line).operand());
            quote!(#old.#method(#value)?)
        };
        let combine_at = |this: &mut Self, old: TokenStream, place: TokenStream| {
            if op != BinaryOp::Add || is_number(value) {
                return combine(this, old);
            }
            let value = this.last(value, line).operand();
            quote!(#old.sum_for(#place, true, #value)?)
        };
        let (pins, store) = match target {
            Target::Variable(variable) => {
                let compute = |this: &mut Self| {
                    let old = this.load(variable, checked, line).receiver();
                    match this.place_of(variable) {
                        Some(place) => combine_at(this, old, place),
                        None => combine(this, old),
                    }
                };
                let general = |this: &mut Self| {
                    let new = compute(this);
                    quote!(Ok(#new))
                };
                let new = match self.try_quickly(Subject::Update(stmt), general) {
                    Some(attempt) => attempt,
                    None if let Some(direct) = self.update_directly(variable, Some(op), value, checked, line) => {
                        return direct;
                    }
                    None => compute(self),
                };
                return self.store(variable, Code::owned(new));
            }
            Target::Attribute { object, name } => {
                let (pin, object) = self.pin(object, "object");
                let holder = object.clone().reference();
                let (source, object) = (self.code_at(line, object.clone()).receiver(), object.receiver());
                let cache = self.attribute(name);
                let new = combine_at(self, quote!(#source.attr(#cache)?), quote!(InAttribute(#holder, #cache)));
                (pin, quote!(#object.set_attr(#cache, #new)?;))
            }
            Target::Item { object, key } => {
                let ((pin_object, object), (pin_key, key)) = (self.pin(object, "object"), self.pin(key, "key"));
                let place = [&object, &key].map(|code| code.clone().reference());
                let (object, first_key, key) =
                    (object.receiver(), self.code_at(line, key.clone()).operand(), key.operand());
                let new = combine_at(self, quote!(#object.item(#first_key)?), quote!(InItem(#(#place),*)));
                (quote!(#pin_object #pin_key), quote!(#object.set_item(#key, #new)?;))
            }
            Target::Unpack { .. } => unreachable!("an augmented assignment has one target"),
        };
        if pins.is_empty() { store } else { quote!({ #pins #store }) }
    }

    /// For `sum_for`, of a variable that outlives the function.
    fn place_of(&mut self, variable: &Variable) -> Option<TokenStream> {
        if let Variable::Global(name) = variable {
            let global = self.module.global(name);
            return Some(quote!(&#global));
        }
        let cell = self.cell_of(variable)?.reference();
        Some(quote!(InCell(#cell)))
    }

    /// `x.add_assign(…)` or the like, with which a string can grow in place. Without an operator, it is `x = x + value`.
    fn update_directly(
        &mut self,
        variable: &Variable,
        op: Option<BinaryOp>,
        value: &Expr,
        checked: bool,
        line: Line,
    ) -> Option<TokenStream> {
        if let (Variable::Local(local), None | Some(BinaryOp::Add)) = (variable, op)
            && self.is_shared
            && !self.scope.local(*local).is_cell
        {
            let (old, value) = (self.load(variable, checked, line).receiver(), self.last(value, line).operand());
            let (name, is_in_place) = (self.local_name(*local), op.is_some());
            return Some(quote!(#name.set(#old.sum_for(#name, #is_in_place, #value)?);));
        }
        let local = self.plain_local(variable).filter(|local| !self.volatile.contains(local))?;
        let check = checked.then(|| self.load(variable, true, line).operand()).into_iter();
        let is_itself = matches!(&value.kind, ExprKind::Load { variable: other, .. } if other == variable);
        let value = self.last(value, line);
        let value = if is_itself { value.value() } else { value.operand() };
        let name = self.local_name(local);
        let method = op.map_or(format_ident!("rebind_to_sum"), |op| format_ident!("{}_assign", operator_name(op)));
        Some(quote!(#(#check;)* #name.#method(#value)?;))
    }

    pub fn delete_target(&mut self, target: &Target, line: Line) -> TokenStream {
        match target {
            Target::Variable(variable) => self.delete(variable, line),
            Target::Attribute { object, name } => {
                let object = self.last(object, line).receiver();
                quote!(#object.del_attr(site!(#name))?;)
            }
            Target::Item { object, key } => {
                let (object, key) = (self.receiver(object), self.last(key, line).operand());
                quote!(#object.del_item(#key)?;)
            }
            Target::Unpack { .. } => unreachable!("each target has a `del` of its own"),
        }
    }
}
