//! `re.Pattern`

use ophid_runtime::prelude::*;
use ophid_runtime::types::object::equality;
use ophid_runtime::types::str::TextBuffer;
use ophid_runtime::types::str::intern;
use ophid_runtime::types::{class, iterators, mapping_proxy};

use super::engine::{Goal, Matcher, Program};
use super::found::{self, Match};
use super::scanner::Scanner;
use super::subject::Subject;
use super::substitute::{self, Template};

static PATTERN: TypeDef = TypeDef::of::<Pattern>("re.Pattern")
    .doc("A compiled regular expression.")
    .members(&[methods::MEMBERS, found::immutable::MEMBERS])
    .has_weakrefs();

const LOCALE: i32 = 4;
const UNICODE: i32 = 32;
const ASCII: i32 = 256;
const FLAGS: [(&str, i32); 8] = [
    ("IGNORECASE", 2),
    ("LOCALE", LOCALE),
    ("MULTILINE", 8),
    ("DOTALL", 16),
    ("UNICODE", UNICODE),
    ("VERBOSE", 64),
    ("DEBUG", 128),
    ("ASCII", ASCII),
];

#[derive(Trace, Payload)]
#[payload(PATTERN)]
pub struct Pattern {
    source: Value,
    flags: i32,
    code: Vec<u32>,
    /// Without group 0.
    pub groups: usize,
    /// The numbers of the groups, by name.
    pub numbers: Obj<Dict>,
    /// The names of the groups, by number.
    pub names: Obj<Tuple>,
    /// For bytes and for text. Only a pattern without a source has both.
    #[untraced]
    programs: [Option<Box<Program>>; 2],
    /// The template that was used last.
    pub template: Slot<Option<Obj<Template>>>,
}

impl Pattern {
    pub fn new(
        source: &Value,
        flags: i32,
        code: Vec<u32>,
        groups: u32,
        numbers: &Obj<Dict>,
        names: &Obj<Tuple>,
    ) -> PyResult<Pattern> {
        let kind = if source.is_none() { None } else { Some(Subject::of(source)?.is_text()) };
        let program = |is_text: bool| {
            (kind != Some(!is_text)).then(|| Program::new(&code, groups, is_text).map(Box::new)).transpose()
        };
        let programs = [program(false)?, program(true)?];
        // Constants in the program are interned too, and are then found by identity.
        let interned =
            |name: &Value| name.exact::<Str>().map_or_else(|| name.clone(), |name| intern::object(name).into());
        let (source, numbers, names) =
            (source.clone(), numbers.clone(), Tuple::from_vec(names.iter().map(interned).collect()));
        Ok(Pattern {
            source,
            flags,
            code,
            groups: groups as usize,
            numbers,
            names,
            programs,
            template: Slot::new(None),
        })
    }

    #[inline]
    pub fn matcher(&self, subject: &Subject) -> PyResult<Matcher<'_>> {
        match &self.programs[usize::from(subject.is_text())] {
            Some(program) => Ok(Matcher::new(program)),
            None if subject.is_text() => fail!(TypeError, "cannot use a bytes pattern on a string-like object"),
            None => fail!(TypeError, "cannot use a string pattern on a bytes-like object"),
        }
    }

    fn flag_names(&self) -> Vec<String> {
        let is_implied = self.programs[0].is_none() && self.flags & (LOCALE | UNICODE | ASCII) == UNICODE;
        let flags = if is_implied { self.flags & !UNICODE } else { self.flags };
        let unnamed = FLAGS.iter().fold(flags, |rest, (_, flag)| rest & !flag);
        let named = FLAGS.iter().filter(|(_, flag)| flags & flag != 0).map(|(name, _)| format!("re.{name}"));
        named.chain((unnamed != 0).then(|| format!("{unnamed:#x}"))).collect()
    }
}

fn find_one(pattern: &Obj<Pattern>, string: &Value, start: i64, end: Option<i64>, goal: Goal) -> PyResult {
    let subject = Subject::of(string)?;
    let (mut matcher, window) = (pattern.matcher(&subject)?, subject.window(start, end));
    let found = subject.advance(&mut matcher, &mut window.into(), goal)?;
    Ok(found.map(|_| Match::create(pattern, string, window, &matcher)).into())
}

/// Appends the start of the object's `repr`.
pub fn push_repr(text: &mut TextBuffer, object: &Value, most: usize) -> PyResult<()> {
    ops::repr(object)?.code_points().take(most).for_each(|point| text.push(point));
    Ok(())
}

#[builtins("re.Pattern")]
mod methods {
    use super::*;

    /// The match at the start of the string, or None.
    #[def("match(self, /, string, pos=0, endpos=...)")]
    fn match_start(this: &Obj<Pattern>, string: &Value, start: i64, end: Option<i64>) -> PyResult {
        find_one(this, string, start, end, Goal::Match)
    }

    /// The match of the whole string, or None.
    #[def("fullmatch(self, /, string, pos=0, endpos=...)")]
    fn match_all(this: &Obj<Pattern>, string: &Value, start: i64, end: Option<i64>) -> PyResult {
        find_one(this, string, start, end, Goal::FullMatch)
    }

    /// The first match anywhere in the string, or None.
    #[def("search(self, /, string, pos=0, endpos=...)")]
    fn search(this: &Obj<Pattern>, string: &Value, start: i64, end: Option<i64>) -> PyResult {
        find_one(this, string, start, end, Goal::Search)
    }

    /// A list of the text of each match, or of its groups if the pattern has any.
    #[def("findall(self, /, string, pos=0, endpos=...)")]
    fn find_all(this: &Obj<Pattern>, string: &Value, start: i64, end: Option<i64>) -> PyResult<Vec<Value>> {
        let subject = Subject::of(string)?;
        let (mut matcher, mut cursor) = (this.matcher(&subject)?, subject.window(start, end).into());
        let mut all = Vec::new();
        while subject.advance(&mut matcher, &mut cursor, Goal::Search)?.is_some() {
            let text = |group| subject.slice(found::extent(matcher.marks(), group).unwrap_or_default());
            all.push(match this.groups {
                0 | 1 => text(this.groups),
                2 => (text(1), text(2)).into(),
                groups => Tuple::from_vec((1..=groups).map(text).collect()).into(),
            });
        }
        Ok(all)
    }

    /// An iterator over the matches, none of which overlap.
    #[def("finditer(self, /, string, pos=0, endpos=...)")]
    fn find_each(this: &Obj<Pattern>, string: &Value, start: i64, end: Option<i64>) -> PyResult {
        let search = ops::get_attr(scanner(this, string, start, end)?.as_value(), name!("search"))?;
        Ok(iterators::by_calling(search, Value::NONE))
    }

    /// An object that finds one match after another.
    #[def("scanner(self, /, string, pos=0, endpos=...)")]
    fn scanner(this: &Obj<Pattern>, string: &Value, start: i64, end: Option<i64>) -> PyResult<Obj<Scanner>> {
        Scanner::new(this, string, start, end).map(Obj::new)
    }

    /// A list of the text between the matches, and of the groups of each.
    #[def("split(self, /, string, maxsplit=0)")]
    fn split(this: &Obj<Pattern>, string: &Value, most: i64) -> PyResult<Vec<Value>> {
        let subject = Subject::of(string)?;
        let (mut matcher, mut cursor) = (this.matcher(&subject)?, subject.window(0, None).into());
        let (mut parts, mut from, mut count) = (Vec::new(), 0, 0);
        while (most == 0 || count < most)
            && let Some(separator) = subject.advance(&mut matcher, &mut cursor, Goal::Search)?
        {
            parts.push(subject.slice(from..separator.start));
            let text = |group| Value::from(found::extent(matcher.marks(), group).map(|range| subject.slice(range)));
            parts.extend((1..=this.groups).map(text));
            (from, count) = (separator.end, count + 1);
        }
        parts.push(subject.slice(from..usize::MAX));
        Ok(parts)
    }

    /// The string with its matches replaced by a template, or by what a function makes of each.
    #[def("sub(self, /, repl, string, count=0)")]
    fn replace(this: &Obj<Pattern>, replacement: &Value, string: &Value, most: i64) -> PyResult {
        Ok(substitute::replace(this, replacement, string, most)?.0)
    }

    /// Like sub, but also gives the number of replacements.
    #[def("subn(self, /, repl, string, count=0)")]
    fn replace_counting(this: &Obj<Pattern>, replacement: &Value, string: &Value, most: i64) -> PyResult<(Value, i64)> {
        substitute::replace(this, replacement, string, most)
    }

    /// What it was compiled from.
    #[getter("pattern")]
    fn source(this: &Obj<Pattern>) -> Value {
        this.source.clone()
    }

    /// The flags that it was compiled with, and those that it sets itself.
    #[getter("flags")]
    fn flags(this: &Obj<Pattern>) -> i32 {
        this.flags
    }

    /// The number of capturing groups.
    #[getter("groups")]
    fn groups(this: &Obj<Pattern>) -> usize {
        this.groups
    }

    /// The number of each group that has a name.
    #[getter("groupindex")]
    fn numbers(this: &Obj<Pattern>) -> Value {
        if this.numbers.is_empty() { Dict::new().into() } else { mapping_proxy::view(this.numbers.to_value()) }
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Pattern>) -> PyResult<TextBuffer> {
        let (mut text, flags) = (TextBuffer::default(), this.flag_names());
        text.push_text("re.compile(");
        push_repr(&mut text, &this.source, 200)?;
        write!(text, "{}{})", if flags.is_empty() { "" } else { ", " }, flags.join("|"));
        Ok(text)
    }

    #[def("__hash__(self, /)")]
    fn hash(this: &Obj<Pattern>) -> PyResult<i64> {
        Ok(ops::hash(&this.source)? ^ i64::from(this.flags))
    }

    #[comparisons]
    fn compare(this: &Obj<Pattern>, other: &Value, op: CompareOp) -> PyResult {
        let shape = |pattern: &Pattern| (pattern.flags, pattern.programs.each_ref().map(Option::is_some));
        let equals = |other: &Obj<Pattern>| {
            Ok(shape(this) == shape(other) && this.code == other.code && ops::equal(&this.source, &other.source)?)
        };
        equality(op, || other.downcast().map(equals).transpose())
    }

    /// The type with its parameter, as in re.Pattern[str].
    #[def("__class_getitem__(cls, key, /)")]
    fn class_getitem(class: &Obj<Class>, key: &Value) -> PyResult {
        class::generic_alias(class, key)
    }
}
