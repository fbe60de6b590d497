//! Native code that does the usual work of a small Python function, which remains for every other case.

use std::rc::Rc;

use super::{Code, Entry};
use crate::memory::Ref;
use crate::prelude::*;
use crate::types::function::Function;

/// Is given one value for each parameter. It has no frame, so it must decline whatever would raise or run Python code.
type Attempt = dyn Fn(&Function, &[Value]) -> Option<Value>;

#[derive(Clone)]
pub struct Shortcut {
    attempt: Rc<Attempt>,
    /// Of the code itself.
    entry: Entry,
}

impl Function {
    /// The collector does not see what `attempt` holds. Does nothing if the function is native already.
    pub fn add_shortcut(&self, attempt: impl Fn(&Function, &[Value]) -> Option<Value> + 'static) {
        let code = self.code();
        if code.def.is_none() && code.shortcut.is_none() {
            let shortcut = Some(Box::new(Shortcut { attempt: Rc::new(attempt), entry: code.entry }));
            let code = Obj::new(Code { entry: enter, shortcut, ..Code::clone(&code) });
            self.entry.set(code.entry_for_calls());
            self.code.set(code);
        }
    }

    /// The result of a call, if there is a shortcut and it gives one.
    #[inline]
    pub fn try_shortcut(&self, arguments: &[Value]) -> Option<Value> {
        let code = self.code();
        (code.shortcut.as_ref().filter(|_| arguments.len() == code.parameters.count())?.attempt)(self, arguments)
    }
}

fn enter(function: Ref<Obj<Function>>, args: Args) -> PyResult {
    if let Some(result) = (!args.has_keywords()).then(|| function.try_shortcut(args.positional())).flatten() {
        return Ok(result);
    }
    let entry = function.code().shortcut.as_ref().map(|shortcut| shortcut.entry);
    entry.expect("only code with a shortcut has this entry")(function, args)
}
