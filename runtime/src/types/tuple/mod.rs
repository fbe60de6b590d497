//! `tuple`

use crate::prelude::*;

pub static TUPLE: TypeDef = TypeDef::of::<Tuple>("tuple").core(Core::Tuple).subclassable().sequence();

/// CPython's numbers, on which the order of a set of tuples depends: one round of xxHash for each item.
pub fn hash(items: &[Value]) -> PyResult<i64> {
    const PRIME_1: u64 = 11_400_714_785_074_694_791;
    const PRIME_2: u64 = 14_029_467_366_897_019_727;
    const PRIME_5: u64 = 2_870_177_450_012_600_261;
    crate::exec::stack::check(" while hashing")?;
    let mut state = PRIME_5;
    for item in items {
        state =
            state.wrapping_add((ops::hash(item)? as u64).wrapping_mul(PRIME_2)).rotate_left(31).wrapping_mul(PRIME_1);
    }
    Ok(match state.wrapping_add(items.len() as u64 ^ (PRIME_5 ^ 3_527_539)) as i64 {
        -1 => 1_546_275_796,
        hash => hash,
    })
}
