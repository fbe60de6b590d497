//! Tuple, list, set and dict displays, and f-strings.

use ophid_bytecode::{Op, Reg, Src};

use super::unit::Unit;
use crate::hir::{Constant, Conversion, DictItem, Element, Expr, ExprKind, Position, TextPart, survey};

/// The items beyond these are added one by one, to bound the number of registers.
pub const MOST_AT_ONCE: usize = 30;

fn leading(elements: &[Element]) -> impl Iterator<Item = &Expr> + Clone {
    elements.iter().map_while(|element| if let Element::One(value) = element { Some(value) } else { None })
}

impl Unit<'_> {
    /// Replaces what is in `to` with what a helper makes of that and of one more value.
    fn add_to(&mut self, to: Reg, helper: &str, value: &Expr, at: Position) {
        self.briefly(|this| {
            let value = this.operand(value);
            this.locate(at);
            this.helper(to, helper, &[Src::copy(to), value]);
        });
    }

    fn with_data(&mut self, to: Reg, helper: &str, data: &Constant) {
        let data = self.constant(data);
        self.helper(to, helper, &[data]);
    }

    pub fn sequence(&mut self, to: Reg, elements: &[Element], is_tuple: bool, at: Position) {
        let mut done = leading(elements).count();
        if let Some(data) = survey::as_data(leading(elements)) {
            self.with_data(to, "list_of", &data);
        } else {
            done = done.min(MOST_AT_ONCE);
            let items = self.operands(leading(elements).take(done));
            let items = self.list(&items);
            if is_tuple && done == elements.len() {
                return self.emit(Op::Tuple { to, items });
            }
            self.emit(Op::List { to, items });
        }
        for element in &elements[done..] {
            match element {
                Element::One(value) => {
                    let item = self.briefly(|this| this.operand(value));
                    self.emit(Op::Append { list: to, item });
                }
                Element::Star(iterable) => self.add_to(to, "list_extend", iterable, at),
            }
        }
        if is_tuple {
            self.helper_in_place(to, "list_to_tuple");
        }
    }

    pub fn set(&mut self, to: Reg, elements: &[Element], at: Position) {
        let items = self.operands(leading(elements).take(MOST_AT_ONCE));
        self.locate(at);
        self.helper(to, "set", &items);
        for element in &elements[items.len()..] {
            match element {
                Element::One(value) => self.add_to(to, "set_one", value, at),
                Element::Star(iterable) => self.add_to(to, "set_star", iterable, at),
            }
        }
    }

    pub fn dict(&mut self, to: Reg, items: &[DictItem], at: Position) {
        let pairs = items
            .iter()
            .map_while(|item| if let DictItem::Pair(key, value) = item { Some([key, value]) } else { None });
        let mut done = pairs.clone().count();
        if let Some(data) = survey::as_data(pairs.clone().flatten()) {
            self.with_data(to, "dict_of", &data);
        } else {
            done = done.min(MOST_AT_ONCE / 2);
            let flat = self.operands(pairs.take(done).flatten());
            self.locate(at);
            self.helper(to, "dict", &flat);
        }
        for item in &items[done..] {
            match item {
                DictItem::Pair(key, value) => {
                    let (key, value) = self.briefly(|this| (this.operand(key), this.operand(value)));
                    self.emit_at(at, Op::SetItem { object: Src::copy(to), key, value });
                }
                DictItem::DoubleStar(mapping) => self.add_to(to, "dict_merge", mapping, at),
            }
        }
    }

    pub fn text(&mut self, to: Reg, parts: &[TextPart]) {
        for (round, parts) in parts.chunks(MOST_AT_ONCE).chain(parts.is_empty().then_some(parts)).enumerate() {
            self.briefly(|this| {
                let mut pieces = Vec::from_iter((round > 0).then_some(Src::temporary(to)));
                pieces.extend(parts.iter().map(|part| this.piece(part)));
                this.helper(to, "join", &pieces);
            });
        }
    }

    fn piece(&mut self, part: &TextPart) -> Src {
        let (value, conversion, spec, at) = match part {
            TextPart::Literal(text) => return self.constant(&Constant::Str(text.clone())),
            TextPart::Field { value, conversion, spec, at } => (value, conversion, spec, *at),
        };
        let to = self.temporary();
        self.briefly(|this| {
            let mut operand = this.operand(value);
            if let Some(conversion) = conversion {
                let helper = match conversion {
                    Conversion::Str => "to_str",
                    Conversion::Repr => "to_repr",
                    Conversion::Ascii => "to_ascii",
                };
                this.locate(at);
                this.helper(to, helper, &[std::mem::replace(&mut operand, Src::temporary(to))]);
            }
            let operands = [vec![operand], this.operands(spec.as_ref().map(|spec| -> &Expr { spec }))].concat();
            this.locate(at);
            this.helper(to, if spec.is_some() { "format_with" } else { "format" }, &operands);
        });
        Src::temporary(to)
    }

    /// An operand that is only iterated, and so need not be a new list each time.
    pub fn iterated(&mut self, expr: &Expr) -> Src {
        match &expr.kind {
            ExprKind::List(elements) if let Some(items) = survey::constant_items(elements) => self.constant(&items),
            _ => self.operand(expr),
        }
    }

    /// Likewise for the right side of `in`, which may be a set too.
    pub fn searched(&mut self, expr: &Expr) -> Src {
        match &expr.kind {
            ExprKind::Set(elements) if let Some(items) = survey::constant_items(elements) => {
                self.constant_from_text(&format!("frozenset{}", items.to_text()))
            }
            _ => self.iterated(expr),
        }
    }
}
