//! Code objects as Python sees them. They describe a function, but hold none of CPython's bytecode.

use super::{Code, CodeKind, Flavor, Parameters, Variable};
use crate::object::attribute;
use crate::prelude::*;

pub(super) use members::MEMBERS;

const OF_BYTECODE: &str = "co_code co_stacksize co_linetable co_lnotab co_exceptiontable co_branches";

pub(super) fn missing(code: &Value, name: &Obj<Str>) -> PyResult {
    if !OF_BYTECODE.split(' ').any(|known| **name == *known) {
        return Err(attribute::missing(code, name));
    }
    let message = format!("'code' object has no attribute '{name}': a compiled program has no CPython bytecode");
    Err(attribute::raise_missing(code, name, message))
}

impl Code {
    /// Without the namespace that a class body takes.
    fn declared_parameters(&self) -> Parameters {
        if matches!(self.kind, CodeKind::Function(_)) { self.parameters } else { Parameters::default() }
    }

    /// `co_flags`
    pub fn flags(&self) -> i64 {
        let of_any_code = i64::from(self.awaits_at_top_level) << 7 | i64::from(self.has_future_annotations()) << 24;
        let CodeKind::Function(flavor) = self.kind else { return of_any_code };
        let qualname = self.qualname.to_string();
        let parent = qualname.rsplit('.').nth(1);
        let facts = [
            (0, true),
            (1, true),
            (2, self.parameters.star_args),
            (3, self.parameters.star_kwargs),
            (4, qualname.contains("<locals>.")),
            (5, flavor == Flavor::Generator),
            (7, flavor == Flavor::Coroutine),
            (8, self.is_iterable_coroutine),
            (9, flavor == Flavor::AsyncGenerator),
            (26, !self.doc().is_none()),
            (27, parent.is_some_and(|parent| !parent.starts_with('<'))),
        ];
        facts.iter().fold(of_any_code, |flags, (bit, holds)| flags | i64::from(*holds) << bit)
    }

    /// The distinct names of the variables that Python knows and `is_wanted` accepts, given whether each is a parameter.
    fn names(&self, is_wanted: fn(&Variable, bool) -> bool) -> Vec<Value> {
        let mut names: Vec<Value> = Vec::new();
        for (index, variable) in self.variables.iter().enumerate() {
            let is_parameter = index < self.declared_parameters().count();
            let is_known = is_parameter || !variable.is_hidden && index >= self.parameters.count();
            if is_known && is_wanted(variable, is_parameter) && !names.iter().any(|name| variable.name.is(name)) {
                names.push(variable.name.to_value());
            }
        }
        names
    }
}

#[builtins("code")]
mod members {
    use super::*;

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Code>) -> String {
        let (name, address) = (&this.name, this.as_value().identity());
        format!("<code object {name} at {address:#x}, file \"{}\", line {}>", this.filename, this.first_line)
    }

    #[getter("co_name")]
    fn name(this: &Obj<Code>) -> Obj<Str> {
        this.name.clone()
    }

    #[getter("co_qualname")]
    fn qualname(this: &Obj<Code>) -> Obj<Str> {
        this.qualname.clone()
    }

    #[getter("co_filename")]
    fn filename(this: &Obj<Code>) -> Obj<Str> {
        this.filename.clone()
    }

    #[getter("co_firstlineno")]
    fn first_line(this: &Obj<Code>) -> u32 {
        this.first_line
    }

    #[getter("co_flags")]
    fn flags(this: &Obj<Code>) -> i64 {
        this.flags()
    }

    #[getter("co_argcount")]
    fn positional(this: &Obj<Code>) -> u32 {
        this.declared_parameters().positional
    }

    #[getter("co_posonlyargcount")]
    fn positional_only(this: &Obj<Code>) -> u32 {
        this.declared_parameters().positional_only
    }

    #[getter("co_kwonlyargcount")]
    fn keyword_only(this: &Obj<Code>) -> u32 {
        this.declared_parameters().keyword_only
    }

    #[getter("co_varnames")]
    fn variables(this: &Obj<Code>) -> Obj<Tuple> {
        Tuple::from_vec(this.names(|variable, is_parameter| is_parameter || !variable.is_cell))
    }

    #[getter("co_nlocals")]
    fn variable_count(this: &Obj<Code>) -> usize {
        variables(this).len()
    }

    #[getter("co_cellvars")]
    fn cells(this: &Obj<Code>) -> Obj<Tuple> {
        let mut cells = this.names(|variable, is_parameter| variable.is_cell && is_parameter);
        let mut others = this.names(|variable, is_parameter| variable.is_cell && !is_parameter);
        others.sort_by_key(|name| name.downcast::<Str>().map(ToString::to_string));
        cells.append(&mut others);
        Tuple::from_vec(cells)
    }

    #[getter("co_freevars")]
    fn free(this: &Obj<Code>) -> Obj<Tuple> {
        Tuple::from_vec(this.free.iter().map(Obj::to_value).collect())
    }
}
