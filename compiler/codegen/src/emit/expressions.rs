//! Expressions whose value is wanted. Rust evaluates a method chain in the order in which Python does its operands.

use ophid_frontend::hir::survey::sliced;
use ophid_frontend::hir::{BinaryOp, Expr, ExprKind, Function, Intrinsic, Line, ScopeKind, UnaryOp};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::code::{Code, Kind};
use super::function::Body;
use super::{displays, literals};
use ophid_optimiser::specialise::quick::Subject;

pub fn operator_name(op: BinaryOp) -> &'static str {
    match op {
        BinaryOp::Add => "add",
        BinaryOp::Sub => "sub",
        BinaryOp::Mul => "mul",
        BinaryOp::MatMul => "matmul",
        BinaryOp::TrueDiv => "div",
        BinaryOp::FloorDiv => "floor_div",
        BinaryOp::Mod => "rem",
        BinaryOp::Pow => "pow",
        BinaryOp::LShift => "shl",
        BinaryOp::RShift => "shr",
        BinaryOp::And => "bit_and",
        BinaryOp::Or => "bit_or",
        BinaryOp::Xor => "bit_xor",
    }
}

impl Body<'_, '_> {
    pub fn slicing(&mut self, object: &Expr, parts: [&Expr; 3], line: Line) -> (TokenStream, TokenStream) {
        (self.receiver(object), self.array_at(parts.to_vec(), line))
    }

    pub fn value(&mut self, expr: &Expr) -> TokenStream {
        self.expr(expr).value()
    }

    pub fn operand(&mut self, expr: &Expr) -> TokenStream {
        self.expr(expr).operand()
    }

    pub fn receiver(&mut self, expr: &Expr) -> TokenStream {
        self.expr(expr).receiver()
    }

    /// The last operand of an operation on `line`.
    pub fn last(&mut self, expr: &Expr, line: Line) -> Code {
        let code = self.expr(expr);
        self.code_at(line, code)
    }

    /// The operands of an operation on `line`. The line goes with the left one if that keeps the right one a literal.
    pub fn operands(&mut self, left: &Expr, right: &Expr, line: Line) -> (TokenStream, TokenStream) {
        if self.is_stable(right) {
            return (self.last(left, line).receiver(), self.operand(right));
        }
        (self.receiver(left), self.last(right, line).operand())
    }

    pub fn expr(&mut self, expr: &Expr) -> Code {
        let general = |this: &mut Self| {
            let value = this.value(expr);
            quote!(Ok(#value))
        };
        if let Some(attempt) = self.try_quickly(Subject::Value(expr), general) {
            return Code::owned(attempt);
        }
        if let Some(parked) = self.across_suspension(expr, Self::value) {
            return Code::new(Kind::Compound, parked);
        }
        let line = expr.line;
        Code::owned(match &expr.kind {
            ExprKind::Constant(constant) => return literals::constant(constant),
            ExprKind::Load { variable, checked } => return self.load(variable, *checked, line),
            ExprKind::Cell(cell) => return self.cell(*cell),
            ExprKind::Take(local) => {
                let name = self.local_name(*local);
                quote!(#name.unbind())
            }
            ExprKind::Assign { variable, value } => {
                let (value, name) = (self.value(value), self.temporary("value"));
                let store = self.store(variable, Code::owned(quote!(#name.clone())));
                return Code::new(Kind::Compound, quote!({ let #name = #value; #store #name }));
            }
            ExprKind::Block { body, value } => {
                let (body, value) = (self.block(body), self.value(value));
                return Code::new(Kind::Compound, quote!({ #body #value }));
            }
            ExprKind::Attribute { object, name } => {
                let (object, cache) = (self.last(object, line).receiver(), self.attribute(name));
                quote!(#object.attr(#cache)?)
            }
            _ if let Some((object, parts)) = sliced(expr) => {
                let (object, parts) = self.slicing(object, parts, line);
                quote!(#object.slice(#parts)?)
            }
            ExprKind::Item { object, key } => {
                let (object, key) = self.operands(object, key, line);
                quote!(#object.item(#key)?)
            }
            ExprKind::Slice { start, stop, step } => {
                let parts = [start, stop, step].map(|part| self.value(part));
                quote!(py::slice(#(#parts),*))
            }
            ExprKind::Unary { op, operand } => {
                let operand = self.last(operand, line).receiver();
                match op {
                    UnaryOp::Neg => quote!(#operand.neg()?),
                    UnaryOp::Pos => quote!(#operand.pos()?),
                    UnaryOp::Invert => quote!(#operand.invert()?),
                }
            }
            ExprKind::Binary { left, op, right } => {
                let ((left, right), method) =
                    (self.operands(left, right, line), format_ident!("{}", operator_name(*op)));
                quote!(#left.#method(#right)?)
            }
            ExprKind::Not(_) => {
                let truth = self.condition(expr);
                quote!(py::bool(#truth))
            }
            ExprKind::Compare { first, rest } => return self.comparison(first, rest, line),
            ExprKind::And(operands) => return self.short_circuit(operands, false),
            ExprKind::Or(operands) => return self.short_circuit(operands, true),
            ExprKind::Conditional { test, then, otherwise } => {
                return Code::new(Kind::Compound, self.choose(test, then, otherwise, Self::value));
            }
            ExprKind::Call { callee, arguments } => self.call(expr, callee, arguments),
            ExprKind::Tuple(_) | ExprKind::List(_) | ExprKind::Dict(_) if let Some(copy) = displays::as_copy(expr) => {
                copy
            }
            ExprKind::Tuple(elements) => self.sequence(elements, true, line),
            ExprKind::List(elements) => self.sequence(elements, false, line),
            ExprKind::Set(elements) => self.set(elements, line),
            ExprKind::Dict(items) => self.dict(items, line),
            ExprKind::Text(parts) => self.text(parts, line),
            ExprKind::Function(function) => self.function(function),
            ExprKind::Yield(value) => {
                let value = self.suspend_with(value, line);
                quote!(frame.yield_value(#value).await?)
            }
            ExprKind::YieldFrom(iterable) => {
                let iterable = self.suspend_with(iterable, line);
                quote!(frame.yield_from(#iterable)?.await?)
            }
            ExprKind::Await(awaitable) => {
                let awaitable = self.suspend_with(awaitable, line);
                quote!(frame.wait_for(#awaitable)?.await?)
            }
            ExprKind::Intrinsic(Intrinsic::ListAppend, operands) if self.is_stable(&operands[0]) => {
                let (list, item) = (self.receiver(&operands[0]), self.value(&operands[1]));
                quote!(#list.push_item(#item))
            }
            ExprKind::Intrinsic(intrinsic, operands) => {
                let mut operands: Vec<_> = operands.iter().map(|operand| self.expr(operand).reference()).collect();
                operands.insert(0, quote!(frame));
                let last = operands.pop().map(|last| self.at(line, last));
                let name = format_ident!("{}", intrinsic.name());
                quote!(intrinsics::#name(#(#operands,)* #last)?)
            }
        })
    }

    fn suspend_with(&mut self, operand: &Expr, line: Line) -> TokenStream {
        self.suspensions += 1;
        self.last(operand, line).value()
    }

    fn function(&mut self, function: &Function) -> TokenStream {
        let name = self.module.function_name(function.scope);
        let closure = function.closure.iter().map(|cell| self.cell(*cell).value());
        let is_hidden = self.module.source.hir.scope(function.scope).kind == ScopeKind::GeneratorExpression;
        let maker = if is_hidden { quote!(hidden_function) } else { quote!(function) };
        let mut tokens = quote!(frame.#maker(&def::#name, [#(#closure),*]));
        if !function.defaults.is_empty() {
            let defaults: Vec<_> = function.defaults.iter().map(|default| self.value(default)).collect();
            tokens.extend(quote!(.defaults(py::tuple([#(#defaults),*]))));
        }
        if !function.keyword_defaults.is_empty() {
            let (names, defaults): (Vec<_>, Vec<_>) =
                function.keyword_defaults.iter().map(|(name, default)| (name, self.value(default))).unzip();
            tokens.extend(quote!(.keyword_defaults(py::dict([#([text!(#names).clone(), #defaults]),*])?)));
        }
        if let Some(annotate) = &function.annotate {
            let annotate = self.value(annotate);
            tokens.extend(quote!(.annotate(#annotate)));
        }
        tokens
    }
}
