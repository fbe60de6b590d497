//! The context in force, which a context variable holds, and the templates for new ones.

use ophid_modules::_contextvars::NativeVariable;
use ophid_runtime::prelude::*;

use crate::arithmetic::status::{CLAMPED, DIVISION_BY_ZERO, INVALID, OVERFLOW, UNDERFLOW};
use crate::arithmetic::{Calculator, Rounding};
use crate::context::{self, Context};

static CURRENT: NativeVariable = NativeVariable::new("current_context");

pub const IEEE_CONTEXT_MAX_BITS: i64 = 512;

/// The default one comes first.
pub fn templates() -> &'static [(&'static str, Obj<Context>); 3] {
    static TEMPLATES: Lazy<[(&str, Obj<Context>); 3]> = Lazy::new();
    TEMPLATES.get(|| {
        let (usual, errors) = (Calculator::new(28, 999_999), INVALID | DIVISION_BY_ZERO | OVERFLOW);
        let short = Calculator { precision: 9, ..usual };
        [
            ("DefaultContext", usual, errors),
            ("BasicContext", Calculator { rounding: Rounding::HalfUp, ..short }, errors | UNDERFLOW | CLAMPED),
            ("ExtendedContext", short, 0),
        ]
        .map(|(name, calculator, traps)| (name, Obj::new(Context::new(calculator, traps))))
    })
}

pub fn default_context() -> &'static Obj<Context> {
    &templates()[0].1
}

/// The current context, unless that takes a search.
#[inline(always)]
pub fn recent() -> Option<Obj<Context>> {
    CURRENT.recent()?.into_obj().ok()
}

#[inline(always)]
pub fn get() -> PyResult<Obj<Context>> {
    recent().map_or_else(find, Ok)
}

#[inline(never)]
fn find() -> PyResult<Obj<Context>> {
    CURRENT.get()?.and_then(|context| context.into_obj().ok()).map_or_else(|| set(default_context()), Ok)
}

/// A template is copied, so that calculations do not change it.
#[inline(never)]
fn set(context: &Obj<Context>) -> PyResult<Obj<Context>> {
    let is_template = templates().iter().any(|(_, template)| template.is(context));
    let context = if is_template { Obj::new(context.without_flags()) } else { context.clone() };
    CURRENT.set(context.to_value())?;
    Ok(context)
}

/// An optional argument: a context, or `None` for the current one.
pub struct Chosen(pub Obj<Context>);

impl FromArg<'_> for Chosen {
    #[inline(always)]
    fn from_arg(value: &Value, _: Place) -> PyResult<Self> {
        if value.is_none() {
            return get().map(Chosen);
        }
        value.downcast().cloned().map(Chosen).ok_or_else(|| error!(TypeError, "optional argument must be a context"))
    }
}

static MANAGER: TypeDef = TypeDef::of::<Manager>("decimal.ContextManager").members(&[manager::MEMBERS]);

#[derive(Trace, Payload)]
#[payload(MANAGER)]
struct Manager {
    inner: Obj<Context>,
    outer: Obj<Context>,
}

#[builtins("decimal.ContextManager")]
mod manager {
    use super::*;

    #[def("__enter__(self, /)")]
    fn enter(this: &Obj<Manager>) -> PyResult<Obj<Context>> {
        set(&this.inner)
    }

    #[def("__exit__(self, /, *args)")]
    fn exit(this: &Obj<Manager>, _args: &[Value]) -> PyResult<()> {
        set(&this.outer).map(drop)
    }
}

#[builtins("decimal")]
pub mod functions {
    use super::*;

    /// The context of the running thread or task.
    #[def("getcontext()")]
    fn getcontext() -> PyResult<Obj<Context>> {
        get()
    }

    /// Makes a context that of the running thread or task.
    #[def("setcontext(context, /)")]
    fn setcontext(context: &Value) -> PyResult<()> {
        set(context.downcast().ok_or_else(|| error!(TypeError, "argument must be a context"))?).map(drop)
    }

    /// For a `with` statement that runs under a copy of `ctx` or of the current context, changed as the keywords say.
    #[def(
        "localcontext(ctx=None, prec=None, rounding=None, Emin=None, Emax=None, capitals=None, clamp=None, \
        flags=None, traps=None)"
    )]
    #[shown_as("(ctx=None, **kwargs)")]
    #[expect(clippy::too_many_arguments, reason = "Python fixes the signature")]
    fn localcontext(
        model: Chosen,
        precision: Option<&Value>,
        rounding: Option<&Value>,
        emin: Option<&Value>,
        emax: Option<&Value>,
        capitals: Option<&Value>,
        clamp: Option<&Value>,
        flags: Option<&Value>,
        traps: Option<&Value>,
    ) -> PyResult<Obj<Manager>> {
        let inner = Obj::new(model.0.duplicate());
        context::configure(&inner, [precision, rounding, emin, emax, capitals, clamp, flags, traps])?;
        Ok(Obj::new(Manager { inner, outer: get()? }))
    }

    /// A context for the interchange format of IEEE 754 that has so many bits.
    #[def("IEEEContext(bits, /)")]
    fn ieee_context(bits: &Value) -> PyResult<Obj<Context>> {
        let bits = context::word(bits)?;
        if !(1..=IEEE_CONTEXT_MAX_BITS).contains(&bits) || bits % 32 != 0 {
            fail!(ValueError, "argument must be a multiple of 32, with a maximum of {IEEE_CONTEXT_MAX_BITS}");
        }
        let format = Calculator::new(bits / 32 * 9 - 2, 3 << (bits / 16 + 3));
        Ok(Obj::new(Context::new(Calculator { emin: 1 - format.emax, clamps: true, ..format }, 0)))
    }
}
