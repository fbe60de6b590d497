//! Makes the objects for `def`, `lambda` and `class`.

use crate::exec::Frame;
use crate::prelude::*;
use crate::types::code::Code;
use crate::types::function::Function;

impl Frame {
    /// What `def` and `lambda` make.
    pub fn function(&self, code: &Obj<Code>, closure: Obj<Tuple>) -> Value {
        let function = self.nested_function(code, closure).in_its_module().into();
        code.def.inspect(|def| def.own(&function));
        function
    }

    /// [`Frame::function`] for evaluated code. Its functions may be compiled even if the rest of its module is not.
    #[inline]
    pub fn evaluated_function(&self, code: &Obj<Code>, closure: Obj<Tuple>) -> Value {
        code.def.inspect(|def| def.admit(self.globals(), self.running_function().unfinished_builtins()));
        self.function(code, closure)
    }

    /// The function of a generator expression, which Python never sees.
    #[inline(never)]
    pub(crate) fn hidden_function(&self, code: &Obj<Code>, closure: Obj<Tuple>) -> Value {
        self.nested_function(code, closure).into()
    }

    #[inline(always)]
    fn nested_function(&self, code: &Obj<Code>, closure: Obj<Tuple>) -> Obj<Function> {
        Function::nested(
            code.clone(),
            self.globals().clone(),
            self.running_function().unfinished_builtins().clone(),
            closure,
        )
    }
}

/// Completes a function or a class that has just been made.
pub trait FunctionParts {
    /// A tuple.
    fn defaults(self, values: Value) -> Value;

    /// A dict.
    fn keyword_defaults(self, values: Value) -> Value;

    fn annotate(self, function: Value) -> Value;

    /// For a class, to whose instances the program gives this many attributes.
    fn with_room_for(self, attributes: u32) -> Value;
}

fn complete(function: Value, change: impl FnOnce(&Function)) -> Value {
    if let Some(function) = function.downcast::<Function>() {
        change(function);
    }
    function
}

impl FunctionParts for Value {
    fn defaults(self, values: Value) -> Value {
        complete(self, |function| function.defaults.set(values.into_obj().ok()))
    }

    fn keyword_defaults(self, values: Value) -> Value {
        complete(self, |function| function.keyword_defaults.set(values.into_obj().ok()))
    }

    fn with_room_for(self, attributes: u32) -> Value {
        self.downcast::<Class>().inspect(|class| crate::object::shape::expect_attributes(class, attributes));
        self
    }

    fn annotate(self, annotate: Value) -> Value {
        complete(self, |function| function.annotate.set(Some(annotate)))
    }
}
