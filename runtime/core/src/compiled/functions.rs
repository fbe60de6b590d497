//! Makes the objects for `def`, `lambda` and `class`.

use crate::exec::Frame;
use crate::prelude::*;
use crate::types::code::{Code, Def};
use crate::types::function::Function;

impl Frame {
    /// What `def` and `lambda` make.
    #[inline]
    pub fn function<const N: usize>(&self, def: &'static Def, closure: [Value; N]) -> Value {
        let function = self.function_with_code(def.code(), Tuple::of(closure));
        def.own(&function);
        function
    }

    /// The function of a generator expression, which Python never sees.
    #[inline]
    pub fn hidden_function<const N: usize>(&self, def: &'static Def, closure: [Value; N]) -> Value {
        self.nested_function(def.code(), Tuple::of(closure)).into()
    }

    pub fn function_with_code(&self, code: &Obj<Code>, closure: Obj<Tuple>) -> Value {
        self.nested_function(code, closure).in_its_module().into()
    }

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
