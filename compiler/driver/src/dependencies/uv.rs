//! Installing with uv, which may run on any Python.

use std::fs;

use ophid_bundle::PYTHON_VERSION;
use ophid_bundle::diagnostic::Diagnostic;
use toml::{Table, Value};

use super::request::Request;
use super::{Installer, wheels};
use crate::{Context, Result};

pub fn install(uv: &Installer, request: &Request) -> Result<()> {
    let mut install = uv.command_for_wheels("pip install");
    install.arg("--target").arg(uv.target);
    if let Some(target) = uv.platform {
        let unknown = || {
            Diagnostic::error(format!("uv cannot choose wheels for the target `{target}`"))
                .hint("put the packages in a folder named with `--path DIR`")
        };
        install.arg("--python-platform").arg(wheels::uv_platform(target).ok_or_else(unknown)?);
    }
    if request.only_for_uv().is_none() {
        return uv.run(install.args(&request.requirements)).map(drop);
    }
    // `uv pip` ignores a script's sources, indexes and lock file. So `uv export` chooses each wheel first.
    let mut export = uv.command("export --quiet --no-build --format pylock.toml");
    export.arg("--python").arg(interpreter(request)).arg("--script").arg(&request.script);
    // A lock file that is out of date is an error, and is left as it is.
    let exported = uv.run(export.args(request.lock.as_ref().map(|_| "--locked")))?;
    let pinned = uv.work.join("pylock.toml");
    fs::write(&pinned, portable(&exported, request)).cannot("write", &pinned)?;
    uv.run(install.args(access(request)).arg("--requirements").arg(pinned)).map(drop)
}

/// Without `requires-python`, uv takes the interpreter's version for the oldest to allow for, and a lock file holds
/// only for the one that it was made with.
fn interpreter(request: &Request) -> String {
    let lock = request.lock.as_ref().filter(|_| request.requires_python.is_none());
    let locked = lock.and_then(|text| text.parse::<Table>().ok());
    let oldest = locked.as_ref().and_then(|lock| lock.get("requires-python")?.as_str()?.strip_prefix(">="));
    oldest.map_or_else(|| format!("<{}.{}", PYTHON_VERSION.0, PYTHON_VERSION.1 + 1), Into::into)
}

/// The exported file, fit for another folder and another interpreter.
fn portable(exported: &str, request: &Request) -> String {
    // If it is not TOML, uv will say so.
    let Ok(mut lock) = exported.parse::<Table>() else { return exported.to_owned() };
    lock.remove("requires-python");
    for package in lock.get_mut("packages").and_then(Value::as_array_mut).into_iter().flatten() {
        anchor_paths(package, request);
    }
    lock.to_string()
}

fn anchor_paths(value: &mut Value, request: &Request) {
    if let Some(Value::String(path)) = value.get_mut("path") {
        // Some versions of uv start from the current folder, and some from the script's.
        let file = fs::canonicalize(&*path).unwrap_or_else(|_| request.folder().join(&*path));
        *path = file.to_string_lossy().into_owned();
    }
    match value {
        Value::Array(items) => items.iter_mut().for_each(|item| anchor_paths(item, request)),
        Value::Table(table) => table.iter_mut().for_each(|(_, item)| anchor_paths(item, request)),
        _ => {}
    }
}

/// The script's settings that say how to reach its indexes, as options. uv finds credentials by an index's name.
fn access(request: &Request) -> Vec<String> {
    let setting = |key| request.settings.get(key);
    let list = |key| setting(key).and_then(Value::as_array).into_iter().flatten();
    let index = |index: &Value| {
        let url = index.get("url")?.as_str().filter(|url| url.starts_with("http"))?;
        let name = index.get("name").and_then(Value::as_str).map(|name| format!("{name}="));
        Some(format!("--index={}{url}", name.unwrap_or_default()))
    };
    let mut options: Vec<_> = list("index").filter_map(index).collect();
    for key in ["index-url", "extra-index-url", "keyring-provider", "allow-insecure-host"] {
        options.extend(list(key).chain(setting(key)).filter_map(Value::as_str).map(|value| format!("--{key}={value}")));
    }
    let flags = ["native-tls", "system-certs", "offline"].into_iter();
    options.extend(flags.filter(|key| setting(key) == Some(&Value::Boolean(true))).map(|key| format!("--{key}")));
    options
}
