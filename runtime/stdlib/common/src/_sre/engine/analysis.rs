//! Works out which bytes can come next at each instruction, so that the matcher makes few choices that it regrets.

use std::collections::BTreeSet;

use super::program::{Anchor, END, Greed, Guard, Instruction, Label, Run, UNLIMITED};
use super::set::Set;

fn first_bytes(set: &Set) -> Guard {
    Guard::of((0..=u8::MAX).filter(|byte| set.may_start_with(*byte)).map(usize::from))
}

/// Where an instruction that never consumes anything may go on. `None` for any other.
fn passes_to(instructions: &[Instruction], at: Label) -> Option<[Label; 2]> {
    use Instruction::*;
    Some(match instructions[at as usize] {
        // A loop that must run once cannot be left at once.
        Reset(_) if matches!(instructions[at as usize + 1], Loop { min: 1.., .. }) => [at + 2; 2],
        At(_) | Mark(_) | Dispatch(_) | Reset(_) | Again(_) | Save(_) => [at + 1; 2],
        Jump(target) => [target; 2],
        Split(first, second) => [first, second],
        IfMatched(_, other) | Loop { exit: other, .. } => [at + 1, other],
        _ => return None,
    })
}

/// With a next byte outside its guard, an instruction fails before it reaches a `Cut`, and so has no effect at all.
pub fn guards(instructions: &[Instruction], sets: &[Set]) -> Vec<Guard> {
    let firsts: Vec<_> = sets.iter().map(first_bytes).collect();
    let mut guards = vec![Guard::default(); instructions.len()];
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for (at, instruction) in instructions.iter().enumerate().rev() {
            let guard = match instruction {
                Instruction::Fail => Guard::default(),
                Instruction::Byte(byte) => Guard::of([usize::from(*byte)]),
                Instruction::Bytes(bytes) => Guard::of([usize::from(bytes[0])]),
                Instruction::Set(set) => firsts[*set as usize],
                Instruction::Run(run) if run.min > 0 => firsts[run.set as usize],
                Instruction::Run(run) => firsts[run.set as usize].or(guards[at + 1]),
                Instruction::At(Anchor::End | Anchor::LastLineEnd | Anchor::LineEnd) => Guard::of([b'\n'.into(), END]),
                _ => passes_to(instructions, at as Label)
                    .map_or(Guard::ALL, |[first, second]| guards[first as usize].or(guards[second as usize])),
            };
            has_changed |= std::mem::replace(&mut guards[at], guard) != guard;
        }
    }
    guards
}

/// Fills the dispatch tables, and makes a run possessive if what follows cannot use any character that it gives back.
pub fn specialise(instructions: &mut [Instruction], sets: &[Set], guards: &[Guard]) {
    let firsts: Vec<_> = sets.iter().map(first_bytes).collect();
    for at in 0..instructions.len() {
        let (before, after) = instructions.split_at_mut(at + 1);
        match &mut before[at] {
            Instruction::Run(run @ Run { greed: Greed::Greedy, .. })
                if run.min == run.max || firsts[run.set as usize].and(guards[at + 1]) == Guard::default() =>
            {
                run.greed = Greed::Possessive;
            }
            Instruction::Dispatch(table) => {
                for (byte, target) in table.iter_mut().enumerate() {
                    while let Instruction::Split(first, second) = after[*target as usize - at - 1]
                        && second > *target
                        && !guards[first as usize].has(byte)
                    {
                        *target = second;
                    }
                }
            }
            _ => {}
        }
    }
}

/// For each of the first bytes of a match, as far as that is known and at most `most`: what it can be.
pub fn leading_bytes(instructions: &[Instruction], sets: &[Set], is_text: bool, most: usize) -> Vec<Guard> {
    // Each state is an instruction, and the bytes that it has consumed.
    let (mut leading, mut states) = (Vec::new(), vec![(0, 0)]);
    let mut is_last = false;
    while leading.len() < most && !is_last {
        let (mut seen, mut following, mut guard) = (BTreeSet::new(), Vec::new(), Guard::default());
        while let Some((at, done)) = states.pop() {
            if !seen.insert((at, done)) {
                continue;
            }
            let mut consume_from = |set: u32| {
                is_last |= is_text && !sets[set as usize].is_ascii();
                first_bytes(&sets[set as usize])
            };
            let (bytes, next) = match &instructions[at as usize] {
                Instruction::Fail => continue,
                Instruction::Byte(byte) => (Guard::of([usize::from(*byte)]), (at + 1, 0)),
                Instruction::Bytes(bytes) => {
                    let next = if done as usize + 1 < bytes.len() { (at, done + 1) } else { (at + 1, 0) };
                    (Guard::of([usize::from(bytes[done as usize])]), next)
                }
                Instruction::Set(set) => (consume_from(*set), (at + 1, 0)),
                Instruction::Run(run) => {
                    states.extend((done >= run.min).then_some((at + 1, 0)));
                    if done == run.max {
                        continue;
                    }
                    (consume_from(run.set), (at, done + 1))
                }
                _ => {
                    let Some(targets) = passes_to(instructions, at) else { return leading };
                    states.extend(targets.map(|target| (target, 0)));
                    continue;
                }
            };
            guard = guard.or(bytes);
            following.push(next);
        }
        leading.push(guard);
        states = following;
    }
    leading
}

/// The first literal that every match holds, and how many bytes can come before it, if that is bounded.
pub fn required_literal<'a>(
    instructions: &'a [Instruction],
    sets: &[Set],
    is_text: bool,
) -> Option<(&'a [u8], Option<usize>)> {
    use Instruction::*;
    let width = |set: u32| if is_text && !sets[set as usize].is_ascii() { 4 } else { 1 };
    // `furthest` is where a jump from the instructions so far may land.
    let (mut most, mut furthest) = (Some(0_usize), 0);
    for (at, instruction) in (0..).zip(instructions) {
        let consumed = match *instruction {
            Bytes(ref bytes) if furthest <= at => return Some((bytes, most)),
            // What a lookaround reads need not lie in the match.
            Accept | Save(_) | Back(_) => return None,
            Byte(_) => Some(1),
            Bytes(ref bytes) => Some(bytes.len()),
            Set(set) => Some(width(set)),
            Run(run) => (run.max != UNLIMITED).then(|| run.max as usize * width(run.set)),
            Repeated(..) => None,
            _ => Some(0),
        };
        let targets = passes_to(instructions, at).unwrap_or([at + 1; 2]);
        let repeats = targets.iter().any(|target| *target <= at);
        most = most.zip(consumed.filter(|_| !repeats)).and_then(|(most, more)| most.checked_add(more));
        furthest = targets.into_iter().fold(furthest, Label::max);
    }
    None
}
