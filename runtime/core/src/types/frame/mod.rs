//! The attributes of frame objects.

mod locals;
mod proxy;

pub(super) use locals::content;
pub use locals::locals;

use super::code::Code;
use crate::exec::FrameObject;
use crate::exec::generator::{Generator, State};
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

    /// Drops the variables of a frame that has ended, or of a generator that has not begun.
    #[def("clear(self, /)")]
    fn clear(this: &Obj<FrameObject>) -> PyResult<()> {
        if let Some(generator) = this.generator().and_then(|generator| generator.into_obj::<Generator>().ok()) {
            match generator.state() {
                State::Suspended => fail!(RuntimeError, "cannot clear a suspended frame"),
                State::Created => {
                    crate::types::generator::finalize(&generator);
                    generator.abandon();
                }
                State::Running | State::Finished => {}
            }
        }
        if !this.is_finished() {
            fail!(RuntimeError, "cannot clear an executing frame");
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
    fn set_line(this: &Obj<FrameObject>, line: Option<&Value>) -> PyResult<()> {
        let Some(line) = line else {
            fail!(AttributeError, "attribute 'f_lineno' of 'frame' objects cannot be deleted")
        };
        let Some(line) = crate::types::int::IntRef::exact(line) else { fail!(ValueError, "lineno must be an integer") };
        let Some(tracer) = crate::exec::tracing::tracer() else {
            fail!(ValueError, "f_lineno can only be set in a trace function")
        };
        (tracer.jump)(this, line.to_i64().unwrap_or(i64::MAX))
    }

    #[getter("f_lasti")]
    fn instruction(this: &Obj<FrameObject>) -> i32 {
        this.code().offset_of(this.spot())
    }

    #[getter("f_globals")]
    fn globals(this: &Obj<FrameObject>) -> Obj<Dict> {
        this.function.globals.clone()
    }

    #[getter("f_builtins")]
    fn builtins(this: &Obj<FrameObject>) -> Obj<Dict> {
        this.function.builtins().clone()
    }

    #[getter("f_locals")]
    fn variables(this: &Obj<FrameObject>) -> PyResult {
        Ok(match locals::namespace(this) {
            Some(namespace) if this.is_finished() || locals::of_comprehensions(this, &namespace)?.is_empty() => {
                namespace
            }
            _ => proxy::create(this),
        })
    }

    #[getter("f_generator")]
    fn generator(this: &Obj<FrameObject>) -> Option<Value> {
        this.generator()
    }

    #[getter("f_trace")]
    fn tracer(this: &Obj<FrameObject>) -> Value {
        this.tracer.get()
    }

    #[setter("f_trace")]
    fn set_tracer(this: &Obj<FrameObject>, tracer: Option<&Value>) {
        this.tracer.set(tracer.cloned().unwrap_or_default());
    }

    fn flag(value: Option<&Value>) -> PyResult<bool> {
        let Some(value) = value else { fail!(TypeError, "can't delete numeric/char attribute") };
        value.as_bool().ok_or_else(|| error!(TypeError, "attribute value type must be bool"))
    }

    #[getter("f_trace_lines")]
    fn traces_lines(this: &Obj<FrameObject>) -> bool {
        this.traces_lines.get()
    }

    #[setter("f_trace_lines")]
    fn set_traces_lines(this: &Obj<FrameObject>, value: Option<&Value>) -> PyResult<()> {
        flag(value).map(|wanted| this.traces_lines.set(wanted))
    }

    #[getter("f_trace_opcodes")]
    fn traces_instructions(this: &Obj<FrameObject>) -> bool {
        this.traces_instructions.get()
    }

    #[setter("f_trace_opcodes")]
    fn set_traces_instructions(this: &Obj<FrameObject>, value: Option<&Value>) -> PyResult<()> {
        if value.is_none() {
            fail!(AttributeError, "attribute 'f_trace_opcodes' of 'frame' objects cannot be deleted");
        }
        flag(value).map(|wanted| this.traces_instructions.set(wanted))
    }
}
