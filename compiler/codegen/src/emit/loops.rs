//! What a `for` loop takes its items from, and the quick rounds of a loop.

use ophid_frontend::hir::survey::{is_global, positional_arguments};
use ophid_frontend::hir::{Expr, ExprKind, Line, LocalId, ScopeKind, Stmt, StmtKind, Target, Variable};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::code::Code;
use super::function::{Body, Tier};
use ophid_optimiser::specialise::quick::{Form, Head, Node, QuickLoop, Step};

/// The callee and the arguments, if all are positional.
pub fn plain_call(expr: &Expr) -> Option<(&Expr, Vec<&Expr>)> {
    let ExprKind::Call { callee, arguments } = &expr.kind else { return None };
    Some((callee, positional_arguments(arguments)?))
}

/// Whether the iterable looks as if it made a new tuple for each item.
pub fn makes_pairs(iterable: &Expr) -> bool {
    plain_call(iterable).is_some_and(|(callee, arguments)| match &callee.kind {
        ExprKind::Attribute { name, .. } => name == "items",
        _ => is_global(callee, "zip") || is_global(callee, "enumerate") && matches!(arguments.len(), 1 | 2),
    })
}

impl Body<'_, '_> {
    /// If `in_pairs`, each item is an array of two values.
    pub fn items(&mut self, iterable: &Expr, in_pairs: bool, line: Line) -> TokenStream {
        let pairs = in_pairs.then(|| quote!(.pairs()));
        match plain_call(iterable) {
            Some((callee, arguments)) if in_pairs && is_global(callee, "enumerate") => {
                let (callee, arguments) = (self.receiver(callee), self.array_at(arguments, iterable.line));
                quote!(#callee.enumerate_call(frame, #arguments)?)
            }
            Some((outer, arguments))
                if is_global(outer, "reversed")
                    && let [only] = arguments[..]
                    && let Some((inner, arguments)) =
                        plain_call(only).filter(|(inner, _)| is_global(inner, "range")) =>
            {
                let (outer, inner, arguments) =
                    (self.receiver(outer), self.value(inner), self.array_at(arguments, only.line));
                quote!(#outer.iterate_reversed(frame, #inner, #arguments)?)
            }
            Some((callee, arguments)) if is_global(callee, "range") => {
                let (callee, arguments) = (self.receiver(callee), self.array_at(arguments, iterable.line));
                quote!(#callee.iterate_call(frame, #arguments)?)
            }
            _ if self.scope.kind == ScopeKind::GeneratorExpression
                && matches!(iterable.kind, ExprKind::Load { variable: Variable::Local(LocalId(0)), .. }) =>
            {
                let iterator = self.last(iterable, line).receiver();
                quote!(#iterator.follow(frame))
            }
            _ => {
                let iterable = self.last(iterable, line).receiver();
                quote!(#iterable.iterate(frame)? #pairs)
            }
        }
    }

    /// Names a loop's item after its target, and what was hoisted after the variable or attribute that it comes from.
    fn slot_names(&self, plan: &QuickLoop, stmt: &Stmt) -> Vec<String> {
        let mut names: Vec<_> = plan.slots.iter().map(ToString::to_string).collect();
        if let StmtKind::For { target: Target::Variable(Variable::Local(local)), .. } = &stmt.kind
            && let Some(item) =
                names.iter_mut().skip(QuickLoop::FIRST_CARRIED + plan.carried.len()).find(|it| *it == "item")
        {
            item.clone_from(&self.scope.local(*local).name);
        }
        for step in &plan.entry {
            let Step::Let(slot, value) = step else { continue };
            names[*slot] = match (self.origin(value, &names), plan.slots[*slot]) {
                (Some(name), "items") => format!("{name}_items"),
                (Some(name), "steady") if value.form != Form::Other => name,
                _ => continue,
            };
        }
        names
    }

    /// The name of what a node only reads or unboxes.
    fn origin(&self, node: &Node, slots: &[String]) -> Option<String> {
        match (&node.head, &node.operands[..]) {
            (Head::Variable(cell), _) => Some(self.variable_name(*cell).to_string()),
            (Head::Slot(slot), _) => Some(slots[*slot].clone()),
            (Head::Attempt("field"), [_, Node { head: Head::Attribute(name), .. }]) => Some((*name).to_owned()),
            (Head::Method(name) | Head::Attempt(name), [whole])
                if matches!(*name, "peek" | "int" | "long" | "float" | "real" | "number" | "listed" | "packed") =>
            {
                self.origin(whole, slots)
            }
            _ => None,
        }
    }

    /// A statement that runs as many rounds as it can on the quick path. A `for` takes them from `rounds`.
    pub fn quick_rounds(&mut self, stmt: &Stmt, rounds: Option<&Ident>) -> Option<TokenStream> {
        let plan =
            self.module.plan.quick.loops.get(&std::ptr::from_ref(stmt)).filter(|_| self.tier == Tier::Specialised)?;
        let next = self.temporary("next");
        let (attempt, done, carried) = self.write_quickly(&self.slot_names(plan, stmt), &plan.variables, |writer| {
            let own = rounds.map(|rounds| std::mem::replace(&mut writer.slots[QuickLoop::ROUNDS], rounds.clone()));
            let (done, carried) = (
                writer.slots[QuickLoop::DONE].clone(),
                writer.slots[QuickLoop::FIRST_CARRIED..][..plan.carried.len()].to_vec(),
            );
            let mut entry = TokenStream::new();
            for step in &plan.entry {
                entry.extend(match step {
                    Step::Let(slot, value) if *slot < QuickLoop::FIRST_CARRIED + carried.len() => {
                        let (value, name) = (writer.node(value), &writer.slots[*slot]);
                        quote!(let mut #name = #value;)
                    }
                    _ => writer.steps(std::slice::from_ref(step)),
                });
            }
            let round = writer.steps(&plan.round);
            own.into_iter().for_each(|own| writer.slots[QuickLoop::ROUNDS] = own);
            let boxed = carried.iter().zip(&plan.carried).map(|(name, (_, form))| match form {
                Form::Int(_) => quote!(#name.long_value()),
                Form::Float => quote!(#name.final_value()),
                _ => quote!(#name.owned()),
            });
            let attempt = quote! {
                #entry
                let mut #done = 0_i64;
                while let Some(#next) = quick_round(|| { #round }) { (#(#carried,)*) = #next; #done += 1; }
                (#done > 0).then(|| (#done, #(#boxed),*))
            };
            (attempt, done, carried)
        });
        let store =
            |((local, _), name): (&(LocalId, Form), &Ident)| self.store(&Variable::Local(*local), Code::owned(name));
        let (stores, pass): (TokenStream, _) =
            (plan.carried.iter().zip(&carried).map(store).collect(), rounds.into_iter());
        Some(
            quote!(if let Some((#done, #(#carried),*)) = quick_rounds(|| { #attempt }) { #(#pass.pass(#done);)* #stores }),
        )
    }

    pub fn array_at(&mut self, values: Vec<&Expr>, line: Line) -> TokenStream {
        let array = self.array(values);
        self.at(line, array)
    }
}
