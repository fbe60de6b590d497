//! The cache for one global name of one module: a pointer to where its value is kept.

use std::cell::{Cell, RefCell};
use std::ptr::NonNull;

use crate::StaticName;
use crate::exec::Frame;
use crate::exec::token::{Borrowed, Py};
use crate::memory::{Flag, Locked, Ref};
use crate::object::instance;
use crate::prelude::*;
use crate::types::function::Function;

pub struct Global {
    name: StaticName,
    state: Locked<State>,
}

struct State {
    /// The identity of the globals for which `place` may be read, or zero.
    readable: Cell<u64>,
    /// Likewise for writing, which rules out a builtin.
    writable: Cell<u64>,
    place: Cell<NonNull<Value>>,
    /// The same place, for a module whose code has only ever had one dict of globals, so that none need be compared.
    sole: Place,
    /// Likewise for writing.
    sole_own: Place,
}

/// A place in a watched dict, until a key of any such dict moves, goes or hides a builtin.
pub(super) struct Place(Cell<Option<NonNull<Value>>>);

static PLACES: Locked<RefCell<Vec<&'static Place>>> = Locked::new(RefCell::new(Vec::new()));

impl Place {
    const fn new() -> Self {
        Place(Cell::new(None))
    }

    pub fn fill(&'static self, place: NonNull<Value>) {
        if self.0.replace(Some(place)).is_none() {
            PLACES.borrow_mut().push(self);
        }
    }

    /// # Safety
    /// The result is not used once Python code has run.
    #[inline(always)]
    pub unsafe fn lend(&self) -> Option<Ref<'static>> {
        // SAFETY: the dict is watched, so this is emptied before the place moves or goes.
        self.0.get().map(|place| unsafe { place.as_ref() }.borrowed())
    }
}

static FILLED: Locked<RefCell<Vec<&'static Global>>> = Locked::new(RefCell::new(Vec::new()));

pub(crate) fn forget_all_globals() {
    PLACES.borrow_mut().drain(..).for_each(|place| place.0.set(None));
    for global in FILLED.borrow_mut().drain(..) {
        global.state.readable.set(0);
        global.state.writable.set(0);
    }
}

/// The caches of evaluated code, which go when that code does.
pub struct OwnedGlobals(Box<[Global]>);

impl OwnedGlobals {
    pub fn new(names: &[&str]) -> Self {
        OwnedGlobals(names.iter().map(|name| Global::named(StaticName::of(name))).collect())
    }

    /// What a name means in a function, if finding that runs no Python code.
    #[inline]
    pub fn find(&self, index: usize, function: &Function) -> Option<Value> {
        // SAFETY: whatever keeps the reference is told when this is dropped.
        self.0[index].load_quickly(&function.globals).or_else(|| unsafe { self.lend(index) }.find(function))
    }

    /// # Safety
    /// The result is not used once this has been dropped.
    pub unsafe fn lend(&self, index: usize) -> &'static Global {
        // SAFETY: the caller's promise, and the box never changes.
        unsafe { &*std::ptr::from_ref(&self.0[index]) }
    }
}

impl Drop for OwnedGlobals {
    fn drop(&mut self) {
        self.0.iter().for_each(Global::retire);
    }
}

impl Global {
    pub const fn new(name: &'static str) -> Self {
        Global::named(StaticName::new(name.as_bytes()))
    }

    const fn named(name: StaticName) -> Self {
        let (readable, writable, place) = (Cell::new(0), Cell::new(0), Cell::new(NonNull::dangling()));
        let state = State { readable, writable, place, sole: Place::new(), sole_own: Place::new() };
        Global { name, state: Locked::new(state) }
    }

    /// Leaves no pointer to it behind.
    fn retire(&self) {
        if self.state.sole.0.get().is_some() {
            forget_all_globals();
        } else if self.state.readable.get() != 0 {
            let filled = &mut *FILLED.borrow_mut();
            filled.iter().rposition(|known| std::ptr::eq(*known, self)).map(|place| filled.swap_remove(place));
        }
    }

    pub(crate) fn name(&self) -> &Obj<Str> {
        self.name.get()
    }

    /// The value, if it can be found without a frame.
    #[inline(always)]
    pub(crate) fn borrow<'a>(&self, py: &'a Py) -> Option<Borrowed<'a>> {
        // SAFETY: the token ties it.
        unsafe { self.state.sole.lend() }.map(|value| py.borrow(value))
    }

    /// Likewise.
    pub(crate) fn holds(&self, value: &Value) -> bool {
        // SAFETY: it is only compared.
        unsafe { self.state.sole.lend() }.is_some_and(|held| held.is(value))
    }

    /// Gives the old value, or the new one back if the place cannot be found without a frame.
    #[inline(always)]
    pub(crate) fn replace(&self, value: Value) -> Result<Value, Value> {
        let Some(place) = self.state.sole_own.0.get() else { return Err(value) };
        // SAFETY: as in `Place::lend`, and nothing borrows a dict's storage while compiled code runs.
        Ok(unsafe { place.replace(value) })
    }

    #[inline(always)]
    pub fn load(&'static self, frame: &Frame) -> PyResult {
        self.load_quickly(frame.globals()).map_or_else(|| self.load_slowly(frame), Ok)
    }

    #[inline(always)]
    pub fn load_quickly(&self, globals: &Obj<Dict>) -> Option<Value> {
        let is_known = self.state.readable.get() == globals.as_value().identity();
        // SAFETY: the dict is watched, so this cache is emptied before the place moves or goes.
        is_known.then(|| unsafe { self.state.place.get().as_ref() }.clone())
    }

    #[cold]
    #[inline(never)]
    fn load_slowly(&'static self, frame: &Frame) -> PyResult {
        self.find(frame.running_function()).map_or_else(|| self.load_as_item(frame), Ok)
    }

    /// What [`Global::borrow`] has missed.
    #[cold]
    #[inline(never)]
    pub(crate) fn borrow_for<'a>(&'static self, function: &Function, py: &'a Py) -> Option<Borrowed<'a>> {
        py.share(self.load_quickly(&function.globals).or_else(|| self.find(function))?)
    }

    /// Runs no Python code.
    #[inline]
    fn find(&'static self, function: &Function) -> Option<Value> {
        let (name, globals, builtins) = (self.name(), &function.globals, function.unfinished_builtins());
        let own =
            globals.as_value().exact::<Dict>().and(builtins.as_value().exact::<Dict>()).map(|_| globals.watch(name))?;
        let place = own.or_else(|| builtins.watch(name))?;
        // Functions that share their globals could still differ in their builtins.
        let is_of_dialect = || crate::dialect::current().is_some_and(|dialect| builtins.is((dialect.builtins)()));
        if own.is_some() || builtins.is(crate::modules::builtins::unfinished_dict()) || is_of_dialect() {
            self.fill(function, place, own.is_some());
        }
        // SAFETY: nothing has run since `watch`.
        Some(unsafe { place.as_ref() }.clone())
    }

    /// Heeds the `__getitem__` of a subclass of dict, and keys that equal the name without being strings.
    fn load_as_item(&self, frame: &Frame) -> PyResult {
        for scope in [frame.globals(), frame.running_function().builtins()] {
            if let Some(found) = ops::get_item(scope.as_value(), self.name().as_value()).unless(&exc::KeyError)? {
                return Ok(found);
            }
        }
        Err(self.undefined())
    }

    fn fill(&'static self, function: &Function, place: NonNull<Value>, is_own: bool) {
        if function.code().def.is_some_and(|def| def.has_sole_globals()) {
            self.state.sole.fill(place);
            if is_own {
                self.state.sole_own.fill(place);
            }
        }
        if !is_own {
            self.name().as_value().set_flag(Flag::CachedBuiltin, true);
        }
        let identity = function.globals.as_value().identity();
        if self.state.readable.replace(identity) == 0 {
            FILLED.borrow_mut().push(self);
        }
        self.state.writable.set(if is_own { identity } else { 0 });
        self.state.place.set(place);
    }

    #[inline(always)]
    pub fn store(&'static self, frame: &Frame, value: Value) {
        if self.state.writable.get() == frame.globals().as_value().identity() {
            // SAFETY: as in `load`, and nothing borrows a dict's storage while Python code runs.
            drop(unsafe { self.state.place.get().replace(value) });
        } else {
            self.store_slowly(frame, value);
        }
    }

    #[cold]
    #[inline(never)]
    fn store_slowly(&'static self, frame: &Frame, value: Value) {
        let (name, globals) = (self.name(), frame.globals());
        let is_rebinding = globals.find_name(name).is_some();
        globals.set_name(name, value);
        if is_rebinding
            && globals.as_value().exact::<Dict>().is_some()
            && let Some(place) = globals.watch(name)
        {
            self.fill(frame.running_function(), place, true);
        }
    }

    #[cold]
    pub(crate) fn undefined(&self) -> Raised {
        let exception = Exception::new(&exc::NameError, &[format!("name '{}' is not defined", self.name()).into()]);
        instance::set_field(exception.as_value(), 0, Some(self.name().to_value()));
        exceptions::raise(exception)
    }
}
