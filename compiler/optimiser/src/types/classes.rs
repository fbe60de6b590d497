//! The program's classes, and what looking up an attribute finds.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use ophid_frontend::hir::LocalId;

use super::{Kinds, Object, Phase, Place, Type, Types, library, python2};
use crate::Unit;

/// What a class derives from outside the program. A later one prevails.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Family {
    /// Nothing but `object`.
    Own,
    /// A base that leaves the body of the class as it is written.
    Library,
    NamedTuple,
    Enum,
    /// One that may make anything of the body.
    Foreign,
}

/// Where an attribute is expected to be, so that reading it runs no code but a getter's.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Whereabouts {
    Instance,
    NamedTuple,
    Class,
    Module,
    Property(Unit),
}

#[derive(Default)]
pub struct Classes<'a> {
    /// Each class, then those of the program that it derives from, nearest first.
    ancestors: HashMap<Unit, Vec<Unit>>,
    /// By its own bases alone.
    families: HashMap<Unit, Family>,
    /// The attributes that are stored to what is surely an instance of each class.
    fields: HashMap<Unit, BTreeSet<&'a str>>,
    /// The classes that define each name.
    definers: BTreeMap<&'a str, BTreeSet<Unit>>,
    /// The fields of all that `collections.namedtuple` makes.
    pub(super) tuple_fields: BTreeSet<&'a str>,
    /// The classes to whose instances each name is stored.
    holders: HashMap<&'a str, BTreeSet<Option<Unit>>>,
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

    pub(super) fn family(&self, class: Unit) -> Family {
        self.ancestors(class).iter().filter_map(|it| self.families.get(it).copied()).max().unwrap_or(Family::Own)
    }

    /// Whether it has no metaclass, and no behaviour but what the program shows.
    pub fn is_self_contained(&self, class: Unit) -> bool {
        self.family(class) == Family::Own
    }

    /// Where the attribute of such an object may have been stored.
    fn holders(&self, object: &Type, name: &str) -> Vec<Option<Unit>> {
        let is_unknown = object.kinds.has(Kinds::UNKNOWN) && object.external().is_none();
        let is_related = |holder: Option<Unit>, class| {
            holder
                .is_none_or(|holder| self.ancestors(class).contains(&holder) || self.ancestors(holder).contains(&class))
        };
        let all = self.holders.get(name).into_iter().flatten().copied();
        all.filter(|holder| is_unknown || object.instances().any(|class| is_related(*holder, class))).collect()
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
    pub(super) fn define_class(&mut self, class: Unit, bases: &[Type], has_keywords: bool) {
        let has_metaclass =
            has_keywords || self.classes.definers("__metaclass__").any(|it| it == class) && self.is_python2;
        let (mut ancestors, mut family) = (vec![class], if has_metaclass { Family::Library } else { Family::Own });
        for base in bases {
            if base.kinds.has(Kinds::UNKNOWN) {
                family = family.max(base.external().map_or(Family::Foreign, library::family));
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
        self.classes.families.insert(class, family);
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
        let unknown = object.kinds.has(Kinds::UNKNOWN) && object.instances().next().is_none();
        object
            .instances()
            .map(Some)
            .chain(unknown.then_some(None))
            .for_each(|holder| self.write_field(holder, name, value));
    }

    pub(super) fn write_field(&mut self, holder: Option<Unit>, name: &'a str, value: &Type) {
        self.classes.holders.entry(name).or_default().insert(holder);
        self.write(Place::Field(holder, name), value);
    }

    /// The container in this attribute has gained something.
    pub(super) fn enlarge_field(&mut self, object: &Type, name: &'a str, addition: &Type) {
        self.classes
            .holders(object, name)
            .into_iter()
            .for_each(|holder| self.write(Place::Field(holder, name), addition));
    }

    /// What has been stored in an attribute of these instances.
    pub fn field(&self, object: &Type, name: &str) -> Type {
        let Some((name, _)) = self.classes.holders.get_key_value(name) else { return Type::default() };
        self.classes.holders(object, name).into_iter().map(|holder| self.held(Place::Field(holder, name))).collect()
    }

    /// Whether the attribute is most likely to be a field of a named tuple.
    pub fn may_be_named_tuple(&self, object: &Type, name: &str) -> bool {
        let is_declared =
            |holder: &Option<Unit>| holder.is_some_and(|class| self.classes.family(class) == Family::NamedTuple);
        let holders = self.classes.holders(object, name);
        holders.iter().all(is_declared) && (!holders.is_empty() || self.classes.tuple_fields.contains(name))
    }

    /// `None` unless the evidence is strong.
    pub fn whereabouts(&self, object: &Type, name: &str) -> Option<Whereabouts> {
        let is_plain_member = |held: Type| {
            !held.is_empty() && held.objects.iter().all(|it| matches!(it, Object::Class(_) | Object::Instance(_)))
        };
        match object.sole_object() {
            Some(Object::Module(_)) => return Some(Whereabouts::Module),
            Some(Object::External(path)) => return (&**path == "math").then_some(Whereabouts::Module),
            Some(Object::Class(class)) if self.classes.family(*class) != Family::Foreign => {
                let held = self.member(self.classes.owner(*class, 0, name)?, name);
                let is_descriptor = held.kinds.has(Kinds::UNKNOWN) || !self.special(&held, "__get__").is_empty();
                return (!is_descriptor && is_plain_member(held)).then_some(Whereabouts::Class);
            }
            _ => {}
        }
        let family = object.instances().map(|class| self.classes.family(class)).max()?;
        let has_hook = ["__getattr__", "__getattribute__", "__setattr__"]
            .iter()
            .any(|hook| !self.special(object, hook).is_empty());
        if family > Family::NamedTuple || has_hook || object.instances().count() < object.objects.len() {
            return None;
        }
        let (members, holders) = (self.members(object, name), self.classes.holders(object, name));
        let is_declared = holders.iter().any(|holder| self.annotated.contains(&Place::Field(*holder, name)));
        match (members.sole_object(), holders.iter().flatten().next()) {
            (Some(Object::Property(getter)), _) => Some(Whereabouts::Property(*getter)),
            _ if !members.objects.is_empty() || members.kinds.has(Kinds::UNKNOWN) && !is_declared => None,
            (_, Some(_)) => {
                Some(if family == Family::NamedTuple { Whereabouts::NamedTuple } else { Whereabouts::Instance })
            }
            (_, None) => (!members.is_empty()).then_some(Whereabouts::Class),
        }
    }

    /// What the classes of these instances hold under a name. An unknown object may be of any class that has it.
    pub fn members(&self, object: &Type, name: &str) -> Type {
        let mut owners: BTreeSet<Unit> =
            object.instances().flat_map(|class| self.classes.owners(class, name)).collect();
        if object.kinds.has(Kinds::UNKNOWN) && object.external().is_none() && !library::is_common_method(name) {
            owners.extend(self.classes.definers(name));
        }
        owners.into_iter().map(|owner| self.member(owner, name)).collect()
    }

    /// The attributes of a new instance, if a call with so many arguments is likely to do no more than store them.
    pub fn stored_by_constructor(&self, class: Unit, arguments: usize) -> Option<Vec<String>> {
        let initializer = Some(self.initializer(class)).filter(|_| self.classes.is_self_contained(class))?;
        if let Some(Object::Function(initializer)) = initializer.sole_object() {
            let scope =
                Some(self.units.scope(*initializer)).filter(|scope| scope.parameters.count() == arguments + 1)?;
            return Some(crate::recipe::of(scope)?.into_iter().map(|(name, _)| name).collect());
        }
        // A dataclass, whose fields have no defaults but constants.
        let is_declared = |name: &&&str| self.annotated.contains(&Place::Field(Some(class), name));
        let is_plain =
            |name: &&&str| is_declared(name) && !self.held(Place::Member(class, name)).kinds.has(Kinds::UNKNOWN);
        let fields = self
            .classes
            .fields
            .get(&class)
            .filter(|_| initializer.is_empty() && self.classes.ancestors(class).len() == 1)?;
        (fields.len() == arguments && fields.iter().all(|name| is_plain(&name)))
            .then(|| fields.iter().map(|name| (*name).to_owned()).collect())
    }

    /// The `__init__` that a call of exactly this class runs.
    pub(super) fn initializer(&self, class: Unit) -> Type {
        self.classes.owner(class, 0, "__init__").map(|owner| self.member(owner, "__init__")).unwrap_or_default()
    }

    fn member(&self, owner: Unit, name: &str) -> Type {
        let Some((name, _)) = self.classes.definers.get_key_value(name) else { return Type::default() };
        let held = self.held(Place::Member(owner, name));
        match self.classes.family(owner) {
            _ if held.kinds.has(Kinds::DEFINED) => held,
            Family::Enum if !name.starts_with('_') => Object::Instance(owner).into(),
            Family::Enum | Family::Foreign => Type::unknown(),
            _ => held,
        }
    }

    pub(super) fn attribute(&self, object: &Type, name: &'a str) -> Type {
        let mut members = self.members(object, name);
        // What `dataclasses.field` gives stands only for the attribute's default.
        if self.classes.holders(object, name).iter().any(|holder| self.annotated.contains(&Place::Field(*holder, name)))
        {
            members.kinds = members.kinds.without(Kinds::UNKNOWN);
        }
        let mut found = self.bind(members, true).or(&self.field(object, name));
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
                Object::External(ref path)
                    if self.is_python2
                        && let Some(member) = python2::member(path, name) =>
                {
                    member
                }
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
            Object::Function(function) if self.is_python2 => Object::Unbound(function).into(),
            Object::Unbound(_) if through_instance => Type::unknown(),
            Object::Property(getter) if through_instance => self.held(Place::Result(getter)),
            Object::ClassMethod(function) => Object::Bound(function).into(),
            Object::StaticMethod(function) => Object::Function(function).into(),
            other => other.into(),
        });
        bound.chain([members]).collect()
    }
}
