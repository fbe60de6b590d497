//! Gives an evaluated function its frame for the length of one call.

use std::ptr::NonNull;

use super::frame::Variables;
use super::{Frame, Shared};
use crate::memory::Ref;
use crate::prelude::*;
use crate::types::code::Code;
use crate::types::function::Function;

/// How an evaluated function uses its slots.
#[derive(Clone, Copy)]
pub struct SlotLayout {
    /// The first parameters, which it never rebinds.
    pub borrowed: usize,
    /// The slots after these are temporaries, which hold no object when it ends.
    pub variables: usize,
}

/// The arguments have been bound.
///
/// # Safety
/// The slots are unbound and never dropped, there are at least as many as arguments and as variables, and `body` keeps
/// to the layout.
#[inline(always)]
pub unsafe fn run_evaluated(
    function: Ref<Obj<Function>>,
    (mut args, count): (Args, usize),
    (code, layout): (Obj<Code>, SlotLayout),
    slots: &[Shared],
    body: impl FnOnce(&Frame) -> PyResult,
) -> PyResult {
    // SAFETY: the caller's promises. The function and the slots outlive this call, which leaves and retires the frame.
    // The caller keeps each argument that is borrowed, until the frame's object adds a reference for it.
    unsafe {
        let variables = slots.get_unchecked(..layout.variables);
        let place = Variables::at(NonNull::from(variables), Some(code));
        let frame = Frame::new(function);
        frame.share(&place);
        frame.enter((&raw const frame).addr())?;
        let fill = |index: usize, value| std::mem::forget(slots.get_unchecked(index).0.replace(value));
        (0..count).for_each(|index| fill(index, std::ptr::read(args.words().as_ptr().add(index))));
        (layout.borrowed..count).for_each(|index| fill(index, args.take(index)));
        place.borrowed.set(layout.borrowed);
        let result = body(&frame);
        if result.is_err() || frame.has_object() {
            finish_evaluated(&frame, result.is_err(), variables);
        } else {
            frame.leave();
        }
        variables.get_unchecked(place.borrowed.get()..).iter().rev().for_each(|slot| drop(std::ptr::read(slot)));
        result
    }
}

#[cold]
#[inline(never)]
fn finish_evaluated(frame: &Frame, failed: bool, variables: &[Shared]) {
    if failed {
        frame.record_exception();
    }
    frame.leave();
    frame.retire(|| crate::memory::short_vec_of(variables.len(), |index| variables[index].unbind()));
}
