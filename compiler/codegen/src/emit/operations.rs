//! Writes operations by the spellings in their table, and nests those whose results are used once into expressions.

use ophid_optimiser::Place;
use ophid_optimiser::mir::{Alias, Effects, Failure, Op, Operand, Operation, Output, Passing, Symbol, Type, Value};

use super::function::Writer;
use super::operands::{Code, Precedence, Shape, operator};
use super::text::{list, tuple};

/// What all the operations in an expression do together.
#[derive(Default)]
pub struct Nested {
    effects: Effects,
    /// The values that they borrow, and that nothing around them may have moved.
    borrowed: Vec<Value>,
}

impl Nested {
    pub fn add(&mut self, operation: &Operation) {
        self.effects = self.effects.or(operation.effects);
        self.borrowed
            .extend(operation.all_operands().filter(|it| matches!(it, Operand::Kept(_))).filter_map(Operand::value));
    }
}

/// An expression that has not been written yet. They are evaluated in the order in which they wait.
pub struct Waiting {
    pub value: Value,
    pub code: Code,
    pub nested: Nested,
    /// For a variable that holds it.
    pub name: String,
}

impl Writer<'_, '_> {
    pub fn code_of(&self, value: Value) -> Code {
        self.codes[&value].clone()
    }

    /// Writes out the expressions that wait, each into a variable.
    pub fn flush(&mut self) {
        for Waiting { value, code, name, .. } in std::mem::take(&mut self.waiting) {
            let name = self.bind(value, &name);
            self.statement(format!("let {name} = {};", code.text));
        }
    }

    pub fn bind(&mut self, value: Value, name: &str) -> String {
        let name = self.temporary(name);
        self.codes.insert(value, Code::new(&name, self.function.types[value.0 as usize]));
        name
    }

    /// Takes the operands that wait and can be evaluated in their places, and tells what those do.
    pub fn nest(&mut self, operands: &[&Operand]) -> Nested {
        let is_moved = |value: &Value| {
            self.function.types[value.0 as usize].is_owned() && operands.contains(&&Operand::Value(*value))
        };
        if self.waiting.iter().flat_map(|waiting| &waiting.nested.borrowed).any(is_moved) {
            self.flush();
        }
        let is_operand = |waiting: &Waiting| operands.iter().any(|operand| operand.value() == Some(waiting.value));
        let is_calm = |waiting: &Waiting| waiting.nested.effects.is_repeatable();
        let mut nested = Vec::new();
        // What has no effect may be evaluated in any order.
        let calm = self.waiting.iter().rposition(|waiting| !is_calm(waiting)).map_or(0, |last| last + 1);
        if !self.waiting[..calm].iter().any(is_operand) {
            nested = self.waiting.extract_if(calm.., |waiting| is_operand(waiting)).collect();
        }
        for operand in operands.iter().rev() {
            nested.extend(self.waiting.pop_if(|waiting| operand.value() == Some(waiting.value)));
        }
        if self.waiting.iter().any(is_operand) {
            self.flush();
        }
        let mut all = Nested::default();
        for Waiting { value, code, nested, .. } in nested {
            all.effects = all.effects.or(nested.effects);
            all.borrowed.extend(nested.borrowed);
            self.codes.insert(value, code);
        }
        all
    }

    /// Has a result wait for its use, if that is one operand in this region.
    pub fn give(&mut self, value: Value, code: Code, nested: Nested, name: String) {
        /// rustc recurses into an expression, and so does a reader.
        const LONGEST: usize = 320;
        let may_wait = self.uses[value.0 as usize] == 1 && self.nestable.contains(&value) && code.text.len() <= LONGEST;
        self.waiting.push(Waiting { value, code, nested, name });
        if !may_wait {
            self.flush();
        }
    }

    fn token(&mut self, operation: &Operation) -> String {
        let place = self.places.of(operation.at);
        // Only a traceback shows columns, so what cannot raise need only be on its line.
        let is_there = |known: Place| known == place || !operation.effects.raises && known.line() == place.line();
        if !operation.effects.runs_python || place.line() == 0 || self.place.is_some_and(is_there) {
            return "py".to_owned();
        }
        self.place = Some(place);
        format!("py.at({}, {})", place.line(), place.nth())
    }

    fn argument(&mut self, operation: &Operation, index: usize, style: &str, is_receiver: bool) -> Code {
        let (operand, passing) = (&operation.operands[index], operation.op.row().passing(index));
        if let Operand::Symbol(symbol) = operand {
            return Code::new(self.symbol(symbol, style), Type::Stable);
        }
        let code = self.operand(operand);
        match passing {
            Some(Passing::Typed) if code.shape == Shape::Literal && !self.takes_object(operation, index) => code,
            Some(Passing::Typed) if self.takes_object(operation, index) => code.exactly(Type::Borrowed),
            // With only literals to go by, Rust would take them for `i32`s.
            Some(Passing::Scalar) if index == 0 && operation.operands.iter().all(|it| it.value().is_none()) => {
                code.typed()
            }
            passing => code.converted(passing.unwrap_or(Passing::Raw), operation.effects.runs_python, is_receiver),
        }
    }

    /// For an operand of a function without a frame, or of one of its variables.
    fn takes_object(&self, operation: &Operation, index: usize) -> bool {
        match &operation.operands[0] {
            Operand::Symbol(Symbol::Scope(scope)) => self.module.parameter(*scope, index - 2) == Type::Borrowed,
            other => other.slot().is_some_and(|slot| self.function.slot(slot).content == Type::Borrowed),
        }
    }

    fn spell(&mut self, operation: &Operation) -> Code {
        let spelling = operation.op.row().spelling;
        let precedence = match (operation.op, operation.operands.get(1)) {
            (Op::Native, Some(Operand::Symbol(Symbol::Operator(op)))) => operator(*op).3,
            (Op::NativeTest, _) => Precedence::Comparison,
            _ if spelling.starts_with('!') => Precedence::Prefix,
            _ => Precedence::Postfix,
        };
        let mut parts = spelling.split(['{', '}']);
        let mut text = parts.next().unwrap_or_default().to_owned();
        while let (Some(hole), Some(after)) = (parts.next(), parts.next()) {
            let (place, style) = hole.split_once(':').unwrap_or((hole, ""));
            let filling = match place.trim_end_matches('.').parse::<usize>() {
                Err(_) => self.token(operation),
                Ok(first) if place.ends_with("..") => {
                    let all = (first..operation.operands.len())
                        .map(|index| self.argument(operation, index, "", false).passed())
                        .collect();
                    if style == "tuple" { tuple(all) } else { list(all) }
                }
                Ok(index) if after.starts_with('.') => {
                    self.argument(operation, index, style, true).within(Precedence::Postfix)
                }
                Ok(index) => {
                    let code = self.argument(operation, index, style, false);
                    match precedence {
                        Precedence::Postfix if spelling == "{0}" => {
                            return Code { of: self.result_type(operation), ..code };
                        }
                        Precedence::Postfix => code.passed(),
                        Precedence::Bitwise => code.within(Precedence::Prefix),
                        Precedence::Sum | Precedence::Product if index > 0 && code.precedence == precedence => {
                            code.within(Precedence::Prefix)
                        }
                        Precedence::Comparison => code.within(Precedence::Bitwise),
                        _ => code.within(precedence),
                    }
                }
            };
            text += &filling;
            text += if filling.is_empty() { after.trim_start_matches(", ") } else { after };
        }
        Code { precedence, ..Code::new(text, self.result_type(operation)) }
    }

    fn result_type(&self, operation: &Operation) -> Type {
        operation.results.first().map_or(Type::Stable, |result| self.function.types[result.0 as usize])
    }

    /// The operation, with what it does if it raises or fails.
    fn expression(&mut self, operation: &Operation) -> Code {
        let code = self.spell(operation);
        if let (Op::Leave, Failure::Exit(exit)) = (operation.op, &operation.failure) {
            return Code::new(format!("{}({})", code.text, exit.number), code.of);
        }
        let suffix = match &operation.failure {
            Failure::Exit(exit) if exit.operands.is_empty() => format!(".or_exit({})?", exit.number),
            Failure::Exit(exit) => {
                let handed = |(operand, _): &(Operand, _)| match self.operand(operand) {
                    method if method.of == Type::Method => format!("&{}", method.text),
                    other => other.converted(Passing::Any, false, false).passed(),
                };
                format!(".or_exit_with({}, {})?", exit.number, tuple(exit.operands.iter().map(handed).collect()))
            }
            _ if operation.op.row().output == Output::Never => return code,
            Failure::Miss => "?".to_owned(),
            _ if operation.effects.raises => "?".to_owned(),
            _ => return code,
        };
        Code::new(code.within(Precedence::Postfix) + &suffix, code.of)
    }

    /// What to call a variable that holds the result.
    fn name_for(&self, operation: &Operation) -> String {
        let named = operation.operands.iter().find_map(|operand| match operand {
            Operand::Symbol(Symbol::Attribute(name) | Symbol::Global(name)) => {
                Some(name.trim_matches('_').to_lowercase())
            }
            _ => None,
        });
        named.unwrap_or_else(|| {
            match (operation.op, self.result_type(operation)) {
                (Op::Next | Op::NextInt | Op::NextItem | Op::NextPair | Op::NextCounted | Op::NextCountedItem, _) => {
                    "item"
                }
                (Op::Unpack | Op::UnpackStarred | Op::Parts, _) => "part",
                (_, Type::Callee) => "callee",
                (_, Type::List) => "list",
                (_, Type::Bool) => "holds",
                _ => "value",
            }
            .to_owned()
        })
    }

    pub fn operation(&mut self, operation: &Operation) {
        if let (Op::Load, [slot], [result]) = (operation.op, &operation.operands[..], &operation.results[..]) {
            let name = self.operand(slot);
            self.codes.insert(*result, Code { shape: Shape::Place, ..name });
            return;
        }
        // Rust lets no argument change what the method is called on.
        let place = operation.operands.iter().find_map(Operand::slot).map(|slot| &self.slots[slot.0 as usize]);
        let is_in_the_way = |waiting: &Waiting| match operation.op {
            Op::Suspend | Op::Delegate => waiting.code.text.contains("state.resume("),
            _ => place.is_some_and(|place| {
                waiting.nested.effects.writes.has(Alias::SLOT) && waiting.code.text.contains(place.as_str())
            }),
        };
        if self.waiting.iter().any(is_in_the_way) {
            self.flush();
        }
        let mut nested = self.nest(&Vec::from_iter(&operation.operands));
        nested.add(operation);
        let (code, name) = (self.expression(operation), self.name_for(operation));
        match (&operation.results[..], &operation.failure, operation.op.row().output) {
            (_, Failure::Break(label), _) => {
                self.flush();
                let names: Vec<_> = operation.results.iter().map(|result| self.bind(*result, &name)).collect();
                self.break_unless(*label, names, code);
            }
            (_, _, Output::Never) => {
                self.flush();
                self.statement(if operation.op == Op::Miss {
                    "return None;".to_owned()
                } else {
                    format!("return Err({});", code.text)
                });
            }
            (results, _, Output::Many(_)) => {
                self.flush();
                let names = list(results.iter().map(|result| self.bind(*result, &name)).collect::<Vec<_>>());
                self.statement(format!("let [{names}] = {};", code.text));
            }
            ([result], ..) if self.uses[result.0 as usize] > 0 => self.give(*result, code, nested, name),
            _ if nested.effects.is_repeatable() && !nested.effects.is_guard => {}
            _ if operation.op == Op::Poll => self.poll(code),
            _ => {
                self.flush();
                self.statement(format!("{};", code.text));
            }
        }
    }
}
