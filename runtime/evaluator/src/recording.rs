//! Records what a program does, for `ophid profile`: how often each line runs, and what kinds of value it meets.
//!
//! Each process writes one file as it ends. That is a profile, but it has first lines in place of fingerprints.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use ophid_bytecode::profile::{self, FunctionProfile, Key, Kind, Profile, Seen};
use ophid_bytecode::{Op, Position, Reg};
use ophid_runtime::call::{Builtin, MethodDescriptor};
use ophid_runtime::memory::Locked;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytearray::ByteArray;
use ophid_runtime::types::bytes::Bytes;
use ophid_runtime::types::class::module_of;
use ophid_runtime::types::code::{Code, CodeKind};
use ophid_runtime::types::function::Function;
use ophid_runtime::types::int::IntRef;
use ophid_runtime::types::method::Method;
use ophid_runtime::types::module::Module;
use ophid_runtime::types::set::Set;
use ophid_runtime::types::{cell, float};

use crate::machine::Machine;
use crate::probes::{Probes, RECORDER, Recorder};

/// Of one body.
pub struct Record {
    code: Code,
    calls: Cell<u64>,
    /// By instruction.
    steps: Vec<Cell<u64>>,
    results: Vec<Sightings>,
    /// By register.
    variables: Vec<Sightings>,
}

#[derive(Default)]
struct Sightings {
    /// A bit for each [`Kind`].
    kinds: Cell<u16>,
    classes: RefCell<Vec<Obj<Class>>>,
}

static RECORDED: Locked<RefCell<Vec<Rc<Probes>>>> = Locked::new(RefCell::new(Vec::new()));

/// Call it before the program starts.
pub fn start_recording() {
    _ = RECORDER.set(Recorder { begin, step });
}

fn begin(code: &Code, probes: &Rc<Probes>) {
    ophid_runtime::process::at_the_end(finish);
    // What `exec` runs is in no module, and a loop may make any amount of it.
    if !code.filename.as_bytes().starts_with(b"<") {
        let blank = |count: usize| (0..count).map(|_| Sightings::default()).collect();
        let (steps, results) = (vec![Cell::new(0); probes.rows.len()], blank(probes.rows.len()));
        _ = probes.record.set(Record {
            code: code.clone(),
            calls: Cell::new(0),
            steps,
            results,
            variables: blank(code.variables.len()),
        });
        RECORDED.borrow_mut().push(probes.clone());
    }
}

fn kind_of(value: &Value) -> Kind {
    let is_defined = || {
        [
            value.downcast::<Function>().is_some(),
            value.downcast::<Class>().is_some(),
            value.downcast::<Module>().is_some(),
        ]
        .contains(&true)
            || value.downcast::<Method>().is_some()
            || value.downcast::<Builtin>().is_some()
            || value.downcast::<MethodDescriptor>().is_some()
    };
    match value {
        _ if value.as_small_int().is_some() => Kind::Int,
        _ if value.is_none() => Kind::None,
        _ if value.as_bool().is_some() => Kind::Bool,
        _ if value.exact::<Str>().is_some() => Kind::Str,
        _ if value.exact::<List>().is_some() => Kind::List,
        _ if value.exact::<Tuple>().is_some() => Kind::Tuple,
        _ if value.exact::<Dict>().is_some() => Kind::Dict,
        _ if is_defined() => Kind::Definition,
        _ if !value.class().is_native() => Kind::Instance,
        _ if let Some(int) = IntRef::exact(value) => match int.bit_length() {
            ..63 => Kind::Int,
            63..=64 => Kind::Wide,
            _ => Kind::Other,
        },
        _ if float::of(value).is_some() => Kind::Float,
        _ if value.exact::<Set>().is_some() => Kind::Set,
        _ if value.exact::<Bytes>().is_some() || value.exact::<ByteArray>().is_some() => Kind::Packed,
        _ if value.class().def().name() == "array.array" => Kind::Packed,
        _ => Kind::Other,
    }
}

impl Sightings {
    fn add(&self, value: &Value) {
        if value.is_unbound() {
            return;
        }
        let mut kind = kind_of(value);
        if kind == Kind::Instance {
            let classes = &mut *self.classes.borrow_mut();
            match classes.iter().any(|class| value.has_class(class)) {
                true => {}
                false if classes.len() < profile::MOST_CLASSES => classes.push(value.class()),
                false => kind = Kind::Other,
            }
        }
        self.kinds.set(self.kinds.get() | 1 << kind as u16);
    }

    fn seen(&self) -> Option<Seen> {
        let mut kinds =
            BTreeSet::from_iter(Kind::ALL.into_iter().filter(|kind| self.kinds.get() >> *kind as u16 & 1 == 1));
        let name =
            |class: &Obj<Class>| Some(format!("{}:{}", module_of(class)?.downcast::<Str>()?, class.qualname.get()));
        let names =
            Vec::from_iter(self.classes.borrow().iter().map(name).map(|it| it.filter(|name| profile::is_word(name))));
        kinds.extend(names.contains(&None).then_some(Kind::Other));
        kinds.remove(&Kind::Instance);
        (self.kinds.get() != 0).then(|| Seen { kinds, classes: names.into_iter().flatten().collect() })
    }
}

/// Whether its result is that of an expression, which goes by the instruction's position.
fn is_expression(op: &Op) -> bool {
    use Op::*;
    matches!(op, Attr { .. } | Item { .. } | SliceOf { .. } | Call { .. } | CallMethod { .. } | CallFound { .. })
        || matches!(op, Binary { is_in_place: false, .. } | LoadGlobal { .. } | LoadCell { .. } | LoadFree { .. })
        || matches!(op, Delegate { .. })
}

/// The registers that an instruction has written if it has led to this one, and has not raised.
fn written(op: Op, index: usize, next: usize) -> std::ops::Range<u16> {
    use Op::*;
    let one = |register: Reg| register.0..register.0 + 1;
    match op {
        Next { to, target, .. } if next <= index && target.0 as usize <= next => one(to),
        Unpack { to, .. } | UnpackStarred { to, .. } => to.first..to.first + to.count,
        _ if next < index || next > index + 2 => 0..0,
        Move { to, .. }
        | Attr { to, .. }
        | Item { to, .. }
        | SliceOf { to, .. }
        | Binary { to, .. }
        | Unary { to, .. } => one(to),
        Call { to, .. } | CallMethod { to, .. } | CallFound { to, .. } | Delegate { to, .. } => one(to),
        LoadGlobal { to, .. } | LoadCell { to, .. } | LoadFree { to, .. } => one(to),
        _ => 0..0,
    }
}

fn step(m: Machine, probes: &Probes, index: usize) {
    let Some(record) = probes.record.get() else { return };
    record.steps[index].set(record.steps[index].get() + 1);
    let note_variable = |register: u16| {
        let Some((variable, sightings)) = record.code.variables.iter().zip(&record.variables).nth(register.into())
        else {
            return;
        };
        let value = m.read(Reg(register));
        if !variable.is_cell || value.downcast::<cell::Cell>().is_none() {
            sightings.add(&value);
        }
    };
    let Some(previous) = m.program().stream.index_at(m.frame().place()).filter(|_| m.frame().place() != 0) else {
        record.calls.set(record.calls.get() + 1);
        return (0..record.code.parameters.count() as u16).for_each(note_variable);
    };
    let registers = match probes.instructions[previous] {
        Op::NextPair { first, second, .. } | Op::UnpackPair { first, second, .. } => {
            return [first.0, second.0].into_iter().for_each(note_variable);
        }
        op => written(op, previous, index),
    };
    if registers.len() == 1 {
        record.results[previous].add(&m.read(Reg(registers.start)));
    }
    registers.for_each(note_variable);
}

fn function_profile(probes: &Probes, record: &Record) -> FunctionProfile {
    let (first, mut function) =
        (record.code.first_line, FunctionProfile { calls: record.calls.get(), ..FunctionProfile::default() });
    let relative = |line: u32| line.saturating_sub(first);
    for (((op, row), steps), result) in
        probes.instructions.iter().zip(&probes.rows).zip(&record.steps).zip(&record.results)
    {
        if steps.get() > 0 && row.role != ophid_bytecode::positions::Role::Silent {
            *function.lines.entry(relative(row.position.line)).or_default() += steps.get();
        }
        let at =
            Position { line: relative(row.position.line), end_line: relative(row.position.end_line), ..row.position };
        let table: &mut BTreeMap<_, Seen> = match op {
            Op::Next { .. } => &mut function.items,
            _ if is_expression(op) && row.position.has_columns() => &mut function.values,
            _ => continue,
        };
        result.seen().into_iter().for_each(|seen| table.entry(at).or_default().merge(seen));
    }
    let named = record.code.variables.iter().zip(&record.variables).filter(|(variable, _)| !variable.is_hidden);
    for (variable, seen) in
        named.filter(|(it, _)| !it.is_cell).filter_map(|(variable, it)| Some((variable, it.seen()?)))
    {
        function.variables.entry(variable.name.to_string()).or_default().merge(seen);
    }
    function
}

fn finish() {
    let Some(folder) = std::env::var_os(profile::FOLDER_VARIABLE) else { return };
    let (mut profile, mut modules) = (Profile::default(), BTreeMap::new());
    for probes in RECORDED.borrow().iter() {
        let Some(record @ Record { code, .. }) = probes.record.get().filter(|record| record.calls.get() > 0) else {
            continue;
        };
        let module = modules
            .entry(code.filename.to_string())
            .or_insert_with(|| ophid_runtime::import::module_at(&code.filename));
        if let Some(module) = module.filter(|_| code.kind != CodeKind::Class) {
            let key =
                Key { module: module.to_owned(), name: code.qualname.to_string(), fingerprint: code.first_line.into() };
            profile.functions.entry(key).or_default().merge(function_profile(probes, record));
        }
    }
    let file = std::path::Path::new(&folder).join(std::process::id().to_string());
    if let Err(error) = std::fs::write(&file, profile.to_string()) {
        eprintln!("cannot write the profile to {}: {error}", file.display());
    }
}
