//! Tuple, list, set and dict displays, and f-strings.

use ophid_frontend::bytecode::MOST_AT_ONCE;
use ophid_frontend::hir::survey::{self, plain_elements};
use ophid_frontend::hir::{Constant, Conversion, DictItem, Element, Expr, ExprKind, Position, TextPart};

use super::calls::part_of;
use super::expressions::word;
use super::{Builder, pieces};
use crate::mir::{Op, Operand};

/// Writes a display that holds only constants and more such displays, in the syntax of [`Constant::to_text`].
fn write_nested(expr: &Expr, text: &mut String) -> Option<()> {
    let mut sequence = |elements, [open, close]: [char; 2]| {
        text.push(open);
        for (index, value) in plain_elements(elements)?.into_iter().enumerate() {
            text.push_str(if index > 0 { ", " } else { "" });
            write_nested(value, text)?;
        }
        text.push(close);
        Some(())
    };
    match &expr.kind {
        ExprKind::Tuple(elements) => sequence(elements, ['(', ')'])?,
        ExprKind::List(elements) => sequence(elements, ['[', ']'])?,
        ExprKind::Constant(constant) => text.push_str(&constant.to_text()),
        ExprKind::Dict(items) => {
            text.push('{');
            for (index, item) in items.iter().enumerate() {
                let DictItem::Pair(Expr { kind: ExprKind::Constant(key), .. }, value) = item else { return None };
                text.extend([if index > 0 { ", " } else { "" }, &key.to_text(), ": "]);
                write_nested(value, text)?;
            }
            text.push('}');
        }
        _ => return None,
    }
    Some(())
}

/// The model of a large display of literals. A list of plain constants is built more quickly than copied.
fn as_model(display: &Expr) -> Option<String> {
    const LEAST_WEIGHT: usize = 40;
    let is_flat = matches!(&display.kind, ExprKind::List(elements) if survey::constant_items(elements).is_some());
    let mut text = String::new();
    (!is_flat && write_nested(display, &mut text).is_some() && pieces::weight_of([display]) >= LEAST_WEIGHT)
        .then_some(text)
}

fn pair_of(item: &DictItem) -> Option<[&Expr; 2]> {
    if let DictItem::Pair(key, value) = item { Some([key, value]) } else { None }
}

impl Builder<'_> {
    pub(super) fn display(&mut self, display: &Expr) -> Operand {
        let at = display.position();
        if let Some(model) = as_model(display) {
            return self.emit_at(at, Op::CopyOf, [Operand::Data(model)]);
        }
        let (op, values) = match &display.kind {
            ExprKind::Tuple(elements) => (Op::Tuple, plain_elements(elements)),
            ExprKind::List(elements) => (Op::List, plain_elements(elements)),
            ExprKind::Set(elements) => (Op::Set, plain_elements(elements)),
            ExprKind::Dict(items) => {
                (Op::Dict, items.iter().map(pair_of).collect::<Option<Vec<_>>>().map(Vec::into_flattened))
            }
            _ => unreachable!("it is a display"),
        };
        match (op, values.as_ref().and_then(|values| survey::as_data(values.iter().copied())), values) {
            (Op::List, Some(data), _) => self.emit_at(at, Op::ListOf, [Operand::Constant(data)]),
            (Op::Dict, Some(data), _) => self.emit_at(at, Op::DictOf, [Operand::Constant(data)]),
            (Op::Set, Some(data), _) => {
                let empty = self.emit_at(at, Op::Set, []);
                self.emit(Op::WithMembers, [empty, Operand::Constant(data)])
            }
            (_, _, Some(values)) if values.len() <= MOST_AT_ONCE => {
                let values = self.values(values);
                self.emit_at(at, op, values)
            }
            _ => self.opaquely(|this| this.gathered_display(display)),
        }
    }

    /// One that is long, or has a `*` or a `**`.
    fn gathered_display(&mut self, display: &Expr) -> Operand {
        let at = display.position();
        match &display.kind {
            ExprKind::List(elements) => self.gather_list(&Vec::from_iter(elements.iter().map(part_of)), at),
            ExprKind::Tuple(elements) => {
                let list = self.gather_list(&Vec::from_iter(elements.iter().map(part_of)), at);
                self.emit_at(at, Op::IntoTuple, [list])
            }
            ExprKind::Set(elements) => {
                let count = elements.iter().take(MOST_AT_ONCE).take_while(|it| matches!(it, Element::One(_))).count();
                let first = self.values(elements[..count].iter().map(|element| part_of(element).0));
                let start = self.emit_at(at, Op::Set, first);
                self.gather(
                    start,
                    &elements[count..],
                    |it| pieces::weight_of([part_of(it).0]),
                    |this, set, element| {
                        let (value, is_starred) = part_of(element);
                        let value = this.value(value);
                        this.emit_at(at, if is_starred { Op::WithMembers } else { Op::WithMember }, [set, value])
                    },
                )
            }
            ExprKind::Dict(items) => {
                let first: Vec<_> = items.iter().take(MOST_AT_ONCE / 2).map_while(pair_of).collect();
                let flat = self.values(first.iter().flatten().copied());
                let start = self.emit_at(at, Op::Dict, flat);
                self.gather(
                    start,
                    &items[first.len()..],
                    |it| pair_of(it).map_or(1, pieces::weight_of),
                    |this, dict, item| {
                        let (op, parts) = match item {
                            DictItem::Pair(key, value) => (Op::WithPair, this.values([key, value])),
                            DictItem::DoubleStar(mapping) => (Op::WithPairs, this.values([mapping])),
                        };
                        this.emit_at(at, op, [vec![dict], parts].concat())
                    },
                )
            }
            _ => unreachable!("it is a display"),
        }
    }

    /// Each part says whether it is starred.
    pub(super) fn gather_list(&mut self, parts: &[(&Expr, bool)], at: Position) -> Operand {
        let runs = parts.chunk_by(|first, second| !first.1 && !second.1).flat_map(|run| run.chunks(MOST_AT_ONCE / 2));
        let mut runs: Vec<_> = runs.collect();
        let first = if runs.first().is_some_and(|run| !run[0].1) { runs.remove(0) } else { &[] };
        let first = self.values(first.iter().map(|part| part.0));
        let start = self.emit(Op::List, first);
        self.gather(
            start,
            &runs,
            |run| pieces::weight_of(run.iter().map(|part| part.0)),
            |this, list, run| {
                let values = this.values(run.iter().map(|part| part.0));
                this.emit_at(at, if run[0].1 { Op::WithStarred } else { Op::WithItems }, [vec![list], values].concat())
            },
        )
    }

    pub(super) fn text(&mut self, parts: &[TextPart], at: Position) -> Operand {
        let mut pieces: Vec<_> = parts.iter().map(|part| self.piece(part)).collect();
        if pieces.len() == 1 { pieces.remove(0) } else { self.emit_at(at, Op::Text, pieces) }
    }

    fn piece(&mut self, part: &TextPart) -> Operand {
        let (value, conversion, spec, at) = match part {
            TextPart::Literal(text) => return Operand::Constant(Constant::Str(text.clone())),
            TextPart::Field { value, conversion, spec, at } => (value, conversion, spec, *at),
        };
        let mut field = self.value(value);
        if let Some(conversion) = conversion {
            let name = match conversion {
                Conversion::Str => "to_str",
                Conversion::Repr => "to_repr",
                Conversion::Ascii => "to_ascii",
            };
            field = self.emit_at(at, Op::Convert, [field, word(name)]);
        }
        match spec.as_ref().map(|spec| self.value(spec)) {
            Some(spec) => self.emit_at(at, Op::FormatWith, [field, spec]),
            None => self.emit_at(at, Op::Convert, [field, word("format")]),
        }
    }
}
