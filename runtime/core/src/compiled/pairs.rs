//! Loops with two targets over `enumerate`, `zip` or `dict.items`, which need no tuple for each round.

use super::loops::{self, KeptLoop, Loop, Rounds};
use super::{Ahead, Held, Known, Peek, slow};
use crate::exec::{Frame, Shared, interrupt};
use crate::prelude::*;
use crate::types::iterators::{self, NextPair};

pub struct Pairs<L> {
    rounds: L,
    /// Where the loop stands in for an `enumerate`: the next count.
    count: Option<i64>,
    maker: Option<NextPair>,
}

impl<'a> Loop<'a> {
    #[inline(always)]
    pub fn pairs(self) -> Pairs<Self> {
        Pairs { maker: iterators::pair_maker(&self.source()), count: None, rounds: self }
    }
}

impl<'a> Pairs<Loop<'a>> {
    #[inline(always)]
    pub(super) fn over_enumerate<const N: usize>(
        frame: &'a Frame,
        callee: impl Held,
        mut arguments: [Value; N],
    ) -> PyResult<Self> {
        let count =
            arguments.get(1).map_or(Some(0), Value::as_small_int).filter(|_| Known::Enumerate.is(callee.value()));
        let iterable =
            if count.is_some() { std::mem::take(&mut arguments[0]) } else { loops::call(callee, arguments)? };
        Ok(Pairs { rounds: Loop::over(frame, iterable)?, count, maker: None })
    }

    #[inline(always)]
    pub fn kept_in(self, slot: &'a Shared) -> Pairs<KeptLoop<'a>> {
        Pairs { rounds: self.rounds.kept_in(slot), count: self.count, maker: self.maker }
    }
}

impl<L: Rounds> Pairs<L> {
    #[inline(always)]
    fn advance(&mut self) -> PyResult<Option<[Value; 2]>> {
        if let Some(next_pair) = self.maker {
            let source = self.rounds.source();
            interrupt::poll()?;
            return next_pair(&source);
        }
        let Some(item) = self.rounds.next().transpose()? else { return Ok(None) };
        if let Some(count) = self.count {
            self.count = Some(count + 1);
            return Ok(Some([count.into(), item]));
        }
        let mut pair = [Value::NONE; 2];
        self.rounds.source();
        slow::unpack(item, &mut pair)?;
        Ok(Some(pair))
    }
}

impl<L: Rounds> Iterator for Pairs<L> {
    type Item = PyResult<[Value; 2]>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next(&mut self) -> Option<Self::Item> {
        self.advance().transpose()
    }
}

impl<L: Rounds> Ahead for Pairs<L> {
    #[inline(always)]
    fn int_at(&self, ahead: i64) -> Option<i64> {
        self.rounds.int_at(ahead)
    }

    #[inline(always)]
    fn unit_int_at(&self, ahead: i64) -> Option<i64> {
        self.rounds.unit_int_at(ahead)
    }

    #[inline(always)]
    fn item_at(&self, ahead: i64) -> Option<Peek<'_>> {
        self.rounds.item_at(ahead)
    }

    #[inline(always)]
    fn count_at(&self, ahead: i64) -> Option<i64> {
        self.count.map(|count| count + ahead)
    }

    #[inline(always)]
    fn pass(&mut self, count: i64) {
        self.count = self.count_at(count);
        self.rounds.pass(count);
    }
}
