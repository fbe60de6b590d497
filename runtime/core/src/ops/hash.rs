//! Hashing.
//!
//! Strings and bytes are hashed with keys that are all random for each process. Under eight bytes, or up to 12 of small
//! letters and `_`, a string has a hash of its own, so a dict or a set of strings finds it without reading the stored key.
//! `PYTHONHASHSEED` turns that off.

use std::cell::Cell;
use std::hash::{BuildHasher, Hasher};

use foldhash::SharedSeed;
use foldhash::quality::FoldHasher;
use siphasher::sip::SipHasher13;

use crate::memory::short::Short;
use crate::memory::{Locked, Ref};
use crate::prelude::*;
use crate::types::int::Int;
use crate::types::set::{FROZENSET, Set};

/// Numbers hash to their value modulo this prime, so that equal numbers of different types agree.
const MODULUS: i64 = (1 << 61) - 1;

/// With a fixed shared seed, a chosen ending would cancel all that comes before it.
struct LongKeys(u64, SharedSeed);

enum TextHasher {
    /// With the keys for the shortest texts.
    Random(LongKeys, [u64; 4]),
    /// With `PYTHONHASHSEED`, where a program may rely on CPython's very numbers.
    Seeded(SipHasher13),
}

static HASHER: Lazy<TextHasher> = Lazy::new();
static IS_TELLING: Locked<Cell<bool>> = Locked::new(Cell::new(false));

fn text_hasher() -> TextHasher {
    let Some(mut state) = std::env::var("PYTHONHASHSEED").ok().and_then(|seed| seed.parse::<u32>().ok()) else {
        let random = |index: u8| std::hash::RandomState::new().hash_one(index);
        IS_TELLING.set(true);
        return TextHasher::Random(
            LongKeys(random(0), SharedSeed::from_u64(random(5))),
            [random(1), random(2) | 1, random(3), random(4)],
        );
    };
    // CPython stretches a seed other than zero with this linear congruential generator.
    let is_zero = state == 0;
    let key = std::array::from_fn(|_| {
        state = state.wrapping_mul(214_013).wrapping_add(2_531_011);
        if is_zero { 0 } else { (state >> 16) as u8 }
    });
    TextHasher::Seeded(SipHasher13::new_with_key(&key))
}

/// The hash of a `bytes`, and of a `str` in UTF-8.
#[inline(never)]
pub fn hash_bytes(bytes: &[u8]) -> i64 {
    match (HASHER.get(text_hasher), Short::of(bytes)) {
        (TextHasher::Random(_, keys), Some(short)) => hash_short(keys, short),
        _ if bytes.is_empty() => 0,
        (TextHasher::Random(state, _), None) => hash_long(state, bytes),
        (TextHasher::Seeded(hasher), _) => hash_seeded(hasher, bytes),
    }
}

#[inline(never)]
pub(crate) fn hash_text(text: &Str) -> i64 {
    match (HASHER.peek(), text.as_short()) {
        (Some(TextHasher::Random(_, keys)), Some(short)) => hash_short(keys, short),
        _ => hash_bytes(text.as_bytes()),
    }
}

/// A text that fits in 62 bits has a positive hash of its own.
#[inline(always)]
fn hash_short(keys: &[u64; 4], text: Short) -> i64 {
    // The high bit keeps it apart from the positions that a dict notes in the hash of a gap.
    const TELLING: i64 = 1 << 62;
    let size = (text.size as u64) << 56;
    if text.size < 8 {
        scramble(text.first.0 | size, keys) | TELLING
    } else if let Some(name) = text.as_name() {
        scramble(name | 1 << 61, keys) | TELLING
    } else {
        let product = u128::from(text.first.0 ^ keys[2]) * u128::from(text.last.0 ^ keys[3]);
        scramble(product as u64 ^ (product >> 64) as u64 ^ size, keys) | i64::MIN
    }
}

#[inline(never)]
fn hash_long(LongKeys(seed, shared): &LongKeys, bytes: &[u8]) -> i64 {
    let mut hasher = FoldHasher::with_seed(*seed, shared);
    hasher.write(bytes);
    // Only a text with a hash of its own has a positive one.
    legal(hasher.finish() as i64 | i64::MIN)
}

/// From 62 bits to 62 bits. Each step can be undone.
#[inline(always)]
fn scramble(word: u64, &[first_key, odd_key, ..]: &[u64; 4]) -> i64 {
    const BITS: u64 = u64::MAX >> 2;
    let stir = |word: u64, odd: u64| {
        let product = word.wrapping_mul(odd) & BITS;
        product ^ product >> 31
    };
    stir(stir(stir(word ^ first_key, 0x9E37_79B9_7F4A_7C15), odd_key), 0xD6E8_FEB8_6659_FD93) as i64
}

/// Whether the key is a string whose hash no other string has. Among strings, that spares a look at the stored key,
/// which is likely to miss the cache.
#[inline(always)]
pub(crate) fn tells_text(key: &Value, hash: i64) -> bool {
    (hash > 0) & IS_TELLING.get() & key.exact::<Str>().is_some()
}

#[inline(never)]
fn hash_seeded(hasher: &SipHasher13, bytes: &[u8]) -> i64 {
    legal(hasher.hash(bytes) as i64)
}

/// No object hashes to -1 in CPython, where that means an error.
#[inline(always)]
fn legal(hash: i64) -> i64 {
    if hash == -1 { -2 } else { hash }
}

#[inline]
pub fn hash_int(int: i64) -> i64 {
    legal(int % MODULUS)
}

/// `object.__hash__`. Objects of one size agree in the low bits of their addresses, which a table uses first.
#[inline]
pub fn hash_identity(value: &Value) -> i64 {
    let word = value.identity().rotate_right(3);
    legal((word ^ word >> 3 ^ word >> 8) as i64)
}

/// Of a small integer, or of a string that has been hashed.
#[inline(always)]
pub(crate) fn known_hash(value: &Value) -> Option<i64> {
    value.as_small_int().map(legal).or_else(|| value.exact::<Str>()?.known_hash())
}

#[inline(always)]
fn hash_simply(value: &Value) -> Option<i64> {
    value.as_small_int().map(legal).or_else(|| value.exact::<Str>().map(|text| text.hash()))
}

/// `None` if hashing might run Python code, or fail.
#[inline(always)]
pub fn hash_without_code(value: &Value) -> Option<i64> {
    hash_simply(value).or_else(|| hash_plain_object(value.borrowed()))
}

#[inline(never)]
fn hash_plain_object(value: Ref) -> Option<i64> {
    // The classes of numbers and tuples have hashes of their own.
    if value.is_known_to(|protocol| protocol.plain_hash) {
        return Some(hash_identity(&value));
    }
    hash_other_plain_object(value)
}

#[inline(never)]
fn hash_other_plain_object(value: Ref) -> Option<i64> {
    if let Some(int) = value.exact::<Int>() {
        return Some(int.get().hash());
    }
    let is_flat = |item: &Value| !item.is_heap() || item.exact::<Str>().is_some() || item.exact::<Int>().is_some();
    if is_flat(&value) || value.exact::<Tuple>().is_some_and(|tuple| tuple.iter().all(is_flat)) {
        return hash_object(&value).map_err(Raised::catch).ok();
    }
    value.with_class(|class| class.protocol().plain_hash).then(|| hash_identity(&value))
}

#[inline]
pub fn hash(value: &Value) -> PyResult<i64> {
    hash_simply(value).map_or_else(|| hash_object(value), Ok)
}

/// [`hash`] for a container, whose `role` ("dict key", "set element") the error names.
#[inline(always)]
pub fn hash_key(key: &Value, role: &str) -> PyResult<i64> {
    hash_simply(key).map_or_else(|| hash_object(key).map_err(|raised| explain(raised, key, role)), Ok)
}

#[inline(never)]
fn hash_object(value: &Value) -> PyResult<i64> {
    if let Some(tuple) = value.exact::<Tuple>() {
        return crate::types::tuple::kept_hash(tuple);
    } else if let Some(float) = value.as_plain_float() {
        return Ok(crate::types::float::hash(float, value));
    } else if value.is_heap() && value.with_class(|class| class.protocol().plain_hash) {
        return Ok(hash_identity(value));
    } else if let Some(complex) = value.exact::<crate::types::complex::Complex>() {
        return Ok(crate::types::complex::hash(complex));
    } else if let Some(int) = value.exact::<Int>() {
        return Ok(int.get().hash());
    } else if let Some(set) = value.downcast::<Set>().filter(|_| value.has_class(FROZENSET.class())) {
        return Ok(set.kept_hash());
    }
    let Some(method) = value.special(Special::Hash).filter(|method| !method.is_none()) else {
        fail!(TypeError, "unhashable type: '{}'", value.type_name());
    };
    let arguments = std::slice::from_ref(value);
    let known =
        method.downcast::<crate::types::function::Function>().and_then(|function| function.try_shortcut(arguments));
    let hash = known.map_or_else(|| ops::call_unbound(method, Args::new(arguments)), Ok)?;
    let Some(int) = crate::types::int::IntRef::of(&hash) else {
        fail!(TypeError, "__hash__ method should return an integer")
    };
    Ok(int.to_i64().map_or_else(|| int.hash(), legal))
}

#[cold]
fn explain(raised: Raised, key: &Value, role: &str) -> Raised {
    let exception = raised.catch();
    if !exception.as_value().class().is(exc::TypeError.class()) {
        return exceptions::restore(exception);
    }
    match ops::str(exception.as_value()) {
        Ok(cause) => {
            error!(TypeError, "cannot use '{}' as a {role} ({cause})", crate::types::class::full_name(&key.class()))
        }
        Err(raised) => raised,
    }
}
