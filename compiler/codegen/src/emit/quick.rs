//! The quick versions of expressions, statements and functions, and the general versions behind them.

use ophid_frontend::hir::{CellRef, Line};
use proc_macro2::{Ident, Literal, TokenStream, TokenTree};
use quote::{format_ident, quote};

use super::function::{Body, Tier, number};
use super::literals;
use super::module::Module;
use super::names::Names;
use ophid_optimiser::specialise::quick::{Form, Head, Node, QuickFunction, Step, Subject};

/// How tightly a Rust expression holds together, as the operand of another.
fn precedence(node: &Node) -> u8 {
    match node.head {
        Head::Choice | Head::Block(_) => 0,
        Head::Infix("||") => 1,
        Head::Infix("&&") => 2,
        Head::Infix("<" | "<=" | ">" | ">=" | "==" | "!=") => 3,
        // Rust and Python order these differently, so each gets parentheses within another.
        Head::Infix("&" | "|" | "^" | "<<" | ">>") => 4,
        Head::Infix("+" | "-") => 5,
        Head::Infix(_) => 6,
        Head::Prefix(_) | Head::Int(..0) => 7,
        Head::Float(float) if float.is_sign_negative() => 7,
        _ => 8,
    }
}

fn tokens(text: &str) -> TokenStream {
    text.parse().expect("a number or an operator is a token")
}

pub struct Writer<'w, 'm> {
    module: &'w mut Module<'m>,
    pub slots: Vec<Ident>,
    /// Of the function that an attempt stands in.
    variables: Vec<(CellRef, Ident)>,
    names: &'w mut Names,
    /// The slots of the stores on this way through the steps, which are taken back unless they are kept.
    changes: Vec<usize>,
}

impl Writer<'_, '_> {
    fn within(&mut self, node: &Node, least: u8) -> TokenStream {
        let code = self.node(node);
        if precedence(node) < least { quote!((#code)) } else { code }
    }

    /// A method borrows its receiver by itself.
    fn receiver(&mut self, node: &Node) -> TokenStream {
        match node.head {
            Head::Method("peek") => self.receiver(&node.operands[0]),
            Head::Variable(_) | Head::Constant(_) => self.unborrowed(node),
            _ => self.within(node, 8),
        }
    }

    fn unborrowed(&mut self, node: &Node) -> TokenStream {
        match node.head {
            Head::Constant(constant) => literals::constant(constant).receiver(),
            _ => self
                .variables
                .iter()
                .filter(|(cell, _)| node.head == Head::Variable(*cell))
                .take(1)
                .map(|(_, name)| quote!(#name))
                .collect(),
        }
    }

    /// Where Rust knows the type of a literal.
    fn argument(&mut self, node: &Node, least: u8) -> TokenStream {
        match node.head {
            Head::Int(int) => tokens(&int.to_string()),
            Head::Float(float) => tokens(&format!("{float:?}")),
            _ => self.within(node, least),
        }
    }

    fn arguments(&mut self, nodes: &[Node]) -> Vec<TokenStream> {
        nodes.iter().map(|node| self.argument(node, 0)).collect()
    }

    pub fn node(&mut self, node: &Node) -> TokenStream {
        let operands = &node.operands[..];
        match &node.head {
            Head::Int(int) => tokens(&format!("{int}_i64")),
            Head::Float(float) => tokens(&format!("{float:?}_f64")),
            Head::Bool(truth) => quote!(#truth),
            Head::Constant(_) | Head::Variable(_) => {
                let value = self.unborrowed(node);
                quote!(#value.peek())
            }
            Head::Slot(slot) => {
                let name = &self.slots[*slot];
                quote!(#name)
            }
            Head::Global(name) => self.module.global(name),
            Head::Attribute(name) => self.module.attribute(name),
            Head::Def(unit) => {
                let def = self.module.def(*unit);
                quote!(&#def)
            }
            Head::Path(owner, name) => tokens(&format!("{owner}::{name}")),
            Head::Method("then") => {
                let (guard, result) = (self.receiver(&operands[0]), self.node(&operands[1]));
                quote!(#guard.then(#result))
            }
            Head::Attempt("parts") if let Form::Parts(count, _) = node.form => {
                let (whole, count) = (self.receiver(&operands[0]), number(count));
                quote!(#whole.parts::<#count>()?)
            }
            Head::Method(name) | Head::Attempt(name) => {
                let (receiver, arguments, method) =
                    (self.receiver(&operands[0]), self.arguments(&operands[1..]), format_ident!("{name}"));
                let question = matches!(node.head, Head::Attempt(_)).then(|| quote!(?));
                quote!(#receiver.#method(#(#arguments),*) #question)
            }
            Head::Infix(symbol) => {
                let own = precedence(node);
                let (left, right) = if own == 4 {
                    (7, 7)
                } else if own == 3 {
                    (5, 5)
                } else {
                    (own, own + 1)
                };
                let (left, symbol, right) =
                    (self.within(&operands[0], left), tokens(symbol), self.argument(&operands[1], right));
                quote!(#left #symbol #right)
            }
            Head::Prefix(symbol) => {
                let (symbol, operand) = (tokens(symbol), self.within(&operands[0], 8));
                quote!(#symbol #operand)
            }
            Head::Display(name) => {
                let (name, items) = (format_ident!("{name}"), self.node(&operands[0]));
                quote!(py::#name(#items))
            }
            Head::Array if operands.is_empty() && node.form != Form::Other => quote!([Peek::NONE; 0]),
            Head::Array => {
                let items = self.arguments(operands);
                quote!([#(#items),*])
            }
            Head::Group => {
                let values: Vec<_> = operands.iter().map(|operand| self.node(operand)).collect();
                quote!((#(#values,)*))
            }
            Head::Index(index) => {
                let (parts, index) = (self.within(&operands[0], 8), Literal::usize_unsuffixed(*index));
                quote!(#parts[#index])
            }
            Head::Choice => {
                let (test, then, otherwise) =
                    (self.within(&operands[0], 1), self.node(&operands[1]), self.node(&operands[2]));
                let is_chained = matches!(operands[2].head, Head::Choice);
                if is_chained {
                    quote!(if #test { #then } else #otherwise)
                } else {
                    quote!(if #test { #then } else { #otherwise })
                }
            }
            Head::Block(slots) => {
                let bindings: Vec<_> =
                    slots.iter().zip(operands).map(|(slot, value)| self.binding(*slot, value)).collect();
                let result = self.node(&operands[slots.len()]);
                quote!({ #(#bindings)* #result })
            }
            Head::Call(function) => {
                let (function, arguments) = (self.module.quick_function(*function), self.arguments(operands));
                quote!(#function(#(#arguments),*)?)
            }
        }
    }

    fn binding(&mut self, slot: usize, value: &Node) -> TokenStream {
        let (value, name) = (self.node(value), &self.slots[slot]);
        quote!(let #name = #value;)
    }

    /// An `Option` of the node's value.
    fn some(&mut self, node: &Node) -> TokenStream {
        if let Head::Attempt(name) = node.head {
            return self.node(&Node { head: Head::Method(name), ..node.clone() });
        }
        let value = self.node(node);
        quote!(Some(#value))
    }

    pub fn steps(&mut self, steps: &[Step]) -> TokenStream {
        let before = self.changes.len();
        let code = steps.iter().map(|step| self.step(step)).collect();
        self.changes.truncate(before);
        code
    }

    fn step(&mut self, step: &Step) -> TokenStream {
        match step {
            Step::Let(slot, value) => {
                let is_change = matches!(value.head, Head::Attempt("put_for_now" | "put_packed_for_now"));
                self.changes.extend(is_change.then_some(*slot));
                self.binding(*slot, value)
            }
            Step::Check(node) => {
                let node = self.node(node);
                quote!(let _ = #node;)
            }
            Step::If(test, then, otherwise) => {
                let (test, then, rest) = (self.within(test, 1), self.steps(then), self.steps(otherwise));
                if let [Step::If(..)] = otherwise[..] {
                    quote!(if #test { #then } else #rest)
                } else {
                    quote!(if #test { #then } else { #rest })
                }
            }
            Step::GiveUp => quote!(None),
            Step::Return { value: Some(value), last: None, .. } if self.changes.is_empty() => self.some(value),
            Step::Return { value: None, last, .. } => {
                let last = last.as_ref().map(|last| self.within(last, 1)).into_iter();
                quote!(#(#last;)* Some(()))
            }
            Step::Return { prepared, value: Some(value), last } => {
                let stores: Vec<_> = prepared.iter().map(|_| self.names.claim("store")).collect();
                let [result, old] = ["result", "old"].map(|name| self.names.claim(name));
                let (prepared, value, last) =
                    (self.arguments(prepared), self.node(value), last.as_ref().map(|last| self.node(last)));
                stores.iter().chain([&result, &old]).for_each(|name| self.names.release(name));
                let commit = if stores.is_empty() {
                    last.map(|last| quote!(#last;)).unwrap_or_default()
                } else {
                    quote!(let #old = #last; drop((#(#stores.commit(),)* #old));)
                };
                let changes = self.changes.iter().map(|slot| &self.slots[*slot]);
                quote!(#(let #stores = #prepared;)* let #result = #value; #commit #(#changes.keep();)* Some(#result))
            }
        }
    }
}

fn rust_type(form: Form) -> TokenStream {
    match form {
        Form::Int(_) => quote!(i64),
        Form::Wide(_) => quote!(i128),
        Form::Float => quote!(f64),
        Form::Number => quote!(Number),
        Form::Bool => quote!(bool),
        Form::Borrowed(_) => quote!(Peek<'a>),
        Form::Parts(count, _) => {
            let count = number(count);
            quote!([Peek<'a>; #count])
        }
        Form::Owned => quote!(Value),
        Form::Other => quote!(&Recipe),
    }
}

pub fn function(module: &mut Module, name: &Ident, function: &QuickFunction) -> TokenStream {
    /// Beyond this, LLVM decides.
    const ALWAYS_INLINE: usize = 60;
    let mut names = Names::for_variables();
    let slots: Vec<_> = function.slots.iter().map(|slot| names.claim(slot)).collect();
    let parameters =
        slots.iter().zip(function.parameters.iter().copied().map(rust_type)).map(|(name, form)| quote!(#name: #form));
    let (parameters, result) = (quote!(#(#parameters),*), rust_type(function.result));
    let doc = module.heading(module.plan.units.scope(function.unit));
    let steps =
        Writer { module, slots, variables: Vec::new(), names: &mut names, changes: Vec::new() }.steps(&function.steps);
    let inline = if function.size <= ALWAYS_INLINE { quote!(#[inline(always)]) } else { quote!(#[inline]) };
    quote! {
        #[doc = #doc]
        #inline
        pub fn #name<'a>(#parameters) -> Option<#result> { #steps }
    }
}

impl Body<'_, '_> {
    pub fn has_attempt(&self, subject: Subject) -> bool {
        self.tier == Tier::Specialised && self.module.plan.quick.attempts.contains_key(&subject)
    }

    /// Tries the subject's quick version, if it has one. `general` writes the other, as a block that gives a `PyResult`.
    pub fn try_quickly(
        &mut self,
        subject: Subject,
        general: impl FnOnce(&mut Self) -> TokenStream,
    ) -> Option<TokenStream> {
        let attempt = self.module.plan.quick.attempts.get(&subject).filter(|_| self.tier == Tier::Specialised)?;
        let variables: Vec<_> = attempt.variables.iter().map(|cell| self.variable_name(*cell)).collect();
        let steps = self.write_quickly(&attempt.slots, &attempt.variables, |writer| writer.steps(&attempt.steps));

        let (function, body) = (self.module.general_name(self.unit, attempt.line), self.general(attempt.line, general));
        let result = match subject {
            Subject::Value(_) | Subject::Update(_) => quote!(),
            Subject::Truth(_) => quote!(<bool>),
            Subject::Store(_) => quote!(<()>),
        };
        let count = number(variables.len());
        self.module.general.push(quote! {
            #[cold]
            pub fn #function(frame: &Frame, [#(#variables),*]: &[Value; #count]) -> PyResult #result { #body }
        });
        let has_statements =
            steps.clone().into_iter().any(|token| matches!(token, TokenTree::Punct(mark) if mark.as_char() == ';'));
        let steps = if has_statements { quote!({ #steps }) } else { steps };
        Some(quote!(quick(|| #steps).or(general::#function, frame, [#(#variables.peek()),*])?))
    }

    pub fn variable_name(&self, cell: CellRef) -> Ident {
        match cell {
            CellRef::Local(local) => self.local_name(local).clone(),
            CellRef::Free(free) => self.free[free.0 as usize].clone(),
        }
    }

    /// Lends a writer for nodes that have these slots, and read these variables of the function.
    pub fn write_quickly<T>(
        &mut self,
        slots: &[impl AsRef<str>],
        variables: &[CellRef],
        write: impl FnOnce(&mut Writer) -> T,
    ) -> T {
        let slots: Vec<_> = slots.iter().map(|slot| self.names.claim(slot.as_ref())).collect();
        let variables = variables.iter().map(|cell| (*cell, self.variable_name(*cell))).collect();
        let mut writer = Writer { module: self.module, slots, variables, names: &mut self.names, changes: Vec::new() };
        let written = write(&mut writer);
        writer.slots.iter().for_each(|slot| writer.names.release(slot));
        written
    }

    /// Emits as for a function of its own, which borrows every variable.
    fn general(&mut self, line: Line, emit: impl FnOnce(&mut Self) -> TokenStream) -> TokenStream {
        let outer = (self.is_shared, self.borrowed, std::mem::take(&mut self.volatile), self.line.take());
        (self.tier, self.is_shared, self.borrowed) = (Tier::General, false, usize::MAX);
        let (start, body) = (self.go_to(line), emit(self));
        let last = self.line;
        (self.is_shared, self.borrowed, self.volatile, self.line) = outer;
        self.tier = Tier::Specialised;
        self.merge_line(last);
        quote!(#start #body)
    }
}
