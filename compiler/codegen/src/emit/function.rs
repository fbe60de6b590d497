//! One scope as one Rust function.

use std::collections::{HashMap, HashSet};

use ophid_frontend::hir::ScopeId;
use ophid_optimiser::mir::{Function, Instruction, Label, Type, Value};
use ophid_optimiser::{Form, Signature};
use ophid_optimiser::{Place, Places};

use super::control::{Enclosure, Header};
use super::module::Module;
use super::names::Names;
use super::operands::{Code, rust_type};
use super::operations::Waiting;
use super::text::{Lines, list, tame, tuple};

/// The state of writing one function.
pub struct Writer<'a, 'm> {
    pub module: &'a mut Module<'m>,
    pub function: &'m Function,
    pub result: Type,
    pub is_busy: bool,
    pub is_resumable: bool,
    pub names: Names,
    /// Rust's names for the slots, the loops and the cells of the closure.
    pub slots: Vec<String>,
    pub loops: Vec<String>,
    pub free: Vec<String>,
    /// The names that are given back at the end of their regions.
    pub temporaries: Vec<String>,
    /// How often each value is used.
    pub uses: Vec<u32>,
    /// The values that the instructions of the present region take directly.
    pub nestable: HashSet<Value>,
    pub waiting: Vec<Waiting>,
    pub codes: HashMap<Value, Code>,
    pub enclosures: Vec<Enclosure>,
    pub header: Option<Header>,
    /// The conditions of the loops whose headers are complete.
    pub headers: HashMap<Label, Vec<String>>,
    /// In a generator, the variable that says which arm of the next `if` to enter.
    pub way: Option<String>,
    pub places: &'m Places,
    /// Where the frame is known to be.
    pub place: Option<Place>,
    pub out: Lines,
}

pub fn emit(module: &mut Module, id: ScopeId) -> Lines {
    let (scope, compiled) = (module.source.hir.scope(id), &module.scopes[id.0 as usize]);
    let (function, name, mut names) = (&compiled.function, module.name(id).to_owned(), Names::for_variables());
    let mut lines = Lines::from_iter([format!(
        "/// {}:{}  {}",
        tame(&module.source.path),
        scope.header_line,
        tame(&scope.qualname)
    )]);
    let mut writer = Writer {
        function,
        result: if let Form::Typed(signature) | Form::Pure(signature) = &compiled.form {
            signature.result
        } else {
            Type::Owned
        },
        is_busy: compiled.is_busy,
        is_resumable: compiled.form == Form::Resumable,
        free: scope.free.iter().map(|name| names.claim(name)).collect(),
        slots: function.slots.iter().map(|slot| names.claim(&slot.name)).collect(),
        loops: (0..function.loops).map(|_| names.claim("rounds")).collect(),
        temporaries: Vec::new(),
        uses: function.count_uses(),
        nestable: HashSet::new(),
        waiting: Vec::new(),
        codes: HashMap::new(),
        enclosures: Vec::new(),
        header: None,
        headers: HashMap::new(),
        way: None,
        places: &compiled.places,
        place: None,
        out: Lines::default(),
        names,
        module,
    };
    let (mut body, plain) = (writer.prologue(), |more: &str| format!("fn {name}(py: &mut Running, {more}) -> Flow"));
    body.append(writer.region(&function.body).with_tail_expression());
    match &compiled.form {
        Form::Bytecode => unreachable!("nothing is made of it"),
        Form::Plain => lines.block(&plain("slots: Slots"), body, ""),
        Form::Resumable => {
            lines.push("#[inline(always)]");
            lines.block(&plain("state: &mut Resumption, slots: Slots"), body, "");
        }
        Form::Fused(sink) => {
            lines.push("#[inline(always)]");
            lines.block(&plain(&format!("slots: Slots, outlet: &mut Outlet<sink::{sink}>")), body, "");
        }
        Form::Pure(signature) => {
            let (parameters, result) =
                (writer.parameters(signature, "mut ", "<'a>"), with_lifetime(signature.result, "<'a>"));
            lines.push("#[inline(always)]");
            lines.block(
                &format!(
                    "fn {name}<'a>({}) -> Option<{result}>",
                    list(["py: &'a Py".to_owned(), "this: Callee<'a>".to_owned()].into_iter().chain(parameters))
                ),
                body,
                "",
            );
        }
        Form::Typed(signature) => {
            let (mut entry, parameters) = (Lines::default(), writer.parameters(signature, "", ""));
            entry.block(
                &format!(
                    "layout::{name}.enter(py, this, {}, |py, slots|",
                    tuple(writer.slots[..parameters.len()].to_vec())
                ),
                body,
                ")",
            );
            let result = if signature.result == Type::Owned {
                String::new()
            } else {
                format!("<{}>", rust_type(signature.result))
            };
            let parameters = list(["py: &mut Py".to_owned(), "this: Callee".to_owned()].into_iter().chain(parameters));
            lines.block(&format!("fn {name}({parameters}) -> Flow{result}"), entry, "");
        }
    }
    lines
}

fn with_lifetime(of: Type, lifetime: &str) -> String {
    format!("{}{}", rust_type(of), if of == Type::Borrowed { lifetime } else { "" })
}

impl Writer<'_, '_> {
    /// A name that is free until the end of the present region.
    pub fn temporary(&mut self, name: &str) -> String {
        let name = self.names.claim(name);
        self.temporaries.push(name.clone());
        name
    }

    pub fn import(&self) -> &'static str {
        if self.is_busy { "use inline::*;" } else { "use outline::*;" }
    }

    /// `mutable` goes before those that are assigned.
    fn parameters(&self, signature: &Signature, mutable: &str, lifetime: &str) -> Vec<String> {
        let is_assigned =
            |index: usize| self.function.body.any(&|it| it.written_slot().is_some_and(|slot| slot.0 as usize == index));
        let parameter = |(index, of): (usize, &Type)| {
            format!(
                "{}{}: {}",
                if is_assigned(index) { mutable } else { "" },
                self.slots[index],
                with_lifetime(*of, lifetime)
            )
        };
        signature.parameters.iter().enumerate().map(parameter).collect()
    }

    fn prologue(&self) -> Lines {
        let function = self.function;
        let variables = self.slots.iter().zip(&function.slots);
        let mut lines: Lines = if function.is_pure {
            let declare = |(name, slot): (&String, &ophid_optimiser::mir::SlotInfo)| {
                format!("let mut {name} = {}::default();", rust_type(slot.content))
            };
            variables.skip(function.parameters).map(declare).collect()
        } else {
            let declared = variables.map(|(name, slot)| {
                if slot.content.is_numeric() { format!("{name}: {}", rust_type(slot.content)) } else { name.clone() }
            });
            let loops = if self.loops.is_empty() { String::new() } else { format!("; {}", self.loops.join(", ")) };
            let has_sections = function.body.instructions.iter().any(|it| matches!(it, Instruction::Section { .. }));
            let has_slots = !self.slots.is_empty() || !self.loops.is_empty();
            let parts = [
                (!has_sections).then(|| self.import().to_owned()),
                has_slots.then(|| format!("locals!(slots => {}{loops});", list(declared))),
            ];
            let line = Vec::from_iter(parts.into_iter().flatten()).join(" ");
            (!line.is_empty()).then_some(line).into_iter().collect()
        };
        if !self.free.is_empty() {
            lines.push(format!(
                "let [{}] = {}.closure();",
                self.free.join(", "),
                if function.is_pure { "this" } else { "py" }
            ));
        }
        lines
    }
}
