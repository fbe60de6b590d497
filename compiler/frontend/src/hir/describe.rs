//! The text in which both back ends hand names and constants to the runtime.

use std::fmt::Write;

use super::{Constant, Local, Role, Scope};

/// `&` before a name marks a cell, and `~` a variable that Python must not see.
pub struct NameLists {
    /// As in a `def`, with its `/` and `*`.
    pub parameters: Vec<String>,
    pub locals: Vec<String>,
}

impl Scope {
    /// A body that `takes_namespace` has that as its only parameter, before all its locals.
    pub fn name_lists(&self, takes_namespace: bool) -> NameLists {
        let mark = |wanted: bool, mark: &'static str| if wanted { mark } else { "" };
        let marked =
            |local: &Local| [mark(local.is_cell, "&"), mark(local.role == Role::Temporary, "~"), &local.name].concat();
        let (mut names, parameters) = (self.locals.iter().map(marked).collect::<Vec<_>>(), self.parameters);
        let locals = names.split_off(parameters.count());
        let mut take = |is_there: bool| is_there.then(|| names.pop()).flatten();
        let (star_kwargs, star_args) = (take(parameters.star_kwargs), take(parameters.star_args));
        if parameters.star_args || parameters.keyword_only > 0 {
            names.insert(parameters.positional as usize, format!("*{}", star_args.unwrap_or_default()));
        }
        if parameters.positional_only > 0 {
            names.insert(parameters.positional_only as usize, "/".to_owned());
        }
        names.extend(star_kwargs.map(|name| format!("**{name}")));
        names.extend(takes_namespace.then(|| "~namespace".to_owned()));
        NameLists { parameters: names, locals }
    }
}

impl Constant {
    /// Python's syntax, except that strings have single quotes, and `\xHH` is always one raw byte.
    pub fn to_text(&self) -> String {
        let mut text = String::new();
        write_constant(&mut text, self).expect("a string takes whatever is written");
        text
    }
}

fn write_constant(out: &mut String, constant: &Constant) -> std::fmt::Result {
    match constant {
        Constant::None => out.write_str("None"),
        Constant::Ellipsis => out.write_str("..."),
        Constant::Bool(truth) => out.write_str(if *truth { "True" } else { "False" }),
        Constant::Int(int) => write!(out, "{int}"),
        Constant::BigInt(digits) => out.write_str(digits),
        Constant::Float(float) => write!(out, "{float:?}"),
        Constant::Imaginary(imag) => write!(out, "{imag:?}j"),
        Constant::Str(text) => write_quoted(out, "", text),
        Constant::Bytes(bytes) => write_quoted(out, "b", bytes),
        Constant::Tuple(items) => {
            out.write_char('(')?;
            for (index, item) in items.iter().enumerate() {
                out.write_str(if index > 0 { ", " } else { "" })?;
                write_constant(out, item)?;
            }
            out.write_str(if items.len() == 1 { ",)" } else { ")" })
        }
    }
}

fn write_quoted(out: &mut String, prefix: &str, content: &[u8]) -> std::fmt::Result {
    write!(out, "{prefix}'")?;
    for chunk in content.utf8_chunks() {
        for character in chunk.valid().chars() {
            match character {
                '\'' | '\\' => write!(out, "\\x{:02x}", u32::from(character))?,
                _ => out.write_char(character)?,
            }
        }
        chunk.invalid().iter().try_for_each(|byte| write!(out, "\\x{byte:02x}"))?;
    }
    out.write_char('\'')
}
