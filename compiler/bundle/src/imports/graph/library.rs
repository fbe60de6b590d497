//! How much of the standard library a program carries: a module is left out only if nothing can import it.

use std::collections::HashMap;
use std::sync::LazyLock;

use ophid_frontend::hir::Reach;

use super::Graph;
use crate::imports::dynamic::{self, Imports};
use crate::imports::source::Source;
use crate::imports::survey::{Ability, Part};
use crate::imports::{Found, Memo, python2, standard};
use crate::parallel;
use crate::program::{Folder, NativeModule};

/// A codec that imports only these costs a program little.
const IMPORTED_BY_SMALL_CODECS: [&str; 5] = ["", "_codecs", "builtins", "codecs", "sys"];

/// Every name of a codec, with its module in `encodings`.
static CODECS: LazyLock<HashMap<String, String>> = LazyLock::new(|| {
    let aliases =
        String::from_utf8(ophid_library::read("encodings/aliases.py").unwrap_or_default()).unwrap_or_default();
    let aliases = aliases.lines().filter_map(|line| match line.split('\'').collect::<Vec<_>>()[..] {
        [margin, alias, _, codec, _] if margin.trim().is_empty() => Some((alias, codec)),
        _ => None,
    });
    let stems = ophid_library::paths().filter_map(|path| path.strip_prefix("encodings/")?.strip_suffix(".py"));
    let stems = stems.filter(|stem| !stem.starts_with('_')).map(|stem| (stem, stem));
    aliases.chain(stems).map(|(name, codec)| (name.to_ascii_lowercase(), format!("encodings.{codec}"))).collect()
});

impl Graph<'_> {
    /// Notes whether any code of a module, reached or not, could lead to a module that the graph lacks.
    pub(super) fn check_bounds(&mut self, node: usize) {
        let Source { found, parts, .. } = &self.nodes[node].source;
        let is_unbounded = |ability: &Ability| match ability {
            Ability::Import if found.is_standard() => dynamic::of_library(&found.name).is_unbounded(),
            _ => true,
        };
        // Whether a function that nothing mentions is ever called is only a guess.
        let leads_on = |part: &Part| {
            let makes_native_import =
                || dynamic::NATIVE.iter().any(|row| row.1.split(' ').any(|it| part.members.contains(it)));
            !part.imports.is_empty() || !part.abilities.is_empty() || makes_native_import()
        };
        let opens = |part: &Part| part.abilities.iter().any(is_unbounded) || part.function.is_some() && leads_on(part);
        if self.unbounded_by.is_none() && parts.iter().any(opens) {
            self.unbounded_by = Some(found.name.clone());
        }
    }

    pub(super) fn add_native(&mut self, importer: usize, name: &str, home: &'static str) {
        self.native_importers.entry(name.to_owned()).or_insert(importer);
        self.native_modules.extend((home != standard::CORE).then(|| NativeModule { name: name.to_owned(), home }));
        if !dynamic::is_sealed(name) {
            self.unbounded_by.get_or_insert_with(|| name.to_owned());
        }
    }

    /// Follows what a part that is reached can import without a statement.
    pub(super) fn follow_abilities(&mut self, node: usize, part: &Part) {
        let found = &self.nodes[node].source.found;
        let imports = if found.is_standard() { dynamic::of_library(&found.name) } else { Imports::Given };
        if self.options.trim && !found.is_standard() {
            let codec = |name: &String| CODECS.get(&name.to_ascii_lowercase().replace('-', "_"));
            self.named_codecs.extend(part.members.iter().filter_map(codec).map(String::as_str));
        }
        for ability in &part.abilities {
            match ability {
                Ability::Compile => self.compiles_source = true,
                Ability::Import => self.follow_row(node, imports),
                Ability::ChooseCodec => self.bundle_new(node, "encodings"),
                Ability::Reflect => {}
            }
        }
    }

    fn follow_row(&mut self, importer: usize, imports: Imports) {
        imports.modules().for_each(|name| self.bundle_new(importer, name));
        self.imports_given_names |= imports == Imports::Given;
    }

    /// Gives whether there were any more.
    pub(super) fn follow_native_imports(&mut self) -> bool {
        let importer =
            |module: &str| self.native_importers.get(module).copied().or((module == "builtins").then_some(0));
        let is_used = |members: &str| members.is_empty() || members.split(' ').any(|it| self.mentioned.contains(it));
        let due =
            self.native_rows.extract_if(.., |(module, members, _)| importer(module).is_some() && is_used(members));
        let due: Vec<_> = due.map(|(module, _, imports)| (importer(module).unwrap_or(0), imports)).collect();
        due.iter().for_each(|&(importer, imports)| self.follow_row(importer, imports));

        let Some(&encodings) = self.by_name.get("encodings") else { return !due.is_empty() };
        let codecs = std::mem::take(&mut self.named_codecs);
        codecs.iter().for_each(|codec| self.bundle(encodings, codec));
        !due.is_empty() || !codecs.is_empty()
    }

    pub fn has_whole_library(&self) -> bool {
        self.unbounded_by.is_some() && !self.options.trim
    }

    /// Adds the standard modules that nothing seems to reach, and that something could.
    pub(super) fn add_reserves(&mut self, memo: &dyn Memo) {
        let (is_whole, options) = (self.has_whole_library(), self.options);
        // PYTHONIOENCODING gives a codec to any program.
        let has_codecs = !options.trim || self.by_name.contains_key("encodings");
        let is_codec = |found: &Found| found.name == "codecs" || found.path.starts_with("encodings/");
        let is_wanted = |found: &Found| {
            let package = self.by_name.get(found.name.split('.').next().unwrap_or_default());
            (is_whole || has_codecs && is_codec(found))
                && !self.by_name.contains_key(&found.name)
                && !options.is_excluded(&found.name)
                && (options.is_python2 || !python2::is_part_of_dialect(&found.name))
                && package.is_none_or(|&node| self.nodes[node].source.found.folder == Folder::Standard)
        };
        self.reserves = parallel::map(ophid_library::paths().map(standard::module_at).filter(is_wanted), |found| {
            let mut source = Source::read(found, None);
            // The others are compiled if they are ever imported: source packs to half the size of bytecode.
            if is_codec(&source.found) || options.strips_source {
                source.lower_to_bytecode(options, memo);
            }
            source
        });
        let is_small = |source: &Source| {
            let mut imports = source.parts.iter().flat_map(|part| &part.imports).filter(|it| it.reach == Reach::Always);
            imports.all(|import| IMPORTED_BY_SMALL_CODECS.contains(&import.module.as_str()))
        };
        self.reserves.retain(|source| is_whole || is_small(source));
        if is_whole {
            let light = standard::light_modules(options.platform.system);
            self.native_modules.extend(light.filter(|module| !options.is_excluded(&module.name)));
            self.compiles_source = true;
        }
    }
}
