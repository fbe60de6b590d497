//! What Python 2's generators and frames have beside Python 3's.

use ophid_runtime::call::{MethodDescriptor, Native};
use ophid_runtime::exceptions::Traceback;
use ophid_runtime::exec::generator::{Generator, State};
use ophid_runtime::prelude::*;
use ophid_runtime::types::frame::FRAME;
use ophid_runtime::types::generator::GENERATOR;

use crate::{errors, is_calling, patch};

pub fn install() {
    if let Some(method) = patch::original(&GENERATOR, "__next__").downcast::<MethodDescriptor>() {
        let next = Native { name: "next", doc: "x.next() -> the next value, or raise StopIteration", ..*method.native };
        patch::set(GENERATOR.class(), "next", MethodDescriptor::create(Box::leak(Box::new(next)), &GENERATOR));
    }
    patch::wrap(&GENERATOR, "throw", throw);
    patch::add(&GENERATOR, of_generator::MEMBERS);
    patch::add(&FRAME, of_frame::MEMBERS);
}

fn throw(original: &Value, args: Args) -> PyResult {
    let (generator, kind, rest) = match args.positional() {
        [generator, kind, rest @ ..] if is_calling() && rest.len() <= 2 => (generator, kind, rest),
        _ => return ops::call_args(original, args),
    };
    let traceback = rest.get(1).filter(|traceback| !traceback.is_none());
    if traceback.is_some_and(|traceback| traceback.downcast::<Traceback>().is_none()) {
        fail!(TypeError, "throw() third argument must be a traceback object");
    } else if !errors::can_be_raised(kind) {
        fail!(TypeError, "exceptions must be classes, or instances, not {}", kind.type_name());
    }
    let exception = errors::instantiate(kind, rest.first().unwrap_or(Value::none_ref()))?;
    exception.traceback.set(traceback.and_then(Value::downcast).cloned());
    ops::call(original, [generator, exception.as_value()])
}

#[builtins("generator")]
mod of_generator {
    use super::*;

    #[def("__repr__(self, /)")]
    fn repr(this: &Value) -> PyResult<String> {
        let name = ops::str(&ops::get_attr(this, name!("__name__"))?)?;
        Ok(format!("<generator object {name} at {:#x}>", this.identity()))
    }

    #[getter("gi_running")]
    fn is_running(this: &Obj<Generator>) -> i64 {
        (this.state() == State::Running).into()
    }

    #[setter("gi_running")]
    fn set_running(_: &Obj<Generator>, _: Option<&Value>) -> PyResult<()> {
        fail!(TypeError, "readonly attribute")
    }
}

#[builtins("frame")]
mod of_frame {
    use super::*;

    /// No code runs in Python 2's restricted mode.
    #[getter("f_restricted")]
    fn is_restricted(_: &Value) -> bool {
        false
    }
}
