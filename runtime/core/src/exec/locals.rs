//! The variables and loops of compiled code. Each has a slot in the frame, which is up to date whenever Python could look.

use std::cell::Cell;
use std::mem::{MaybeUninit, forget};

use super::frame::Word;
use super::token::{Owned, Py};
use super::{Frame, Shared};
use crate::memory::Ref;
use crate::prelude::*;
use crate::types::int::IntRef;

/// How many words a loop has after those of the variables.
pub(super) const LOOP_WORDS: usize = 3;

/// Hands out each slot of a frame once: the variables in their order, and the loops in theirs.
pub struct Slots<'f> {
    variables: &'f [Shared],
    sources: &'f [Shared],
    words: *const Word,
    next_variable: usize,
    next_loop: usize,
    /// A bit for each parameter that holds no reference of its own.
    borrowed: usize,
    /// A bit for each variable that may be unboxed already.
    unboxed: usize,
    /// The words are all initialised, and the loops may be under way.
    is_resumed: bool,
}

impl<'f> Slots<'f> {
    /// # Safety
    /// The `slots` are a frame's, with a word for each of the first `variables` and [`LOOP_WORDS`] for each other after
    /// them. The other arguments say the truth about them, and nothing else hands them out.
    #[inline(always)]
    pub(super) unsafe fn new(
        slots: *const [Shared],
        variables: usize,
        [borrowed, unboxed]: [usize; 2],
        is_resumed: bool,
    ) -> Self {
        let words = slots.cast::<Word>().wrapping_add(slots.len());
        // SAFETY: the caller's promise.
        let (variables, sources) = unsafe { &*slots }.split_at(variables);
        Slots { variables, sources, words, next_variable: 0, next_loop: 0, borrowed, unboxed, is_resumed }
    }

    #[inline(always)]
    fn next(&mut self) -> (usize, &'f Shared, bool, bool) {
        let index = self.next_variable;
        self.next_variable += 1;
        let has = |mask: usize| index < usize::BITS as usize && mask >> index & 1 == 1;
        (index, &self.variables[index], has(self.borrowed), has(self.unboxed))
    }

    #[inline(always)]
    pub fn local(&mut self) -> Local<'f> {
        let (_, slot, is_borrowed, is_unboxed) = self.next();
        assert!(!is_unboxed);
        Local { slot, is_borrowed }
    }

    #[inline(always)]
    pub fn unboxed<T: Numeric>(&mut self) -> Unboxed<'f, T> {
        let (index, slot, is_borrowed, is_unboxed) = self.next();
        assert!(!is_borrowed && (is_unboxed || !self.is_resumed));
        // SAFETY: each variable has a word.
        let word = unsafe { &*self.words.add(index) };
        // SAFETY: that of an unboxed parameter, or of a generator, has been written.
        let known = is_unboxed.then(|| unsafe { T::from_word(slot.0.lend(), || word.get().assume_init()) }).flatten();
        Unboxed { slot, word, known: Cell::new(known.unwrap_or(T::ZERO)) }
    }

    #[inline(always)]
    pub fn rounds(&mut self) -> Loop<'f> {
        let source = &self.sources[self.next_loop];
        // SAFETY: each loop has these words.
        let words = unsafe {
            &*self.words.add(self.variables.len() + self.next_loop * LOOP_WORDS).cast::<[Word; LOOP_WORDS]>()
        };
        self.next_loop += 1;
        // SAFETY: those of a generator have been written.
        let read = |index: usize| unsafe { words[index].get().assume_init() as i64 };
        let known = |index: usize| Cell::new(if self.is_resumed { read(index) } else { 0 });
        Loop { source, words, position: known(0), limit: known(1), step: known(2) }
    }
}

/// A variable that holds any object.
pub struct Local<'f> {
    slot: &'f Shared,
    is_borrowed: bool,
}

impl Local<'_> {
    /// What Python code displaces meanwhile lives until the frame ends.
    #[inline(always)]
    pub(crate) fn word(&self) -> Ref<'_> {
        // SAFETY: compiled code changes the slot only through `&mut self`.
        unsafe { self.slot.0.lend() }
    }

    #[inline(always)]
    pub(crate) fn slot(&mut self) -> &Shared {
        assert!(!self.is_borrowed);
        self.slot
    }
}

/// An `int` or a `float`, where the compiler cannot tell which.
#[derive(Clone, Copy)]
pub enum Number {
    Int(i64),
    Float(f64),
}

impl Default for Number {
    #[inline(always)]
    fn default() -> Self {
        Number::ZERO
    }
}

impl From<Number> for Value {
    #[inline(always)]
    fn from(number: Number) -> Value {
        match number {
            Number::Int(int) => int.into(),
            Number::Float(float) => float.into(),
        }
    }
}

/// A Python number in machine words.
pub trait Numeric: Copy + Into<Value> {
    const ZERO: Self;
    /// Whether all its values have the same mark.
    const HAS_ONE_MARK: bool;
    fn unbox(object: Ref) -> Option<Self>;

    /// `None` if it is of another type, or NaN.
    #[inline(always)]
    fn from_number(number: Number) -> Option<Self> {
        let (mark, word) = number.to_word();
        Self::from_word(mark.borrowed(), || word).filter(|_| !matches!(number, Number::Float(float) if float.is_nan()))
    }
    /// What its slot and its word get.
    fn to_word(self) -> (Value, u64);
    /// Reads the word only if the mark is one of its own.
    fn from_word(mark: Ref, word: impl FnOnce() -> u64) -> Option<Self>;
}

#[cold]
#[inline(never)]
fn large_int(object: Ref) -> Option<i64> {
    IntRef::exact(&object)?.to_i64()
}

impl Numeric for i64 {
    const ZERO: Self = 0;
    const HAS_ONE_MARK: bool = true;

    #[inline(always)]
    fn unbox(object: Ref) -> Option<Self> {
        object.as_small_int().or_else(|| {
            std::hint::cold_path();
            large_int(object)
        })
    }

    #[inline(always)]
    fn to_word(self) -> (Value, u64) {
        (Value::UNBOXED_INT, self as u64)
    }

    #[inline(always)]
    fn from_word(mark: Ref, word: impl FnOnce() -> u64) -> Option<Self> {
        mark.is(&Value::UNBOXED_INT).then(|| word() as i64)
    }
}

/// A variable holds only those that fit in a word, with a sign or without.
impl Numeric for i128 {
    const ZERO: Self = 0;
    const HAS_ONE_MARK: bool = false;

    #[inline(always)]
    fn unbox(object: Ref) -> Option<Self> {
        object.as_small_int().map(i128::from).or_else(|| IntRef::exact(&object)?.to_i128())
    }

    #[inline(always)]
    fn to_word(self) -> (Value, u64) {
        (if self < 0 { Value::UNBOXED_INT } else { Value::UNBOXED_WORD }, self as u64)
    }

    #[inline(always)]
    fn from_word(mark: Ref, word: impl FnOnce() -> u64) -> Option<Self> {
        if mark.is(&Value::UNBOXED_WORD) { Some(word().into()) } else { i64::from_word(mark, word).map(i128::from) }
    }
}

impl Numeric for f64 {
    const ZERO: Self = 0.0;
    const HAS_ONE_MARK: bool = true;

    #[inline(always)]
    fn unbox(object: Ref) -> Option<Self> {
        object.as_plain_float()
    }

    #[inline(always)]
    fn to_word(self) -> (Value, u64) {
        (Value::UNBOXED_FLOAT, self.to_bits())
    }

    #[inline(always)]
    fn from_word(mark: Ref, word: impl FnOnce() -> u64) -> Option<Self> {
        mark.is(&Value::UNBOXED_FLOAT).then(|| f64::from_bits(word()))
    }
}

impl Numeric for Number {
    const ZERO: Self = Number::Int(0);
    const HAS_ONE_MARK: bool = false;

    #[inline(always)]
    fn unbox(object: Ref) -> Option<Self> {
        object.as_plain_float().map(Number::Float).or_else(|| i64::unbox(object).map(Number::Int))
    }

    #[inline(always)]
    fn to_word(self) -> (Value, u64) {
        match self {
            Number::Int(int) => int.to_word(),
            Number::Float(float) => float.to_word(),
        }
    }

    #[inline(always)]
    fn from_word(mark: Ref, word: impl FnOnce() -> u64) -> Option<Self> {
        if mark.is(&Value::UNBOXED_FLOAT) {
            f64::from_word(mark, word).map(Number::Float)
        } else {
            i64::from_word(mark, word).map(Number::Int)
        }
    }
}

/// The content of a slot as an object.
///
/// # Safety
/// If the slot is marked as unboxed, `word` is its word.
#[inline]
pub(super) unsafe fn boxed(slot: &Shared, word: *const Word) -> Value {
    // SAFETY: the caller's promise.
    let (mark, word) = unsafe { (slot.0.lend(), || (*word).get().assume_init()) };
    (Number::from_word(mark, word).map(Value::from))
        .or_else(|| i128::from_word(mark, word).map(Value::from))
        .unwrap_or_else(|| slot.get())
}

/// A variable that holds a number. Stores go to the frame at once, and reads come from a register.
pub struct Unboxed<'f, T> {
    slot: &'f Shared,
    word: &'f Word,
    known: Cell<T>,
}

impl<T: Numeric> Unboxed<'_, T> {
    /// What was last stored or [loaded](Self::load).
    #[inline(always)]
    pub fn get(&self) -> T {
        self.known.get()
    }

    /// Reads the frame, which Python code may have changed. `None` if the variable is unbound or holds something else.
    #[inline(always)]
    pub fn load(&self) -> Option<T> {
        super::side_exit::holds()?;
        // SAFETY: the word is written before the mark.
        let marked = unsafe { T::from_word(self.slot.0.lend(), || self.word.get().assume_init()) };
        marked.or_else(|| unbox_slot(self.slot, self.word)).inspect(|number| self.known.set(*number))
    }

    #[inline(always)]
    pub fn set(&self, number: T) {
        let (mark, word) = number.to_word();
        self.word.set(MaybeUninit::new(word));
        // Only a store through `f_locals` can have put an object here, which is then leaked.
        forget(self.slot.0.replace(mark));
        self.known.set(number);
    }

    /// [`Unboxed::set`], where no Python code has run since the last store or load.
    #[inline(always)]
    pub fn update(&self, number: T) {
        if T::HAS_ONE_MARK {
            self.word.set(MaybeUninit::new(number.to_word().1));
            self.known.set(number);
        } else {
            self.set(number);
        }
    }

    #[inline(always)]
    pub fn clear(&self) {
        forget(self.slot.unbind());
    }

    /// Whatever it holds, which may be unbound.
    #[inline(always)]
    pub(crate) fn object(&self) -> Value {
        // SAFETY: that is its word.
        unsafe { boxed(self.slot, self.word) }
    }
}

#[cold]
#[inline(never)]
fn unbox_slot<T: Numeric>(slot: &Shared, word: &Word) -> Option<T> {
    let content = Owned::new(slot.get());
    let number = T::unbox(content.value().borrowed())?;
    let (mark, bits) = number.to_word();
    let kept: Value = T::from_word(mark.borrowed(), || bits)?.into();
    let kept = Owned::new(kept);
    (ops::compare_without_code(CompareOp::Eq, kept.value(), content.value()) == Some(true)).then(|| {
        word.set(MaybeUninit::new(bits));
        Owned::new(slot.0.replace(mark));
        number
    })
}

/// The state of a `for` loop.
pub struct Loop<'f> {
    /// A sequence, an iterator, or [`Loop::RANGE`].
    source: &'f Shared,
    words: &'f [Word; LOOP_WORDS],
    position: Cell<i64>,
    limit: Cell<i64>,
    step: Cell<i64>,
}

/// A loop's numbers.
#[derive(Clone, Copy)]
pub(crate) struct Cursor {
    /// The next number of a range, or else how many items have been given.
    pub position: i64,
    /// The end of a range, or else the first count of the `enumerate` that the loop stands in for.
    pub limit: i64,
    /// Of a range, and zero for an `enumerate`. Otherwise one.
    pub step: i64,
}

impl Loop<'_> {
    /// No iterable is this.
    pub(crate) const RANGE: Value = Value::ELLIPSIS;

    /// Gives the source of an earlier run, which is mostly unbound.
    #[inline(always)]
    pub(crate) fn start(&self, source: Value, Cursor { position, limit, step }: Cursor) -> Value {
        self.move_to(position);
        self.limit.set(limit);
        self.step.set(step);
        self.words[1].set(MaybeUninit::new(limit as u64));
        self.words[2].set(MaybeUninit::new(step as u64));
        self.source.0.replace(source)
    }

    #[inline(always)]
    pub(crate) fn cursor(&self) -> Cursor {
        Cursor { position: self.position.get(), limit: self.limit.get(), step: self.step.get() }
    }

    #[inline(always)]
    pub(crate) fn move_to(&self, position: i64) {
        self.position.set(position);
        self.words[0].set(MaybeUninit::new(position as u64));
    }

    #[inline(always)]
    pub(crate) fn source(&self) -> Ref<'_> {
        // SAFETY: Python code cannot reach the slot, and whatever empties it takes the token that the caller has.
        unsafe { self.source.0.lend() }
    }

    #[inline(always)]
    pub fn end(&self, _: &mut Py) {
        self.source.set(Value::UNBOUND);
    }
}

impl Frame {
    /// Empties a loop of compiled code that has so many variables, if it is under way.
    ///
    /// # Safety
    /// The frame has the words of compiled code.
    pub(super) unsafe fn take_loop(&self, variables: usize, index: usize) -> Option<(Value, Cursor)> {
        let source = Some(self.slots().get(variables + index)?.unbind()).filter(|source| !source.is_unbound())?;
        // SAFETY: the caller's promise, and a loop writes its words before its source.
        let word =
            |part| unsafe { (*self.words().add(variables + index * LOOP_WORDS + part)).get().assume_init() as i64 };
        Some((source, Cursor { position: word(0), limit: word(1), step: word(2) }))
    }
}
