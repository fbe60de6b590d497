//! Cuts large code into pieces that rustc compiles apart, since its time for one function grows faster than the size.

use std::ops::Range;

use ophid_frontend::hir::visit::{self, Visitor};
use ophid_frontend::hir::{Expr, Stmt};
use proc_macro2::TokenStream;
use quote::quote;

use super::function::Body;

/// The weight of a piece, and of a function that is worth cutting. A line of Python weighs about six.
pub const PIECE: usize = 300;
pub const LARGE: usize = 1500;

/// Counts statements and expressions.
struct Scales(usize);

impl Visitor<'_> for Scales {
    fn stmt(&mut self, stmt: &Stmt) {
        self.0 += 1;
        visit::walk_stmt(self, stmt);
    }

    fn expr(&mut self, expr: &Expr) {
        self.0 += 1;
        visit::walk_expr(self, expr);
    }
}

pub fn weight(body: &[Stmt]) -> usize {
    let mut scales = Scales(0);
    visit::walk_body(&mut scales, body);
    scales.0
}

pub fn weight_of<'a>(values: impl IntoIterator<Item = &'a Expr>) -> usize {
    let mut scales = Scales(0);
    values.into_iter().for_each(|value| scales.expr(value));
    scales.0
}

/// Groups neighbours into pieces. One that is heavier than a piece stands alone.
fn group(weights: &[usize]) -> Vec<Range<usize>> {
    let (mut pieces, mut start, mut total) = (Vec::new(), 0, 0);
    for (index, weight) in weights.iter().enumerate() {
        if total + weight > PIECE && index > start {
            pieces.push(start..index);
            (start, total) = (index, 0);
        }
        total += weight;
    }
    pieces.push(start..weights.len());
    pieces
}

impl Body<'_, '_> {
    /// An expression for the outcome of `body`, which ends in a `PyResult`, as a function of its own.
    pub fn apart(&mut self, body: impl FnOnce(&mut Self) -> TokenStream) -> TokenStream {
        let (suspensions, body) = (self.suspensions, body(self));
        if self.suspensions > suspensions {
            quote!(frame.rejoin(async { #body }.await)?)
        } else {
            quote!(frame.apart(|| { #body })?)
        }
    }

    /// `None` unless the block is too long to stay whole.
    pub fn block_in_pieces(&mut self, body: &[Stmt]) -> Option<TokenStream> {
        let weights: Vec<_> = self.is_large.then(|| body.chunks(1).map(weight).collect())?;
        let pieces = Some(group(&weights)).filter(|pieces| pieces.len() > 1)?;
        let emit = |piece: Range<usize>| self.statements_apart(|this| this.whole_block(&body[piece]));
        Some(pieces.into_iter().map(emit).collect())
    }

    /// A long display: `start` gives a builder, `step` a call of a method on it for each part, and `end` the last.
    pub fn display_in_pieces<T>(
        &mut self,
        (start, end): (TokenStream, TokenStream),
        parts: &[T],
        weigh: impl Fn(&T) -> usize,
        step: impl Fn(&mut Self, &T) -> TokenStream,
    ) -> Option<TokenStream> {
        // The step itself costs about as much as a small operand does.
        let weights: Vec<_> = parts.iter().map(|part| weigh(part) + 2).collect();
        let pieces = Some(group(&weights)).filter(|pieces| pieces.len() > 2)?;
        let items = self.temporary("items");
        let emit = |piece: Range<usize>| {
            self.apart(|this| {
                let steps = parts[piece].iter().map(|part| step(this, part));
                quote!(Ok(#items #(#steps)*))
            })
        };
        let pieces: Vec<_> = pieces.into_iter().map(emit).collect();
        Some(quote!(({ let mut #items = #start; #(#items = #pieces;)* #items #end })))
    }
}
