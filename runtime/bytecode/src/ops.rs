//! The instructions and their operands.

use crate::encoding::{Field, Limits};
use crate::{Malformed, Reader};

macro_rules! indices {
    ($($(#[$doc:meta])* $name:ident($type:ty) < $table:ident;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub struct $name(pub $type);

        impl Field<'_> for $name {
            fn write(&self, out: &mut Vec<u8>) {
                self.0.write(out);
            }

            fn read(reader: &mut Reader) -> Result<Self, Malformed> {
                Field::read(reader).map($name)
            }

            fn is_within(&self, limits: &Limits) -> bool {
                (self.0 as usize) < limits.$table
            }
        }
    )*};
}

indices! {
    Reg(u16) < registers;
    /// The index of an instruction.
    Target(u32) < instructions;
    /// For the constants that a [`Src`] cannot reach.
    Constant(u32) < constants;
    NameId(u32) < attributes;
    GlobalId(u32) < globals;
    HelperId(u16) < helpers;
    Child(u32) < children;
}

/// A cell of the running function's closure.
pub type FreeId = u32;

/// A value to read: a constant, a register, or a temporary, which reading empties.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Src(u16);

impl Src {
    /// One more than the highest register or constant.
    pub const LIMIT: u16 = 1 << 14;
    const CONSTANT: u16 = 1;
    const TEMPORARY: u16 = 2;

    pub fn constant(index: u16) -> Src {
        Src(index << 2 | Src::CONSTANT)
    }

    #[inline(always)]
    pub fn copy(register: Reg) -> Src {
        Src(register.0 << 2)
    }

    pub fn temporary(register: Reg) -> Src {
        Src(register.0 << 2 | Src::TEMPORARY)
    }

    /// The same value, left in place.
    pub fn kept(self) -> Src {
        Src(self.0 & !Src::TEMPORARY)
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        usize::from(self.0 >> 2)
    }

    #[inline(always)]
    pub fn is_constant(self) -> bool {
        self.0 & Src::CONSTANT != 0
    }

    #[inline(always)]
    pub fn is_temporary(self) -> bool {
        self.0 & Src::TEMPORARY != 0
    }
}

impl Field<'_> for Src {
    fn write(&self, out: &mut Vec<u8>) {
        self.0.write(out);
    }

    fn read(reader: &mut Reader) -> Result<Self, Malformed> {
        Field::read(reader).map(Src)
    }

    fn is_within(&self, limits: &Limits) -> bool {
        if self.is_constant() {
            !self.is_temporary() && self.index() < limits.constants
        } else {
            self.index() < limits.registers
        }
    }
}

/// Some of a body's [operands](crate::Body::operands).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Srcs {
    pub first: u32,
    pub count: u16,
}

impl Field<'_> for Srcs {
    fn write(&self, out: &mut Vec<u8>) {
        self.first.write(out);
        self.count.write(out);
    }

    fn read(reader: &mut Reader) -> Result<Self, Malformed> {
        Ok(Srcs { first: Field::read(reader)?, count: Field::read(reader)? })
    }

    fn is_within(&self, limits: &Limits) -> bool {
        self.first as usize + usize::from(self.count) <= limits.operands
    }
}

/// Consecutive temporaries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Regs {
    pub first: u16,
    pub count: u16,
}

impl Regs {
    /// # Panics
    /// Beyond the end.
    #[inline(always)]
    pub fn at(self, index: usize) -> Reg {
        assert!(index < usize::from(self.count));
        Reg(self.first + index as u16)
    }
}

impl Field<'_> for Regs {
    fn write(&self, out: &mut Vec<u8>) {
        self.first.write(out);
        self.count.write(out);
    }

    fn read(reader: &mut Reader) -> Result<Self, Malformed> {
        Ok(Regs { first: Field::read(reader)?, count: Field::read(reader)? })
    }

    fn is_within(&self, limits: &Limits) -> bool {
        usize::from(self.first) + usize::from(self.count) <= limits.registers
    }
}

macro_rules! ops {
    ($($(#[$doc:meta])* $name:ident { $($field:ident: $type:ty),* })*) => {
        /// An `op` is the position of an operator in the HIR's enum for its kind.
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub enum Op {
            $($(#[$doc])* $name { $($field: $type),* },)*
        }

        enum Opcode {
            $($name,)*
        }

        impl Field<'_> for Op {
            fn write(&self, out: &mut Vec<u8>) {
                match self {
                    $(Op::$name { $($field),* } => {
                        out.push(Opcode::$name as u8);
                        $($field.write(out);)*
                    })*
                }
            }

            fn read(reader: &mut Reader) -> Result<Self, Malformed> {
                const READERS: &[fn(&mut Reader) -> Result<Op, Malformed>] =
                    &[$(|_reader| Ok(Op::$name { $($field: Field::read(_reader)?),* })),*];
                READERS.get(usize::from(u8::read(reader)?)).ok_or(Malformed)?(reader)
            }

            fn is_within(&self, limits: &Limits) -> bool {
                match self {
                    $(Op::$name { $($field),* } => true $(&& $field.is_within(limits))*,)*
                }
            }
        }
    };
}

ops! {
    /// Stands for a statement that does nothing, so that a tracer sees its line.
    Pass {}
    /// Takes no room and never runs. It lends its position to the first step of the next instruction that can fail
    /// elsewhere than the rest: finding a method, or taking an item apart.
    Part {}
    Move { to: Reg, value: Src }
    Load { to: Reg, constant: Constant }
    Clear { register: Reg }
    /// Raises if the variable is unbound.
    Check { variable: Reg }
    MakeCell { variable: Reg }
    LoadCell { to: Reg, cell: Reg }
    LoadFree { to: Reg, free: FreeId }
    /// The cell itself.
    FreeCell { to: Reg, free: FreeId }
    StoreCell { cell: Src, value: Src }
    ClearCell { cell: Src }
    LoadGlobal { to: Reg, name: GlobalId }
    StoreGlobal { name: GlobalId, value: Src }
    DeleteGlobal { name: GlobalId }
    LoadName { to: Reg, name: GlobalId }
    StoreName { name: GlobalId, value: Src }
    DeleteName { name: GlobalId }
    Attr { to: Reg, object: Src, name: NameId }
    SetAttr { object: Src, name: NameId, value: Src }
    DelAttr { object: Src, name: NameId }
    Item { to: Reg, object: Src, key: Src }
    SetItem { object: Src, key: Src, value: Src }
    DelItem { object: Src, key: Src }
    Slice { to: Reg, start: Src, stop: Src, step: Src }
    /// `object[start:stop:step]`
    SliceOf { to: Reg, object: Src, start: Src, stop: Src, step: Src }

    Binary { op: u8, is_in_place: bool, to: Reg, left: Src, right: Src }
    Unary { op: u8, to: Reg, operand: Src }
    Compare { op: u8, to: Reg, left: Src, right: Src }
    Jump { target: Target }
    /// A jump backwards, which polls for interrupts.
    Repeat { target: Target }
    JumpIf { when: bool, test: Src, target: Target }
    JumpIfCompare { op: u8, when: bool, left: Src, right: Src, target: Target }
    JumpIfSame { when: bool, left: Src, right: Src, target: Target }
    JumpIfIn { when: bool, item: Src, container: Src, target: Target }
    /// Starts a loop. A list or a tuple stands for itself, and a simple range is its end, each with an index.
    Iterate { source: Reg, index: Reg, iterable: Src }
    /// Jumps with the next item, or goes on at the end.
    Next { to: Reg, source: Reg, index: Reg, target: Target }
    /// Likewise with the two parts of the item.
    NextPair { first: Reg, second: Reg, source: Reg, index: Reg, target: Target }
    UnpackPair { first: Reg, second: Reg, iterable: Src }
    Unpack { to: Regs, iterable: Src }
    UnpackStarred { to: Regs, star: u16, iterable: Src }
    Tuple { to: Reg, items: Srcs }
    List { to: Reg, items: Srcs }
    Append { list: Reg, item: Src }
    /// The callee comes first, and the last operand may be the tuple of keywords.
    Call { to: Reg, operands: Srcs, has_keywords: bool }
    /// Looks the method up in the first operand, and calls it with the others, which took no work to evaluate.
    CallMethod { to: Reg, name: NameId, operands: Srcs, has_keywords: bool }
    /// Looks up what `CallFound` will call. The receiver is left unbound if that does not take it.
    Method { callee: Reg, receiver: Reg, object: Src, name: NameId }
    /// Likewise in `function(class, object)`, where the function is spelled `super`. A bare one has the cell of a class.
    SuperMethod { callee: Reg, receiver: Reg, function: Src, class: Src, object: Src, name: NameId, is_bare: bool }
    /// The callee and the receiver come first.
    CallFound { to: Reg, operands: Srcs, has_keywords: bool }
    Helper { to: Reg, helper: HelperId, operands: Srcs }
    Function { to: Reg, child: Child, closure: Srcs }
    Return { value: Src }
    Yield { to: Reg, value: Src }
    /// Runs an iterator to its end, for `yield from` and `await`.
    Delegate { to: Reg, iterator: Src }
    /// Each of the next four does nothing unless `saved` shows that an exception is being handled.
    EndHandling { saved: Reg }
    /// Ends the handling, and lets the exception go on.
    Propagate { saved: Reg }
    /// Ends the handling if what `__exit__` gave is true.
    Suppress { saved: Reg, answer: Src }
    /// Calls `__exit__` with the exception, or with three `None`s.
    Exit { to: Reg, exit: Src, saved: Reg }
    /// Calls `__enter__`, and keeps `__exit__`.
    Enter { to: Reg, exit: Reg, manager: Src, is_async: bool }
}

impl Op {
    pub fn target_mut(&mut self) -> Option<&mut Target> {
        match self {
            Op::Jump { target }
            | Op::Repeat { target }
            | Op::JumpIf { target, .. }
            | Op::JumpIfCompare { target, .. }
            | Op::JumpIfSame { target, .. }
            | Op::JumpIfIn { target, .. }
            | Op::Next { target, .. }
            | Op::NextPair { target, .. } => Some(target),
            _ => None,
        }
    }

    pub fn global(&self) -> Option<GlobalId> {
        match *self {
            Op::LoadGlobal { name, .. }
            | Op::StoreGlobal { name, .. }
            | Op::DeleteGlobal { name }
            | Op::LoadName { name, .. }
            | Op::StoreName { name, .. }
            | Op::DeleteName { name } => Some(name),
            _ => None,
        }
    }

    pub fn attribute(&self) -> Option<NameId> {
        match *self {
            Op::Attr { name, .. }
            | Op::SetAttr { name, .. }
            | Op::DelAttr { name, .. }
            | Op::CallMethod { name, .. }
            | Op::Method { name, .. }
            | Op::SuperMethod { name, .. } => Some(name),
            _ => None,
        }
    }

    /// Whether a traceback can end at it.
    pub fn can_fail(&self) -> bool {
        use Op::*;
        !matches!(
            self,
            Pass {}
                | Move { .. }
                | Load { .. }
                | Clear { .. }
                | MakeCell { .. }
                | FreeCell { .. }
                | StoreCell { .. }
                | StoreGlobal { .. }
                | Jump { .. }
                | JumpIfSame { .. }
                | Tuple { .. }
                | List { .. }
                | Function { .. }
                | Return { .. }
                | EndHandling { .. }
        )
    }
}
