//! The `from __future__ import` statements at the top of a module.

use ruff_python_ast::{Stmt, StmtImportFrom};
use ruff_text_size::{Ranged, TextSize};

use crate::diagnostic::{Diagnostic, DiagnosticKind, Result};
use crate::parse::Source;

const ALWAYS_ON: &[&str] = &[
    "nested_scopes",
    "generators",
    "division",
    "absolute_import",
    "with_statement",
    "print_function",
    "unicode_literals",
    "generator_stop",
];

#[derive(Clone, Copy, Default)]
pub(crate) struct Future {
    /// Annotations are kept as strings.
    pub annotations: bool,
    /// The end of the last one that stands where it may.
    end: TextSize,
}

impl Future {
    pub(super) fn read(source: &Source) -> Result<Self> {
        let mut future = Self { annotations: source.options.future_annotations, ..Self::default() };
        let (_, body) = crate::parse::strings::split_docstring(source.body());
        for import in body.iter().map_while(Stmt::as_import_from_stmt).take_while(|import| is_future(import)) {
            future.end = import.end();
            for alias in &import.names {
                match alias.name.as_str() {
                    "annotations" => future.annotations = true,
                    "braces" => return Err(Diagnostic::syntax("not a chance", alias)),
                    "barry_as_FLUFL" => {
                        let error = Diagnostic::syntax("future feature barry_as_FLUFL is not supported", alias);
                        return Err(error.with_kind(DiagnosticKind::Unsupported));
                    }
                    name if ALWAYS_ON.contains(&name) => {}
                    name => return Err(Diagnostic::syntax(format!("future feature {name} is not defined"), alias)),
                }
            }
        }
        Ok(future)
    }

    pub(super) fn is_late(self, import: &StmtImportFrom) -> bool {
        is_future(import) && import.end() > self.end
    }
}

fn is_future(import: &StmtImportFrom) -> bool {
    import.level == 0 && import.module.as_ref().is_some_and(|module| module == "__future__")
}
