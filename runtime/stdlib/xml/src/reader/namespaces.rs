//! Prefixes, and the namespaces that they stand for.

use std::collections::BTreeMap;

use ophid_runtime::prelude::*;

use super::Reader;
use crate::errors::{Problem, Read};
use crate::pyexpat::Handler;

const XML: &str = "http://www.w3.org/XML/1998/namespace";
const XMLNS: &str = "http://www.w3.org/2000/xmlns/";
/// Parts the items of the context that an external entity is read in.
const CONTEXT_SEPARATOR: char = '\x0c';

/// The name of an element or an attribute. `uri` is empty outside any namespace.
#[derive(Clone, Copy)]
pub(super) struct Name<'a> {
    pub uri: &'a str,
    pub local: &'a str,
    prefix: &'a str,
}

/// The default namespace has the empty prefix, and the empty name stands for no namespace.
#[derive(Default)]
pub struct Namespaces {
    current: BTreeMap<String, String>,
    /// Each declared prefix, with the namespace that it had before.
    hidden: Vec<(String, Option<String>)>,
}

impl Namespaces {
    pub fn from_context(context: &str) -> Self {
        let bindings = context.split(CONTEXT_SEPARATOR).filter_map(|item| item.split_once('='));
        Namespaces { current: bindings.map(|(prefix, uri)| (prefix.into(), uri.into())).collect(), hidden: Vec::new() }
    }

    pub fn context(&self, is_in_use: bool) -> String {
        let implied = (is_in_use && !self.current.contains_key("xml")).then_some(("xml", XML));
        let bindings = self.current.iter().map(|(prefix, uri)| (prefix.as_str(), uri.as_str())).chain(implied);
        bindings.map(|(prefix, uri)| format!("{prefix}={uri}{CONTEXT_SEPARATOR}")).collect()
    }

    pub fn count(&self) -> usize {
        self.hidden.len()
    }
}

impl Reader<'_> {
    fn name_or_none(&self, name: &str) -> PyResult {
        if name.is_empty() { Ok(Value::NONE) } else { self.parser.name(name) }
    }

    pub(super) fn bind(&mut self, prefix: String, uri: &str, offset: usize) -> Read {
        // A separator that no URI may hold must not let one pass for a whole name.
        let is_foreign = |c: &char| !c.is_ascii_alphanumeric() && !"-._~%!$&'()*+,;=:/?#[]@".contains(*c);
        match (prefix.as_str(), uri) {
            (prefix, "") if !prefix.is_empty() => return Problem::UndeclaredPrefix.at(offset),
            ("xmlns", _) => return Problem::ReservedPrefixXmlns.at(offset),
            ("xml", XML) => {}
            ("xml", _) => return Problem::ReservedPrefixXml.at(offset),
            (_, XML | XMLNS) => return Problem::ReservedNamespace.at(offset),
            _ if self.parser.settings.get().separator.filter(is_foreign).is_some_and(|c| uri.contains(c)) => {
                return Problem::Syntax.at(offset);
            }
            _ => {}
        }
        // A default from the DTD declares its namespace again in every element, at no cost to the document.
        if !self.document.spend(&self.document.memory, prefix.len() + uri.len()) {
            return Problem::NoMemory.at(offset);
        }
        let namespaces = &mut self.progress.namespaces;
        let earlier = namespaces.current.insert(prefix.clone(), uri.into());
        namespaces.hidden.push((prefix.clone(), earlier));
        if self.parser.has(Handler::StartNamespaceDecl) {
            self.parser.call(Handler::StartNamespaceDecl, [&self.name_or_none(&prefix)?, &self.name_or_none(uri)?])?;
        }
        Ok(())
    }

    pub(super) fn unbind_to(&mut self, count: usize) -> Read {
        for (prefix, earlier) in self.progress.namespaces.hidden.split_off(count).into_iter().rev() {
            if self.parser.has(Handler::EndNamespaceDecl) {
                self.parser.call(Handler::EndNamespaceDecl, [&self.name_or_none(&prefix)?])?;
            }
            let prefix_size = prefix.len();
            let ended = match earlier {
                Some(uri) => self.progress.namespaces.current.insert(prefix, uri),
                None => self.progress.namespaces.current.remove(&prefix),
            };
            self.document.release_memory(prefix_size + ended.map_or(0, |uri| uri.len()));
        }
        Ok(())
    }

    /// Finds the namespace of an element's or an attribute's name, without copying it.
    pub(super) fn resolve<'a>(&'a self, name: &'a str, is_element: bool, offset: usize) -> Read<Name<'a>> {
        let plain = Name { uri: "", local: name, prefix: "" };
        if self.parser.settings.get().separator.is_none() {
            return Ok(plain);
        }
        let (prefix, local) = name.split_once(':').unwrap_or(("", name));
        let uri = match (prefix, self.progress.namespaces.current.get(prefix)) {
            ("", Some(uri)) if is_element && !uri.is_empty() => uri,
            ("", _) => return Ok(plain),
            ("xml", _) => XML,
            (_, Some(uri)) => uri,
            (_, None) => return Problem::UnboundPrefix.at(offset),
        };
        Ok(Name { uri, local, prefix })
    }

    /// The name as handlers get it. It repeats the namespace and is kept, so make it only for a handler.
    pub(super) fn spell(&self, Name { uri, local, prefix }: Name) -> PyResult {
        let settings = self.parser.settings.get();
        let Some(separator) = settings.separator.filter(|_| !uri.is_empty()) else { return self.parser.name(local) };
        let buffer = &mut [0; 4];
        let separator = if separator == '\0' { "" } else { separator.encode_utf8(buffer) };
        if settings.opens_brace {
            return self.parser.name(&["{", uri, separator, local].concat());
        }
        let count = if settings.reports_prefixes && !prefix.is_empty() { 3 } else { 2 };
        self.parser.name(&[uri, local, prefix][..count].join(separator))
    }
}
