//! A function written in Rust, and the one binder that gives its arguments their places.

use std::ops::RangeInclusive;

use super::mismatch::Mismatch;
use crate::object::descriptor::Setter;
use crate::prelude::*;

/// A row of the table that `#[builtins]` makes.
pub enum Member {
    Native(Native),
    Getter { name: &'static str, doc: &'static str, get: fn(&Value) -> PyResult },
    ReadOnly { name: &'static str, doc: &'static str, get: fn(&Value) -> PyResult },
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
    /// The parameter list that `inspect.signature` is told. Empty for a function of a C extension.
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

    #[inline(always)]
    pub fn star_kwargs<'a>(&self, args: &'a Args) -> Keywords<'a> {
        if args.has_keywords() { self.other_keywords(args) } else { Keywords::default() }
    }

    #[inline(never)]
    fn other_keywords<'a>(&self, args: &'a Args) -> Keywords<'a> {
        let mut by_keyword = self.parameters;
        for _ in 0..self.positional_only {
            by_keyword = by_keyword.bytes().position(|byte| byte == b' ').map_or("", |end| &by_keyword[end + 1..]);
        }
        args.keywords().except(by_keyword)
    }

    pub fn is_foreign(&self) -> bool {
        self.signature.is_empty()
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

    /// Those that a keyword can fill, with their places.
    #[inline(always)]
    pub(super) fn keyword_parameters(&self) -> impl Iterator<Item = (usize, &'static str)> {
        // `str::split` would call `memchr` for each of these short names.
        let mut rest = self.parameters;
        let names = std::iter::from_fn(move || {
            let length = rest.bytes().position(|byte| byte == b' ').unwrap_or(rest.len());
            let name = rest.get(..length).filter(|name| !name.is_empty())?;
            rest = rest.get(length + 1..).unwrap_or_default();
            Some(name)
        });
        names.enumerate().skip(self.positional_only.into())
    }

    #[inline(never)]
    fn bind_slowly<'a>(&self, args: &'a Args, bound: &mut [Option<&'a Value>]) -> PyResult<()> {
        let (given, named) = (args.positional(), bound.len());
        let (positional, positional_only) = (usize::from(self.positional), usize::from(self.positional_only));
        let mismatch = Mismatch { native: self, args, named };
        if args.has_keywords() && !self.has_star_kwargs && named == positional_only {
            return Err(mismatch.takes_no_keywords());
        }
        let least = (self.required.trailing_ones() as usize).min(positional_only);
        if given.len() < least || given.len() > positional && !self.has_star_args {
            return Err(mismatch.wrong_count(least));
        }
        for (place, value) in bound[..positional].iter_mut().zip(given) {
            *place = Some(value);
        }
        let mut unexpected = None;
        for (name, value) in args.keywords().iter().filter(|_| named > positional_only) {
            match self.keyword_parameters().find(|(_, parameter)| **name == **parameter) {
                Some((index, _)) if bound[index].is_none() => bound[index] = Some(value),
                Some((index, _)) => return Err(mismatch.given_twice(index)),
                None if self.has_star_kwargs => {}
                None => unexpected = unexpected.or(Some(name)),
            }
        }
        if let Some(index) = (0..named).find(|index| bound[*index].is_none() && self.required >> index & 1 == 1) {
            return Err(mismatch.missing(index));
        }
        unexpected.map_or(Ok(()), |name| Err(mismatch.unexpected(name)))
    }

    /// Whether CPython shows it as a slot wrapper rather than as a method.
    pub fn is_slot(&self) -> bool {
        use Special::{AEnter, AExit, Bytes, Complex, Enter, Exit, Format, InstanceCheck, LengthHint, Missing};
        let methods = [AEnter, AExit, Bytes, Complex, Enter, Exit, Format, InstanceCheck, LengthHint, Missing];
        let is_method =
            |special| methods.contains(&special) || matches!(special, Special::Reversed | Special::SubclassCheck);
        if let ("list" | "dict", "__getitem__") | ("dict" | "set" | "frozenset", "__contains__") =
            (self.owner, self.name)
        {
            return false;
        }
        self.role == Role::Method && Special::spelled(self.name).is_some_and(|special| !is_method(special))
    }
}
