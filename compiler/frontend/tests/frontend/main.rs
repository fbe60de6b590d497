//! Tests of the public interface. A snapshot shows each input above what the front end makes of it.

mod assigned;
mod decoding;
mod diagnostics;
mod limits;
mod lowering;
mod verifier;

use ophid_frontend::{Diagnostic, lower, verify};

/// Each source, followed by its HIR or its error.
fn outcomes(sources: &[&str]) -> String {
    let outcome = |source: &&str| {
        let result = match lower(source) {
            Ok(module) => {
                verify(&module).unwrap();
                module.to_string()
            }
            Err(diagnostic) => located(source, &diagnostic),
        };
        let quoted: String = source.trim_start_matches('\n').lines().map(|line| format!(">>> {line}\n")).collect();
        quoted + &result
    };
    Vec::from_iter(sources.iter().map(outcome)).join("\n")
}

fn located(source: &str, diagnostic: &Diagnostic) -> String {
    let line = source[..diagnostic.span.start].matches('\n').count() + 1;
    let hint = diagnostic.hint.as_ref().map(|hint| format!("  hint: {hint}\n")).unwrap_or_default();
    format!("{diagnostic}\n  line {line}: {:?}\n{hint}", &source[diagnostic.span.clone()])
}

/// Declares a snapshot test for each list of sources.
macro_rules! snapshots {
    ($($name:ident: [$($source:expr),* $(,)?],)*) => {$(
        #[test]
        fn $name() {
            insta::with_settings!({ omit_expression => true }, {
                insta::assert_snapshot!(crate::outcomes(&[$($source),*]));
            });
        }
    )*};
}
use snapshots;
