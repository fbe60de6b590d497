//! Keys from passwords: PBKDF2 (RFC 8018) and scrypt (RFC 7914).

use ophid_runtime::buffer::BytesLike;
use ophid_runtime::exec::lock;
use ophid_runtime::memory::try_vec;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;

use super::by_name;
use super::hmac::Hmac;
use crate::algorithms::{LONGEST_DIGEST, SHA256, State};

const LARGEST: i64 = i32::MAX as i64;
const DEFAULT_MEMORY: i64 = 32 << 20;

/// A block of Salsa20.
type Block = [u32; 16];

fn filled<T: Clone>(length: usize, item: T) -> PyResult<Vec<T>> {
    let mut items = try_vec(length)?;
    items.resize(length, item);
    Ok(items)
}

/// `key` must be all zeros.
fn pbkdf2(password: &Hmac, digest_size: usize, salt: &[u8], iterations: i64, key: &mut [u8]) {
    for (number, part) in (1u32..).zip(key.chunks_mut(digest_size)) {
        let digest = &mut [0; LONGEST_DIGEST][..digest_size];
        let mut first = password.copy();
        first.update(salt);
        first.update(&number.to_be_bytes());
        first.finish(digest);
        for iteration in 0..iterations {
            if iteration > 0 {
                password.sign_in_place(digest);
            }
            part.iter_mut().zip(&*digest).for_each(|(byte, other)| *byte ^= other);
        }
    }
}

fn xor(left: &Block, right: &Block) -> Block {
    std::array::from_fn(|index| left[index] ^ right[index])
}

/// Salsa20/8.
fn salsa(input: Block) -> Block {
    #[inline(always)]
    fn quarter(x: &mut Block, [a, b, c, d]: [usize; 4]) {
        x[b] ^= x[a].wrapping_add(x[d]).rotate_left(7);
        x[c] ^= x[b].wrapping_add(x[a]).rotate_left(9);
        x[d] ^= x[c].wrapping_add(x[b]).rotate_left(13);
        x[a] ^= x[d].wrapping_add(x[c]).rotate_left(18);
    }
    let mut x = input;
    for _ in 0..4 {
        for corner in 0..4 {
            quarter(&mut x, [0, 1, 2, 3].map(|row| (corner + row) % 4 * 4 + corner));
        }
        for corner in 0..4 {
            quarter(&mut x, [0, 1, 2, 3].map(|column| corner * 4 + (corner + column) % 4));
        }
    }
    std::array::from_fn(|index| x[index].wrapping_add(input[index]))
}

fn mix_blocks(input: &[Block], output: &mut [Block]) {
    let mut last = input[input.len() - 1];
    for (index, block) in input.iter().enumerate() {
        last = salsa(xor(&last, block));
        output[index / 2 + index % 2 * (input.len() / 2)] = last;
    }
}

/// The RFC's `scryptROMix`. `table` has room for a power of two of lanes, and two more to work in.
fn mix_lane(lane: &mut [u8], table: &mut [Block]) {
    let width = lane.len() / size_of::<Block>();
    let (work, table) = table.split_at_mut(2 * width);
    let (current, mixed) = work.split_at_mut(width);
    let words = lane.as_chunks_mut().0;
    current.as_flattened_mut().iter_mut().zip(&*words).for_each(|(word, bytes)| *word = u32::from_le_bytes(*bytes));
    for row in table.chunks_mut(width) {
        row.copy_from_slice(current);
        mix_blocks(row, current);
    }
    let rows = table.len() / width;
    for _ in 0..rows {
        let row = &table[(current[width - 1][0] as usize & (rows - 1)) * width..][..width];
        mixed.iter_mut().zip(current.iter().zip(row)).for_each(|(block, (left, right))| *block = xor(left, right));
        mix_blocks(mixed, current);
    }
    words.iter_mut().zip(current.as_flattened()).for_each(|(bytes, word)| *bytes = word.to_le_bytes());
}

#[builtins("_hashlib")]
pub mod functions {
    use super::*;

    /// A key derived from a password by repeated HMAC.
    #[def("pbkdf2_hmac(hash_name, password, salt, iterations, dklen=None)")]
    fn pbkdf2_hmac(name: &str, password: BytesLike, salt: BytesLike, iterations: i64, length: Option<i64>) -> PyResult {
        let algorithm = by_name(name)?;
        let length = length.unwrap_or(algorithm.digest_size as i64);
        for (what, number) in [("iteration value", iterations), ("key length", length)] {
            if number < 1 {
                fail!(ValueError, "{what} must be greater than 0.");
            } else if number > LARGEST {
                fail!(OverflowError, "{what} is too great.");
            }
        }
        let (password, salt) = (Hmac::new(algorithm, &password.bytes())?, salt.bytes().to_vec());
        let mut key = filled(length as usize, 0)?;
        let output = &mut key;
        lock::released(move || pbkdf2(&password, algorithm.digest_size, &salt, iterations, output));
        Ok(Bytes::from_vec(key).into())
    }

    /// A key derived from a password with much memory.
    #[def("scrypt(password, *, salt, n, r, p, maxmem=0, dklen=64)")]
    fn scrypt(password: BytesLike, salt: BytesLike, n: i64, r: i64, p: i64, memory: i64, length: i64) -> PyResult {
        if n < 2 || n.count_ones() != 1 {
            fail!(ValueError, "n must be a power of 2.");
        } else if !(0..=LARGEST).contains(&memory) {
            fail!(ValueError, "maxmem must be positive and smaller than {LARGEST}");
        } else if !(1..=LARGEST).contains(&length) {
            fail!(ValueError, "dklen must be greater than 0 and smaller than {LARGEST}");
        }
        let needed = r.saturating_mul(128).saturating_mul(n.saturating_add(p).saturating_add(2));
        if r < 1 || p < 1 || needed > if memory == 0 { DEFAULT_MEMORY } else { memory } || r == 1 && n >= 1 << 16 {
            fail!(ValueError, "Invalid parameter combination for n, r, p, maxmem.");
        }
        let [n, r, p, length] = [n, r, p, length].map(|number| number as usize);
        let (password, salt) = (Hmac::new(&SHA256, &password.bytes())?, salt.bytes().to_vec());
        let (mut lanes, mut table) = (filled(128 * r * p, 0)?, filled(2 * r * (n + 2), [0; 16])?);
        let mut key = filled(length, 0)?;
        let output = &mut key;
        lock::released(move || {
            pbkdf2(&password, SHA256.digest_size, &salt, 1, &mut lanes);
            lanes.chunks_mut(128 * r).for_each(|lane| mix_lane(lane, &mut table));
            pbkdf2(&password, SHA256.digest_size, &lanes, 1, output);
        });
        Ok(Bytes::from_vec(key).into())
    }
}
