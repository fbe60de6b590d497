//! Functions defined in Python.

mod attributes;

use std::cell::{Cell, OnceCell};

use super::builtin::direct_call;
use super::code::{Code, Entry};
use crate::memory::{Hooks, Internal};
use crate::prelude::*;

pub static FUNCTION: TypeDef = TypeDef::of::<Function>("function")
    .doc("A function, made from a code object and its globals.")
    .core(Core::Function)
    .members(&[attributes::MEMBERS, &[direct_call("function")]])
    .has_dict()
    .has_weakrefs();

#[derive(Trace, Payload)]
#[payload(FUNCTION, core = Function, hooks)]
pub struct Function {
    /// Always [`Code::entry_for_calls`] of `code`.
    pub(crate) entry: Cell<Entry>,
    pub globals: Obj<Dict>,
    builtins: Obj<Dict>,
    /// One cell for each free name of the code.
    pub closure: Obj<Tuple>,
    pub(crate) code: Slot<Obj<Code>>,
    pub defaults: Slot<Option<Obj<Tuple>>>,
    pub keyword_defaults: Slot<Option<Obj<Dict>>>,
    pub module: Slot<Value>,
    pub annotate: Slot<Option<Value>>,
    extras: OnceCell<Box<Extras>>,
}

/// What few functions change or ask for. An empty name or docstring stands for that of the code.
#[derive(Default, Trace)]
pub struct Extras {
    pub name: Slot<Option<Obj<Str>>>,
    pub qualname: Slot<Option<Obj<Str>>>,
    pub doc: Slot<Option<Value>>,
    pub annotations: Slot<Option<Obj<Dict>>>,
    pub type_params: Slot<Option<Obj<Tuple>>>,
}

impl Function {
    #[inline]
    pub fn builtins(&self) -> &Obj<Dict> {
        crate::modules::builtins::complete();
        &self.builtins
    }

    /// As [`unfinished_dict`](crate::modules::builtins::unfinished_dict) is to the module's.
    #[inline(always)]
    pub(crate) fn unfinished_builtins(&self) -> &Obj<Dict> {
        &self.builtins
    }

    pub fn create(code: Obj<Code>, globals: Obj<Dict>, builtins: Obj<Dict>, closure: Obj<Tuple>) -> Obj<Function> {
        code.def.inspect(|def| def.admit(&globals, &builtins));
        Function::nested(code, globals, builtins, closure).in_its_module()
    }

    /// One that running code defines, with its own globals. It has no `__module__` yet.
    #[inline]
    pub(crate) fn nested(
        code: Obj<Code>,
        globals: Obj<Dict>,
        builtins: Obj<Dict>,
        closure: Obj<Tuple>,
    ) -> Obj<Function> {
        Obj::new(Function {
            entry: Cell::new(code.entry_for_calls()),
            module: Slot::default(),
            globals,
            builtins,
            closure,
            code: Slot::new(code),
            defaults: Slot::new(None),
            keyword_defaults: Slot::new(None),
            annotate: Slot::new(None),
            extras: OnceCell::new(),
        })
    }

    #[inline(always)]
    pub fn code(&self) -> Obj<Code> {
        self.code.get()
    }

    #[inline(always)]
    pub(crate) fn has_extras(&self) -> bool {
        self.extras.get().is_some()
    }

    pub fn extras(&self) -> &Extras {
        self.extras.get_or_init(Box::default)
    }

    pub fn name(&self) -> Obj<Str> {
        self.extras.get().and_then(|extras| extras.name.get()).unwrap_or_else(|| self.code.get().name.clone())
    }

    pub fn qualname(&self) -> Obj<Str> {
        self.extras.get().and_then(|extras| extras.qualname.get()).unwrap_or_else(|| self.code.get().qualname.clone())
    }
}

impl Obj<Function> {
    #[inline]
    pub(crate) fn in_its_module(self) -> Self {
        self.module.set(self.globals.get_name(name!("__name__")).unwrap_or_default());
        self
    }
}

/// Tells specialised code that the function is no longer what its `def` made.
#[inline]
fn disown(function: &Obj<Function>) {
    function.code.peek(|code| code.def).inspect(|def| def.disown(function.as_value()));
}

impl Hooks for Function {
    #[inline(always)]
    fn forget(this: &Value, _: Internal) {
        this.downcast().inspect(|function| disown(function));
    }
}
