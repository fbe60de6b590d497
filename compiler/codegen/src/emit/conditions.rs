//! Expressions whose truth is wanted, which become Rust's `bool`, and those that evaluate only some of their operands.

use ophid_frontend::hir::{CompareOp, Constant, Expr, ExprKind, Line};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::code::{Code, Kind};
use super::function::Body;
use ophid_optimiser::specialise::quick::Subject;
use ophid_optimiser::specialise::types::comparison_method;

/// How tightly a Rust `bool` expression holds together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Loose,
    Or,
    And,
    Tight,
}

struct Test(Binding, TokenStream);

impl Test {
    fn within(self, needed: Binding) -> TokenStream {
        let Test(binding, tokens) = self;
        if binding < needed { quote!((#tokens)) } else { tokens }
    }
}

/// `None` for identity and membership, which always give a `bool`.
fn rich_name(op: CompareOp) -> Option<&'static str> {
    comparison_method(op).map(|(_, name)| name)
}

fn link_truth(left: TokenStream, op: CompareOp, right: TokenStream) -> TokenStream {
    match op {
        CompareOp::Is => quote!(#left.is_same(#right)),
        CompareOp::IsNot => quote!(!#left.is_same(#right)),
        CompareOp::In => quote!(#left.is_in(#right)?),
        CompareOp::NotIn => quote!(!#left.is_in(#right)?),
        _ => {
            let method = format_ident!("{}", rich_name(op).unwrap_or_default().to_lowercase());
            quote!(#left.#method(#right)?)
        }
    }
}

fn link_value(left: TokenStream, op: CompareOp, right: TokenStream) -> TokenStream {
    let Some(name) = rich_name(op).map(|name| format_ident!("{name}")) else {
        let truth = link_truth(left, op, right);
        return quote!(py::bool(#truth));
    };
    quote!(#left.compare(CompareOp::#name, #right)?)
}

/// One comparison of a chain, after the statement that evaluates its operands.
struct Link {
    setup: TokenStream,
    left: TokenStream,
    op: CompareOp,
    right: TokenStream,
}

impl Body<'_, '_> {
    pub fn condition(&mut self, expr: &Expr) -> TokenStream {
        self.test(expr).1
    }

    /// A condition that can follow `&&`.
    pub fn conjunct(&mut self, expr: &Expr) -> TokenStream {
        self.test(expr).within(Binding::And)
    }

    fn test(&mut self, expr: &Expr) -> Test {
        let general = |this: &mut Self| {
            let truth = this.condition(expr);
            quote!(Ok(#truth))
        };
        if let Some(attempt) = self.try_quickly(Subject::Truth(expr), general) {
            return Test(Binding::Tight, attempt);
        }
        if let Some(parked) = self.across_suspension(expr, Self::condition) {
            return Test(Binding::Loose, parked);
        }
        match &expr.kind {
            ExprKind::Constant(Constant::Bool(truth)) => Test(Binding::Tight, quote!(#truth)),
            ExprKind::Not(operand) => {
                let operand = self.test(operand).within(Binding::Tight);
                Test(Binding::Tight, quote!(!#operand))
            }
            ExprKind::And(operands) => {
                let operands = self.each_maybe(operands, |this, operand| this.test(operand).within(Binding::And));
                Test(Binding::And, quote!(#(#operands)&&*))
            }
            ExprKind::Or(operands) => {
                let operands = self.each_maybe(operands, |this, operand| this.test(operand).within(Binding::Or));
                Test(Binding::Or, quote!(#(#operands)||*))
            }
            ExprKind::Conditional { test, then, otherwise } => {
                Test(Binding::Loose, self.choose(test, then, otherwise, Self::condition))
            }
            ExprKind::Block { body, value } => {
                let (body, value) = (self.block(body), self.condition(value));
                Test(Binding::Loose, quote!({ #body #value }))
            }
            ExprKind::Compare { first, rest } => {
                let mut chain: Option<Test> = None;
                for Link { setup, left, op, right } in self.links(first, rest, expr.line).into_iter().rev() {
                    let binding = if chain.is_some() { Binding::And } else { Binding::Tight };
                    let (own, later) =
                        (link_truth(left, op, right), chain.map(|later| later.within(Binding::And)).into_iter());
                    let test = quote!(#own #(&& #later)*);
                    chain = Some(if setup.is_empty() {
                        Test(binding, test)
                    } else {
                        Test(Binding::Loose, quote!({ #setup #test }))
                    });
                }
                chain.expect("a comparison has a link")
            }
            _ => {
                let value = self.last(expr, expr.line).receiver();
                Test(Binding::Tight, quote!(#value.truth()?))
            }
        }
    }

    /// Emits operands of which all but the first may be skipped.
    fn each_maybe<T, R>(&mut self, operands: &[T], mut emit: impl FnMut(&mut Self, &T) -> R) -> Vec<R> {
        let emit = |operand| (emit(self, operand), self.line);
        let (emitted, lines): (Vec<_>, Vec<_>) = operands.iter().map(emit).unzip();
        lines.into_iter().for_each(|line| self.merge_line(line));
        emitted
    }

    pub fn choose(
        &mut self,
        test: &Expr,
        then: &Expr,
        otherwise: &Expr,
        emit: fn(&mut Self, &Expr) -> TokenStream,
    ) -> TokenStream {
        let test = self.condition(test);
        let (after_test, then) = (self.line, emit(self, then));
        let after_then = std::mem::replace(&mut self.line, after_test);
        let otherwise = emit(self, otherwise);
        self.merge_line(after_then);
        quote!(if #test { #then } else { #otherwise })
    }

    /// Each link leaves the frame on `line`, so it does not matter where the chain stops.
    fn links(&mut self, first: &Expr, rest: &[(CompareOp, Expr)], line: Line) -> Vec<Link> {
        if let [(op, right)] = rest {
            let (left, right) = self.operands(first, right, line);
            return vec![Link { setup: quote!(), left, op: *op, right }];
        }
        let (mut setup, mut left) =
            if self.is_stable(&rest[0].1) { (quote!(), self.expr(first)) } else { self.pin(first, "left") };
        let mut links = Vec::new();
        for (index, (op, operand)) in rest.iter().enumerate() {
            let (pin, right) =
                if index + 1 < rest.len() { self.pin(operand, "middle") } else { (quote!(), self.expr(operand)) };
            setup.extend(pin);
            let (left, right) =
                (std::mem::replace(&mut left, right.clone()).receiver(), self.code_at(line, right).operand());
            links.push(Link { setup: std::mem::take(&mut setup), left, op: *op, right });
        }
        links
    }

    pub fn comparison(&mut self, first: &Expr, rest: &[(CompareOp, Expr)], line: Line) -> Code {
        let (links, name) = (self.links(first, rest, line), self.temporary("result"));
        let mut chain: Option<TokenStream> = None;
        for Link { setup, left, op, right } in links.into_iter().rev() {
            let own = link_value(left, op, right);
            let value = match chain {
                Some(later) => quote!(if let Some(#name) = #own.if_false()? { #name } else { #later }),
                None => own,
            };
            chain = Some(if setup.is_empty() { value } else { quote!({ #setup #value }) });
        }
        Code::new(if rest.len() > 1 { Kind::Compound } else { Kind::Owned }, chain)
    }

    /// `or`, which stops at a true operand, or `and`, which stops at a false one.
    pub fn short_circuit(&mut self, operands: &[Expr], stops_at: bool) -> Code {
        Code::new(Kind::Compound, self.first_stop(operands, stops_at, |name| name, Self::value))
    }

    fn first_stop(
        &mut self,
        operands: &[Expr],
        stops_at: bool,
        wrap: impl Fn(TokenStream) -> TokenStream,
        mut emit_last: impl FnMut(&mut Self, &Expr) -> TokenStream,
    ) -> TokenStream {
        let (name, mut remaining) = (self.temporary("value"), operands.len());
        let mut parts = self.each_maybe(operands, |this, operand| {
            remaining -= 1;
            if remaining == 0 { emit_last(this, operand) } else { this.if_stopping(operand, stops_at) }
        });
        let (last, found) = (parts.pop(), wrap(quote!(#name)));
        quote!(#(if let Some(#name) = #parts { #found } else)* { #last })
    }

    /// An `Option` with the value if its truth is `truth`. No operand of a nested `and` or `or` is asked twice.
    fn if_stopping(&mut self, expr: &Expr, truth: bool) -> TokenStream {
        let (operands, stops_at) = match &expr.kind {
            ExprKind::And(operands) => (operands, false),
            ExprKind::Or(operands) => (operands, true),
            _ => {
                let value = self.last(expr, expr.line).receiver();
                return if truth { quote!(#value.if_true()?) } else { quote!(#value.if_false()?) };
            }
        };
        let wrap = |name| if stops_at == truth { quote!(Some(#name)) } else { quote!(None) };
        let chain = self.first_stop(operands, stops_at, wrap, |this, last| this.if_stopping(last, truth));
        quote!((#chain))
    }
}
