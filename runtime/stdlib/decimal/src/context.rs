//! `Context`: its settings, flags and traps. Its arithmetic is in `table` and `methods`.

use std::cell::Cell;
use std::ops::RangeInclusive;

use ophid_runtime::prelude::*;

use crate::arithmetic::status::INVALID_OPERATION;
use crate::arithmetic::{Calculator, MAX_EMAX, MAX_PREC, MIN_EMIN, Number, Rounding, Status};
use crate::decimal::Decimal;
use crate::signal_dict::SignalSet;
use crate::{current, methods, signals, table};

pub static CONTEXT: TypeDef = TypeDef::of::<Context>("decimal.Context")
    .doc(
        "The precision, rounding and range of decimal operations, with their flags and traps.\n\n\
        >>> Context(prec=3).divide(2, 3)\nDecimal('0.667')",
    )
    .members(&[state::MEMBERS, methods::of_context::MEMBERS, table::of_context::MEMBERS])
    .subclassable();

#[derive(Trace, Payload)]
#[payload(CONTEXT)]
pub struct Context {
    /// Its status stays empty.
    pub calculator: Cell<Calculator>,
    pub capitals: Cell<bool>,
    pub flags: SignalSet,
    traps: SignalSet,
}

/// In the order of [`Rounding`].
pub fn rounding_modes() -> [(&'static Obj<Str>, Rounding); 8] {
    [
        (name!("ROUND_UP"), Rounding::Up),
        (name!("ROUND_DOWN"), Rounding::Down),
        (name!("ROUND_CEILING"), Rounding::Ceiling),
        (name!("ROUND_FLOOR"), Rounding::Floor),
        (name!("ROUND_HALF_UP"), Rounding::HalfUp),
        (name!("ROUND_HALF_DOWN"), Rounding::HalfDown),
        (name!("ROUND_HALF_EVEN"), Rounding::HalfEven),
        (name!("ROUND_05UP"), Rounding::ZeroFiveUp),
    ]
}

impl FromArg<'_> for Rounding {
    fn from_arg(value: &Value, _: Place) -> PyResult<Self> {
        let modes = rounding_modes();
        let by_text = || value.downcast::<Str>().and_then(|text| modes.iter().find(|(name, _)| ***name == **text));
        match modes.iter().find(|(name, _)| name.is(value)).or_else(by_text) {
            Some((_, rounding)) => Ok(*rounding),
            None => fail!(
                TypeError,
                "valid values for rounding are:\n  [ROUND_CEILING, ROUND_FLOOR, ROUND_UP, ROUND_DOWN,\n   \
                ROUND_HALF_UP, ROUND_HALF_DOWN, ROUND_HALF_EVEN,\n   ROUND_05UP]"
            ),
        }
    }
}

/// An `int` that fits a word.
pub fn word(value: &Value) -> PyResult<i64> {
    let int =
        ophid_runtime::types::int::IntRef::of(value).ok_or_else(|| error!(TypeError, "an integer is required"))?;
    int.to_i64().ok_or_else(|| error!(OverflowError, "Python int too large to convert to C ssize_t"))
}

fn within(value: &Value, range: RangeInclusive<i64>, complaint: &str) -> PyResult<i64> {
    Some(word(value)?).filter(|int| range.contains(int)).ok_or_else(|| error!(ValueError, "{complaint}"))
}

impl Context {
    pub fn new(calculator: Calculator, traps: Status) -> Self {
        Context {
            calculator: calculator.into(),
            capitals: true.into(),
            flags: SignalSet::new(0),
            traps: SignalSet::new(traps),
        }
    }

    pub fn without_flags(&self) -> Self {
        Context { capitals: self.capitals.clone(), ..Context::new(self.calculator.get(), self.traps.status.get()) }
    }

    pub fn duplicate(&self) -> Self {
        let copy = self.without_flags();
        copy.flags.status.set(self.flags.status.get());
        copy
    }

    #[inline(always)]
    pub fn flag(&self, status: Status) {
        self.flags.status.update(|flags| flags | status);
    }

    /// Sets flags, and raises if any of them is trapped.
    #[inline(always)]
    pub fn signal(&self, status: Status) -> PyResult<()> {
        if status == 0 {
            return Ok(());
        }
        self.flag(status);
        match status & self.traps.status.get() {
            0 => Ok(()),
            trapped => signals::raise(trapped),
        }
    }

    /// Runs an operation, and signals what it has met.
    #[inline(always)]
    pub fn run<T>(&self, operation: impl FnOnce(&mut Calculator) -> PyResult<T>) -> PyResult<T> {
        let mut calculator = self.calculator.get();
        let result = operation(&mut calculator).map_err(|raised| self.note_failure(raised))?;
        self.signal(calculator.status)?;
        Ok(result)
    }

    /// The specification counts a lack of storage as an invalid operation.
    #[cold]
    fn note_failure(&self, raised: Raised) -> Raised {
        self.flag(if raised.is(&exc::MemoryError) { INVALID_OPERATION } else { 0 });
        raised
    }

    #[inline(always)]
    pub fn compute(&self, operation: impl FnOnce(&mut Calculator) -> PyResult<Number>) -> PyResult {
        self.run(operation).map(|number| Value::new(Decimal(number)))
    }
}

/// Takes the arguments of `Context()`, in their order.
pub fn configure(context: &Obj<Context>, settings: [Option<&Value>; 8]) -> PyResult<()> {
    type Setter = fn(&Obj<Context>, &Value) -> PyResult<()>;
    let setters: [Setter; 8] = [
        state::set_precision,
        state::set_rounding,
        state::set_emin,
        state::set_emax,
        state::set_capitals,
        state::set_clamp,
        |context, flags| context.flags.assign_any(flags),
        |context, traps| context.traps.assign_any(traps),
    ];
    setters.into_iter().zip(settings).try_for_each(|(set, value)| value.map_or(Ok(()), |value| set(context, value)))
}

#[builtins("decimal.Context")]
mod state {
    use super::*;

    #[def("__new__(cls, /, *args, **kwargs)")]
    #[shown_as(
        "(cls, prec=None, rounding=None, Emin=None, Emax=None, capitals=None, clamp=None, flags=None, traps=None)"
    )]
    fn new(class: &Obj<Class>, _args: &[Value], _keywords: Keywords) -> PyResult<Obj<Context>> {
        Obj::with_class(class, current::default_context().duplicate())
    }

    #[def(
        "__init__(self, prec=None, rounding=None, Emin=None, Emax=None, capitals=None, clamp=None, \
        flags=None, traps=None)"
    )]
    #[expect(clippy::too_many_arguments, reason = "Python fixes the signature")]
    fn init(
        this: &Obj<Context>,
        precision: Option<&Value>,
        rounding: Option<&Value>,
        emin: Option<&Value>,
        emax: Option<&Value>,
        capitals: Option<&Value>,
        clamp: Option<&Value>,
        flags: Option<&Value>,
        traps: Option<&Value>,
    ) -> PyResult<()> {
        configure(this, [precision, rounding, emin, emax, capitals, clamp, flags, traps])
    }

    #[getter("prec")]
    fn precision(this: &Obj<Context>) -> i64 {
        this.calculator.get().precision
    }

    #[setter("prec")]
    pub fn set_precision(this: &Obj<Context>, value: &Value) -> PyResult<()> {
        let precision = within(value, 1..=MAX_PREC, "valid range for prec is [1, MAX_PREC]")?;
        this.calculator.update(|old| Calculator { precision, ..old });
        Ok(())
    }

    #[getter("rounding")]
    fn rounding(this: &Obj<Context>) -> Obj<Str> {
        rounding_modes()[this.calculator.get().rounding as usize].0.clone()
    }

    #[setter("rounding")]
    pub fn set_rounding(this: &Obj<Context>, value: &Value) -> PyResult<()> {
        let rounding = Rounding::from_arg(value, Place::Attribute("rounding"))?;
        this.calculator.update(|old| Calculator { rounding, ..old });
        Ok(())
    }

    #[getter("Emin")]
    fn emin(this: &Obj<Context>) -> i64 {
        this.calculator.get().emin
    }

    #[setter("Emin")]
    pub fn set_emin(this: &Obj<Context>, value: &Value) -> PyResult<()> {
        let emin = within(value, MIN_EMIN..=0, "valid range for Emin is [MIN_EMIN, 0]")?;
        this.calculator.update(|old| Calculator { emin, ..old });
        Ok(())
    }

    #[getter("Emax")]
    fn emax(this: &Obj<Context>) -> i64 {
        this.calculator.get().emax
    }

    #[setter("Emax")]
    pub fn set_emax(this: &Obj<Context>, value: &Value) -> PyResult<()> {
        let emax = within(value, 0..=MAX_EMAX, "valid range for Emax is [0, MAX_EMAX]")?;
        this.calculator.update(|old| Calculator { emax, ..old });
        Ok(())
    }

    #[getter("capitals")]
    fn capitals(this: &Obj<Context>) -> i64 {
        this.capitals.get().into()
    }

    #[setter("capitals")]
    pub fn set_capitals(this: &Obj<Context>, value: &Value) -> PyResult<()> {
        this.capitals.set(within(value, 0..=1, "valid values for capitals are 0 or 1")? == 1);
        Ok(())
    }

    #[getter("clamp")]
    fn clamp(this: &Obj<Context>) -> i64 {
        this.calculator.get().clamps.into()
    }

    #[setter("clamp")]
    pub fn set_clamp(this: &Obj<Context>, value: &Value) -> PyResult<()> {
        let clamps = within(value, 0..=1, "valid values for clamp are 0 or 1")? == 1;
        this.calculator.update(|old| Calculator { clamps, ..old });
        Ok(())
    }

    #[getter("flags")]
    fn flags(this: &Obj<Context>) -> PyResult {
        this.flags.view()
    }

    #[setter("flags")]
    fn set_flags(this: &Obj<Context>, mapping: &Value) -> PyResult<()> {
        this.flags.assign(mapping)
    }

    #[getter("traps")]
    fn traps(this: &Obj<Context>) -> PyResult {
        this.traps.view()
    }

    #[setter("traps")]
    fn set_traps(this: &Obj<Context>, mapping: &Value) -> PyResult<()> {
        this.traps.assign(mapping)
    }

    #[def("__delattr__(self, name, /)")]
    fn delete_attribute(_this: &Obj<Context>, _name: &Value) -> PyResult<()> {
        fail!(AttributeError, "context attributes cannot be deleted")
    }

    /// The least exponent of a subnormal result: Emin - prec + 1.
    #[def("Etiny(self, /)")]
    fn etiny(this: &Obj<Context>) -> i64 {
        this.calculator.get().etiny()
    }

    /// The greatest exponent of a result of full precision: Emax - prec + 1.
    #[def("Etop(self, /)")]
    fn etop(this: &Obj<Context>) -> i64 {
        this.calculator.get().etop()
    }

    /// Sets every flag to False.
    #[def("clear_flags(self, /)")]
    fn clear_flags(this: &Obj<Context>) {
        this.flags.status.set(0);
    }

    /// Sets every trap to False.
    #[def("clear_traps(self, /)")]
    fn clear_traps(this: &Obj<Context>) {
        this.traps.status.set(0);
    }

    /// A context with the same settings, flags and traps.
    #[def("copy(self, /)")]
    #[def("__copy__(self, /)")]
    fn copy(this: &Obj<Context>) -> Obj<Context> {
        Obj::new(this.duplicate())
    }

    #[def("__reduce__(self, /)")]
    fn reduce(this: &Obj<Context>) -> PyResult<(Obj<Class>, Obj<Tuple>)> {
        let arguments = Tuple::of([
            precision(this).into(),
            rounding(this).into(),
            emin(this).into(),
            emax(this).into(),
            capitals(this).into(),
            clamp(this).into(),
            signals::classes(this.flags.status.get())?.into(),
            signals::classes(this.traps.status.get())?.into(),
        ]);
        Ok((this.as_value().class(), arguments))
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Context>) -> String {
        let Calculator { precision, emin, emax, .. } = this.calculator.get();
        let (rounding, capitals, clamp) = (rounding(this), capitals(this), clamp(this));
        let [flags, traps] = [&this.flags, &this.traps].map(|set| signals::names(set.status.get()));
        format!(
            "Context(prec={precision}, rounding={rounding}, Emin={emin}, Emax={emax}, capitals={capitals}, \
            clamp={clamp}, flags=[{flags}], traps=[{traps}])"
        )
    }
}
