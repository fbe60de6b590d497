//! Loops, `try` and `with`, and the jumps that leave them.

use ophid_bytecode::{Op, Reg, Region, Src, Target};

use super::unit::Unit;
use super::{Content, Moment};
use crate::hir::{self, Constant, Expr, ExprKind, Handler, LocalId, Position, ScopeKind, Stmt, Variable, survey};

#[derive(Clone, Copy)]
pub enum Jump {
    Break,
    Continue,
    Return(Src),
}

pub enum Enclosure {
    /// `source` holds what a `for` iterates over.
    Loop { next: Target, done: Target, source: Option<Reg> },
    /// Code that has something to do on every way out. A jump goes to a stub that does it, and then jumps on.
    Guard { stubs: Vec<(Target, Jump)>, result: Reg },
}

impl Unit<'_> {
    pub fn jump(&mut self, jump: Jump) {
        for depth in (0..self.enclosures.len()).rev() {
            match self.enclosures[depth] {
                Enclosure::Loop { next, .. } if matches!(jump, Jump::Continue) => {
                    return self.emit(Op::Jump { target: next });
                }
                Enclosure::Loop { done, source, .. } => {
                    source.into_iter().for_each(|register| self.emit(Op::Clear { register }));
                    if matches!(jump, Jump::Break) {
                        return self.emit(Op::Jump { target: done });
                    }
                }
                Enclosure::Guard { result, .. } => return self.leave_guard(depth, result, jump),
            }
        }
        let Jump::Return(value) = jump else { unreachable!("lowering accepts a jump only inside a loop") };
        self.emit(Op::Return { value });
    }

    fn leave_guard(&mut self, depth: usize, result: Reg, mut jump: Jump) {
        if let Jump::Return(value) = &mut jump {
            self.emit(Op::Move { to: result, value: std::mem::replace(value, Src::temporary(result)) });
        }
        let fresh = self.label();
        let Enclosure::Guard { stubs, .. } = &mut self.enclosures[depth] else { return };
        let known = stubs.iter().find(|(_, other)| std::mem::discriminant(other) == std::mem::discriminant(&jump));
        let target = known.map(|(stub, _)| *stub).unwrap_or_else(|| {
            stubs.push((fresh, jump));
            fresh
        });
        self.emit(Op::Jump { target });
    }

    /// Emits a region, and gives the stubs that its jumps still need.
    fn guard(
        &mut self,
        saved: Reg,
        handler: Option<Target>,
        result: Reg,
        body: impl FnOnce(&mut Self),
    ) -> Vec<(Target, Jump)> {
        self.enclosures.push(Enclosure::Guard { stubs: Vec::new(), result });
        self.region(saved, handler, body);
        let Some(Enclosure::Guard { stubs, .. }) = self.enclosures.pop() else { unreachable!("it was just pushed") };
        stubs
    }

    fn region(&mut self, saved: Reg, handler: Option<Target>, body: impl FnOnce(&mut Self)) {
        let start = self.position();
        self.briefly(body);
        self.regions.push(Region { start, end: self.position(), saved, handler, live: self.top as u16 });
    }

    fn stubs(&mut self, stubs: Vec<(Target, Jump)>, first: &[Op]) {
        for (stub, jump) in stubs {
            self.place(stub);
            first.iter().for_each(|op| self.emit(*op));
            self.jump(jump);
        }
    }

    fn loop_body(&mut self, next: Target, done: Target, source: Option<Reg>, body: &[Stmt]) {
        self.enclosures.push(Enclosure::Loop { next, done, source });
        self.block(body);
        self.enclosures.pop();
        self.place(next);
    }

    pub fn while_loop(&mut self, test: &Expr, body: &[Stmt], orelse: &[Stmt], at: Position) {
        let [start, next, failed, done] = [(); 4].map(|()| self.label());
        // The way back stands for an endless loop's line, which spares each round an instruction.
        let is_endless = test.kind == ExprKind::Constant(Constant::Bool(true));
        if is_endless {
            self.pass(at);
        }
        self.place(start);
        if !is_endless {
            self.jump_if(test, false, failed);
        }
        self.loop_body(next, done, None, body);
        self.emit_at(if is_endless { at } else { Position::of_line(at.line) }, Op::Repeat { target: start });
        self.place(failed);
        self.block(orelse);
        self.place(done);
    }

    pub fn for_loop(&mut self, stmt: &Stmt, (target, iterable): (&hir::Target, &Expr), body: &[Stmt], orelse: &[Stmt]) {
        // Compiled code takes any other item apart in a step of its own.
        let (at, takes_pairs) = (stmt.position(), self.marks.is_none() || survey::makes_pairs(iterable));
        let ([source, index], [round, next, done]) =
            ([(); 2].map(|()| self.temporary()), [(); 3].map(|()| self.label()));
        let is_iterator = self.scope.kind == ScopeKind::GeneratorExpression
            && matches!(iterable.kind, ExprKind::Load { variable: Variable::Local(LocalId(0)), .. });
        let iterable = self.briefly(|this| this.iterated(iterable));
        self.emit_at(
            at,
            if is_iterator {
                Op::Move { to: source, value: iterable }
            } else {
                Op::Iterate { source, index, iterable }
            },
        );
        self.emit(Op::Jump { target: next });
        self.place(round);
        let (pair, step) = self.briefly(|this| match target {
            hir::Target::Unpack { targets, star: None, at: whole }
                if takes_pairs && let [first, second] = &targets[..] =>
            {
                let ([first, second], waiting) = this.landings([first, second]);
                this.store_waiting(waiting, at);
                (Some(*whole), Op::NextPair { first, second, source, index, target: round })
            }
            _ => {
                let ([to], waiting) = this.landings([target]);
                this.store_waiting(waiting, at);
                (None, Op::Next { to, source, index, target: round })
            }
        });
        self.loop_body(next, done, Some(source), body);
        self.mark(Moment::Round(stmt));
        self.mark_register(Content::Source(stmt), source);
        pair.into_iter().for_each(|pair| self.emit_at(pair, Op::Part {}));
        self.emit_at(at, step);
        self.block(orelse);
        self.place(done);
    }

    pub fn try_except(&mut self, body: &[Stmt], handlers: &[Handler], orelse: &[Stmt]) {
        let ([saved, result], [caught, handled, done]) =
            ([(); 2].map(|()| self.temporary()), [(); 3].map(|()| self.label()));
        self.region(saved, Some(caught), |this| this.block(body));
        self.block(orelse);
        self.hush();
        self.emit(Op::Jump { target: done });
        self.place(caught);
        self.mark_register(Content::Handled(handlers.as_ptr()), saved);
        let stubs = self.guard(saved, None, result, |this| {
            handlers.iter().for_each(|handler| this.briefly(|this| this.handler(handler, handled)));
            this.emit(Op::Propagate { saved });
        });
        self.stubs(stubs, &[Op::EndHandling { saved }]);
        self.place(handled);
        self.emit(Op::EndHandling { saved });
        self.place(done);
    }

    fn handler(&mut self, handler: &Handler, handled: Target) {
        let (to, other) = (self.temporary(), self.label());
        self.starts_statement = handler.source.is_some();
        if let Some(class) = &handler.class {
            let class = self.operand(class);
            if handler.source.is_some() {
                self.locate_line(handler.line)
            } else {
                self.hush()
            }
            self.helper(to, "matches", &[class]);
            self.emit(Op::JumpIf { when: false, test: Src::temporary(to), target: other });
        } else if handler.source.is_some() {
            self.locate_line(handler.line);
            self.emit(Op::Pass {});
        }
        match &handler.name {
            None => self.block(&handler.body),
            Some(name) => {
                self.helper(to, "exception", &[]);
                self.store(name, Src::temporary(to));
                self.try_finally(|this| this.block(&handler.body), |this, _| this.unbind(name));
            }
        }
        self.hush();
        self.emit(Op::Jump { target: handled });
        self.place(other);
    }

    /// The cleanup is emitted once. A register tells which jump, if any, it interrupted.
    pub fn try_finally(&mut self, body: impl FnOnce(&mut Self), cleanup: impl FnOnce(&mut Self, Reg)) {
        let ([saved, result, way], [finally, done]) =
            ([(); 3].map(|()| self.temporary()), [(); 2].map(|()| self.label()));
        self.emit(Op::Clear { register: saved });
        self.set_constant(way, &Constant::None);
        let mut exits = self.guard(saved, Some(finally), result, body);
        for (number, (stub, _)) in (0..).zip(&mut exits) {
            self.hush();
            self.emit(Op::Jump { target: finally });
            self.place(*stub);
            self.set_constant(way, &Constant::Int(number));
            *stub = self.label();
        }
        self.place(finally);
        let other_result = self.temporary();
        let overrides = self.guard(saved, None, other_result, |this| cleanup(this, saved));
        self.hush();
        self.emit(Op::Propagate { saved });
        for (number, (stub, _)) in (0..).zip(&exits) {
            let right = self.briefly(|this| this.constant(&Constant::Int(number)));
            self.emit(Op::JumpIfSame { when: true, left: Src::copy(way), right, target: *stub });
        }
        if !exits.is_empty() || !overrides.is_empty() {
            self.emit(Op::Jump { target: done });
        }
        self.stubs(exits, &[]);
        self.stubs(overrides, &[Op::EndHandling { saved }, Op::Clear { register: result }]);
        self.place(done);
    }

    pub fn with(&mut self, stmt: &Stmt, manager: &Expr, target: Option<&hir::Target>, body: &[Stmt], is_async: bool) {
        let (at, [exit, to]) = (stmt.position(), [(); 2].map(|()| self.temporary()));
        self.mark_register(Content::Exit(stmt), exit);
        let manager = self.briefly(|this| this.operand(manager));
        self.emit_at(at, Op::Enter { to, exit, manager, is_async });
        if is_async {
            self.delegate(to, "await_enter");
        }
        let protected = |this: &mut Self| {
            match target {
                Some(target) => this.store_target(target, Src::temporary(to), at),
                None => this.discard(Src::temporary(to)),
            }
            this.block(body);
        };
        self.try_finally(protected, |this, saved| {
            this.emit_at(at, Op::Exit { to, exit: Src::temporary(exit), saved });
            if is_async {
                this.delegate(to, "await_exit");
            }
            this.emit(Op::Suppress { saved, answer: Src::temporary(to) });
        });
    }
}
