//! What a profile has seen, which takes the place of what inference would guess.

use std::collections::HashMap;

use ophid_bundle::profiles::{Kind, Seen};
use ophid_frontend::hir::{Expr, ExprKind, LocalId, Position, ScopeKind, Variable};

use super::{Kinds, Object, Type, Types};
use crate::units::{Unit, Units};

/// Each class, by what a profile calls it.
pub(super) fn class_names(units: Units) -> HashMap<String, Unit> {
    let classes = units.all().filter(|unit| units.scope(*unit).kind == ScopeKind::Class);
    classes.map(|class| (format!("{}:{}", units.0[class.module].name, units.scope(class).qualname), class)).collect()
}

fn kinds_of(kind: Kind) -> Kinds {
    match kind {
        Kind::Int => Kinds::INT,
        Kind::Wide => Kinds::INT | Kinds::WIDE,
        Kind::Float => Kinds::FLOAT,
        Kind::Bool => Kinds::BOOL,
        Kind::None => Kinds::NONE,
        Kind::Str => Kinds::STR,
        Kind::List => Kinds::LIST,
        Kind::Tuple => Kinds::TUPLE,
        Kind::Dict => Kinds::DICT,
        Kind::Set => Kinds::SET,
        Kind::Packed => Kinds::PACKED,
        Kind::Definition => Kinds::default(),
        Kind::Instance | Kind::Other => Kinds::OTHER,
    }
}

impl Types<'_> {
    /// A profile does not tell which function or class a value is, nor what a container holds. Those stay as inferred.
    fn refined(&self, mut guess: Type, seen: Option<&Seen>) -> Type {
        let Some(seen) = seen else { return guess };
        let has_definitions = seen.kinds.contains(&Kind::Definition);
        guess.objects.retain(|object| has_definitions && !matches!(object, Object::Instance(_)));
        let kept = match guess.objects.is_empty() {
            true if has_definitions => Kinds::UNKNOWN,
            true => Kinds::default(),
            false => guess.kinds.among(Kinds::DEFINED | Kinds::UNKNOWN),
        };
        guess.kinds = seen.kinds.iter().fold(kept, |all, kind| all | kinds_of(*kind));
        for class in &seen.classes {
            guess
                .add(&self.class_names.get(class).map_or(Kinds::OTHER.into(), |class| Object::Instance(*class).into()));
        }
        guess
    }

    fn relative(&self, unit: Unit, at: Position) -> Position {
        let line = |line: u32| line.saturating_sub(self.units.scope(unit).first_line);
        Position { line: line(at.line), end_line: line(at.end_line), ..at }
    }

    pub(super) fn observed_local(&self, unit: Unit, local: LocalId, guess: Type) -> Type {
        // A caller may ask for the receiver of a method that has no parameter.
        let local = self.units.scope(unit).locals.get(local.0 as usize);
        self.refined(
            guess,
            self.units.profile(unit).zip(local).and_then(|(profile, it)| profile.variables.get(&it.name)),
        )
    }

    /// For the attribute or the item at this position.
    pub(super) fn observed_at(&self, unit: Unit, at: Position, guess: Type) -> Type {
        self.refined(guess, self.units.profile(unit).and_then(|profile| profile.values.get(&self.relative(unit, at))))
    }

    pub(super) fn observed(&self, unit: Unit, expr: &Expr, guess: Type) -> Type {
        use ExprKind::*;
        let Some(profile) = self.units.profile(unit) else { return guess };
        let guess = match &expr.kind {
            Load { variable: Variable::Local(local), .. } if !self.units.scope(unit).local(*local).is_cell => {
                self.observed_local(unit, *local, guess)
            }
            Load { .. } | Attribute { .. } | Item { .. } | Call { .. } | Binary { .. } | Await(_) | YieldFrom(_) => {
                self.observed_at(unit, expr.position(), guess)
            }
            _ => guess,
        };
        match profile.items.get(&self.relative(unit, expr.position())) {
            Some(seen) => guess.clone().with_items(self.refined(guess.items(), Some(seen))),
            None => guess,
        }
    }
}
