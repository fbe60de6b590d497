//! The errors for a call that does not fit the parameters of a function written in Rust.

use super::{Native, Role, plural};
use crate::prelude::*;

pub(super) struct Mismatch<'a> {
    pub native: &'a Native,
    pub args: &'a Args<'a>,
    /// The number of parameters, without `*args` and `**kwargs`.
    pub named: usize,
}

/// Raises the error for a keyword that none of `parameters` is called, and suggests the nearest.
#[cold]
pub fn unexpected_keyword(function: &str, keyword: &Obj<Str>, parameters: &[&str]) -> Raised {
    let parameters: Vec<_> = parameters.iter().map(|name| (*name).to_owned()).collect();
    let similar = exceptions::closest_name(&keyword.to_string(), &parameters);
    let hint = similar.map(|similar| format!(". Did you mean '{similar}'?")).unwrap_or_default();
    error!(TypeError, "{function}() got an unexpected keyword argument '{keyword}'{hint}")
}

impl Mismatch<'_> {
    /// A member that several types share goes by the type of its receiver.
    fn owner(&self) -> &'static str {
        let owner = match (self.native.role, self.args.positional().first()) {
            (Role::Function, _) => return self.native.owner,
            (Role::Method, Some(receiver)) if self.native.owner.is_empty() => receiver.class().def().name(),
            (_, Some(class)) if self.native.owner.is_empty() => {
                class.downcast::<Class>().map_or("", |class| class.def().name())
            }
            _ => self.native.owner,
        };
        owner.rsplit('.').next().unwrap_or_default()
    }

    fn is_constructor(&self) -> bool {
        matches!(self.native.name, "__new__" | "__init__") && !self.owner().is_empty()
    }

    fn title(&self) -> &'static str {
        if self.is_constructor() { self.owner() } else { self.native.name }
    }

    fn qualified_title(&self) -> String {
        match self.owner() {
            owner if owner.is_empty() || self.is_constructor() => self.title().to_owned(),
            owner => format!("{owner}.{}", self.native.name),
        }
    }

    fn position(&self, index: usize) -> usize {
        index + 1 - self.native.receivers()
    }

    /// More arguments than there are parameters, which is reported before any other fault.
    fn excess(&self) -> Option<Raised> {
        let native = self.native;
        if native.has_star_args || native.has_star_kwargs || self.named == native.positional_only.into() {
            return None;
        }
        let positional = self.args.positional().len().saturating_sub(native.receivers());
        let (most, given) = (self.named - native.receivers(), positional + self.args.keywords().iter().count());
        let (title, kind) = (self.title(), if positional == 0 { "keyword " } else { "" });
        (given > most)
            .then(|| error!(TypeError, "{title}() takes at most {most} {kind}argument{} ({given} given)", plural(most)))
    }

    #[cold]
    pub fn takes_no_keywords(&self) -> Raised {
        if self.native.is_slot() && !self.is_constructor() {
            return error!(TypeError, "wrapper {}() takes no keyword arguments", self.native.name);
        }
        error!(TypeError, "{}() takes no keyword arguments", self.qualified_title())
    }

    #[cold]
    pub fn given_twice(&self, index: usize) -> Raised {
        let (title, name, position) = (self.title(), self.native.parameter(index), self.position(index));
        self.excess().unwrap_or_else(|| {
            error!(TypeError, "argument for {title}() given by name ('{name}') and position ({position})")
        })
    }

    #[cold]
    pub fn missing(&self, index: usize) -> Raised {
        let (title, name, position) = (self.title(), self.native.parameter(index), self.position(index));
        self.excess()
            .unwrap_or_else(|| error!(TypeError, "{title}() missing required argument '{name}' (pos {position})"))
    }

    #[cold]
    pub fn unexpected(&self, keyword: &Obj<Str>) -> Raised {
        let parameters: Vec<_> = self.native.keyword_parameters().map(|(_, name)| name).collect();
        self.excess().unwrap_or_else(|| unexpected_keyword(self.title(), keyword, &parameters))
    }

    /// `least` positional arguments are needed, the receiver included.
    #[cold]
    pub fn wrong_count(&self, least: usize) -> Raised {
        let (native, title, skipped) = (self.native, self.title(), self.native.receivers());
        let Some(given) = self.args.positional().len().checked_sub(skipped) else {
            return error!(TypeError, "unbound method {}() needs an argument", self.qualified_title());
        };
        if let Some(raised) = self.excess() {
            return raised;
        }
        let (least, most) = (least - skipped, usize::from(native.positional) - skipped);
        let is_exact = least == most && !native.has_star_args;
        let (bound, count) = if given < least { ("at least ", least) } else { ("at most ", most) };
        let s = plural(count);
        if self.named > native.positional_only.into() {
            let bound = if is_exact { "exactly " } else { bound };
            return match count {
                0 => error!(TypeError, "{title}() takes no positional arguments"),
                _ => error!(TypeError, "{title}() takes {bound}{count} positional argument{s} ({given} given)"),
            };
        }
        let bound = if is_exact { "" } else { bound };
        match (native.name, count) {
            ("__pow__" | "__rpow__" | "__ipow__", _) if most == 2 => {
                error!(TypeError, "expected 1 or 2 arguments, got {given}")
            }
            (_, 0 | 1) if is_exact && native.is_slot() && !self.is_constructor() => {
                error!(TypeError, "expected {count} argument{s}, got {given}")
            }
            (_, 0) if is_exact => error!(TypeError, "{}() takes no arguments ({given} given)", self.qualified_title()),
            (_, 1) if is_exact && !self.is_constructor() => {
                error!(TypeError, "{}() takes exactly one argument ({given} given)", self.qualified_title())
            }
            _ => error!(TypeError, "{title} expected {bound}{count} argument{s}, got {given}"),
        }
    }
}
