//! The light record of a running function. Python sees it only through a [`FrameObject`], made on demand.

use std::cell::{Cell, OnceCell};
use std::mem::{ManuallyDrop, MaybeUninit};
use std::ptr::NonNull;
use std::sync::atomic::Ordering::Relaxed;

use super::thread::THREAD;
use ophid_bytecode::positions::Place;

use super::{FrameObject, interrupt, stack, tracing};
use crate::exceptions::Traceback;
use crate::memory::{Ref, Trace, Unowned, Visitor};
use crate::prelude::*;
use crate::types::code::{Code, CodeKind, Spot};
use crate::types::function::Function;

/// In this order, the fields that start as zero are cleared by aligned stores that do not overlap, so a short call can
/// read them back without a stall.
#[repr(C)]
pub struct Frame {
    /// Whoever ends the frame takes it out, with [`Frame::retire`].
    object: ManuallyDrop<Slot<Option<Obj<FrameObject>>>>,
    /// The address of its [`Variables`]. An odd word says instead that the slots follow the frame: it has their number
    /// above [`IS_INLINE`], and a bit for each that is borrowed from [`BORROWED_SHIFT`] on.
    variables: Cell<usize>,
    /// Kept alive by the caller, or by the generator.
    function: Ref<'static, Obj<Function>>,
    /// A [`Place`], or zero until the first statement. The evaluator stores where its instruction is instead.
    place: Cell<u32>,
    back: Cell<Option<NonNull<Frame>>>,
}

const IS_INLINE: usize = 1;
const BORROWED_SHIFT: u32 = 20;

/// The most slots that can follow a frame.
pub(super) const MOST_INLINE: usize = (1 << (BORROWED_SHIFT - 1)) - 1;

/// Where the variables of a frame are.
pub(super) struct Variables {
    /// For compiled code, a [`Word`] for each variable follows them.
    pub slots: Cell<NonNull<[Shared]>>,
    /// The generator that the frame is part of, which retires the frame before it goes.
    pub owner: Cell<Option<Unowned>>,
    /// What the evaluator runs, which stays the same even if the function gets other code.
    pub evaluated: OnceCell<Obj<Code>>,
    /// How many of the first slots hold no reference of their own, until the frame has an object.
    pub borrowed: Cell<usize>,
}

impl Variables {
    #[inline(always)]
    pub fn at(slots: NonNull<[Shared]>, evaluated: Option<Obj<Code>>) -> Self {
        let evaluated = evaluated.map_or_else(OnceCell::new, OnceCell::from);
        Variables { slots: Cell::new(slots), owner: Cell::new(None), evaluated, borrowed: Cell::new(0) }
    }
}

/// The content of a variable whose slot says that it is unboxed, or a part of the state of a loop.
pub(super) type Word = Cell<MaybeUninit<u64>>;

/// A variable that the collector and `locals()` can see while its function runs.
#[repr(transparent)]
pub struct Shared(pub(crate) Slot<Value>);

impl Shared {
    #[inline(always)]
    pub const fn unbound() -> Self {
        Shared(Slot::new(Value::UNBOUND))
    }
}

impl Trace for Shared {
    fn trace(&self, visit: &mut Visitor) {
        self.0.trace(visit);
    }

    fn release(&self) {
        self.0.set(Value::UNBOUND);
    }
}

impl Frame {
    /// # Safety
    /// The function outlives the frame, which is retired before it moves or goes, once it has been entered.
    #[inline(always)]
    pub(super) unsafe fn new(function: Ref<Obj<Function>>) -> Frame {
        Frame {
            // SAFETY: the caller's promise.
            function: unsafe { function.extended() },
            back: Cell::new(None),
            object: ManuallyDrop::new(Slot::new(None)),
            variables: Cell::new(IS_INLINE),
            place: Cell::new(0),
        }
    }

    /// # Safety
    /// `variables` and the slots that it points to outlive every use of the frame.
    #[inline(always)]
    pub(super) unsafe fn share(&self, variables: &Variables) {
        self.variables.set(std::ptr::from_ref(variables).expose_provenance());
    }

    /// # Safety
    /// That many slots, and then their words, follow the frame in a block whose provenance is exposed. Whoever ends the
    /// frame heeds which of them are `borrowed`.
    #[inline(always)]
    pub(super) unsafe fn share_inline(&self, count: usize, borrowed: usize) {
        self.variables.set(IS_INLINE | count << 1 | borrowed << BORROWED_SHIFT);
    }

    /// Whether a frame can be entered without [`check_limits`].
    #[inline(always)]
    pub(super) fn has_room(stack_position: usize) -> bool {
        THREAD.headroom.get() > 0 && stack_position >= stack::TRIPWIRE.load(Relaxed)
    }

    /// Makes this the innermost frame, unless that is one too many.
    ///
    /// # Safety
    /// On success, [`Frame::leave`] follows before any outer frame leaves.
    #[inline(always)]
    pub(super) unsafe fn enter(&self, stack_position: usize) -> PyResult<()> {
        if !Frame::has_room(stack_position) {
            self.prepare()?;
        }
        // SAFETY: the caller's promise.
        unsafe { self.push() };
        Ok(())
    }

    #[cold]
    #[inline(never)]
    fn prepare(&self) -> PyResult<()> {
        check_limits()?;
        tracing::tracer().filter(|_| tracing::is_on()).inspect(|tracer| (tracer.entered)(self));
        Ok(())
    }

    /// [`Frame::enter`] without its checks.
    ///
    /// # Safety
    /// Likewise.
    #[inline(always)]
    pub(super) unsafe fn push(&self) {
        THREAD.headroom.set(THREAD.headroom.get() - 1);
        self.back.set(THREAD.frame.replace(Some(NonNull::from(self))));
    }

    #[inline(always)]
    pub(super) fn leave(&self) {
        THREAD.frame.set(self.back.get());
        THREAD.headroom.set(THREAD.headroom.get() + 1);
    }

    /// Leaves a frame that lives on.
    #[inline(always)]
    pub(super) fn suspend(&self) {
        self.leave();
        self.unlink();
    }

    #[inline(always)]
    pub(super) fn unlink(&self) {
        self.back.set(None);
    }

    /// Enters or leaves several frames that are linked already, which gives back that much `headroom`.
    ///
    /// # Safety
    /// This frame leads back to the innermost one, or the other way round. Frames that are entered so are left again.
    #[inline(always)]
    pub(super) unsafe fn become_innermost(&self, headroom: isize) {
        THREAD.frame.set(Some(NonNull::from(self)));
        THREAD.headroom.set(THREAD.headroom.get() + headroom);
    }

    #[inline(always)]
    pub(crate) fn has_object(&self) -> bool {
        self.object.is_some()
    }

    pub(super) fn trace_object(&self, visit: &mut Visitor) {
        self.object.trace(visit);
    }

    /// Hands the variables to the frame's object, if anything else still holds that.
    pub(super) fn retire(&self, variables: impl FnOnce() -> Vec<Value>) {
        if let Some(object) = self.object.take() {
            let is_kept = object.as_value().reference_count() > Some(1);
            let (back, variables) =
                if is_kept { (self.back().map(Frame::object), variables()) } else { (None, Vec::new()) };
            object.detach(self.spot(), back, variables);
        }
    }

    /// Says which part of the Python source runs.
    #[inline(always)]
    pub fn move_to(&self, place: u32) {
        self.place.set(place);
    }

    /// What [`Frame::move_to`] was last told.
    #[inline(always)]
    pub fn place(&self) -> u32 {
        self.place.get()
    }

    pub fn spot(&self) -> Spot {
        match (self.evaluated(), self.place.get()) {
            (Some(code), place) => {
                code.inspector.and_then(|it| (it.spot_at)(code, place)).unwrap_or(Spot::start_of(code))
            }
            (None, 0) => Spot::start_of(&self.function.code.get()),
            (None, place) => Place(place).into(),
        }
    }

    pub fn current_line(&self) -> u32 {
        self.spot().line
    }

    /// The code that runs, if the evaluator runs it.
    pub fn evaluated(&self) -> Option<&Obj<Code>> {
        self.variables()?.evaluated.get()
    }

    #[inline(always)]
    fn variables(&self) -> Option<&Variables> {
        let word = self.variables.get();
        // SAFETY: the promise made to `share`.
        (word & IS_INLINE == 0).then(|| unsafe { &*std::ptr::with_exposed_provenance(word) })
    }

    #[inline(always)]
    pub fn running_function(&self) -> &Obj<Function> {
        &self.function
    }

    #[inline(always)]
    pub fn globals(&self) -> &Obj<Dict> {
        &self.function.globals
    }

    /// The caller's frame.
    pub fn back(&self) -> Option<&Frame> {
        // SAFETY: the link is set only while this frame runs, or is being retired, inside that caller, or while it is
        // in a chain of generators.
        self.back.get().map(|back| unsafe { back.as_ref() })
    }

    /// One for each of the code's variables, and then those that Python must not see.
    #[inline(always)]
    pub(super) fn slots(&self) -> &[Shared] {
        let inline = || {
            let start = std::ptr::with_exposed_provenance(std::ptr::from_ref(self).addr() + size_of::<Frame>());
            std::ptr::slice_from_raw_parts(start, self.variables.get() >> 1 & MOST_INLINE)
        };
        // SAFETY: the promise made to `share` or to `share_inline`.
        unsafe { &*self.variables().map_or_else(inline, |variables| variables.slots.get().as_ptr()) }
    }

    /// The words that follow the slots of compiled code.
    #[inline(always)]
    pub(super) fn words(&self) -> *const Word {
        std::ptr::with_exposed_provenance(self.slots().as_ptr_range().end.addr())
    }

    /// What is in a slot, which may be unbound.
    pub fn variable(&self, index: usize) -> Option<Value> {
        // SAFETY: only a slot that has a word is ever marked as unboxed, after the word has been written.
        Some(unsafe { super::locals::boxed(self.slots().get(index)?, self.words().wrapping_add(index)) })
    }

    /// Empties a slot, in a frame that borrows none.
    pub(super) fn take_variable(&self, index: usize) -> Value {
        let value = self.variable(index).unwrap_or(Value::UNBOUND);
        self.slots()[index].release();
        value
    }

    /// Gives each borrowed slot a reference of its own.
    pub(super) fn own_variables(&self) {
        let word = self.variables.get();
        let borrowed = match self.variables() {
            Some(variables) => 0..variables.borrowed.take(),
            None => {
                self.variables.set(word & ((1 << BORROWED_SHIFT) - 1));
                0..(word >> BORROWED_SHIFT).checked_ilog2().map_or(0, |last| last as usize + 1)
            }
        };
        let is_borrowed = |index: &usize| word & IS_INLINE == 0 || word >> BORROWED_SHIFT >> index & 1 == 1;
        borrowed.filter(is_borrowed).for_each(|index| std::mem::forget(self.slots()[index].get()));
    }

    /// Whether it is part of a generator or a coroutine.
    pub fn is_resumable(&self) -> bool {
        self.variables().is_some_and(|variables| variables.owner.get().is_some())
    }

    /// The generator or coroutine whose frame this is, unless that is being destroyed.
    pub(super) fn generator(&self) -> Option<Value> {
        self.variables()?.owner.get()?.upgrade()
    }

    /// The mapping that holds the names of a module or a class body. A function has none.
    pub fn namespace(&self) -> Option<Value> {
        let code = self.function.code.get();
        match code.kind {
            CodeKind::Function(_) => None,
            _ if code.parameters.count() == 0 => Some(self.globals().to_value()),
            _ => self.variable(0),
        }
    }

    pub fn object(&self) -> Obj<FrameObject> {
        self.object.get().unwrap_or_else(|| {
            self.own_variables();
            // SAFETY: `retire` detaches the object before the frame goes.
            let object = Obj::new(unsafe { FrameObject::attached(self) });
            self.object.set(Some(object.clone()));
            object
        })
    }

    /// Adds this frame to the traceback of the exception in flight, and gives that, unless it was only raised again.
    /// It stays in flight, and is not added a second time.
    pub fn record_new_exception(&self) -> Option<Obj<Exception>> {
        let is_new = !THREAD.pending_has_entry.get();
        self.record_exception();
        THREAD.pending_has_entry.set(true);
        THREAD.pending.get().filter(|_| is_new)
    }

    /// Adds this frame to the traceback of the exception in flight.
    #[cold]
    pub(crate) fn record_exception(&self) {
        if !THREAD.pending_has_entry.replace(false)
            && let Some(exception) = THREAD.pending.get()
        {
            let entry = Traceback::create(exception.traceback.take(), self.object(), self.spot());
            exception.traceback.set(Some(entry));
        }
    }
}

/// Fails if there can be no more frames, and serves interrupts.
#[cold]
#[inline(never)]
pub(super) fn check_limits() -> PyResult<()> {
    if THREAD.headroom.get() <= 0 {
        fail!(RecursionError, "maximum recursion depth exceeded");
    }
    stack::check("")?;
    interrupt::serve()
}
