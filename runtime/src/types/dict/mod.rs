//! `dict`

use crate::prelude::*;

pub static DICT: TypeDef = TypeDef::of::<Dict>("dict").core(Core::Dict).subclassable().unhashable();

/// Passes each key and value of a mapping to `take`, as `**mapping` does. Tells whether it is a mapping at all.
pub fn for_each_item(mapping: &Value, mut take: impl FnMut(Value, Value) -> PyResult<()>) -> PyResult<bool> {
    let iterates_plainly = || {
        mapping.special(Special::Iter).map(|m| m.identity())
            == DICT.class().special(Special::Iter).map(|m| m.identity())
    };
    if let Some(dict) = mapping.downcast::<Dict>().filter(|_| iterates_plainly()) {
        let length = dict.len();
        for item in dict.items() {
            take(item.key, item.value)?;
            if dict.len() != length {
                fail!(RuntimeError, "dict mutated during update");
            }
        }
        return Ok(true);
    }
    let Some(keys) = ops::find_attr(mapping, name!("keys"))? else { return Ok(false) };
    for key in ops::to_vec(&ops::call(&keys, [])?)? {
        let value = ops::get_item(mapping, &key)?;
        take(key, value)?;
    }
    Ok(true)
}
