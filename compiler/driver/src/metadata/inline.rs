//! The metadata in a script's comments (PEP 723).

use std::path::Path;

use ophid_bundle::diagnostic::Severity;
use serde::Deserialize;
use toml::{Spanned, Table};

use super::document::Document;
use super::settings::Settings;
use crate::Result;

pub struct Inline {
    pub document: Document,
    pub fields: Fields,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
pub struct Fields {
    pub requires_python: Option<Spanned<String>>,
    #[serde(default)]
    pub dependencies: Vec<Spanned<String>>,
    #[serde(default)]
    pub tool: Tools,
}

#[derive(Default, Deserialize)]
#[serde(default, expecting = "a table")]
pub struct Tools {
    pub uv: Table,
    pub ophid: Settings,
}

impl Inline {
    /// `None` if the script has none.
    pub fn read(script: &Path) -> Result<Option<Self>> {
        // The compiler reports a script that cannot be read.
        Document::read(script).map_or(Ok(None), Self::parse)
    }

    fn parse(document: Document) -> Result<Option<Self>> {
        let Some(block) = block(&document.text) else { return Ok(None) };
        let fields: Fields =
            document.parse(&block).map_err(|error| error.note("the script's inline metadata is malformed"))?;
        // An installer would take anything else for an option or a path.
        if let Some(other) = fields.dependencies.iter().find(|it| !it.get_ref().starts_with(char::is_alphanumeric)) {
            return Err(document
                .error("this is not a requirement", other.span())
                .hint("write one such as \"rich>=13\""));
        }
        if let Some(start) = fields.tool.ophid.starts().next() {
            return Err(document.error("a script cannot start from anything but itself", start.span()));
        }
        Ok(Some(Self { document, fields }))
    }

    /// Fails if it asks for what a program in that language cannot have.
    pub fn check_python(&self, is_python2: bool) -> Result<()> {
        self.document.check_python(self.fields.requires_python.as_ref(), is_python2, Severity::Error)?;
        let Some(first) = self.fields.dependencies.first().filter(|_| is_python2) else { return Ok(()) };
        Err(self
            .document
            .error("ophid cannot install the dependencies of a Python 2 program", first.span())
            .hint("take them out of this list, put them in a folder, and name that with `--path DIR`"))
    }
}

/// The text up to the end of the block, with all but the block's TOML blanked, so that positions stay the same.
fn block(text: &str) -> Option<String> {
    let lines: Vec<&str> = text.split('\n').collect();
    let start = lines.iter().position(|line| *line == "# /// script")? + 1;
    let comments = lines[start..].iter().take_while(|line| **line == "#" || line.starts_with("# "));
    // A block that is never closed is an ordinary comment.
    let (length, _) = comments.enumerate().filter(|(_, line)| **line == "# ///").last()?;
    let before = lines[..start].iter().map(|line| " ".repeat(line.len()));
    let inside = lines[start..start + length].iter().map(|line| line.replacen('#', " ", 1));
    Some(before.chain(inside).collect::<Vec<_>>().join("\n"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn dependencies(text: &str) -> Result<Vec<String>, String> {
        let inline = Inline::parse(Document::new(Path::new("app.py"), text)).map_err(|error| error.render(false))?;
        Ok(inline.into_iter().flat_map(|it| it.fields.dependencies).map(Spanned::into_inner).collect())
    }

    #[test]
    fn reads_a_closed_block() {
        let block = "\u{feff}# /// script\r\n# dependencies = [\r\n#   'a>=1',\r\n#\r\n#   \"b\",\r\n# ]\r\n";
        assert_eq!(dependencies(&format!("{block}# ///\r\nimport a")).unwrap(), ["a>=1", "b"]);
        assert_eq!(dependencies(&format!("{block}import a")).unwrap(), [""; 0]);
    }

    #[test]
    fn refuses_what_is_no_requirement_and_says_where() {
        for value in ["'a'", "[1]", "['--index-url=x']", "['a'"] {
            let said = dependencies(&format!("'é'\n# /// script\n# dependencies = {value}\n# ///")).unwrap_err();
            assert!(said.contains("app.py:3:"), "{said}");
        }
    }
}
