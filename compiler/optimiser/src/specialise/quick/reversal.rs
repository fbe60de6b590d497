//! Reversing a part of a list where it is, which Python spells as a copy and an assignment.

use ophid_frontend::hir::survey::{slice_parts, sliced};
use ophid_frontend::hir::{Constant, Expr, ExprKind, Target};

use super::builder::{Builder, Built};
use super::node::{Form, Head, Node};

/// A list, and the start, stop and step of a slice of it.
type Part<'a> = (&'a Expr, [&'a Expr; 3]);

/// `a[i:j] = a[k:l:-1]` or `a[i:j] = a[k:l][::-1]`. Only the runtime can tell whether both are the same items.
pub struct Reversal<'a> {
    target: Part<'a>,
    source: Part<'a>,
}

fn is_left_out(bound: &Expr) -> bool {
    bound.kind == ExprKind::Constant(Constant::None)
}

impl<'a> Reversal<'a> {
    pub fn find(targets: &'a [Target], value: &'a Expr) -> Option<Self> {
        let [Target::Item { object, key }] = targets else { return None };
        let target = Some((object, slice_parts(key)?)).filter(|(_, [.., step])| is_left_out(step))?;
        let backwards = sliced(value).filter(|(_, [.., step])| step.kind == ExprKind::Constant(Constant::Int(-1)))?;
        let (whole, [start, stop, _]) = backwards;
        let forwards = sliced(whole).filter(|(_, [.., step])| [start, stop, *step].into_iter().all(is_left_out));
        let source = forwards.unwrap_or(backwards);
        (source.0.kind == object.kind).then_some(Reversal { target, source })
    }
}

impl<'a> Builder<'_, 'a> {
    pub fn reverse(&mut self, Reversal { target, source }: Reversal<'a>) -> Built<()> {
        let mut bounds = |(_, bounds): Part<'a>| {
            let bounds = bounds.into_iter().map(|bound| Ok(self.expr(bound)?.borrowed())).collect::<Built<Vec<_>>>()?;
            Ok(Node::new(Head::Array, bounds, Form::Other))
        };
        let (from, to) = (bounds(source)?, bounds(target)?);
        let list = self.expr(target.0)?.borrowed();
        self.defer(list.attempt("put_reversed", [to, from], Form::Other))
    }
}
