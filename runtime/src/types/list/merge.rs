//! A stable merge sort of existing runs, for an order that may contradict itself or raise.

use crate::prelude::*;

/// Shorter input is sorted by insertion alone, with the comparisons that CPython makes.
const LONGEST_INSERTED: usize = 63;

#[derive(Clone, Copy)]
pub struct Entry {
    pub rank: u64,
    pub index: usize,
}

/// Compares the keys at two indices, whose ranks are equal.
type Tiebreak<'a> = &'a dyn Fn(usize, usize) -> PyResult<bool>;

/// After an error, the entries are of no use.
pub fn sort(entries: &mut [Entry], tiebreak: Tiebreak) -> PyResult<()> {
    let (mut sorter, mut shortest) = (Sorter { tiebreak, spare: Vec::new() }, entries.len());
    while shortest > LONGEST_INSERTED {
        shortest = shortest.div_ceil(2);
    }
    let (mut edges, mut start) = (vec![0], 0);
    while start < entries.len() {
        let rest = &mut entries[start..];
        let ordered = sorter.take_run(rest)?;
        let length = ordered.max(shortest).min(rest.len());
        for next in ordered..length {
            let entry = rest[next];
            let place = sorter.place_after_equals(&rest[..next], entry)?;
            rest.copy_within(place..next, place + 1);
            rest[place] = entry;
        }
        start += length;
        edges.push(start);
    }
    sorter.merge_runs(entries, &edges)
}

struct Sorter<'a> {
    tiebreak: Tiebreak<'a>,
    spare: Vec<Entry>,
}

impl Sorter<'_> {
    #[inline(always)]
    fn less(&self, left: Entry, right: Entry) -> PyResult<bool> {
        if left.rank == right.rank { (self.tiebreak)(left.index, right.index) } else { Ok(left.rank < right.rank) }
    }

    /// Where the entries from `end` on stop ascending.
    fn ascend(&self, entries: &[Entry], mut end: usize) -> PyResult<usize> {
        while end < entries.len() && !self.less(entries[end], entries[end - 1])? {
            end += 1;
        }
        Ok(end)
    }

    /// The length of the run at the start, which is turned round if it descends.
    fn take_run(&self, entries: &mut [Entry]) -> PyResult<usize> {
        let level = self.ascend(entries, 1)?;
        if level == entries.len() || level > 1 && self.less(entries[0], entries[level - 1])? {
            return Ok(level);
        }
        // Each stretch of equal entries is reversed twice, and so keeps its order.
        entries[..level].reverse();
        let (mut stretch, mut end) = (level, level + 1);
        while end < entries.len() {
            if self.less(entries[end], entries[end - 1])? {
                entries[stretch..end].reverse();
                stretch = end;
            } else if self.less(entries[end - 1], entries[end])? {
                break;
            }
            end += 1;
        }
        entries[stretch..end].reverse();
        entries[..end].reverse();
        self.ascend(entries, end)
    }

    fn place_after_equals(&self, sorted: &[Entry], entry: Entry) -> PyResult<usize> {
        let (mut low, mut high) = (0, sorted.len());
        while low < high {
            let middle = low.midpoint(high);
            (low, high) = if self.less(entry, sorted[middle])? { (low, middle) } else { (middle + 1, high) };
        }
        Ok(low)
    }

    /// Splits at an edge near the middle, so that a long run takes part in few merges.
    fn merge_runs(&mut self, entries: &mut [Entry], edges: &[usize]) -> PyResult<()> {
        let &[start, _, .., end] = edges else { return Ok(()) };
        let split = edges.partition_point(|edge| *edge < start.midpoint(end)).clamp(1, edges.len() - 2);
        self.merge_runs(entries, &edges[..=split])?;
        self.merge_runs(entries, &edges[split..])?;
        self.merge(&mut entries[start..end], edges[split] - start)
    }

    fn merge(&mut self, entries: &mut [Entry], middle: usize) -> PyResult<()> {
        let mut place = self.place_after_equals(&entries[..middle], entries[middle])?;
        self.spare.clear();
        self.spare.extend_from_slice(&entries[place..middle]);
        let (mut left, mut right) = (0, middle);
        while left < self.spare.len() && right < entries.len() {
            let takes_right = self.less(entries[right], self.spare[left])?;
            entries[place] = if takes_right { entries[right] } else { self.spare[left] };
            right += usize::from(takes_right);
            left += usize::from(!takes_right);
            place += 1;
        }
        entries[place..right].copy_from_slice(&self.spare[left..]);
        Ok(())
    }
}
