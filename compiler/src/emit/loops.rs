//! What a `for` loop takes its items from. The usual calls need no object, and pairs no tuple.

use ophid_frontend::hir::survey::positional_arguments;
use ophid_frontend::hir::{Expr, ExprKind, Line, LocalId, ScopeKind, Variable};
use proc_macro2::TokenStream;
use quote::quote;

use super::function::Body;

/// The callee and the arguments, if all are positional.
fn plain_call(expr: &Expr) -> Option<(&Expr, Vec<&Expr>)> {
    let ExprKind::Call { callee, arguments } = &expr.kind else { return None };
    Some((callee, positional_arguments(arguments)?))
}

pub fn is_global(expr: &Expr, wanted: &str) -> bool {
    matches!(&expr.kind, ExprKind::Load { variable: Variable::Global(name), .. } if name == wanted)
}

/// Whether the iterable looks as if it made a new tuple for each item.
pub fn makes_pairs(iterable: &Expr) -> bool {
    plain_call(iterable).is_some_and(|(callee, arguments)| match &callee.kind {
        ExprKind::Attribute { name, .. } => name == "items",
        _ => is_global(callee, "zip") || is_global(callee, "enumerate") && matches!(arguments.len(), 1 | 2),
    })
}

impl Body<'_, '_> {
    /// If `in_pairs`, each item is an array of two values.
    pub fn items(&mut self, iterable: &Expr, in_pairs: bool, line: Line) -> TokenStream {
        let pairs = in_pairs.then(|| quote!(.pairs()));
        match plain_call(iterable) {
            Some((callee, arguments)) if in_pairs && is_global(callee, "enumerate") => {
                let (callee, arguments) = (self.receiver(callee), self.array_at(arguments, iterable.line));
                quote!(#callee.enumerate_call(frame, #arguments)?)
            }
            Some((outer, arguments))
                if is_global(outer, "reversed")
                    && let [only] = arguments[..]
                    && let Some((inner, arguments)) =
                        plain_call(only).filter(|(inner, _)| is_global(inner, "range")) =>
            {
                let (outer, inner, arguments) =
                    (self.receiver(outer), self.value(inner), self.array_at(arguments, only.line));
                quote!(#outer.iterate_reversed(frame, #inner, #arguments)?)
            }
            Some((callee, arguments)) if is_global(callee, "range") => {
                let (callee, arguments) = (self.receiver(callee), self.array_at(arguments, iterable.line));
                quote!(#callee.iterate_call(frame, #arguments)?)
            }
            _ if self.scope.kind == ScopeKind::GeneratorExpression
                && matches!(iterable.kind, ExprKind::Load { variable: Variable::Local(LocalId(0)), .. }) =>
            {
                let iterator = self.last(iterable, line).receiver();
                quote!(#iterator.follow(frame))
            }
            _ => {
                let iterable = self.last(iterable, line).receiver();
                quote!(#iterable.iterate(frame)? #pairs)
            }
        }
    }

    pub fn array_at(&mut self, values: Vec<&Expr>, line: Line) -> TokenStream {
        let array = self.array(values);
        self.at(line, array)
    }
}
