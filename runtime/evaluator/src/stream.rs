//! Threaded code: each instruction starts with the address of its handler, and each handler ends by jumping to the next.
//!
//! The optimiser turns those last calls into jumps. Nothing promises that it will, so a loop goes back through
//! [`execute`](crate::run), and without optimisation every instruction does.
#![allow(unsafe_code)]

use std::cell::{Cell, UnsafeCell};
use std::mem::MaybeUninit;
use std::ops::Deref;
use std::ptr::NonNull;

use ophid_bytecode::Target;
use ophid_runtime::prelude::*;

use crate::machine::{Machine, Operand};

pub type Handler<T> = fn(At<T>, Machine) -> Exit;

#[repr(C)]
struct Instruction<T> {
    handler: Cell<Handler<T>>,
    fields: T,
}

/// The fields of an instruction that may jump. The distance is in bytes.
#[repr(C)]
pub struct Branch<T> {
    distance: i32,
    fields: T,
}

/// The fields of an instruction that a list of operands follows.
pub struct Variadic<T> {
    count: u16,
    fields: T,
}

macro_rules! fields {
    ($($wrapper:ident)*) => {$(
        impl<T> Deref for $wrapper<T> {
            type Target = T;

            #[inline(always)]
            fn deref(&self) -> &T {
                &self.fields
            }
        }
    )*};
}

fields!(Branch Variadic);

/// The instruction that a handler was called for. Its stream outlives the call.
#[repr(transparent)]
pub struct At<T>(NonNull<Instruction<T>>);

/// The start of any instruction.
#[derive(Clone, Copy)]
pub struct Cursor(At<()>);

/// Why a handler has returned. With more than one word, the optimiser fails to make the last calls jumps.
#[repr(transparent)]
pub struct Exit(u64);

pub enum Outcome {
    /// Returned or yielded.
    Value(Value),
    GoOn(Cursor),
    Raised(Raised),
}

impl Exit {
    /// Marks a cursor. The address of an object is even, and every other value has high bits.
    const IS_CURSOR: u64 = 1;

    #[inline(always)]
    pub fn outcome(self) -> Outcome {
        if self.0 & (u64::MAX << 48 | Exit::IS_CURSOR) == Exit::IS_CURSOR {
            let address = std::ptr::with_exposed_provenance_mut((self.0 - Exit::IS_CURSOR) as usize);
            // SAFETY: it came from a cursor.
            return Outcome::GoOn(Cursor(At(unsafe { NonNull::new_unchecked(address) })));
        }
        // SAFETY: it came from a result.
        unsafe { std::mem::transmute::<u64, PyResult>(self.0) }.map_or_else(Outcome::Raised, Outcome::Value)
    }
}

impl From<PyResult> for Exit {
    #[inline(always)]
    fn from(result: PyResult) -> Exit {
        // SAFETY: a result is one word, which is a value's or zero.
        Exit(unsafe { std::mem::transmute::<PyResult, u64>(result) })
    }
}

impl From<Raised> for Exit {
    #[inline(always)]
    fn from(raised: Raised) -> Exit {
        Err(raised).into()
    }
}

impl<T> Clone for At<T> {
    #[inline(always)]
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for At<T> {}

impl<T> Deref for At<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        // SAFETY: only a handler for these fields is stored before them.
        unsafe { &self.0.as_ref().fields }
    }
}

impl<T> At<T> {
    /// What [`Stream::index_at`] takes.
    #[inline(always)]
    pub fn place(self) -> u32 {
        self.0.addr().get() as u32
    }

    #[inline(always)]
    pub fn address(self) -> usize {
        self.0.expose_provenance().get()
    }

    /// # Safety
    /// [`At::address`] has given it for these fields, and the stream lives.
    #[inline(always)]
    pub unsafe fn at_address(address: usize) -> Self {
        // SAFETY: the caller's promise.
        At(unsafe { NonNull::new_unchecked(std::ptr::with_exposed_provenance_mut(address)) })
    }

    #[inline(always)]
    pub fn cursor(self) -> Cursor {
        Cursor(At(self.0.cast()))
    }

    /// For an instruction that is not [`Variadic`], and is not the last.
    #[inline(always)]
    pub fn next(self) -> Cursor {
        // SAFETY: the contract above, which the handlers keep.
        At(unsafe { self.0.add(1) }).cursor()
    }

    pub fn rewrite(self, handler: Handler<T>) {
        // A probe stays, and so the instruction stays as general as it is.
        if self.cursor().is_probed() {
            return;
        }
        // SAFETY: as in `deref`.
        unsafe { self.0.as_ref() }.handler.set(handler);
    }

    /// Takes the handler that suits the present operands, unless their types have changed too often.
    #[inline(always)]
    pub fn specialise(self, patience: &Patience, machine: Machine, choose: fn(Self, Machine) -> Option<Handler<T>>) {
        if patience.spend() {
            choose(self, machine).into_iter().for_each(|handler| self.rewrite(handler));
        }
    }
}

/// How many more times an instruction looks for a better handler.
pub struct Patience(Cell<u8>);

impl Patience {
    /// Tells whether there was any left.
    #[inline(always)]
    pub fn spend(&self) -> bool {
        self.0.get().checked_sub(1).map(|rest| self.0.set(rest)).is_some()
    }
}

impl Default for Patience {
    fn default() -> Self {
        Patience(Cell::new(40))
    }
}

impl<T> At<Branch<T>> {
    #[inline(always)]
    pub fn target(self) -> Cursor {
        // SAFETY: the builder has measured the distance to an instruction.
        At(unsafe { self.0.byte_offset(self.distance as isize) }).cursor()
    }

    #[inline(always)]
    pub fn target_if(self, condition: bool) -> Cursor {
        if condition { self.target() } else { self.next() }
    }
}

impl<T> At<Variadic<T>> {
    /// `COUNT` is their number if that is known, and zero otherwise.
    #[inline(always)]
    pub fn operands<'a, const COUNT: usize>(self) -> &'a [Operand] {
        debug_assert!(COUNT == 0 || COUNT == usize::from(self.count));
        // SAFETY: the builder has put them there, and a handler for one number serves no other.
        unsafe {
            std::slice::from_raw_parts(self.0.add(1).cast().as_ptr(), if COUNT > 0 { COUNT } else { self.count.into() })
        }
    }

    /// The next instruction.
    #[inline(always)]
    pub fn after<const COUNT: usize>(self) -> Cursor {
        // SAFETY: it follows the operands.
        At(unsafe { self.0.add(1).byte_add(size_of_val(self.operands::<COUNT>())) }).cursor()
    }
}

impl Cursor {
    fn handler(&self) -> &Cell<Handler<()>> {
        // SAFETY: every instruction starts with its handler.
        &unsafe { self.0.0.as_ref() }.handler
    }

    fn is_probed(self) -> bool {
        std::ptr::fn_addr_eq(self.handler().get(), crate::probes::PROBE)
    }

    pub fn at(self) -> At<()> {
        self.0
    }

    #[inline(always)]
    pub fn enter(self, machine: Machine) -> Exit {
        // SAFETY: every instruction starts with its handler, and all handlers are called alike.
        unsafe { self.0.0.as_ref() }.handler.get()(self.0, machine)
    }

    /// How a handler goes on to a later instruction.
    #[inline(always)]
    pub fn run(self, machine: Machine) -> Exit {
        if cfg!(debug_assertions) { self.run_afresh() } else { self.enter(machine) }
    }

    /// How it goes back to an earlier one.
    #[inline(always)]
    pub fn run_afresh(self) -> Exit {
        Exit(self.0.0.expose_provenance().get() as u64 + Exit::IS_CURSOR)
    }
}

/// Added to the place of an instruction, it stands for the [`Part`](ophid_bytecode::Op::Part) before that.
pub const AT_PART: u32 = 1;

type Word = UnsafeCell<MaybeUninit<u64>>;

pub struct Stream {
    words: Box<[Word]>,
    /// Where each instruction starts, in words.
    starts: Box<[u32]>,
}

impl Stream {
    #[inline(always)]
    pub fn start(&self) -> Cursor {
        Cursor(At(NonNull::from(&*self.words).cast()))
    }

    pub fn cursor(&self, target: Target) -> Cursor {
        // SAFETY: an instruction starts there.
        Cursor(At(unsafe { self.start().0.0.byte_add(self.starts[target.0 as usize] as usize * size_of::<Word>()) }))
    }

    /// The number of the instruction at a place.
    pub fn index_at(&self, place: u32) -> Option<usize> {
        let offset = place.wrapping_sub(self.start().0.place());
        let word = offset / size_of::<Word>() as u32;
        let index =
            self.starts.partition_point(|start| *start <= word).checked_sub(1).filter(|it| self.starts[*it] == word)?;
        index.checked_sub((offset & AT_PART) as usize)
    }

    /// Gives each instruction that takes room the handler which `choose` has for its number and its present one.
    ///
    /// # Safety
    /// That is the probe, or one which the same instruction has had.
    pub unsafe fn replace_handlers(&self, mut choose: impl FnMut(usize, Handler<()>) -> Handler<()>) {
        for index in (0..self.starts.len()).filter(|index| self.starts.get(index + 1) != Some(&self.starts[*index])) {
            let cursor = self.cursor(Target(index as u32));
            cursor.handler().set(choose(index, cursor.handler().get()));
        }
    }
}

pub struct Builder {
    words: Vec<Word>,
    starts: Vec<u32>,
    /// Where each jump starts, and where it leads.
    jumps: Vec<(u32, Target)>,
}

impl Builder {
    pub fn new(instructions: usize) -> Self {
        Builder {
            words: Vec::with_capacity(instructions * 4),
            starts: Vec::with_capacity(instructions),
            jumps: Vec::new(),
        }
    }

    fn write<T>(&mut self, content: T) {
        const { assert!(align_of::<T>() == align_of::<Word>() && !std::mem::needs_drop::<T>()) };
        let count = size_of::<T>() / size_of::<Word>();
        self.words.reserve(count);
        // SAFETY: there is the room, and a word may hold any bytes.
        unsafe {
            self.words.spare_capacity_mut().as_mut_ptr().cast::<T>().write(content);
            self.words.set_len(self.words.len() + count);
        }
    }

    /// For an instruction that takes no room.
    pub fn skip(&mut self) {
        self.starts.push(self.words.len() as u32);
    }

    pub fn push<T>(&mut self, handler: Handler<T>, fields: T) {
        self.starts.push(self.words.len() as u32);
        self.write(Instruction { handler: Cell::new(handler), fields });
    }

    pub fn push_branch<T>(&mut self, handler: Handler<Branch<T>>, fields: T, target: Target) {
        self.jumps.push((self.words.len() as u32, target));
        self.push(handler, Branch { distance: 0, fields });
    }

    pub fn push_variadic<T>(&mut self, handler: Handler<Variadic<T>>, fields: T, operands: &[Operand]) {
        self.push(handler, Variadic { count: operands.len() as u16, fields });
        operands.iter().for_each(|operand| self.write(*operand));
    }

    /// The last instruction must not go on to a next.
    pub fn finish(self) -> Stream {
        assert!(!self.starts.is_empty());
        for (start, target) in self.jumps {
            let distance = (self.starts[target.0 as usize] as i32 - start as i32) * size_of::<Word>() as i32;
            // SAFETY: the distance is the first thing after the handler.
            unsafe { self.words[start as usize + 1].get().cast::<i32>().write(distance) };
        }
        Stream { words: self.words.into(), starts: self.starts.into() }
    }
}
