//! The passes that decide how busy code is compiled. They leave the HIR as it is, and give the emitter a [`Plan`].
//!
//! Every decision is a guess behind a guard, so none can change what a program does.

pub mod fusion;
pub mod heat;
pub mod quick;
pub mod signature;
#[cfg(test)]
mod tests;
pub mod types;
mod units;

use std::collections::{HashMap, HashSet};

use ophid_frontend::hir::{Constant, Expr, ExprKind, survey};

use fusion::Fusion;
use heat::Heat;
use quick::Quick;
use signature::Resolved;
use types::Types;
pub use units::{Unit, Units};

pub struct Plan<'a> {
    pub units: Units<'a>,
    pub heat: Heat<'a>,
    pub types: Types<'a>,
    pub quick: Quick<'a>,
    /// By the expression of the call.
    pub resolved: HashMap<*const Expr, Resolved<'a>>,
    pub fusions: HashMap<*const Expr, Fusion<'a>>,
    /// The generator expressions of those.
    pub fused: HashSet<Unit>,
}

/// For the modules of one crate.
pub fn plan(units: Units, library_reads_frames: bool) -> Plan {
    let (heat, types) = (Heat::measure(units.0, library_reads_frames), types::infer(units));
    let is_busy =
        |unit: &Unit| heat.is_called_often(units.scope(*unit)) || survey::contains_loop(&units.scope(*unit).body);
    let resolved = signature::resolve(units, &types, units.all().filter(is_busy));
    let (quick, fusions) = (quick::plan(units, &heat, &types), fusion::find(units, &heat));
    let fused = fusions.values().map(|fusion| fusion.unit).collect();
    Plan { units, heat, types, quick, resolved, fusions, fused }
}

/// The text of a string constant.
fn text_of(expr: &Expr) -> Option<&str> {
    if let ExprKind::Constant(Constant::Str(text)) = &expr.kind { std::str::from_utf8(text).ok() } else { None }
}
