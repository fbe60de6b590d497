//! `Pattern.sub`, `Match.expand` and the templates that they fill.

use std::ops::Range;

use ophid_runtime::import;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;
use ophid_runtime::types::int::IntRef;

use super::engine::Goal;
use super::found::{Match, extent};
use super::pattern::Pattern;
use super::subject::{Subject, clip};

static TEMPLATE: TypeDef = TypeDef::of::<Template>("_sre.SRE_Template");

#[derive(Trace, Payload)]
#[payload(TEMPLATE)]
pub struct Template {
    /// The object that it was last parsed from.
    source: Slot<Value>,
    first: Value,
    /// The number of a group, and the literal after it.
    rest: Vec<(usize, Value)>,
}

impl Template {
    pub fn new(items: &[Value]) -> PyResult<Template> {
        let invalid = || error!(TypeError, "invalid template");
        let (first, rest) = items.split_first().filter(|_| items.len() % 2 == 1).ok_or_else(invalid)?;
        let piece = |pair: &[Value]| {
            let Some(group) = IntRef::of(&pair[0]) else { fail!(TypeError, "an integer is required") };
            let group = group.to_i64().and_then(|group| usize::try_from(group).ok());
            Ok((group.ok_or_else(invalid)?, pair[1].clone()))
        };
        let rest = rest.chunks(2).map(piece).collect::<PyResult<_>>()?;
        Ok(Template { source: Slot::default(), first: first.clone(), rest })
    }

    /// Has `re` parse it.
    fn of(pattern: &Obj<Pattern>, source: &Value) -> PyResult<Obj<Template>> {
        if let Some(last) = pattern.template.get().filter(|last| last.source.get().is(source)) {
            return Ok(last);
        }
        // `re` caches by the source, so that must be hashable.
        let source = Subject::find(source)?.map_or_else(|| source.clone(), |source| source.slice(0..usize::MAX));
        let parse = ops::get_attr(&import::module("re")?, name!("_compile_template"))?;
        let template = ops::call(&parse, [pattern.as_value(), &source])?.into_obj::<Template>().map_err(|other| {
            error!(RuntimeError, "the result of compiling a replacement string is {}", other.type_name())
        })?;
        template.source.set(source);
        pattern.template.set(Some(template.clone()));
        Ok(template)
    }

    fn fill(&self, output: &mut Output, marks: &[usize]) -> PyResult<()> {
        output.push_object(&self.first)?;
        for (group, literal) in &self.rest {
            if *group >= marks.len() / 2 {
                fail!(IndexError, "no such group");
            }
            output.push_part(extent(marks, *group).unwrap_or_default());
            output.push_object(literal)?;
        }
        Ok(())
    }
}

/// Gathers a result of the same kind as the subject.
struct Output<'a> {
    subject: &'a Subject<'a>,
    bytes: Vec<u8>,
    /// The number of pieces, by which an error names the one at fault.
    pieces: usize,
}

impl Output<'_> {
    #[inline]
    fn push(&mut self, piece: &[u8]) {
        self.bytes.extend_from_slice(piece);
        self.pieces += usize::from(!piece.is_empty());
    }

    #[inline]
    fn push_part(&mut self, range: Range<usize>) {
        self.push(clip(&self.subject.bytes(), range));
    }

    fn push_object(&mut self, object: &Value) -> PyResult<()> {
        let is_text = self.subject.is_text();
        let Some(piece) = Subject::find(object)?.filter(|piece| piece.is_text() == is_text) else {
            let expected = if is_text { "str instance" } else { "a bytes-like object" };
            fail!(TypeError, "sequence item {}: expected {expected}, {} found", self.pieces, object.type_name());
        };
        exceptions::check_allocation(self.bytes.len() + piece.bytes().len())?;
        self.push(&piece.bytes());
        Ok(())
    }

    fn finish(self) -> Value {
        if self.subject.is_text() { Str::from_bytes(&self.bytes).into() } else { Bytes::from_vec(self.bytes).into() }
    }
}

pub fn expand(pattern: &Obj<Pattern>, template: &Value, string: &Value, marks: &[usize]) -> PyResult {
    let template = Template::of(pattern, template)?;
    if template.rest.is_empty() {
        return Ok(template.first.clone());
    }
    let mut output = Output { subject: &Subject::of(string)?, bytes: Vec::new(), pieces: 0 };
    template.fill(&mut output, marks)?;
    Ok(output.finish())
}

enum Replacement {
    Literal,
    Function,
    Template(Obj<Template>),
}

/// Also gives the number of replacements. `most` is no limit if it is zero.
pub fn replace(pattern: &Obj<Pattern>, replacement: &Value, string: &Value, most: i64) -> PyResult<(Value, i64)> {
    let kind = if replacement.exact::<Str>().is_none() && ops::is_callable(replacement) {
        Replacement::Function
    } else if Subject::find(replacement)?.is_some_and(|literal| !literal.bytes().contains(&b'\\')) {
        Replacement::Literal
    } else {
        Replacement::Template(Template::of(pattern, replacement)?)
    };
    let subject = Subject::of(string)?;
    let (mut matcher, window) = (pattern.matcher(&subject)?, subject.window(0, None));
    let mut output = Output { subject: &subject, bytes: Vec::new(), pieces: 0 };
    let (mut cursor, mut from, mut count) = (window.into(), 0, 0);
    while (most == 0 || count < most)
        && let Some(found) = subject.advance(&mut matcher, &mut cursor, Goal::Search)?
    {
        if count == 0 {
            output.bytes.reserve(window.end + window.end / 8);
        }
        output.push_part(from..found.start);
        match &kind {
            Replacement::Literal => output.push_object(replacement)?,
            Replacement::Template(template) => template.fill(&mut output, matcher.marks())?,
            Replacement::Function => match ops::call(replacement, [&Match::create(pattern, string, window, &matcher)])?
            {
                nothing if nothing.is_none() => {}
                piece => output.push_object(&piece)?,
            },
        }
        (from, count) = (found.end, count + 1);
    }
    if count == 0 {
        return Ok((subject.slice(0..window.end), 0));
    }
    output.push_part(from..window.end);
    Ok((output.finish(), count))
}
