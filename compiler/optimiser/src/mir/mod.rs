//! The intermediate form that is optimised: typed SSA values in nested regions, which print as `if` and `while`.
//!
//! Python's variables are no values but slots of the frame, since a running program can look at them. Operations load and
//! store them, and the passes remove what they can of that.

mod dump;
mod operations;
mod verify;

use std::ops::Range;

pub use operations::{Alias, Effects, Op, Output, Passing, Row};
pub use ophid_bytecode::Reg;
use ophid_bytecode::{LoopMove, SlotMove};
use ophid_frontend::hir::{BinaryOp, CompareOp, Constant, Position, ScopeId};
pub use verify::verify;

pub const NOWHERE: Position = Position::of_line(0);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Value(pub u32);

/// An index into [`Function::slots`]. The variables of the code object come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Slot(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Label(pub u32);

/// How a value is represented, and who keeps it alive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    /// A counted reference, which one operation on each path consumes.
    Owned,
    /// An object that lives until Python code next runs.
    Borrowed,
    /// A constant, or the content of a variable that nothing assigns while this is in use.
    Stable,
    Int,
    /// An integer of 128 bits.
    Wide,
    Float,
    /// An integer or a float.
    Number,
    Bool,
    /// A receiver with what a call has looked up in it. It is consumed as an owned object is.
    Method,
    /// A function that is known to be of a certain `def`. It lasts as a borrowed object does.
    Callee,
    /// Likewise an object that is known to be a list.
    List,
}

impl Type {
    pub fn is_numeric(self) -> bool {
        matches!(self, Type::Int | Type::Wide | Type::Float | Type::Number)
    }

    pub fn is_object(self) -> bool {
        matches!(self, Type::Owned | Type::Borrowed | Type::Stable)
    }

    pub fn is_owned(self) -> bool {
        matches!(self, Type::Owned | Type::Method)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Operand {
    /// If it is owned, the operation consumes it.
    Value(Value),
    /// The operation leaves it for a later one.
    Kept(Value),
    Int(i128),
    Float(f64),
    Bool(bool),
    Constant(Constant),
    /// A constant in the text form of the runtime, which [`Constant`] cannot express.
    Data(String),
    /// One of the runtime's `Known` objects.
    Builtin(&'static str),
    /// A cell of the closure.
    Free(u32),
    Symbol(Symbol),
}

/// What an operation is told when compiling.
#[derive(Clone, Debug, PartialEq)]
pub enum Symbol {
    Slot(Slot),
    /// The state of a `for`, by its depth.
    Loop(u32),
    Global(String),
    Attribute(String),
    Scope(ScopeId),
    Keywords(Vec<String>),
    Operator(BinaryOp),
    Comparison(CompareOp),
    /// Rust's name for something.
    Word(&'static str),
    Text(String),
    Number(u32),
}

impl Operand {
    pub const NONE: Operand = Operand::Constant(Constant::None);

    pub fn value(&self) -> Option<Value> {
        if let Operand::Value(value) | Operand::Kept(value) = self { Some(*value) } else { None }
    }

    pub fn kept(&self) -> Operand {
        self.value().map_or_else(|| self.clone(), Operand::Kept)
    }

    pub fn slot(&self) -> Option<Slot> {
        if let Operand::Symbol(Symbol::Slot(slot)) = self { Some(*slot) } else { None }
    }
}

impl From<Value> for Operand {
    fn from(value: Value) -> Self {
        Operand::Value(value)
    }
}

impl From<Slot> for Operand {
    fn from(slot: Slot) -> Self {
        Symbol::Slot(slot).into()
    }
}

impl From<Symbol> for Operand {
    fn from(symbol: Symbol) -> Self {
        Operand::Symbol(symbol)
    }
}

/// A place where the evaluator can take over, and what it needs there beside the variables.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Exit {
    /// Among those of the function, once the passes have run.
    pub number: u32,
    pub instruction: u32,
    /// Where the operand of the guard goes, if the guard consumes that.
    pub consumed: Option<Reg>,
    /// A method takes the next register too.
    pub operands: Vec<(Operand, Reg)>,
    pub slots: Vec<SlotMove>,
    pub loops: Vec<LoopMove>,
}

/// What happens when an operation that can fail without raising does so.
#[derive(Clone, Debug, PartialEq)]
pub enum Failure {
    Never,
    Exit(Box<Exit>),
    /// In a function without a frame: the whole call counts as a guard that has failed.
    Miss,
    Break(Label),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Operation {
    pub op: Op,
    pub operands: Vec<Operand>,
    pub results: Vec<Value>,
    pub failure: Failure,
    /// [`NOWHERE`] leaves the frame where it is.
    pub at: Position,
    /// Those of its row, or for a pure call those of the callee.
    pub effects: Effects,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Jump {
    Break(Label),
    Continue(Label),
    /// Returns what is in a slot. Unlike [`Instruction::Return`], it can leave the body of a `try`.
    Return(Slot),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Instruction {
    Operation(Operation),
    /// A statement starts, with this part of the source.
    Source(Range<usize>),
    /// Until the next effect, a guard may leave here. Specialising removes it.
    Checkpoint {
        exit: Exit,
        starts_statement: bool,
    },
    If {
        test: Operand,
        then: Region,
        otherwise: Region,
        results: Vec<Value>,
    },
    /// Repeats its body until a jump leaves it. `head` is where the evaluator would start a round.
    Loop {
        label: Label,
        head: Option<Box<Exit>>,
        body: Region,
    },
    /// What a break can leave.
    Block {
        label: Label,
        body: Region,
    },
    /// The handler starts with the exception in flight.
    Try {
        body: Region,
        handler: Region,
        otherwise: Region,
    },
    /// A piece of a large function, for rustc to compile apart.
    Apart(Region),
    /// A part of a module's body, whose operations are inline if it is busy.
    Section {
        is_busy: bool,
        body: Region,
    },
    Jump(Jump),
    Return(Operand),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Region {
    pub instructions: Vec<Instruction>,
    /// For the results of an `if`, which consumes them.
    pub results: Vec<Operand>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct SlotInfo {
    pub name: String,
    /// A number is unboxed. Anything else is [`Type::Owned`], or in a function without a frame [`Type::Borrowed`].
    pub content: Type,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Function {
    pub name: String,
    /// It has no frame, and its slots are plain variables of Rust.
    pub is_pure: bool,
    pub slots: Vec<SlotInfo>,
    pub parameters: usize,
    /// How many of the slots are variables of the code object.
    pub variables: usize,
    /// The slots that hold the outer exception while a handler runs, outermost first.
    pub handlers: Vec<Slot>,
    pub loops: u32,
    pub labels: u32,
    /// By value.
    pub types: Vec<Type>,
    pub body: Region,
}

impl Function {
    /// A copy without its instructions.
    pub fn header(&self) -> Function {
        let (name, slots, handlers) = (self.name.clone(), self.slots.clone(), self.handlers.clone());
        Function { name, slots, handlers, types: Vec::new(), body: Region::default(), ..*self }
    }

    pub fn new_value(&mut self, of: Type) -> Value {
        self.types.push(of);
        Value(self.types.len() as u32 - 1)
    }

    pub fn new_label(&mut self) -> Label {
        self.labels += 1;
        Label(self.labels - 1)
    }

    pub fn new_slot(&mut self, name: &str) -> Slot {
        self.slots.push(SlotInfo { name: name.to_owned(), content: Type::Owned });
        Slot(self.slots.len() as u32 - 1)
    }

    pub fn slot(&self, slot: Slot) -> &SlotInfo {
        &self.slots[slot.0 as usize]
    }

    pub fn type_of(&self, operand: &Operand) -> Type {
        match operand {
            Operand::Value(value) | Operand::Kept(value) => self.types[value.0 as usize],
            Operand::Int(int) if i64::try_from(*int).is_ok() => Type::Int,
            Operand::Int(_) => Type::Wide,
            Operand::Float(_) => Type::Float,
            Operand::Bool(_) => Type::Bool,
            Operand::Constant(_) | Operand::Data(_) | Operand::Builtin(_) | Operand::Free(_) | Operand::Symbol(_) => {
                Type::Stable
            }
        }
    }

    /// Makes the results that the row of the operation has. There are `count` where it has any number.
    pub fn operation(&mut self, op: Op, operands: Vec<Operand>, count: usize, at: Position) -> Operation {
        let types = match op.row().output {
            Output::Nothing | Output::Never | Output::OfCallee => Vec::new(),
            Output::One(of) => vec![of],
            Output::Pair(first, second) => vec![first, second],
            Output::Many(of) => vec![of; count],
            Output::Like(index) => {
                vec![operands[index].slot().map_or_else(|| self.type_of(&operands[index]), |it| self.slot(it).content)]
            }
        };
        let results = types.into_iter().map(|of| self.new_value(of)).collect();
        Operation { op, operands, results, failure: Failure::Never, at, effects: op.row().effects }
    }

    /// The operand of each plain `return`.
    pub fn returned(&self) -> Vec<&Operand> {
        let mut found = Vec::new();
        self.body.walk(&mut |instruction| {
            if let Instruction::Return(value) = instruction {
                found.push(value);
            }
        });
        found
    }

    pub fn needs_frame(&self) -> bool {
        let mut has_handler = false;
        self.body.walk(&mut |instruction| has_handler |= matches!(instruction, Instruction::Try { .. }));
        has_handler
            || self.body.any(&|operation| {
                let uses_slot = operation.operands.iter().any(|it| it.slot().is_some())
                    && !matches!(operation.op, Op::Read | Op::Assign);
                uses_slot || operation.effects.runs_python || matches!(operation.op, Op::Function | Op::HiddenFunction)
            })
    }

    /// What its operations may do to anything but its own slots.
    pub fn effects(&self) -> Effects {
        let mut all = Effects::default();
        self.body.for_each_operation(|operation| all = all.or(operation.effects));
        Effects { reads: all.reads.among(Alias::HEAP), writes: all.writes.among(Alias::HEAP), ..all }
    }

    /// How often each value is used, by side exits too.
    pub fn count_uses(&self) -> Vec<u32> {
        let mut counts = vec![0; self.types.len()];
        self.body.for_each_use(&mut |value| counts[value.0 as usize] += 1);
        counts
    }
}

impl Operation {
    /// With those of its side exit.
    pub fn all_operands(&self) -> impl Iterator<Item = &Operand> {
        let exit = if let Failure::Exit(exit) = &self.failure { &exit.operands[..] } else { &[] };
        self.operands.iter().chain(exit.iter().map(|(operand, _)| operand))
    }

    /// The slot that it assigns or empties.
    pub fn written_slot(&self) -> Option<Slot> {
        self.operands.iter().find_map(Operand::slot).filter(|_| self.effects.writes.has(Alias::SLOT))
    }
}

macro_rules! regions {
    ($instruction:expr) => {
        match $instruction {
            Instruction::If { then, otherwise, .. } => vec![then, otherwise],
            Instruction::Try { body, handler, otherwise } => vec![body, handler, otherwise],
            Instruction::Loop { body, .. }
            | Instruction::Block { body, .. }
            | Instruction::Apart(body)
            | Instruction::Section { body, .. } => vec![body],
            Instruction::Operation(_)
            | Instruction::Source(_)
            | Instruction::Checkpoint { .. }
            | Instruction::Jump(_)
            | Instruction::Return(_) => Vec::new(),
        }
    };
}

impl Instruction {
    pub fn regions(&self) -> Vec<&Region> {
        regions!(self)
    }

    pub fn regions_mut(&mut self) -> Vec<&mut Region> {
        regions!(self)
    }

    pub fn as_operation(&self) -> Option<&Operation> {
        if let Instruction::Operation(operation) = self { Some(operation) } else { None }
    }

    pub fn results(&self) -> &[Value] {
        match self {
            Instruction::Operation(Operation { results, .. }) | Instruction::If { results, .. } => results,
            _ => &[],
        }
    }

    /// Its own, without those in its regions or in a checkpoint.
    pub fn operands(&self) -> Vec<&Operand> {
        match self {
            Instruction::Operation(operation) => operation.all_operands().collect(),
            Instruction::If { test: operand, .. } | Instruction::Return(operand) => vec![operand],
            _ => Vec::new(),
        }
    }

    pub fn operands_mut(&mut self) -> Vec<&mut Operand> {
        match self {
            Instruction::Operation(Operation { operands, failure, .. }) => {
                let exit = if let Failure::Exit(exit) = failure { &mut exit.operands[..] } else { &mut [] };
                operands.iter_mut().chain(exit.iter_mut().map(|(operand, _)| operand)).collect()
            }
            Instruction::If { test: operand, .. } | Instruction::Return(operand) => vec![operand],
            _ => Vec::new(),
        }
    }

    /// Whether the test holds for it or for any operation inside it.
    pub fn any(&self, test: &impl Fn(&Operation) -> bool) -> bool {
        self.as_operation().map_or_else(|| self.regions().iter().any(|region| region.any(test)), test)
    }

    pub fn suspends(&self) -> bool {
        self.any(&|operation| operation.op == Op::Resume)
    }
}

impl Region {
    pub fn of(instructions: Vec<Instruction>) -> Region {
        Region { instructions, results: Vec::new() }
    }

    pub fn any(&self, test: &impl Fn(&Operation) -> bool) -> bool {
        self.instructions.iter().any(|instruction| instruction.any(test))
    }

    /// Visits the instructions at every depth, each before those inside it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Instruction)) {
        for instruction in &self.instructions {
            visit(instruction);
            instruction.regions().into_iter().for_each(|region| region.walk(visit));
        }
    }

    pub fn for_each_operation<'a>(&'a self, mut visit: impl FnMut(&'a Operation)) {
        self.walk(&mut |instruction| instruction.as_operation().into_iter().for_each(&mut visit));
    }

    /// Visits this region and those inside it, the inner ones first.
    pub fn for_each_region(&mut self, visit: &mut impl FnMut(&mut Region)) {
        self.instructions
            .iter_mut()
            .flat_map(Instruction::regions_mut)
            .for_each(|region| region.for_each_region(visit));
        visit(self);
    }

    pub fn for_each_use(&self, visit: &mut impl FnMut(Value)) {
        for instruction in &self.instructions {
            instruction.operands().into_iter().filter_map(Operand::value).for_each(&mut *visit);
            instruction.regions().into_iter().for_each(|region| region.for_each_use(visit));
        }
        self.results.iter().filter_map(Operand::value).for_each(visit);
    }

    /// For an arm of an `if` in a loop: whether no further round follows it.
    pub fn is_final(&self) -> bool {
        let mut continues = false;
        self.walk(&mut |instruction| continues |= matches!(instruction, Instruction::Jump(Jump::Continue(_))));
        self.diverges() && !continues
    }

    /// For the body of a loop: visits the operations that another round may follow.
    pub fn for_each_recurring<'a>(&'a self, visit: &mut impl FnMut(&'a Operation)) {
        for instruction in &self.instructions {
            instruction.as_operation().into_iter().for_each(&mut *visit);
            for region in instruction.regions() {
                match instruction {
                    Instruction::If { .. } if region.is_final() => {}
                    Instruction::If { .. } => region.for_each_recurring(visit),
                    _ => region.for_each_operation(&mut *visit),
                }
            }
        }
    }

    /// Whether it is plain to see that control never reaches its end.
    pub fn diverges(&self) -> bool {
        self.instructions.last().is_some_and(|last| match last {
            Instruction::Jump(_) | Instruction::Return(_) => true,
            Instruction::Operation(operation) => operation.op.row().output == Output::Never,
            Instruction::If { then, otherwise, .. } => then.diverges() && otherwise.diverges(),
            _ => false,
        })
    }
}
