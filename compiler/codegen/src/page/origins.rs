//! Finds the Python line behind each line of generated Rust, from the marks that a reader goes by too.

use crate::emit::tame;

/// A quoted statement is looked for no further than this after the one before.
const MOST_LINES_APART: usize = 500;

/// One for each line of `rust`, counted from 1. `None` outside the functions that have a heading.
pub fn find(rust: &str, path: &str, python: &str) -> Vec<Option<usize>> {
    let (rust, heading): (Vec<_>, _) = (rust.lines().collect(), format!("/// {}:", tame(path)));
    let python: Vec<_> = python.lines().map(|line| tame(line.trim_start())).collect();
    let (mut current, mut last_quoted, mut closing) = (None, 0, String::new());
    let mut origins = Vec::with_capacity(rust.len());
    for (index, text) in rust.iter().enumerate() {
        let code = text.trim_start();
        if let Some(line) = code.strip_prefix(&heading).and_then(leading_number) {
            (current, last_quoted) = (Some(line), line.saturating_sub(1));
            closing = format!("{}}}", &text[..text.len() - code.len()]);
        } else if let Some(quoted) =
            quotation(code).filter(|_| current.is_some() && quotation(rust[index - 1]).is_none())
        {
            let quoted = quoted.trim_end_matches('…');
            let holds = |line: &usize| python.get(line.wrapping_sub(1)).is_some_and(|text| text.contains(quoted));
            let stated = rust[index..].iter().find(|text| quotation(text).is_none()).and_then(|text| stated_line(text));
            let later = (last_quoted + 1..=last_quoted + MOST_LINES_APART).chain([last_quoted]);
            if let Some(line) = stated.into_iter().chain(later).find(holds) {
                (current, last_quoted) = (Some(line), line);
            }
        }
        origins.push(current);
        if *text == closing {
            current = None;
        }
    }
    origins
}

fn leading_number(text: &str) -> Option<usize> {
    text.split(|character: char| !character.is_ascii_digit()).next()?.parse().ok()
}

/// The line that the frame is put on, which no string literal can pretend to be.
fn stated_line(text: &str) -> Option<usize> {
    leading_number(text.rsplit('"').next()?.split_once("py.at(")?.1)
}

fn quotation(text: &str) -> Option<&str> {
    text.trim_start().strip_prefix("// ")
}

#[cfg(test)]
mod tests {
    use super::*;
    use ophid_bundle::program::Program;

    #[test]
    fn every_statement_leads_back_to_its_own_line() {
        let python = "def f(n: int):\n    a = 1\n    a = 1\n    while n: n = n * n % 7 + a\n    print('py.at(9)')\n";
        let program = Program::of_source(python);
        let rust = String::from_utf8(crate::emit::program(&program).files.remove(0).content).unwrap();
        let origins = find(&rust, &program.modules[0].path, python);
        let of = |wanted: &str| -> Vec<_> {
            rust.lines().zip(&origins).filter(|(text, _)| text.contains(wanted)).map(|(_, origin)| *origin).collect()
        };
        assert_eq!([of("a.set(1)"), of("a.update(1)")].concat(), [Some(2), Some(3)]);
        assert_eq!(of("py.poll(4)"), [Some(4)]);
        assert_eq!(of("text!(\"py.at(9)\")"), [Some(5)]);
        assert_eq!(of("pub mod program"), [None]);
    }
}
