//! What a handler works on: the registers, which it reads without bounds checks, since loading has made those.
//!
//! An operand is borrowed from its register for the length of one instruction. Python code cannot reach a temporary,
//! and what it displaces from a variable lives until the frame ends.
#![allow(unsafe_code)]

use std::cell::{Cell, UnsafeCell};
use std::mem::MaybeUninit;
use std::ptr::NonNull;

use ophid_bytecode::{Reg, Regs, Src};
use ophid_runtime::exec::{Frame, Shared};
use ophid_runtime::memory::Ref;
use ophid_runtime::prelude::*;

use crate::instructions::returns::Suspend;
use crate::link::Program;
use crate::stream::{At, Cursor, Exit};

/// A register's number, or else the word of a constant that the program holds.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(transparent)]
pub struct Operand(u64);

/// What a handler is compiled to know about an operand.
pub type Kind = u8;
/// A register that keeps its value.
pub const VARIABLE: Kind = 0;
/// A register that the instruction empties.
pub const TEMPORARY: Kind = 1;
pub const CONSTANT: Kind = 2;
pub const ANY: Kind = 3;

impl Operand {
    const IS_TEMPORARY: u64 = 1 << 16;
    /// No object lies so low.
    const LEAST_CONSTANT: u64 = 1 << 17;

    pub fn new(source: Src, constants: &[Value]) -> Self {
        if source.is_constant() {
            return Operand::constant(&constants[source.index()]);
        }
        Operand(source.index() as u64 | if source.is_temporary() { Operand::IS_TEMPORARY } else { 0 })
    }

    pub fn constant(value: &Value) -> Self {
        assert!(value.identity() >= Operand::LEAST_CONSTANT);
        Operand(value.identity())
    }

    #[inline(always)]
    pub fn kind(self) -> Kind {
        (self.0 >> 16).min(CONSTANT.into()) as Kind
    }

    #[inline(always)]
    pub fn register(self) -> Option<Reg> {
        (self.0 < Operand::LEAST_CONSTANT).then_some(Reg(self.0 as u16))
    }
}

/// Evaluates `$body` with the constant `$name` set to the operand's kind.
macro_rules! by_kind {
    ($operand:expr, $name:ident => $body:expr) => {
        by_kind!($operand, $name => $body, VARIABLE: VARIABLE, TEMPORARY: TEMPORARY)
    };
    // For a handler that takes only numbers, which a temporary may keep.
    ($operand:expr, number $name:ident => $body:expr) => {
        by_kind!($operand, $name => $body, VARIABLE | TEMPORARY: VARIABLE)
    };
    ($operand:expr, $name:ident => $body:expr, $($($kind:ident)|+: $compiled:ident),*) => {
        match $operand.kind() {
            $($($crate::machine::$kind)|+ => {
                const $name: $crate::machine::Kind = $crate::machine::$compiled;
                $body
            })*
            _ => {
                const $name: $crate::machine::Kind = $crate::machine::CONSTANT;
                $body
            }
        }
    };
}

pub(crate) use by_kind;

/// The most operands that are gathered without an allocation.
pub const MOST_GATHERED: usize = 12;
/// As the number of operands: known only when it runs, and no more than that.
pub const FEW: usize = 0;
/// As the mask of the temporaries among them: there may be more.
pub const MANY: u32 = u32::MAX;

/// One run of a body, from its start or from a suspension.
pub struct Activation<'a> {
    frame: &'a Frame,
    program: &'a Program,
    globals: Ref<'a, Obj<Dict>>,
    /// The instruction that has yielded. Only a generator reads it.
    pub suspension: Cell<Option<At<Suspend>>>,
    /// A handler that lends a place on its own stack could not end with a jump.
    scratch: UnsafeCell<MaybeUninit<[Value; MOST_GATHERED]>>,
}

impl<'a> Activation<'a> {
    #[inline(always)]
    pub fn new(frame: &'a Frame, program: &'a Program) -> Self {
        let (globals, suspension) = (frame.globals().borrowed(), Cell::new(None));
        Activation { frame, program, globals, suspension, scratch: UnsafeCell::new(MaybeUninit::uninit()) }
    }
}

/// Every register and operand that a method takes must come from the program.
#[derive(Clone, Copy)]
pub struct Machine<'a> {
    slots: NonNull<Value>,
    activation: &'a Activation<'a>,
}

/// The operands of one instruction, side by side.
pub struct Gathered<'a> {
    words: &'a mut [Value],
    /// A bit for each that the instruction owns.
    owned: u32,
}

impl<'a> Gathered<'a> {
    #[inline(always)]
    pub fn values(&self) -> &[Value] {
        self.words
    }

    /// The first `skipped`, and the others as arguments.
    #[inline(always)]
    pub fn split(self, skipped: usize, has_keywords: bool) -> (&'a [Value], Args<'a>) {
        let (head, rest) = self.words.split_at_mut(skipped);
        let length = rest.len();
        // SAFETY: what is owned is dropped afterwards, and `Args` checks the tuple of keywords as it reads it.
        (head, unsafe { Args::from_raw(NonNull::from(rest).cast(), length, has_keywords, self.owned >> skipped) })
    }
}

impl<'a> Machine<'a> {
    /// # Safety
    /// There is a slot for each of the program's registers.
    #[inline(always)]
    pub unsafe fn new(slots: &'a [Shared], activation: &'a Activation<'a>) -> Self {
        debug_assert!(slots.len() >= activation.program.registers);
        Machine { slots: NonNull::from(slots).cast(), activation }
    }

    #[inline(always)]
    pub fn frame(self) -> &'a Frame {
        self.activation.frame
    }

    #[inline(always)]
    pub fn program(self) -> &'a Program {
        self.activation.program
    }

    #[inline(always)]
    pub fn globals(self) -> &'a Obj<Dict> {
        &self.activation.globals
    }

    #[inline(always)]
    pub fn suspend(self, at: At<Suspend>) {
        self.activation.suspension.set(Some(at));
    }

    /// Tells the frame where it is. Comes before anything that can raise or run Python code.
    #[inline(always)]
    pub fn note<T>(self, at: At<T>) {
        self.frame().move_to(at.place());
    }

    /// For an exception of that [part](ophid_bytecode::Op::Part) of an instruction which has a position of its own.
    #[cold]
    pub fn blame_part(self, raised: Raised) -> Raised {
        self.frame().move_to(self.frame().place() | crate::stream::AT_PART);
        raised
    }

    #[inline(always)]
    fn place(self, register: Reg) -> NonNull<Value> {
        // SAFETY: the register is within the slots.
        unsafe { self.slots.add(register.0.into()) }
    }

    #[inline(always)]
    pub fn slot(self, register: Reg) -> &'a Shared {
        // SAFETY: a slot has the layout of its value.
        unsafe { self.place(register).cast().as_ref() }
    }

    pub fn slots(self, registers: Regs) -> &'a [Shared] {
        // SAFETY: the range is within the slots.
        unsafe { std::slice::from_raw_parts(self.place(Reg(registers.first)).cast().as_ptr(), registers.count.into()) }
    }

    #[inline(always)]
    pub fn replace(self, register: Reg, value: Value) -> Value {
        // SAFETY: whoever borrows from a register has a copy of the word.
        unsafe { self.place(register).replace(value) }
    }

    /// The value, until the register changes.
    #[inline(always)]
    pub fn read(self, register: Reg) -> Ref<'a> {
        // SAFETY: the contract above, which the handlers keep.
        unsafe { self.place(register).cast().read() }
    }

    /// Likewise for an operand.
    #[inline(always)]
    pub fn peek<const K: Kind>(self, operand: &Operand) -> Ref<'a> {
        debug_assert!(K == ANY || (K == CONSTANT) == operand.register().is_none());
        let in_register = self.slots.as_ptr().cast_const().wrapping_add((operand.0 as u16).into()).cast::<Ref>();
        let is_constant = if K == ANY { operand.register().is_none() } else { K == CONSTANT };
        // SAFETY: as in `read`, and the program keeps a constant alive.
        unsafe { std::hint::select_unpredictable(is_constant, std::ptr::from_ref(operand).cast(), in_register).read() }
    }

    /// What a temporary held, which must be dropped once the operand has served. Nothing for any other.
    #[inline(always)]
    pub fn spend<const K: Kind>(self, operand: &Operand) -> Value {
        if is_temporary::<K>(operand) { self.replace(Reg(operand.0 as u16), Value::UNBOUND) } else { Value::NONE }
    }

    #[inline(always)]
    pub fn take<const K: Kind>(self, operand: &Operand) -> Value {
        if is_temporary::<K>(operand) {
            self.spend::<TEMPORARY>(operand)
        } else {
            Value::clone(&self.peek::<K>(operand))
        }
    }

    /// Lends `work` the operands, and then drops the temporaries among them, the last first. Unless `COUNT` is [`FEW`],
    /// `MASK` has a bit for each temporary.
    #[inline(always)]
    pub fn gather<const COUNT: usize, const MASK: u32, R>(
        self,
        operands: &[Operand],
        work: impl FnOnce(Gathered) -> R,
    ) -> R {
        if MASK == MANY {
            return self.gather_many(operands, work);
        }
        debug_assert!(operands.len() <= MOST_GATHERED);
        let (words, mut owned) = (self.activation.scratch.get().cast::<Value>(), MASK);
        // SAFETY: the operands fit, nothing else uses the scratch until this instruction ends, and each word that is
        // owned is dropped once, whatever a callee has left in it.
        unsafe {
            for (index, operand) in operands.iter().enumerate() {
                if if COUNT == FEW { is_temporary::<ANY>(operand) } else { MASK >> index & 1 == 1 } {
                    owned |= 1 << index;
                    words.add(index).write(self.spend::<TEMPORARY>(operand));
                } else {
                    words.add(index).cast::<Ref>().write(self.peek::<ANY>(operand));
                }
            }
            let result = work(Gathered { words: std::slice::from_raw_parts_mut(words, operands.len()), owned });
            (0..operands.len())
                .rev()
                .filter(|index| owned >> index & 1 == 1)
                .for_each(|index| drop(words.add(index).read()));
            result
        }
    }

    #[inline(never)]
    fn gather_many<R>(self, operands: &[Operand], work: impl FnOnce(Gathered) -> R) -> R {
        let mut words = self.take_all(operands);
        let result = work(Gathered { words: &mut words, owned: u32::MAX });
        ophid_runtime::memory::recycle(words);
        result
    }

    #[inline(always)]
    pub fn take_all(self, operands: &[Operand]) -> Vec<Value> {
        ophid_runtime::memory::short_vec_of(operands.len(), |index| self.take::<ANY>(&operands[index]))
    }

    /// Drops values, and goes on. It calls nothing, so a handler that ends this way has no registers to save.
    #[inline(always)]
    pub fn go_on<T>(self, at: At<T>, next: Cursor, garbage: [Value; 3]) -> Exit {
        self.release::<false, T>(at, next, garbage)
    }

    /// Likewise to an earlier instruction.
    #[inline(always)]
    pub fn go_back<T>(self, at: At<T>, next: Cursor, garbage: [Value; 3]) -> Exit {
        self.release::<true, T>(at, next, garbage)
    }

    #[inline(always)]
    fn release<const IS_BACK: bool, T>(self, at: At<T>, next: Cursor, [first, second, third]: [Value; 3]) -> Exit {
        #[inline(never)]
        fn destroy<const IS_BACK: bool>(
            next: Cursor,
            machine: Machine,
            first: Value,
            second: Value,
            third: Value,
        ) -> Exit {
            drop(first);
            drop(second);
            drop(third);
            if IS_BACK { next.run_afresh() } else { next.run(machine) }
        }
        #[inline(never)]
        fn destroy_one<const IS_BACK: bool>(next: Cursor, machine: Machine, last: Value) -> Exit {
            drop(last);
            if IS_BACK { next.run_afresh() } else { next.run(machine) }
        }
        if let Err(first) = first.release_quickly() {
            self.note(at);
            return destroy::<IS_BACK>(next, self, first, second, third);
        }
        if let Err(second) = second.release_quickly() {
            self.note(at);
            return destroy::<IS_BACK>(next, self, second, third, Value::NONE);
        }
        if let Err(third) = third.release_quickly() {
            self.note(at);
            return destroy_one::<IS_BACK>(next, self, third);
        }
        if IS_BACK { next.run_afresh() } else { next.run(self) }
    }

    /// Stores a value, and goes on.
    #[inline(always)]
    pub fn give<T>(self, at: At<T>, next: Cursor, to: Reg, value: Value) -> Exit {
        self.go_on(at, next, [Value::NONE, Value::NONE, self.replace(to, value)])
    }

    /// [`Machine::give`], unless there is an exception.
    #[inline(always)]
    pub fn finish<T>(self, at: At<T>, next: Cursor, to: Reg, result: PyResult) -> Exit {
        match result {
            Ok(value) => self.give(at, next, to, value),
            Err(raised) => raised.into(),
        }
    }

    /// Goes to where `work` says. That is a function of its own, so that what it keeps on the stack is gone by then.
    #[inline(always)]
    pub fn attempt<T>(self, at: At<T>, work: impl FnOnce(At<T>, Machine) -> PyResult<Cursor>) -> Exit {
        #[inline(never)]
        fn apart<T>(
            at: At<T>,
            machine: Machine,
            work: impl FnOnce(At<T>, Machine) -> PyResult<Cursor>,
        ) -> PyResult<Cursor> {
            work(at, machine)
        }
        self.note(at);
        match apart(at, self, work) {
            Ok(next) => next.run(self),
            Err(raised) => raised.into(),
        }
    }

    pub fn clear_from(self, first: usize) {
        (first..self.program().registers)
            .rev()
            .for_each(|register| self.slot(Reg(register as u16)).set(Value::UNBOUND));
    }
}

#[inline(always)]
fn is_temporary<const K: Kind>(operand: &Operand) -> bool {
    if K == ANY { operand.0 >> 16 == 1 } else { K == TEMPORARY }
}

/// A bit for each temporary, or [`MANY`].
pub fn mask_of(operands: &[Operand]) -> u32 {
    if operands.len() > MOST_GATHERED {
        return MANY;
    }
    operands.iter().rfold(0, |mask, operand| mask << 1 | u32::from(operand.kind() == TEMPORARY))
}
