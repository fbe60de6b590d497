//! The object behind `Pattern.scanner` and `Pattern.finditer`.

use std::cell::Cell;

use ophid_runtime::buffer::{Buffer, flags};
use ophid_runtime::prelude::*;

use super::engine::Goal;
use super::found::Match;
use super::pattern::Pattern;
use super::subject::{Cursor, Subject, Window};

static SCANNER: TypeDef = TypeDef::of::<Scanner>("_sre.SRE_Scanner").members(&[methods::MEMBERS]);

#[derive(Trace, Payload)]
#[payload(SCANNER)]
pub struct Scanner {
    pattern: Obj<Pattern>,
    string: Value,
    /// Keeps a bytes-like object from changing its size.
    _export: Option<Buffer>,
    window: Window,
    /// `None` once a search has failed.
    cursor: Cell<Option<Cursor>>,
}

impl Scanner {
    pub fn new(pattern: &Obj<Pattern>, string: &Value, start: i64, end: Option<i64>) -> PyResult<Scanner> {
        let subject = Subject::of(string)?;
        pattern.matcher(&subject)?;
        let window = subject.window(start, end);
        let _export = if subject.is_text() { None } else { Buffer::find(string, flags::SIMPLE)? };
        let cursor = Cell::new(Some(window.into()));
        Ok(Scanner { pattern: pattern.clone(), string: string.clone(), _export, window, cursor })
    }

    fn advance(&self, goal: Goal) -> PyResult {
        let Some(mut cursor) = self.cursor.get() else { return Ok(Value::NONE) };
        let subject = Subject::of(&self.string)?;
        let mut matcher = self.pattern.matcher(&subject)?;
        let is_found = subject.advance(&mut matcher, &mut cursor, goal)?.is_some();
        self.cursor.set(is_found.then_some(cursor));
        Ok(is_found.then(|| Match::create(&self.pattern, &self.string, self.window, &matcher)).into())
    }
}

#[builtins("_sre.SRE_Scanner")]
mod methods {
    use super::*;

    /// The match that starts where the last one ended, or None.
    #[def("match(self, /)")]
    fn match_next(this: &Obj<Scanner>) -> PyResult {
        this.advance(Goal::Match)
    }

    /// The first match after the last one, or None.
    #[def("search(self, /)")]
    fn search(this: &Obj<Scanner>) -> PyResult {
        this.advance(Goal::Search)
    }

    /// The pattern that it looks for.
    #[getter("pattern")]
    fn pattern(this: &Obj<Scanner>) -> Obj<Pattern> {
        this.pattern.clone()
    }
}
