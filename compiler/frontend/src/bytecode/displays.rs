//! Tuple, list, set and dict displays, and f-strings.

use ophid_bytecode::{Op, Reg, Regs, Src};

use super::unit::Unit;
use crate::hir::{Constant, Conversion, DictItem, Element, Expr, Line, TextPart, survey};

/// The items beyond these are added one by one, to bound the number of registers.
const MOST_AT_ONCE: usize = 30;

fn leading(elements: &[Element]) -> impl Iterator<Item = &Expr> + Clone {
    elements.iter().map_while(|element| if let Element::One(value) = element { Some(value) } else { None })
}

impl Unit<'_> {
    /// Replaces what is in `to` with what a helper makes of that and of one more value.
    fn add_to(&mut self, to: Reg, helper: &str, value: &Expr, line: Line) {
        self.briefly(|this| {
            let value = this.operand(value);
            this.line = line;
            this.helper(to, helper, &[Src::copy(to), value]);
        });
    }

    fn with_data(&mut self, to: Reg, helper: &str, data: &Constant) {
        let data = self.constant(data);
        self.helper(to, helper, &[data]);
    }

    pub fn sequence(&mut self, to: Reg, elements: &[Element], is_tuple: bool, line: Line) {
        let mut done = leading(elements).count();
        if let Some(data) = survey::as_data(leading(elements)) {
            self.with_data(to, "list_of", &data);
        } else {
            done = done.min(MOST_AT_ONCE);
            let items = self.evaluate_all(leading(elements).take(done));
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
                Element::Star(iterable) => self.add_to(to, "list_extend", iterable, line),
            }
        }
        if is_tuple {
            self.helper_on(to, "list_to_tuple", Regs { first: to.0, count: 1 });
        }
    }

    pub fn set(&mut self, to: Reg, elements: &[Element], line: Line) {
        let items = self.evaluate_all(leading(elements).take(MOST_AT_ONCE));
        self.line = line;
        self.helper_on(to, "set", items);
        for element in &elements[items.count.into()..] {
            match element {
                Element::One(value) => self.add_to(to, "set_one", value, line),
                Element::Star(iterable) => self.add_to(to, "set_star", iterable, line),
            }
        }
    }

    pub fn dict(&mut self, to: Reg, items: &[DictItem], line: Line) {
        let pairs = items
            .iter()
            .map_while(|item| if let DictItem::Pair(key, value) = item { Some([key, value]) } else { None });
        let mut done = pairs.clone().count();
        if let Some(data) = survey::as_data(pairs.clone().flatten()) {
            self.with_data(to, "dict_of", &data);
        } else {
            done = done.min(MOST_AT_ONCE / 2);
            let flat = self.evaluate_all(pairs.take(done).flatten());
            self.line = line;
            self.helper_on(to, "dict", flat);
        }
        for item in &items[done..] {
            match item {
                DictItem::Pair(key, value) => {
                    let (key, value) = self.briefly(|this| (this.operand(key), this.operand(value)));
                    self.emit_at(line, Op::SetItem { object: Src::copy(to), key, value });
                }
                DictItem::DoubleStar(mapping) => self.add_to(to, "dict_merge", mapping, line),
            }
        }
    }

    pub fn text(&mut self, to: Reg, parts: &[TextPart]) {
        for (round, parts) in parts.chunks(MOST_AT_ONCE).chain(parts.is_empty().then_some(parts)).enumerate() {
            self.briefly(|this| {
                let skipped = usize::from(round > 0);
                let pieces = this.temporaries(skipped + parts.len());
                if round > 0 {
                    this.emit(Op::Move { to: pieces.at(0), value: Src::temporary(to) });
                }
                parts.iter().zip(skipped..).for_each(|(part, index)| this.piece(pieces.at(index), part));
                this.helper_on(to, "join", pieces);
            });
        }
    }

    fn piece(&mut self, to: Reg, part: &TextPart) {
        let (value, conversion, spec) = match part {
            TextPart::Literal(text) => return self.set_constant(to, &Constant::Str(text.clone())),
            TextPart::Field { value, conversion, spec } => (value, conversion, spec),
        };
        let itself = Regs { first: to.0, count: 1 };
        self.evaluate(to, value);
        match conversion {
            Some(Conversion::Str) => self.helper_on(to, "to_str", itself),
            Some(Conversion::Repr) => self.helper_on(to, "to_repr", itself),
            Some(Conversion::Ascii) => self.helper_on(to, "to_ascii", itself),
            None => {}
        }
        match spec {
            Some(spec) => self.add_to(to, "format_with", spec, value.line),
            None => self.helper_on(to, "format", itself),
        }
    }
}
