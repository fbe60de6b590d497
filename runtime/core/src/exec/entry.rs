//! The ways into a compiled function, which give it the token, its frame and its slots.

use std::cell::Cell;
use std::mem::{ManuallyDrop, MaybeUninit, forget};

use super::frame::{MOST_INLINE, Word};
use super::generator::{self, Room, Step};
use super::locals::{LOOP_WORDS, Number, Numeric, Slots};
use super::progress::Progress;
use super::side_exit::{self, Compiled, Consumer};
use super::token::{self, Borrowed, Flow, Owned, Py, Running, Stop};
use super::{Frame, Operand, Shared, tracing};
use crate::call::bind_and_call;
use crate::memory::Ref;
use crate::prelude::*;
use crate::types::code::{Def, Entry};
use crate::types::function::Function;

/// The function object that is called.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Callee<'a>(pub(crate) Ref<'a, Obj<Function>>);

impl Def {
    /// The object as a function, if it is the one that this made, unchanged.
    #[inline(always)]
    pub fn callee<'a>(&self, object: Borrowed<'a>) -> Option<Callee<'a>> {
        // SAFETY: a description knows the identity only of a live function.
        self.made(object.0.identity()).then(|| Callee(unsafe { object.0.cast() }))
    }
}

/// The arguments of a call that Python makes. Whoever has them may run Python code.
#[repr(transparent)]
pub struct Call<'a>(Args<'a>);

/// The result of such a call.
#[repr(transparent)]
pub struct Outcome(PyResult);

pub type CompiledEntry = fn(Callee, Call) -> Outcome;

pub(crate) const fn as_entry(entry: CompiledEntry) -> Entry {
    // SAFETY: each type is a transparent wrapper of the one in its place.
    unsafe { std::mem::transmute::<CompiledEntry, Entry>(entry) }
}

/// One argument for each parameter.
pub struct Arguments<'a> {
    args: Args<'a>,
    /// A bit for each that has been given out.
    given: Cell<u32>,
}

impl<'a> Arguments<'a> {
    /// For a guard.
    #[inline(always)]
    pub fn peek(&self, index: usize) -> Borrowed<'_> {
        Borrowed(self.args.words()[index].borrowed())
    }

    #[inline(always)]
    fn give_once(&self, index: usize) {
        assert!(self.given.replace(self.given.get() | 1 << index) >> index & 1 == 0);
    }

    #[inline(always)]
    pub fn lend(&self, index: usize) -> Borrowed<'a> {
        self.give_once(index);
        // SAFETY: the caller keeps the argument, which can no longer be taken.
        Borrowed(unsafe { self.peek(index).0.extended() })
    }

    /// The caller's own reference, if that is a temporary.
    #[inline(always)]
    pub fn take(&mut self, index: usize) -> Owned {
        self.give_once(index);
        Owned::new(self.args.take(index))
    }
}

/// What a typed function can return.
pub trait Returned: Sized {
    fn into_object(self) -> Owned;
    /// Hands over a result of another type.
    fn from_object(object: Owned) -> Flow<Self>;

    /// The result of a direct call as an object. It is no side exit of the callee's, which has ended with its frame.
    #[inline(always)]
    fn boxed(result: Flow<Self>) -> Flow {
        result.map_or_else(side_exit::after_stop, |typed| Ok(typed.into_object()))
    }
}

impl Returned for Owned {
    #[inline(always)]
    fn into_object(self) -> Owned {
        self
    }

    #[inline(always)]
    fn from_object(object: Owned) -> Flow {
        Ok(object)
    }
}

/// A value for the slot of a parameter.
pub trait Parameter: Sized {
    const IS_BORROWED: bool = false;
    const IS_UNBOXED: bool = false;
    /// What its slot and its word get.
    fn place(self) -> (Value, u64);

    fn into_argument(self) -> Value;
}

impl Parameter for Owned {
    #[inline(always)]
    fn place(self) -> (Value, u64) {
        (self.into_value(), 0)
    }

    fn into_argument(self) -> Value {
        self.into_value()
    }
}

impl Parameter for Borrowed<'_> {
    const IS_BORROWED: bool = true;

    #[inline(always)]
    fn place(self) -> (Value, u64) {
        // SAFETY: the slot is marked as borrowed, so that the copy is never dropped.
        (unsafe { std::ptr::read(&*self.0) }, 0)
    }

    fn into_argument(self) -> Value {
        Value::clone(&self.0)
    }
}

macro_rules! numbers {
    ($($type:ty),*) => {$(
        impl Parameter for $type {
            const IS_UNBOXED: bool = true;

            #[inline(always)]
            fn place(self) -> (Value, u64) {
                self.to_word()
            }

            fn into_argument(self) -> Value {
                self.into()
            }
        }

        impl Returned for $type {
            #[inline(always)]
            fn into_object(self) -> Owned {
                Owned::new(self.into())
            }

            #[inline(always)]
            fn from_object(object: Owned) -> Flow<Self> {
                match Self::unbox(object.value().borrowed()).filter(|_| !object.value().is_heap()) {
                    Some(number) => Ok((forget(object), number).1),
                    None => Err((token::hand_over(object.into_value()), Stop::UNTYPED).1),
                }
            }
        }
    )*};
}

numbers!(i64, f64, Number);

/// A tuple of [`Parameter`]s.
pub trait Parameters {
    const COUNT: usize;
    /// A bit for each that is borrowed, and likewise for those that are unboxed.
    const KINDS: [usize; 2];
    fn place(self, slots: &[Shared], words: &[Word]);

    fn into_arguments(self) -> Vec<Value>;
}

macro_rules! parameters {
    ($count:literal: $($type:ident $index:tt)*) => {
        impl<$($type: Parameter),*> Parameters for ($($type,)*) {
            const COUNT: usize = $count;
            const KINDS: [usize; 2] = [0 $(| ($type::IS_BORROWED as usize) << $index)*, 0 $(| ($type::IS_UNBOXED as usize) << $index)*];

            #[inline(always)]
            fn place(self, _slots: &[Shared], _words: &[Word]) {
                $(
                    let (value, word) = self.$index.place();
                    if $type::IS_UNBOXED {
                        _words[$index].set(MaybeUninit::new(word));
                    }
                    forget(_slots[$index].0.replace(value));
                )*
            }

            #[cold]
            #[inline(never)]
            fn into_arguments(self) -> Vec<Value> {
                vec![$(self.$index.into_argument()),*]
            }
        }
    };
}

super::arguments::for_each_tuple!(parameters);

/// Arguments that have been bound, for a function that is not worth a signature.
impl Parameters for Args<'_> {
    const COUNT: usize = 0;
    const KINDS: [usize; 2] = [0; 2];

    #[inline(never)]
    fn place(mut self, slots: &[Shared], _: &[Word]) {
        (0..self.words().len()).for_each(|index| slots[index].set(self.take(index)));
    }

    #[cold]
    fn into_arguments(mut self) -> Vec<Value> {
        (0..self.words().len()).map(|index| self.take(index)).collect()
    }
}

/// A frame with `V` variables and `L` loops.
#[repr(C)]
struct Storage<const V: usize, const L: usize> {
    frame: Frame,
    variables: [Shared; V],
    sources: [Shared; L],
    words: [Word; V],
    cursors: [[Word; LOOP_WORDS]; L],
}

/// Describes the frame of a function with `V` variables and `L` loops.
#[derive(Clone, Copy)]
pub struct Layout<const V: usize, const L: usize> {
    def: &'static Def,
    /// A bit for each variable that is unboxed.
    unboxed: usize,
}

/// Drops what the first `count` slots hold, the last first as in CPython, but for those with a bit in `skipped`.
#[inline(never)]
unsafe fn release_slots(slots: *const Shared, count: usize, skipped: usize) {
    for index in (0..count).rev().filter(|index| skipped.checked_shr(*index as u32).unwrap_or(0) & 1 == 0) {
        // SAFETY: the caller owns that slot, and does not use it again.
        drop(unsafe { slots.add(index).read() });
    }
}

impl<const V: usize, const L: usize> Layout<V, L> {
    pub const fn new(def: &'static Def, unboxed: usize) -> Self {
        Layout { def, unboxed }
    }

    /// Runs a body in a frame of its own.
    #[inline(always)]
    pub fn enter<T: Returned>(
        self,
        py: &mut Py,
        this: Callee,
        parameters: impl Parameters,
        body: impl FnOnce(&mut Running, Slots) -> Flow<T>,
    ) -> Flow<T> {
        self.enter_with(py, this, parameters, &mut (), |_, _| true, |py, slots, ()| body(py, slots))
    }

    /// `give` gets the context and each item that the evaluator yields, should that have to finish the call.
    #[inline(always)]
    pub(crate) fn enter_with<P: Parameters, C, T: Returned>(
        self,
        _: &mut Py,
        this: Callee,
        parameters: P,
        context: &mut C,
        give: fn(&mut C, Value) -> bool,
        body: impl FnOnce(&mut Running, Slots, &mut C) -> Flow<T>,
    ) -> Flow<T> {
        const { assert!(P::COUNT <= V && V + L <= MOST_INLINE) };
        let mut storage = MaybeUninit::<Storage<V, L>>::uninit();
        let storage = storage.as_mut_ptr();
        if !Frame::has_room(storage.expose_provenance())
            && let Some(detour) = side_exit::detour(this.0)
        {
            return Self::pass_on(side_exit::take_detour(detour, this.0, parameters.into_arguments(), self.def));
        }
        // SAFETY: the caller holds the function and whatever is borrowed, and has given up its token. The slots follow
        // the frame, and their words follow them. Each way out leaves and retires the frame, and drops each slot once.
        unsafe {
            (&raw mut (*storage).frame).write(Frame::new(this.0));
            let (frame, first) = (&(*storage).frame, (&raw mut (*storage).variables).cast::<Shared>());
            let slots = std::ptr::slice_from_raw_parts(first.cast_const(), V + L);
            (0..V + L).for_each(|index| first.add(index).write(Shared::unbound()));
            parameters.place(&*slots, &(*storage).words);
            frame.share_inline(V + L, P::KINDS[0]);
            frame.push();
            match body(&mut Running { frame, py: Py::assume() }, Slots::new(slots, V, P::KINDS, false), context) {
                Ok(result) if frame.has_object() => {
                    side_exit::finish(frame);
                    Ok(result)
                }
                Ok(result) => {
                    frame.leave();
                    self.release(first, P::KINDS[0] | self.unboxed);
                    Ok(result)
                }
                Err(stop) => {
                    let (compiled, consumer): (_, Consumer) =
                        (Compiled { def: self.def, variables: V }, &mut |item| give(context, item));
                    Self::pass_on(side_exit::finish_stopped(frame, compiled, stop, consumer))
                }
            }
        }
    }

    /// What the evaluator has made of a call.
    #[inline(always)]
    fn pass_on<T: Returned>(result: PyResult) -> Flow<T> {
        T::from_object(side_exit::for_caller(result)?)
    }

    /// # Safety
    /// As [`release_slots`].
    #[inline(always)]
    unsafe fn release(self, first: *const Shared, skipped: usize) {
        const MOST_INLINED: usize = 8;
        // SAFETY: the caller's promise.
        unsafe {
            if V + L > MOST_INLINED + skipped.count_ones() as usize || V + L > usize::BITS as usize {
                return release_slots(first, V + L, skipped);
            }
            (0..V + L).rev().filter(|index| skipped >> index & 1 == 0).for_each(|index| drop(first.add(index).read()));
        }
    }

    /// The entry of a function with `count` parameters that is not worth a signature.
    #[inline(never)]
    pub fn call(self, this: Callee, Call(args): Call, count: usize, body: fn(&mut Running, Slots) -> Flow) -> Outcome {
        if args.has_keywords() || args.words().len() != count {
            return Outcome(bind_and_call(this.0, args));
        }
        // SAFETY: Python has made the call.
        Outcome::of(self.enter(&mut unsafe { Py::assume() }, this, args, body))
    }
}

/// The body of a generator or a coroutine with `V` variables and `L` loops.
pub trait Generator<const V: usize, const L: usize> {
    fn layout() -> Layout<V, L>;
    fn advance(py: &mut Running, state: &mut Resumption, slots: Slots) -> Flow;
}

/// # Safety
/// As [`generator::start`].
#[inline(never)]
unsafe fn start(this: Callee, Call(args): Call, count: usize, room: Room, body: super::progress::Body) -> Outcome {
    if args.has_keywords() || args.words().len() != count {
        return Outcome(bind_and_call(this.0, args));
    } else if tracing::is_on()
        && let Some(def) = Some(this.0.code()).filter(tracing::diverts).and_then(|code| code.def)
    {
        return Outcome(start_evaluated(this, args, def));
    }
    // SAFETY: the caller's promise.
    Outcome(Ok(unsafe { generator::start(this.0, args, room, body, None) }))
}

/// # Safety
/// As [`Body`](super::progress::Body), for the room of `V` variables and `L` loops.
unsafe fn advance<const V: usize, const L: usize, G: Generator<V, L>>(
    frame: &Frame,
    progress: &Progress,
    input: Value,
) -> PyResult {
    let Layout { def, unboxed } = G::layout();
    let mut state = Resumption { progress, point: progress.take_point(), passed: ManuallyDrop::new(input) };
    // SAFETY: the caller's promises, and Python has resumed the generator.
    unsafe {
        let slots = std::ptr::slice_from_raw_parts(progress.variables.slots.get().as_ptr().cast(), V + L);
        match G::advance(&mut Running { frame, py: Py::assume() }, &mut state, Slots::new(slots, V, [0, unboxed], true))
        {
            Ok(result) => Ok(result.into_value()),
            Err(Stop::SUSPENDED) => Ok(ManuallyDrop::into_inner(state.passed)),
            Err(stop) => go_on_stopped(frame, progress, Compiled { def, variables: V }, stop),
        }
    }
}

/// # Safety
/// As [`advance`].
#[cold]
#[inline(never)]
unsafe fn go_on_stopped(frame: &Frame, progress: &Progress, compiled: Compiled, stop: Stop) -> PyResult {
    // SAFETY: the caller's promise.
    match stop.exit_number().map(|exit| unsafe { side_exit::leave_compiled_code(frame, compiled, exit) }) {
        // SAFETY: as above, and the old slots are empty.
        Some(Ok((fallback, registers, start))) => unsafe {
            progress.hand_over(fallback.body, &fallback.code, registers, start);
            token::release_abandoned();
            (fallback.body)(frame, progress, Value::NONE)
        },
        _ => {
            side_exit::unwind(frame, compiled.def);
            Err(Raised::already())
        }
    }
}

/// Where the body of a generator is to go on. Its suspensions are numbered from one, in the order of the source.
pub struct Resumption<'g> {
    progress: &'g Progress,
    /// Zero once it has got there.
    point: usize,
    /// What it is sent, and then what it yields.
    passed: ManuallyDrop<Value>,
}

impl Resumption<'_> {
    #[inline(always)]
    pub fn is_running(&self) -> bool {
        self.point == 0
    }

    /// Whether it runs, or is on its way to a suspension up to this one.
    #[inline(always)]
    pub fn reaches(&self, last: usize) -> bool {
        self.point <= last
    }

    #[inline(always)]
    pub fn is_at(&self, point: usize) -> bool {
        self.point == point
    }

    #[inline(always)]
    pub fn suspend(&mut self, point: usize, value: impl Operand, _: &mut Py) -> Stop {
        use super::Held;
        // SAFETY: compiled code can do nothing unsafe with any point.
        unsafe { self.progress.suspend_at(point) };
        self.passed = ManuallyDrop::new(value.hold().into_value());
        Stop::SUSPENDED
    }

    /// Runs an iterator to its end. If that comes at once, the body is at this point without having stopped.
    #[inline(always)]
    pub fn delegate(&mut self, point: usize, iterator: Owned, py: &mut Py) -> Flow<()> {
        match self.progress.delegate_to(iterator.into_value())? {
            Step::Yielded(value) => return Err(self.suspend(point, value, py)),
            Step::Returned(value) => (self.point, self.passed) = (point, ManuallyDrop::new(value)),
        }
        Ok(())
    }

    /// What the generator has been sent.
    #[inline(always)]
    pub fn resume(&mut self, _: &mut Py) -> Flow {
        self.point = 0;
        let input = std::mem::take(&mut *self.passed);
        if input.is_unbound() { Err(Stop::RAISED) } else { side_exit::called(Ok(input)) }
    }
}

impl Outcome {
    #[inline(always)]
    fn of<T: Returned>(result: Flow<T>) -> Outcome {
        Outcome(result.map_or_else(side_exit::result_of, |typed| Ok(typed.into_object().into_value())))
    }
}

impl<'a> Call<'a> {
    /// The entry of a function with `count` parameters and a signature. If `typed` gives `None`, it has had no effect,
    /// and the evaluator runs the call.
    #[inline(always)]
    pub fn typed<T: Returned>(
        self,
        this: Callee,
        def: &'static Def,
        count: usize,
        typed: impl FnOnce(&mut Py, &mut Arguments<'a>) -> Option<Flow<T>>,
    ) -> Outcome {
        if self.0.has_keywords() || self.0.words().len() != count {
            return Outcome(bind_and_call(this.0, self.0));
        }
        let mut arguments = Arguments { args: self.0, given: Cell::new(0) };
        // SAFETY: Python has made the call.
        match typed(&mut unsafe { Py::assume() }, &mut arguments) {
            Some(result) => Outcome::of(result),
            None => Outcome(side_exit::evaluate_call(this.0, arguments.args, def)),
        }
    }

    /// Likewise for a function without a frame, whose calls a tracer would miss.
    #[inline(always)]
    pub fn frameless<T: Returned>(
        self,
        this: Callee,
        def: &'static Def,
        count: usize,
        typed: impl FnOnce(&mut Py, &mut Arguments<'a>) -> Option<Flow<T>>,
    ) -> Outcome {
        self.typed(this, def, count, |py, arguments| if tracing::is_on() { None } else { typed(py, arguments) })
    }

    /// The entry of a generator or a coroutine with `count` parameters.
    #[inline(always)]
    pub fn start<const V: usize, const L: usize, G: Generator<V, L>>(self, this: Callee, count: usize) -> Outcome {
        // SAFETY: that is the room of `V` variables and `L` loops.
        unsafe { start(this, self, count, Room { slots: V + L, words: V + L * LOOP_WORDS }, advance::<V, L, G>) }
    }

    /// The entry of a generator expression that is compiled only as a part of the builtin that consumes it.
    #[inline(never)]
    pub fn evaluated(self, this: Callee, def: &'static Def) -> Outcome {
        if self.0.exactly::<1>().is_none() {
            return Outcome(bind_and_call(this.0, self.0));
        }
        Outcome(start_evaluated(this, self.0, def))
    }
}

/// Makes a generator that the evaluator runs, from arguments that have been bound.
#[inline(never)]
fn start_evaluated(this: Callee, args: Args, def: &'static Def) -> PyResult {
    let fallback = def.fallback()?;
    let room = Room { slots: fallback.registers, words: 0 };
    // SAFETY: the evaluator runs this code with that many registers.
    Ok(unsafe { generator::start(this.0, args, room, fallback.body, Some(fallback.code.clone())) })
}
