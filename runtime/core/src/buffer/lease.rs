//! Buffers that come from `__buffer__`, and go back through `__release_buffer__`.

use super::Buffer;
use crate::call::MethodDescriptor;
use crate::memory::Hooks;
use crate::prelude::*;
use crate::types::memoryview::MemoryView;

static LEASE: TypeDef = TypeDef::of::<Lease>("_buffer_wrapper");

/// Shared by all the buffers that stem from one call of `__buffer__`. It ends with the last of them.
#[derive(Trace, Payload)]
#[payload(LEASE, hooks)]
pub(super) struct Lease {
    pub exporter: Value,
    view: Obj<MemoryView>,
}

fn is_written_in_python(object: &Value, special: Special) -> bool {
    object.special(special).is_some_and(|method| method.downcast::<MethodDescriptor>().is_none())
}

pub(super) fn request(object: &Value, flags: i64) -> PyResult<Option<Buffer>> {
    let Some(view) = ops::call_special(object, Special::Buffer, [&flags.into()])? else { return Ok(None) };
    let Ok(view) = view.into_obj::<MemoryView>() else { fail!(TypeError, "__buffer__ returned non-memoryview object") };
    let mut buffer = view.buffer()?;
    if is_written_in_python(object, Special::Buffer) || is_written_in_python(object, Special::ReleaseBuffer) {
        buffer.lease = Some(Obj::new(Lease { exporter: object.clone(), view }));
    }
    Ok(Some(buffer))
}

impl Hooks for Lease {
    fn needs_finalizing(&self) -> bool {
        is_written_in_python(&self.exporter, Special::ReleaseBuffer)
    }

    fn finalize(this: &Value) {
        let Some(this) = this.downcast::<Lease>() else { return };
        exceptions::keeping_pending(|| {
            if let Err(raised) = ops::call_special(&this.exporter, Special::ReleaseBuffer, [this.view.as_value()]) {
                exceptions::report_unraisable(raised, "in __release_buffer__ of", &this.exporter);
            }
        });
        if this.view.buffer_if_held().is_some_and(|buffer| buffer.owner.is(&this.exporter)) {
            this.view.release();
        }
    }
}

/// The body of a built-in type's `__release_buffer__`.
pub fn release_view(exporter: &Value, view: &Value) -> PyResult<()> {
    let Some(view) = view.downcast::<MemoryView>() else { fail!(TypeError, "expected a memoryview object") };
    if view.buffer_if_held().is_some_and(|buffer| !buffer.owner.is(exporter) && !buffer.exporter().is(exporter)) {
        fail!(ValueError, "memoryview's buffer does not point to this object");
    }
    view.release();
    Ok(())
}
