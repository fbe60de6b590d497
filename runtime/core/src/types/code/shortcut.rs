//! Native code that does the usual work of a small Python function, which remains for every other case.

use std::rc::Rc;

use super::{Code, Entry};
use crate::memory::Ref;
use crate::prelude::*;
use crate::types::cell::Cell;
use crate::types::function::Function;
use crate::types::object::OBJECT;

/// Is given one value for each parameter. It has no frame, so it must decline whatever would raise or run Python code.
type Attempt = dyn Fn(&Function, &[Value]) -> Option<Value>;

#[derive(Clone)]
pub struct Shortcut {
    attempt: Rc<Attempt>,
    /// Of the code itself.
    entry: Entry,
    pub(crate) fields: Option<Rc<StoredFields>>,
}

/// What an `__init__` does that only stores each of its arguments.
pub struct StoredFields {
    /// In order, each with the position of its parameter.
    pub names: Vec<(usize, Obj<Str>)>,
    /// With `object.__setattr__`, which its closure holds.
    pub is_frozen: bool,
}

impl Function {
    /// The collector does not see what `attempt` holds. Does nothing if the function is native already.
    pub fn add_shortcut(&self, attempt: impl Fn(&Function, &[Value]) -> Option<Value> + 'static) {
        self.add_shortcut_storing(None, attempt);
    }

    /// With `fields`, its class can make instances without calling it.
    pub fn add_shortcut_storing(
        &self,
        fields: Option<StoredFields>,
        attempt: impl Fn(&Function, &[Value]) -> Option<Value> + 'static,
    ) {
        let code = self.code();
        if code.def.is_none() && code.shortcut.is_none() {
            let shortcut =
                Some(Box::new(Shortcut { attempt: Rc::new(attempt), entry: code.entry, fields: fields.map(Rc::new) }));
            let code = Obj::new(Code { entry: enter, shortcut, ..Code::clone(&code) });
            self.entry.set(code.entry_for_calls());
            self.code.set(code);
        }
    }

    /// Whether its closure holds nothing but `object`.
    #[inline]
    pub fn closes_over_object(&self) -> bool {
        let is_object = |cell: &Cell| cell.0.peek(|content| content.as_ref().is_some_and(|it| OBJECT.class().is(it)));
        self.closure.iter().all(|cell| cell.downcast::<Cell>().is_some_and(|cell| is_object(cell)))
    }

    /// The result of a call, if there is a shortcut and it gives one.
    #[inline]
    pub fn try_shortcut(&self, arguments: &[Value]) -> Option<Value> {
        // An attempt runs no Python code, so the function keeps its code.
        self.code.peek(|code| {
            (code.shortcut.as_ref().filter(|_| arguments.len() == code.parameters.count())?.attempt)(self, arguments)
        })
    }
}

fn enter(function: Ref<Obj<Function>>, args: Args) -> PyResult {
    if let Some(result) = (!args.has_keywords() && !crate::exec::tracing::is_on())
        .then(|| function.try_shortcut(args.positional()))
        .flatten()
    {
        return Ok(result);
    }
    let entry = function.code().shortcut.as_ref().map(|shortcut| shortcut.entry);
    entry.expect("only code with a shortcut has this entry")(function, args)
}
