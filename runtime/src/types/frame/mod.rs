//! The attributes of frame objects.

mod locals;
mod proxy;

pub(super) use locals::content;
pub use locals::locals;

use super::code::Code;
use crate::exec::{Frame, FrameObject, thread};
use crate::prelude::*;

pub static FRAME: TypeDef = TypeDef::of::<FrameObject>("frame")
    .doc("One run of a function, class body or module.")
    .members(&[methods::MEMBERS]);

#[builtins("frame")]
mod methods {
    use super::*;

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<FrameObject>) -> PyResult<String> {
        let (code, address) = (this.code(), this.as_value().identity());
        let file = ops::repr(code.filename.as_value())?;
        Ok(format!("<frame at {address:#x}, file {file}, line {}, code {}>", this.line(), code.name))
    }

    /// Drops the variables of a frame that has ended.
    #[def("clear(self, /)")]
    fn clear(this: &Obj<FrameObject>) -> PyResult<()> {
        if !this.is_finished() {
            let is_this = |frame: &Frame| frame.object().is(this);
            let is_running = thread::with_frame(|top| std::iter::successors(top, |frame| frame.back()).any(is_this));
            fail!(RuntimeError, "cannot clear {} frame", if is_running { "an executing" } else { "a suspended" });
        }
        this.clear();
        Ok(())
    }

    #[getter("f_back")]
    fn back(this: &Obj<FrameObject>) -> Option<Obj<FrameObject>> {
        this.back()
    }

    #[getter("f_code")]
    fn code(this: &Obj<FrameObject>) -> Obj<Code> {
        this.code()
    }

    #[getter("f_lineno")]
    fn line(this: &Obj<FrameObject>) -> u32 {
        this.line()
    }

    #[setter("f_lineno")]
    fn set_line(_: &Value, _: &Value) -> PyResult<()> {
        fail!(ValueError, "f_lineno can only be set in a trace function")
    }

    /// Always -1, which stands for no instruction: there is no CPython bytecode.
    #[getter("f_lasti")]
    fn instruction(_: &Value) -> i64 {
        -1
    }

    #[getter("f_globals")]
    fn globals(this: &Obj<FrameObject>) -> Obj<Dict> {
        this.function.globals.clone()
    }

    #[getter("f_builtins")]
    fn builtins(this: &Obj<FrameObject>) -> Obj<Dict> {
        this.function.builtins.clone()
    }

    #[getter("f_locals")]
    fn variables(this: &Obj<FrameObject>) -> Value {
        locals::namespace(this).unwrap_or_else(|| proxy::create(this))
    }

    /// Always `None`: compiled code cannot be traced.
    #[getter("f_trace")]
    fn tracer(_: &Value) {}
}
