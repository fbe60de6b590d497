//! Chooses the functions of libraries that are worth rustc's time.

use std::collections::{BTreeMap, BTreeSet};

use ophid_frontend::hir::{self, ScopeId, ScopeKind, survey};

use super::FunctionProfile;

/// How many lines that have run may be compiled. rustc takes about 20 ms of processor time for each.
const MOST_LINES: usize = 3500;
/// The least share of all steps for each such line, as one in so many.
const RAREST_LINE: u64 = 40_000;
/// With fewer steps, a function has not run long enough to tell.
const FEWEST_STEPS: u64 = 500;

/// A module that is bytecode, with what a profile says of it.
#[derive(Clone, Debug)]
pub struct Choice {
    pub hir: hir::Module,
    pub profile: BTreeMap<ScopeId, FunctionProfile>,
    /// The functions that become Rust, with every scope inside them.
    pub compiled: BTreeSet<ScopeId>,
}

impl Choice {
    fn include(&mut self, id: ScopeId) {
        if self.compiled.insert(id) {
            survey::inner_scopes(&self.hir.scope(id).body).into_iter().for_each(|inner| self.include(inner));
        }
    }
}

/// Takes the functions with the most steps for each line first. `all_steps` are those of the whole profile.
pub fn choose(modules: &mut [&mut Choice], all_steps: u64) {
    let mut candidates = Vec::new();
    for (index, Choice { hir, profile, .. }) in modules.iter().map(|module| &**module).enumerate() {
        for (id, function) in profile.iter().filter(|(_, function)| function.steps() >= FEWEST_STEPS) {
            // The entry costs as much as a few lines do.
            let lines = function.lines.len() + 2;
            let density = function.steps() / lines as u64;
            if hir.scope(*id).kind != ScopeKind::Module && density >= all_steps / RAREST_LINE {
                candidates.push((std::cmp::Reverse(density), lines, index, *id));
            }
        }
    }
    candidates.sort_unstable();
    let mut room = MOST_LINES;
    for (_, lines, index, id) in candidates {
        if let Some(rest) = room.checked_sub(lines) {
            room = rest;
            modules[index].include(id);
        }
    }
}
