//! The arguments of a call: a borrowed slice, passed in two registers.

use std::marker::PhantomData;
use std::mem::MaybeUninit;
use std::ptr::NonNull;

use super::{Handle, Obj, Ref, Str, Tuple, Value};

const HAS_KEYWORDS: u32 = 1 << 31;

/// The positional values, then the keyword values, then, if there are any of those, the tuple of their names.
pub struct Args<'a> {
    values: NonNull<Value>,
    /// Low half: the number of words, and [`HAS_KEYWORDS`]. High half: one bit for each of the first values that is
    /// a temporary of the caller, which the callee may take, so that rebinding a parameter frees it as in CPython.
    meta: u64,
    lifetime: PhantomData<&'a [Value]>,
}

/// For the words of a call that has keywords.
#[inline]
fn split(words: &[Value]) -> (&[Value], Keywords<'_>) {
    let (names, values) = words.split_last().expect("the names come last");
    let names = names.downcast::<Tuple>().expect("the names are a tuple").as_slice();
    let (positional, values) = values.split_at(values.len() - names.len());
    (positional, Keywords { names, values, except: "" })
}

impl<'a> Args<'a> {
    #[inline(always)]
    pub fn new(positional: &'a [Value]) -> Self {
        assert!(positional.len() < HAS_KEYWORDS as usize);
        Args { values: NonNull::from(positional).cast(), meta: positional.len() as u64, lifetime: PhantomData }
    }

    #[inline(always)]
    pub fn from_refs(positional: &'a [Ref<'a>]) -> Self {
        // SAFETY: a `Ref` has the layout of the `Value` that it borrows.
        Args::new(unsafe { std::slice::from_raw_parts(positional.as_ptr().cast(), positional.len()) })
    }

    /// # Safety
    /// `values` has `length` words for `'a`; if `keywords`, the last is a tuple of fewer than `length` strings; the
    /// caller owns each value marked in `movable`, lends it mutably, and drops what is there afterwards.
    #[inline(always)]
    pub unsafe fn from_raw(values: NonNull<Value>, length: usize, keywords: bool, movable: u32) -> Self {
        let low = length as u32 | if keywords { HAS_KEYWORDS } else { 0 };
        Args { values, meta: u64::from(movable) << 32 | u64::from(low), lifetime: PhantomData }
    }

    /// The same arguments, for one of several calls.
    #[inline(always)]
    pub fn lend(&self) -> Args<'_> {
        Args { values: self.values, meta: self.meta & u64::from(u32::MAX), lifetime: PhantomData }
    }

    /// The positional values, if there are no keywords.
    #[inline(always)]
    pub(crate) fn words(&self) -> &[Value] {
        // SAFETY: every constructor takes that many values, and `take` needs `self` mutably.
        unsafe { std::slice::from_raw_parts(self.values.as_ptr(), (self.meta as u32 & !HAS_KEYWORDS) as usize) }
    }

    #[inline(always)]
    pub fn has_keywords(&self) -> bool {
        self.meta as u32 & HAS_KEYWORDS != 0
    }

    /// The values, if there are exactly `N` and all are positional.
    #[inline(always)]
    pub fn exactly<const N: usize>(&self) -> Option<&[Value; N]> {
        // SAFETY: there are `N` values.
        (self.meta as u32 == N as u32).then(|| unsafe { self.values.cast().as_ref() })
    }

    #[inline(always)]
    pub fn positional(&self) -> &[Value] {
        #[inline(never)]
        fn before_keywords(words: &[Value]) -> &[Value] {
            split(words).0
        }
        if self.has_keywords() { before_keywords(self.words()) } else { self.words() }
    }

    #[inline(always)]
    pub fn keywords(&self) -> Keywords<'_> {
        if self.has_keywords() { split(self.words()).1 } else { Keywords::default() }
    }

    #[inline(always)]
    pub(crate) fn parts(&self) -> (&[Value], Keywords<'_>) {
        if self.has_keywords() { split(self.words()) } else { (self.words(), Keywords::default()) }
    }

    /// Without the first positional argument, if there is one.
    #[inline]
    pub fn rest(&self) -> Args<'_> {
        let skipped = usize::from(!self.positional().is_empty());
        let Args { values, meta, lifetime } = self.lend();
        // SAFETY: there are at least `skipped` values.
        Args { values: unsafe { values.add(skipped) }, meta: meta - skipped as u64, lifetime }
    }

    /// An owned copy of a value: the caller's own reference, if that is a temporary.
    #[inline(always)]
    pub fn take(&mut self, index: usize) -> Value {
        let value = &self.words()[index];
        if index < 32 && self.meta >> (32 + index) & 1 == 1 {
            // SAFETY: the caller lent this one mutably.
            unsafe { self.values.add(index).replace(Value::NONE) }
        } else {
            value.clone()
        }
    }
}

/// Keyword arguments, in the order of the call.
#[derive(Clone, Copy, Default)]
pub struct Keywords<'a> {
    names: &'a [Value],
    values: &'a [Value],
    /// Names, separated by spaces, that a parameter has taken.
    except: &'static str,
}

impl<'a> Keywords<'a> {
    #[inline(always)]
    pub fn iter(self) -> impl Iterator<Item = (&'a Obj<Str>, &'a Value)> {
        let is_taken = move |name: &Str| !self.except.is_empty() && is_among(name, self.except);
        let names = self.names.iter().map(|name| name.downcast::<Str>().expect("keywords are strings"));
        names.zip(self.values).filter(move |(name, _)| !is_taken(name))
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.names.is_empty() || self.iter().next().is_none()
    }

    /// With those that a parameter has taken.
    pub(crate) fn len(self) -> usize {
        self.names.len()
    }

    pub fn get(self, name: &str) -> Option<&'a Value> {
        self.iter().find(|(given, _)| ***given == *name).map(|(_, value)| value)
    }

    pub(crate) fn except(self, except: &'static str) -> Self {
        Keywords { except, ..self }
    }
}

#[inline(never)]
fn is_among(name: &Str, names: &str) -> bool {
    names.split_terminator(' ').any(|listed| name == listed)
}

/// Arguments that are gathered one by one: positional ones first.
#[derive(Default)]
pub struct ArgBuffer {
    values: Vec<Value>,
    names: Vec<Value>,
}

impl ArgBuffer {
    pub fn from_parts(positional: &[Value], keywords: Keywords) -> Self {
        let mut buffer = ArgBuffer { values: positional.to_vec(), names: Vec::new() };
        keywords.iter().for_each(|(name, value)| buffer.push_keyword(name.clone(), value.clone()));
        buffer
    }

    /// For this many keywords.
    pub fn with_room(mut positional: Vec<Value>, keywords: usize) -> Self {
        positional.reserve(keywords + usize::from(keywords > 0));
        ArgBuffer { values: positional, names: super::short_vec(keywords) }
    }

    pub fn push(&mut self, value: Value) {
        self.values.insert(self.values.len() - self.names.len(), value);
    }

    pub fn push_keyword(&mut self, name: Obj<Str>, value: Value) {
        self.names.push(name.into());
        self.values.push(value);
    }

    pub fn keywords(&self) -> Keywords<'_> {
        Keywords { names: &self.names, values: &self.values[self.values.len() - self.names.len()..], except: "" }
    }

    /// Lends the arguments to one call.
    pub fn pass<R>(mut self, call: impl FnOnce(Args) -> R) -> R {
        let keywords = !self.names.is_empty();
        if keywords {
            self.values.push(Tuple::from_vec(self.names).into());
        }
        let length = self.values.len();
        assert!(length < HAS_KEYWORDS as usize);
        // SAFETY: the names come last, each with a value before it, and the vector owns every value.
        let result =
            call(unsafe { Args::from_raw(NonNull::from(&mut self.values[..]).cast(), length, keywords, u32::MAX) });
        super::recycle(self.values);
        result
    }
}

/// Lends `args` with `first` put before them, without allocating unless they are many.
#[inline(always)]
pub(crate) fn with_first<R>(first: &Value, args: Args, call: impl FnOnce(Args) -> R) -> R {
    joined(std::slice::from_ref(first), args.words(), args.has_keywords(), call)
}

/// With `keywords`, `tail` is all the words of arguments that have some.
#[inline(always)]
fn joined<R>(head: &[Value], tail: &[Value], keywords: bool, call: impl FnOnce(Args) -> R) -> R {
    const ROOM: usize = 12;
    #[cold]
    #[inline(never)]
    fn on_heap<R>(head: &[Value], tail: &[Value], keywords: bool, call: impl FnOnce(Args) -> R) -> R {
        call(lay_out(&mut Box::new_uninit_slice(head.len() + tail.len()), head, tail, keywords))
    }
    match [MaybeUninit::uninit(); ROOM].get_mut(..head.len() + tail.len()) {
        Some(buffer) => call(lay_out(buffer, head, tail, keywords)),
        None => on_heap(head, tail, keywords, call),
    }
}

/// The buffer is as long as both parts.
#[inline(always)]
fn lay_out<'a>(
    buffer: &'a mut [MaybeUninit<Ref<'a>>],
    head: &'a [Value],
    tail: &'a [Value],
    keywords: bool,
) -> Args<'a> {
    let length = buffer.len();
    for (start, values) in [(0, head), (head.len(), tail)] {
        for (place, value) in buffer[start..].iter_mut().zip(values) {
            // SAFETY: the place is valid. A volatile store keeps this short loop from becoming a call of `memcpy`.
            unsafe { place.as_mut_ptr().write_volatile(value.borrowed()) };
        }
    }
    // SAFETY: the buffer is full of borrowed values, and keeps the names last.
    unsafe { Args::from_raw(NonNull::from(buffer).cast(), length, keywords, 0) }
}

/// Lets `fill` write `count` values, which start out unbound, then passes them to a call that may take them.
#[inline(always)]
pub(crate) fn with_owned(
    count: usize,
    fill: impl FnOnce(&mut [Value]) -> crate::PyResult<()>,
    call: impl FnOnce(Args) -> crate::PyResult,
) -> crate::PyResult {
    const ROOM: usize = 12;
    let (mut near, mut far) = (std::mem::ManuallyDrop::new([Value::UNBOUND; ROOM]), Vec::new());
    let values = if count <= ROOM {
        &mut near[..count]
    } else {
        far.resize(count, Value::UNBOUND);
        &mut far[..]
    };
    // SAFETY: the values are owned, lent mutably, and dropped below.
    let result = fill(values)
        .and_then(|()| call(unsafe { Args::from_raw(NonNull::from(&mut *values).cast(), count, false, u32::MAX) }));
    values.iter_mut().for_each(|value| drop(std::mem::take(value)));
    result
}

/// The arguments of a call, put in the places of the parameters. Most are only borrowed.
pub(crate) struct Placed<'a> {
    words: [Ref<'a>; Placed::ROOM],
    /// A bit for each that this owns.
    owned: u32,
}

impl<'a> Placed<'a> {
    pub const ROOM: usize = 16;

    #[inline(always)]
    pub fn empty() -> Self {
        Placed { words: [Ref::immediate(Value::UNBOUND); Placed::ROOM], owned: 0 }
    }

    #[inline(always)]
    pub fn is_empty(&self, index: usize) -> bool {
        self.words[index].is_unbound()
    }

    /// The place is empty.
    #[inline(always)]
    pub fn lend(&mut self, index: usize, value: &'a Value) {
        assert!(self.owned >> index & 1 == 0);
        self.words[index] = value.borrowed();
    }

    /// The place is empty.
    #[inline(always)]
    pub fn give(&mut self, index: usize, value: Value) {
        self.words[index] = Ref::immediate(value);
        self.owned |= 1 << index;
    }

    /// Passes the first `count` to a call. The first `leading` are the same in `source`, whose temporaries move here.
    #[inline(always)]
    pub fn pass<R>(&mut self, count: usize, source: &Args, leading: usize, call: impl FnOnce(Args) -> R) -> R {
        assert!(leading <= source.words().len() && leading <= count && count <= Placed::ROOM);
        let mut moving = (source.meta >> 32) as u32 & ((1 << leading) - 1) & !self.owned;
        self.owned |= moving;
        // SAFETY: the caller lent those mutably, and the binder does not look at them again. What is owned is dropped
        // with this.
        unsafe {
            while moving != 0 {
                let index = moving.trailing_zeros() as usize;
                self.words[index] = Ref::immediate(source.values.add(index).replace(Value::NONE));
                moving &= moving - 1;
            }
            call(Args::from_raw(NonNull::from(&mut self.words).cast(), count, false, self.owned))
        }
    }
}

impl Drop for Placed<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        while let Some(index) = self.owned.checked_ilog2() {
            self.owned ^= 1 << index;
            // SAFETY: it was owned, and no longer is.
            drop(unsafe { std::ptr::read(&*self.words[index as usize]) });
        }
    }
}
