//! Whole-program type inference. Its answers are guesses: they choose which guards to emit, and a wrong one costs time.
//!
//! Every variable, attribute and function result has one type, which grows until nothing changes.

mod annotations;
mod calls;
mod classes;
mod flow;
mod lattice;
mod library;
mod observed;
mod operators;
mod python2;

use std::collections::{HashMap, HashSet};

use ophid_frontend::hir::{Expr, Function, LocalId, Stmt};

use crate::{Unit, Units};
pub use classes::{Classes, Whereabouts};
pub use flow::constant as constant_type;
pub use lattice::{Kinds, Object, Type};
pub use operators::{comparison_method, operator_method};

/// Each round carries a type at least one call further.
const MOST_ROUNDS: usize = 10;

/// Where values are kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Place<'a> {
    Local(Unit, LocalId),
    Global(usize, &'a str),
    /// Of an instance of this class or of a subclass, or else of an object whose class is not known.
    Field(Option<Unit>, &'a str),
    /// Of a class.
    Member(Unit, &'a str),
    Result(Unit),
    /// What a function adds to the container that it is given.
    Added(Unit, LocalId),
}

pub struct Types<'a> {
    pub units: Units<'a>,
    places: HashMap<Place<'a>, Type>,
    /// The names that each module assigns.
    globals: HashSet<(usize, &'a str)>,
    /// These take no notice of what is unknown.
    annotated: HashSet<Place<'a>>,
    /// The expression that makes each function, and the unit in which that stands.
    makers: HashMap<Unit, (Unit, &'a Function)>,
    pub classes: Classes<'a>,
    class_names: HashMap<String, Unit>,
    expressions: HashMap<*const Expr, Type>,
    /// What each augmented assignment finds in its target.
    updated: HashMap<*const Stmt, Type>,
    has_other_numbers: bool,
    pub is_python2: bool,
    phase: Phase,
    has_changed: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Phase {
    /// A place to which nothing has flowed gives nothing.
    Hopeful,
    /// It gives what is unknown: its values come from where inference cannot see.
    Wary,
    Recording,
}

pub fn infer(units: Units) -> Types {
    let mut types = Types {
        units,
        places: HashMap::new(),
        globals: units.assigned_globals(),
        annotated: HashSet::new(),
        makers: HashMap::new(),
        classes: Classes::default(),
        class_names: observed::class_names(units),
        expressions: HashMap::new(),
        updated: HashMap::new(),
        has_other_numbers: units
            .0
            .iter()
            .flat_map(|module| &module.hir.imports)
            .any(|import| library::makes_other_numbers(&import.module)),
        is_python2: units.0.iter().any(|module| module.is_python2()),
        phase: Phase::Hopeful,
        has_changed: false,
    };
    for (phase, rounds) in [(Phase::Hopeful, MOST_ROUNDS), (Phase::Wary, MOST_ROUNDS / 2), (Phase::Recording, 1)] {
        types.phase = phase;
        for _ in 0..rounds {
            units.all().for_each(|unit| flow::follow(&mut types, unit));
            if !std::mem::take(&mut types.has_changed) {
                break;
            }
        }
    }
    types
}

impl<'a> Types<'a> {
    pub fn of(&self, expr: &Expr) -> Type {
        self.expressions.get(&std::ptr::from_ref(expr)).cloned().unwrap_or_else(Type::unknown)
    }

    /// What an augmented assignment finds in its target.
    pub fn updated_by(&self, stmt: &Stmt) -> Type {
        self.updated.get(&std::ptr::from_ref(stmt)).cloned().unwrap_or_else(Type::unknown)
    }

    pub fn of_local(&self, unit: Unit, local: LocalId) -> Type {
        self.observed_local(unit, local, self.read(Place::Local(unit, local)))
    }

    /// Whether the program shows any sign of numbers that are neither integers nor floats.
    pub fn has_other_numbers(&self) -> bool {
        self.has_other_numbers
    }

    /// Whether the module has a `from … import *`, which may hide any builtin.
    pub fn imports_all(&self, module: usize) -> bool {
        self.units.0[module].hir.imports.iter().any(|import| import.names == ["*"])
    }

    pub fn maker(&self, unit: Unit) -> Option<&'a Function> {
        self.makers.get(&unit).map(|(_, function)| *function)
    }

    fn held(&self, place: Place<'a>) -> Type {
        self.places.get(&place).cloned().unwrap_or_default()
    }

    fn read(&self, place: Place<'a>) -> Type {
        self.or_unknown(self.held(place))
    }

    fn or_unknown(&self, found: Type) -> Type {
        if found.is_empty() && self.phase >= Phase::Wary { found.or(&Type::unknown()) } else { found }
    }

    fn write(&mut self, place: Place<'a>, value: &Type) {
        let mut value = value.trimmed();
        if self.annotated.contains(&place) {
            value.kinds = value.kinds.without(Kinds::UNKNOWN);
        }
        self.has_changed |= !self.places.contains_key(&place);
        let held = self.places.entry(place).or_default();
        let grown = held.clone().or(&value).trimmed();
        self.has_changed |= *held != grown;
        *held = grown;
    }
}
