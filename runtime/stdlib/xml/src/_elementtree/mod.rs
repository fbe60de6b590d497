//! `_elementtree`: the elements of `xml.etree.ElementTree`, and the parser that builds them.

mod builder;
mod children;
mod copying;
mod element;
mod handlers;
mod parser;
mod search;

use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;

pub static MODULE: NativeModule = NativeModule {
    name: "_elementtree",
    doc: "The elements of xml.etree.ElementTree, and the parser that builds them.",
    functions: &[element::functions::MEMBERS, builder::functions::MEMBERS],
    types: &[&ELEMENT, &builder::BUILDER, &parser::PARSER, &PARSE_ERROR],
    init: |_| Ok(()),
};

static ELEMENT: TypeDef = TypeDef::of::<element::Element>("xml.etree.ElementTree.Element")
    .doc("A tag, with attributes, text, child elements, and the text that follows it.")
    .members(&[
        element::methods::MEMBERS,
        element::attributes::MEMBERS,
        children::methods::MEMBERS,
        copying::methods::MEMBERS,
        search::methods::MEMBERS,
    ])
    .items(children::SHORTCUTS)
    .has_weakrefs()
    .subclassable();
static PARSE_ERROR: TypeDef =
    TypeDef::of::<Exception>("xml.etree.ElementTree.ParseError").base(&exc::SyntaxError).subclassable();
