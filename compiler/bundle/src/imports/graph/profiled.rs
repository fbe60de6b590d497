//! Gives each module what a profile says of it, and has the hot functions of libraries compiled.

use std::collections::BTreeSet;

use ophid_frontend::hir::{self, survey};

use super::Graph;
use crate::imports::source::{Form, Source};
use crate::imports::{Found, python2};
use crate::parallel;
use crate::profiles::{self, Choice, Profile};
use crate::program::Folder;

fn top_level(module: &str) -> &str {
    module.split('.').next().unwrap_or(module)
}

/// Gives how many of the profile's functions it has.
fn attach(source: &mut Source, profile: &Profile) -> usize {
    let attach = |hir: &hir::Module| profiles::attach(profile, &source.found.listed_name(), &source.text, hir);
    if let Form::Hir(hir) = &source.form {
        let found;
        (source.profile, found) = attach(hir);
        return found;
    }
    let Ok(hir) = source.hir() else { return 0 };
    let (profile, found) = attach(&hir);
    source.choice = Some(Choice { hir, profile, compiled: BTreeSet::new() });
    found
}

impl Graph<'_> {
    /// The user's profile, or else the standard library's own.
    pub(super) fn apply_profiles(&mut self) {
        if self.options.compiles_nothing() {
            return;
        }
        if let Some(file) = &self.options.profile {
            let found = self.apply(&file.profile, |_| true);
            self.stale_profile = file.staleness(found);
            if found > 0 {
                return;
            }
        }
        // Each module costs a first build some seconds, and the executable up to a megabyte. So it is only for those that
        // the program imports itself, and not for a program without a loop, whose time goes into starting.
        let own = || self.nodes.iter().filter(|node| node.source.found.is_own());
        let loops = |module: &hir::Module| module.scopes.iter().any(|scope| survey::contains_loop(&scope.body));
        if self.options.uses_standard_profile
            && own().any(|node| matches!(&node.source.form, Form::Hir(hir) if loops(hir)))
        {
            let imported = own().flat_map(|node| &node.edges).map(|(other, _)| &self.nodes[*other].source.found);
            let imported = imported.filter(|it| !it.is_python2);
            let imported = imported.map(|it| top_level(python2::adapted(&it.name).unwrap_or(&it.name)));
            let imported: BTreeSet<String> = imported.map(Into::into).collect();
            self.apply(&profiles::STANDARD, |it| {
                it.found.folder == Folder::Standard && imported.contains(top_level(&it.found.name))
            });
        }
    }

    fn apply(&mut self, profile: &Profile, is_eligible: impl Fn(&Source) -> bool) -> usize {
        // Inference needs the classes that the hot functions meet, wherever those are defined.
        let seen = profile.functions.values().flat_map(|it| it.variables.values().chain(it.values.values()));
        let homes = seen.flat_map(|seen| &seen.classes).filter_map(|class| Some(class.split_once(':')?.0));
        let named: BTreeSet<&str> = profile.functions.keys().map(|key| key.module.as_str()).chain(homes).collect();
        let sources = self.nodes.iter_mut().map(|node| &mut node.source);
        let is_named = |it: &Found| named.contains(it.name.as_str()) || named.contains(it.listed_name().as_str());
        let mut sources =
            Vec::from_iter(sources.filter(|it| is_named(&it.found) && it.fault.is_none() && is_eligible(it)));
        let found = parallel::map(&mut sources[..], |source| attach(source, profile)).into_iter().sum();
        profiles::choose(
            &mut Vec::from_iter(sources.iter_mut().filter_map(|source| source.choice.as_mut())),
            profile.steps(),
        );
        let has_grafts = |source: &Source| source.choice.as_ref().is_some_and(|choice| !choice.compiled.is_empty());
        let packages: BTreeSet<String> =
            sources.iter().filter(|it| has_grafts(it)).map(|it| top_level(&it.found.name).into()).collect();
        for source in sources {
            source.choice.take_if(|_| !packages.contains(top_level(&source.found.name)));
            if let Some(Choice { hir, compiled, .. }) = source.choice.as_ref().filter(|_| has_grafts(source))
                && let Ok(bytecode) = ophid_frontend::bytecode::compile_with_grafts(hir, false, compiled)
            {
                source.form = Form::Bytecode(bytecode);
            }
        }
        found
    }
}
