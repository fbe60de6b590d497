//! Loops, `try` and `with`, and the jumps that leave them. Whatever one of these holds while its body runs is in a slot.

use ophid_bytecode::{LoopMove, Reg, SlotMove};
use ophid_frontend::bytecode::{Content, Moment};
use ophid_frontend::hir::{
    Constant, Expr, ExprKind, Handler, LocalId, Position, ScopeKind, Stmt, Target, Variable, survey,
};

use super::Builder;
use crate::mir::{Failure, Instruction, Jump, Label, NOWHERE, Op, Operand, Region, Slot, Symbol};

#[derive(Clone, PartialEq)]
pub enum Leave {
    Break,
    Continue,
    Return(Operand),
}

pub enum Enclosure {
    /// `done` is for a break that must skip an `else`.
    Loop { label: Label, done: Option<Label>, state: Option<u32> },
    /// What Rust has as a closure, so that nothing can simply return from it.
    Closure,
    /// An `except` or a `finally`. The latter may have interrupted a `return`.
    Handler { saved: Slot, result: Option<Slot> },
    /// The body of a `finally` or a `with`. `way` gets the number of the jump that has left it.
    Protected { label: Label, way: Option<Slot>, result: Option<Slot>, jumps: Vec<Leave> },
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Holder {
    Saved(Slot),
    Object(Slot),
    Loop(u32),
}

/// The slots that are no variables.
#[derive(Default)]
pub struct Held {
    /// By name, those that no statement around the present one uses.
    free: Vec<(&'static str, Slot)>,
    handlers: usize,
    loops: u32,
    /// All that have been used, in order.
    log: Vec<Holder>,
}

impl Builder<'_> {
    pub(super) fn hold(&mut self, name: &'static str) -> Slot {
        let free =
            self.held.free.iter().position(|(known, _)| *known == name).map(|index| self.held.free.remove(index).1);
        let slot = free.unwrap_or_else(|| self.function.new_slot(name));
        self.held.log.push(Holder::Object(slot));
        slot
    }

    pub(super) fn let_go(&mut self, name: &'static str, slot: Slot) {
        self.held.free.push((name, slot));
    }

    /// Lends `build` the slot for the outer exception of a handler.
    fn handling<T>(&mut self, build: impl FnOnce(&mut Self, Slot) -> T) -> T {
        if self.function.handlers.len() == self.held.handlers {
            let slot = self.function.new_slot("handled");
            self.function.handlers.push(slot);
        }
        let saved = self.function.handlers[self.held.handlers];
        self.held.log.push(Holder::Saved(saved));
        self.held.handlers += 1;
        let built = build(self, saved);
        self.held.handlers -= 1;
        built
    }

    fn inside<T>(&mut self, enclosure: Enclosure, build: impl FnOnce(&mut Self) -> T) -> (T, Enclosure) {
        self.enclosures.push(enclosure);
        let built = build(self);
        (built, self.enclosures.pop().expect("it was just pushed"))
    }

    pub(super) fn is_in_loop(&self) -> bool {
        self.enclosures.iter().any(|enclosure| matches!(enclosure, Enclosure::Loop { .. }))
    }

    pub(super) fn returns_at_once(&self) -> bool {
        self.enclosures.iter().all(|enclosure| matches!(enclosure, Enclosure::Loop { .. }))
    }

    pub(super) fn apart(&mut self, build: impl FnOnce(&mut Self)) {
        let (body, _) = self.inside(Enclosure::Closure, |this| this.region(build));
        self.instructions.push(Instruction::Apart(body));
    }

    fn jump(&mut self, jump: Jump) {
        self.instructions.push(Instruction::Jump(jump));
    }

    pub(super) fn leave(&mut self, leave: Leave) {
        let (is_direct, mut is_enclosed) = (self.returns_at_once(), false);
        for depth in (0..self.enclosures.len()).rev() {
            match self.enclosures[depth] {
                Enclosure::Loop { label, .. } if leave == Leave::Continue => return self.jump(Jump::Continue(label)),
                Enclosure::Loop { label, done: None, .. } if leave == Leave::Break => {
                    return self.jump(Jump::Break(label));
                }
                // The frame ends its loops itself.
                Enclosure::Loop { .. } if is_direct && leave != Leave::Break => {}
                Enclosure::Loop { done, state, .. } => {
                    state.into_iter().for_each(|state| drop(self.emit(Op::End, [Symbol::Loop(state).into()])));
                    if let Some(done) = done.filter(|_| leave == Leave::Break) {
                        return self.jump(Jump::Break(done));
                    }
                }
                Enclosure::Closure => is_enclosed = true,
                Enclosure::Handler { saved, result } => {
                    self.emit(Op::EndHandling, [saved.into()]);
                    result.into_iter().for_each(|result| drop(self.emit(Op::Clear, [result.into()])));
                }
                Enclosure::Protected { .. } => return self.leave_protected(depth, leave),
            }
        }
        let Leave::Return(value) = leave else { unreachable!("the front end accepts a jump only inside a loop") };
        if !is_enclosed {
            return self.instructions.push(Instruction::Return(value));
        }
        // Nothing can raise before it is taken again, so no handler need know of it.
        let result = (self.function.variables..self.function.slots.len())
            .find(|index| self.function.slots[*index].name == "returned");
        let result = result.map_or_else(|| self.function.new_slot("returned"), |index| Slot(index as u32));
        self.emit(Op::Store, [result.into(), value]);
        self.jump(Jump::Return(result));
    }

    fn leave_protected(&mut self, depth: usize, leave: Leave) {
        let Enclosure::Protected { label, way, mut result, .. } = self.enclosures[depth] else { return };
        // Slots of their own, since the statements that are between may use any that are free now.
        let way = way.unwrap_or_else(|| self.function.new_slot("way"));
        let kind = match leave {
            Leave::Return(value) => {
                let slot = *result.get_or_insert_with(|| self.function.new_slot("result"));
                self.emit(Op::Store, [slot.into(), value]);
                Leave::Return(Operand::NONE)
            }
            other => other,
        };
        let Enclosure::Protected { way: known_way, result: known_result, jumps, .. } = &mut self.enclosures[depth]
        else {
            return;
        };
        (*known_way, *known_result) = (Some(way), result);
        let number =
            jumps.iter().position(|jump| *jump == kind).unwrap_or_else(|| (jumps.push(kind), jumps.len() - 1).1);
        self.emit(Op::Init, [way.into(), Operand::Int(number as i128)]);
        self.jump(Jump::Break(label));
    }

    fn break_unless(&mut self, label: Label, op: Op, operand: Operand) -> Vec<crate::mir::Value> {
        let results = self.emit_giving(op, vec![operand], 0);
        if let Some(Instruction::Operation(operation)) = self.instructions.last_mut() {
            operation.failure = Failure::Break(label);
        }
        results
    }

    /// `start` begins a round, and leaves the loop if there is none.
    fn rounds(
        &mut self,
        stmt: &Stmt,
        state: Option<u32>,
        start: impl FnOnce(&mut Self, Label),
        body: &[Stmt],
        orelse: &[Stmt],
    ) {
        self.maybe_bound.extend(survey::written_locals(std::slice::from_ref(stmt)));
        let (label, done) = (self.function.new_label(), (!orelse.is_empty()).then(|| self.function.new_label()));
        let register = self.request.marks.and_then(|marks| marks.registers.get(&Content::Source(stmt)).copied());
        let moved = state.zip(register).map(|(number, source)| LoopMove {
            number: number as u16,
            source,
            index: Reg(source.0 + 1),
        });
        let whole = |this: &mut Self| {
            this.loop_moves.extend(moved);
            let head = this.exit_at(if state.is_some() { Moment::Round(stmt) } else { Moment::Start(stmt) });
            this.note_handover(Position::of_line(stmt.line), head.clone(), 0);
            let head = head.filter(|_| this.may_guard()).map(Box::new);
            let body = this.region(|this| {
                this.emit_at(stmt.position(), Op::Poll, [Symbol::Number(stmt.line).into()]);
                start(this, label);
                this.inside(Enclosure::Loop { label, done, state }, |this| this.block(body));
            });
            this.loop_moves.truncate(this.loop_moves.len() - usize::from(moved.is_some()));
            this.instructions.push(Instruction::Loop { label, head, body });
            state
                .into_iter()
                .for_each(|state| drop(this.emit_at(stmt.position(), Op::End, [Symbol::Loop(state).into()])));
            this.block(orelse);
        };
        let Some(label) = done else { return whole(self) };
        let body = self.region(whole);
        self.instructions.push(Instruction::Block { label, body });
    }

    pub(super) fn while_loop(&mut self, stmt: &Stmt, test: &Expr, body: &[Stmt], orelse: &[Stmt]) {
        let start = |this: &mut Self, label| {
            if test.kind != ExprKind::Constant(Constant::Bool(true)) {
                let test = this.condition(test);
                this.break_unless(label, Op::Check, test);
            }
        };
        self.rounds(stmt, None, start, body, orelse);
    }

    pub(super) fn for_loop(
        &mut self,
        stmt: &Stmt,
        (target, iterable): (&Target, &Expr),
        body: &[Stmt],
        orelse: &[Stmt],
    ) {
        let is_iterator = self.scope.kind == ScopeKind::GeneratorExpression
            && matches!(iterable.kind, ExprKind::Load { variable: Variable::Local(LocalId(0)), .. });
        let (outer, items, source) =
            (self.pending.len(), self.types.of(iterable).items().or_unknown(), self.iterated(iterable));
        let state = self.held.loops;
        self.emit_at(
            stmt.position(),
            if is_iterator { Op::Follow } else { Op::Begin },
            [Symbol::Loop(state).into(), source],
        );
        self.pending.truncate(outer);
        self.held.log.push(Holder::Loop(state));
        self.held.loops += 1;
        self.function.loops = self.function.loops.max(self.held.loops);
        let start = |this: &mut Self, label| match target {
            Target::Unpack { targets, star: None, .. } if targets.len() == 2 && survey::makes_pairs(iterable) => {
                let parts = this.break_unless(label, Op::NextPair, Symbol::Loop(state).into());
                let parts = this.expect_parts(parts, Some(&items));
                this.distribute(targets, parts, stmt.position());
            }
            _ => {
                let item = Operand::from(this.break_unless(label, Op::Next, Symbol::Loop(state).into())[0]);
                this.expect(&item, items);
                this.distribute(std::slice::from_ref(target), vec![item], stmt.position());
            }
        };
        self.rounds(stmt, Some(state), start, body, orelse);
        self.held.loops -= 1;
    }

    /// Gives the body, and the start of a handler, which ends whatever the exception has interrupted there.
    fn attempt(&mut self, saved: Slot, body: impl FnOnce(&mut Self)) -> (Region, Vec<Instruction>) {
        let start = self.held.log.len();
        let (body, _) = self.inside(Enclosure::Closure, |this| this.region(body));
        let mut interrupted = self.held.log[start..].to_vec();
        interrupted.sort_unstable();
        interrupted.dedup();
        let unwinding = self.region(|this| {
            for holder in interrupted.into_iter().rev() {
                let (op, place) = match holder {
                    Holder::Saved(slot) => (Op::EndHandling, slot.into()),
                    Holder::Object(slot) => (Op::Clear, slot.into()),
                    Holder::Loop(state) => (Op::End, Symbol::Loop(state).into()),
                };
                // The frame must stay on the line that raised.
                this.emit_at(NOWHERE, op, [place]);
            }
            this.emit_at(NOWHERE, Op::BeginHandling, [saved.into()]);
        });
        (body, unwinding.instructions)
    }

    pub(super) fn try_except(&mut self, body: &[Stmt], handlers: &[Handler], orelse: &[Stmt]) {
        let (body, handler) = self.handling(|this, saved| {
            let (body, start) = this.attempt(saved, |this| this.block(body));
            let clauses = |this: &mut Self| {
                this.instructions = start;
                this.inside(Enclosure::Handler { saved, result: None }, |this| this.clauses(handlers, saved));
                if !this.has_diverged() {
                    this.emit(Op::EndHandling, [saved.into()]);
                }
            };
            let register =
                this.request.marks.and_then(|marks| marks.registers.get(&Content::Handled(handlers.as_ptr())));
            this.slot_moves.extend(register.map(|to| SlotMove { from: saved.0 as u16, to: *to }));
            this.open_handlers += 1;
            let clauses = this.region(clauses);
            this.open_handlers -= 1;
            this.slot_moves.truncate(this.slot_moves.len() - usize::from(register.is_some()));
            (body, clauses)
        });
        let otherwise = self.region(|this| this.block(orelse));
        self.instructions.push(Instruction::Try { body, handler, otherwise });
    }

    fn clauses(&mut self, handlers: &[Handler], saved: Slot) {
        let Some((handler, others)) = handlers.split_first() else {
            return drop(self.emit(Op::RaiseAgain, [saved.into()]));
        };
        self.quote(&handler.source);
        let body = |this: &mut Self| {
            let Some(name) = &handler.name else { return this.block(&handler.body) };
            let exception = this.emit_at(Position::of_line(handler.line), Op::Exception, []);
            this.store(name, exception);
            this.try_finally(
                |this| this.block(&handler.body),
                |this, saved| {
                    this.unbind(name);
                    this.emit_at(NOWHERE, Op::Propagate, [saved.into()]);
                },
            );
        };
        let Some(class) = &handler.class else { return body(self) };
        let class = self.value(class);
        let matches = self.emit_at(Position::of_line(handler.line), Op::Catches, [class]);
        self.branch(matches, body, |this| this.clauses(others, saved));
    }

    /// `cleanup` gets the slot for the outer exception, and must end the handling.
    pub(super) fn try_finally(&mut self, body: impl FnOnce(&mut Self), cleanup: impl FnOnce(&mut Self, Slot)) {
        let label = self.function.new_label();
        let (way, result, jumps) = self.handling(|this, saved| {
            let protected = Enclosure::Protected { label, way: None, result: None, jumps: Vec::new() };
            let ((body, handler), protected) = this.inside(protected, |this| this.attempt(saved, body));
            let Enclosure::Protected { way, result, jumps, .. } = protected else { unreachable!("it was just pushed") };
            let attempt = Instruction::Try { body, handler: Region::of(handler), otherwise: Region::default() };
            this.held.log.extend(result.map(Holder::Object));
            way.into_iter().for_each(|way| drop(this.emit(Op::Init, [way.into(), Operand::NONE])));
            this.instructions.push(if way.is_some() {
                Instruction::Block { label, body: Region::of(vec![attempt]) }
            } else {
                attempt
            });
            this.opaquely(|this| this.inside(Enclosure::Handler { saved, result }, |this| cleanup(this, saved)));
            (way, result, jumps)
        });
        let Some(way) = way else { return };
        for (number, jump) in (0..).zip(jumps) {
            if self.has_diverged() {
                return;
            }
            let taken = self.emit(Op::Load, [way.into()]);
            let is_taken = self.emit(Op::Is, [taken, Operand::Int(number)]);
            let go_on = |this: &mut Self| {
                let value = result
                    .filter(|_| matches!(jump, Leave::Return(_)))
                    .map(|result| this.emit(Op::Take, [result.into()]));
                this.leave(value.map_or(jump, Leave::Return));
            };
            self.branch(is_taken, go_on, |_| {});
        }
    }

    pub(super) fn with(&mut self, stmt: &Stmt, manager: &Expr, target: Option<&Target>, body: &[Stmt], is_async: bool) {
        let (at, outer, manager) = (stmt.position(), self.pending.len(), self.value(manager));
        let exit = self.hold("exit");
        let entered = self.emit_at(at, Op::Enter, [manager, exit.into(), Operand::Bool(is_async)]);
        self.pending.truncate(outer);
        let entered = if is_async { self.delegate("to_await_enter", entered) } else { entered };
        if target.is_none() {
            self.release(entered.clone());
        }
        let register = self.request.marks.and_then(|marks| marks.registers.get(&Content::Exit(stmt)));
        let moved = register.map(|to| SlotMove { from: exit.0 as u16, to: *to });
        let protected = |this: &mut Self| {
            this.slot_moves.extend(moved);
            target
                .into_iter()
                .for_each(|target| this.distribute(std::slice::from_ref(target), vec![entered.clone()], at));
            this.block(body);
            this.slot_moves.truncate(this.slot_moves.len() - usize::from(moved.is_some()));
        };
        self.try_finally(protected, |this, saved| {
            let method = this.emit(Op::Take, [exit.into()]);
            let answer = this.emit_at(at, Op::ExitWith, [saved.into(), method]);
            let answer = if is_async { this.delegate("to_await_exit", answer) } else { answer };
            this.emit(Op::Settle, [saved.into(), answer]);
        });
        self.let_go("exit", exit);
    }
}
