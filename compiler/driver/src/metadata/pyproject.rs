//! A project's `pyproject.toml`.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};

use ophid_bundle::diagnostic::Severity;
use ophid_bundle::imports::{Script, SourceTree};
use serde::Deserialize;
use toml::{Spanned, Table, Value};

use super::document::{Document, shown};
use super::settings::Settings;
use crate::Result;

pub const FILE: &str = "pyproject.toml";

/// The keys by which build backends are told the folder that holds a project's packages. `*` is each item of a list.
const SOURCE_KEYS: [&str; 7] = [
    "uv/build-backend/module-root",
    "setuptools/package-dir/",
    "setuptools/packages/find/where/*",
    "hatch/build/targets/wheel/sources/*",
    "poetry/packages/*/from",
    "pdm/build/package-dir",
    "maturin/python-source",
];
const HATCH_PACKAGES: &str = "hatch/build/targets/wheel/packages/*";

pub struct Pyproject {
    /// Absolute, and behind any link.
    pub folder: PathBuf,
    pub document: Document,
    fields: Fields,
    /// All of `[tool]`, which is other programs' to judge.
    tools: Value,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "kebab-case")]
struct Fields {
    build_system: Option<Table>,
    project: Described,
    tool: Tools,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "kebab-case", expecting = "a table")]
struct Described {
    name: Option<String>,
    version: Option<String>,
    description: Option<String>,
    requires_python: Option<Spanned<String>>,
    dependencies: Vec<String>,
    scripts: BTreeMap<String, Spanned<String>>,
    gui_scripts: BTreeMap<String, Spanned<String>>,
    entry_points: BTreeMap<String, BTreeMap<String, String>>,
}

#[derive(Default, Deserialize)]
#[serde(default, expecting = "a table")]
struct Tools {
    ophid: Settings,
    poetry: Poetry,
}

/// Where Poetry kept these before it read `[project]`.
#[derive(Default, Deserialize)]
#[serde(default, expecting = "a table")]
struct Poetry {
    name: Option<String>,
    version: Option<String>,
    scripts: BTreeMap<String, Spanned<Value>>,
}

impl Pyproject {
    pub fn read(folder: &Path) -> Result<Self> {
        let document = Document::read(&shown(&folder.join(FILE)))?;
        let fields: Fields = document.parse(&document.text)?;
        if let Some(second) = fields.tool.ophid.starts().nth(1) {
            return Err(document.error("only one of `script`, `module` and `entry` may be set", second.span()));
        }
        let tools = document.parse::<Table>(&document.text)?.remove("tool").unwrap_or(Table::new().into());
        Ok(Self { folder: folder.to_owned(), document, fields, tools })
    }

    pub fn settings(&self) -> &Settings {
        &self.fields.tool.ophid
    }

    pub fn check_python(&self, is_python2: bool, severity: Severity) -> Result<()> {
        self.document.check_python(self.fields.project.requires_python.as_ref(), is_python2, severity)
    }

    /// Each command's name, with its `MODULE:FUNCTION`.
    pub fn scripts(&self) -> BTreeMap<&str, Spanned<&str>> {
        let Fields { project, tool, .. } = &self.fields;
        let standard = project.scripts.iter().chain(&project.gui_scripts);
        let standard = standard.map(|(name, it)| (name.as_str(), Spanned::new(it.span(), it.get_ref().as_str())));
        let poetry = tool.poetry.scripts.iter();
        let poetry =
            poetry.filter_map(|(name, it)| Some((name.as_str(), Spanned::new(it.span(), it.get_ref().as_str()?))));
        poetry.chain(standard).collect()
    }

    /// `name` is one of [`Self::scripts`].
    pub fn script(&self, name: &str) -> Result<Script> {
        let reference = &self.scripts()[name];
        let refuse = |message: String| self.document.error(message, reference.span());
        if name.contains(['/', '\0']) || matches!(name, "" | "." | "..") {
            return Err(refuse(format!("`{name}` cannot be the name of an executable")));
        }
        // It may end with extras in brackets.
        let entry: String = reference.get_ref().split('[').take(1).flat_map(str::split_whitespace).collect();
        let mut script = Script::entry(&entry).map_err(|_| {
            refuse(format!("the script `{name}` names no function"))
                .hint("write MODULE:FUNCTION, such as `shop.cli:main`")
        })?;
        script.name = name.into();
        Ok(script)
    }

    fn name(&self) -> Option<&str> {
        self.fields.project.name.as_deref().or(self.fields.tool.poetry.name.as_deref())
    }

    /// Whether it is meant to be installed.
    fn is_package(&self) -> bool {
        self.fields.build_system.is_some() || !self.scripts().is_empty()
    }

    /// The texts that a path of keys leads to, within `[tool]`.
    pub(super) fn tool_texts(&self, keys: &str) -> Vec<&str> {
        let found = keys.split('/').fold(vec![&self.tools], |values, key| match key {
            "*" => values.into_iter().filter_map(Value::as_array).flatten().collect(),
            _ => values.into_iter().filter_map(|value| value.get(key)).collect(),
        });
        found.into_iter().filter_map(Value::as_str).collect()
    }

    /// `None` if the file only configures tools.
    pub fn source_tree(&self) -> Option<SourceTree> {
        let mut tree = SourceTree {
            name: self.name().unwrap_or_default().into(),
            folder: self.folder.clone(),
            ..SourceTree::default()
        };
        if !self.is_package() {
            return self.name().map(|_| tree);
        }
        let named = SOURCE_KEYS.iter().flat_map(|keys| self.tool_texts(keys)).chain(["src"]).map(Path::new);
        let hatch_packages = self.tool_texts(HATCH_PACKAGES).into_iter().map(Path::new);
        let is_inner = |place: &&Path| place.components().any(|part| part != Component::CurDir);
        for folder in
            named.chain(hatch_packages.clone().filter_map(Path::parent)).filter(is_inner).map(|it| self.folder.join(it))
        {
            if folder.is_dir() && !folder.join("__init__.py").exists() && !tree.source_folders.contains(&folder) {
                tree.source_folders.push(folder);
            }
        }
        let scripts = self.scripts();
        let listed =
            ["setuptools/packages/*", "setuptools/py-modules/*", "poetry/packages/*/include", "flit/module/name"];
        let modules =
            listed.iter().flat_map(|keys| self.tool_texts(keys)).chain(hatch_packages.filter_map(Path::to_str));
        let modules = modules.chain(scripts.values().map(|it| *it.get_ref()));
        tree.top_levels =
            modules.filter_map(|it| it.split(['.', ':', '/']).next()).map(|it| it.trim().into()).collect();
        tree.top_levels.insert(tree.name.to_lowercase().replace(['-', '.'], "_"));
        Some(tree)
    }

    /// The files of metadata that installing it would write, if no backend is needed to tell.
    pub fn metadata_files(&self) -> Option<[(String, String); 2]> {
        let Fields { project, tool, .. } = &self.fields;
        let (name, version) = (self.name()?, project.version.as_ref().or(tool.poetry.version.as_ref())?);
        let folder = format!("{}-{version}.dist-info", name.to_lowercase().replace(['-', '.'], "_"));
        if !self.is_package() || folder.contains('/') {
            return None;
        }
        let mut metadata = format!("Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n");
        metadata.extend(project.description.iter().map(|it| format!("Summary: {}\n", it.replace('\n', " "))));
        metadata.extend(project.requires_python.iter().map(|it| format!("Requires-Python: {}\n", it.get_ref())));
        metadata.extend(project.dependencies.iter().map(|it| format!("Requires-Dist: {it}\n")));
        let mut points = "[console_scripts]\n".to_owned();
        points.extend(self.scripts().iter().map(|(name, it)| format!("{name} = {}\n", it.get_ref())));
        for (group, members) in &project.entry_points {
            points += &format!("\n[{group}]\n");
            points.extend(members.iter().map(|(name, it)| format!("{name} = {it}\n")));
        }
        Some([(format!("{folder}/METADATA"), metadata), (format!("{folder}/entry_points.txt"), points)])
    }
}
