//! Makes a profile of what a run has recorded, and says where that run spent its steps.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use ophid_frontend::Mode;
use ophid_frontend::hir::ScopeKind;

use super::{FunctionProfile, Key, Profile, fingerprint, of_module};

/// A function with fewer steps is left out, which keeps the file small.
const FEWEST_STEPS: u64 = 200;
const FUNCTIONS_SHOWN: usize = 15;
const LINES_SHOWN: usize = 10;
const WIDEST_SOURCE: usize = 70;

/// A module of the program that has run.
#[derive(Debug)]
pub struct Text {
    pub path: String,
    pub text: String,
    pub is_python2: bool,
}

pub struct Run {
    /// With what still holds of the earlier profile.
    pub profile: Profile,
    /// The hottest functions and lines of this run.
    pub listing: String,
}

/// In `recorded`, each function has its first line in place of a fingerprint.
pub fn interpret(recorded: &Profile, earlier: &Profile, texts: &BTreeMap<String, Text>) -> Run {
    let (mut profile, mut found) = (Profile::default(), Vec::new());
    let modules = BTreeSet::from_iter(recorded.functions.keys().chain(earlier.functions.keys()).map(|key| &key.module));
    for (module, source) in modules.into_iter().filter_map(|module| texts.get_key_value(module)) {
        let hir = if source.is_python2 {
            ophid_python2_syntax::lower(&ophid_python2_syntax::Source::of_text(source.text.clone()), Mode::Module, 0)
        } else {
            ophid_frontend::lower(&source.text)
        };
        let Ok(hir) = hir else { continue };
        let (lines, new) = (Vec::from_iter(source.text.lines()), Vec::from_iter(of_module(recorded, module)));
        let names =
            BTreeSet::from_iter(new.iter().copied().chain(of_module(earlier, module)).map(|(key, _)| &key.name));
        let (mut old_taken, mut new_taken) = (BTreeSet::new(), BTreeSet::new());
        for scope in hir.scopes.iter().filter(|scope| scope.kind != ScopeKind::Class && names.contains(&scope.qualname))
        {
            let key = |fingerprint| Key { module: module.clone(), name: scope.qualname.clone(), fingerprint };
            let (placed, key) = (key(scope.first_line.into()), key(fingerprint(&lines, scope)));
            let old = earlier.functions.get(&key).filter(|_| old_taken.insert(key.clone()));
            let new = recorded.functions.get_key_value(&placed).filter(|_| new_taken.insert(placed.clone()));
            found.extend(new.map(|(key, function)| (source, key, function)));
            for function in old.into_iter().chain(new.map(|(_, function)| function)) {
                profile.functions.entry(key.clone()).or_default().merge(function.clone());
            }
        }
    }
    profile.functions.retain(|_, function| function.steps() >= FEWEST_STEPS);
    Run { profile, listing: listing(found, recorded.steps()) }
}

pub fn share(steps: u64, all: u64) -> String {
    format!("{:.1}%", steps as f64 * 100.0 / all.max(1) as f64)
}

fn listing(mut functions: Vec<(&Text, &Key, &FunctionProfile)>, all: u64) -> String {
    functions.sort_by_key(|(.., function)| Reverse(function.steps()));
    let mut lines: BTreeMap<(&str, u64), (u64, &str)> = BTreeMap::new();
    let mut text = format!("{:>7} {:>12}  function\n", "steps", "calls");
    for (rank, (source, key, function)) in functions.into_iter().enumerate() {
        if rank < FUNCTIONS_SHOWN {
            let (steps, path) = (share(function.steps(), all), source.path.escape_debug());
            text += &format!("{steps:>7} {:>12}  {}  {path}:{}\n", function.calls, key.name, key.fingerprint);
        }
        for (line, steps) in &function.lines {
            lines.entry((&source.path, key.fingerprint + u64::from(*line))).or_insert((0, &source.text)).0 += steps;
        }
    }
    let mut lines = Vec::from_iter(lines);
    lines.sort_by_key(|(_, (steps, _))| Reverse(*steps));
    text += &format!("\n{:>7}  line\n", "steps");
    for ((path, line), (steps, source)) in lines.into_iter().take(LINES_SHOWN) {
        let code = source.lines().nth((line as usize).saturating_sub(1)).unwrap_or_default().trim();
        let code = String::from_iter(code.chars().take(WIDEST_SOURCE).map(|it| if it.is_control() { ' ' } else { it }));
        text += &format!("{:>7}  {}:{line}  {code}\n", share(steps, all), path.escape_debug());
    }
    text
}
