//! The state of compiling one scope: its instructions, tables, labels and registers.

use std::collections::BTreeSet;

use ophid_bytecode::positions::{Role, Row};
use ophid_bytecode::{Body, GlobalId, HelperId, NameId, Op, Reg, Region, Regs, Src, Srcs, Target, positions};
use rustc_hash::FxHashMap;

use super::control::Enclosure;
use super::{Content, Marks, Moment};
use crate::hir::{Constant, Expr, LocalId, Position, Scope, ScopeId, survey};

/// Gives each distinct text one number.
#[derive(Default)]
struct Table(FxHashMap<String, u32>);

impl Table {
    fn index(&mut self, text: &str) -> u32 {
        let next = self.0.len() as u32;
        self.0.get(text).copied().unwrap_or_else(|| *self.0.entry(text.to_owned()).or_insert(next))
    }

    fn texts(&self) -> Vec<&str> {
        let mut texts = vec![""; self.0.len()];
        self.0.iter().for_each(|(text, index)| texts[*index as usize] = text);
        texts
    }
}

pub struct Unit<'a> {
    pub scope: &'a Scope,
    /// The register of the first local.
    first_local: usize,
    /// The first temporary that is not in use. Those from here on hold no object.
    pub top: usize,
    registers: usize,
    /// For the next instruction.
    at: Position,
    role: Role,
    pub starts_statement: bool,
    /// The locals that the present statement changes within an expression, and so must copy.
    pub volatile: BTreeSet<LocalId>,
    pub enclosures: Vec<Enclosure>,
    pub regions: Vec<Region>,
    pub children: Vec<ScopeId>,
    /// Only for a function that is compiled to Rust too.
    pub marks: Option<Marks>,
    instructions: Vec<Op>,
    positions: Vec<Row>,
    operands: Vec<Src>,
    /// Until [`Unit::finish`], a `Target` is an index into this.
    labels: Vec<u32>,
    constants: Table,
    globals: Table,
    helpers: Table,
    attributes: Table,
}

impl<'a> Unit<'a> {
    pub fn new(scope: &'a Scope, takes_namespace: bool) -> Self {
        let first_local = usize::from(takes_namespace);
        let top = first_local + scope.locals.len();
        Unit {
            scope,
            first_local,
            top,
            registers: top,
            at: Position::of_line(scope.first_line),
            role: Role::Silent,
            starts_statement: false,
            volatile: BTreeSet::new(),
            enclosures: Vec::new(),
            regions: Vec::new(),
            children: Vec::new(),
            marks: None,
            instructions: Vec::new(),
            positions: Vec::new(),
            operands: Vec::new(),
            labels: Vec::new(),
            constants: Table::default(),
            globals: Table::default(),
            helpers: Table::default(),
            attributes: Table::default(),
        }
    }

    pub fn whole_body(&mut self) {
        let scope = self.scope;
        for local in (0..).map(LocalId).take(scope.locals.len()).filter(|local| scope.local(*local).is_cell) {
            self.emit(Op::MakeCell { variable: self.local(local) });
        }
        self.block(&scope.body);
        self.hush();
        let value = self.constant(&Constant::None);
        self.emit(Op::Return { value });
    }

    /// The number of registers and the encoded body. `None` if there are too many.
    pub fn finish(mut self, children: &[Vec<u8>]) -> Option<(u16, Vec<u8>)> {
        let jumps = self.instructions.iter_mut().filter_map(Op::target_mut);
        for target in jumps.chain(self.regions.iter_mut().filter_map(|region| region.handler.as_mut())) {
            target.0 = self.labels[target.0 as usize];
        }
        self.shorten_jumps();
        let registers = u16::try_from(self.registers).ok().filter(|count| *count <= Src::LIMIT)?;
        let body = Body {
            borrowed: self.steady_parameters() as u16,
            instructions: self.instructions,
            operands: self.operands,
            positions: &positions::encode(self.positions),
            regions: self.regions,
            constants: self.constants.texts(),
            attributes: self.attributes.texts(),
            globals: self.globals.texts(),
            helpers: self.helpers.texts(),
            children: children.iter().map(Vec::as_slice).collect(),
        };
        Some((registers, body.encode()))
    }

    /// A jump to one of the compiler's own jumps forwards goes straight to where that leads.
    fn shorten_jumps(&mut self) {
        for index in (0..self.instructions.len()).rev() {
            let mut op = self.instructions[index];
            if let Some(target) = op.target_mut().filter(|target| target.0 as usize > index)
                && let Op::Jump { target: further } = self.instructions[target.0 as usize]
                && further.0 > target.0
                && self.positions[target.0 as usize].role == Role::Silent
            {
                *target = further;
            }
            self.instructions[index] = op;
        }
    }

    /// The number of parameters before the first whose register changes.
    fn steady_parameters(&self) -> usize {
        let count = if self.first_local == 0 { self.scope.parameters.count() } else { 0 };
        let written = if count > 0 { survey::written_locals(&self.scope.body) } else { BTreeSet::new() };
        let is_steady = |local: &LocalId| !written.contains(local) && !self.scope.local(*local).is_cell;
        (0..count as u32).map(LocalId).take_while(is_steady).count()
    }

    pub fn emit(&mut self, op: Op) {
        let position = if op.can_fail() { self.at } else { Position::of_line(self.at.line) };
        let starts_statement = std::mem::take(&mut self.starts_statement) && self.role == Role::Plain;
        self.positions.push(Row { position, role: if starts_statement { Role::Statement } else { self.role } });
        self.instructions.push(op);
    }

    /// Says where the next instructions come from. Without columns, they are the compiler's own.
    pub fn locate(&mut self, at: Position) {
        (self.at, self.role) = (at, if at.has_columns() { Role::Plain } else { Role::Silent });
    }

    /// Likewise for a line that a tracer is to see, though no part of it in particular.
    pub fn locate_line(&mut self, line: u32) {
        (self.at, self.role) = (Position::of_line(line), Role::Plain);
    }

    /// The next instructions are the compiler's own.
    pub fn hush(&mut self) {
        self.locate(Position::of_line(self.at.line));
    }

    /// Lets a tracer see a statement that needs no instruction on its line.
    pub fn pass(&mut self, at: Position) {
        if at.has_columns() {
            self.emit_at(at, Op::Pass {});
        }
    }

    /// The position of each instruction so far.
    pub fn positions(&self) -> Vec<Position> {
        self.positions.iter().map(|row| row.position).collect()
    }

    pub fn emit_at(&mut self, at: Position, op: Op) {
        self.locate(at);
        self.emit(op);
    }

    pub fn position(&self) -> u32 {
        self.instructions.len() as u32
    }

    /// The next instruction comes at this moment, unless an earlier one has.
    pub fn mark(&mut self, moment: Moment) {
        let position = self.position();
        self.marks.iter_mut().for_each(|marks| _ = marks.instructions.entry(moment).or_insert(position));
    }

    pub fn mark_register(&mut self, content: Content, register: Reg) {
        self.marks.iter_mut().for_each(|marks| _ = marks.registers.insert(content, register));
    }

    pub fn label(&mut self) -> Target {
        self.labels.push(0);
        Target(self.labels.len() as u32 - 1)
    }

    pub fn place(&mut self, label: Target) {
        self.labels[label.0 as usize] = self.position();
        // Control may come from any line.
        self.hush();
    }

    pub fn local(&self, local: LocalId) -> Reg {
        Reg((self.first_local + local.0 as usize) as u16)
    }

    /// Numbers wrap around in a scope that is too large, which [`Unit::finish`] refuses.
    pub fn temporaries(&mut self, count: usize) -> Regs {
        let first = self.top % usize::from(Src::LIMIT);
        self.top += count;
        self.registers = self.registers.max(self.top);
        Regs { first: first as u16, count: count.min(Src::LIMIT.into()) as u16 }
    }

    pub fn temporary(&mut self) -> Reg {
        self.temporaries(1).at(0)
    }

    /// Frees the temporaries that `emit` takes.
    pub fn briefly<T>(&mut self, emit: impl FnOnce(&mut Self) -> T) -> T {
        let top = self.top;
        let result = emit(self);
        self.top = top;
        result
    }

    pub fn constant(&mut self, constant: &Constant) -> Src {
        self.constant_from_text(&constant.to_text())
    }

    pub fn constant_from_text(&mut self, text: &str) -> Src {
        let index = self.constants.index(text);
        if index < Src::LIMIT.into() {
            return Src::constant(index as u16);
        }
        let to = self.temporary();
        self.emit(Op::Load { to, constant: ophid_bytecode::Constant(index) });
        Src::temporary(to)
    }

    pub fn attribute(&mut self, name: &str) -> NameId {
        NameId(self.attributes.index(name))
    }

    pub fn global(&mut self, name: &str) -> GlobalId {
        GlobalId(self.globals.index(name))
    }

    pub fn list(&mut self, values: &[Src]) -> Srcs {
        let first = self.operands.len() as u32;
        self.operands.extend(values);
        Srcs { first, count: values.len().min(Src::LIMIT.into()) as u16 }
    }

    /// May take temporaries, which the caller frees.
    pub fn operands<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>) -> Vec<Src> {
        exprs.into_iter().map(|expr| self.operand(expr)).collect()
    }

    pub fn helper(&mut self, to: Reg, name: &str, values: &[Src]) {
        let (helper, operands) = (HelperId(self.helpers.index(name) as u16), self.list(values));
        self.emit(Op::Helper { to, helper, operands });
    }

    /// Replaces what is in a temporary with what a helper makes of it.
    pub fn helper_in_place(&mut self, register: Reg, name: &str) {
        self.helper(register, name, &[Src::temporary(register)]);
    }

    pub fn set_constant(&mut self, to: Reg, constant: &Constant) {
        let value = self.briefly(|this| this.constant(constant));
        self.emit(Op::Move { to, value });
    }

    /// Empties a temporary that has only been read with [`Src::kept`].
    pub fn discard(&mut self, value: Src) {
        if value.is_temporary() {
            self.emit(Op::Clear { register: Reg(value.index() as u16) });
        }
    }
}
