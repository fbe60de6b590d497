//! Runs a program. The choices that it can return to are on the heap, beside a trail of what to undo for each.

use std::cell::Cell;

use ophid_runtime::exec::interrupt;
use ophid_runtime::memory::Locked;
use ophid_runtime::prelude::*;

use super::characters::{after, step_back};
use super::opening::Outcome;
use super::program::{Greed, Guard, Instruction, Label, Program, Register, Run, UNLIMITED, next_byte};
use super::straight::{is_at, limit, measure_wide, skip_bytes, skip_folded};

/// In a register that holds nothing.
pub const UNSET: usize = usize::MAX;

const STEPS_BETWEEN_POLLS: u32 = 1 << 12;
/// A matcher whose stacks have grown beyond this many entries is not used again.
const MOST_KEPT: usize = 1 << 14;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    Search,
    Match,
    FullMatch,
}

#[derive(Clone, Copy)]
pub struct Input<'a> {
    /// Cut off where matching must end.
    pub text: &'a [u8],
    /// Whether it has characters of several bytes.
    pub is_wide: bool,
    pub start: usize,
    /// Refuses an empty match at `start`.
    pub must_advance: bool,
}

#[derive(Clone, Copy)]
enum Retry {
    Plain,
    /// A greedy run gives back characters, down to the offset `limit`.
    Shorter,
    /// A lazy run of this set takes at most `limit` more characters.
    Longer(u32),
}

struct Choice {
    retry: Retry,
    next: Label,
    at: usize,
    limit: usize,
    trail: usize,
}

#[derive(Default)]
struct State {
    registers: Vec<usize>,
    choices: Vec<Choice>,
    trail: Vec<(Register, usize)>,
    /// Registers have changed while no choice was open, which only a new attempt must undo.
    has_untrailed_changes: bool,
    steps: u32,
    /// No match may end here.
    refused_end: usize,
    least_end: usize,
}

static SPARE: Locked<Cell<Option<Box<State>>>> = Locked::new(Cell::new(None));

pub struct Matcher<'a> {
    program: &'a Program,
    /// Absent until the first search.
    state: Option<Box<State>>,
}

impl Drop for Matcher<'_> {
    #[inline]
    fn drop(&mut self) {
        SPARE.set(self.state.take().filter(|state| state.choices.capacity() + state.trail.capacity() <= MOST_KEPT));
    }
}

impl<'a> Matcher<'a> {
    #[inline]
    pub fn new(program: &'a Program) -> Self {
        Matcher { program, state: SPARE.take() }
    }

    /// After a match: the start and end of each group from 0 on, then the number of the group that was closed last.
    #[inline]
    pub fn marks(&self) -> &[usize] {
        self.state.as_ref().map_or(&[], |state| &state.registers[..=self.program.last_group as usize])
    }

    /// Tells whether there is a match.
    pub fn find(&mut self, input: Input, goal: Goal) -> PyResult<bool> {
        let (program, state) = (self.program, &mut **self.state.get_or_insert_default());
        if input.start + program.min_length > input.text.len() {
            return Ok(false);
        }
        if state.registers.len() < program.registers as usize {
            state.registers.resize(program.registers as usize, UNSET);
        }
        state.unset_registers(program);
        state.choices.clear();
        state.trail.clear();
        state.has_untrailed_changes = false;
        if input.is_wide { state.find::<true>(program, input, goal) } else { state.find::<false>(program, input, goal) }
    }
}

impl State {
    fn find<const WIDE: bool>(&mut self, program: &Program, input: Input, goal: Goal) -> PyResult<bool> {
        let Input { text, mut start, .. } = input;
        self.refused_end = if input.must_advance { start } else { UNSET };
        self.least_end = if goal == Goal::FullMatch { text.len() } else { 0 };
        let mut checked = 0;
        loop {
            if goal == Goal::Search {
                let near = program.start.near_literal(text, start, &mut checked);
                let Some(place) = near.and_then(|near| program.start.find(text, near)) else { return Ok(false) };
                start = place;
            }
            if let Some(end) = self.attempt::<WIDE>(program, text, start)? {
                self.registers[..2].copy_from_slice(&[start, end]);
                return Ok(true);
            }
            let Some((_, next)) = after::<WIDE>(text, start).filter(|_| goal == Goal::Search) else { return Ok(false) };
            let run = program.start.leading_run;
            start = run.map_or(next, |set| next.max(program.sets[set as usize].skip::<WIDE>(text, start)));
            if start + program.min_length > text.len() {
                return Ok(false);
            }
        }
    }

    /// The end of the match that starts at `at`. If there is none, the marks are as they were.
    #[inline(always)]
    fn attempt<const WIDE: bool>(&mut self, program: &Program, text: &[u8], at: usize) -> PyResult<Option<usize>> {
        let opening = &program.opening;
        if !WIDE && opening.end > 0 {
            match opening.run(&program.sets, text, at, &mut self.registers[..=program.last_group as usize]) {
                Outcome::Reached(reached) => match self.execute::<WIDE>(program, text, opening.end, reached)? {
                    None if opening.guesses => {}
                    end => return Ok(end),
                },
                Outcome::Failed => return self.tick().map(|()| None),
                Outcome::GuessedWrong => {}
            }
        }
        self.execute::<WIDE>(program, text, 0, at)
    }

    /// Likewise from any instruction. Inside the search, its loop would be short of registers.
    #[inline(never)]
    fn execute<const WIDE: bool>(
        &mut self,
        program: &Program,
        text: &[u8],
        mut next: Label,
        mut at: usize,
    ) -> PyResult<Option<usize>> {
        let Program { instructions, guards, sets, .. } = program;
        loop {
            let instruction = &instructions[next as usize];
            next += 1;
            let reached = match *instruction {
                Instruction::Fail => None,
                Instruction::Accept if at != self.refused_end && at >= self.least_end => return Ok(Some(at)),
                Instruction::Accept => None,
                Instruction::Byte(byte) => (text.get(at) == Some(&byte)).then_some(at + 1),
                Instruction::Bytes(ref bytes) => skip_bytes(text, at, bytes),
                Instruction::Set(set) => sets[set as usize].step::<WIDE>(text, at),
                Instruction::Run(Run { set, min, max: UNLIMITED, greed: Greed::Possessive }) if !WIDE => {
                    Some(sets[set as usize].skip::<false>(text, at)).filter(|end| end - at >= min as usize)
                }
                Instruction::Run(run) => self.run::<WIDE>(program, run, next, text, at),
                Instruction::At(anchor) => is_at::<WIDE>(anchor, text, at).then_some(at),
                Instruction::Mark(register) => {
                    self.set(register, at);
                    if register % 2 == 1 {
                        self.set(program.last_group, register as usize / 2);
                    }
                    continue;
                }
                Instruction::Repeated(group, fold) => {
                    self.group(group).and_then(|group| skip_folded::<WIDE>(text, at, &text[group], fold))
                }
                Instruction::IfMatched(group, otherwise) => {
                    next = if self.group(group).is_some() { next } else { otherwise };
                    continue;
                }
                Instruction::Jump(target) => {
                    next = target;
                    continue;
                }
                Instruction::Split(first, second) => {
                    next = self.split(guards, first, second, text, at)?;
                    continue;
                }
                Instruction::Dispatch(ref table) => {
                    next = table[next_byte(text, at)];
                    continue;
                }
                Instruction::Reset(counter) => {
                    self.set(counter, 0);
                    self.set(counter + 1, UNSET);
                    continue;
                }
                Instruction::Loop { counter, min, max, is_greedy, exit } => {
                    let count = self.registers[counter as usize];
                    next = if count < min as usize {
                        self.tick()?;
                        self.set(counter, count + 1);
                        next + 1
                    } else if count >= limit(max) || at == self.registers[counter as usize + 1] {
                        exit
                    } else {
                        let (first, second) = if is_greedy { (next, exit) } else { (exit, next) };
                        self.split(guards, first, second, text, at)?
                    };
                    continue;
                }
                Instruction::Again(counter) => {
                    self.set(counter, self.registers[counter as usize] + 1);
                    self.set(counter + 1, at);
                    continue;
                }
                // These need no undoing: no choice between a `Save` and its `Cut` outlives the `Cut`.
                Instruction::Save(saved) => {
                    self.registers[saved as usize..][..2].copy_from_slice(&[self.choices.len(), at]);
                    continue;
                }
                Instruction::Cut(saved) => {
                    self.choices.truncate(self.registers[saved as usize]);
                    continue;
                }
                Instruction::Rewind(saved) => Some(self.registers[saved as usize + 1]),
                Instruction::Back(count) if WIDE => (0..count).try_fold(at, |at, _| step_back::<WIDE>(text, at)),
                Instruction::Back(count) => at.checked_sub(count as usize),
            };
            (next, at) = match reached {
                Some(reached) => (next, reached),
                None => match self.backtrack::<WIDE>(program, text)? {
                    Some(resumed) => resumed,
                    None => return Ok(None),
                },
            };
        }
    }

    #[inline(always)]
    fn backtrack<const WIDE: bool>(&mut self, program: &Program, text: &[u8]) -> PyResult<Option<(Label, usize)>> {
        self.tick()?;
        while let Some(Choice { retry, next, at, limit, trail }) = self.choices.pop() {
            self.undo(trail);
            let resumed = match retry {
                Retry::Plain => Some(at),
                Retry::Shorter => {
                    step_back::<WIDE>(text, at).and_then(|at| self.shorten::<WIDE>(program, next, text, at, limit))
                }
                Retry::Longer(set) => program.sets[set as usize]
                    .step::<WIDE>(text, at)
                    .and_then(|at| self.lengthen::<WIDE>(program, set, next, text, at, limit - 1)),
            };
            if let Some(at) = resumed {
                return Ok(Some((next, at)));
            }
        }
        self.undo(0);
        if std::mem::take(&mut self.has_untrailed_changes) {
            self.unset_registers(program);
        }
        Ok(None)
    }

    #[inline(always)]
    fn split(&mut self, guards: &[Guard], first: Label, second: Label, text: &[u8], at: usize) -> PyResult<Label> {
        let byte = next_byte(text, at);
        if !guards[first as usize].has(byte) {
            return Ok(second);
        }
        if guards[second as usize].has(byte) {
            self.tick()?;
            self.choose(Retry::Plain, second, at, 0);
        }
        Ok(first)
    }

    #[inline(always)]
    fn run<const WIDE: bool>(
        &mut self,
        program: &Program,
        run: Run,
        next: Label,
        text: &[u8],
        at: usize,
    ) -> Option<usize> {
        let set = &program.sets[run.set as usize];
        let most = if run.greed == Greed::Lazy { run.min } else { run.max };
        let (floor, end) = if WIDE && !set.is_ascii() {
            measure_wide(set, text, at, run.min, most)?
        } else {
            let end = set.skip::<false>(&text[..text.len().min(at.saturating_add(limit(most)))], at);
            (Some(at + run.min as usize).filter(|floor| *floor <= end)?, end)
        };
        match run.greed {
            Greed::Possessive => Some(end),
            Greed::Greedy => self.shorten::<WIDE>(program, next, text, end, floor),
            Greed::Lazy => self.lengthen::<WIDE>(program, run.set, next, text, end, limit(run.max) - run.min as usize),
        }
    }

    /// The last end of a greedy run, from `at` down to `floor`, after which the rest has a chance.
    #[inline(always)]
    fn shorten<const WIDE: bool>(
        &mut self,
        program: &Program,
        next: Label,
        text: &[u8],
        mut at: usize,
        floor: usize,
    ) -> Option<usize> {
        let guard = &program.guards[next as usize];
        while !guard.admits(text, at) {
            at = step_back::<WIDE>(text, at).filter(|at| *at >= floor)?;
        }
        if at > floor {
            self.choose(Retry::Shorter, next, at, floor);
        }
        Some(at)
    }

    /// The first end of a lazy run, at most `spare` characters after `at`, after which the rest has a chance.
    #[inline(always)]
    fn lengthen<const WIDE: bool>(
        &mut self,
        program: &Program,
        set: u32,
        next: Label,
        text: &[u8],
        mut at: usize,
        mut spare: usize,
    ) -> Option<usize> {
        let (guard, characters) = (&program.guards[next as usize], &program.sets[set as usize]);
        while !guard.admits(text, at) {
            spare = spare.checked_sub(1)?;
            at = characters.step::<WIDE>(text, at)?;
        }
        if spare > 0 {
            self.choose(Retry::Longer(set), next, at, spare);
        }
        Some(at)
    }

    #[inline(always)]
    fn choose(&mut self, retry: Retry, next: Label, at: usize, limit: usize) {
        self.choices.push(Choice { retry, next, at, limit, trail: self.trail.len() });
    }

    #[inline(always)]
    fn set(&mut self, register: Register, value: usize) {
        let old = std::mem::replace(&mut self.registers[register as usize], value);
        if self.choices.is_empty() {
            self.has_untrailed_changes = true;
        } else {
            self.trail.push((register, old));
        }
    }

    /// They are few, and the test keeps this loop from becoming a call of `memset`.
    #[inline(always)]
    fn unset_registers(&mut self, program: &Program) {
        let registers = self.registers[..program.registers as usize].iter_mut();
        registers.filter(|register| **register != UNSET).for_each(|register| *register = UNSET);
    }

    #[inline(always)]
    fn undo(&mut self, length: usize) {
        while self.trail.len() > length
            && let Some((register, value)) = self.trail.pop()
        {
            self.registers[register as usize] = value;
        }
    }

    fn group(&self, first: Register) -> Option<std::ops::Range<usize>> {
        let (start, end) = (self.registers[first as usize], self.registers[first as usize + 1]);
        (start <= end && end != UNSET).then_some(start..end)
    }

    #[inline(always)]
    fn tick(&mut self) -> PyResult<()> {
        self.steps = self.steps.wrapping_add(1);
        if self.steps.is_multiple_of(STEPS_BETWEEN_POLLS) { self.poll() } else { Ok(()) }
    }

    /// Also raises `MemoryError` while the stacks could still double.
    #[cold]
    fn poll(&self) -> PyResult<()> {
        exceptions::check_allocation(3 * (size_of_val(&self.choices[..]) + size_of_val(&self.trail[..])))?;
        interrupt::poll()
    }
}
