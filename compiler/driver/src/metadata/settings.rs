//! `[tool.ophid]`: the command line's options, under their long names.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Deserializer, de};
use toml::Spanned;

use super::shown;
use crate::arguments::{BuildOptions, Contents, Python, module_name};
use crate::console::Verbosity;

#[derive(Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case", expecting = "a table of ophid's options")]
pub struct Settings {
    pub script: Option<Spanned<String>>,
    pub module: Option<Spanned<String>>,
    pub entry: Option<Spanned<String>>,
    output: Option<PathBuf>,
    python: Option<Python>,
    path: Vec<PathBuf>,
    native: Vec<ModuleName>,
    profile: Option<PathBuf>,
    include_module: Vec<ModuleName>,
    exclude_module: Vec<ModuleName>,
    include_data: Vec<PathBuf>,
    strip_source: bool,
    trim: bool,
    debug: bool,
    keep_symbols: bool,
    r#static: bool,
    target: Option<String>,
    quiet: bool,
    verbose: bool,
}

#[derive(Clone)]
struct ModuleName(String);

impl<'de> Deserialize<'de> for ModuleName {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        module_name(&String::deserialize(deserializer)?).map(Self).map_err(de::Error::custom)
    }
}

impl<'de> Deserialize<'de> for Python {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let value = toml::Value::deserialize(deserializer)?;
        let number = value.as_integer().map(|number| number.to_string());
        Self::named(number.as_deref().or(value.as_str()).unwrap_or_default()).map_err(de::Error::custom)
    }
}

/// All that shapes an executable.
#[derive(Clone, Default)]
pub struct Choices {
    pub contents: Contents,
    pub options: BuildOptions,
    pub output: Option<PathBuf>,
}

impl Settings {
    /// Adds these to what the command line says, which prevails. Paths start from `folder`.
    pub fn complete(&self, mut given: Choices, folder: &Path) -> Choices {
        let Choices { contents, options, output } = &mut given;
        let folder = Path::new(".").join(shown(folder));
        let place = |path: &PathBuf| folder.join(path);
        let names = |names: &[ModuleName]| names.iter().map(|name| name.0.clone()).collect::<Vec<_>>();
        contents.python = contents.python.or(self.python);
        contents.path.extend(self.path.iter().map(place));
        contents.native.extend(names(&self.native));
        contents.profile = contents.profile.take().or_else(|| self.profile.as_ref().map(place));
        contents.include_module.extend(names(&self.include_module));
        contents.exclude_module.extend(names(&self.exclude_module));
        contents.include_data.extend(self.include_data.iter().map(place));
        contents.strip_source |= self.strip_source;
        contents.trim |= self.trim;
        options.debug |= self.debug;
        options.keep_symbols |= self.keep_symbols;
        options.is_static |= self.r#static;
        options.target = options.target.take().or_else(|| self.target.clone());
        *output = output.take().or_else(|| self.output.as_ref().map(place));
        given
    }

    pub fn verbosity(&self) -> Option<Verbosity> {
        Verbosity::of(self.quiet, self.verbose)
    }

    /// Those of `script`, `module` and `entry` that are set.
    pub fn starts(&self) -> impl Iterator<Item = &Spanned<String>> {
        [&self.script, &self.module, &self.entry].into_iter().flatten()
    }
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;
    use crate::arguments::Arguments;

    #[test]
    fn every_option_of_build_is_a_key() {
        let command = Arguments::command();
        for option in command.get_arguments().chain(command.find_subcommand("build").unwrap().get_arguments()) {
            let key = option.get_long().unwrap_or(option.get_id().as_str());
            let values = ["true", "2", "'a'", "['a']"];
            assert!(
                values.iter().any(|value| toml::from_str::<Settings>(&format!("{key} = {value}")).is_ok()),
                "{key}"
            );
        }
    }
}
