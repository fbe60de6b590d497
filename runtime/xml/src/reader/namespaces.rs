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
        let args = [&self.name_or_none(&prefix)?, &self.name_or_none(uri)?];
        let namespaces = &mut self.progress.namespaces;
        let earlier = namespaces.current.insert(prefix.clone(), uri.into());
        namespaces.hidden.push((prefix, earlier));
        self.parser.call(Handler::StartNamespaceDecl, args)?;
        Ok(())
    }

    pub(super) fn unbind_to(&mut self, count: usize) -> Read {
        for (prefix, earlier) in self.progress.namespaces.hidden.split_off(count).into_iter().rev() {
            self.parser.call(Handler::EndNamespaceDecl, [&self.name_or_none(&prefix)?])?;
            match earlier {
                Some(uri) => self.progress.namespaces.current.insert(prefix, uri),
                None => self.progress.namespaces.current.remove(&prefix),
            };
        }
        Ok(())
    }

    /// The name that handlers get for an element or an attribute.
    pub(super) fn full_name(&self, name: &str, is_element: bool, offset: usize) -> Read<Value> {
        let settings = self.parser.settings.get();
        let Some(separator) = settings.separator else { return Ok(self.parser.name(name)?) };
        let (prefix, local) = name.split_once(':').unwrap_or(("", name));
        let uri = match (prefix, self.progress.namespaces.current.get(prefix)) {
            ("", Some(uri)) if is_element && !uri.is_empty() => uri,
            ("", _) => return Ok(self.parser.name(name)?),
            ("xml", _) => XML,
            (_, Some(uri)) => uri,
            (_, None) => return Problem::UnboundPrefix.at(offset),
        };
        let buffer = &mut [0; 4];
        let separator = if separator == '\0' { "" } else { separator.encode_utf8(buffer) };
        if settings.opens_brace {
            return Ok(self.parser.name(&["{", uri, separator, local].concat())?);
        }
        let count = if settings.reports_prefixes && !prefix.is_empty() { 3 } else { 2 };
        Ok(self.parser.name(&[uri, local, prefix][..count].join(separator))?)
    }
}
