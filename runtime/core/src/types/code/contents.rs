//! What evaluated code can tell about its body. Compiled code knows only its lines.

use super::Code;
use crate::object::attribute;
use crate::prelude::*;
use crate::types::object::equality;

pub(super) use members::MEMBERS;

/// The evaluator's answers.
pub struct Inspector {
    pub contents: fn(&Code) -> PyResult<Contents>,
    /// Takes a list like [`Contents::constants`], and tells whether it fits.
    pub replace_constants: fn(&mut Code, &[Value]) -> PyResult<bool>,
    pub doc: fn(&Code) -> Option<&[u8]>,
    /// For what the evaluator has told [`Frame::line`](crate::exec::Frame::line).
    pub line_at: fn(&Code, u32) -> Option<u32>,
    /// Equal for equal code.
    pub encoded: fn(&Code) -> Option<&[u8]>,
}

pub struct Contents {
    /// With the code of the scopes inside.
    pub constants: Vec<Value>,
    /// Of globals and attributes.
    pub names: Vec<Value>,
    /// One for each instruction.
    pub lines: Vec<u32>,
}

/// Offsets count two for each instruction, as CPython's do.
const INSTRUCTION_SIZE: usize = 2;

fn contents(code: &Obj<Code>, attribute: &Obj<Str>) -> PyResult<Contents> {
    let Some(inspector) = code.inspector else {
        let message = format!("'code' object has no attribute '{attribute}': it is compiled to machine code");
        return Err(attribute::raise_missing(code.as_value(), attribute, message));
    };
    (inspector.contents)(code)
}

impl Code {
    /// The docstring, or `None`.
    pub fn doc(&self) -> &Value {
        self.doc.get_or_init(|| self.inspector.and_then(|inspector| (inspector.doc)(self)).map(Str::from_bytes).into())
    }

    /// Compiled code counts each of its lines as one instruction.
    fn instruction_lines(&self) -> PyResult<Vec<u32>> {
        let all = || Ok((self.lines.0..=self.lines.1).collect());
        self.inspector.map_or_else(all, |inspector| (inspector.contents)(self).map(|contents| contents.lines))
    }

    /// `f_lasti` and `tb_lasti`: the first instruction that `co_positions` puts on that line, or -1.
    pub(crate) fn offset_of(&self, line: u32) -> PyResult<i64> {
        let index = self.instruction_lines()?.iter().position(|other| *other == line);
        Ok(index.map_or(-1, |index| (index * INSTRUCTION_SIZE) as i64))
    }
}

fn encoded(code: &Code) -> Option<&[u8]> {
    (code.inspector?.encoded)(code)
}

#[builtins("code")]
mod members {
    use super::*;

    #[getter("co_consts")]
    fn constants(this: &Obj<Code>) -> PyResult<Obj<Tuple>> {
        let doc = Some(this.doc().clone()).filter(|doc| !doc.is_none());
        Ok(Tuple::from_vec(doc.into_iter().chain(contents(this, name!("co_consts"))?.constants).collect()))
    }

    #[getter("co_names")]
    fn names(this: &Obj<Code>) -> PyResult<Obj<Tuple>> {
        Ok(Tuple::from_vec(contents(this, name!("co_names"))?.names))
    }

    /// Iterates over `(start, end, line)` for each run of instructions on one line.
    #[def("co_lines(self, /)")]
    fn lines(this: &Obj<Code>) -> PyResult {
        let (lines, mut end) = (this.instruction_lines()?, 0);
        let range = |run: &[u32]| {
            let start = end;
            end += run.len() * INSTRUCTION_SIZE;
            Value::from((start, end, run[0]))
        };
        ops::iter(&lines.chunk_by(u32::eq).map(range).collect::<Vec<_>>().into())
    }

    /// Iterates over `(line, line, None, None)` for each instruction: columns are not kept.
    #[def("co_positions(self, /)")]
    fn positions(this: &Obj<Code>) -> PyResult {
        let position = |line: u32| Value::from(Tuple::of([line.into(), line.into(), Value::NONE, Value::NONE]));
        ops::iter(&this.instruction_lines()?.into_iter().map(position).collect::<Vec<_>>().into())
    }

    #[comparisons]
    fn compare(this: &Obj<Code>, other: &Value, op: CompareOp) -> PyResult {
        let is_same = |other: &Obj<Code>| {
            let has_same_body = match (&this.script, &other.script) {
                (None, None) => std::ptr::fn_addr_eq(this.entry, other.entry) && *this.qualname == *other.qualname,
                (Some(own), Some(theirs)) if std::rc::Rc::ptr_eq(own, theirs) => true,
                _ => encoded(this).is_some_and(|body| Some(body) == encoded(other)),
            };
            let has_same_heading = *this.name == *other.name && this.first_line == other.first_line;
            let names = |code: &Code| -> Vec<u64> {
                let names = code.variables.iter().map(|variable| &variable.name).chain(&code.free);
                names.map(|name| name.as_value().identity()).collect()
            };
            has_same_body && has_same_heading && this.flags() == other.flags() && names(this) == names(other)
        };
        equality(op, || Ok(other.downcast().map(is_same)))
    }

    #[def("__hash__(self, /)")]
    fn hash(this: &Obj<Code>) -> i64 {
        ops::hash_bytes(&[this.name.as_bytes(), &this.first_line.to_le_bytes()].concat())
    }
}
