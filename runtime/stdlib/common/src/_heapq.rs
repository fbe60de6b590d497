//! `_heapq`: binary heaps in lists.

use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;

pub static MODULE: NativeModule = NativeModule {
    name: "_heapq",
    doc: "Priority queues, kept in lists as binary heaps.",
    functions: &[functions::MEMBERS],
    types: &[],
    init: |_| Ok(()),
};

/// `left < right`, for numbers and for tuples that are told apart by numbers: the usual entries of a queue.
#[inline(always)]
fn is_plainly_less(left: &Value, right: &Value) -> Option<bool> {
    let Some(left) = left.exact::<Tuple>() else { return ops::fast::compare(CompareOp::Lt, left, right, true) };
    let (left, right) = left.iter().zip(right.exact::<Tuple>()?.iter()).find(|(left, right)| !left.is(right))?;
    if let (Some(left), Some(right)) = (left.as_small_int(), right.as_small_int()) {
        return Some(left < right);
    }
    ops::fast::compare(CompareOp::Ne, left, right, true).filter(|differ| *differ)?;
    ops::fast::compare(CompareOp::Lt, left, right, true)
}

#[inline(always)]
pub(crate) fn is_less(left: &Value, right: &Value) -> PyResult<bool> {
    match is_plainly_less(left, right) {
        Some(answer) => Ok(answer),
        None => ops::compare_truth(CompareOp::Lt, left, right),
    }
}

#[cold]
fn out_of_range() -> Raised {
    error!(IndexError, "index out of range")
}

/// The list holds all of its items whenever a comparison runs, so a failed one loses none.
struct Heap<'a, const IS_MAX: bool>(&'a List);

type MinHeap<'a> = Heap<'a, false>;
type MaxHeap<'a> = Heap<'a, true>;

impl<'a, const IS_MAX: bool> Heap<'a, IS_MAX> {
    fn of(list: &'a List) -> Self {
        Heap(list)
    }

    #[inline(always)]
    fn get(&self, index: usize) -> PyResult {
        self.0.get(index).ok_or_else(out_of_range)
    }

    #[inline(always)]
    fn put(&self, index: usize, item: Value) -> PyResult {
        self.0.replace(index, item).map_err(|_| out_of_range())
    }

    #[inline(always)]
    fn exchange(&self, first: usize, second: usize) -> PyResult<()> {
        let displaced = self.put(second, self.put(first, Value::NONE)?)?;
        self.put(first, displaced).map(drop)
    }

    #[inline(always)]
    fn precedes(first: &Value, second: &Value) -> PyResult<bool> {
        if IS_MAX { is_less(second, first) } else { is_less(first, second) }
    }

    #[inline(always)]
    fn are_in_order(&self, first: usize, second: usize) -> PyResult<bool> {
        let length = self.0.len();
        let answer = Self::precedes(&self.get(first)?, &self.get(second)?)?;
        if self.0.len() != length {
            fail!(RuntimeError, "list changed size during iteration");
        }
        Ok(answer)
    }

    /// Lends the items to work that runs no Python code.
    #[inline(always)]
    fn plainly<R>(&self, work: impl FnOnce(&mut [Value]) -> R) -> R {
        let mut items = self.0.swap(Vec::new());
        let result = work(&mut items);
        self.0.swap(items);
        result
    }

    #[inline(always)]
    fn are_plainly_in_order(items: &[Value], first: usize, second: usize) -> Option<bool> {
        let (first, second) = (items.get(first)?, items.get(second)?);
        if IS_MAX { is_plainly_less(second, first) } else { is_plainly_less(first, second) }
    }

    fn raise(&self, mut index: usize, top: usize) -> PyResult<()> {
        let is_done = self.plainly(|items| {
            while index > top && Self::are_plainly_in_order(items, index, (index - 1) / 2)? {
                items.swap(index, (index - 1) / 2);
                index = (index - 1) / 2;
            }
            Some(())
        });
        while is_done.is_none() && index > top && self.are_in_order(index, (index - 1) / 2)? {
            self.exchange(index, (index - 1) / 2)?;
            index = (index - 1) / 2;
        }
        Ok(())
    }

    /// Sinks the item to a leaf and raises it from there, which takes fewer comparisons than stopping on the way.
    fn settle(&self, top: usize) -> PyResult<()> {
        let (mut index, length) = (top, self.0.len());
        self.plainly(|items| {
            while let Some(is_left) = Self::are_plainly_in_order(items, 2 * index + 1, 2 * index + 2) {
                let child = 2 * index + 2 - usize::from(is_left);
                items.swap(index, child);
                index = child;
            }
        });
        while index < length / 2 {
            let left = 2 * index + 1;
            let child = left + usize::from(left + 1 < length && !self.are_in_order(left, left + 1)?);
            self.exchange(index, child)?;
            index = child;
        }
        self.raise(index, top)
    }

    fn push(&self, item: &Value) -> PyResult<()> {
        self.0.push(item.clone());
        self.raise(self.0.len() - 1, 0)
    }

    fn replace(&self, item: Value) -> PyResult {
        let first = self.put(0, item)?;
        self.settle(0).map(|()| first)
    }

    fn pop(&self) -> PyResult {
        let last = self.0.pop().ok_or_else(out_of_range)?;
        if self.0.is_empty() { Ok(last) } else { self.replace(last) }
    }

    fn push_pop(&self, item: &Value) -> PyResult {
        match self.0.get(0) {
            Some(first) if Self::precedes(&first, item)? => self.replace(item.clone()),
            _ => Ok(item.clone()),
        }
    }

    fn arrange(&self) -> PyResult<()> {
        (0..self.0.len() / 2).rev().try_for_each(|index| self.settle(index))
    }
}

#[builtins("_heapq")]
mod functions {
    use super::*;

    /// Add an item to a min-heap.
    #[def("heappush(heap, item, /)")]
    fn push(heap: &Obj<List>, item: &Value) -> PyResult<()> {
        MinHeap::of(heap).push(item)
    }

    /// Remove and return the smallest item.
    #[def("heappop(heap, /)")]
    fn pop(heap: &Obj<List>) -> PyResult {
        MinHeap::of(heap).pop()
    }

    /// Pop the smallest item, then push the new one.
    #[def("heapreplace(heap, item, /)")]
    fn replace(heap: &Obj<List>, item: &Value) -> PyResult {
        MinHeap::of(heap).replace(item.clone())
    }

    /// Push the item, then pop the smallest.
    #[def("heappushpop(heap, item, /)")]
    fn push_pop(heap: &Obj<List>, item: &Value) -> PyResult {
        MinHeap::of(heap).push_pop(item)
    }

    /// Rearrange a list into a min-heap, in linear time.
    #[def("heapify(heap, /)")]
    fn arrange(heap: &Obj<List>) -> PyResult<()> {
        MinHeap::of(heap).arrange()
    }

    /// Add an item to a max-heap.
    #[def("heappush_max(heap, item, /)")]
    fn push_max(heap: &Obj<List>, item: &Value) -> PyResult<()> {
        MaxHeap::of(heap).push(item)
    }

    /// Remove and return the largest item.
    #[def("heappop_max(heap, /)")]
    fn pop_max(heap: &Obj<List>) -> PyResult {
        MaxHeap::of(heap).pop()
    }

    /// Pop the largest item, then push the new one.
    #[def("heapreplace_max(heap, item, /)")]
    fn replace_max(heap: &Obj<List>, item: &Value) -> PyResult {
        MaxHeap::of(heap).replace(item.clone())
    }

    /// Push the item, then pop the largest.
    #[def("heappushpop_max(heap, item, /)")]
    fn push_pop_max(heap: &Obj<List>, item: &Value) -> PyResult {
        MaxHeap::of(heap).push_pop(item)
    }

    /// Rearrange a list into a max-heap, in linear time.
    #[def("heapify_max(heap, /)")]
    fn arrange_max(heap: &Obj<List>) -> PyResult<()> {
        MaxHeap::of(heap).arrange()
    }
}
