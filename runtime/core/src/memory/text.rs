//! A string's storage: generalised UTF-8 that follows the payload in the same block.
//!
//! Generalised means that each surrogate stands for itself, in three bytes, and two are never joined. So the order
//! of the bytes is the order of the code points, and a search for bytes finds whole characters. Zeros fill the last
//! word.

use std::cell::{Cell, OnceCell, RefCell};

use super::object::Internal;
use super::offsets::{self, Index, MOST_COUNTED, count_chars};
use super::short::{Short, Word};
use super::{Core, Hooks, Obj, Trace, Value, Visitor};
use crate::object::Class;
use crate::{Payload, PyResult};

const MOST_EXACT_WORDS: usize = 16;

#[derive(Payload)]
#[payload(crate::types::str::STR, core = Str, hooks)]
pub struct Str {
    /// Zero until it is computed.
    hash: Cell<i64>,
    size: Cell<usize>,
    chars: Cell<usize>,
    bytes: [Cell<u8>; 0],
}

/// Rounds a large size up by at most an eighth, so that appending in place takes amortised constant time.
#[inline(always)]
fn capacity_words(size: usize) -> usize {
    let words = size.div_ceil(8);
    if words <= MOST_EXACT_WORDS { words } else { words.next_multiple_of(1 << (words.ilog2() - 3)) }
}

/// Follows the room for the text in a string that is too long for an exact fit. Only one that is not ASCII fills it.
type IndexCell = OnceCell<Box<RefCell<Index>>>;

const _: () = assert!(MOST_COUNTED >= MOST_EXACT_WORDS * 8 && size_of::<IndexCell>() == 8);

impl Str {
    /// The caller writes the text.
    #[inline(always)]
    fn unfilled(size: usize, chars: usize) -> Obj<Str> {
        Str::without_index(Obj::allocate(Str::head(size, chars), Core::Str.shape(), 0, false))
    }

    #[inline(always)]
    fn without_index(new: Obj<Str>) -> Obj<Str> {
        // SAFETY: the tail of the new string has that word.
        new.index_place().into_iter().for_each(|place| unsafe { place.write(OnceCell::new()) });
        new
    }

    #[inline(always)]
    fn index_place(&self) -> Option<*mut IndexCell> {
        let size = self.size.get();
        (size > MOST_EXACT_WORDS * 8).then(|| self.tail().cast::<IndexCell>().wrapping_add(capacity_words(size)))
    }

    #[inline(always)]
    fn index_cell(&self) -> Option<&IndexCell> {
        // SAFETY: the word was written when the string was made, and growing in place does not move it.
        self.index_place().map(|place| unsafe { &*place })
    }

    #[inline(always)]
    fn head(size: usize, chars: usize) -> Str {
        Str { hash: Cell::new(0), size: Cell::new(size), chars: Cell::new(chars), bytes: [] }
    }

    /// Raises `MemoryError` unless a string of so many bytes can be made now.
    #[inline(always)]
    pub fn ensure_room(size: usize) -> PyResult<()> {
        super::ensure_room(size.saturating_add(size / 8))
    }

    /// A new object for these pieces of generalised UTF-8, which hold `chars` characters in all.
    #[inline(always)]
    pub(crate) fn allocate<const N: usize>(pieces: [&[u8]; N], chars: usize) -> Obj<Str> {
        Str::allocate_in_row(pieces.into_iter(), pieces.iter().map(|piece| piece.len()).sum(), chars)
    }

    #[inline(always)]
    fn allocate_in_row<'a>(pieces: impl Iterator<Item = &'a [u8]>, size: usize, chars: usize) -> Obj<Str> {
        let (text, mut offset) = (Str::unfilled(size, chars), 0);
        for piece in pieces {
            assert!(offset + piece.len() <= size);
            // SAFETY: the tail has the room, and nobody else has the new string.
            unsafe { text.write(offset, piece) };
            offset += piece.len();
        }
        assert!(offset == size);
        text
    }

    /// A new object of this size, which `fill` must make `chars` characters of generalised UTF-8.
    #[inline(always)]
    pub(crate) fn allocate_filled(size: usize, chars: usize, fill: impl FnOnce(&mut [u8])) -> Obj<Str> {
        let text = Str::unfilled(size, chars);
        // SAFETY: the tail has whole words for that size, and nobody else has the new string.
        fill(unsafe {
            text.tail().write_bytes(0, size.next_multiple_of(8));
            std::slice::from_raw_parts_mut(text.tail(), size)
        });
        text
    }

    /// A new object, even for text that is shared elsewhere.
    #[inline(never)]
    pub(crate) fn allocate_counting(text: &[u8]) -> Obj<Str> {
        Short::of(text)
            .map_or_else(|| Str::allocate([text], count_chars(text)), |short| Str::allocate_short(short, short.chars()))
    }

    /// [`Str::allocate`] for one piece, out of line.
    #[inline(never)]
    pub(crate) fn allocate_counted(text: &[u8], chars: usize) -> Obj<Str> {
        Short::of(text).map_or_else(|| Str::allocate([text], chars), |short| Str::allocate_short(short, chars))
    }

    #[inline(always)]
    pub(crate) fn allocate_short(text: Short, chars: usize) -> Obj<Str> {
        let new = Str::unfilled(text.size, chars);
        // SAFETY: the tail has the one or two words, and nobody else has the new string.
        unsafe {
            new.tail().cast::<u64>().write(text.first.0.to_le());
            new.tail().cast::<u64>().add((text.size - 1) / 8).write(text.last.0.to_le());
        }
        new
    }

    /// A new object for some whole characters, which are likely to lie within this string.
    #[inline(never)]
    pub(crate) fn allocate_part(&self, text: &[u8]) -> Obj<Str> {
        let end = text.as_ptr_range().end.addr().wrapping_sub(self.tail().addr());
        if end < text.len() || end > self.size.get() || !Short::fits(text.len()) {
            return Str::allocate_counting(text);
        }
        // SAFETY: the 16 bytes before that offset are text, or else fields of the payload, which has no padding.
        let window = u128::from_le_bytes(unsafe { self.tail().add(end).sub(16).cast::<[u8; 16]>().read() });
        let short = Short::new(window >> (8 * (16 - text.len())), text.len());
        Str::allocate_short(short, if self.is_ascii() { short.size } else { short.chars() })
    }

    /// A new object for these strings in a row.
    #[inline(always)]
    pub(crate) fn allocate_joined<'a>(pieces: impl Iterator<Item = &'a Obj<Str>> + Clone) -> PyResult<Obj<Str>> {
        let (size, chars) =
            pieces.clone().fold((0, 0), |(size, chars), piece| (size + piece.size.get(), chars + piece.len()));
        Str::ensure_room(size)?;
        Ok(Str::allocate_in_row(pieces.map(|piece| piece.as_bytes()), size, chars))
    }

    /// A new object in which the ASCII letters from `first` to `last` have the other case.
    #[inline(always)]
    pub(crate) fn allocate_recased(&self, first: u8, last: u8) -> Obj<Str> {
        let new = Str::unfilled(self.size.get(), self.len());
        for (index, word) in self.words().iter().map(|word| Word(u64::from_le_bytes(*word))).enumerate() {
            // SAFETY: the tail has as many words, and nobody else has the new string. ASCII stays ASCII.
            unsafe { new.tail().cast::<u64>().add(index).write((word.0 ^ word.between(first, last) >> 2).to_le()) };
        }
        new
    }

    /// The words of its block, if it is of a usual size.
    #[inline(always)]
    pub(super) fn plain_words(&self) -> Option<usize> {
        let words = self.size.get().div_ceil(8);
        (words <= MOST_EXACT_WORDS).then(|| super::object::body_words::<Str>() + words)
    }

    /// An instance of `str` or of a subclass.
    pub fn with_class(class: &Obj<Class>, source: &Str) -> PyResult<Obj<Str>> {
        let text = Str::without_index(Obj::with_shape(
            Obj::<Str>::shape_for(class)?,
            Str::head(source.size.get(), source.len()),
        ));
        // SAFETY: the tail has room for the source, and nobody else has the new string.
        unsafe { text.write(0, source.as_bytes()) };
        Ok(text)
    }

    /// Whether [`Str::append_in_place`] will do for a string that nobody else holds.
    #[inline(always)]
    pub(crate) fn has_room_for(this: &Obj<Str>, more: &Str) -> bool {
        let size = this.size.get();
        !super::Handle::as_value(this).has_flag(super::Flag::Interned)
            && capacity_words(size + more.size.get()) == capacity_words(size)
    }

    /// Appends to `this` without moving it, if it is a plain string that nobody else holds and that has the room.
    #[inline]
    pub(crate) fn append_in_place(this: &mut Value, more: &Str) -> bool {
        let has_room = this.exact().is_some_and(|text| Str::has_room_for(text, more));
        let Some(text) = this.unique_payload::<Str>().filter(|_| has_room) else { return false };
        let (size, chars) = (text.size.get(), text.len());
        // SAFETY: the tail has the room, and the only reference is borrowed mutably.
        unsafe { text.write(size, more.as_bytes()) };
        text.size.set(size + more.size.get());
        text.chars.set(chars + more.len());
        text.hash.set(0);
        true
    }

    /// The provenance of `self` ends with the payload; that of the whole block was exposed at allocation.
    #[inline(always)]
    fn tail(&self) -> *mut u8 {
        std::ptr::with_exposed_provenance_mut(self.bytes.as_ptr().addr())
    }

    #[inline(always)]
    unsafe fn write(&self, offset: usize, piece: &[u8]) {
        let words = (offset + piece.len()).div_ceil(8);
        // SAFETY: the caller has made sure of the room, and that nothing borrows the bytes.
        unsafe {
            if words > offset.div_ceil(8) {
                self.tail().cast::<u64>().add(words - 1).write(0);
            }
            match piece {
                [byte] => self.tail().add(offset).write(*byte),
                _ => self.tail().add(offset).copy_from_nonoverlapping(piece.as_ptr(), piece.len()),
            }
        }
    }

    /// The text, and the zeros that fill its last word.
    #[inline(always)]
    pub(crate) fn words(&self) -> &[[u8; 8]] {
        // SAFETY: as in `as_bytes`, and whatever writes them fills the last word.
        unsafe { std::slice::from_raw_parts(self.tail().cast(), self.size.get().div_ceil(8)) }
    }

    #[inline(always)]
    pub(crate) fn as_short(&self) -> Option<Short> {
        let size = self.size.get();
        // SAFETY: a short text has both words, which may be the same.
        let word = |index: usize| Word(u64::from_le(unsafe { self.tail().cast::<u64>().add(index).read() }));
        Short::fits(size).then(|| Short { first: word(0), last: word((size - 1) / 8), size })
    }

    #[inline(always)]
    pub(crate) fn known_hash(&self) -> Option<i64> {
        Some(self.hash.get()).filter(|hash| *hash != 0)
    }

    /// `None` if it would take a comparison of many bytes.
    #[inline(always)]
    pub(crate) fn equals_shortly(&self, other: &Str) -> Option<bool> {
        if self.size.get() == other.size.get() { Some(self.as_short()? == other.as_short()?) } else { Some(false) }
    }

    #[inline(always)]
    pub fn as_bytes(&self) -> &[u8] {
        // SAFETY: a `Str` exists only inside an object, followed by its bytes.
        unsafe { std::slice::from_raw_parts(self.tail(), self.size.get()) }
    }

    /// `None` if it holds a surrogate.
    #[inline]
    pub fn as_str(&self) -> Option<&str> {
        if self.is_ascii() {
            // SAFETY: in generalised UTF-8, a character of one byte is ASCII.
            return Some(unsafe { std::str::from_utf8_unchecked(self.as_bytes()) });
        }
        std::str::from_utf8(self.as_bytes()).ok()
    }

    /// The number of code points.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.chars.get()
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline(always)]
    pub fn is_ascii(&self) -> bool {
        self.chars.get() == self.size.get()
    }

    #[inline(always)]
    pub fn hash(&self) -> i64 {
        if self.hash.get() == 0 {
            self.hash.set(crate::ops::hash_text(self));
        }
        self.hash.get()
    }

    /// Where the character at `index` starts, or the end if there is none. Takes constant amortised time.
    #[inline]
    pub fn byte_offset(&self, index: usize) -> usize {
        if index >= self.len() {
            self.size.get()
        } else if self.is_ascii() {
            index
        } else {
            self.seek(index)
        }
    }

    #[inline(never)]
    fn seek(&self, index: usize) -> usize {
        let bytes = self.as_bytes();
        match self.index_cell().and_then(OnceCell::get) {
            None if index < 32 || bytes.len() <= MOST_COUNTED => offsets::from_start(bytes, index),
            _ => offsets::from_end(bytes, self.len() - index).unwrap_or_else(|| self.index().offset(bytes, index)),
        }
    }

    #[inline(always)]
    fn index(&self) -> std::cell::RefMut<'_, Index> {
        self.index_cell().expect("only a long string needs an index").get_or_init(Box::default).borrow_mut()
    }

    /// The number of characters before a byte offset.
    #[inline]
    pub fn char_index(&self, offset: usize) -> usize {
        if self.is_ascii() {
            offset
        } else if offset <= MOST_COUNTED {
            count_chars(&self.as_bytes()[..offset])
        } else {
            self.index().chars_before(self.as_bytes(), self.len(), offset)
        }
    }
}

impl Hooks for Str {
    #[inline(always)]
    fn tail_words(&self, _: Internal) -> usize {
        capacity_words(self.size.get()) + usize::from(self.size.get() > MOST_EXACT_WORDS * 8)
    }

    #[inline(always)]
    fn forget(this: &Value, _: Internal) {
        if this.has_flag(super::Flag::Interned) {
            crate::types::str::intern::remove(this);
        }
    }
}

impl Drop for Str {
    #[inline(always)]
    fn drop(&mut self) {
        // SAFETY: a `Str` is dropped only in its object, and once.
        self.index_place().into_iter().for_each(|place| unsafe { place.drop_in_place() });
    }
}

impl Trace for Str {
    const HOLDS_OBJECTS: bool = false;

    fn trace(&self, _: &mut Visitor) {}
}
