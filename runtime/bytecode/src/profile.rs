//! What runs of a program have shown, and the text in which that is kept. `docs/profiles.md` describes the format.
//!
//! Users store these files, so whatever a released version has written must stay readable.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use crate::Position;

/// Names the folder into which a program that records writes.
pub const FOLDER_VARIABLE: &str = "OPHID_RECORDING";
/// A value that has had more is of no use to the optimiser.
pub const MOST_CLASSES: usize = 6;

const TITLE: &str = "ophid-profile";
const VERSION: u32 = 1;
/// The last line, by which a file that has been cut short shows.
const END: &str = "end";

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Profile {
    pub functions: BTreeMap<Key, FunctionProfile>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key {
    pub module: String,
    /// The qualified one.
    pub name: String,
    /// Of the function's source.
    pub fingerprint: u64,
}

/// Its lines count from the function's first, which is zero.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct FunctionProfile {
    pub calls: u64,
    /// How many instructions have run on each.
    pub lines: BTreeMap<u32, u64>,
    pub variables: BTreeMap<String, Seen>,
    /// What each expression has given.
    pub values: BTreeMap<Position, Seen>,
    /// What a loop has taken from each expression.
    pub items: BTreeMap<Position, Seen>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Seen {
    pub kinds: BTreeSet<Kind>,
    /// Those that Python code defines, as `module:qualified name`.
    pub classes: BTreeSet<String>,
}

macro_rules! kinds {
    ($($(#[$doc:meta])* $kind:ident $word:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Kind {
            $($(#[$doc])* $kind,)*
        }

        impl Kind {
            pub const ALL: [Kind; [$($word),*].len()] = [$(Kind::$kind),*];

            fn word(self) -> &'static str {
                [$($word),*][self as usize]
            }
        }
    };
}

kinds! {
    Int "int"
    /// An integer that needs all 64 bits.
    Wide "wide"
    Float "float"
    Bool "bool"
    None "None"
    Str "str"
    List "list"
    Tuple "tuple"
    Dict "dict"
    Set "set"
    /// An `array`, `bytes` or `bytearray`.
    Packed "array"
    /// A function, a class or a module.
    Definition "definition"
    /// Of one of the [classes](Seen::classes), which stand for it in a file.
    Instance "instance"
    Other "other"
}

/// Whether a file can hold it as one word.
pub fn is_word(text: &str) -> bool {
    !text.is_empty() && !text.contains(char::is_whitespace)
}

impl Seen {
    pub fn merge(&mut self, other: Seen) {
        self.kinds.extend(other.kinds);
        self.classes.extend(other.classes);
        while self.classes.len() > MOST_CLASSES {
            self.classes.pop_last();
            self.kinds.insert(Kind::Other);
        }
    }

    fn parse<'a>(words: impl Iterator<Item = &'a str>) -> Option<Seen> {
        let mut seen = Seen::default();
        for word in words {
            match Kind::ALL.into_iter().find(|kind| kind.word() == word) {
                Some(kind) => seen.kinds.insert(kind),
                None => word.contains(':').then(|| seen.classes.insert(word.to_owned()))?,
            };
        }
        (seen != Seen::default()).then_some(seen)
    }
}

impl FunctionProfile {
    pub fn steps(&self) -> u64 {
        self.lines.values().fold(0, |sum, steps| sum.saturating_add(*steps))
    }

    pub fn merge(&mut self, other: FunctionProfile) {
        fn all<K: Ord>(own: &mut BTreeMap<K, Seen>, other: BTreeMap<K, Seen>) {
            other.into_iter().for_each(|(key, seen)| own.entry(key).or_default().merge(seen));
        }
        self.calls = self.calls.saturating_add(other.calls);
        for (line, more) in other.lines {
            let steps = self.lines.entry(line).or_default();
            *steps = steps.saturating_add(more);
        }
        all(&mut self.variables, other.variables);
        all(&mut self.values, other.values);
        all(&mut self.items, other.items);
    }

    /// Reads a line that tells more of the function.
    fn add(&mut self, keyword: &str, rest: &str) -> Option<()> {
        let mut words = rest.split_whitespace();
        let position = |word: &str| {
            let numbers: Vec<u32> = word.split([':', '-']).map(|number| number.parse().ok()).collect::<Option<_>>()?;
            let [line, column, end_line, end_column] = numbers.try_into().ok()?;
            Some(Position { line, column, end_line, end_column })
        };
        match keyword {
            "calls" => self.calls = rest.parse().ok()?,
            "lines" => {
                let line = |word: &str| {
                    word.split_once(':').and_then(|(line, steps)| line.parse().ok().zip(steps.parse().ok()))
                };
                self.lines = words.map(line).collect::<Option<_>>()?;
            }
            "variable" => _ = self.variables.insert(words.next()?.to_owned(), Seen::parse(words)?),
            "value" => _ = self.values.insert(position(words.next()?)?, Seen::parse(words)?),
            "items" => _ = self.items.insert(position(words.next()?)?, Seen::parse(words)?),
            _ => return None,
        }
        Some(())
    }
}

#[derive(Debug, PartialEq)]
pub enum Unreadable {
    NoProfile,
    /// A later ophid has written it.
    Version(u32),
    /// At this line.
    Damaged(usize),
    CutShort,
}

impl Profile {
    pub fn merge(&mut self, other: Profile) {
        other.functions.into_iter().for_each(|(key, function)| self.functions.entry(key).or_default().merge(function));
    }

    pub fn steps(&self) -> u64 {
        self.functions.values().fold(0, |sum, function| sum.saturating_add(function.steps()))
    }

    pub fn parse(text: &str) -> Result<Profile, Unreadable> {
        let lines =
            text.trim_start_matches('\u{feff}').lines().map(str::trim).zip(1..).filter(|(line, _)| !line.is_empty());
        let mut lines = lines.map(|(line, number)| (line.split_once(' ').unwrap_or((line, "")), number));
        match lines.next().and_then(|((title, version), _)| version.parse().ok().filter(|_| title == TITLE)) {
            Some(VERSION) => {}
            other => return Err(other.map_or(Unreadable::NoProfile, Unreadable::Version)),
        }
        let (mut profile, mut module, mut key) = (Profile::default(), None, None);
        while let Some(((keyword, rest), number)) = lines.next() {
            let is_understood = match keyword {
                END => return lines.next().map_or(Ok(profile), |(_, number)| Err(Unreadable::Damaged(number))),
                "module" => {
                    (module, key) = (Some(rest), None);
                    true
                }
                "function" => {
                    key = module.zip(rest.split_once(' ')).and_then(|(module, (fingerprint, name))| {
                        let fingerprint = u64::from_str_radix(fingerprint, 16).ok()?;
                        Some(Key { module: module.to_owned(), name: name.to_owned(), fingerprint })
                    });
                    key.is_some()
                }
                _ => key.clone().and_then(|key| profile.functions.entry(key).or_default().add(keyword, rest)).is_some(),
            };
            if !is_understood {
                return Err(Unreadable::Damaged(number));
            }
        }
        Err(Unreadable::CutShort)
    }
}

impl fmt::Display for Seen {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let words = self.kinds.iter().map(|kind| kind.word()).chain(self.classes.iter().map(String::as_str));
        out.write_str(&Vec::from_iter(words).join(" "))
    }
}

impl fmt::Display for Profile {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "{TITLE} {VERSION}")?;
        let (mut last, fits) =
            (None, |key: &Key| ![&key.module, &key.name].iter().any(|it| it.contains(char::is_control)));
        for (Key { module, name, fingerprint }, function) in self.functions.iter().filter(|(key, _)| fits(key)) {
            if last.replace(module) != Some(module) {
                writeln!(out, "\nmodule {module}")?;
            }
            write!(out, "function {fingerprint:016x} {name}\n  calls {}\n  lines", function.calls)?;
            function.lines.iter().try_for_each(|(line, steps)| write!(out, " {line}:{steps}"))?;
            writeln!(out)?;
            function.variables.iter().try_for_each(|(name, seen)| writeln!(out, "  variable {name} {seen}"))?;
            for (keyword, table) in [("value", &function.values), ("items", &function.items)] {
                for (Position { line, column, end_line, end_column }, seen) in table {
                    writeln!(out, "  {keyword} {line}:{column}-{end_line}:{end_column} {seen}")?;
                }
            }
        }
        writeln!(out, "\n{END}")
    }
}
