//! The program's classes, and what looking up an attribute finds.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use ophid_frontend::hir::LocalId;

use super::{Kinds, Object, Phase, Place, Type, Types, library};
use crate::specialise::Unit;

#[derive(Default)]
pub struct Classes<'a> {
    /// Each class, then those of the program that it derives from, nearest first.
    ancestors: HashMap<Unit, Vec<Unit>>,
    /// Those with a base from a library, such as an enum or a named tuple, which may make anything of their bodies.
    foreign: BTreeSet<Unit>,
    /// The attributes that are stored to what is surely an instance of each class.
    fields: HashMap<Unit, BTreeSet<&'a str>>,
    /// The classes that define each name.
    definers: BTreeMap<&'a str, BTreeSet<Unit>>,
}

impl<'a> Classes<'a> {
    pub(super) fn add_field(&mut self, class: Unit, name: &'a str) {
        self.fields.entry(class).or_default().insert(name);
    }

    /// How many attributes an instance is likely to get.
    pub fn field_count(&self, class: Unit) -> usize {
        self.ancestors(class).iter().filter_map(|it| self.fields.get(it)).flatten().collect::<BTreeSet<_>>().len()
    }

    fn ancestors(&self, class: Unit) -> &[Unit] {
        self.ancestors.get(&class).map_or(&[], Vec::as_slice)
    }

    pub fn is_foreign(&self, class: Unit) -> bool {
        self.ancestors(class).iter().any(|ancestor| self.foreign.contains(ancestor))
    }

    fn definers(&self, name: &str) -> impl Iterator<Item = Unit> {
        self.definers.get(name).into_iter().flatten().copied()
    }

    /// The first class that defines a name, among the ancestors of `class` after the `skipped` nearest.
    fn owner(&self, class: Unit, skipped: usize, name: &str) -> Option<Unit> {
        let definers = self.definers.get(name)?;
        self.ancestors(class).iter().skip(skipped).find(|ancestor| definers.contains(ancestor)).copied()
    }

    /// Also the subclasses that override it.
    fn owners(&self, class: Unit, name: &str) -> impl Iterator<Item = Unit> {
        let overriding = self.definers(name).filter(move |other| self.ancestors(*other).contains(&class));
        overriding.chain(self.owner(class, 0, name))
    }
}

impl<'a> Types<'a> {
    pub(super) fn define_class(&mut self, class: Unit, bases: &[Type]) {
        let mut ancestors = vec![class];
        for base in bases {
            if base.kinds.has(Kinds::UNKNOWN) && !base.external().is_some_and(library::is_plain_base) {
                self.classes.foreign.insert(class);
            }
            for object in &base.objects {
                if let Object::Class(base) = object {
                    let new = self.classes.ancestors(*base).iter().filter(|ancestor| !ancestors.contains(ancestor));
                    ancestors.extend(new.copied().collect::<Vec<_>>());
                }
            }
        }
        self.has_changed |= self.classes.ancestors(class) != ancestors;
        self.classes.ancestors.insert(class, ancestors);
    }

    pub(super) fn define_member(&mut self, class: Unit, name: &'a str, value: &Type) {
        self.classes.definers.entry(name).or_default().insert(class);
        self.write(Place::Member(class, name), value);
        let takes_class = ["__new__", "__init_subclass__", "__class_getitem__"].contains(&name);
        for object in &value.objects {
            let (function, receiver) = match *object {
                Object::Function(function) | Object::Property(function) if !takes_class => {
                    (function, Object::Instance(class))
                }
                Object::Function(function) | Object::ClassMethod(function) => (function, Object::Class(class)),
                _ => continue,
            };
            if self.units.scope(function).parameters.positional > 0 {
                self.write(Place::Local(function, LocalId(0)), &receiver.into());
            }
        }
    }

    pub(super) fn store_attribute(&mut self, object: &Type, name: &'a str, value: &Type) {
        for target in &object.objects {
            match *target {
                Object::Class(class) => self.define_member(class, name, value),
                Object::Module(module) => self.write(Place::Global(module, name), value),
                _ => {}
            }
        }
        if let [class] = object.instances().collect::<Vec<_>>()[..]
            && self.phase == Phase::Recording
        {
            self.classes.add_field(class, name);
        }
        if object.instances().next().is_some() || object.kinds.has(Kinds::UNKNOWN) {
            self.write(Place::Field(name), value);
        }
    }

    /// What the classes of these instances hold under a name. An unknown object may be of any class that has it.
    pub fn members(&self, object: &Type, name: &'a str) -> Type {
        let mut owners: BTreeSet<Unit> =
            object.instances().flat_map(|class| self.classes.owners(class, name)).collect();
        if object.kinds.has(Kinds::UNKNOWN) && object.external().is_none() && !library::is_common_method(name) {
            owners.extend(self.classes.definers(name));
        }
        owners.into_iter().map(|owner| self.member(owner, name)).collect()
    }

    /// The `__init__` that a call of exactly this class runs.
    pub fn initializer(&self, class: Unit) -> Type {
        self.classes.owner(class, 0, "__init__").map(|owner| self.member(owner, "__init__")).unwrap_or_default()
    }

    fn member(&self, owner: Unit, name: &'a str) -> Type {
        let held = self.held(Place::Member(owner, name));
        if self.classes.is_foreign(owner) && !held.kinds.has(Kinds::DEFINED) { Type::unknown() } else { held }
    }

    pub(super) fn attribute(&self, object: &Type, name: &'a str) -> Type {
        let mut found = self.bind(self.members(object, name), true);
        if object.instances().next().is_some() || object.kinds.has(Kinds::UNKNOWN) && object.external().is_none() {
            found.add(&self.held(Place::Field(name)));
        }
        for owner in &object.objects {
            found.add(&match *owner {
                Object::Instance(class) if name == "__class__" => Object::Class(class).into(),
                Object::Class(class) => {
                    self.bind(self.classes.owners(class, name).map(|owner| self.member(owner, name)).collect(), false)
                }
                Object::Super(class) if let Some(owner) = self.classes.owner(class, 1, name) => {
                    self.bind(self.member(owner, name), true)
                }
                Object::Module(module) => self.module_member(module, name),
                Object::External(ref path) => library::member(path, name),
                _ => continue,
            });
        }
        self.or_unknown(found)
    }

    pub(super) fn module_member(&self, module: usize, name: &'a str) -> Type {
        let submodule = self.units.module_named(&format!("{}.{name}", self.units.0[module].name));
        submodule.map_or_else(|| self.held(Place::Global(module, name)), |module| Object::Module(module).into())
    }

    /// The descriptor protocol.
    fn bind(&self, mut members: Type, through_instance: bool) -> Type {
        let objects = std::mem::take(&mut members.objects);
        members.kinds = members.kinds.without(Kinds::DEFINED);
        let bound = objects.into_iter().map(|member| match member {
            Object::Function(function) if through_instance => Object::Bound(function).into(),
            Object::Property(getter) if through_instance => self.held(Place::Result(getter)),
            Object::ClassMethod(function) => Object::Bound(function).into(),
            Object::StaticMethod(function) => Object::Function(function).into(),
            other => other.into(),
        });
        bound.chain([members]).collect()
    }
}
