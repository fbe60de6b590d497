//! What code can tell about its body, from the bytecode that it has whether it is compiled or not.

use ophid_bytecode::{Body, Header, Op};

use super::{Code, Spot};
use crate::prelude::*;
use crate::types::literal;
use crate::types::object::equality;

pub(super) use members::MEMBERS;

/// The evaluator's answers.
pub struct Inspector {
    /// An encoded [`Header`].
    pub header: fn(&Code) -> Option<&[u8]>,
    /// With the code of the scopes inside.
    pub constants: fn(&Code) -> PyResult<Vec<Value>>,
    /// Takes such a list, and tells whether it fits.
    pub replace_constants: fn(&mut Code, &[Value]) -> PyResult<bool>,
    /// For what the evaluator has told [`Frame::move_to`](crate::exec::Frame::move_to).
    pub spot_at: fn(&Code, u32) -> Option<Spot>,
    /// Equal for equal code.
    pub encoded: fn(&Code) -> Option<&[u8]>,
}

impl Code {
    /// The docstring, or `None`.
    pub fn doc(&self) -> &Value {
        self.doc.get_or_init(|| self.inspector.and_then(|_| self.header()?.doc).map(Str::from_bytes).into())
    }

    /// `None` for a placeholder, and for a compiled function that is too large for bytecode.
    pub fn header(&self) -> Option<Header<'_>> {
        let bytes = self.inspector.map_or_else(|| self.def?.header(), |inspector| (inspector.header)(self))?;
        Header::decode(bytes).ok()
    }

    fn body(&self) -> Body<'_> {
        self.header().and_then(|header| Body::decode(&header).ok()).unwrap_or_default()
    }

    pub(super) fn constants(&self) -> PyResult<Vec<Value>> {
        let compiled = || {
            let children = self.def.iter().flat_map(|def| def.inner_code()).map(Value::from);
            Ok(self.body().constants.into_iter().map(literal::parse).chain(children).collect())
        };
        self.inspector.map_or_else(compiled, |inspector| (inspector.constants)(self))
    }

    /// The distinct globals and attributes of the instructions that it `takes`, in the order of their first uses.
    fn names_in(&self, takes: fn(&Op) -> bool) -> Obj<Tuple> {
        let (body, mut seen) = (self.body(), std::collections::BTreeSet::new());
        let name = |op: &Op| {
            let global = op.global().and_then(|name| body.globals.get(name.0 as usize));
            global.or(op.attribute().and_then(|name| body.attributes.get(name.0 as usize))).copied()
        };
        let names = body.instructions.iter().filter(|op| takes(op)).filter_map(name).filter(|name| seen.insert(*name));
        Tuple::from_vec(names.map(Value::from).collect())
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
        Ok(Tuple::from_vec(doc.into_iter().chain(Code::constants(this)?).collect()))
    }

    #[getter("co_names")]
    fn names(this: &Obj<Code>) -> Obj<Tuple> {
        this.names_in(|_| true)
    }

    /// The names of the globals that it reads, and those of the attributes.
    #[def("_loaded_names(self, /)")]
    fn loaded_names(this: &Obj<Code>) -> Value {
        let reads_attribute =
            |op: &Op| op.attribute().is_some() && !matches!(op, Op::SetAttr { .. } | Op::DelAttr { .. });
        (this.names_in(|op| matches!(op, Op::LoadGlobal { .. })), this.names_in(reads_attribute)).into()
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
