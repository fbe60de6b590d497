//! The few places where Python 2 needs a say in the object model. Everything else it does from outside, by changing the
//! built-in classes. Each of these is asked only on a slow path.

use std::cell::Cell;

use crate::memory::Locked;
use crate::prelude::*;
use crate::types::function::Function;

pub struct Dialect {
    /// Runs the program, given the globals of `__main__`.
    pub run: fn(&Obj<Dict>) -> PyResult<()>,
    /// The builtins of Python 2 code.
    pub builtins: fn() -> &'static Obj<Dict>,
    /// A special method of a class that has a [style](Class::style).
    pub special: fn(&Class, Special) -> Option<Value>,
    /// `type.__getattribute__` for such a class.
    pub class_attribute: fn(&Obj<Class>, &Obj<Str>) -> PyResult<Option<Value>>,
    /// What such a class adds to the order of a class that derives from it.
    pub ancestry: fn(&Obj<Class>) -> Obj<Tuple>,
    /// A comparison that neither operand's method has answered.
    pub compare: fn(CompareOp, &Value, &Value) -> PyResult,
    /// The error for a call of a Python 2 function that has filled these positional parameters, with so many to spare.
    pub wrong_count: fn(&Function, &[Value], usize) -> Raised,
    /// Holds on to the garbage that must not be taken apart. What it gives is called once the rest has been, and counts it.
    pub set_aside: fn(&[Value]) -> Box<dyn FnOnce() -> usize>,
    pub decode_path: fn(&[u8]) -> Obj<Str>,
    pub encode_path: fn(&Obj<Str>) -> PyResult<Vec<u8>>,
}

/// `None` in a Python 3 program.
#[inline]
pub(crate) fn current() -> Option<&'static Dialect> {
    crate::import::running().dialect
}

type Percent = fn(&Obj<Str>, &Value) -> PyResult;

/// `template % arguments`, for an exact `str`. It is too common for a test, so the dialect replaces it.
pub static PERCENT: Locked<Cell<Percent>> =
    Locked::new(Cell::new(|template, arguments| crate::format::percent_str(template, arguments).map(Value::from)));
