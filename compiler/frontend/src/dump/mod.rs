//! The HIR as text, for tests and for people.
//!
//! It reads like Python. A variable shows where it lives: `x` is a local, `x#2` the same name's slot 2, `%x` a
//! temporary, `^x` a free variable, `global.x` and `name.x` an entry of a namespace. `x?` is a local that is checked
//! for being bound, `&x` a cell itself, `@name(…)` an intrinsic and `<1 f>` a function of scope 1.

mod expr;
mod stmt;

use std::fmt;

use crate::hir::{Constant, Flavor, LocalId, Module, Role, Scope};

impl fmt::Display for Module {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, scope) in self.scopes.iter().enumerate() {
            let printer = Printer { module: self, scope };
            writeln!(f, "{}scope {index} {}", if index == 0 { "" } else { "\n" }, printer.heading())?;
            f.write_str(&indented(&(printer.facts() + &printer.body(&scope.body))))?;
        }
        for (index, import) in self.imports.iter().enumerate() {
            let (gap, dots) = (if index == 0 { "\n" } else { "" }, ".".repeat(import.level as usize));
            let names: String = import.names.iter().map(|name| format!(" {name}")).collect();
            writeln!(f, "{gap}import {dots}{}{names}: {:?}", import.module, import.reach)?;
        }
        Ok(())
    }
}

struct Printer<'a> {
    module: &'a Module,
    scope: &'a Scope,
}

impl Printer<'_> {
    fn heading(&self) -> String {
        let Scope { qualname, kind, flavor, first_line, .. } = self.scope;
        let flavor = if *flavor == Flavor::Plain { String::new() } else { format!(", {flavor:?}") };
        format!("{qualname}({}): {kind:?}{flavor}, line {first_line}", self.parameters())
    }

    fn parameters(&self) -> String {
        let counts = self.scope.parameters;
        let mut names = (0..counts.count()).map(|index| self.local(LocalId(index as u32)));
        let mut words: Vec<_> = names.by_ref().take(counts.positional as usize).collect();
        if counts.positional_only > 0 {
            words.insert(counts.positional_only as usize, "/".to_owned());
        }
        let keyword_only: Vec<_> = names.by_ref().take(counts.keyword_only as usize).collect();
        if counts.star_args {
            words.extend(names.next().map(|name| format!("*{name}")));
        } else if !keyword_only.is_empty() {
            words.push("*".to_owned());
        }
        words.extend(keyword_only);
        words.extend(names.map(|name| format!("**{name}")));
        words.join(", ")
    }

    fn facts(&self) -> String {
        let scope = self.scope;
        let ids = (0..scope.locals.len()).map(|index| LocalId(index as u32));
        let cells = list(ids.filter(|&id| scope.local(id).is_cell).map(|id| self.local(id)));
        let doc = scope.doc.clone().map(|doc| Constant::Str(doc).to_string()).unwrap_or_default();
        let facts = [("doc", doc), ("cells", cells), ("free", scope.free.join(", "))];
        facts.iter().filter(|(_, value)| !value.is_empty()).map(|(key, value)| format!("# {key}: {value}\n")).collect()
    }

    fn local(&self, id: LocalId) -> String {
        let local = self.scope.local(id);
        let sigil = if local.role == Role::Temporary { "%" } else { "" };
        let is_first = self.scope.locals[..id.0 as usize].iter().all(|earlier| earlier.name != local.name);
        if is_first { format!("{sigil}{}", local.name) } else { format!("{sigil}{}#{}", local.name, id.0) }
    }
}

fn indented(text: &str) -> String {
    text.lines().map(|line| format!("    {line}\n")).collect()
}

fn list(items: impl IntoIterator<Item = String>) -> String {
    Vec::from_iter(items).join(", ")
}
