//! A Python value in one word.
//!
//! | Top 16 bits | Meaning |
//! |---|---|
//! | `0000` | A pointer to a counted object. Never zero, so `Option<Value>` and `PyResult` are one word too. |
//! | `0001` | A singleton. |
//! | `0002` to `FFF2` | A float, plus 2⁴⁹. A NaN lives on the heap, which keeps its identity and its bits. |
//! | `FFF8` to `FFFF` | An integer of 51 bits, plus a bias that keeps the order of the words. |

use std::marker::PhantomData;
use std::num::NonZeroU64;
use std::ops::Deref;
use std::ptr::NonNull;

use super::header::{Core, Flag, Header};
use super::{Locked, ShapeId, destroy};

const SINGLETON: u64 = 1 << 48;
const FLOAT_OFFSET: u64 = 1 << 49;
const INT_FLOOR: u64 = 0xFFF8 << 48;
const INT_ZERO: u64 = 0xFFFC << 48;

#[repr(transparent)]
pub struct Value(NonZeroU64, PhantomData<*const Header>);

const _: () = assert!(size_of::<crate::PyResult>() == 8 && size_of::<usize>() == 8);

impl Value {
    pub const FALSE: Value = Value::immediate(SINGLETON);
    pub const TRUE: Value = Value::immediate(SINGLETON + 1);
    pub const NONE: Value = Value::immediate(SINGLETON + 2);
    pub const NOT_IMPLEMENTED: Value = Value::immediate(SINGLETON + 3);
    pub const ELLIPSIS: Value = Value::immediate(SINGLETON + 4);
    /// Marks an empty variable. Python code never sees it.
    pub const UNBOUND: Value = Value::immediate(SINGLETON + 5);

    /// Mark a variable of compiled code whose content is a machine word: signed, unsigned, or a float.
    pub(crate) const UNBOXED_INT: Value = Value::immediate(SINGLETON + 6);
    pub(crate) const UNBOXED_WORD: Value = Value::immediate(SINGLETON + 7);
    pub(crate) const UNBOXED_FLOAT: Value = Value::immediate(SINGLETON + 8);

    /// The integers that need no allocation. Each is exact as a float too.
    pub const SMALL_INTS: std::ops::Range<i64> = -(1 << 50)..1 << 50;

    #[inline(always)]
    const fn immediate(word: u64) -> Value {
        // SAFETY: each caller passes a word above the range of pointers, which is not zero and owns nothing.
        unsafe {
            std::hint::assert_unchecked(word >> 48 != 0);
            Value(NonZeroU64::new_unchecked(word), PhantomData)
        }
    }

    /// Takes over one reference.
    ///
    /// # Safety
    /// `header` starts a live object, and the caller gives up a reference to it or never drops the result.
    #[inline(always)]
    pub(super) unsafe fn from_header(header: NonNull<Header>) -> Value {
        let word = header.expose_provenance().get() as u64;
        // SAFETY: the pointer is not null, and user-space addresses have 48 bits on every supported system.
        unsafe {
            std::hint::assert_unchecked(word >> 48 == 0);
            Value(NonZeroU64::new_unchecked(word), PhantomData)
        }
    }

    #[inline(always)]
    pub fn none_ref() -> &'static Value {
        static NONE: Locked<Value> = Locked::new(Value::NONE);
        &NONE
    }

    /// The word itself: equal for two values exactly when they are the same object.
    #[inline(always)]
    pub const fn identity(&self) -> u64 {
        self.0.get()
    }

    #[inline(always)]
    pub fn is(&self, other: &Value) -> bool {
        self.0 == other.0
    }

    #[inline(always)]
    pub fn is_none(&self) -> bool {
        self.identity() == SINGLETON + 2
    }

    #[inline(always)]
    pub fn is_not_implemented(&self) -> bool {
        self.identity() == SINGLETON + 3
    }

    #[inline(always)]
    pub fn is_unbound(&self) -> bool {
        self.identity() == SINGLETON + 5
    }

    #[inline(always)]
    pub const fn from_bool(truth: bool) -> Value {
        Value::immediate(SINGLETON + truth as u64)
    }

    #[inline(always)]
    pub fn as_bool(&self) -> Option<bool> {
        (self.identity() >> 1 == SINGLETON >> 1).then_some(self.identity() & 1 == 1)
    }

    /// `None` outside [`Value::SMALL_INTS`].
    #[inline(always)]
    pub fn small_int(int: i64) -> Option<Value> {
        let word = INT_ZERO.wrapping_add(int as u64);
        if word >= INT_FLOOR { Some(Value::immediate(word)) } else { None }
    }

    /// An exact `int` within [`Value::SMALL_INTS`], which is never on the heap. Not a `bool`.
    #[inline(always)]
    pub fn as_small_int(&self) -> Option<i64> {
        (self.identity() >= INT_FLOOR).then_some(self.identity().wrapping_sub(INT_ZERO) as i64)
    }

    /// `None` for a NaN.
    #[inline(always)]
    pub fn plain_float(float: f64) -> Option<Value> {
        if float.is_nan() {
            return None;
        }
        let word = float.to_bits().wrapping_add(FLOAT_OFFSET);
        // SAFETY: the bits of a float other than NaN are at most 0xFFF0 << 48. This lets later tests fold away.
        unsafe { std::hint::assert_unchecked(word.wrapping_sub(FLOAT_OFFSET) < INT_FLOOR - FLOAT_OFFSET) };
        Some(Value::immediate(word))
    }

    /// An exact `float` other than NaN.
    #[inline(always)]
    pub fn as_plain_float(&self) -> Option<f64> {
        let bits = self.identity().wrapping_sub(FLOAT_OFFSET);
        (bits < INT_FLOOR - FLOAT_OFFSET).then_some(f64::from_bits(bits))
    }

    /// Gives up this reference for a borrow. `None` if it was the only one.
    ///
    /// # Safety
    /// The result is not used once Python code has run.
    #[inline(always)]
    pub(crate) unsafe fn into_lent(self) -> Option<Ref<'static>> {
        self.header().is_none_or(|header| header.count() > 1).then_some(Ref(self.0, PhantomData))
    }

    /// Drops it if that takes no call, and gives it back otherwise.
    #[inline(always)]
    pub fn release_quickly(self) -> Result<(), Value> {
        let this = std::mem::ManuallyDrop::new(self);
        // SAFETY: if the reference is given up, the value is not dropped.
        if unsafe { this.release_unless_last() } { Ok(()) } else { Err(std::mem::ManuallyDrop::into_inner(this)) }
    }

    /// Gives up this reference unless it is the only one, and tells whether it did.
    ///
    /// # Safety
    /// If it did, the value is neither used nor dropped afterwards.
    #[inline(always)]
    pub(super) unsafe fn release_unless_last(&self) -> bool {
        self.header().is_none_or(|header| header.release_unless_last())
    }

    #[inline(always)]
    pub fn is_heap(&self) -> bool {
        self.identity() >> 48 == 0
    }

    /// Dangles unless the value is on the heap.
    #[inline(always)]
    pub(super) fn pointer(&self) -> NonNull<Header> {
        // SAFETY: the word is not zero.
        unsafe { NonNull::new_unchecked(std::ptr::with_exposed_provenance_mut(self.identity() as usize)) }
    }

    #[inline(always)]
    pub(super) fn header(&self) -> Option<&Header> {
        // SAFETY: this value holds a reference to the object, which keeps it alive.
        if self.is_heap() { Some(unsafe { self.pointer().as_ref() }) } else { None }
    }

    /// The shape, if the value is on the heap.
    #[inline(always)]
    pub fn heap_shape(&self) -> Option<ShapeId> {
        self.header().map(|header| header.shape.get())
    }

    /// Tells the value's class, and where its attributes are.
    #[inline]
    pub fn shape(&self) -> ShapeId {
        self.heap_shape().unwrap_or_else(|| {
            match self.identity() {
                INT_FLOOR.. => Core::Int,
                FLOAT_OFFSET.. => Core::Float,
                word => match word - SINGLETON {
                    0 | 1 => Core::Bool,
                    3 => Core::NotImplementedType,
                    4 => Core::EllipsisType,
                    _ => Core::NoneType,
                },
            }
            .shape()
        })
    }

    /// With those that C holds. `None` for a value that is not counted.
    #[inline]
    pub fn reference_count(&self) -> Option<usize> {
        let foreign = if self.is_mirrored() { (crate::object::foreign::bridge().references)(self) } else { 0 };
        self.own_reference_count().map(|count| count.saturating_add_signed(foreign))
    }

    pub(crate) fn has_flag(&self, flag: Flag) -> bool {
        self.header().is_some_and(|header| header.has(flag))
    }

    #[inline]
    pub(crate) fn set_flag(&self, flag: Flag, on: bool) {
        if let Some(header) = self.header() {
            header.set(flag, on);
        }
    }
}

impl Clone for Value {
    #[inline(always)]
    fn clone(&self) -> Self {
        if let Some(header) = self.header() {
            header.retain();
        }
        Value(self.0, PhantomData)
    }
}

impl Drop for Value {
    #[inline(always)]
    fn drop(&mut self) {
        if self.header().is_some_and(Header::release) {
            // SAFETY: that was the last reference.
            unsafe { destroy::destroy(self.pointer()) }
        }
    }
}

impl Default for Value {
    #[inline(always)]
    fn default() -> Self {
        Value::NONE
    }
}

/// An owner of one reference: [`Value`] or [`Obj`](super::Obj).
///
/// # Safety
/// The type is a transparent wrapper of `Value`, and cloning it runs no other code.
pub unsafe trait Handle: Clone {
    #[inline(always)]
    fn as_value(&self) -> &Value {
        // SAFETY: the contract of the trait.
        unsafe { &*std::ptr::from_ref(self).cast() }
    }

    #[inline(always)]
    fn borrowed(&self) -> Ref<'_, Self> {
        Ref(self.as_value().0, PhantomData)
    }
}

// SAFETY: it is `Value` itself.
unsafe impl Handle for Value {}

/// A borrowed handle that is passed as the word itself, where `&T` would force it out of its register.
#[repr(transparent)]
pub struct Ref<'a, T: Handle = Value>(NonZeroU64, PhantomData<&'a T>);

impl<T: Handle> Ref<'_, T> {
    /// Forgets what keeps the object alive.
    ///
    /// # Safety
    /// The object is alive whenever the result is dereferenced.
    #[inline(always)]
    pub(crate) unsafe fn extended<'b>(self) -> Ref<'b, T> {
        Ref(self.0, PhantomData)
    }

    /// The identity, which may be read even if the object is gone.
    #[inline(always)]
    pub(crate) fn word(self) -> u64 {
        self.0.get()
    }
}

impl Ref<'static> {
    pub(crate) const NONE: Self = Ref(NonZeroU64::new(SINGLETON + 2).unwrap(), PhantomData);

    pub(crate) const ELLIPSIS: Self = Ref(NonZeroU64::new(SINGLETON + 4).unwrap(), PhantomData);

    /// A value on the heap is leaked.
    #[inline(always)]
    pub(crate) fn immediate(value: Value) -> Self {
        Ref(std::mem::ManuallyDrop::new(value).0, PhantomData)
    }
}

impl<T: Handle> Clone for Ref<'_, T> {
    #[inline(always)]
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: Handle> Copy for Ref<'_, T> {}

impl<T: Handle> Deref for Ref<'_, T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        // SAFETY: the word was copied from a `T`, which has the same layout and outlives this borrow.
        unsafe { &*std::ptr::from_ref(self).cast() }
    }
}

#[cfg(test)]
mod tests {
    use super::Value;

    #[test]
    fn small_integers_keep_their_value_and_order() {
        let (least, most) = (Value::SMALL_INTS.start, Value::SMALL_INTS.end - 1);
        let values = [least, -1, 0, 1, most].map(|int| (int, Value::small_int(int).unwrap()));
        assert!(values.iter().all(|(int, value)| value.as_small_int() == Some(*int)));
        assert!(values.iter().all(|(_, value)| value.as_plain_float().is_none() && !value.is_heap()));
        assert!(values.is_sorted_by_key(|(_, value)| value.identity()));
        assert!([i64::MIN, least - 1, most + 1, i64::MAX].iter().all(|int| Value::small_int(*int).is_none()));
    }

    #[test]
    fn floats_keep_their_bits() {
        for float in [0.0, -0.0, 5e-324, f64::MAX, f64::MIN, f64::INFINITY, f64::NEG_INFINITY] {
            let value = Value::plain_float(float).unwrap();
            assert_eq!(value.as_plain_float().map(f64::to_bits), Some(float.to_bits()));
            assert!(value.as_small_int().is_none() && value.as_bool().is_none() && !value.is_heap());
        }
        assert!(Value::plain_float(f64::NAN).is_none());
    }
}
