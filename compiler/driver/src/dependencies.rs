//! The dependencies that a script declares in its inline metadata (PEP 723), installed into the cache by uv or pip.

use std::fs;
use std::path::{Path, PathBuf};

use ophid_compiler::diagnostic::{Diagnostic, Severity};
use toml::de::DeTable;

use crate::cache::{Cache, Shelf};
use crate::console::Console;
use crate::toolchain::tools;
use crate::{Context, Result};

/// Each with its arguments before the folder. Wheels only, so that installing runs none of a package's code.
const INSTALLERS: [(&str, &str); 3] = [("uv", "pip install"), ("pip3", PIP), ("pip", PIP)];
const PIP: &str = "install --no-compile --disable-pip-version-check";
const COMMON: &str = "--python-version 3.14 --only-binary :all: --target";

pub fn declared(script: &Path) -> Result<Vec<String>> {
    // The compiler reports a script that cannot be read.
    let text = String::from_utf8_lossy(&fs::read(script).unwrap_or_default()).into_owned();
    parse(&text).map_err(|cause| {
        Diagnostic::error(format!("the inline metadata of `{}` is malformed", script.display())).note(cause)
    })
}

fn parse(text: &str) -> Result<Vec<String>, String> {
    let lines = text.trim_start_matches('\u{feff}').lines().skip_while(|line| *line != "# /// script").skip(1);
    let comments: Vec<_> = lines.map_while(|line| line.strip_prefix("# ").or((line == "#").then_some(""))).collect();
    // A block that is never closed is an ordinary comment.
    let block = comments[..comments.iter().rposition(|line| *line == "///").unwrap_or(0)].join("\n");
    let table = DeTable::parse(&block).map_err(|error| error.to_string().trim_end().to_owned())?.into_inner();
    let Some(listed) = table.get("dependencies") else { return Ok(Vec::new()) };
    let requirements = listed.get_ref().as_array().and_then(|items| {
        let texts = items.iter().map(|item| item.get_ref().as_str());
        texts.map(|text| text.filter(|text| text.starts_with(char::is_alphanumeric)).map(Into::into)).collect()
    });
    requirements.ok_or_else(|| "`dependencies` must be a list of requirements, such as [\"rich>=13\"]".to_owned())
}

/// The folder that has them. `None` if there is nothing to install them with.
pub fn install(requirements: &[String], cache: &Cache, console: &Console) -> Result<Option<PathBuf>> {
    let entry = cache.entry(Shelf::PACKAGES, requirements);
    if entry.is_intact() {
        return Ok(Some(entry.path));
    }
    let Some((installer, words)) = INSTALLERS.iter().find_map(|(name, words)| Some((tools::search(name)?, words)))
    else {
        let message = "cannot install the script's dependencies: neither uv nor pip is on PATH";
        let hint = "install uv, or put the packages in a virtual environment or a folder named with `--path DIR`";
        console.report(&Diagnostic::new(Severity::Warning, message).hint(hint));
        return Ok(None);
    };
    console.status(format_args!("Installing {}", requirements.join(", ")));
    let built = cache.scratch()?;
    let mut command = tools::command(&installer, Path::new("."));
    command.args(words.split(' ').chain(COMMON.split(' '))).arg(built.path()).args(requirements);
    console.detail(format_args!("Running {command:?}"));
    let output = command.output().cannot("run", &installer)?;
    if !output.status.success() {
        return Err(Diagnostic::error("cannot install the script's dependencies")
            .note(format!("`{}` said: {}", installer.display(), String::from_utf8_lossy(&output.stderr).trim()))
            .hint("a package that has no wheel must come from a folder named with `--path DIR`"));
    }
    entry.fill(built)?;
    Ok(Some(entry.path))
}

#[cfg(test)]
mod tests {
    use super::parse;

    #[test]
    fn reads_a_closed_block() {
        let block = "\u{feff}# /// script\r\n# dependencies = [\r\n#   'a>=1',\r\n#\r\n#   \"b\",\r\n# ]\r\n";
        assert_eq!(parse(&format!("{block}# ///\r\nimport a")).unwrap(), ["a>=1", "b"]);
        assert_eq!(parse(&format!("{block}import a")).unwrap(), [""; 0]);
    }

    #[test]
    fn refuses_what_is_no_requirement() {
        for value in ["'a'", "[1]", "['--index-url=x']", "['a'"] {
            assert!(parse(&format!("# /// script\n# dependencies = {value}\n# ///")).is_err(), "{value}");
        }
    }
}
