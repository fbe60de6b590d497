//! Python's names as Rust identifiers: unchanged where that is safe, and never the same for two things.

use std::collections::{HashMap, HashSet};

const KEYWORDS: &str = "_ abstract as async await become box break const continue crate do dyn else enum extern false final fn \
    for gen if impl in let loop macro match mod move mut override priv pub ref return self Self static struct super trait \
    true try type typeof unsafe unsized use virtual where while yield";
/// What generated code needs to keep visible among values, and among modules.
const VALUES: &str = "Ok Err Some None py this slots state outlet NONE ELLIPSIS SOURCE PROGRAM attempt apart drop";
const MODULES: &str = "main lib program tables std core alloc test proc_macro Program Source";

/// One namespace.
pub struct Names {
    reserved: Vec<&'static str>,
    taken: HashSet<String>,
    /// The last number that each name has been given, so that a thousand lambdas take linear time.
    numbers: HashMap<String, usize>,
    /// A module's name is also that of a file.
    is_ascii_only: bool,
}

impl Names {
    fn new(reserved: &[&'static str], is_ascii_only: bool) -> Self {
        let reserved = [KEYWORDS].iter().chain(reserved).flat_map(|list| list.split_whitespace()).collect();
        Names { reserved, taken: HashSet::new(), numbers: HashMap::new(), is_ascii_only }
    }

    pub fn for_modules() -> Self {
        Names::new(&[MODULES], true)
    }

    pub fn for_functions() -> Self {
        Names::new(&[VALUES, "main run_program args call"], false)
    }

    pub fn for_variables() -> Self {
        Names::new(&[VALUES], false)
    }

    pub fn for_caches() -> Self {
        Names::new(&[VALUES, "NAME TABLES"], false)
    }

    /// An identifier that nothing else has, for a name or a dotted path.
    pub fn claim(&mut self, name: &str) -> String {
        let mut spelled = self.spell(name);
        if self.reserved.contains(&spelled.as_str()) || self.is_ascii_only && spelled.starts_with("ophid_") {
            spelled.push('_');
        }
        let mut unique = spelled.clone();
        while !self.taken.insert(unique.clone()) {
            let number = self.numbers.entry(spelled.clone()).or_insert(1);
            *number += 1;
            unique = format!("{spelled}_{number}");
        }
        unique
    }

    pub fn release(&mut self, identifier: &str) {
        self.numbers.remove(identifier.rsplit_once('_').map_or(identifier, |(stem, _)| stem));
        self.taken.remove(identifier);
    }

    fn spell(&self, name: &str) -> String {
        let mut spelled = String::new();
        for part in name.split(['.', ' ']).filter(|part| !part.is_empty() && *part != "<locals>") {
            if !spelled.is_empty() && !part.starts_with('_') {
                spelled.push('_');
            }
            for character in part.trim_matches(['<', '>']).chars() {
                // Beyond Latin-1, rustc warns of identifiers that look like others.
                let is_latin = !self.is_ascii_only && matches!(character, 'À'..='ÿ') && character.is_alphabetic();
                if character.is_ascii_alphanumeric() || character == '_' || is_latin {
                    spelled.push(character);
                } else {
                    spelled += &format!("u{:04x}", u32::from(character));
                }
            }
        }
        if spelled.chars().next().is_none_or(|first| first.is_ascii_digit()) {
            spelled.insert(0, '_');
        }
        spelled
    }
}
