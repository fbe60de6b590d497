//! Reads instructions and operands without bounds checks, which loading has made once for all.

#![allow(unsafe_code)]

use std::ptr::NonNull;

use ophid_bytecode::{GlobalId, Instruction, Reg, Regs, SiteId, Src, Target};
use ophid_runtime::compiled::expansion::{Global, Site};
use ophid_runtime::exec::Shared;
use ophid_runtime::prelude::*;

use crate::load::Loaded;

/// Every operand that a method takes must come from an instruction or a region of `body`.
#[derive(Clone, Copy)]
pub struct Registers<'a> {
    pub body: &'a Loaded,
    slots: NonNull<Value>,
    constants: NonNull<Value>,
}

/// The next instruction.
#[derive(Clone, Copy)]
pub struct Cursor(NonNull<Instruction>);

impl Cursor {
    #[inline(always)]
    pub fn advance<'a>(&mut self, _: Registers<'a>) -> &'a Instruction {
        // SAFETY: a cursor is within the body, whose last instruction returns.
        unsafe {
            let instruction = self.0.as_ref();
            self.0 = self.0.add(1);
            instruction
        }
    }
}

impl<'a> Registers<'a> {
    #[inline(always)]
    pub fn new(body: &'a Loaded, slots: &'a [Shared]) -> Self {
        assert!(slots.len() >= body.registers);
        Registers { body, slots: NonNull::from(slots).cast(), constants: NonNull::from(&body.constants[..]).cast() }
    }

    #[inline(always)]
    pub fn cursor(self, target: Target) -> Cursor {
        // SAFETY: the target is within the body, which is not empty.
        Cursor(unsafe { NonNull::from(&self.body.instructions[..]).cast::<Instruction>().add(target.0 as usize) })
    }

    /// The index of the instruction that the cursor has just passed.
    pub fn passed(self, cursor: Cursor) -> u32 {
        ((cursor.0.addr().get() - self.body.instructions.as_ptr().addr()) / size_of::<Instruction>() - 1) as u32
    }

    #[inline(always)]
    pub fn site(self, site: SiteId) -> &'static Site {
        // SAFETY: the index is within the table.
        unsafe { self.body.sites.get_unchecked(site.0 as usize) }
    }

    #[inline(always)]
    pub fn global(self, name: GlobalId) -> &'static Global {
        // SAFETY: the index is within the table.
        unsafe { self.body.globals.get_unchecked(name.0 as usize) }
    }

    #[inline(always)]
    pub fn slot(self, register: Reg) -> &'a Shared {
        // SAFETY: the register is within the slots.
        unsafe { self.slots.cast::<Shared>().add(register.0.into()).as_ref() }
    }

    #[inline(always)]
    pub fn set(self, register: Reg, value: Value) {
        self.slot(register).set(value);
    }

    #[inline(always)]
    fn place(self, source: Src) -> NonNull<Value> {
        // SAFETY: the index is within its table.
        unsafe { std::hint::select_unpredictable(source.is_constant(), self.constants, self.slots).add(source.index()) }
    }

    /// Lends a value to `read`, which must run no Python code and change no register.
    #[inline(always)]
    pub fn peek<R>(self, source: Src, read: impl FnOnce(&Value) -> R) -> R {
        // SAFETY: the contract above, which the callers in this crate keep.
        read(unsafe { self.place(source).as_ref() })
    }

    /// A temporary that holds no object need not be emptied.
    #[inline(always)]
    pub fn take(self, source: Src) -> Value {
        let place = self.place(source);
        // SAFETY: nothing borrows a register between instructions, and a temporary is no constant.
        unsafe {
            if place.as_ref().is_heap() && source.is_temporary() {
                place.replace(Value::UNBOUND)
            } else {
                place.as_ref().clone()
            }
        }
    }

    /// Ends the use of an operand that has only been peeked at.
    #[inline(always)]
    pub fn release(self, source: Src) {
        if source.is_temporary() {
            self.set(Reg(source.index() as u16), Value::UNBOUND);
        }
    }

    #[inline(always)]
    pub fn range(self, registers: Regs) -> &'a [Shared] {
        // SAFETY: the range is within the slots.
        unsafe { std::slice::from_raw_parts(self.slot(Reg(registers.first)), registers.count.into()) }
    }

    /// Lends temporaries, and empties them afterwards.
    #[inline(always)]
    pub fn consume<R>(self, registers: Regs, read: impl FnOnce(&[Value]) -> R) -> R {
        let slots = self.range(registers);
        // SAFETY: Python cannot reach a frame's temporaries, so they do not change meanwhile.
        let result = read(unsafe { std::slice::from_raw_parts(slots.as_ptr().cast(), slots.len()) });
        slots.iter().for_each(|slot| slot.set(Value::UNBOUND));
        result
    }

    /// Calls with temporaries, and empties them afterwards.
    #[inline(always)]
    pub fn call(self, callee: &Value, arguments: Regs, has_keywords: bool) -> PyResult {
        let slots = self.range(arguments);
        // SAFETY: as in `consume`. The registers own the values, and `Args` checks the tuple of keywords as it reads it.
        let args = unsafe { Args::from_raw(NonNull::from(slots).cast(), slots.len(), has_keywords, u32::MAX) };
        let result = ops::call_args(callee, args);
        slots.iter().for_each(|slot| slot.set(Value::UNBOUND));
        result
    }

    pub fn clear_from(self, first: u16) {
        (first..self.body.registers as u16).rev().for_each(|register| self.set(Reg(register), Value::UNBOUND));
    }
}
