//! Gives a compiled function its frame and its variables for the length of one call.

use std::mem::ManuallyDrop;
use std::ptr::NonNull;

use super::frame::Variables;
use super::{Frame, Shared};
use crate::call::bind_and_call;
use crate::memory::{Ref, Trace};
use crate::prelude::*;
use crate::types::code::Code;
use crate::types::function::Function;

/// Repeats a statement for each index below a constant. A loop would keep the array in memory until LLVM unrolls it,
/// which is too late for the variables to get registers.
macro_rules! for_each_index {
    ($index:ident < $count:expr => $body:expr) => {
        for_each_index!($index, $count, $body, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23);
        if const { $count > 24 } {
            for $index in 24..$count {
                $body;
            }
        }
    };
    ($index:ident, $count:expr, $body:expr, $($number:literal)*) => {$(
        if const { $number < $count } {
            let $index = $number;
            $body;
        }
    )*};
}

/// Runs a function with `K` parameters. It borrows the first `P`; the others start its `L` variables.
#[inline(always)]
pub fn run<const K: usize, const P: usize, const L: usize>(
    function: Ref<Obj<Function>>,
    mut args: Args,
    body: impl FnOnce(&Frame, &[Value; P], &mut [Value; L]) -> PyResult,
) -> PyResult {
    const { assert!(P <= K && K - P <= L) };
    let Some(given) = args.exactly::<K>() else { return bind_and_call(function, args) };
    // SAFETY: the copies are never dropped, and the caller keeps the originals, which nobody takes, until the end.
    let borrowed = ManuallyDrop::new(unsafe { given.as_ptr().cast::<[Value; P]>().read() });
    // SAFETY: the caller holds the function, and each way out below leaves and retires the frame.
    let frame = unsafe { Frame::new(function) };
    // SAFETY: as above.
    unsafe { frame.enter((&raw const frame).addr())? };
    let mut variables = ManuallyDrop::new([Value::UNBOUND; L]);
    for_each_index!(index < K - P => std::mem::forget(std::mem::replace(&mut variables[index], args.take(P + index))));
    let result = body(&frame, &borrowed, &mut variables);
    if result.is_err() || frame.has_object() {
        let mut moved = ManuallyDrop::new([Value::UNBOUND; L]);
        // SAFETY: the variables are not used again, and `finish_slowly` empties the copy.
        for_each_index!(index < L => unsafe { (&raw mut moved[index]).write(std::ptr::read(&variables[index])) });
        finish_slowly(&frame, result.is_err(), &args.positional()[..P], &mut *moved);
    } else {
        frame.leave();
        // SAFETY: each variable is dropped once. The last goes first, as in CPython.
        for_each_index!(index < L => drop(unsafe { std::ptr::read(&variables[L - 1 - index]) }));
    }
    result
}

/// [`run`] for a function that is not worth a copy of its own.
#[inline(never)]
pub fn run_cold<const K: usize, const P: usize, const L: usize>(
    function: Ref<Obj<Function>>,
    args: Args,
    body: fn(&Frame, &[Value; P], &mut [Value; L]) -> PyResult,
) -> PyResult {
    run::<K, P, L>(function, args, body)
}

#[cold]
#[inline(never)]
fn finish_slowly(frame: &Frame, failed: bool, borrowed: &[Value], variables: &mut [Value]) {
    if failed {
        frame.record_exception();
    }
    frame.leave();
    frame.retire(|| borrowed.iter().cloned().chain(variables.iter_mut().map(std::mem::take)).collect());
    variables.iter_mut().rev().for_each(|variable| *variable = Value::NONE);
}

/// Runs a function whose `L` variables, of which `K` are parameters, can be inspected while it runs.
pub fn run_shared<const K: usize, const L: usize>(
    function: Ref<Obj<Function>>,
    args: Args,
    body: fn(&Frame, &[Shared; L]) -> PyResult,
) -> PyResult {
    if args.exactly::<K>().is_none() {
        return bind_and_call(function, args);
    }
    let variables = [const { Shared::unbound() }; L];
    run_out_of_line(function, args, &variables, &|frame| body(frame, &variables))
}

#[inline(never)]
fn run_out_of_line(
    function: Ref<Obj<Function>>,
    args: Args,
    variables: &[Shared],
    body: &dyn Fn(&Frame) -> PyResult,
) -> PyResult {
    let result = run_with_variables(function, args, variables, body);
    variables.iter().rev().for_each(Shared::release);
    result
}

/// How an evaluated function uses its slots.
#[derive(Clone, Copy)]
pub struct SlotLayout {
    /// The first parameters, which it never rebinds.
    pub borrowed: usize,
    /// The slots after these are temporaries, which hold no object when it ends.
    pub variables: usize,
}

/// [`run_shared`] for the evaluator, with arguments that have been bound.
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

#[inline(always)]
fn run_with_variables(
    function: Ref<Obj<Function>>,
    args: Args,
    variables: &[Shared],
    body: impl FnOnce(&Frame) -> PyResult,
) -> PyResult {
    take_arguments(args, variables);
    let place = Variables::at(NonNull::from(variables), None);
    // SAFETY: the function and the variables outlive this call, which leaves and retires the frame.
    let frame = unsafe { Frame::new(function) };
    // SAFETY: as above.
    unsafe {
        frame.share(&place);
        frame.enter((&raw const frame).addr())?;
    }
    let result = body(&frame);
    if result.is_err() {
        frame.record_exception();
    }
    frame.leave();
    if frame.has_object() {
        frame.retire(|| variables.iter().map(|variable| variable.0.replace(Value::UNBOUND)).collect());
    }
    result
}

#[inline]
fn take_arguments(mut args: Args, variables: &[Shared]) {
    for (index, variable) in variables.iter().enumerate().take(args.positional().len()) {
        variable.0.set(args.take(index));
    }
}
