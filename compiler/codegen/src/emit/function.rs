//! One scope as one Rust function, and the `Def` that describes it to Python.

use std::collections::BTreeSet;

use ophid_frontend::hir::{Flavor, Line, LocalId, Scope, ScopeKind, Stmt, StmtKind};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::code::Code;
use super::control::Enclosure;
use super::module::Module;
use super::names::Names;
use super::pieces;
use ophid_frontend::hir::survey;
use ophid_optimiser::specialise::Unit;

/// How much code is spent on speed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tier {
    /// Each operation is a call.
    Cold,
    /// Likewise, but the calls fill the caches that quick versions read.
    General,
    /// Operations are inline, and the plan's attempts come first.
    Specialised,
}

/// The state of emitting one function.
pub struct Body<'a, 'm> {
    pub module: &'a mut Module<'m>,
    pub unit: Unit,
    pub scope: &'m Scope,
    pub tier: Tier,
    /// In a fused generator expression: what takes the items.
    pub outlet: Option<Ident>,
    /// The variables are in slots that the collector and `locals()` can see.
    pub is_shared: bool,
    /// Its long blocks are cut into pieces.
    pub is_large: bool,
    /// How many of the first parameters are never written, and so only borrowed from the caller.
    pub borrowed: usize,
    pub locals: Vec<Ident>,
    pub free: Vec<Ident>,
    /// The further slots in which a generator keeps what its loops iterate over, by depth.
    pub loop_slots: Vec<Ident>,
    /// The slots for the functions of fused generator expressions, which a loop makes only once.
    pub function_slots: Vec<Ident>,
    /// The locals that the present statement changes within an expression, and so must not borrow.
    pub volatile: BTreeSet<LocalId>,
    /// The loops and closures around the present statement, innermost last.
    pub enclosures: Vec<Enclosure>,
    /// How many `.await`s have been written.
    pub suspensions: usize,
    /// The line that the frame is known to be on.
    pub line: Option<Line>,
    pub names: Names,
    temporaries: Vec<Ident>,
}

pub fn number(number: impl TryInto<u64>) -> Literal {
    Literal::u64_unsuffixed(number.try_into().unwrap_or(u64::MAX))
}

pub fn emit(module: &mut Module, unit: Unit) -> (TokenStream, TokenStream) {
    let (plan, name) = (module.plan, module.function_name(unit.scope).clone());
    let scope = plan.units.scope(unit);
    let is_busy =
        plan.heat.is_called_often(scope) || scope.kind != ScopeKind::Module && survey::contains_loop(&scope.body);
    // A fused generator expression runs as a generator only if its builtin has been replaced.
    let is_hot = is_busy && !plan.fused.contains(&unit);
    let is_shared = scope.flavor != Flavor::Plain
        || scope.kind == ScopeKind::Class
        || scope.inspects_frame
        || plan.heat.exposes_variables(is_hot || scope.kind == ScopeKind::Module);
    let mut body = Body::new(module, unit, is_shared);
    let statements = body.statements(is_hot);
    (body.define(&name, statements, is_hot), body.describe(&name, is_hot))
}

/// A generator expression as a plain function, which hands its items to a sink.
pub fn emit_fused(module: &mut Module, unit: Unit) -> TokenStream {
    let name = module.function_name(unit.scope).clone();
    let mut body = Body::new(module, unit, false);
    body.outlet = Some(body.names.claim("outlet"));
    let statements = body.statements(true);
    body.define(&name, statements, true)
}

impl<'a, 'm> Body<'a, 'm> {
    fn new(module: &'a mut Module<'m>, unit: Unit, is_shared: bool) -> Self {
        let scope = module.plan.units.scope(unit);
        let written = survey::written_locals(&scope.body);
        let is_read_only = |index: &usize| !scope.locals[*index].is_cell && !written.contains(&LocalId(*index as u32));
        let borrowed = if is_shared { 0 } else { (0..scope.parameters.count()).take_while(is_read_only).count() };
        let mut names = Names::for_variables();
        let free = scope.free.iter().map(|name| names.claim(name)).collect();
        let locals = scope
            .locals
            .iter()
            .map(|local| names.claim(if local.name == ".0" { "source" } else { &local.name }))
            .collect();
        Body {
            module,
            unit,
            scope,
            tier: Tier::Cold,
            outlet: None,
            is_shared,
            // A fused generator expression returns from the middle of its body without a `Flow`.
            is_large: scope.kind != ScopeKind::GeneratorExpression && pieces::weight(&scope.body) > pieces::LARGE,
            borrowed,
            locals,
            free,
            loop_slots: Vec::new(),
            function_slots: Vec::new(),
            volatile: BTreeSet::new(),
            enclosures: Vec::new(),
            suspensions: 0,
            line: None,
            names,
            temporaries: Vec::new(),
        }
    }

    /// A name that is free until the end of the present statement.
    pub fn temporary(&mut self, name: &str) -> Ident {
        let identifier = self.names.claim(name);
        self.temporaries.push(identifier.clone());
        identifier
    }

    /// Runs `emit` for one statement, whose temporaries and volatile locals end with it.
    pub fn within<T>(&mut self, stmt: &Stmt, emit: impl FnOnce(&mut Self) -> T) -> T {
        let (count, outer) =
            (self.temporaries.len(), std::mem::replace(&mut self.volatile, survey::volatile_locals(stmt)));
        let result = emit(self);
        self.volatile = outer;
        self.temporaries.drain(count..).for_each(|temporary| self.names.release(&temporary));
        result
    }

    /// A statement that puts the frame on a line, if it is not there yet.
    pub fn go_to(&mut self, line: Line) -> TokenStream {
        let literal = number(line);
        if self.line.replace(line) == Some(line) { quote!() } else { quote!(frame.line(#literal);) }
    }

    /// Wraps what is evaluated last before an operation, so that a traceback shows the operation's own line.
    pub fn at(&mut self, line: Line, last: TokenStream) -> TokenStream {
        let literal = number(line);
        if self.line.replace(line) == Some(line) { last } else { quote!(frame.at(#last, #literal)) }
    }

    pub fn code_at(&mut self, line: Line, last: Code) -> Code {
        if self.line == Some(line) { last } else { last.through(|last| self.at(line, last)) }
    }

    /// Where paths meet: the line is known only if it is the same on this one and on `other`.
    pub fn merge_line(&mut self, other: Option<Line>) {
        self.line = self.line.filter(|_| self.line == other);
    }

    /// The cache for a use of an attribute.
    pub fn attribute(&mut self, name: &str) -> TokenStream {
        if self.tier == Tier::Cold { quote!(site!(#name)) } else { self.module.attribute(name) }
    }

    /// Gives the import of the operations.
    fn enter_tier(&mut self, is_hot: bool) -> TokenStream {
        let cold = if self.module.is_inlined(self.unit) { Tier::General } else { Tier::Cold };
        self.tier = if is_hot { Tier::Specialised } else { cold };
        let operations = if is_hot { quote!(inline) } else { quote!(outline) };
        quote!(use #operations::*;)
    }

    fn statements(&mut self, is_hot: bool) -> TokenStream {
        let (scope, free) = (self.scope, &self.free);
        let mut prologue = if free.is_empty() { quote!() } else { quote!(let [#(#free),*] = frame.closure();) };
        let cells = scope.locals.iter().zip(&self.locals).filter(|(local, _)| local.is_cell).map(|(_, name)| name);
        prologue.extend(quote!(#(#cells.make_cell();)*));
        let has_loop = |stmt: &Stmt| survey::contains_loop(std::slice::from_ref(stmt));
        if scope.kind == ScopeKind::Module && scope.body.iter().any(has_loop) {
            // A module runs once, so only its loops are worth inline code.
            for run in scope.body.chunk_by(|first, second| has_loop(first) == has_loop(second)) {
                let mode = self.enter_tier(has_loop(&run[0]));
                let block = if self.is_large { self.statements_apart(|this| this.block(run)) } else { self.block(run) };
                prologue.extend(quote!({ #mode #block }));
            }
            return quote!(#prologue Ok(Value::NONE));
        }
        let mode = self.enter_tier(is_hot);
        match scope.body.split_last() {
            Some((last @ Stmt { kind: StmtKind::Return(value), .. }, before)) => {
                let (block, start) = (self.block(before), self.start(last));
                let value = self.within(last, |body| body.returned(value));
                quote!(#mode #prologue #block #start Ok(#value))
            }
            _ => {
                let block = self.block(&scope.body);
                quote!(#mode #prologue #block Ok(Value::NONE))
            }
        }
    }

    fn define(&self, name: &Ident, statements: TokenStream, is_hot: bool) -> TokenStream {
        let (scope, doc) = (self.scope, self.module.heading(self.scope));
        let (borrowed, owned) = self.locals.split_at(self.borrowed);
        if !self.is_shared {
            let (inline, counts) =
                (is_hot.then(|| quote!(#[inline(always)])), [borrowed.len(), owned.len()].map(number));
            let [borrowed_count, owned_count] = counts;
            let functions = &self.function_slots;
            let public = self.outlet.is_some().then(|| quote!(pub));
            let outlet = self.outlet.as_ref().map(|outlet| quote!(#outlet: &mut sink::Outlet<impl Sink>));
            return quote! {
                #[doc = #doc]
                #inline
                #public fn #name(frame: &Frame, [#(#borrowed),*]: &[Value; #borrowed_count], [#(#owned),*]: &mut [Value; #owned_count], #outlet) -> PyResult {
                    #(let #functions = Shared::unbound();)*
                    #statements
                }
            };
        }
        let namespace = (scope.kind == ScopeKind::Class).then(|| quote!(_));
        let slots: Vec<_> = namespace
            .into_iter()
            .chain(owned.iter().chain(&self.loop_slots).chain(&self.function_slots).map(|name| quote!(#name)))
            .collect();
        let (count, asyncness) = (number(slots.len()), (scope.flavor != Flavor::Plain).then(|| quote!(async)));
        quote! {
            #[doc = #doc]
            #asyncness fn #name(frame: &Frame, [#(#slots),*]: &[Shared; #count]) -> PyResult {
                #statements
            }
        }
    }

    fn describe(&self, name: &Ident, is_hot: bool) -> TokenStream {
        let scope = self.scope;
        let count = number(if scope.kind == ScopeKind::Class { 1 } else { scope.parameters.count() });
        let runner = match scope.flavor {
            Flavor::Plain if self.is_shared => quote!(shared::<#count, _>),
            Flavor::Plain if is_hot => quote!(hot::<#count, _, _>),
            Flavor::Plain => quote!(cold::<#count, _, _>),
            _ => quote!(generator::<#count, _>),
        };
        let mut options = match (scope.kind, scope.flavor) {
            (ScopeKind::Module, _) if self.module.source.hir.future_annotations => {
                quote!(.module().future_annotations())
            }
            (ScopeKind::Module, _) => quote!(.module()),
            (ScopeKind::Class, _) => quote!(.class()),
            (_, Flavor::Plain) => quote!(),
            (_, Flavor::Generator) => quote!(.generator()),
            (_, Flavor::Coroutine) => quote!(.coroutine()),
            (_, Flavor::AsyncGenerator) => quote!(.async_generator()),
        };
        let mut lists = scope.name_lists(scope.kind == ScopeKind::Class);
        lists.locals.extend(self.loop_slots.iter().map(|_| "~iterator".to_owned()));
        lists.locals.extend(self.function_slots.iter().filter(|_| self.is_shared).map(|_| "~function".to_owned()));
        for (option, list) in
            [(quote!(parameters), &lists.parameters), (quote!(locals), &lists.locals), (quote!(free), &scope.free)]
        {
            let list = list.join(", ");
            options.extend((!list.is_empty()).then(|| quote!(.#option(#list))));
        }
        let fields = self.module.plan.quick.functions.fields.get(&self.unit).map(|names| names.join(", "));
        options.extend(fields.map(|fields| quote!(.stores(#fields))));
        options.extend(scope.doc.as_deref().map(|doc| match std::str::from_utf8(doc) {
            Ok(doc) => quote!(.doc(#doc)),
            Err(_) => {
                let doc = Literal::byte_string(doc);
                quote!(.doc_with_surrogates(#doc))
            }
        }));
        let (qualname, line) = (&scope.qualname, number(scope.first_line));
        let last = number(survey::last_line(&scope.body).max(scope.first_line));
        quote!(pub static #name: Def = Def::new(&SOURCE, #qualname, #line..=#last, |frame, args| run::#runner(frame, args, super::#name)) #options;)
    }
}
