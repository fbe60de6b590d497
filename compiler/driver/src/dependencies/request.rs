//! What a script asks to have installed.

use std::fs;
use std::path::{Path, PathBuf};

use ophid_bundle::diagnostic::Diagnostic;
use percent_encoding::percent_decode_str;
use toml::{Table, Value};

use crate::metadata::inline::Inline;
use crate::{Context, Result};

pub const NO_WHEEL: &str = "a package that has no wheel must come from a folder named with `--path DIR`";

pub struct Request<'a> {
    /// Absolute.
    pub script: PathBuf,
    pub requirements: Vec<&'a str>,
    pub requires_python: Option<&'a str>,
    /// `[tool.uv]`.
    pub settings: &'a Table,
    /// What `uv lock --script` wrote.
    pub lock: Option<String>,
}

impl<'a> Request<'a> {
    /// Refuses a package that is asked for as source: only its own build backend could make a wheel of it.
    pub fn new(inline: &'a Inline) -> Result<Self> {
        let Inline { document, fields } = inline;
        let script = std::path::absolute(&document.file).cannot("read", &document.file)?;
        let lock = script.with_added_extension("lock");
        let request = Self {
            script,
            requirements: fields.dependencies.iter().map(|it| it.get_ref().as_str()).collect(),
            requires_python: fields.requires_python.as_ref().map(|it| it.get_ref().as_str()),
            settings: &fields.tool.uv,
            lock: lock.exists().then(|| fs::read_to_string(&lock).cannot("read", &lock)).transpose()?,
        };
        // One with a marker may not apply. If it does, the installer refuses it.
        let is_source = |text: &str| !text.contains(';') && location(text).is_some_and(|it| !is_wheel(it));
        if let Some(source) = fields.dependencies.iter().find(|it| is_source(it.get_ref())) {
            return Err(document.error("this dependency is not a wheel", source.span()).hint(NO_WHEEL));
        }
        let is_built = |source: &Value| {
            let mut places = ["path", "url"].iter().filter_map(|key| source.get(key)?.as_str());
            places.any(|it| !is_wheel(it)) || source.get("git").or(source.get("workspace")).is_some()
        };
        if let Some((name, _)) = request.sources().find(|(_, source)| is_built(source)) {
            let message = format!("`[tool.uv.sources]` in `{}` gives no wheel for `{name}`", document.file.display());
            return Err(Diagnostic::error(message).hint(NO_WHEEL));
        }
        Ok(request)
    }

    /// The part of it that only uv understands, in words.
    pub fn only_for_uv(&self) -> Option<&'static str> {
        let settings = (!self.settings.is_empty()).then_some("the script's `[tool.uv]`");
        settings.or(self.lock.as_ref().map(|_| "the script's lock file"))
    }

    pub fn folder(&self) -> &Path {
        self.script.parent().unwrap_or(&self.script)
    }

    /// Where the wheels that it names would be, if they are on this machine.
    pub fn local_wheels(&self) -> Vec<PathBuf> {
        let direct = self.requirements.iter().map(|it| location(it).unwrap_or(it));
        let places = direct.chain(self.sources().filter_map(|(_, source)| source.get("path")?.as_str()));
        let path = |place: &str| match place.strip_prefix("file:") {
            Some(url) => percent_decode_str(url.trim_start_matches("//localhost")).decode_utf8_lossy().into_owned(),
            None => place.to_owned(),
        };
        let paths = places.filter(|it| is_wheel(it)).map(|it| path(without_fragment(it)));
        paths.flat_map(|path| [self.folder().join(&path), path.into()]).collect()
    }

    /// A package has one source, or a list of them with markers.
    fn sources(&self) -> impl Iterator<Item = (&'a String, &'a Value)> {
        let table = self.settings.get("sources").and_then(Value::as_table).into_iter().flatten();
        table.flat_map(|(name, value)| {
            value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice).iter().map(move |it| (name, it))
        })
    }
}

/// The URL in `name @ URL ; marker`.
fn location(requirement: &str) -> Option<&str> {
    requirement.split(';').next()?.split_once('@').map(|(_, url)| url.trim())
}

fn without_fragment(url: &str) -> &str {
    url.split(['#', '?']).next().unwrap_or(url)
}

fn is_wheel(url: &str) -> bool {
    without_fragment(url).ends_with(".whl")
}
