//! Sorting values. Each key gets a rank, one word that settles most comparisons without looking at the key.

use super::merge::{self, Entry};
use crate::memory::{ensure_room, try_vec};
use crate::prelude::*;

/// Stable, and asks only `<`. After an error in a comparison the items are partly sorted.
pub fn sort(items: &mut Vec<Value>, key: Option<&Value>, reverse: bool) -> PyResult<()> {
    if key.is_none() && items.iter().all(|item| item.as_small_int().is_some()) {
        ensure_room(size_of_val(&items[..]))?;
        // The words of small integers are in their order, and equal ones cannot be told apart.
        items.sort_by_key(Value::identity);
        if reverse {
            items.reverse();
        }
        return Ok(());
    }
    let keys = key.map(|key| keys_of(items, key)).transpose()?;
    // For the order, and for a copy of that or of the items.
    ensure_room(2 * size_of::<Entry>() * items.len())?;
    let mut order: Vec<Entry> = (0..items.len()).map(|index| Entry { rank: 0, index }).collect();
    let outcome = arrange(&mut order, keys.as_ref().unwrap_or(items), reverse);
    *items = order.iter().map(|entry| std::mem::take(&mut items[entry.index])).collect();
    outcome
}

fn keys_of(items: &[Value], key: &Value) -> PyResult<Vec<Value>> {
    let mut keys = try_vec(items.len())?;
    for item in items {
        keys.push(ops::call(key, [item])?);
    }
    Ok(keys)
}

fn arrange(entries: &mut [Entry], keys: &[Value], reverse: bool) -> PyResult<()> {
    let are_tuples = keys.iter().all(|key| key.exact::<Tuple>().is_some_and(|tuple| !tuple.is_empty()));
    let leads = keys.iter().map(|key| key.exact::<Tuple>().filter(|_| are_tuples).map_or(key, |tuple| &tuple[0]));
    let mut rank_by = |rank: fn(&Value) -> Option<u64>| {
        entries.iter_mut().zip(leads.clone()).all(|(entry, lead)| rank(lead).map(|rank| entry.rank = rank).is_some())
    };
    let are_numbers = rank_by(number_rank);
    if !are_numbers && !rank_by(text_rank) {
        rank_by(|_| Some(0));
    }
    // Reversing before and after keeps equal items in their order.
    if reverse {
        entries.reverse();
    }
    let outcome = if are_numbers && !are_tuples {
        entries.sort_by_key(|entry| entry.rank);
        Ok(())
    } else {
        merge::sort(entries, &|left, right| ops::compare_truth(CompareOp::Lt, &keys[left], &keys[right]))
    };
    if reverse {
        entries.reverse();
    }
    outcome
}

/// Orders small integers and floats exactly. Adding zero makes both zeros the same.
fn number_rank(key: &Value) -> Option<u64> {
    let bits =
        (key.as_plain_float().or_else(|| key.as_small_int().or(key.as_bool().map(i64::from)).map(|int| int as f64))?
            + 0.0)
            .to_bits();
    Some(if bits >> 63 == 1 { !bits } else { bits | 1 << 63 })
}

/// The first eight bytes.
fn text_rank(key: &Value) -> Option<u64> {
    let (text, mut prefix) = (key.exact::<Str>()?.as_bytes(), [0; 8]);
    prefix.iter_mut().zip(text).for_each(|(place, byte)| *place = *byte);
    Some(u64::from_be_bytes(prefix))
}
