//! Writes regions: branches, loops, handlers, and the state machine of a generator.

use std::collections::HashSet;

use ophid_optimiser::mir::{Instruction, Jump, Label, Op, Operand, Region, Symbol, Type, Value};

use super::function::Writer;
use super::operands::{Code, Precedence};
use super::operations::Nested;
use super::text::{Lines, quotation, tuple};

/// An `if` with more than this in it gets lines of its own.
const LONGEST_CHOICE: usize = 100;

pub enum Enclosure {
    /// It gets a name if a jump needs one.
    Labelled { label: Label, is_loop: bool, is_named: bool },
    /// With the jumps that leave it.
    Closure(Vec<Jump>),
}

/// The conditions that a loop has started with, while nothing else has been written in it.
pub struct Header {
    label: Label,
    conditions: Vec<String>,
}

/// The number of the last suspension in it.
fn last_point(instructions: &[Instruction]) -> Option<u32> {
    let point = |instruction: &Instruction| match instruction.as_operation() {
        Some(operation) => match (operation.op, operation.operands.first()) {
            (Op::Resume, Some(Operand::Symbol(Symbol::Number(point)))) => Some(*point),
            _ => None,
        },
        None => instruction.regions().iter().rev().find_map(|region| last_point(&region.instructions)),
    };
    instructions.iter().rev().find_map(point)
}

/// Whether a generator that is on its way to a suspension is to enter them.
fn leads_into(instructions: &[Instruction]) -> String {
    last_point(instructions).map_or_else(|| "state.is_running()".to_owned(), |last| format!("state.reaches({last})"))
}

impl Writer<'_, '_> {
    pub fn statement(&mut self, line: String) {
        self.end_header();
        self.out.push_in_run(line, ".clear(py);");
    }

    fn end_header(&mut self) {
        self.headers.extend(self.header.take().map(|header| (header.label, header.conditions)));
    }

    /// Runs `write` with lines, waiting expressions and temporaries of its own.
    fn scoped<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> (Lines, T) {
        let outer = (
            std::mem::take(&mut self.out),
            std::mem::take(&mut self.waiting),
            self.header.take(),
            self.temporaries.len(),
        );
        let result = write(self);
        self.end_header();
        self.temporaries.drain(outer.3..).for_each(|name| self.names.release(&name));
        (self.waiting, self.header) = (outer.1, outer.2);
        (std::mem::replace(&mut self.out, outer.0), result)
    }

    /// The statements of a region, and what it gives as these types.
    fn region_giving(&mut self, region: &Region, types: &[Type]) -> (Lines, Vec<Code>) {
        self.scoped(|this| {
            this.instructions(region);
            this.nest(&Vec::from_iter(&region.results));
            this.flush();
            region.results.iter().zip(types).map(|(result, of)| this.operand(result).exactly(*of)).collect()
        })
    }

    pub fn region(&mut self, region: &Region) -> Lines {
        self.region_giving(region, &[]).0
    }

    fn instructions(&mut self, region: &Region) {
        let direct = region.instructions.iter().flat_map(|instruction| match instruction {
            Instruction::Operation(operation) => operation.operands.iter().collect(),
            other => other.operands(),
        });
        let nestable: HashSet<_> = direct.chain(&region.results).filter_map(Operand::value).collect();
        let outer = std::mem::replace(&mut self.nestable, nestable);
        if self.is_resumable {
            self.segments(&region.instructions);
        } else {
            region.instructions.iter().for_each(|instruction| self.instruction(instruction));
        }
        self.nestable = outer;
    }

    /// Each instruction with a suspension starts a segment. A generator skips those before the one that it resumes in.
    fn segments(&mut self, instructions: &[Instruction]) {
        let mut segments = instructions.chunk_by(|_, next| !next.suspends()).peekable();
        while let Some(segment) = segments.next() {
            let Some(next) = segments.peek() else {
                return segment.iter().for_each(|instruction| self.instruction(instruction));
            };
            let test = match &next[0] {
                Instruction::If { test, then, .. } => Some((test, then)),
                _ => None,
            };
            let way = test.map(|(_, then)| {
                let (name, last) = (self.temporary("holds"), last_point(&then.instructions));
                self.statement(format!(
                    "let mut {name} = {};",
                    last.map_or_else(|| "false".to_owned(), |last| format!("state.reaches({last})"))
                ));
                name
            });
            let (lines, ()) = self.scoped(|this| {
                segment.iter().for_each(|instruction| this.instruction(instruction));
                if let Some(((test, _), way)) = test.zip(way.as_ref()) {
                    this.nest(&[test]);
                    this.flush();
                    let test = this.operand(test);
                    this.statement(format!("{way} = {};", test.text));
                }
                this.flush();
            });
            self.end_header();
            let head = format!("if {}", leads_into(&segment[..1]));
            match lines.beside(&head) {
                Some(line) => self.out.push(line),
                None => self.out.block(&head, lines, ""),
            }
            self.way = way;
        }
    }

    fn instruction(&mut self, instruction: &Instruction) {
        match instruction {
            Instruction::Operation(operation) => return self.operation(operation),
            Instruction::If { test, then, otherwise, results } => return self.branch(test, [then, otherwise], results),
            Instruction::Return(value) => return self.return_value(value),
            Instruction::Checkpoint { .. } => return,
            _ => self.flush(),
        }
        self.end_header();
        match instruction {
            Instruction::Source(span) => self.out.append(quotation(&self.module.source.text, span.clone())),
            Instruction::Loop { label, body, .. } => self.repeat(*label, body),
            Instruction::Block { label, body } => {
                let (lines, name) = self.labelled(*label, false, |this| this.region(body));
                self.out.block(&name, lines, "");
            }
            Instruction::Try { body, handler, otherwise } => self.attempt(body, handler, otherwise),
            Instruction::Apart(body) => self.apart(body),
            Instruction::Section { is_busy, body } => {
                self.is_busy = *is_busy;
                let mut lines = Lines::from_iter([self.import()]);
                lines.append(self.region(body));
                self.out.block("", lines, "");
            }
            Instruction::Jump(jump) => {
                let jump = self.jump(*jump);
                self.out.push(jump + ";");
            }
            _ => {}
        }
    }

    fn return_value(&mut self, value: &Operand) {
        self.nest(&[value]);
        self.flush();
        let value = self.operand(value);
        let value = if self.result.is_numeric() { value } else { value.exactly(self.result) };
        self.statement(format!("return {}({});", if self.function.is_pure { "Some" } else { "Ok" }, value.text));
    }

    fn branch(&mut self, test: &Operand, arms: [&Region; 2], results: &[Value]) {
        let (test, mut nested) = match self.way.take() {
            Some(way) => (Code::new(way, Type::Bool), Nested::default()),
            None => {
                let nested = self.nest(&[test]);
                (self.operand(test), nested)
            }
        };
        let (types, place): (Vec<_>, _) =
            (results.iter().map(|result| self.function.types[result.0 as usize]).collect(), self.place);
        let mut places_after = Vec::new();
        let [(mut then, first), (mut otherwise, second)] = arms.map(|arm| {
            self.place = place;
            let written = self.region_giving(arm, &types);
            places_after.extend((!arm.diverges()).then_some(self.place));
            arm.for_each_operation(|operation| nested.add(operation));
            written
        });
        self.place = places_after
            .first()
            .copied()
            .flatten()
            .filter(|_| places_after.iter().all(|place| *place == places_after[0]));
        let is_short =
            || types[0] == Type::Bool || test.text.len() + first[0].text.len() + second[0].text.len() <= LONGEST_CHOICE;
        if let [result] = results
            && then.is_empty()
            && otherwise.is_empty()
            && is_short()
        {
            let (first, second) = (&first[0], &second[0]);
            let joined = |sign, next: &Code, precedence| {
                (format!("{} {sign} {}", test.within(precedence), next.within(precedence)), precedence)
            };
            let (text, precedence) = match (first.text.as_str(), second.text.as_str()) {
                (_, "false") => joined("&&", first, Precedence::And),
                ("true", _) => joined("||", second, Precedence::Or),
                (first, second) => {
                    (format!("if {} {{ {first} }} else {{ {second} }}", test.within(Precedence::Or)), Precedence::Block)
                }
            };
            let name = if types[0] == Type::Bool { "holds" } else { "value" };
            return self.give(*result, Code { precedence, ..Code::new(text, types[0]) }, nested, name.to_owned());
        }
        self.flush();
        self.end_header();
        let (mut head, mut tail) = (format!("if {}", test.within(Precedence::Or)), "");
        if !results.is_empty() {
            let joined = |parts: Vec<String>| if let [only] = &parts[..] { only.clone() } else { tuple(parts) };
            for (lines, given) in [(&mut then, first), (&mut otherwise, second)] {
                lines.give(joined(given.into_iter().map(|code| code.text).collect()));
            }
            let names = results
                .iter()
                .zip(types)
                .map(|(result, of)| self.bind(*result, if of == Type::Bool { "holds" } else { "value" }));
            (head, tail) = (format!("let {} = {head}", joined(names.collect())), ";");
        }
        if let Some(line) = then.beside(&head).filter(|_| otherwise.is_empty()) {
            return self.out.push(line);
        }
        self.out.block(&head, then, "");
        if results.is_empty() && arms[0].diverges() && otherwise.sole_branch().is_none() {
            self.out.append(otherwise);
        } else if !otherwise.is_empty() {
            self.out.otherwise(otherwise, tail);
        }
    }

    /// Also gives the label, if it needs one.
    fn labelled(&mut self, label: Label, is_loop: bool, write: impl FnOnce(&mut Self) -> Lines) -> (Lines, String) {
        self.enclosures.push(Enclosure::Labelled { label, is_loop, is_named: false });
        self.place = self.place.filter(|_| !is_loop);
        let lines = write(self);
        self.place = None;
        let is_named = matches!(self.enclosures.pop(), Some(Enclosure::Labelled { is_named: true, .. }));
        (lines, if is_named { format!("{}:", label_name(label, is_loop)) } else { String::new() })
    }

    fn repeat(&mut self, label: Label, body: &Region) {
        let (lines, name) = self.labelled(label, true, |this| {
            let write = |this: &mut Self| {
                this.header = Some(Header { label, conditions: Vec::new() });
                this.instructions(body);
                this.flush();
            };
            this.scoped(write).0
        });
        let conditions = self.headers.remove(&label).unwrap_or_default();
        let head = if conditions.is_empty() { "loop".to_owned() } else { format!("while {}", conditions.join(" && ")) };
        self.out.block(&format!("{name} {head}"), lines, "");
    }

    pub fn poll(&mut self, poll: Code) {
        self.place = None;
        match &mut self.header {
            Some(header) => header.conditions.push(poll.text),
            None => self.statement(poll.text + ";"),
        }
    }

    /// `names` are for what it gives if it does not fail. With none, it is a `bool`.
    pub fn break_unless(&mut self, label: Label, names: Vec<String>, test: Code) {
        let pattern = match &names[..] {
            [] => None,
            [only] => Some(format!("let Some({only}) = {}", test.text)),
            _ => Some(format!("let Some({}) = {}", tuple(names), test.text)),
        };
        if let Some(header) = self.header.as_mut().filter(|header| header.label == label) {
            return header.conditions.push(pattern.unwrap_or_else(|| test.within(Precedence::And)));
        }
        let jump = self.jump(Jump::Break(label));
        self.statement(match pattern {
            Some(pattern) => format!("{pattern} else {{ {jump} }};"),
            None => format!("if !{} {{ {jump} }}", test.within(Precedence::Prefix)),
        });
    }

    fn jump(&mut self, jump: Jump) -> String {
        let (word, target) = match jump {
            Jump::Break(label) => ("break", Some(label)),
            Jump::Continue(label) => ("continue", Some(label)),
            Jump::Return(_) => ("return", None),
        };
        for (depth, enclosure) in self.enclosures.iter_mut().rev().enumerate() {
            match enclosure {
                Enclosure::Labelled { label, is_loop: true, .. } if Some(*label) == target && depth == 0 => {
                    return word.to_owned();
                }
                Enclosure::Labelled { label, is_loop, is_named } if Some(*label) == target => {
                    *is_named = true;
                    return format!("{word} {}", label_name(*label, *is_loop));
                }
                Enclosure::Labelled { .. } => {}
                Enclosure::Closure(jumps) => {
                    let number = jumps
                        .iter()
                        .position(|known| *known == jump)
                        .unwrap_or_else(|| (jumps.push(jump), jumps.len() - 1).1);
                    return format!("return Ok(Ending::Jump({number}))");
                }
            }
        }
        let Jump::Return(slot) = jump else { unreachable!("the verifier has found its label") };
        format!("return Ok({}.take())", self.slots[slot.0 as usize])
    }

    /// Gives `let ending = function(|| …)`, and the arms of a `match` that carry on its jumps.
    fn closure(&mut self, function: &str, body: &Region) -> (Lines, Lines) {
        self.enclosures.push(Enclosure::Closure(Vec::new()));
        let mut lines = self.region(body);
        if !body.diverges() {
            lines.push("Ok(Ending::Finished)");
        }
        let Some(Enclosure::Closure(jumps)) = self.enclosures.pop() else { unreachable!("it was just pushed") };
        self.place = None;
        let mut call = Lines::default();
        call.block(
            &format!("let ending = {function}(||"),
            lines,
            if function == "apart" { ")?;" } else { ").catch(py)?;" },
        );
        (
            call,
            jumps
                .into_iter()
                .zip(0..)
                .map(|(jump, number)| format!("Ending::Jump({number}) => {},", self.jump(jump)))
                .collect(),
        )
    }

    fn apart(&mut self, body: &Region) {
        let (call, mut arms) = self.closure("apart", body);
        self.out.append(call);
        if !arms.is_empty() {
            arms.push("_ => {}");
            self.out.block("match ending", arms, "");
        }
    }

    fn attempt(&mut self, body: &Region, handler: &Region, otherwise: &Region) {
        let (mut call, mut arms) = self.closure("attempt", body);
        if let [None, None] = [handler, otherwise].map(|region| last_point(&region.instructions)) {
            self.out.append(call);
        } else {
            call.push("ending");
            self.out.block(&format!("let ending = if {}", leads_into(&body.instructions)), call, "");
            let later =
                format!("if {} {{ Ending::Raised }} else {{ Ending::Finished }}", leads_into(&handler.instructions));
            self.out.otherwise(Lines::from_iter([later]), ";");
        }
        let [handler, otherwise] = [handler, otherwise].map(|region| {
            let lines = self.region(region);
            self.place = None;
            lines
        });
        if arms.is_empty() {
            self.out.block("if let Ending::Raised = ending", handler, "");
            if !otherwise.is_empty() {
                self.out.otherwise(otherwise, "");
            }
        } else {
            arms.block("Ending::Raised =>", handler, "");
            if otherwise.is_empty() {
                arms.push("_ => {}")
            } else {
                arms.block("_ =>", otherwise, "")
            }
            self.out.block("match ending", arms, "");
        }
    }
}

fn label_name(label: Label, is_loop: bool) -> String {
    format!("'{}_{}", if is_loop { "rounds" } else { "block" }, label.0)
}
