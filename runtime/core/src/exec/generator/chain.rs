//! Generators that wait for each other with `yield from` or `await`.
//!
//! The frames of such a chain stay linked while it is suspended, so resuming its head reaches the innermost generator
//! at once, however long it is. Anything else that is done to one of its members first takes the chain apart.

use std::cell::Cell;
use std::ptr::NonNull;

use super::{Generator, State, Step};
use crate::exec::Frame;
use crate::exec::thread::THREAD;
use crate::prelude::*;
use crate::types::generator as protocol;

#[derive(Clone, Copy, Default)]
pub(super) enum Link {
    #[default]
    Alone,
    /// With its last member, whose delegate is no member, and the number of members.
    Head(NonNull<Generator>, u32),
    /// Its frame leads back to that of the generator which waits for it, and which keeps it alive.
    Member,
}

pub(super) type LinkCell = Cell<Link>;

impl Generator {
    /// Whether it waits for another generator, and passing a value on to that takes no more than entering its frame.
    #[inline(always)]
    pub(super) fn can_relay(&self) -> bool {
        self.inner().is_some() && self.state.get() == State::Suspended && !self.handled.is_some()
    }

    #[inline(always)]
    fn inner(&self) -> Option<&Generator> {
        // SAFETY: the caller is done with it before Python code runs.
        unsafe { self.progress.delegate.lend() }?.payload()
    }

    /// The generator that waits for this member.
    #[inline(always)]
    fn outer(&self) -> &Generator {
        // SAFETY: the frame of a member leads back to that of a generator, which outlives the membership.
        unsafe {
            let frame = std::ptr::from_ref::<Frame>(self.frame.back().unwrap_unchecked()).addr();
            &*std::ptr::with_exposed_provenance(frame - std::mem::offset_of!(Generator, frame))
        }
    }

    /// The head of its chain, or itself.
    #[inline(always)]
    pub(super) fn head(&self) -> &Generator {
        let mut head = self;
        while let Link::Member = head.link.get() {
            head = head.outer();
        }
        head
    }

    /// Takes its chain apart, unless that is running.
    #[inline(always)]
    pub(super) fn stand_alone(&self) {
        if !matches!(self.link.get(), Link::Alone) {
            self.head().dissolve();
        }
    }

    #[inline(never)]
    fn dissolve(&self) {
        if self.state.get() != State::Running
            && let Link::Head(_, members) = self.link.take()
        {
            for member in std::iter::successors(self.inner(), |member| member.inner()).take(members as usize) {
                member.link.set(Link::Alone);
                member.frame.unlink();
            }
        }
    }

    /// Sends a value to what the last member waits for. It [can relay](Self::can_relay), and is no member itself.
    #[inline(never)]
    pub(super) fn relay(&self, value: Value) -> PyResult<Step> {
        let (mut last, mut members) = match self.link.get() {
            // SAFETY: a member is alive, and the chain has not changed since it was suspended.
            Link::Head(last, members) => (unsafe { last.as_ref() }, members),
            _ => (self, 0),
        };
        if THREAD.headroom.get() <= members as isize + 1 {
            return self.resume_itself(Ok(value));
        }
        // SAFETY: the frame is suspended below, or by `go_on_after`, after those of the members.
        unsafe { self.frame.enter((&raw const members).addr())? };
        self.state.set(State::Running);
        // SAFETY: the members' frames lead back to this one, and are left below.
        unsafe { last.frame.become_innermost(-(members as isize)) };
        while let Some(inner) = last.inner().filter(|inner| inner.can_relay() && THREAD.headroom.get() > 1)
            && {
                inner.stand_alone();
                inner.state() == State::Suspended
            }
        {
            // SAFETY: likewise.
            unsafe { inner.frame.push() };
            inner.link.set(Link::Member);
            (last, members) = (inner, members + 1);
        }
        let mut step = protocol::forward(&last.progress.delegate.get().unwrap_or_default(), Ok(value));
        while !matches!(step, Ok(Step::Yielded(_))) {
            let ended = last;
            ended.link.set(Link::Alone);
            if members == 0 {
                return self.go_on_after(step);
            }
            (last, members) = (ended.outer(), members - 1);
            ended.state.set(State::Running);
            step = ended.go_on_after(step);
        }
        // SAFETY: this frame was entered above.
        unsafe { self.frame.become_innermost(members as isize) };
        self.frame.suspend();
        self.state.set(State::Suspended);
        self.link.set(if members == 0 { Link::Alone } else { Link::Head(NonNull::from(last), members) });
        step
    }

    /// Its delegate has ended while its frame was entered.
    #[inline(never)]
    fn go_on_after(&self, end: PyResult<Step>) -> PyResult<Step> {
        self.progress.delegate.take();
        self.run(end.map(|(Step::Yielded(value) | Step::Returned(value))| value), State::Suspended)
    }
}
