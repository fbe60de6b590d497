//! A Python callable that C can call.

use std::cell::OnceCell;

use super::passing::Passing;
use super::signature::Signature;
use crate::prelude::*;
use crate::raw::{Closure, Interface, objects};
use crate::scalar::word_of;

static CALLBACK: TypeDef = TypeDef::of::<Callback>("_ctypes.CThunkObject");

#[derive(Trace, Payload)]
#[payload(CALLBACK)]
pub struct Callback {
    callable: Value,
    parameters: Obj<Tuple>,
    /// Absent for a function that returns nothing.
    #[untraced]
    result: Option<Scalar>,
    #[untraced]
    closure: OnceCell<Closure>,
}

impl Callback {
    /// Gives the address for C to call, and the object that keeps it good.
    pub fn create(callable: &Value, signature: &Signature) -> PyResult<(Address, Value)> {
        let Some(parameters) = signature.parameters.as_ref().map(|parameters| parameters.types.clone()) else {
            fail!(TypeError, "cannot construct instance of this class: no argtypes")
        };
        let declared = signature.returns.as_ref().map(|returns| &returns.declared);
        let result = declared.and_then(CType::of_class).and_then(|ctype| ctype.scalar());
        if result.is_none() && !declared.is_some_and(Value::is_none) {
            fail!(TypeError, "invalid result type for callback function");
        }
        let passing =
            |class| CType::of_class(class).map_or(Ok(Passing::Scalar(Code::Int)), |ctype| Passing::of(&ctype));
        let passings: Vec<_> = parameters.iter().map(passing).collect::<PyResult<_>>()?;
        let returned = result.map_or(Passing::Nothing, |scalar| Passing::Scalar(scalar.code));
        let interface = Interface::new(&returned, passings.iter(), None)?;
        let callback = Obj::new(Callback { callable: callable.clone(), parameters, result, closure: OnceCell::new() });
        let closure = Closure::new(&callback, interface, signature.manner().uses_errno)?;
        Ok((callback.closure.get_or_init(|| closure).code(), callback.to_value()))
    }

    /// `arguments` is a table of where each lies. C cannot take an exception, so one is reported, and the result is zero.
    pub fn run(&self, arguments: Address, result: Address) {
        if let Some(scalar) = self.result {
            // libffi expects a whole register even for a narrow result.
            result.write(&crate::scalar::Raw::default()[..scalar.code.size().max(size_of::<u64>())]);
        }
        if let Err((raised, doing)) = self.try_run(arguments, result) {
            exceptions::report_unraisable(raised, &format!("while {doing} ctypes callback function"), &self.callable);
        }
    }

    /// An error comes with what was being done.
    fn try_run(&self, arguments: Address, result: Address) -> Result<(), (Raised, String)> {
        let receive = |(index, class): (usize, &Value)| {
            let place = arguments.plus(index * size_of::<Address>()).follow();
            receive(class, place).map_err(|raised| (raised, format!("creating argument {index} for")))
        };
        let values: Vec<_> = self.parameters.iter().enumerate().map(receive).collect::<Result<_, _>>()?;
        let value =
            ops::call_args(&self.callable, Args::new(&values)).map_err(|raised| (raised, "calling".to_owned()))?;
        let sent = self.result.map_or(Ok(()), |scalar| send(scalar, &value, result));
        sent.map_err(|raised| (raised, "converting result of".to_owned()))
    }
}

fn receive(declared: &Value, place: Address) -> PyResult {
    let Some((class, ctype)) = declared.downcast::<Class>().zip(CType::of_class(declared)) else {
        fail!(TypeError, "cannot build parameter of type {}", ops::repr(declared)?)
    };
    if let Some(scalar) = ctype.fundamental(class) {
        return scalar.read(place);
    }
    let source = if ctype.is_array() { place.follow() } else { place };
    let Some(source) = source.non_null() else { fail!(ValueError, "NULL pointer access") };
    Ok(Data::construct(class).inspect(|data| data.fill_from(source, ctype.size.get()))?.into())
}

fn send(scalar: Scalar, value: &Value, result: Address) -> PyResult<()> {
    if scalar.code == Code::Object {
        result.point_to(objects::give(value)?);
        return Ok(());
    }
    let keep = scalar.write(result, value)?;
    if scalar.code.is_signed() {
        let spare = 64 - 8 * scalar.code.size();
        let word = word_of(&Scalar::native(scalar.code).read_raw(result));
        result.write(&((word << spare).cast_signed() >> spare).to_ne_bytes());
    }
    if !keep.is_none() {
        // Nothing tells when C has finished with the string.
        std::mem::forget(keep);
        exceptions::warn(&exc::RuntimeWarning, "memory leak in callback function.", 1)?;
    }
    Ok(())
}
