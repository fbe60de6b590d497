//! Moves and finds the keys at either end of a dict in amortised constant time, for `OrderedDict` and `lru_cache`.

use super::{Dict, Entry, Storage};
use crate::PyResult;
use crate::memory::Value;

impl Storage {
    /// The position of the first key, or the end. A gap at the very start remembers it.
    fn first(&mut self) -> usize {
        let Some(gap) = self.entries.first().filter(|entry| entry.key.is_unbound()) else { return 0 };
        let known = gap.hash as usize;
        let first = known + self.entries[known..].iter().take_while(|entry| entry.key.is_unbound()).count();
        self.entries[0].hash = first as i64;
        first
    }

    fn prepend(&mut self, entry: Entry) {
        let mut first = self.first();
        if first == 0 || self.filled as usize >= self.entries.capacity() {
            self.close_gaps();
            first = self.entries.len() / 2 + 1;
            self.entries.resize(self.entries.len() + first * 2);
            (0..first).for_each(|_| self.entries.push(Entry { hash: 0, key: Value::UNBOUND, value: Value::NONE }));
            self.entries.rotate_right(first);
            self.index_all();
        }
        if self.is_indexed() {
            self.index(entry.hash, first - 1);
        }
        self.entries[0].hash = first as i64 - 1;
        self.entries[first - 1] = entry;
        self.length += 1;
    }
}

impl Dict {
    /// The position of the first key, or the end.
    pub fn start(&self) -> usize {
        self.change(Storage::first)
    }

    /// Removes the first key, and gives it with its value.
    pub fn pop_first(&self) -> Option<(Value, Value)> {
        self.change(|storage| {
            let first = storage.first();
            (first < storage.entries.len()).then(|| storage.remove(first))
        })
    }

    /// Makes a key the last, or else the first, and gives its value.
    pub fn move_key(&self, key: &Value, hash: i64, to_end: bool) -> PyResult<Option<Value>> {
        let Some(position) = self.find(key, hash)? else { return Ok(None) };
        Ok(Some(self.change(|storage| {
            let value = storage.entries[position].value.clone();
            let is_in_place = if to_end {
                storage.entries[position + 1..].iter().all(|entry| entry.key.is_unbound())
            } else {
                position == storage.first()
            };
            if !is_in_place {
                let (key, value) = storage.remove(position);
                let entry = Entry { hash, key, value };
                if to_end { storage.append(entry) } else { storage.prepend(entry) }
            }
            value
        })))
    }
}
