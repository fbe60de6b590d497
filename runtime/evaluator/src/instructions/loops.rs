//! `for` and `while`, which poll for interrupts once a round.

use ophid_bytecode::Target;
use ophid_runtime::exec::interrupt;
use ophid_runtime::types::iterators::pair_maker;
use ophid_runtime::types::range::Range;

use super::displays::{pair_of, unpack_two};
use super::*;
use crate::stream::Branch;

pub fn repeat(out: &mut Builder, target: Target) {
    #[cold]
    #[inline(never)]
    fn interrupted(at: At<Branch<()>>, m: Machine) -> Exit {
        m.note(at);
        interrupt::poll().map_or_else(Exit::from, |()| at.target().run_afresh())
    }
    out.push_branch(
        |at, m| if interrupt::is_requested() { interrupted(at, m) } else { at.target().run_afresh() },
        (),
        target,
    );
}

struct Begin {
    source: Reg,
    index: Reg,
    iterable: Operand,
}

pub fn begin(out: &mut Builder, source: Reg, index: Reg, iterable: Operand) {
    fn run<const K: Kind>(at: At<Begin>, m: Machine) -> Exit {
        let iterable = m.peek::<K>(&at.iterable);
        let (source, index, spent) = match iterable.exact::<Range>() {
            Some(range) if is_simple(range) => (range.stop.clone(), range.start.clone(), m.spend::<K>(&at.iterable)),
            _ if iterable.exact::<List>().is_none() && iterable.exact::<Tuple>().is_none() => return any(at, m),
            _ => (m.take::<K>(&at.iterable), 0.into(), NOTHING),
        };
        m.go_on(at, at.next(), [m.replace(at.source, source), m.replace(at.index, index), spent])
    }
    #[inline(always)]
    fn is_simple(range: &Range) -> bool {
        range.start.as_small_int().and(range.stop.as_small_int()).and(range.step.as_small_int()) == Some(1)
    }
    #[inline(never)]
    fn any(at: At<Begin>, m: Machine) -> Exit {
        m.attempt(at, |at, m| {
            let iterator = ops::iter(&m.take::<ANY>(&at.iterable))?;
            m.slot(at.source).set(iterator);
            m.slot(at.index).set(Value::NONE);
            Ok(at.next())
        })
    }
    out.push(by_kind!(iterable, K => run::<K>), Begin { source, index, iterable });
}

struct Step {
    first: Reg,
    /// Only for a pair.
    second: Reg,
    source: Reg,
    index: Reg,
    patience: Patience,
}

type Next = Branch<Step>;

/// What an instruction has specialised itself to.
type Source = u8;
const LIST: Source = 0;
const TUPLE: Source = 1;
const RANGE: Source = 2;

/// `None` if it is another source.
#[inline(always)]
fn item_at<const S: Source>(source: &Value, position: i64) -> Option<Option<Value>> {
    Some(match S {
        LIST => source.exact::<List>()?.get(position as usize),
        TUPLE => source.exact::<Tuple>()?.get(position as usize).cloned(),
        _ => {
            if position < source.as_small_int()? {
                Value::small_int(position)
            } else {
                None
            }
        }
    })
}

#[inline(always)]
fn advance(at: At<Next>, m: Machine, position: i64) {
    std::mem::forget(m.replace(at.index, Value::small_int(position + 1).unwrap_or_default()));
}

#[inline(always)]
fn end(at: At<Next>, m: Machine) -> Exit {
    m.give(at, at.next(), at.source, Value::UNBOUND)
}

fn indexed<const S: Source, const IS_PAIR: bool>(at: At<Next>, m: Machine) -> Exit {
    let Some(position) = m.read(at.index).as_small_int().filter(|_| !interrupt::is_requested()) else {
        return any::<IS_PAIR>(at, m);
    };
    let Some(item) = item_at::<S>(&m.read(at.source), position) else { return any::<IS_PAIR>(at, m) };
    let Some(item) = item else { return end(at, m) };
    if !IS_PAIR {
        advance(at, m, position);
        return m.go_back(at, at.target(), [NOTHING, NOTHING, m.replace(at.first, item)]);
    }
    let pair = pair_of(&item);
    // The source holds it too.
    std::mem::forget(item.release_quickly());
    let Some([first, second]) = pair else { return any::<IS_PAIR>(at, m) };
    advance(at, m, position);
    m.go_back(at, at.target(), [NOTHING, m.replace(at.first, first), m.replace(at.second, second)])
}

#[cold]
fn choose<const IS_PAIR: bool>(at: At<Next>, m: Machine) -> Option<Handler<Next>> {
    Some(match m.read(at.source).heap_shape() {
        None => indexed::<RANGE, IS_PAIR>,
        Some(shape) if shape == Core::List.shape() => indexed::<LIST, IS_PAIR>,
        Some(_) => indexed::<TUPLE, IS_PAIR>,
    })
}

#[inline(never)]
fn any<const IS_PAIR: bool>(at: At<Next>, m: Machine) -> Exit {
    m.note(at);
    match step::<IS_PAIR>(at, m) {
        Ok(true) => at.target().run_afresh(),
        Ok(false) => end(at, m),
        Err(raised) => raised.into(),
    }
}

/// Stores the next item, and tells whether there was one.
#[inline(never)]
fn step<const IS_PAIR: bool>(at: At<Next>, m: Machine) -> PyResult<bool> {
    interrupt::poll()?;
    let source = m.read(at.source);
    let item = match m.read(at.index).as_small_int() {
        None if IS_PAIR && let Some(next_pair) = pair_maker(&source) => return Ok(store(at, m, next_pair(&source)?)),
        None => ops::next(&source)?,
        Some(position) => {
            at.specialise(&at.patience, m, choose::<IS_PAIR>);
            advance(at, m, position);
            let kinds = [item_at::<LIST>, item_at::<TUPLE>, item_at::<RANGE>];
            kinds.into_iter().find_map(|item_at| item_at(&source, position)).flatten()
        }
    };
    if IS_PAIR {
        return Ok(store(
            at,
            m,
            item.map(|item| unpack_two(&item)).transpose().map_err(|raised| m.blame_part(raised))?,
        ));
    }
    Ok(item.map(|item| m.slot(at.first).set(item)).is_some())
}

#[inline(always)]
fn store(at: At<Next>, m: Machine, pair: Option<[Value; 2]>) -> bool {
    let Some([first, second]) = pair else { return false };
    m.slot(at.first).set(first);
    m.slot(at.second).set(second);
    true
}

pub fn next(out: &mut Builder, (first, second): (Reg, Option<Reg>), source: Reg, index: Reg, target: Target) {
    let step = Step { first, second: second.unwrap_or(first), source, index, patience: Patience::default() };
    out.push_branch(if second.is_some() { any::<true> } else { any::<false> }, step, target);
}
