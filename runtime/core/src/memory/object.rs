//! Heap objects, and typed handles to them.
//!
//! ```text
//! [attribute words…] [header] [payload] [tail…]
//!                    ^ the pointer
//! ```
//!
//! Attributes come before the header, so that any payload, of any size, can be subclassed.

use std::cell::Cell;
use std::marker::PhantomData;
use std::ops::Deref;
use std::ptr::NonNull;

use super::header::{Core, Header};
use super::{Handle, Locked, Ref, ShapeId, Trace, Value, Visitor, alloc, collector, destroy, shapes};
use crate::object::{Class, TypeDef};
use crate::{PyResult, error};

/// The Rust content of a Python object. Derive it.
pub trait Payload: Trace + Hooks + 'static {
    const CORE: Option<Core> = None;

    /// The type that [`Obj::new`] makes. Other types may have the same payload.
    fn def() -> &'static TypeDef;

    fn kind_cell() -> &'static KindCell<Self>;
}

/// What few payloads need to say about the end of their objects.
pub trait Hooks: Sized {
    /// Whether [`Hooks::finalize`] has work to do.
    #[inline(always)]
    fn needs_finalizing(&self) -> bool {
        false
    }

    /// Runs once, like `__del__`, while the object is still whole.
    fn finalize(_this: &Value) {}

    /// Takes a dying object out of the runtime's registries. Must not keep it.
    #[inline(always)]
    fn forget(_this: &Value, _: Internal) {}

    /// The number of words that follow the payload. Only `memory` can allocate any.
    #[inline(always)]
    fn tail_words(&self, _: Internal) -> usize {
        0
    }
}

/// Cannot be named outside the runtime, which keeps other crates from overriding the hooks that take it.
pub struct Internal(pub(super) ());

/// The number that identifies the payload type `T` in headers.
pub struct KindCell<T>(Locked<Cell<u16>>, PhantomData<fn(T) -> T>);

impl<T> KindCell<T> {
    pub const fn unassigned() -> Self {
        KindCell(Locked::new(Cell::new(0)), PhantomData)
    }
}

/// Zero, which no object has, until the first object of the type is made.
#[inline(always)]
fn kind_of<T: Payload>() -> u16 {
    match T::CORE {
        Some(core) => core as u16,
        None => T::kind_cell().0.get(),
    }
}

#[inline(always)]
fn assigned_kind<T: Payload>() -> u16 {
    static LAST: Locked<Cell<u16>> = Locked::new(Cell::new(Core::COUNT as u16));
    if kind_of::<T>() == 0 {
        LAST.set(LAST.get() + 1);
        T::kind_cell().0.set(LAST.get());
    }
    kind_of::<T>()
}

/// What the memory manager needs to know about a payload type.
pub(crate) struct Layout {
    pub kind: fn() -> u16,
    /// The bytes of the header and the payload.
    pub size: usize,
    pub(super) destroy: unsafe fn(NonNull<Header>),
    pub(super) trace: fn(&Value, &mut Visitor),
    pub(super) release: fn(&Value),
    pub(super) needs_finalizing: fn(&Value) -> bool,
    pub(super) finalize: fn(&Value),
}

impl Layout {
    /// The first test spares a call, and may err only towards the second.
    #[inline(always)]
    fn is_for<T: Payload>(&self) -> bool {
        std::ptr::eq(self, T::def().layout()) || (self.kind)() == assigned_kind::<T>()
    }

    pub const fn of<T: Payload>() -> &'static Layout {
        const {
            &Layout {
                kind: assigned_kind::<T>,
                size: body_words::<T>() * 8,
                destroy: destroy::routine::<T>(),
                trace: |object, visit| object.downcast::<T>().into_iter().for_each(|this| T::trace(this, visit)),
                release: |object| object.downcast::<T>().into_iter().for_each(|this| T::release(this)),
                needs_finalizing: |object| object.downcast::<T>().is_some_and(|this| this.needs_finalizing()),
                finalize: T::finalize,
            }
        }
    }
}

/// A value known to be an object with the payload `T`. Its class may be a subclass.
#[repr(transparent)]
pub struct Obj<T: Payload>(Value, PhantomData<T>);

// SAFETY: a transparent wrapper that clones only its `Value`.
unsafe impl<T: Payload> Handle for Obj<T> {}

#[inline(always)]
pub(super) const fn body_words<T>() -> usize {
    (size_of::<Header>() + size_of::<T>()).div_ceil(8)
}

impl<T: Payload> Obj<T> {
    /// An instance of the payload's own type.
    #[inline]
    pub fn new(payload: T) -> Self {
        Self::new_inline(payload)
    }

    /// [`Obj::new`] for a hot path, where the payload is to be built in place rather than copied there.
    #[inline(always)]
    pub fn new_inline(payload: T) -> Self {
        match T::CORE {
            Some(core) => Self::allocate(payload, core.shape(), core.words(), T::HOLDS_OBJECTS),
            None => Self::with_shape_inline(T::def().shape(), payload),
        }
    }

    /// For a large payload, which is made only once its block is there, and so need not be copied. `shape` is that of a
    /// built-in type with this payload, and `tail` the size of what follows that.
    #[inline(always)]
    pub(crate) fn built_in_place(shape: ShapeId, tail: usize, payload: impl FnOnce() -> T) -> Self {
        let words = shapes::info(shape).words as usize;
        let (block, payload) = (alloc::allocate(words + body_words::<T>() + tail), payload());
        assert!(payload.tail_words(Internal(())) == tail);
        // SAFETY: the block is new, and of that size.
        unsafe { Self::build(block.cast(), payload, shape, words, true) }
    }

    /// An instance of `class`, as `__new__` makes one. Fails if the class has another payload.
    pub fn with_class(class: &Obj<Class>, payload: T) -> PyResult<Self> {
        Ok(Self::with_shape(Self::shape_for(class)?, payload))
    }

    /// An instance of a built-in type that has this payload.
    pub fn with_def(def: &'static TypeDef, payload: T) -> Self {
        assert!(def.layout().is_for::<T>());
        Self::with_shape(def.shape(), payload)
    }

    pub(super) fn shape_for(class: &Obj<Class>) -> PyResult<ShapeId> {
        if !class.def().layout().is_for::<T>() {
            let (base, name, native) = (T::def().name(), class.name(), class.def().name());
            return Err(error!(TypeError, "{base}.__new__({name}) is not safe, use {native}.__new__()"));
        }
        Ok(class.instance_shape())
    }

    /// `shape` must be one for this payload.
    #[inline]
    pub(crate) fn with_shape(shape: ShapeId, payload: T) -> Self {
        Self::with_shape_inline(shape, payload)
    }

    #[inline(always)]
    fn with_shape_inline(shape: ShapeId, payload: T) -> Self {
        let info = shapes::info(shape);
        debug_assert_eq!((info.layout.kind)(), assigned_kind::<T>());
        if info.counts_class {
            std::mem::forget(info.class().clone());
        }
        Self::allocate(payload, shape, info.words as usize, T::HOLDS_OBJECTS || info.words > 0 || info.counts_class)
    }

    /// The tail is left for the caller to write, before anything can read it.
    #[inline(always)]
    pub(super) fn allocate(payload: T, shape: ShapeId, words: usize, track: bool) -> Self {
        let block = alloc::allocate(words + body_words::<T>() + payload.tail_words(Internal(())));
        // SAFETY: the block is new, and of that size.
        unsafe { Self::build(block.cast(), payload, shape, words, track) }
    }

    /// [`Obj::with_shape`] for a class that the program defines and a payload with no tail, if that takes no call.
    #[inline(always)]
    pub(crate) fn with_shape_quickly(shape: ShapeId, payload: T) -> Option<Self> {
        let info = shapes::info(shape);
        if !info.counts_class || !collector::has_room() || payload.tail_words(Internal(())) > 0 {
            return None;
        }
        let block = alloc::allocate_quickly(info.words as usize + body_words::<T>())?;
        std::mem::forget(info.class().clone());
        // SAFETY: the block is new and of that size, and nothing since the test has tracked an object.
        unsafe {
            let object = Self::build(block.cast(), payload, shape, info.words as usize, false);
            std::hint::assert_unchecked(collector::has_room());
            collector::track(object.0.pointer());
            Some(object)
        }
    }

    /// # Safety
    /// The block is new, and has room for the attribute words, the header, the payload and its tail.
    #[inline(always)]
    unsafe fn build(block: NonNull<u64>, payload: T, shape: ShapeId, words: usize, track: bool) -> Self {
        const { assert!(align_of::<T>() <= 8, "a payload is aligned to eight bytes: box what needs more") };
        // SAFETY: the caller's promise, and all of those are aligned to a word.
        unsafe {
            clear_words(block, words);
            let header = block.add(words).cast::<Header>();
            header.write(Header::new(assigned_kind::<T>(), shape));
            header.add(1).cast::<T>().write(payload);
            if track {
                collector::track(header);
            }
            Obj(Value::from_header(header), PhantomData)
        }
    }

    #[inline(always)]
    pub fn is(&self, other: &impl Handle) -> bool {
        self.0.is(other.as_value())
    }

    #[inline(always)]
    pub fn to_value(&self) -> Value {
        Value::from(self.clone())
    }

    #[inline(always)]
    fn header(&self) -> &Header {
        // SAFETY: an `Obj` is always on the heap, and keeps its object alive.
        unsafe { self.0.pointer().as_ref() }
    }
}

/// A call of `memset` costs more than the few stores that most objects need.
#[inline(always)]
unsafe fn clear_words(block: NonNull<u64>, words: usize) {
    for index in 0..words {
        // SAFETY: the caller allocated these words.
        unsafe { block.add(index).write_volatile(0) };
    }
}

impl<T: Payload> Deref for Obj<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        // SAFETY: the kind in the header said that a `T` follows it.
        unsafe { self.0.pointer().add(1).cast().as_ref() }
    }
}

impl<T: Payload> Clone for Obj<T> {
    #[inline(always)]
    fn clone(&self) -> Self {
        self.header().retain();
        // SAFETY: the copy owns the reference just added.
        Obj(unsafe { Value::from_header(self.0.pointer()) }, PhantomData)
    }
}

impl<T: Payload> From<Obj<T>> for Value {
    #[inline(always)]
    fn from(object: Obj<T>) -> Value {
        object.0
    }
}

impl Value {
    /// A new instance of the payload's own type.
    #[inline]
    pub fn new<T: Payload>(payload: T) -> Value {
        Obj::new(payload).0
    }

    /// The object, if it has this payload: an instance of the type or of a subclass.
    #[inline(always)]
    pub fn downcast<T: Payload>(&self) -> Option<&Obj<T>> {
        // SAFETY: `Obj` is transparent, and the kind proves the payload.
        (self.header()?.kind() == kind_of::<T>()).then(|| unsafe { &*std::ptr::from_ref(self).cast() })
    }

    /// The payload of an object that is exactly of its type, and that nothing else holds. As for any value that is
    /// replaced, nothing may be borrowing it.
    #[inline(always)]
    pub(crate) fn unique_payload<T: Payload>(&mut self) -> Option<&mut T> {
        let is_unique = self.exact::<T>().is_some() && self.own_reference_count() == Some(1) && !self.is_mirrored();
        // SAFETY: the payload follows the header, and the only reference to it is borrowed mutably.
        is_unique.then(|| unsafe { self.pointer().add(1).cast::<T>().as_mut() })
    }

    /// The object, if its class is exactly the payload's own type.
    #[inline(always)]
    pub fn exact<T: Payload>(&self) -> Option<&Obj<T>> {
        match T::CORE {
            // Classes and functions have more than one shape.
            Some(Core::Type | Core::Function) | None => self.downcast().filter(|_| self.has_class(T::def().class())),
            // SAFETY: `Obj` is transparent, and a core shape proves the payload.
            Some(core) => (self.heap_shape()? == core.shape()).then(|| unsafe { &*std::ptr::from_ref(self).cast() }),
        }
    }

    /// [`Value::downcast`] by value, which gives the value back on failure.
    #[inline(always)]
    pub fn into_obj<T: Payload>(self) -> Result<Obj<T>, Value> {
        if self.downcast::<T>().is_some() { Ok(Obj(self, PhantomData)) } else { Err(self) }
    }
}

impl<'a, T: Payload> Ref<'a, Obj<T>> {
    /// The payload, for as long as the object is borrowed.
    #[inline(always)]
    pub(crate) fn content(self) -> &'a T {
        // SAFETY: the payload is in the object, which lives for `'a`.
        unsafe { &*std::ptr::from_ref::<T>(&self) }
    }
}

impl<'a> Ref<'a> {
    /// # Safety
    /// The object has this payload.
    #[inline(always)]
    pub(crate) unsafe fn cast<T: Payload>(self) -> Ref<'a, Obj<T>> {
        // SAFETY: the caller's promise, and both are the same word.
        unsafe { std::mem::transmute::<Ref<'a>, Ref<'a, Obj<T>>>(self) }
    }

    /// [`Value::downcast`] for as long as the object is borrowed, rather than this word.
    #[inline(always)]
    pub(crate) fn payload<T: Payload>(self) -> Option<&'a T> {
        // SAFETY: the payload is in the object, which lives for `'a`.
        self.downcast::<T>().map(|object| unsafe { &*std::ptr::from_ref::<T>(object) })
    }

    /// Likewise for [`Value::exact`].
    #[inline(always)]
    pub(crate) fn exact_payload<T: Payload>(self) -> Option<&'a T> {
        // SAFETY: as in `payload`.
        self.exact::<T>().map(|object| unsafe { &*std::ptr::from_ref::<T>(object) })
    }
}

/// A pointer that does not keep its object alive, for registries that an object leaves when it dies.
#[derive(Clone, Copy)]
pub(crate) struct Unowned(Ref<'static>);

impl Unowned {
    /// The object's payload must remove every copy of the result when it is dropped.
    pub fn new(object: &Value) -> Self {
        // SAFETY: the memory stays until the payload has been dropped, and `upgrade` sees a dying object as gone.
        Unowned(unsafe { object.borrowed().extended() })
    }

    pub fn upgrade(self) -> Option<Value> {
        (self.0.header()?.count() > 0).then(|| Value::clone(&self.0))
    }

    pub fn identity(self) -> u64 {
        self.0.word()
    }

    /// Reads the payload even if the object is dying. `read` must not run Python code.
    pub(crate) fn inspect<T: Payload, R>(self, read: impl FnOnce(&T) -> R) -> Option<R> {
        self.0.downcast::<T>().map(|object| read(object))
    }

    pub fn points_to<T: Payload>(self, payload: &T) -> bool {
        self.0.word() as usize + size_of::<Header>() == std::ptr::from_ref(payload).addr()
    }
}
