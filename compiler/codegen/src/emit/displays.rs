//! Tuple, list, set and dict displays, and f-strings.

use ophid_frontend::hir::{Constant, Conversion, DictItem, Element, Expr, ExprKind, Line, TextPart};
use proc_macro2::TokenStream;
use quote::quote;

use super::function::Body;
use super::{literals, pieces};
use ophid_frontend::hir::survey::{self, plain_elements};

fn as_data<'a>(values: impl IntoIterator<Item = &'a Expr>) -> Option<TokenStream> {
    survey::as_data(values).map(|data| literals::constant(&data).reference())
}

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

/// Whether it is a list of plain constants, which is built more quickly than copied.
fn is_flat(display: &Expr) -> bool {
    let is_constant = |element: &Element| matches!(element, Element::One(Expr { kind: ExprKind::Constant(_), .. }));
    matches!(&display.kind, ExprKind::List(elements) if elements.iter().all(is_constant))
}

/// Any other large display of literals, as a copy of a model that is read from text.
pub fn as_copy(display: &Expr) -> Option<TokenStream> {
    const LEAST_WEIGHT: usize = 40;
    if pieces::weight_of([display]) < LEAST_WEIGHT || is_flat(display) {
        return None;
    }
    let mut text = String::new();
    write_nested(display, &mut text)?;
    Some(quote!(py::copy_of(constant!(#text))?))
}

fn weigh_element(element: &Element) -> usize {
    let (Element::One(value) | Element::Star(value)) = element;
    pieces::weight_of([value])
}

impl Body<'_, '_> {
    pub fn array(&mut self, values: Vec<&Expr>) -> TokenStream {
        let values = values.into_iter().map(|value| self.value(value));
        quote!([#(#values),*])
    }

    fn sequence_step(&mut self, element: &Element, line: Line) -> TokenStream {
        match element {
            Element::One(value) => {
                let value = self.value(value);
                quote!(.one(#value))
            }
            Element::Star(iterable) => {
                let iterable = self.last(iterable, line).value();
                quote!(.star(#iterable)?)
            }
        }
    }

    /// A tuple or a list.
    pub fn sequence(&mut self, elements: &[Element], is_tuple: bool, line: Line) -> TokenStream {
        let (start, end) =
            (quote!(py::Items::default()), if is_tuple { quote!(.into_tuple()) } else { quote!(.into_list()) });
        let step = |this: &mut Self, element: &Element| this.sequence_step(element, line);
        if let Some(data) = plain_elements(elements).filter(|_| !is_tuple).and_then(as_data) {
            return quote!(py::list_of(#data)?);
        }
        if let Some(long) = self.display_in_pieces((start.clone(), end.clone()), elements, weigh_element, step) {
            return long;
        }
        let Some(values) = plain_elements(elements) else {
            let steps = elements.iter().map(|element| step(self, element));
            return quote!(#start #(#steps)* #end);
        };
        let items = self.array(values);
        if is_tuple { quote!(py::tuple(#items)) } else { quote!(py::list(#items)) }
    }

    fn set_step(&mut self, element: &Element, line: Line) -> TokenStream {
        let (Element::One(value) | Element::Star(value)) = element;
        let value = self.last(value, line).value();
        if matches!(element, Element::One(_)) { quote!(.one(#value)?) } else { quote!(.star(#value)?) }
    }

    pub fn set(&mut self, elements: &[Element], line: Line) -> TokenStream {
        let (first, rest) =
            elements.split_at(elements.iter().take_while(|element| matches!(element, Element::One(_))).count());
        let first = plain_elements(first).unwrap_or_default();
        let (empty, step) =
            (quote!(py::SetItems(py::set([])?)), |this: &mut Self, it: &Element| this.set_step(it, line));
        let start = if let Some(data) = as_data(first.iter().copied()) {
            quote!(#empty.star(#data.clone())?.into_set())
        } else if let Some(long) = self.display_in_pieces((empty, quote!(.into_set())), elements, weigh_element, step) {
            return long;
        } else {
            let items = self.array_at(first, line);
            quote!(py::set(#items)?)
        };
        if rest.is_empty() {
            return start;
        }
        let steps = rest.iter().map(|element| step(self, element));
        quote!(py::SetItems(#start) #(#steps)* .into_set())
    }

    fn dict_step(&mut self, item: &DictItem, line: Line) -> TokenStream {
        match item {
            DictItem::Pair(key, value) => {
                let (key, value) = (self.value(key), self.last(value, line).value());
                quote!(.pair(#key, #value)?)
            }
            DictItem::DoubleStar(mapping) => {
                let mapping = self.last(mapping, line).value();
                quote!(.double_star(#mapping)?)
            }
        }
    }

    pub fn dict(&mut self, items: &[DictItem], line: Line) -> TokenStream {
        let first: Vec<_> = items
            .iter()
            .map_while(|item| if let DictItem::Pair(key, value) = item { Some([key, value]) } else { None })
            .collect();
        let weigh = |item: &DictItem| match item {
            DictItem::Pair(key, value) => pieces::weight_of([key, value]),
            DictItem::DoubleStar(mapping) => pieces::weight_of([mapping]),
        };
        let step = |this: &mut Self, item: &DictItem| this.dict_step(item, line);
        let ends = (quote!(py::DictItems(py::dict([])?)), quote!(.into_dict()));
        let start = if let Some(data) = as_data(first.iter().flatten().copied()) {
            quote!(py::dict_of(#data)?)
        } else if let Some(long) = self.display_in_pieces(ends, items, weigh, step) {
            return long;
        } else {
            let (keys, values): (Vec<_>, Vec<_>) =
                first.iter().map(|[key, value]| (self.value(key), self.value(value))).unzip();
            let pairs = self.at(line, quote!([#([#keys, #values]),*]));
            quote!(py::dict(#pairs)?)
        };
        if first.len() == items.len() {
            return start;
        }
        let steps = items[first.len()..].iter().map(|item| step(self, item));
        quote!(py::DictItems(#start) #(#steps)* .into_dict())
    }

    pub fn text(&mut self, parts: &[TextPart], line: Line) -> TokenStream {
        let mut pieces: Vec<_> = parts.iter().map(|part| self.piece(part, line)).collect();
        if pieces.len() == 1 { pieces.remove(0) } else { quote!(py::join([#(#pieces),*])?) }
    }

    fn piece(&mut self, part: &TextPart, line: Line) -> TokenStream {
        let (value, conversion, spec) = match part {
            TextPart::Literal(text) => return literals::constant(&Constant::Str(text.clone())).value(),
            TextPart::Field { value, conversion, spec } => (value, conversion, spec),
        };
        let mut tokens = self.last(value, value.line.max(line)).receiver();
        tokens.extend(conversion.map(|conversion| match conversion {
            Conversion::Str => quote!(.to_str()?),
            Conversion::Repr => quote!(.to_repr()?),
            Conversion::Ascii => quote!(.to_ascii()?),
        }));
        match spec.as_ref().map(|spec| self.operand(spec)) {
            Some(spec) => quote!(#tokens.format_with(#spec)?),
            None => quote!(#tokens.format()?),
        }
    }
}
