//! Operations that suspend the generator between their operands.
//!
//! The collector cannot see into a Rust future. So the operands that are ready wait in the generator's slots, and the
//! operation takes them from there.

use ophid_frontend::hir::survey::{self, plain_elements};
use ophid_frontend::hir::{
    Argument, BinaryOp, DictItem, Element, Expr, ExprKind, Flavor, Line, LocalId, Stmt, StmtKind, Target,
};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::code::Code;
use super::control::Enclosure;
use super::expressions::operator_name;
use super::function::Body;

/// Those that are evaluated one after the other, before the operation does anything of its own.
fn leading_operands(kind: &mut ExprKind) -> Vec<&mut Expr> {
    match kind {
        ExprKind::Binary { left: first, right: second, .. } | ExprKind::Item { object: first, key: second } => {
            vec![first, second]
        }
        ExprKind::Slice { start, stop, step } => vec![start, stop, step],
        ExprKind::Compare { first, rest } => vec![first, &mut rest[0].1],
        ExprKind::Call { callee, arguments } => {
            let plain = arguments.iter_mut().map_while(|argument| match argument {
                Argument::Positional(value) | Argument::Keyword(_, value) => Some(value),
                Argument::Star(_) | Argument::DoubleStar(_) => None,
            });
            [&mut **callee].into_iter().chain(plain).collect()
        }
        ExprKind::Tuple(items) | ExprKind::List(items) | ExprKind::Set(items) if plain_elements(items).is_some() => {
            items.iter_mut().map(|(Element::One(value) | Element::Star(value))| value).collect()
        }
        ExprKind::Dict(items) => (items.iter_mut())
            .map_while(|item| if let DictItem::Pair(key, value) = item { Some([key, value]) } else { None })
            .flatten()
            .collect(),
        ExprKind::Intrinsic(_, operands) => operands.iter_mut().collect(),
        _ => Vec::new(),
    }
}

impl Body<'_, '_> {
    pub fn suspends(&self, expr: &Expr) -> bool {
        self.scope.flavor != Flavor::Plain && self.outlet.is_none() && survey::suspends(expr)
    }

    /// `None` if the operation holds nothing while it is suspended.
    pub fn across_suspension(&mut self, expr: &Expr, emit: fn(&mut Self, &Expr) -> TokenStream) -> Option<TokenStream> {
        let mut rest = self.suspends(expr).then(|| expr.clone())?;
        let operands = leading_operands(&mut rest.kind);
        let last = operands.iter().rposition(|operand| self.suspends(operand))?;
        if operands[..last].iter().all(|operand| matches!(operand.kind, ExprKind::Constant(_))) {
            return None;
        }
        Some(self.parking(|this| {
            let (parked, result) = (this.park_operands(leading_operands(&mut rest.kind)), emit(this, &rest));
            quote!({ #parked #result })
        }))
    }

    /// Likewise for an assignment to an attribute or an item.
    pub fn assignment_across_suspension(&mut self, stmt: &Stmt) -> Option<TokenStream> {
        fn operands(stmt: &mut Stmt) -> Vec<&mut Expr> {
            let StmtKind::Assign { targets, value } = &mut stmt.kind else { return Vec::new() };
            match &mut targets[..] {
                [Target::Attribute { object, .. }] => vec![value, object],
                [Target::Item { object, key }] => vec![value, object, key],
                _ => Vec::new(),
            }
        }
        let may_hold = self.scope.flavor != Flavor::Plain && matches!(stmt.kind, StmtKind::Assign { .. });
        let mut rest = may_hold.then(|| stmt.clone())?;
        operands(&mut rest).iter().any(|operand| self.suspends(operand)).then(|| {
            self.parking(|this| {
                let (parked, store) = (this.park_operands(operands(&mut rest)), this.statement(&rest));
                quote!({ #parked #store })
            })
        })
    }

    /// An augmented assignment whose right side suspends.
    pub fn update_across_suspension(
        &mut self,
        target: &Target,
        op: BinaryOp,
        value: &Expr,
        checked: bool,
        line: Line,
    ) -> TokenStream {
        self.parking(|this| {
            let mut before = TokenStream::new();
            let mut park = |this: &mut Self, operand: &Expr| {
                let value = this.last(operand, line).value();
                this.park(value, &mut before)
            };
            let (old, store) = match target {
                Target::Variable(variable) => (this.load(variable, checked, line).value(), None),
                Target::Attribute { object, name } => {
                    let (object, load, store) = (park(this, object), this.attribute(name), this.attribute(name));
                    (quote!(#object.get().attr(#load)?), Some((quote!(#object.get().set_attr), store)))
                }
                Target::Item { object, key } => {
                    let (object, key) = (park(this, object), park(this, key));
                    (
                        quote!(#object.get().item(#key.get())?),
                        Some((quote!(#object.get().set_item), quote!(#key.get()))),
                    )
                }
                Target::Unpack { .. } => unreachable!("an augmented assignment has one target"),
            };
            let (old, value) = (this.park(old, &mut before), this.last(value, line).value());
            let (value, method) = (this.park(value, &mut before), format_ident!("i{}", operator_name(op)));
            let new = quote!(#old.unbind().#method(#value.unbind())?);
            let store = match (target, store) {
                (Target::Variable(variable), _) => this.store(variable, Code::owned(new)),
                (_, store) => store.map(|(method, place)| quote!(#method(#place, #new)?;)).unwrap_or_default(),
            };
            quote!({ #before #store })
        })
    }

    /// What is parked within `emit` has a slot until that ends.
    fn parking(&mut self, emit: impl FnOnce(&mut Self) -> TokenStream) -> TokenStream {
        let (enclosures, locals) = (self.enclosures.len(), self.locals.len());
        let code = emit(self);
        self.enclosures.truncate(enclosures);
        self.locals.truncate(locals);
        code
    }

    /// Adds the statement that parks a value, and gives its name.
    fn park(&mut self, value: TokenStream, statements: &mut TokenStream) -> Ident {
        let (slot, name) = (self.spare_slot("held"), self.temporary("operand"));
        self.enclosures.push(Enclosure::Manager);
        statements.extend(quote!(let #name = #slot.keep(#value);));
        name
    }

    /// Evaluates the operands up to the last that suspends, and leaves in the place of each what takes its value.
    fn park_operands(&mut self, mut operands: Vec<&mut Expr>) -> TokenStream {
        let mut statements = TokenStream::new();
        operands.truncate(operands.iter().rposition(|operand| self.suspends(operand)).map_or(0, |last| last + 1));
        for operand in operands {
            if !self.is_stable(operand) {
                let value = self.value(operand);
                let name = self.park(value, &mut statements);
                operand.kind = ExprKind::Take(LocalId(self.locals.len() as u32));
                self.locals.push(name);
            }
        }
        statements
    }
}
