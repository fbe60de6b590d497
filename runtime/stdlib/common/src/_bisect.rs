//! `_bisect`: binary search in sorted sequences.

use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;

use crate::_heapq::is_less;

pub static MODULE: NativeModule = NativeModule {
    name: "_bisect",
    doc: "Searches sorted sequences, and inserts into them in order.",
    functions: &[functions::MEMBERS],
    types: &[],
    init: |_| Ok(()),
};

struct Search<'a> {
    items: &'a Value,
    low: i64,
    high: Option<i64>,
    key: Option<&'a Value>,
    /// Whether the place lies after the items that equal the target.
    is_right: bool,
}

impl Search<'_> {
    #[inline]
    fn key_of(&self, item: Value) -> PyResult {
        match self.key {
            Some(key) => ops::call(key, [&item]),
            None => Ok(item),
        }
    }

    #[inline]
    fn place(&self, target: &Value) -> PyResult<usize> {
        let Ok(mut low) = usize::try_from(self.low) else { fail!(ValueError, "lo must be non-negative") };
        let mut high = match self.high {
            None | Some(-1) => ops::len(self.items)?,
            Some(high) => high.max(0) as usize,
        };
        let list = self.items.exact::<List>();
        if list.is_none() && self.items.exact::<Dict>().is_some() {
            fail!(TypeError, "dict is not a sequence");
        }
        while low < high {
            let middle = low.midpoint(high);
            let item = list.and_then(|list| list.get(middle));
            let key = self.key_of(item.map_or_else(|| ops::get_item(self.items, &middle.into()), Ok)?)?;
            let is_before = if self.is_right { !is_less(target, &key)? } else { is_less(&key, target)? };
            (low, high) = if is_before { (middle + 1, high) } else { (low, middle) };
        }
        Ok(low)
    }

    fn insert(&self, item: &Value) -> PyResult<()> {
        let place = self.place(&self.key_of(item.clone())?)?;
        match self.items.exact::<List>() {
            Some(list) => list.insert(place, item.clone()),
            None => drop(ops::call_method(self.items, name!("insert"), [&place.into(), item])?),
        }
        Ok(())
    }
}

#[builtins("_bisect")]
mod functions {
    use super::*;

    /// The index at which x belongs, before any equal items.
    #[def("bisect_left(a, x, lo=0, hi=None, *, key=None)")]
    fn left(items: &Value, target: &Value, low: i64, high: Option<i64>, key: Option<&Value>) -> PyResult<usize> {
        Search { items, low, high, key, is_right: false }.place(target)
    }

    /// The index at which x belongs, after any equal items.
    #[def("bisect_right(a, x, lo=0, hi=None, *, key=None)")]
    fn right(items: &Value, target: &Value, low: i64, high: Option<i64>, key: Option<&Value>) -> PyResult<usize> {
        Search { items, low, high, key, is_right: true }.place(target)
    }

    /// Insert x in order, before any equal items.
    #[def("insort_left(a, x, lo=0, hi=None, *, key=None)")]
    fn insert_left(items: &Value, item: &Value, low: i64, high: Option<i64>, key: Option<&Value>) -> PyResult<()> {
        Search { items, low, high, key, is_right: false }.insert(item)
    }

    /// Insert x in order, after any equal items.
    #[def("insort_right(a, x, lo=0, hi=None, *, key=None)")]
    fn insert_right(items: &Value, item: &Value, low: i64, high: Option<i64>, key: Option<&Value>) -> PyResult<()> {
        Search { items, low, high, key, is_right: true }.insert(item)
    }
}
