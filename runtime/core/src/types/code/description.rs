//! What both back ends say about a scope, and the code object for that.

use super::{Code, CodeKind, Entry, Parameters, Variable};
use crate::prelude::*;
use crate::types::str::intern;

/// Names are separated by ", ". `&` before one marks a cell, and `~` a variable of the compiler's own.
pub struct Description<'a> {
    pub qualname: &'a str,
    pub first_line: u32,
    pub kind: CodeKind,
    /// As in Python, without defaults.
    pub parameters: &'a str,
    /// The variables after the parameters.
    pub locals: &'a str,
    pub free: &'a str,
    pub doc: Option<&'a [u8]>,
}

impl Description<'_> {
    pub fn to_code(&self, entry: Entry, filename: Obj<Str>) -> Code {
        let (parameters, names) = parse_parameters(self.parameters);
        let variable = |name: &str| Variable {
            name: intern::text(name.trim_start_matches(['&', '~'])),
            is_cell: name.starts_with('&'),
            is_hidden: name.trim_start_matches('&').starts_with('~'),
        };
        let name = &self.qualname[self.qualname.bytes().rposition(|byte| byte == b'.').map_or(0, |dot| dot + 1)..];
        let name = intern::text(name);
        Code {
            entry,
            kind: self.kind,
            parameters,
            qualname: if *name == *self.qualname { name.clone() } else { Str::from_text(self.qualname) },
            name,
            filename,
            first_line: self.first_line,
            monitored: Default::default(),
            is_iterable_coroutine: false,
            features: 0,
            awaits_at_top_level: false,
            doc: self.doc.map(|doc| Value::from(Str::from_bytes(doc)).into()).unwrap_or_default(),
            variables: {
                let mut variables = Vec::with_capacity(names.len() + split(self.locals).count());
                variables.extend(names.into_iter().chain(split(self.locals)).map(variable));
                variables.into()
            },
            free: split(self.free).map(intern::text).collect(),
            def: None,
            script: None,
            loaded: Default::default(),
            inspector: None,
            shortcut: None,
        }
    }
}

pub(super) fn split(list: &str) -> impl Iterator<Item = &str> {
    // A search for one `char` would call `memchr` for each of these short names.
    let mut rest = list;
    std::iter::from_fn(move || {
        let length = rest.bytes().position(|byte| byte == b',').or((!rest.is_empty()).then_some(rest.len()))?;
        let name = rest[..length].trim_ascii_start();
        rest = rest.get(length + 1..).unwrap_or_default();
        Some(name)
    })
}

/// Also gives the names in the order of their slots.
fn parse_parameters(list: &str) -> (Parameters, Vec<&str>) {
    let (mut parameters, mut names, mut starred, mut is_past_star) =
        (Parameters::default(), Vec::new(), Vec::new(), false);
    for part in split(list) {
        match part.trim_start_matches('*') {
            "/" => parameters.positional_only = parameters.positional,
            "" => is_past_star = true,
            name if name != part => {
                *if part.starts_with("**") { &mut parameters.star_kwargs } else { &mut parameters.star_args } = true;
                is_past_star = true;
                starred.push(name);
            }
            name => {
                *if is_past_star { &mut parameters.keyword_only } else { &mut parameters.positional } += 1;
                names.push(name);
            }
        }
    }
    names.append(&mut starred);
    (parameters, names)
}
