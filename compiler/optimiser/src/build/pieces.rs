//! Cuts large code into pieces that rustc compiles apart, since its time for one function grows faster than the size.

use std::ops::Range;

use ophid_frontend::hir::visit::{self, Visitor};
use ophid_frontend::hir::{Expr, Stmt};

use super::Builder;
use crate::mir::{Op, Operand};
use crate::units::{Unit, Units};

/// The weight of a line of Python, of a piece, and of a function that is worth cutting.
const LINE: usize = 6;
pub const PIECE: usize = 300;
const LARGE: usize = 1500;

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

/// Of a graft, only the lines that have run are compiled.
pub fn is_large(units: Units, unit: Unit) -> bool {
    let lines_run = units.profile(unit).filter(|_| units.0[unit.module].grafts.is_some()).map(|it| it.lines.len());
    weight(&units.scope(unit).body) > LARGE && lines_run.is_none_or(|lines| lines * LINE > LARGE)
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
pub fn group(weights: &[usize]) -> Vec<Range<usize>> {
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

impl Builder<'_> {
    /// Adds each part to the container of a display. While a long one is gathered in pieces, the container is in a slot.
    pub(super) fn gather<T>(
        &mut self,
        container: Operand,
        parts: &[T],
        weigh: impl Fn(&T) -> usize,
        add: impl Fn(&mut Self, Operand, &T) -> Operand,
    ) -> Operand {
        let add_all = |this: &mut Self, container, parts: &[T]| {
            parts.iter().fold(container, |so_far, part| add(this, so_far, part))
        };
        // Adding costs about as much as a small operand does.
        let pieces = group(&Vec::from_iter(parts.iter().map(|part| weigh(part) + 2)));
        if pieces.len() <= 2 {
            return add_all(self, container, parts);
        }
        let slot = self.hold("items");
        self.emit(Op::Init, [slot.into(), container]);
        for piece in pieces {
            self.apart(|this| {
                let container = this.emit(Op::Take, [slot.into()]);
                let container = add_all(this, container, &parts[piece]);
                this.emit(Op::Init, [slot.into(), container]);
            });
        }
        self.let_go("items", slot);
        self.emit(Op::Take, [slot.into()])
    }
}
