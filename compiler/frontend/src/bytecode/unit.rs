//! The state of compiling one scope: its instructions, tables, labels and registers.

use std::collections::BTreeSet;

use ophid_bytecode::{Body, GlobalId, HelperId, Instruction, Op, Reg, Region, Regs, SiteId, Src, Target};
use rustc_hash::FxHashMap;

use super::control::Enclosure;
use crate::hir::{Constant, FreeId, Line, LocalId, Scope, ScopeId};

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
    pub line: Line,
    /// The locals that the present statement changes within an expression, and so must copy.
    pub volatile: BTreeSet<LocalId>,
    pub enclosures: Vec<Enclosure>,
    pub regions: Vec<Region>,
    pub children: Vec<ScopeId>,
    instructions: Vec<Instruction>,
    /// Until [`Unit::finish`], a `Target` is an index into this.
    labels: Vec<u32>,
    constants: Table,
    globals: Table,
    helpers: Table,
    sites: Vec<String>,
}

impl<'a> Unit<'a> {
    pub fn new(scope: &'a Scope, takes_namespace: bool) -> Self {
        let first_local = usize::from(takes_namespace);
        let top = first_local + scope.locals.len() + scope.free.len();
        Unit {
            scope,
            first_local,
            top,
            registers: top,
            line: scope.first_line,
            volatile: BTreeSet::new(),
            enclosures: Vec::new(),
            regions: Vec::new(),
            children: Vec::new(),
            instructions: Vec::new(),
            labels: Vec::new(),
            constants: Table::default(),
            globals: Table::default(),
            helpers: Table::default(),
            sites: Vec::new(),
        }
    }

    pub fn whole_body(&mut self) {
        let scope = self.scope;
        if !scope.free.is_empty() {
            self.emit(Op::Closure { cells: Regs { first: self.free(FreeId(0)).0, count: scope.free.len() as u16 } });
        }
        for local in (0..).map(LocalId).take(scope.locals.len()).filter(|local| scope.local(*local).is_cell) {
            self.emit(Op::MakeCell { variable: self.local(local) });
        }
        self.block(&scope.body);
        let value = self.constant(&Constant::None);
        self.emit(Op::Return { value });
    }

    /// The encoded body. `None` if it has too many registers.
    pub fn finish(mut self, children: &[Vec<u8>]) -> Option<Vec<u8>> {
        let jumps = self.instructions.iter_mut().filter_map(|instruction| instruction.op.target_mut());
        for target in jumps.chain(self.regions.iter_mut().filter_map(|region| region.handler.as_mut())) {
            target.0 = self.labels[target.0 as usize];
        }
        let body = Body {
            registers: u16::try_from(self.registers).ok().filter(|count| *count <= Src::LIMIT)?,
            instructions: self.instructions,
            regions: self.regions,
            constants: self.constants.texts(),
            sites: self.sites.iter().map(String::as_str).collect(),
            globals: self.globals.texts(),
            helpers: self.helpers.texts(),
            children: children.iter().map(Vec::as_slice).collect(),
        };
        Some(body.encode())
    }

    pub fn emit(&mut self, op: Op) {
        self.instructions.push(Instruction { op, line: self.line });
    }

    pub fn emit_at(&mut self, line: Line, op: Op) {
        self.line = line;
        self.emit(op);
    }

    pub fn position(&self) -> u32 {
        self.instructions.len() as u32
    }

    pub fn label(&mut self) -> Target {
        self.labels.push(0);
        Target(self.labels.len() as u32 - 1)
    }

    pub fn place(&mut self, label: Target) {
        self.labels[label.0 as usize] = self.position();
    }

    pub fn local(&self, local: LocalId) -> Reg {
        Reg((self.first_local + local.0 as usize) as u16)
    }

    pub fn free(&self, free: FreeId) -> Reg {
        Reg((self.first_local + self.scope.locals.len() + free.0 as usize) as u16)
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
        let index = self.constants.index(&constant.to_text());
        if index < Src::LIMIT.into() {
            return Src::constant(index as u16);
        }
        let to = self.temporary();
        self.emit(Op::Load { to, constant: ophid_bytecode::Constant(index) });
        Src::temporary(to)
    }

    pub fn site(&mut self, name: &str) -> SiteId {
        self.sites.push(name.to_owned());
        SiteId(self.sites.len() as u32 - 1)
    }

    pub fn global(&mut self, name: &str) -> GlobalId {
        GlobalId(self.globals.index(name))
    }

    pub fn helper_on(&mut self, to: Reg, name: &str, operands: Regs) {
        let helper = HelperId(self.helpers.index(name) as u16);
        self.emit(Op::Helper { to, helper, operands });
    }

    /// Calls a helper with values that have been evaluated.
    pub fn helper(&mut self, to: Reg, name: &str, values: &[Src]) {
        self.briefly(|this| {
            let operands = this.temporaries(values.len());
            for (index, value) in values.iter().enumerate() {
                this.emit(Op::Move { to: operands.at(index), value: *value });
            }
            this.helper_on(to, name, operands);
        });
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
