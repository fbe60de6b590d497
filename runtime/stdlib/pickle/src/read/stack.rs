//! The objects that a reader has made and not yet put anywhere.

use std::vec::Drain;

use ophid_runtime::prelude::*;

use crate::errors::unpickling;

#[derive(Default)]
pub struct Stack {
    values: Vec<Value>,
    /// The height at the latest mark, below which nothing can be reached.
    floor: usize,
    outer_floors: Vec<usize>,
}

impl Stack {
    #[cold]
    fn underflow(&self) -> Raised {
        unpickling(if self.outer_floors.is_empty() { "unpickling stack underflow" } else { "unexpected MARK found" })
    }

    /// The height beneath the top `count` values.
    #[inline]
    pub fn beneath(&self, count: usize) -> PyResult<usize> {
        if self.values.len() - self.floor >= count { Ok(self.values.len() - count) } else { Err(self.underflow()) }
    }

    #[inline]
    pub fn push(&mut self, value: Value) {
        self.values.push(value);
    }

    #[inline]
    pub fn top(&self) -> PyResult<&Value> {
        Ok(&self.values[self.beneath(1)?])
    }

    #[inline]
    pub fn pop(&mut self) -> PyResult {
        self.beneath(1)?;
        Ok(self.values.pop().unwrap_or_default())
    }

    #[inline]
    pub fn pop_array<const N: usize>(&mut self) -> PyResult<[Value; N]> {
        let mut values = self.drain(self.beneath(N)?);
        Ok(std::array::from_fn(|_| values.next().unwrap_or_default()))
    }

    /// Drops the top value, or the mark if that is on top.
    pub fn discard(&mut self) -> PyResult<()> {
        if self.values.len() == self.floor && !self.outer_floors.is_empty() {
            self.unmark().map(drop)
        } else {
            self.pop().map(drop)
        }
    }

    #[inline]
    pub fn mark(&mut self) {
        self.outer_floors.push(std::mem::replace(&mut self.floor, self.values.len()));
    }

    /// Removes the latest mark, and gives its height.
    #[inline]
    pub fn unmark(&mut self) -> PyResult<usize> {
        let outer = self.outer_floors.pop().ok_or_else(|| unpickling("could not find MARK"))?;
        Ok(std::mem::replace(&mut self.floor, outer))
    }

    #[inline]
    pub fn drain(&mut self, height: usize) -> Drain<'_, Value> {
        self.values.drain(height..)
    }

    pub fn marked(&mut self) -> PyResult<Vec<Value>> {
        let height = self.unmark()?;
        Ok(self.drain(height).collect())
    }

    /// The values above `height`, and the container beneath that they are meant for.
    #[inline]
    pub fn contents(&mut self, height: usize) -> PyResult<(Value, Drain<'_, Value>)> {
        if height <= self.floor {
            return Err(self.underflow());
        }
        Ok((self.values[height - 1].clone(), self.drain(height)))
    }
}
