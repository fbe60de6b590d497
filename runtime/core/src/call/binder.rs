//! Binds any call to the parameters of a Python function, which is then entered with exactly one value for each.

use super::plural;
use crate::memory::{Flag, Placed, Ref, with_owned};
use crate::prelude::*;
use crate::types::code::Code;
use crate::types::function::Function;

#[inline(never)]
pub fn bind_and_call(function: Ref<Obj<Function>>, args: Args) -> PyResult {
    let (code, defaults) = (function.code.get(), function.defaults.get());
    let mut placed = Placed::empty();
    if let Some(leading) =
        place(&function, &code, defaults.as_ref().map_or(&[], |it| it.as_slice()), &args, &mut placed)
    {
        return placed.pass(code.parameters.count(), &args, leading, |args| (code.entry)(function, args));
    }
    drop(placed);
    bind_slots_and_call(function, args)
}

/// Gives the number of arguments that keep their places. `None` for a call that is wrong, or has too much or odd keywords.
#[inline(always)]
fn place<'a>(
    function: &Function,
    code: &Code,
    defaults: &'a [Value],
    args: &'a Args,
    placed: &mut Placed<'a>,
) -> Option<usize> {
    let (parameters, (given, keywords)) = (code.parameters, args.parts());
    let positional = parameters.positional as usize;
    let (named, (leading, surplus)) =
        (positional + parameters.keyword_only as usize, given.split_at(positional.min(given.len())));
    if parameters.count() > Placed::ROOM || !surplus.is_empty() && !parameters.star_args {
        return None;
    }
    leading.iter().enumerate().for_each(|(index, value)| placed.lend(index, value));
    let (variables, mut others) = (code.variables.get(..named)?, 0_u64);
    for (number, (name, value)) in keywords.iter().enumerate() {
        match (parameters.positional_only as usize..named).find(|index| variables[*index].name.is(name)) {
            Some(index) if placed.is_empty(index) => placed.lend(index, value),
            None if parameters.star_kwargs && name.as_value().has_flag(Flag::Interned) => {
                others |= 1_u64.checked_shl(number as u32)?
            }
            _ => return None,
        }
    }
    for index in leading.len()..positional {
        if placed.is_empty(index) {
            placed.lend(index, defaults.get((defaults.len() + index).checked_sub(positional)?)?);
        }
    }
    for (index, variable) in variables.iter().enumerate().skip(positional) {
        if placed.is_empty(index) {
            placed.give(
                index,
                function.keyword_defaults.peek(|it| it.as_ref()?.get_name_at(&variable.name, index - positional))?,
            );
        }
    }
    if parameters.star_args {
        placed.give(named, Tuple::from_slice(surplus).into());
    }
    if parameters.star_kwargs {
        let others = keywords.iter().zip(0..u64::BITS).filter(|(_, number)| others >> number & 1 == 1);
        let items = others.map(|((name, value), _)| (name, value.clone()));
        let dict = if args.has_keywords() { Dict::of_names(keywords.len(), items) } else { Dict::new() };
        placed.give(parameters.count() - 1, dict.into());
    }
    Some(leading.len())
}

#[inline(never)]
fn bind_slots_and_call(function: Ref<Obj<Function>>, mut args: Args) -> PyResult {
    let code = function.code.get();
    with_owned(
        code.parameters.count(),
        |slots| bind(&function, &code, &mut args, slots),
        |args| (code.entry)(function, args),
    )
}

/// `slots` starts out unbound.
#[inline(always)]
fn bind(function: &Obj<Function>, code: &Code, args: &mut Args, slots: &mut [Value]) -> PyResult<()> {
    let parameters = code.parameters;
    let (positional, given) = (parameters.positional as usize, args.positional().len());
    let named = positional + parameters.keyword_only as usize;
    for (index, slot) in slots[..positional.min(given)].iter_mut().enumerate() {
        *slot = args.take(index);
    }
    if parameters.star_args {
        slots[named] = Tuple::from_slice(args.positional().get(positional..).unwrap_or_default()).into();
    }
    let extra = parameters.star_kwargs.then(Dict::new);
    if args.has_keywords() {
        bind_keywords(function, code, args.keywords(), &mut slots[..named], extra.as_ref())?;
    }
    if let (Some(extra), Some(last)) = (extra, slots.last_mut()) {
        *last = extra.into();
    }
    if given > positional && !parameters.star_args {
        return Err(too_many(function, given, &slots[..positional], &slots[positional..named]));
    }
    if given < positional {
        if let Some(defaults) = function.defaults.get() {
            for (slot, default) in slots[given..positional].iter_mut().rev().zip(defaults.iter().rev()) {
                if slot.is_unbound() {
                    *slot = default.clone();
                }
            }
        }
        check_filled(function, code, &slots[..positional], "positional")?;
    }
    if named > positional {
        if let Some(defaults) = function.keyword_defaults.get() {
            for (index, (slot, variable)) in slots[..named].iter_mut().zip(&code.variables).skip(positional).enumerate()
            {
                if slot.is_unbound() {
                    *slot = defaults.get_name_at(&variable.name, index).unwrap_or(Value::UNBOUND);
                }
            }
        }
        check_filled(function, code, &slots[..named], "keyword-only")?;
    }
    Ok(())
}

fn bind_keywords(
    function: &Obj<Function>,
    code: &Code,
    keywords: Keywords,
    slots: &mut [Value],
    extra: Option<&Obj<Dict>>,
) -> PyResult<()> {
    let positional_only = code.parameters.positional_only as usize;
    let names = &code.variables[positional_only..slots.len()];
    // Keywords tend to come in the order of the parameters.
    let mut likely = 0;
    for (name, value) in keywords.iter() {
        let found = names.get(likely).filter(|variable| variable.name.is(name)).map(|_| likely);
        let found = found.or_else(|| names.iter().position(|variable| variable.name.is(name)));
        likely = found.map_or(likely, |index| index + 1);
        match (found.or_else(|| names.iter().position(|variable| *variable.name == **name)), extra) {
            (Some(index), _) if slots[positional_only + index].is_unbound() => {
                slots[positional_only + index] = value.clone()
            }
            (Some(_), _) => fail!(TypeError, "{}() got multiple values for argument '{name}'", function.qualname()),
            (None, Some(extra)) => extra.set_name(name, value.clone()),
            (None, None) => return Err(unexpected_keyword(function, code, keywords, name)),
        }
    }
    Ok(())
}

#[cold]
fn unexpected_keyword(function: &Function, code: &Code, keywords: Keywords, name: &Obj<Str>) -> Raised {
    let names: Vec<String> = code.variables.iter().map(|variable| variable.name.to_string()).collect();
    let parameters = code.parameters;
    let named = &names[..(parameters.positional + parameters.keyword_only) as usize];
    let (positional_only, by_keyword) = named.split_at(parameters.positional_only as usize);
    let misplaced: Vec<&str> =
        positional_only.iter().map(String::as_str).filter(|name| keywords.get(name).is_some()).collect();
    let function = function.qualname();
    if !misplaced.is_empty() {
        let names = misplaced.join(", ");
        return error!(
            TypeError,
            "{function}() got some positional-only arguments passed as keyword arguments: '{names}'"
        );
    }
    super::unexpected_keyword(&function.to_string(), name, &by_keyword.iter().map(String::as_str).collect::<Vec<_>>())
}

#[cold]
fn too_many(function: &Function, given: usize, positional: &[Value], keyword_only: &[Value]) -> Raised {
    let most = positional.len();
    if let Some(dialect) = crate::dialect::current().filter(|_| function.code().is_python2()) {
        return (dialect.wrong_count)(function, positional, given - most);
    }
    let takes = match function.defaults.get().map_or(0, |defaults| defaults.len()) {
        0 => format!("{most} positional argument{}", plural(most)),
        defaults => format!("from {} to {most} positional arguments", most as isize - defaults as isize),
    };
    let given = match keyword_only.iter().filter(|slot| !slot.is_unbound()).count() {
        0 if given == 1 => "1 was".to_owned(),
        0 => format!("{given} were"),
        more => {
            format!(
                "{given} positional argument{} (and {more} keyword-only argument{}) were",
                plural(given),
                plural(more)
            )
        }
    };
    error!(TypeError, "{}() takes {takes} but {given} given", function.qualname())
}

#[inline(always)]
fn check_filled(function: &Function, code: &Code, slots: &[Value], kind: &str) -> PyResult<()> {
    if slots.iter().any(Value::is_unbound) { Err(missing(function, code, slots, kind)) } else { Ok(()) }
}

#[cold]
fn missing(function: &Function, code: &Code, slots: &[Value], kind: &str) -> Raised {
    if let Some(dialect) = crate::dialect::current().filter(|_| code.is_python2()) {
        return (dialect.wrong_count)(function, slots, 0);
    }
    let unbound = slots.iter().zip(&code.variables).filter(|(slot, _)| slot.is_unbound());
    let names: Vec<String> = unbound.map(|(_, variable)| format!("'{}'", variable.name)).collect();
    let list = match &names[..] {
        [first, second] => format!("{first} and {second}"),
        [first @ .., last] if !first.is_empty() => format!("{}, and {last}", first.join(", ")),
        _ => names.concat(),
    };
    let (function, count) = (function.qualname(), names.len());
    error!(TypeError, "{function}() missing {count} required {kind} argument{}: {list}", plural(count))
}
