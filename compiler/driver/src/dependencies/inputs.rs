//! All on this machine that decides what an installer installs.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{env, fs};

use super::request::Request;
use super::{Kind, python_version};
use crate::cache;

pub fn digest(request: &Request, kind: Kind) -> u128 {
    let files = [configuration_files(kind, request.folder()), request.local_wheels()].concat();
    let contents: Vec<_> =
        files.iter().filter_map(|file| Some((fs::canonicalize(file).ok()?, fs::read(file).ok()?))).collect();
    // Paths in the settings start from the script's folder.
    let for_uv = request.only_for_uv().map(|_| (request.folder(), format!("{:?}", request.settings), &request.lock));
    let asked = (&request.requirements, request.requires_python, for_uv);
    cache::digest((kind, python_version(), asked, variables(kind, request), contents))
}

/// The installer's own, and those that a URL names.
fn variables(kind: Kind, request: &Request) -> BTreeMap<OsString, (OsString, Vec<PathBuf>)> {
    let prefix = if kind == Kind::Uv { "UV_" } else { "PIP_" };
    // A new token fetches the same packages.
    let is_idle = |name: &str| ["_USERNAME", "_PASSWORD", "_RECURSION_DEPTH"].iter().any(|end| name.ends_with(end));
    let matters = |name: &str| {
        name.starts_with(prefix) && !is_idle(name)
            || request.requirements.iter().any(|it| it.contains(&format!("${{{name}}}")))
    };
    let variables = env::vars_os().filter(|(name, _)| name.to_str().is_some_and(matters));
    variables.map(|(name, value)| (name, (value.clone(), paths_in(&value)))).collect()
}

/// What a relative path in a variable means depends on the current folder.
fn paths_in(value: &OsString) -> Vec<PathBuf> {
    value.to_string_lossy().split([' ', ',']).filter_map(|word| fs::canonicalize(word).ok()).collect()
}

fn configuration_files(kind: Kind, script_folder: &Path) -> Vec<PathBuf> {
    let (home, variable) = (env::home_dir().unwrap_or_default(), |name| env::var_os(name).unwrap_or_default());
    let mut folders = vec![variable("XDG_CONFIG_HOME").into(), home.join(".config"), "/etc/xdg".into()];
    folders.extend(env::split_paths(&variable("XDG_CONFIG_DIRS")));
    let (in_folder, others, variables) = match kind {
        Kind::Uv => {
            let current = env::current_dir().unwrap_or_default();
            let above = current.ancestors().chain(script_folder.ancestors());
            let files = above.flat_map(|it| [it.join("uv.toml"), it.join("pyproject.toml")]);
            let variables = ["UV_CONFIG_FILE", "UV_CONSTRAINT", "UV_OVERRIDE"];
            ("uv/uv.toml", files.chain(["/etc/uv/uv.toml".into()]).collect(), variables)
        }
        Kind::Pip => {
            let site = Path::new(&variable("VIRTUAL_ENV")).join("pip.conf");
            let files = vec![home.join(".pip/pip.conf"), "/etc/pip.conf".into(), site];
            ("pip/pip.conf", files, ["PIP_CONFIG_FILE", "PIP_CONSTRAINT", "PIP_REQUIREMENT"])
        }
    };
    let named = variables.into_iter().flat_map(|name| paths_in(&variable(name)));
    folders.iter().map(|folder| folder.join(in_folder)).chain(others).chain(named).filter(|it| it.is_file()).collect()
}
