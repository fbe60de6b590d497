//! The passes over MIR, in their order.

pub mod exits;
mod forward;
mod hoist;
mod in_place;
mod narrow;
mod park;
mod share;
mod specialise;

use std::rc::Rc;

use crate::Unit;
use crate::build::Built;
use crate::compiled::Compiled;
use crate::mir::{Function, verify};
use crate::types::Types;

/// What a pass may ask about the functions that are called.
pub(crate) trait Callees {
    /// Whether it is [typed](crate::Form::Typed) or pure.
    fn has_signature(&self, unit: Unit) -> bool;
    /// Its code, if it needs no frame.
    fn pure(&self, unit: Unit) -> Option<Rc<Compiled>>;
}

/// What a pass may know beside the function.
pub(crate) struct Surroundings<'a> {
    pub types: &'a Types<'a>,
    pub callees: &'a dyn Callees,
    pub unit: Unit,
    pub is_busy: bool,
    /// Whether a guard has somewhere to go if it fails.
    pub may_guard: bool,
    pub is_pure: bool,
}

type Pass = fn(&mut Function);

fn check(pass: &str, function: &Function) {
    if cfg!(debug_assertions)
        && let Err(complaint) = verify(function)
    {
        panic!("after `{pass}`: {complaint}");
    }
}

pub(crate) fn run(mut built: Built, surroundings: &Surroundings) -> Function {
    check("build", &built.function);
    park::run(&mut built);
    check("park", &built.function);
    in_place::run(&mut built, surroundings.may_guard);
    check("in_place", &built.function);
    let mut function = specialise::run(&built, surroundings);
    check("specialise", &function);
    let later: [(&str, Pass); _] =
        [("narrow", narrow::run), ("share", share::run), ("hoist", hoist::run), ("forward", forward::run)];
    for (name, pass) in later.into_iter().filter(|_| surroundings.may_guard) {
        pass(&mut function);
        check(name, &function);
    }
    function
}

/// `None` if the function needs a frame after all.
pub(crate) fn run_pure(built: Built, surroundings: &Surroundings) -> Option<Function> {
    let mut function = Some(specialise::run(&built, surroundings)).filter(|it| it.is_pure && !it.needs_frame())?;
    check("specialise", &function);
    narrow::run(&mut function);
    check("narrow", &function);
    share::run(&mut function);
    check("share", &function);
    Some(function)
}
