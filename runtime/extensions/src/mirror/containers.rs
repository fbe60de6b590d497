//! Keeps the two halves of a list, a dict, a set or a `bytearray` alike.
//!
//! The runtime reports each change that Python makes, and the mirror follows before C next runs. C can only write to a
//! list directly, and nothing reports that, so a list is compared with its shadows: when C passes it to Python, and when
//! the call ends in which C was handed it. Lists that C merely has at hand are compared a little at a time, at each
//! crossing, since anything more would make the time for a loop quadratic.

use std::cell::{Cell, RefCell};
use std::ops::Range;

use foldhash::fast::FixedState;
use hashbrown::{HashMap, HashSet};
use ophid_runtime::buffer::Exporter;
use ophid_runtime::exec::interrupt::{self, Interrupt};
use ophid_runtime::exec::stack;
use ophid_runtime::memory::Locked;
use ophid_runtime::types::bytearray::ByteArray;
use ophid_runtime::types::set::Set;

use super::links::{self, Link};
use super::{fill, nested_mirror_of};
use crate::abi::ThreadState;
use crate::abi::layouts::{DictObject, ListObject, TupleObject};
use crate::prelude::*;

/// How many items one crossing compares, of the lists that take no part in it.
const ALLOWANCE: usize = 256;
/// What looking at a list counts as, beside its items.
const OVERHEAD: usize = 32;

/// The containers that Python has changed, by identity, and at which positions.
static CHANGED: Locked<RefCell<Vec<Change>>> = Locked::new(RefCell::new(Vec::new()));
type Change = (u64, Range<usize>);
static MUST_CATCH_UP: Locked<Cell<bool>> = Locked::new(Cell::new(false));
/// The lists that both sides have kept beyond a call, by identity.
static KEPT: Locked<RefCell<std::collections::VecDeque<u64>>> =
    Locked::new(RefCell::new(std::collections::VecDeque::new()));
/// What is left of the allowances for those.
static CREDIT: Locked<Cell<usize>> = Locked::new(Cell::new(0));

pub(crate) fn will_change(identity: u64, positions: Range<usize>) {
    let mut changed = CHANGED.borrow_mut();
    match changed.last_mut() {
        Some((last, known)) if *last == identity => {
            *known = known.start.min(positions.start)..known.end.max(positions.end)
        }
        _ => changed.push((identity, positions)),
    }
    // So that a mirror does not keep alive what Python has removed.
    if !MUST_CATCH_UP.replace(true) {
        interrupt::request(Interrupt::Release);
    }
}

/// Brings the mirrors up to date with what Python has changed.
#[inline(always)]
pub fn catch_up() {
    #[cold]
    fn follow_changes() {
        MUST_CATCH_UP.set(false);
        let next = || CHANGED.borrow_mut().pop();
        while let Some((identity, positions)) = next() {
            if let Some((object, value)) = pair(identity) {
                follow(&object, &value, positions);
            }
        }
    }
    if MUST_CATCH_UP.get() {
        follow_changes();
    }
}

fn pair(identity: u64) -> Option<(Owned, Value)> {
    let object = links::find(identity)?;
    Some((object.to_owned(), Link::of(object)?.value()))
}

/// Whether C has a reference, beside the link and the one from [`pair`].
fn is_wanted(object: &Object) -> bool {
    object.count() > 2 || Link::of(object).is_some_and(Link::is_held)
}

fn follow(object: &Object, value: &Value, positions: Range<usize>) {
    let may_be_read = is_wanted(object) || ThreadState::current().depth.get() > 0;
    match (object.as_list(), value.downcast::<List>()) {
        (Some(mirror), _) if !may_be_read => let_go_stale(mirror, value),
        (Some(mirror), Some(list)) if !mirror.reserve(0).is_stale.get() => {
            copy_to_mirror(mirror, list, positions);
            keep(mirror, value.identity());
        }
        (None, _) => {
            renew(object, value);
            value.watch(may_be_read);
        }
        _ => {}
    }
}

/// An empty list has no item to write to.
fn keep(mirror: &ListObject, identity: u64) {
    if mirror.size.get() > 0 && !mirror.reserve(0).is_kept.replace(true) {
        KEPT.borrow_mut().push_back(identity);
    }
}

fn let_go_stale(mirror: &ListObject, value: &Value) {
    value.watch(false);
    mirror.reserve(0).is_stale.set(true);
    mirror.empty();
}

fn holds_lists(item: &Object) -> bool {
    item.as_list().is_some() || item.as_tuple().is_some() && item.prefix().is_some_and(|prefix| prefix.has_lists.get())
}

pub(super) fn note_nested_lists(tuple: &TupleObject) {
    let has_lists = tuple.items().iter().filter_map(Field::peek).any(holds_lists);
    tuple.head.prefix().inspect(|prefix| prefix.has_lists.set(has_lists));
}

fn copy_to_mirror(mirror: &ListObject, list: &List, positions: Range<usize>) {
    let (before, length) = (mirror.size.get(), list.len());
    let mut old = mirror.resize(length);
    for index in (positions.start..positions.end.min(before).min(length)).chain(before..length) {
        let item = nested_mirror_of(&list.get(index).unwrap_or_default());
        mirror.state().filter(|_| holds_lists(&item)).inspect(|state| state.has_lists.set(true));
        old.extend(mirror.items().get(index).and_then(|field| field.replace(Some(item))));
    }
    drop(mirror.cast_shadows(positions));
}

/// Fills the mirror of a container afresh, and has the runtime report its changes.
pub fn renew(object: &Object, value: &Value) {
    match object.view() {
        View::List(mirror) if let Some(list) = value.downcast::<List>() => {
            mirror.reserve(list.len()).is_stale.set(false);
            copy_to_mirror(mirror, list, 0..usize::MAX);
        }
        View::Dict(mirror) if let Some(dict) = value.downcast::<Dict>() => mirror.length.set(dict.len()),
        View::Set(mirror) if let Some(set) = value.downcast::<Set>() => mirror.length.set(set.len()),
        View::ByteArray(mirror) if let Some(array) = value.downcast::<ByteArray>() => {
            mirror.start.set(array.store().terminated());
            mirror.block.set(mirror.start.get());
            mirror.size.set(array.store().len());
            mirror.capacity.set(array.store().len());
        }
        _ => return,
    }
    value.watch(true);
}

/// For a mirror that C is about to get again.
#[inline(always)]
pub(super) fn refresh(object: &Object, value: &Value) {
    match object.view() {
        View::List(mirror) if let Some(state) = mirror.state().filter(|state| state.is_stale.get()) => {
            state.is_stale.set(false);
            state.is_lasting.set(true);
            fill::fill_in_turn(object, value);
        }
        View::Dict(_) | View::Set(_) | View::ByteArray(_) => renew(object, value),
        _ => {}
    }
}

/// For a function of the API that works on the mirror of a list, which C may only have borrowed long ago.
#[inline]
pub fn current(mirror: &ListObject) -> &ListObject {
    if let Some(link) = mirror.state().filter(|state| state.is_stale.get()).and_then(|_| Link::of(&mirror.head)) {
        drop(mirror_of(&link.value()));
    }
    mirror
}

/// Notes the lists that C can reach through an object, and may write to until the innermost call ends.
#[inline(always)]
pub(super) fn hand_over(object: &Object, value: &Value) {
    #[inline(never)]
    fn note(object: &Object, value: &Value) {
        let thread = ThreadState::current();
        let mut handed = thread.handed.borrow_mut();
        if let Some(state) = object.as_list().and_then(ListObject::state) {
            let place = state.handed_as.get().wrapping_sub(1);
            if place >= thread.handed_earlier.get() && handed.get(place) == Some(&value.identity()) {
                return;
            }
            state.handed_as.set(handed.len() + 1);
        }
        handed.extend((thread.depth.get() > 0).then(|| value.identity()));
    }
    if holds_lists(object) {
        note(object, value);
    }
}

/// For a list that C has made, and that has just got its value.
pub(super) fn adopt_list(object: &Object, value: &Value) -> PyResult<()> {
    object.as_list().inspect(|mirror| mirror.reserve(0).is_lasting.set(true));
    take_over(object, value)
}

/// For a list that C passes to Python.
pub(super) fn take_over(object: &Object, value: &Value) -> PyResult<()> {
    catch_up();
    hand_over(object, value);
    read_back(object)
}

/// Gives the values of the lists within an object what C has written to their mirrors.
fn read_back(object: &Object) -> PyResult<()> {
    let nested = |items: &[Field]| {
        items.iter().filter_map(Field::peek).filter(|it| holds_lists(it)).map(Object::to_owned).collect()
    };
    let inner: Vec<Owned> = match object.view() {
        View::Tuple(tuple) => nested(tuple.items()),
        View::List(mirror)
            if let Some(state) = mirror.state().filter(|it| !it.is_stale.get() && !it.is_being_read.get()) =>
        {
            if state.has_lists.get() || !mirror.is_unchanged() {
                state.is_being_read.set(true);
                let outcome = copy_to_value(mirror)
                    .and_then(|()| nested(mirror.items()).iter().try_for_each(|it| read_nested(it)));
                mirror.reserve(0).is_being_read.set(false);
                outcome?;
            }
            return Ok(());
        }
        _ => return Ok(()),
    };
    inner.iter().try_for_each(|item| read_nested(item))
}

fn read_nested(object: &Object) -> PyResult<()> {
    stack::check(" while converting an object from C").and_then(|()| read_back(object))
}

fn copy_to_value(mirror: &ListObject) -> PyResult<()> {
    let Some(list) = Link::of(&mirror.head).and_then(|link| link.value().into_obj::<List>().ok()) else {
        return Ok(());
    };
    let (mut changes, length) = (Vec::new(), mirror.size.get());
    for index in 0..length {
        let (item, shadow) = (mirror.items().get(index).and_then(Field::get), mirror.shadows().get(index));
        if shadow.map(Field::address) != Some(item.as_deref().map_or(0, Object::address)) {
            // C may show a list that it has yet to fill.
            changes.push((index, item.as_deref().map_or(Ok(Value::NONE), value_of)?));
            mirror.state().filter(|_| item.as_deref().is_some_and(holds_lists)).inspect(|it| it.has_lists.set(true));
        }
    }
    list.as_value().watch(false);
    let mut old = list.splice(length..usize::MAX, Vec::new());
    let positions = changes.first().zip(changes.last()).map_or(0..0, |(first, last)| first.0..last.0 + 1);
    for (index, value) in changes {
        list.replace(index, value).map_or_else(|value| list.push(value), |replaced| old.push(replaced));
    }
    list.as_value().watch(true);
    mirror.allocated.set(length);
    drop(mirror.cast_shadows(positions));
    Ok(())
}

/// There is no caller to tell if an item cannot be converted.
fn read_back_quietly(object: &Object) {
    exceptions::keeping_pending(|| {
        if let Err(raised) = read_back(object) {
            exceptions::report_unraisable(raised, "in a list that an extension has changed", &Value::NONE);
        }
    });
}

/// Stores to both halves of a list that has a value, or appends to both. Gives the old item.
pub fn store_item(mirror: &ListObject, index: usize, item: Option<Owned>) -> PyResult<Option<Owned>> {
    let value = Link::of(&mirror.head).map(Link::value);
    let list = value.as_ref().and_then(Value::downcast::<List>).filter(|list| list.len() == mirror.size.get());
    let new = list.map(|_| item.as_deref().map_or(Ok(Value::NONE), value_of)).transpose()?;
    if index == mirror.size.get() {
        mirror.resize(index + 1);
    }
    mirror.state().filter(|_| item.as_deref().is_some_and(holds_lists)).inspect(|state| state.has_lists.set(true));
    let old = mirror.items().get(index).and_then(|field| field.replace(item));
    if let Some((list, new)) = list.zip(new) {
        list.as_value().watch(false);
        let replaced = list.replace(index, new).map_err(|new| list.push(new));
        list.as_value().watch(true);
        drop((mirror.cast_shadows(index..index + 1), replaced));
    }
    Ok(old)
}

/// For the end of a call into C.
#[inline(always)]
pub fn take_back(thread: &ThreadState) {
    #[inline(never)]
    fn read_all(thread: &ThreadState) {
        catch_up();
        let next = || Some(thread.handed.borrow_mut()).filter(|it| it.len() > thread.handed_earlier.get())?.pop();
        while let Some(identity) = next() {
            let Some((object, value)) = pair(identity) else { continue };
            read_back_quietly(&object);
            let Some((mirror, state)) = object.as_list().and_then(|mirror| Some((mirror, mirror.state()?))) else {
                continue;
            };
            if is_wanted(&object) {
                keep(mirror, identity);
            } else if thread.depth.get() == 0 && (state.has_lists.get() || !state.is_lasting.get()) {
                let_go_stale(mirror, &value);
            }
        }
    }
    if thread.handed.borrow().len() > thread.handed_earlier.get() {
        read_all(thread);
    }
    if !KEPT.borrow().is_empty() {
        read_some_kept();
    }
}

/// For a call from C into Python.
#[inline(always)]
pub fn look_over(thread: &ThreadState) {
    #[inline(never)]
    fn read_latest(thread: &ThreadState) {
        catch_up();
        let (mut allowance, mut place) = (ALLOWANCE, thread.handed.borrow().len());
        while allowance >= OVERHEAD && place > 0 {
            (allowance, place) = (allowance - OVERHEAD, place - 1);
            let identity = thread.handed.borrow().get(place).copied();
            let mirror = identity.and_then(links::find).and_then(Object::as_list);
            if let Some(mirror) = mirror.filter(|it| it.size.get() <= allowance && !it.reserve(0).has_lists.get()) {
                allowance -= mirror.size.get();
                if !mirror.is_unchanged() {
                    read_back_quietly(&mirror.head.to_owned());
                }
            }
        }
    }
    if !thread.handed.borrow().is_empty() {
        read_latest(thread);
    }
    if !KEPT.borrow().is_empty() {
        read_some_kept();
    }
}

#[inline(never)]
fn read_some_kept() {
    catch_up();
    CREDIT.set(CREDIT.get() + ALLOWANCE);
    let count = KEPT.borrow().len();
    for _ in 0..count {
        let Some(identity) = KEPT.borrow().front().copied() else { break };
        let mirror = links::find(identity).and_then(Object::as_list);
        let cost =
            |mirror: &ListObject| mirror.size.get() * if mirror.reserve(0).has_lists.get() { OVERHEAD } else { 1 };
        let Some(rest) = CREDIT.get().checked_sub(OVERHEAD + mirror.map_or(0, cost)) else { return };
        CREDIT.set(rest);
        KEPT.borrow_mut().pop_front();
        let Some((object, value)) = pair(identity).filter(|_| mirror.is_some()) else { continue };
        read_back_quietly(&object);
        // One that Python cannot reach is read when C passes it on.
        let is_shared = !Link::of(&object).is_some_and(Link::is_held) && object.count() > 2;
        let is_writable = value.downcast::<List>().is_some_and(|list| !list.is_empty());
        object.as_list().and_then(ListObject::state).inspect(|state| state.is_kept.set(is_shared && is_writable));
        KEPT.borrow_mut().extend((is_shared && is_writable).then_some(identity));
    }
    CREDIT.set(0);
}

/// The mirrors of numbers that C has borrowed, by identity.
#[derive(Default)]
pub struct Loans(HashMap<u64, Owned, FixedState>);

/// A borrowed reference to a key or a value of a dict.
pub fn lend_from(mirror: &DictObject, dict: &Dict, value: &Value) -> Lent {
    borrow_from(mirror, dict, value).lend()
}

/// The mirror of a key or a value of a dict, which lasts for as long as that stays there.
pub fn borrow_from(mirror: &DictObject, dict: &Dict, value: &Value) -> Owned {
    let object = mirror_of(value);
    if value.is_heap() || object.is_immortal() {
        return object;
    }
    let mut loans = mirror.loans.take().unwrap_or_default();
    if loans.0.len() > 4 * dict.len() + 16 {
        let present: HashSet<u64, FixedState> =
            dict.items().flat_map(|it| [it.key.identity(), it.value.identity()]).collect();
        loans.0.retain(|identity, _| present.contains(identity));
    }
    let lent = loans.0.entry(value.identity()).or_insert(object).clone();
    mirror.loans.set(Some(loans));
    lent
}

/// For a number that nothing with a mirror holds.
pub(super) fn lend_for_ever(value: &Value, object: Owned) -> Lent {
    static LOANS: Lazy<RefCell<Loans>> = Lazy::new();
    LOANS.get(RefCell::default).borrow_mut().0.entry(value.identity()).or_insert(object).lend()
}
