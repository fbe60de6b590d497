//! A stable merge sort of existing runs, for an order that may contradict itself or raise.

use crate::prelude::*;

/// Shorter input is sorted by insertion alone, with the comparisons that CPython makes.
const LONGEST_INSERTED: usize = 63;

/// After so many entries in a row from one run, a merge searches for the end of the streak.
const STREAK: usize = 8;

#[derive(Clone, Copy)]
pub struct Entry {
    pub rank: u64,
    pub index: usize,
}

/// Compares the keys at two indices, whose ranks are equal.
type Tiebreak<'a> = &'a dyn Fn(usize, usize) -> PyResult<bool>;

/// After an error, the entries are all still there, partly sorted.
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
        bisect(sorted, |earlier| Ok(!self.less(entry, earlier)?))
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
        let start = self.place_after_equals(&entries[..middle], entries[middle])?;
        self.spare.clear();
        self.spare.extend_from_slice(&entries[start..middle]);
        let (entries, mut heads) = (&mut entries[start..], (0, middle - start));
        let outcome = self.interleave(entries, &mut heads);
        let (rest, right) = (&self.spare[heads.0..], heads.1);
        entries[right - rest.len()..right].copy_from_slice(rest);
        outcome
    }

    /// Merges until one run ends. The left run is in `spare`, and the right one at the end of the entries.
    #[inline(always)]
    fn interleave(&self, entries: &mut [Entry], (left, right): &mut (usize, usize)) -> PyResult<()> {
        let (spare, mut place) = (&self.spare[..], 0);
        loop {
            let before = *left;
            for _ in 0..STREAK {
                let (Some(&first), Some(&second)) = (spare.get(*left), entries.get(*right)) else { return Ok(()) };
                let takes_right = self.less(second, first)?;
                entries[place] = if takes_right { second } else { first };
                *right += usize::from(takes_right);
                *left += usize::from(!takes_right);
                place += 1;
            }
            if *left == before {
                let count = gallop(&entries[*right..], |entry| self.less(entry, spare[*left]))?;
                entries.copy_within(*right..*right + count, place);
                (*right, place) = (*right + count, place + count);
            } else if *left == before + STREAK {
                let count = gallop(&spare[*left..], |entry| Ok(!self.less(entries[*right], entry)?))?;
                entries[place..place + count].copy_from_slice(&spare[*left..*left + count]);
                (*left, place) = (*left + count, place + count);
            }
        }
    }
}

/// How many entries at the start pass a test, found in steps that double and then halve.
fn gallop(entries: &[Entry], passes: impl Fn(Entry) -> PyResult<bool>) -> PyResult<usize> {
    let (mut low, mut high) = (0, 0);
    while high < entries.len() && passes(entries[high])? {
        (low, high) = (high + 1, high * 2 + 1);
    }
    Ok(low + bisect(&entries[low..high.min(entries.len())], passes)?)
}

/// How many entries at the start pass a test.
#[inline(always)]
fn bisect(entries: &[Entry], passes: impl Fn(Entry) -> PyResult<bool>) -> PyResult<usize> {
    let (mut low, mut high) = (0, entries.len());
    while low < high {
        let middle = low.midpoint(high);
        (low, high) = if passes(entries[middle])? { (middle + 1, high) } else { (low, middle) };
    }
    Ok(low)
}
