//! A function written in Rust, and the one binder that gives its arguments their places.

use std::ops::RangeInclusive;

use super::plural;
use crate::object::descriptor::Setter;
use crate::prelude::*;

/// A row of the table that `#[builtins]` makes.
pub enum Member {
    Native(Native),
    Getter { name: &'static str, doc: &'static str, get: fn(&Value) -> PyResult },
    Setter { name: &'static str, set: Setter },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// Of a module; in a class, a static method.
    Function,
    Method,
    ClassMethod,
    /// `__new__`
    Constructor,
}

pub struct Native {
    pub name: &'static str,
    /// The type or module that messages name. May be empty.
    pub owner: &'static str,
    pub doc: &'static str,
    /// The parameter list as it was declared.
    pub signature: &'static str,
    /// The names, without `*args` and `**kwargs`, separated by spaces.
    pub parameters: &'static str,
    pub role: Role,
    pub positional: u8,
    pub positional_only: u8,
    /// One bit for each parameter that has no default.
    pub required: u32,
    pub has_star_args: bool,
    pub has_star_kwargs: bool,
    pub call: fn(&Native, Args) -> PyResult,
}

impl Native {
    /// `counts` are the numbers of positional arguments that make a valid call by themselves.
    #[inline(always)]
    pub fn bind<'a, const N: usize>(
        &self,
        args: &'a Args,
        counts: RangeInclusive<usize>,
        positional: usize,
    ) -> PyResult<[Option<&'a Value>; N]> {
        if !args.has_keywords() && counts.contains(&args.positional().len()) {
            return Ok(std::array::from_fn(|index| args.positional().get(index).filter(|_| index < positional)));
        }
        let mut bound = [None; N];
        self.bind_slowly(args, &mut bound)?;
        Ok(bound)
    }

    #[inline]
    pub fn star_args<'a>(&self, args: &'a Args) -> &'a [Value] {
        args.positional().get(self.positional.into()..).unwrap_or_default()
    }

    #[inline]
    pub fn star_kwargs<'a>(&self, args: &'a Args) -> Keywords<'a> {
        if !args.has_keywords() {
            return Keywords::default();
        }
        let by_keyword =
            self.parameters.splitn(usize::from(self.positional_only) + 1, ' ').nth(self.positional_only.into());
        args.keywords().except(by_keyword.unwrap_or_default())
    }

    pub fn parameter(&self, index: usize) -> &'static str {
        self.parameters.split(' ').nth(index).unwrap_or_default()
    }

    /// One if the first parameter is `self` or `cls`, which messages do not count.
    pub(super) fn receivers(&self) -> usize {
        usize::from(self.role != Role::Function)
    }

    /// What messages call it: a constructor goes by the name of its type.
    pub fn title(&self) -> &'static str {
        match self.name {
            "__new__" | "__init__" if !self.owner.is_empty() => self.owner.rsplit('.').next().unwrap_or_default(),
            name => name,
        }
    }

    fn qualified_title(&self) -> String {
        let owner =
            if self.role == Role::Function { self.owner } else { self.owner.rsplit('.').next().unwrap_or_default() };
        if owner.is_empty() || self.title() != self.name {
            self.title().to_owned()
        } else {
            format!("{owner}.{}", self.name)
        }
    }

    #[inline(never)]
    fn bind_slowly<'a>(&self, args: &'a Args, bound: &mut [Option<&'a Value>]) -> PyResult<()> {
        let (given, title, skipped) = (args.positional(), self.title(), self.receivers());
        let (positional, positional_only) = (usize::from(self.positional), usize::from(self.positional_only));
        let takes_keywords = self.has_star_kwargs || bound.len() > positional_only;
        if args.has_keywords() && !takes_keywords {
            fail!(TypeError, "{}() takes no keyword arguments", self.qualified_title());
        }
        let least = (self.required.trailing_ones() as usize).min(positional_only);
        if given.len() < least || given.len() > positional && !self.has_star_args {
            return Err(self.wrong_count(given.len(), least, bound.len(), bound.len() > positional_only));
        }
        for (place, value) in bound[..positional].iter_mut().zip(given) {
            *place = Some(value);
        }
        let mut unexpected = None;
        for (name, value) in args.keywords().iter() {
            let mut named = self.parameters.split_terminator(' ').enumerate().skip(positional_only);
            match named.find(|(_, parameter)| **name == **parameter) {
                Some((index, _)) if bound[index].is_none() => bound[index] = Some(value),
                Some((index, _)) => {
                    let position = index + 1 - skipped;
                    fail!(TypeError, "argument for {title}() given by name ('{name}') and position ({position})");
                }
                None if self.has_star_kwargs => {}
                None => unexpected = unexpected.or(Some(name)),
            }
        }
        if let Some(index) = (0..bound.len()).find(|index| bound[*index].is_none() && self.required >> index & 1 == 1) {
            let (name, position) = (self.parameter(index), index + 1 - skipped);
            fail!(TypeError, "{title}() missing required argument '{name}' (pos {position})");
        }
        unexpected.map_or(Ok(()), |name| fail!(TypeError, "{title}() got an unexpected keyword argument '{name}'"))
    }

    #[cold]
    fn wrong_count(&self, given: usize, least: usize, named: usize, takes_keywords: bool) -> Raised {
        let (title, skipped) = (self.title(), self.receivers());
        let Some(given) = given.checked_sub(skipped) else {
            return error!(TypeError, "unbound method {}.{}() needs an argument", self.owner, self.name);
        };
        let (least, most) = (least - skipped, usize::from(self.positional) - skipped);
        let is_exact = least == most && !self.has_star_args;
        let (bound, count) = if given < least { ("at least ", least) } else { ("at most ", most) };
        let s = plural(count);
        if takes_keywords {
            if given > named - skipped {
                let named = named - skipped;
                return error!(TypeError, "{title}() takes at most {named} argument{} ({given} given)", plural(named));
            } else if count == 0 {
                return error!(TypeError, "{title}() takes no positional arguments");
            }
            let bound = if is_exact { "exactly " } else { bound };
            return error!(TypeError, "{title}() takes {bound}{count} positional argument{s} ({given} given)");
        }
        let bound = if is_exact { "" } else { bound };
        match count {
            _ if self.is_slot() && title == self.name => {
                error!(TypeError, "expected {bound}{count} argument{s}, got {given}")
            }
            0 if is_exact => error!(TypeError, "{}() takes no arguments ({given} given)", self.qualified_title()),
            1 if is_exact && title == self.name => {
                error!(TypeError, "{}() takes exactly one argument ({given} given)", self.qualified_title())
            }
            _ => error!(TypeError, "{title} expected {bound}{count} argument{s}, got {given}"),
        }
    }

    /// Whether CPython shows it as a slot wrapper rather than as a method.
    pub fn is_slot(&self) -> bool {
        use Special::{AEnter, AExit, Bytes, Complex, Enter, Exit, Format, InstanceCheck, LengthHint, Missing};
        let methods = [AEnter, AExit, Bytes, Complex, Enter, Exit, Format, InstanceCheck, LengthHint, Missing];
        let is_method =
            |special| methods.contains(&special) || matches!(special, Special::Reversed | Special::SubclassCheck);
        self.role == Role::Method && Special::spelled(self.name).is_some_and(|special| !is_method(special))
    }
}
