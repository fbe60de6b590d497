//! The text form, which `ophid emit --mir` prints and the tests of the passes compare.

use std::fmt::{self, Display, Formatter};

use super::{Exit, Failure, Function, Instruction, Jump, Operand, Region, Symbol, Type, Value};

impl Display for Type {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        out.write_str(&format!("{self:?}").to_lowercase())
    }
}

/// `LoadGlobal` as `load_global`.
fn snake_case(name: &str) -> String {
    let word = |letter: char| if letter.is_uppercase() { format!("_{}", letter.to_lowercase()) } else { letter.into() };
    name.chars().map(word).collect::<String>().split_off(1)
}

impl Display for Function {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let slot = |slot: &super::SlotInfo| match slot.content.is_numeric() {
            true => format!("${}: {}", slot.name, slot.content),
            false => format!("${}", slot.name),
        };
        writeln!(out, "fn {} [{}] {{", self.name, list(self.slots.iter().map(slot)))?;
        self.write_region(out, &self.body, 1)?;
        writeln!(out, "}}")
    }
}

fn list(items: impl IntoIterator<Item = String>) -> String {
    Vec::from_iter(items).join(", ")
}

impl Function {
    fn show(&self, operand: &Operand) -> String {
        match operand {
            Operand::Value(value) => format!("v{}", value.0),
            Operand::Kept(value) => format!("&v{}", value.0),
            Operand::Int(int) => int.to_string(),
            Operand::Float(float) => format!("{float:?}"),
            Operand::Bool(truth) => truth.to_string(),
            Operand::Constant(constant) => constant.to_string(),
            Operand::Data(text) => text.escape_debug().to_string(),
            Operand::Builtin(name) => format!("builtin {name}"),
            Operand::Free(index) => format!("free{index}"),
            Operand::Symbol(Symbol::Slot(slot)) => format!("${}", self.slot(*slot).name),
            Operand::Symbol(Symbol::Loop(depth)) => format!("for{depth}"),
            Operand::Symbol(Symbol::Global(name)) => name.clone(),
            Operand::Symbol(Symbol::Attribute(name)) => format!(".{name}"),
            Operand::Symbol(Symbol::Scope(scope)) => format!("scope{}", scope.0),
            Operand::Symbol(Symbol::Keywords(names)) => format!("({}=)", names.join("=, ")),
            Operand::Symbol(Symbol::Operator(op)) => snake_case(&format!("{op:?}")),
            Operand::Symbol(Symbol::Comparison(op)) => snake_case(&format!("{op:?}")),
            Operand::Symbol(Symbol::Word(word)) => (*word).to_owned(),
            Operand::Symbol(Symbol::Text(text)) => format!("{text:?}"),
            Operand::Symbol(Symbol::Number(number)) => number.to_string(),
        }
    }

    fn show_results(&self, results: &[Value]) -> String {
        let results = list(results.iter().map(|value| format!("v{}: {}", value.0, self.types[value.0 as usize])));
        if results.is_empty() { results } else { results + " = " }
    }

    fn show_exit(&self, exit: &Exit) -> String {
        let operands = list(exit.operands.iter().map(|(operand, _)| self.show(operand)));
        if operands.is_empty() { exit.instruction.to_string() } else { format!("{} with {operands}", exit.instruction) }
    }

    fn write_region(&self, out: &mut Formatter, region: &Region, depth: usize) -> fmt::Result {
        let indent = "    ".repeat(depth);
        for instruction in &region.instructions {
            let (head, titles): (String, &[&str]) = match instruction {
                Instruction::Source(_) => continue,
                Instruction::Operation(operation) => {
                    let operands = list(operation.operands.iter().map(|operand| self.show(operand)));
                    let failure = match &operation.failure {
                        Failure::Never => String::new(),
                        Failure::Exit(exit) => format!(" else exit {}", self.show_exit(exit)),
                        Failure::Miss => " else miss".to_owned(),
                        Failure::Break(label) => format!(" else break '{}", label.0),
                    };
                    let (results, name) =
                        (self.show_results(&operation.results), snake_case(&format!("{:?}", operation.op)));
                    (format!("{results}{name}({operands}){failure}"), &[])
                }
                Instruction::Checkpoint { exit, .. } => (format!("checkpoint {}", self.show_exit(exit)), &[]),
                Instruction::If { test, results, .. } => {
                    (format!("{}if {}", self.show_results(results), self.show(test)), &["else"])
                }
                Instruction::Loop { label, .. } => (format!("'{}: loop", label.0), &[]),
                Instruction::Block { label, .. } => (format!("'{}:", label.0), &[]),
                Instruction::Try { .. } => ("try".to_owned(), &["catch", "else"]),
                Instruction::Apart(_) => ("apart".to_owned(), &[]),
                Instruction::Section { is_busy, .. } => ((if *is_busy { "busy" } else { "once" }).to_owned(), &[]),
                Instruction::Jump(Jump::Break(label)) => (format!("break '{}", label.0), &[]),
                Instruction::Jump(Jump::Continue(label)) => (format!("continue '{}", label.0), &[]),
                Instruction::Jump(Jump::Return(slot)) => (format!("return {}", self.show(&(*slot).into())), &[]),
                Instruction::Return(value) => (format!("return {}", self.show(value)), &[]),
            };
            let regions = instruction.regions();
            let Some((first, others)) = regions.split_first() else {
                writeln!(out, "{indent}{head}")?;
                continue;
            };
            writeln!(out, "{indent}{head} {{")?;
            self.write_region(out, first, depth + 1)?;
            for (title, other) in titles.iter().zip(others).filter(|(_, other)| ***other != Region::default()) {
                writeln!(out, "{indent}}} {title} {{")?;
                self.write_region(out, other, depth + 1)?;
            }
            writeln!(out, "{indent}}}")?;
        }
        region.results.iter().try_for_each(|result| writeln!(out, "{indent}give {}", self.show(result)))
    }
}
