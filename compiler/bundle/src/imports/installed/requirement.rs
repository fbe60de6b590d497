//! A line of `Requires-Dist`, and its environment marker (PEP 508).

use std::cmp::Ordering;
use std::iter::Peekable;
use std::vec;

use crate::imports::Platform;

const PYTHON: &str = "3.14";

#[derive(Clone, Debug)]
pub struct Requirement {
    /// These two are [normalised](normalised).
    pub name: String,
    pub extras: Vec<String>,
    marker: String,
}

/// Names that differ only in case and separators are the same.
pub fn normalised(name: &str) -> String {
    name.trim().to_ascii_lowercase().replace(['_', '.'], "-")
}

impl Requirement {
    pub fn parse(line: &str) -> Self {
        let (head, marker) = line.split_once(';').unwrap_or((line, ""));
        let end = head.find(|c: char| !c.is_ascii_alphanumeric() && !"._-".contains(c)).unwrap_or(head.len());
        let extras = head[end..].trim_start().strip_prefix('[').and_then(|rest| rest.split(']').next());
        let extras = extras.into_iter().flat_map(|list| list.split(',')).map(normalised).collect();
        Self { name: normalised(&head[..end]), extras, marker: marker.to_owned() }
    }

    /// For a distribution that is wanted with `extra`, which may be empty. What cannot be judged holds.
    pub fn holds(&self, platform: &Platform, extra: &str) -> bool {
        Marker { tokens: tokens(&self.marker).into_iter().peekable(), platform, extra }.either().unwrap_or(true)
    }
}

/// A string keeps its quotes.
fn tokens(marker: &str) -> Vec<&str> {
    let is_operator = |c: char| "<>=!~".contains(c);
    let (mut tokens, mut rest) = (Vec::new(), marker.trim());
    while let Some(first) = rest.chars().next() {
        let length = match first {
            '"' | '\'' => rest[1..].find(first).map(|end| end + 2),
            _ if is_operator(first) => rest.find(|c| !is_operator(c)),
            _ if first.is_alphabetic() => rest.find(|c: char| !c.is_alphanumeric() && !"_.".contains(c)),
            _ => Some(first.len_utf8()),
        };
        let (token, after) = rest.split_at(length.unwrap_or(rest.len()));
        tokens.push(token);
        rest = after.trim_start();
    }
    tokens
}

/// The numbers at its start, so that a pre-release counts as its release.
fn release(version: &str) -> Option<Vec<u64>> {
    let numbers = version.split(|c: char| !c.is_ascii_digit() && c != '.').next()?.trim_end_matches('.');
    numbers.split('.').map(|number| number.parse().ok()).collect()
}

fn compare(left: &str, operator: &str, right: &str) -> Option<bool> {
    let order = match (release(left), release(right)) {
        (Some(mut ours), Some(mut theirs)) if operator != "===" => {
            let length = if right.ends_with(".*") { theirs.len() } else { ours.len().max(theirs.len()) };
            let is_compatible = operator != "~=" || ours.starts_with(&theirs[..theirs.len() - 1]);
            [&mut ours, &mut theirs].into_iter().for_each(|numbers| numbers.resize(length, 0));
            if is_compatible { ours.cmp(&theirs) } else { Ordering::Less }
        }
        _ => left.cmp(right),
    };
    match operator {
        "in" => Some(right.contains(left)),
        "not" => Some(!right.contains(left)),
        "<" => Some(order.is_lt()),
        "<=" => Some(order.is_le()),
        "==" | "===" => Some(order.is_eq()),
        "!=" => Some(order.is_ne()),
        ">=" | "~=" => Some(order.is_ge()),
        ">" => Some(order.is_gt()),
        _ => None,
    }
}

struct Marker<'a> {
    tokens: Peekable<vec::IntoIter<&'a str>>,
    platform: &'a Platform,
    extra: &'a str,
}

impl Marker<'_> {
    fn either(&mut self) -> Option<bool> {
        let mut holds = self.both()?;
        while self.tokens.next_if_eq(&"or").is_some() {
            holds |= self.both()?;
        }
        Some(holds)
    }

    fn both(&mut self) -> Option<bool> {
        let mut holds = self.comparison()?;
        while self.tokens.next_if_eq(&"and").is_some() {
            holds &= self.comparison()?;
        }
        Some(holds)
    }

    fn comparison(&mut self) -> Option<bool> {
        if self.tokens.next_if_eq(&"(").is_some() {
            let holds = self.either()?;
            return self.tokens.next_if_eq(&")").map(|_| holds);
        }
        let (left, operator) = (self.tokens.next()?, self.tokens.next()?);
        self.tokens.next_if(|token| operator == "not" && *token == "in");
        let right = self.tokens.next()?;
        match (self.value(left), self.value(right)) {
            (Some(ours), Some(theirs)) if left == "extra" || right == "extra" => {
                compare(&normalised(&ours), operator, &normalised(&theirs))
            }
            (Some(ours), Some(theirs)) => compare(&ours, operator, &theirs),
            _ => Some(true),
        }
    }

    /// `None` for what only the running machine knows, such as the version of its kernel.
    fn value(&self, token: &str) -> Option<String> {
        let value = match token {
            "extra" => self.extra,
            "implementation_name" => "cpython",
            "implementation_version" | "python_full_version" | "python_version" => PYTHON,
            "os_name" => self.platform.os_name(),
            "platform_machine" => &self.platform.machine,
            "platform_python_implementation" => "CPython",
            "platform_system" => self.platform.system_name(),
            "sys_platform" => self.platform.name(),
            _ => token.strip_prefix(['"', '\''])?.strip_suffix(['"', '\''])?,
        };
        Some(value.to_owned())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markers_are_judged_for_the_target() {
        let (linux, mac) = (Platform::of("x86_64-unknown-linux-gnu"), Platform::of("aarch64-apple-darwin"));
        for (marker, expected) in [
            ("", [true, true]),
            ("python_version >= '3.8'", [true, true]),
            ("python_version < \"3.11\"", [false, false]),
            ("python_full_version<'3.14.0a1'", [false, false]),
            ("python_version == '3.*' and python_version ~= '3.9'", [true, true]),
            ("python_version ~= '3.9.1' or python_version != '3.14'", [false, false]),
            ("sys_platform == 'darwin' and platform_machine == 'arm64'", [false, true]),
            ("os_name == 'nt' or ('linux' in sys_platform and platform_machine not in 'arm64 s390x')", [true, false]),
            ("platform_python_implementation != 'PyPy' and extra == 'socks'", [false, false]),
            ("platform_release >= '5' and platform_system == 'Linux'", [true, false]),
            ("python_version <", [true, true]),
        ] {
            let requirement = Requirement::parse(&format!("tide>=1; {marker}"));
            assert_eq!([&linux, &mac].map(|platform| requirement.holds(platform, "")), expected, "{marker}");
        }
    }

    #[test]
    fn names_and_extras_are_normalised() {
        let requirement = Requirement::parse("Tide_Tables [Fast, high.water] (>=1) ; extra == 'All_Ports'");
        assert_eq!(requirement.name, "tide-tables");
        assert_eq!(requirement.extras, ["fast", "high-water"]);
        assert!(requirement.holds(&Platform::default(), "all-ports"));
    }
}
