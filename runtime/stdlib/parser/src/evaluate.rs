//! `eval` and `exec`

use ophid_frontend::Mode;
use ophid_runtime::exec::{Frame, thread};
use ophid_runtime::modules::{builtins, sys};
use ophid_runtime::prelude::*;
use ophid_runtime::types::cell::Cell;
use ophid_runtime::types::code::{Code, CodeKind};
use ophid_runtime::types::function::Function;
use ophid_runtime::types::{dict, frame, module};

use crate::{compile, source};

struct Namespaces {
    globals: Obj<Dict>,
    locals: Value,
}

impl Namespaces {
    /// What is left out is the caller's, but given globals also serve as the locals.
    fn new(globals: Option<&Obj<Dict>>, locals: Option<&Value>) -> PyResult<Self> {
        if let Some(globals) = globals {
            return Ok(Self { globals: globals.clone(), locals: locals.unwrap_or(globals.as_value()).clone() });
        }
        let Some(caller) = thread::with_frame(|frame| frame.map(Frame::object)) else {
            fail!(SystemError, "globals and locals cannot be NULL")
        };
        let locals = locals.map_or_else(|| frame::locals(&caller), |locals| Ok(locals.clone()))?;
        Ok(Self { globals: caller.function.globals.clone(), locals })
    }

    /// A function's builtins are always a dict, so any other mapping is copied.
    fn builtins(&self) -> PyResult<Obj<Dict>> {
        let current = thread::with_frame(|frame| Some(frame?.running_function().builtins().clone()));
        let current = current.unwrap_or_else(|| builtins::dict().clone());
        let named = self.globals.get_or_insert(name!("__builtins__").as_value(), current.as_value())?;
        if let Some(dict) = module::globals(&named).or_else(|| named.downcast().cloned()) {
            return Ok(dict);
        }
        if !is_mapping(&named) {
            fail!(TypeError, "'{}' object is not subscriptable", named.type_name());
        }
        let copy = Dict::new();
        dict::for_each_item(&named, |name, value| copy.insert(&name, value))?;
        Ok(copy)
    }

    fn run(self, code: Obj<Code>, closure: Obj<Tuple>) -> PyResult {
        sys::audit("exec", &[code.to_value()])?;
        let takes_namespace = !matches!(code.kind, CodeKind::Function(_)) && code.parameters.count() == 1;
        let body = Value::from(Function::create(code, self.globals.clone(), self.builtins()?, closure));
        if takes_namespace { ops::call(&body, [&self.locals]) } else { ops::call(&body, []) }
    }

    fn run_source(self, caller: &str, source: &Value, mode: Mode) -> PyResult {
        let filename = name!("<string>");
        let Some(text) = source::text(source, filename)? else {
            fail!(TypeError, "{caller}() arg 1 must be a string, bytes or code object")
        };
        sys::audit("compile", &[source.clone(), filename.to_value()])?;
        let text = if mode == Mode::Eval { text.trim_start_matches([' ', '\t']) } else { &text };
        let request = compile::Request { filename, options: compile::inherited(mode), flags: 0 };
        self.run(request.code_from_text(text)?, Tuple::empty().clone())
    }
}

fn is_mapping(value: &Value) -> bool {
    value.special(Special::GetItem).is_some()
}

fn checked_closure(code: &Code, closure: Option<&Value>) -> PyResult<Obj<Tuple>> {
    let fits = |cells: &&Obj<Tuple>| {
        cells.len() == code.free.len() && cells.iter().all(|cell| cell.downcast::<Cell>().is_some())
    };
    match (code.free.len(), closure) {
        (0, None) => Ok(Tuple::empty().clone()),
        (0, Some(_)) => fail!(TypeError, "cannot use a closure with this code object"),
        (_, Some(closure)) if let Some(cells) = closure.exact().filter(fits) => Ok(cells.clone()),
        (length, _) => fail!(TypeError, "code object requires a closure of exactly length {length}"),
    }
}

#[builtins]
pub mod functions {
    use super::*;

    /// The value of an expression, given as text or code, in these namespaces or else in the caller's.
    #[def("eval(source, /, globals=None, locals=None)")]
    fn eval(source: &Value, globals: Option<&Value>, locals: Option<&Value>) -> PyResult {
        if locals.is_some_and(|locals| !is_mapping(locals)) {
            fail!(TypeError, "locals must be a mapping");
        }
        let not_dict = |globals| match is_mapping(globals) {
            true => error!(TypeError, "globals must be a real dict; try eval(expr, {{}}, mapping)"),
            false => error!(TypeError, "globals must be a dict"),
        };
        let globals = globals.map(|globals| globals.downcast().ok_or_else(|| not_dict(globals))).transpose()?;
        let namespaces = Namespaces::new(globals, locals)?;
        match source.downcast::<Code>() {
            Some(code) if code.free.is_empty() => namespaces.run(code.clone(), Tuple::empty().clone()),
            Some(_) => fail!(TypeError, "code object passed to eval() may not contain free variables"),
            None => namespaces.run_source("eval", source, Mode::Eval),
        }
    }

    /// Runs statements, given as text or code, in these namespaces or else in the caller's.
    #[def("exec(source, /, globals=None, locals=None, *, closure=None)")]
    fn exec(source: &Value, globals: Option<&Value>, locals: Option<&Value>, closure: Option<&Value>) -> PyResult<()> {
        let not_dict =
            |globals: &Value| error!(TypeError, "exec() globals must be a dict, not {}", globals.type_name());
        let globals = globals.map(|globals| globals.downcast().ok_or_else(|| not_dict(globals))).transpose()?;
        if let Some(locals) = locals.filter(|locals| !is_mapping(locals)) {
            fail!(TypeError, "locals must be a mapping or None, not {}", locals.type_name());
        }
        let namespaces = Namespaces::new(globals, locals)?;
        match source.downcast::<Code>() {
            Some(code) => namespaces.run(code.clone(), checked_closure(code, closure)?).map(drop),
            None if closure.is_some() => fail!(TypeError, "closure can only be used when source is a code object"),
            None => namespaces.run_source("exec", source, Mode::Exec).map(drop),
        }
    }
}
