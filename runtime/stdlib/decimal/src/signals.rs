//! The exception classes that stand for the conditions of the arithmetic.

use ophid_runtime::prelude::*;

use crate::arithmetic::Status;
use crate::arithmetic::status::*;

#[derive(Clone, Copy)]
enum Base {
    Builtin(&'static TypeDef),
    Own(&'static Condition),
}

pub struct Condition {
    pub name: &'static str,
    pub status: Status,
    bases: &'static [Base],
    class: Lazy<Value>,
}

macro_rules! conditions {
    ($($static:ident $name:literal $status:expr, [$($base:expr),*];)*) => {
        $(static $static: Condition =
            Condition { name: $name, status: $status, bases: &[$($base),*], class: Lazy::new() };)*
        pub static ALL: &[&Condition] = &[$(&$static),*];
    };
}

use Base::{Builtin, Own};
conditions! {
    ROOT "DecimalException" 0, [Builtin(&exc::ArithmeticError)];
    ON_INVALID "InvalidOperation" INVALID, [Own(&ROOT)];
    ON_FLOAT "FloatOperation" FLOAT_OPERATION, [Own(&ROOT), Builtin(&exc::TypeError)];
    ON_ZERO "DivisionByZero" DIVISION_BY_ZERO, [Own(&ROOT), Builtin(&exc::ZeroDivisionError)];
    ON_CLAMPED "Clamped" CLAMPED, [Own(&ROOT)];
    ON_ROUNDED "Rounded" ROUNDED, [Own(&ROOT)];
    ON_INEXACT "Inexact" INEXACT, [Own(&ROOT)];
    ON_SUBNORMAL "Subnormal" SUBNORMAL, [Own(&ROOT)];
    ON_OVERFLOW "Overflow" OVERFLOW, [Own(&ON_INEXACT), Own(&ON_ROUNDED)];
    ON_UNDERFLOW "Underflow" UNDERFLOW, [Own(&ON_INEXACT), Own(&ON_ROUNDED), Own(&ON_SUBNORMAL)];
    ON_SYNTAX "ConversionSyntax" CONVERSION_SYNTAX, [Own(&ON_INVALID)];
    ON_IMPOSSIBLE "DivisionImpossible" DIVISION_IMPOSSIBLE, [Own(&ON_INVALID)];
    ON_UNDEFINED "DivisionUndefined" DIVISION_UNDEFINED, [Own(&ON_INVALID), Builtin(&exc::ZeroDivisionError)];
    ON_CONTEXT "InvalidContext" INVALID_CONTEXT, [Own(&ON_INVALID)];
}

/// Those that have a flag and a trap. The first that is trapped gets raised.
pub static SIGNALS: [&Condition; 9] = [
    &ON_INVALID,
    &ON_FLOAT,
    &ON_ZERO,
    &ON_OVERFLOW,
    &ON_UNDERFLOW,
    &ON_SUBNORMAL,
    &ON_INEXACT,
    &ON_ROUNDED,
    &ON_CLAMPED,
];
static IN_SHOWN_ORDER: [&Condition; 9] = [
    &ON_CLAMPED,
    &ON_INVALID,
    &ON_ZERO,
    &ON_INEXACT,
    &ON_FLOAT,
    &ON_OVERFLOW,
    &ON_ROUNDED,
    &ON_SUBNORMAL,
    &ON_UNDERFLOW,
];
static KINDS_OF_INVALID: [&Condition; 4] = [&ON_SYNTAX, &ON_IMPOSSIBLE, &ON_UNDEFINED, &ON_CONTEXT];

pub const EXPECTED_SIGNALS: &str = "valid values for signals are:\n  \
    [InvalidOperation, FloatOperation, DivisionByZero,\n   \
    Overflow, Underflow, Subnormal, Inexact, Rounded,\n   Clamped]";

impl Condition {
    pub fn class(&self) -> PyResult<&Value> {
        if let Some(class) = self.class.peek() {
            return Ok(class);
        }
        let base_class = |base: &Base| match base {
            Builtin(def) => Ok(def.class().to_value()),
            Own(condition) => condition.class().cloned(),
        };
        let bases = Tuple::from_vec(self.bases.iter().map(base_class).collect::<PyResult<_>>()?);
        let namespace = Dict::new();
        namespace.set_name(name!("__module__"), "decimal".into());
        let metaclass = ophid_runtime::types::class::TYPE.class().as_value();
        let class = ops::call(metaclass, [&self.name.into(), &bases.into(), &namespace.into()])?;
        Ok(self.class.get(|| class))
    }
}

fn among(conditions: &[&'static Condition], status: Status) -> impl Iterator<Item = &'static Condition> {
    conditions.iter().copied().filter(move |condition| condition.status & status != 0)
}

/// The conditions that a signal stands for.
pub fn status_of(signal: &Value) -> PyResult<Status> {
    let found = SIGNALS.iter().find(|known| known.class.peek().is_some_and(|class| class.is(signal)));
    found.map(|found| found.status).ok_or_else(|| error!(KeyError, "{EXPECTED_SIGNALS}"))
}

pub fn classes(status: Status) -> PyResult<Vec<Value>> {
    among(&SIGNALS, status).map(|signal| signal.class().cloned()).collect()
}

pub fn names(status: Status) -> String {
    among(&IN_SHOWN_ORDER, status).map(|signal| signal.name).collect::<Vec<_>>().join(", ")
}

/// Raises the first signal, with a list of all the conditions.
#[cold]
pub fn raise(trapped: Status) -> PyResult<()> {
    let Some(first) = among(&SIGNALS, trapped).next() else { return Ok(()) };
    let plainly_invalid = (trapped & INVALID_OPERATION != 0).then_some(&ON_INVALID);
    let all = plainly_invalid.into_iter().chain(among(&KINDS_OF_INVALID, trapped)).chain(among(&SIGNALS[1..], trapped));
    let classes: Vec<Value> = all.map(|condition| condition.class().cloned()).collect::<PyResult<_>>()?;
    Err(exceptions::raise_value(first.class()?, &[classes.into()]))
}
