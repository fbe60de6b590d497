//! `_contextvars`. A context's variables are a dict that its copies share until one of them changes it.

use std::cell::Cell;

use ophid_runtime::exec::thread;
use ophid_runtime::memory::ArgBuffer;
use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;
use ophid_runtime::types::class::generic_alias;
use ophid_runtime::types::dict::key_error;

pub static MODULE: NativeModule = NativeModule {
    name: "_contextvars",
    doc: "Variables that each task or thread has for itself.",
    functions: &[functions::MEMBERS],
    types: &[&CONTEXT, &VARIABLE, &TOKEN],
    init: |_| Ok(()),
};

static CONTEXT: TypeDef = TypeDef::of::<Context>("_contextvars.Context")
    .doc("A mapping from context variables to their values.")
    .members(&[context::MEMBERS])
    .has_weakrefs()
    .unhashable();
static VARIABLE: TypeDef = TypeDef::of::<Variable>("_contextvars.ContextVar")
    .doc("A variable whose value depends on the current context.")
    .members(&[variable::MEMBERS]);
static TOKEN: TypeDef = TypeDef::of::<Token>("_contextvars.Token")
    .doc("Undoes one change of a context variable.")
    .members(&[token::MEMBERS])
    .fill(|dict| dict.set_name(name!("MISSING"), missing_marker()))
    .unhashable();
static MISSING: TypeDef = TypeDef::of::<Missing>("Token.MISSING").members(&[missing::MEMBERS]);

#[derive(Trace, Payload)]
#[payload(CONTEXT)]
struct Context {
    values: Slot<Obj<Dict>>,
    is_entered: Cell<bool>,
    /// The variable that native code read last, and its value.
    recent: (Slot<Value>, Slot<Value>),
}

#[derive(Trace, Payload)]
#[payload(VARIABLE)]
struct Variable {
    name: Value,
    default: Option<Value>,
}

#[derive(Trace, Payload)]
#[payload(TOKEN)]
struct Token {
    context: Obj<Context>,
    variable: Obj<Variable>,
    old: Option<Value>,
    is_used: Cell<bool>,
}

#[derive(Trace, Payload)]
#[payload(MISSING)]
struct Missing;

fn missing_marker() -> Value {
    static MARKER: Lazy<Value> = Lazy::new();
    MARKER.get(|| Value::new(Missing)).clone()
}

pub(crate) fn copy_current() -> Value {
    Context::with(Context::current().values.get()).into()
}

/// A variable's value in the current context, else this default, else its own.
pub fn value_of(variable: &Value, default: Option<&Value>) -> PyResult<Option<Value>> {
    let Some(this) = variable.downcast::<Variable>() else {
        fail!(TypeError, "an instance of ContextVar was expected")
    };
    let values = Context::current().values.get();
    let value = if values.is_empty() { None } else { values.get(variable)? };
    Ok(value.or_else(|| default.or(this.default.as_ref()).cloned()))
}

impl Context {
    fn with(values: Obj<Dict>) -> Obj<Context> {
        Obj::new(Context { values: Slot::new(values), is_entered: Cell::new(false), recent: Default::default() })
    }

    fn current() -> Obj<Context> {
        thread::context().get().and_then(|context| context.into_obj().ok()).unwrap_or_else(|| {
            let context = Context::with(Dict::new());
            thread::context().set(Some(context.to_value()));
            context
        })
    }

    fn find(&self, key: &Value) -> PyResult<Option<Value>> {
        if key.downcast::<Variable>().is_none() {
            fail!(TypeError, "a ContextVar key was expected, got {}", ops::repr(key)?);
        }
        self.values.get().get(key)
    }

    fn store(&self, variable: &Obj<Variable>, value: Option<Value>) -> PyResult<()> {
        // The old value may have a finaliser, which is to run after the store.
        let _forgotten = (self.recent.0.take(), self.recent.1.take());
        let mut values = self.values.get();
        // One reference is the context's, and one is ours.
        if values.as_value().reference_count() > Some(2) {
            values = values.copy();
            self.values.set(values.clone());
        }
        match value {
            Some(value) => values.insert(variable.as_value(), value),
            None => values.remove(variable.as_value()).map(drop),
        }
    }

    /// A snapshot, which can be iterated and measured.
    fn view(&self, method: &Obj<Str>) -> PyResult {
        ops::call_method(self.values.get().copy().as_value(), method, [])
    }
}

/// A context variable that belongs to a native module.
pub struct NativeVariable {
    name: &'static str,
    variable: Lazy<Obj<Variable>>,
}

impl NativeVariable {
    pub const fn new(name: &'static str) -> Self {
        NativeVariable { name, variable: Lazy::new() }
    }

    fn variable(&self) -> &Obj<Variable> {
        self.variable.get(|| Obj::new(Variable { name: self.name.into(), default: None }))
    }

    /// What [`NativeVariable::get`] gave last in this context, if nothing has been stored there since.
    #[inline(always)]
    pub fn recent(&self) -> Option<Value> {
        let context = thread::context().get()?.into_obj::<Context>().ok()?;
        self.variable.peek()?.is(&context.recent.0.get()).then(|| context.recent.1.get())
    }

    pub fn get(&self) -> PyResult<Option<Value>> {
        let (context, variable) = (Context::current(), self.variable());
        let value = context.find(variable.as_value())?;
        if let Some(value) = &value {
            context.recent.0.set(variable.to_value());
            context.recent.1.set(value.clone());
        }
        Ok(value)
    }

    pub fn set(&self, value: Value) -> PyResult<()> {
        Context::current().store(self.variable(), Some(value))
    }
}

#[builtins("_contextvars")]
mod functions {
    use super::*;

    /// A copy of the current context.
    #[def("copy_context()")]
    fn copy_context() -> Value {
        copy_current()
    }
}

#[builtins("_contextvars.Context")]
mod context {
    use super::*;

    #[def("__new__(cls, /, *args, **kwargs)")]
    fn new(_: &Value, arguments: &[Value], keywords: Keywords) -> PyResult<Obj<Context>> {
        if !arguments.is_empty() || !keywords.is_empty() {
            fail!(TypeError, "Context() does not accept any arguments");
        }
        Ok(Context::with(Dict::new()))
    }

    /// Calls a function with this as the current context.
    #[def("run(self, /, *args, **kwargs)")]
    fn run(this: &Obj<Context>, arguments: &[Value], keywords: Keywords) -> PyResult {
        let [function, arguments @ ..] = arguments else {
            fail!(TypeError, "run() missing 1 required positional argument");
        };
        if this.is_entered.replace(true) {
            fail!(RuntimeError, "cannot enter context: {} is already entered", ops::repr(this.as_value())?);
        }
        let outer = thread::context().replace(Some(this.to_value()));
        let result = if keywords.is_empty() {
            ops::call_args(function, Args::new(arguments))
        } else {
            ArgBuffer::from_parts(arguments, keywords).pass(|arguments| ops::call_args(function, arguments))
        };
        thread::context().set(outer);
        this.is_entered.set(false);
        result
    }

    /// A context with the same values.
    #[def("copy(self, /)")]
    fn copy(this: &Obj<Context>) -> Obj<Context> {
        Context::with(this.values.get())
    }

    /// The value of a variable here, or the default.
    #[def("get(self, key, default=None, /)")]
    fn get(this: &Obj<Context>, key: &Value, default: &Value) -> PyResult {
        Ok(this.find(key)?.unwrap_or_else(|| default.clone()))
    }

    /// The variables that have a value here.
    #[def("keys(self, /)")]
    fn keys(this: &Obj<Context>) -> PyResult {
        this.view(name!("keys"))
    }

    /// The values of the variables.
    #[def("values(self, /)")]
    fn values(this: &Obj<Context>) -> PyResult {
        this.view(name!("values"))
    }

    /// Pairs of a variable and its value.
    #[def("items(self, /)")]
    fn items(this: &Obj<Context>) -> PyResult {
        this.view(name!("items"))
    }

    #[def("__iter__(self, /)")]
    fn iter(this: &Obj<Context>) -> PyResult {
        ops::iter(this.values.get().as_value())
    }

    #[def("__len__(self, /)")]
    fn len(this: &Obj<Context>) -> usize {
        this.values.get().len()
    }

    #[def("__getitem__(self, key, /)")]
    fn get_item(this: &Obj<Context>, key: &Value) -> PyResult {
        this.find(key)?.ok_or_else(|| key_error(key))
    }

    #[def("__contains__(self, key, /)")]
    fn contains(this: &Obj<Context>, key: &Value) -> PyResult<bool> {
        Ok(this.find(key)?.is_some())
    }

    #[comparisons]
    fn compare(this: &Obj<Context>, other: &Value, op: CompareOp) -> PyResult {
        match other.downcast::<Context>().filter(|_| op.is_equality()) {
            Some(other) => ops::compare(op, this.values.get().as_value(), other.values.get().as_value()),
            None => Ok(Value::NOT_IMPLEMENTED),
        }
    }
}

#[builtins("_contextvars.ContextVar")]
mod variable {
    use super::*;

    #[def("__new__(cls, name, /, *, default=...)")]
    fn new(_: &Value, name: &Value, default: Option<&Value>) -> PyResult {
        if name.downcast::<Str>().is_none() {
            fail!(TypeError, "context variable name must be a str");
        }
        ops::hash(name)?;
        Ok(Value::new(Variable { name: name.clone(), default: default.cloned() }))
    }

    /// The name, which is only for showing.
    #[getter("name")]
    fn name(this: &Obj<Variable>) -> Value {
        this.name.clone()
    }

    /// The value in the current context, else this default, else the variable's own.
    #[def("get(self, default=..., /)")]
    fn get(this: &Obj<Variable>, default: Option<&Value>) -> PyResult {
        value_of(this.as_value(), default)?.ok_or_else(|| exceptions::raise_with(&exc::LookupError, &[this.to_value()]))
    }

    /// Sets the value in the current context, and gives a token that undoes this.
    #[def("set(self, value, /)")]
    fn set(this: &Obj<Variable>, value: &Value) -> PyResult {
        let context = Context::current();
        let old = context.find(this.as_value())?;
        context.store(this, Some(value.clone()))?;
        Ok(Value::new(Token { context, variable: this.clone(), old, is_used: Cell::new(false) }))
    }

    /// Restores the value from before the set that gave the token.
    #[def("reset(self, token, /)")]
    pub fn reset(this: &Obj<Variable>, given: &Value) -> PyResult<()> {
        let Some(token) = given.downcast::<Token>() else {
            fail!(TypeError, "expected an instance of Token, got {}", ops::repr(given)?);
        };
        if token.is_used.get() {
            fail!(RuntimeError, "{} has already been used once", ops::repr(given)?);
        }
        if !token.variable.is(this) {
            fail!(ValueError, "{} was created by a different ContextVar", ops::repr(given)?);
        }
        if !token.context.is(&Context::current()) {
            fail!(ValueError, "{} was created in a different Context", ops::repr(given)?);
        }
        token.is_used.set(true);
        token.context.store(this, token.old.clone())
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Variable>) -> PyResult<String> {
        let default = this.default.as_ref().map(ops::repr).transpose()?.map(|shown| format!(" default={shown}"));
        let (name, address) = (ops::repr(&this.name)?, this.as_value().identity());
        Ok(format!("<ContextVar name={name}{} at {address:#x}>", default.unwrap_or_default()))
    }

    #[def("__class_getitem__(cls, key, /)")]
    fn class_getitem(class: &Obj<Class>, key: &Value) -> PyResult {
        generic_alias(class, key)
    }
}

#[builtins("_contextvars.Token")]
mod token {
    use super::*;

    #[def("__new__(cls, /, *args, **kwargs)")]
    fn new(_: &Value, _: &[Value], _: Keywords) -> PyResult {
        fail!(RuntimeError, "Tokens can only be created by ContextVars")
    }

    /// The variable that was set.
    #[getter("var")]
    fn var(this: &Obj<Token>) -> Value {
        this.variable.to_value()
    }

    /// The value before, or Token.MISSING.
    #[getter("old_value")]
    fn old_value(this: &Obj<Token>) -> Value {
        this.old.clone().unwrap_or_else(missing_marker)
    }

    #[def("__enter__(self, /)")]
    fn enter(this: &Obj<Token>) -> Value {
        this.to_value()
    }

    #[def("__exit__(self, type, val, tb, /)")]
    fn exit(this: &Obj<Token>, _: &Value, _: &Value, _: &Value) -> PyResult<()> {
        variable::reset(&this.variable, this.as_value())
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Token>) -> PyResult<String> {
        let (used, address) = (if this.is_used.get() { " used" } else { "" }, this.as_value().identity());
        Ok(format!("<Token{used} var={} at {address:#x}>", ops::repr(this.variable.as_value())?))
    }

    #[def("__class_getitem__(cls, key, /)")]
    fn class_getitem(class: &Obj<Class>, key: &Value) -> PyResult {
        generic_alias(class, key)
    }
}

#[builtins("Token.MISSING")]
mod missing {
    use super::*;

    #[def("__repr__(self, /)")]
    fn repr(_: &Obj<Missing>) -> &'static str {
        "<Token.MISSING>"
    }
}
