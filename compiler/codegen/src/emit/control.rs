//! Branches, loops, `try` and `with`, and the jumps that leave them.

use ophid_frontend::hir::{Constant, Expr, ExprKind, Flavor, Handler, Line, Stmt, StmtKind, Target};
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use syn::Lifetime;

use super::code::{Code, Kind};
use super::function::{Body, Tier, number};
use super::loops::makes_pairs;
use super::pieces;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Jump {
    Break,
    Continue,
}

pub enum Enclosure {
    Loop(LoopUse),
    /// The `else` of a loop, inside a labelled block, where Rust wants a label on every jump.
    Labelled,
    /// The body of a `try` or a `with`, or a piece of a long block, which can only tell its caller to jump.
    Closure(Exits),
    /// A `with`, which holds its `__exit__`, or an operation that holds an operand.
    Manager,
    /// An `except` or a `finally`, which holds the exception that was being handled before.
    Handler,
}

#[derive(Default)]
pub struct LoopUse {
    has_else: bool,
    skips_else: bool,
    needs_label: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Exits {
    breaks: bool,
    continues: bool,
    returns: bool,
}

fn label(name: &str, depth: usize) -> Lifetime {
    Lifetime::new(&format!("'{name}_{}", depth + 1), Span::call_site())
}

impl Body<'_, '_> {
    /// `comment` quotes an `elif`, which has no place of its own before the test. `earlier` is the weight of the
    /// branches before it in the present piece.
    pub fn branch(
        &mut self,
        test: &Expr,
        comment: Option<TokenStream>,
        body: &[Stmt],
        orelse: &[Stmt],
        earlier: usize,
    ) -> TokenStream {
        let weight = if self.is_large { earlier + pieces::weight_of([test]) + pieces::weight(body) } else { 0 };
        let test = self.condition(test);
        let (after_test, body) = (self.line, self.block(body));
        let after_body = std::mem::replace(&mut self.line, after_test);
        let orelse = match orelse {
            [] => quote!(),
            _ if weight > pieces::PIECE => {
                let rest = self.statements_apart(|this| this.block(orelse));
                quote!(else { #rest })
            }
            [stmt @ Stmt { kind: StmtKind::If { test, body, orelse }, .. }] => {
                let comment = self.comment(&stmt.source);
                let branch = self.within(stmt, |this| this.branch(test, comment, body, orelse, weight));
                quote!(else #branch)
            }
            _ => {
                let orelse = self.block(orelse);
                quote!(else { #orelse })
            }
        };
        self.merge_line(after_body);
        quote!(if #test { #comment #body } #orelse)
    }

    pub fn while_loop(&mut self, test: &Expr, body: &[Stmt], orelse: &[Stmt], stmt: &Stmt) -> TokenStream {
        let (line, quick) = (stmt.line, self.quick_rounds(stmt, None));
        self.line = Some(line);
        let (line, is_endless) = (number(line), matches!(test.kind, ExprKind::Constant(Constant::Bool(true))));
        let test = (!is_endless).then(|| self.conjunct(test)).into_iter();
        let test = quote!(frame.round(#line)? #(&& #test)*);
        let Some(quick) = quick else { return self.finish_loop(quote!(while #test), |this| this.block(body), orelse) };
        let rounds = |this: &mut Self| [quote!(#quick if !(#test) { break; }), this.block(body)].into_iter().collect();
        self.finish_loop(quote!(loop), rounds, orelse)
    }

    pub fn for_loop(
        &mut self,
        target: &Target,
        iterable: &Expr,
        body: &[Stmt],
        orelse: &[Stmt],
        stmt: &Stmt,
    ) -> TokenStream {
        let line = stmt.line;
        let pair = match target {
            Target::Unpack { targets, star: None } if targets.len() == 2 && makes_pairs(iterable) => Some(targets),
            _ => None,
        };
        let mut items = self.items(iterable, pair.is_some(), line);
        if pair.is_none() && matches!(target, Target::Unpack { .. }) && self.tier == Tier::Specialised {
            items.extend(quote!(.unpacking()));
        }
        if self.scope.flavor != Flavor::Plain && self.outlet.is_none() {
            let slot = self.spare_slot("iterator");
            items.extend(quote!(.kept_in(#slot)));
        }
        let (item, source) = (self.temporary("item"), self.temporary("rounds"));
        let quick = self.quick_rounds(stmt, Some(&source));
        let start = quick.as_ref().map(|quick| quote!(#quick let Some(#item) = #source.next() else { break };));
        let rounds = |this: &mut Self| {
            this.line = None;
            let is_variable = |target: &Target| matches!(target, Target::Variable(_));
            let cannot_fail = pair.map_or(is_variable(target), |targets| targets.iter().all(is_variable));
            let line_again = (!cannot_fail).then(|| this.go_to(line));
            let store = match pair {
                Some(targets) => this.distribute(targets, quote!(#item?), line),
                None => this.store_fresh(target, Code::owned(quote!(#item?)), line),
            };
            let body = this.block(body);
            quote!(#start #line_again #store #body)
        };
        if quick.is_none() {
            return self.finish_loop(quote!(for #item in #items), rounds, orelse);
        }
        let rounds = self.finish_loop(quote!(loop), rounds, orelse);
        quote!({ let mut #source = #items; #rounds };)
    }

    /// A slot of the generator that no statement around this one uses, where the collector sees what this one holds.
    pub fn spare_slot(&mut self, name: &str) -> Ident {
        let holds = |enclosure: &&Enclosure| !matches!(enclosure, Enclosure::Labelled | Enclosure::Closure(_));
        let depth = self.enclosures.iter().filter(holds).count();
        while self.loop_slots.len() <= depth {
            self.loop_slots.push(self.names.claim(name));
        }
        self.loop_slots[depth].clone()
    }

    /// Also tells whether what was emitted can suspend.
    fn inside<T>(&mut self, enclosure: Enclosure, emit: impl FnOnce(&mut Self) -> T) -> (T, bool) {
        let suspensions = self.suspensions;
        self.enclosures.push(enclosure);
        let emitted = emit(self);
        self.enclosures.pop();
        (emitted, self.suspensions > suspensions)
    }

    /// An attempt whose handler may suspend. Only one inside another handler has an outer exception to hold.
    fn keeping_outer(&mut self, attempt: TokenStream, suspends: bool) -> TokenStream {
        if !suspends || !self.enclosures.iter().any(|enclosure| matches!(enclosure, Enclosure::Handler)) {
            return attempt;
        }
        let (slot, caught) = (self.spare_slot("held"), self.temporary("caught"));
        quote!(#attempt.map_err(|#caught| #caught.kept_in(#slot)))
    }

    fn finish_loop(
        &mut self,
        head: TokenStream,
        body: impl FnOnce(&mut Self) -> TokenStream,
        orelse: &[Stmt],
    ) -> TokenStream {
        let depth = self.enclosures.len();
        self.enclosures.push(Enclosure::Loop(LoopUse { has_else: !orelse.is_empty(), ..LoopUse::default() }));
        let body = body(self);
        let Some(Enclosure::Loop(uses)) = self.enclosures.pop() else { unreachable!("it was just pushed") };
        self.line = None;
        let own_label = uses.needs_label.then(|| label("loop", depth)).into_iter();
        let rounds = quote!(#(#own_label:)* #head { #body });
        if !uses.skips_else {
            let orelse = self.block(orelse);
            return quote!(#rounds #orelse);
        }
        self.enclosures.push(Enclosure::Labelled);
        let (done, orelse) = (label("done", depth), self.block(orelse));
        self.enclosures.pop();
        self.line = None;
        quote!(#done: { #rounds #orelse })
    }

    pub fn jump(&mut self, jump: Jump) -> TokenStream {
        let is_block = |enclosure: &Enclosure| !matches!(enclosure, Enclosure::Manager | Enclosure::Handler);
        let innermost = self.enclosures.iter().rposition(is_block).unwrap_or(0);
        for (depth, enclosure) in self.enclosures.iter_mut().enumerate().rev() {
            match (enclosure, jump) {
                (Enclosure::Labelled | Enclosure::Manager | Enclosure::Handler, _) => {}
                (Enclosure::Closure(exits), Jump::Break) => {
                    exits.breaks = true;
                    return quote!(return Ok(Flow::Break););
                }
                (Enclosure::Closure(exits), Jump::Continue) => {
                    exits.continues = true;
                    return quote!(return Ok(Flow::Continue););
                }
                (Enclosure::Loop(uses), Jump::Break) if uses.has_else => {
                    uses.skips_else = true;
                    let done = label("done", depth);
                    return quote!(break #done;);
                }
                (Enclosure::Loop(uses), _) => {
                    uses.needs_label |= depth != innermost;
                    let own_label = (depth != innermost).then(|| label("loop", depth));
                    return if jump == Jump::Break { quote!(break #own_label;) } else { quote!(continue #own_label;) };
                }
            }
        }
        unreachable!("the front end accepts a jump only inside a loop")
    }

    /// The operand of a `return`. A variable gives up its value, unless a `finally` or a handler may still read it.
    pub fn returned(&mut self, value: &Expr) -> TokenStream {
        let is_last =
            self.enclosures.iter().all(|enclosure| matches!(enclosure, Enclosure::Loop(_) | Enclosure::Labelled));
        let code = self.expr(value);
        if is_last && code.kind == Kind::Variable {
            let name = code.receiver();
            return quote!(#name.surrender(frame));
        }
        code.value()
    }

    pub fn return_value(&mut self, value: TokenStream) -> TokenStream {
        for enclosure in self.enclosures.iter_mut().rev() {
            if let Enclosure::Closure(exits) = enclosure {
                exits.returns = true;
                return quote!(return Ok(Flow::Return(#value)););
            }
        }
        quote!(return Ok(#value);)
    }

    /// The content of a closure that runs `body`. It gives a `Flow` if it has exits.
    fn enclosed(&mut self, body: impl FnOnce(&mut Self) -> TokenStream) -> (TokenStream, Exits) {
        self.enclosures.push(Enclosure::Closure(Exits::default()));
        let body = body(self);
        let Some(Enclosure::Closure(exits)) = self.enclosures.pop() else { unreachable!("it was just pushed") };
        self.line = None;
        let end = if exits == Exits::default() { quote!(Ok(())) } else { quote!(Ok(Flow::Next)) };
        (quote!(#body #end), exits)
    }

    /// An expression that runs `body` and gives how it ended: `Ok`, or what was caught.
    fn attempt(&mut self, body: impl FnOnce(&mut Self) -> TokenStream) -> (TokenStream, Exits) {
        let (suspensions, (body, exits)) = (self.suspensions, self.enclosed(body));
        let is_async = self.suspensions > suspensions;
        (if is_async { quote!(frame.catch(async { #body }.await)) } else { quote!(frame.attempt(|| { #body })) }, exits)
    }

    /// A statement that runs `body` as a piece of its own.
    pub fn statements_apart(&mut self, body: impl FnOnce(&mut Self) -> TokenStream) -> TokenStream {
        let mut exits = Exits::default();
        let flow = self.apart(|this| {
            let content;
            (content, exits) = this.enclosed(body);
            content
        });
        self.follow(flow, exits)
    }

    /// Match arms that make the jumps which a closure asked for. `wrap` makes the pattern for a `Flow`.
    fn exit_arms(&mut self, exits: Exits, wrap: impl Fn(TokenStream) -> TokenStream) -> TokenStream {
        let value = self.temporary("value");
        let arms = [
            exits.breaks.then(|| (quote!(Flow::Break), self.jump(Jump::Break))),
            exits.continues.then(|| (quote!(Flow::Continue), self.jump(Jump::Continue))),
            exits.returns.then(|| (quote!(Flow::Return(#value)), self.return_value(quote!(#value)))),
        ];
        let (patterns, jumps): (Vec<_>, Vec<_>) =
            arms.into_iter().flatten().map(|(flow, jump)| (wrap(flow), jump)).unzip();
        quote!(#(#patterns => { #jumps })*)
    }

    /// A statement that evaluates `flow` and follows it.
    fn follow(&mut self, flow: TokenStream, exits: Exits) -> TokenStream {
        if exits == Exits::default() {
            return quote!(#flow;);
        }
        let arms = self.exit_arms(exits, |flow| flow);
        quote!(match #flow { #arms _ => {} })
    }

    pub fn try_except(&mut self, body: &[Stmt], handlers: &[Handler], orelse: &[Stmt]) -> TokenStream {
        let (attempt, exits) = self.attempt(|this| this.block(body));
        let caught = self.temporary("caught");
        let (chain, suspends) = self.inside(Enclosure::Handler, |this| this.handlers(handlers, &caught));
        let attempt = self.keeping_outer(attempt, suspends);
        self.line = None;
        let (arms, orelse) = (self.exit_arms(exits, |flow| quote!(Ok(#flow))), self.block(orelse));
        self.line = None;
        quote!(match #attempt { Err(#caught) => { #chain } #arms Ok(_) => { #orelse } })
    }

    fn handlers(&mut self, handlers: &[Handler], caught: &Ident) -> TokenStream {
        let mut chain = TokenStream::new();
        for handler in handlers {
            self.line = None;
            let comment = self.comment(&handler.source);
            let class = handler.class.as_ref().map(|class| self.last(class, handler.line).operand());
            let body = match &handler.name {
                None => self.block(&handler.body),
                Some(name) => {
                    let bind = self.store(name, Code::owned(quote!(#caught.exception())));
                    let body = self.try_finally(|this| this.block(&handler.body), |this| this.unbind(name));
                    quote!(#bind #body)
                }
            };
            chain.extend(match class {
                Some(class) => quote!(if #caught.matches(#class)? { #comment #body } else),
                None if chain.is_empty() => quote!(#comment #body),
                None => quote!({ #comment #body }),
            });
        }
        if handlers.last().is_some_and(|last| last.class.is_some()) {
            chain.extend(quote!({ return Err(#caught.propagate()); }));
        }
        chain
    }

    pub fn try_finally(
        &mut self,
        body: impl FnOnce(&mut Self) -> TokenStream,
        cleanup: impl FnOnce(&mut Self) -> TokenStream,
    ) -> TokenStream {
        let (attempt, exits) = self.attempt(body);
        let (outcome, (cleanup, suspends)) = (self.temporary("outcome"), self.inside(Enclosure::Handler, cleanup));
        let attempt = self.keeping_outer(attempt, suspends);
        let resume = self.follow(quote!(frame.resume(#outcome)?), exits);
        quote!(let #outcome = #attempt; #cleanup #resume)
    }

    pub fn with(
        &mut self,
        manager: &Expr,
        target: Option<&Target>,
        body: &[Stmt],
        is_async: bool,
        line: Line,
    ) -> TokenStream {
        let value = self.last(manager, line).value();
        let (manager, entered, outcome) =
            (self.temporary("manager"), self.temporary("entered"), self.temporary("outcome"));
        let ((attempt, exits), suspends) = self.inside(Enclosure::Manager, |this| {
            let (attempt, exits) = this.attempt(|this| {
                let bind = target.map(|target| this.store_fresh(target, Code::owned(&entered), line));
                let body = this.block(body);
                quote!(#bind #body)
            });
            (this.keeping_outer(attempt, is_async), exits)
        });
        let keep =
            suspends.then(|| self.spare_slot("held")).map(|slot| quote!(let #manager = #manager.kept_in(#slot);));
        self.suspensions += usize::from(is_async);
        let (enter, exit) = if is_async {
            (quote!(frame.enter_async_with(#value).await?), quote!(#manager.exit_async(#outcome).await?))
        } else {
            (quote!(frame.enter_with(#value)?), quote!(#manager.exit(#outcome)?))
        };
        let entered = if target.is_some() { quote!(#entered) } else { quote!(_) };
        let (line_again, exit) = (self.go_to(line), self.follow(exit, exits));
        quote!(let (#manager, #entered) = #enter; #keep let #outcome = #attempt; #line_again #exit)
    }
}
