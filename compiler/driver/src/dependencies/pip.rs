//! Installing with pip, which may run on any Python.

use std::{env, fs, io};

use ophid_bundle::diagnostic::Diagnostic;

use super::request::Request;
use super::{Installer, python_version, wheels};
use crate::project::write_file;
use crate::{Context, Result};

/// Python runs a module of this name when it starts.
const HOOK: (&str, &str) = ("sitecustomize.py", include_str!("sitecustomize.py"));

/// Two steps, because before 24.2 only `pip download` holds a wheel's `Requires-Python` against `--python-version`.
pub fn install(pip: &Installer, request: &Request) -> Result<()> {
    let [hook, downloads] = ["hook", "wheels"].map(|name| pip.work.join(name));
    write_file(&hook.join(HOOK.0), HOOK.1.as_bytes())?;
    let (mut search_path, separator) = (hook.clone().into_os_string(), if cfg!(windows) { ";" } else { ":" });
    search_path.extend(env::var_os("PYTHONPATH").iter().flat_map(|rest| [separator.as_ref(), rest.as_os_str()]));
    let command = |words: &str| {
        let mut command = pip.command_for_wheels(&format!("{words} --disable-pip-version-check"));
        command.env("PYTHONPATH", &search_path).env("OPHID_PYTHON_VERSION", python_version());
        command.env("TMPDIR", pip.work);
        if let Some(target) = pip.platform {
            command.args(wheels::pip_platforms(target).iter().map(|tag| format!("--platform={tag}")));
            command.env("OPHID_MARKERS", wheels::markers(target));
        }
        command
    };

    pip.run(command("download").arg("--dest").arg(&downloads).args(&request.requirements))?;
    if !hook.join("loaded").exists() {
        return Err(Diagnostic::error(format!("`{}` cannot be made to choose for our Python", pip.program.display()))
            .note("it ignores PYTHONPATH")
            .hint("install uv, and put it on PATH"));
    }
    let files =
        fs::read_dir(&downloads).and_then(|it| it.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>());
    let files = files.cannot("read", &downloads)?;
    if !files.is_empty() {
        let mut install = command("install --no-compile --no-deps --no-index --ignore-requires-python");
        pip.run(install.arg("--target").arg(pip.target).args(files))?;
    }
    Ok(())
}
