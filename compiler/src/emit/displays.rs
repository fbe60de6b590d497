//! Tuple, list, set and dict displays, and f-strings.

use ophid_frontend::hir::{Constant, Conversion, DictItem, Element, Expr, Line, TextPart};
use proc_macro2::TokenStream;
use quote::quote;

use super::function::Body;
use super::literals;
use ophid_frontend::hir::survey::{self, plain_elements};

fn as_data<'a>(values: impl IntoIterator<Item = &'a Expr>) -> Option<TokenStream> {
    survey::as_data(values).map(|data| literals::constant(&data).reference())
}

impl Body<'_, '_> {
    pub fn array(&mut self, values: Vec<&Expr>) -> TokenStream {
        let values = values.into_iter().map(|value| self.value(value));
        quote!([#(#values),*])
    }

    fn starred_items(&mut self, elements: &[Element], line: Line) -> TokenStream {
        let mut tokens = quote!(py::Items::default());
        for element in elements {
            tokens.extend(match element {
                Element::One(value) => {
                    let value = self.value(value);
                    quote!(.one(#value))
                }
                Element::Star(iterable) => {
                    let iterable = self.last(iterable, line).value();
                    quote!(.star(#iterable)?)
                }
            });
        }
        tokens
    }

    pub fn tuple(&mut self, elements: &[Element], line: Line) -> TokenStream {
        let Some(values) = plain_elements(elements) else {
            let items = self.starred_items(elements, line);
            return quote!(#items.into_tuple());
        };
        let items = self.array(values);
        quote!(py::tuple(#items))
    }

    pub fn list(&mut self, elements: &[Element], line: Line) -> TokenStream {
        let Some(values) = plain_elements(elements) else {
            let items = self.starred_items(elements, line);
            return quote!(#items.into_list());
        };
        if let Some(data) = as_data(values.iter().copied()) {
            return quote!(py::list_of(#data)?);
        }
        let items = self.array(values);
        quote!(py::list(#items))
    }

    pub fn set(&mut self, elements: &[Element], line: Line) -> TokenStream {
        let (first, rest) =
            elements.split_at(elements.iter().take_while(|element| matches!(element, Element::One(_))).count());
        let first = plain_elements(first).unwrap_or_default();
        let start = match as_data(first.iter().copied()) {
            Some(data) => quote!(py::SetItems(py::set([])?).star(#data.clone())?.into_set()),
            None => {
                let items = self.array(first);
                let items = self.at(line, items);
                quote!(py::set(#items)?)
            }
        };
        if rest.is_empty() {
            return start;
        }
        let steps = rest.iter().map(|element| {
            let (Element::One(value) | Element::Star(value)) = element;
            let value = self.last(value, line).value();
            if matches!(element, Element::One(_)) { quote!(.one(#value)?) } else { quote!(.star(#value)?) }
        });
        quote!(py::SetItems(#start) #(#steps)* .into_set())
    }

    pub fn dict(&mut self, items: &[DictItem], line: Line) -> TokenStream {
        let first: Vec<_> = items
            .iter()
            .map_while(|item| if let DictItem::Pair(key, value) = item { Some([key, value]) } else { None })
            .collect();
        let start = match as_data(first.iter().flatten().copied()) {
            Some(data) => quote!(py::dict_of(#data)?),
            None => {
                let (keys, values): (Vec<_>, Vec<_>) =
                    first.iter().map(|[key, value]| (self.value(key), self.value(value))).unzip();
                let pairs = self.at(line, quote!([#([#keys, #values]),*]));
                quote!(py::dict(#pairs)?)
            }
        };
        if first.len() == items.len() {
            return start;
        }
        let steps = items[first.len()..].iter().map(|item| match item {
            DictItem::Pair(key, value) => {
                let (key, value) = (self.value(key), self.last(value, line).value());
                quote!(.pair(#key, #value)?)
            }
            DictItem::DoubleStar(mapping) => {
                let mapping = self.last(mapping, line).value();
                quote!(.double_star(#mapping)?)
            }
        });
        quote!(py::DictItems(#start) #(#steps)* .into_dict())
    }

    pub fn text(&mut self, parts: &[TextPart], line: Line) -> TokenStream {
        let mut pieces: Vec<_> = parts.iter().map(|part| self.piece(part, line)).collect();
        if pieces.len() == 1 { pieces.remove(0) } else { quote!(py::join([#(#pieces),*])) }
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
