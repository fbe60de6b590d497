//! An installed distribution, as its `.dist-info` or `.egg-info` folder describes it.

use std::collections::BTreeSet;
use std::path::PathBuf;

use super::requirement::{Requirement, normalised};
use super::{Root, listing, text_of};
use crate::imports::extension;
use crate::imports::survey::is_identifier;

#[derive(Clone, Debug)]
pub struct Distribution {
    pub name: String,
    pub version: String,
    /// As the metadata names it, if it does so in one line.
    pub licence: Option<String>,
    /// The folder of libraries, and the folder of metadata in it.
    pub site: PathBuf,
    pub info: String,
    /// What it installed in `site`, beside its metadata.
    pub files: BTreeSet<String>,
    pub(crate) requirements: Vec<Requirement>,
    /// Each group with a module that an entry point of that group names.
    pub entry_points: Vec<(String, String)>,
    /// Stands in for `files` where there is no record of them.
    top_levels: Vec<String>,
}

pub fn distributions(roots: &[Root]) -> Vec<Distribution> {
    let mut found: Vec<Distribution> = Vec::new();
    for root in roots.iter().filter(|root| root.through.is_none()) {
        let is_info = |name: &String| name.ends_with(".dist-info") || name.ends_with(".egg-info");
        for read in listing(&root.path).into_iter().filter(is_info).filter_map(|info| Distribution::read(root, info)) {
            if !found.iter().any(|earlier| earlier.is_named(&read.name)) {
                found.push(read);
            }
        }
    }
    found
}

impl Distribution {
    fn read(root: &Root, info: String) -> Option<Self> {
        let text = |name: &str| text_of(&root.path.join(&info).join(name));
        let metadata = text("METADATA") + &text("PKG-INFO");
        let values = |field: &'static str| {
            let head = metadata.lines().take_while(|line| !line.is_empty());
            head.filter_map(move |line| Some(line.strip_prefix(field)?.strip_prefix(':')?.trim().to_owned()))
        };
        let record = text("RECORD");
        let files = record.lines().filter_map(|row| Some(row.rsplitn(3, ',').last()?.trim_matches('"')));
        let is_inside =
            |file: &&str| !file.starts_with(['.', '/']) && !file.contains("/../") && !file.starts_with(&info);
        Some(Self {
            name: values("Name").next()?,
            version: values("Version").next().unwrap_or_default(),
            licence: values("License-Expression").chain(values("License")).next(),
            site: root.path.clone(),
            files: files.filter(is_inside).map(Into::into).collect(),
            requirements: values("Requires-Dist").map(|line| Requirement::parse(&line)).collect(),
            entry_points: entry_points(&text("entry_points.txt")),
            top_levels: text("top_level.txt").lines().map(Into::into).collect(),
            info,
        })
    }

    pub fn is_named(&self, name: &str) -> bool {
        name.len() == self.name.len() && normalised(name) == normalised(&self.name)
    }

    /// Whether it installed anything in this folder of `site`.
    pub(crate) fn has_files_in(&self, folder: &str) -> bool {
        let start = format!("{folder}/");
        self.files.range(start.clone()..).next().is_some_and(|file| file.starts_with(&start))
    }

    /// What it copied into `site` that is neither code nor for the installer.
    pub(crate) fn data_files(&self) -> impl Iterator<Item = &String> {
        self.files.iter().filter(|file| {
            let top = file.split('/').next().unwrap_or_default();
            let is_module = file.strip_suffix(".py").is_some_and(|stem| !stem.contains('.'));
            let is_for_installer = top == "bin" || top.starts_with("__editable__") || file.ends_with(".pth");
            !(is_module || is_for_installer || file.ends_with(".pyc"))
        })
    }

    /// Whether the file at `path` in `root` is part of it, copied there or installed as editable.
    pub fn owns(&self, root: &Root, path: &str) -> bool {
        match &root.through {
            Some(link) => link.strip_prefix(&self.site).is_ok_and(|link| self.files.contains(&*link.to_string_lossy())),
            None if root.path != self.site => false,
            None if self.files.is_empty() => {
                self.top_levels.iter().any(|top| path.split(['/', '.']).next() == Some(top))
            }
            None => self.files.contains(path),
        }
    }

    /// The dotted names of the modules that it copied into `site`, and of the folders of data near the top.
    pub fn modules(&self) -> impl Iterator<Item = String> {
        // An editable install leaves only a finder there, which holds paths of this machine.
        let is_editable = text_of(&self.site.join(&self.info).join("direct_url.json")).contains("\"editable\"");
        let stems = self
            .files
            .iter()
            .filter(move |_| !is_editable)
            .filter_map(|file| file.strip_suffix(".py").or(extension::module_stem(file)));
        let is_importable = |stem: &&str| !stem.contains('.') && !stem.starts_with("bin/");
        let folders = self
            .data_files()
            .filter(|file| !extension::is_shared_library(file))
            .filter_map(|file| Some(file.rsplit_once('/')?.0));
        let folders: BTreeSet<_> =
            folders.filter(|it| it.split('/').count() <= 2 && it.split('/').all(is_identifier)).collect();
        stems.filter(is_importable).chain(folders).map(|stem| stem.trim_end_matches("/__init__").replace('/', "."))
    }
}

fn entry_points(text: &str) -> Vec<(String, String)> {
    let (mut group, mut found) = ("", Vec::new());
    for line in text.lines().map(str::trim) {
        if let Some(name) = line.strip_prefix('[') {
            group = name.trim_end_matches(']');
        } else if let Some((_, target)) = line.split_once('=') {
            found.push((group.to_owned(), target.split([':', '[']).next().unwrap_or_default().trim().to_owned()));
        }
    }
    found
}
