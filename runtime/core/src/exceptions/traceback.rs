//! The frames that an exception has passed through.

use crate::exec::FrameObject;
use crate::prelude::*;
use crate::types::code::Spot;

pub static TRACEBACK: TypeDef = TypeDef::of::<Traceback>("traceback")
    .doc("A frame that an exception has passed through.")
    .members(&[members::MEMBERS]);

#[derive(Trace, Payload)]
#[payload(TRACEBACK)]
pub struct Traceback {
    /// Towards where the exception was raised.
    pub next: Slot<Option<Obj<Traceback>>>,
    pub frame: Obj<FrameObject>,
    #[untraced]
    pub spot: Spot,
}

impl Traceback {
    pub fn create(next: Option<Obj<Traceback>>, frame: Obj<FrameObject>, spot: Spot) -> Obj<Traceback> {
        Obj::new(Traceback { next: Slot::new(next), frame, spot })
    }

    /// The program may have given any number.
    pub fn line(&self) -> i32 {
        self.spot.line.cast_signed()
    }
}

/// An entry, and all that follow it.
pub(super) fn entries(first: Option<Obj<Traceback>>) -> impl Iterator<Item = Obj<Traceback>> {
    std::iter::successors(first, |entry| entry.next.get())
}

#[builtins("traceback")]
mod members {
    use super::*;

    #[def("__new__(cls, tb_next, tb_frame, tb_lasti, tb_lineno)")]
    fn new(_: &Value, next: &Value, frame: &Obj<FrameObject>, instruction: i64, line: i64) -> PyResult {
        let (Ok(instruction), Ok(line)) = (i32::try_from(instruction), i32::try_from(line)) else {
            fail!(OverflowError, "Python int too large to convert to C int")
        };
        if !next.is_none() && next.downcast::<Traceback>().is_none() {
            fail!(TypeError, "expected traceback object or None, got '{}'", next.type_name());
        }
        Ok(Traceback::create(
            next.downcast().cloned(),
            frame.clone(),
            Spot::at_offset(line.cast_unsigned(), instruction),
        )
        .into())
    }

    #[def("__dir__(self, /)")]
    fn dir(_: &Value) -> Vec<Value> {
        ["tb_frame", "tb_next", "tb_lasti", "tb_lineno"].map(Value::from).into()
    }

    #[getter("tb_frame")]
    fn frame(this: &Obj<Traceback>) -> Obj<FrameObject> {
        this.frame.clone()
    }

    #[getter("tb_lasti")]
    fn instruction(this: &Obj<Traceback>) -> i32 {
        this.frame.code().offset_of(this.spot)
    }

    #[getter("tb_lineno")]
    fn line(this: &Obj<Traceback>) -> i64 {
        Traceback::line(this).into()
    }

    #[getter("tb_next")]
    fn next(this: &Obj<Traceback>) -> Option<Obj<Traceback>> {
        this.next.get()
    }

    #[setter("tb_next")]
    fn set_next(this: &Obj<Traceback>, next: Option<&Value>) -> PyResult<()> {
        let Some(next) = next else { fail!(TypeError, "can't delete tb_next attribute") };
        if !next.is_none() && next.downcast::<Traceback>().is_none() {
            fail!(TypeError, "expected traceback object, got '{}'", next.type_name());
        } else if entries(next.downcast().cloned()).any(|entry| entry.is(this)) {
            fail!(ValueError, "traceback loop detected");
        }
        this.next.set(next.downcast().cloned());
        Ok(())
    }
}
