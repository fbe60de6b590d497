//! What inference knows about a value: a set of the things that it has seen flow there.

use std::collections::BTreeSet;
use std::ops::BitOr;
use std::rc::Rc;

use crate::Unit;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Kinds(u16);

macro_rules! kinds {
    ($($(#[$doc:meta])* $kind:ident $bit:literal $name:literal)*) => {
        impl Kinds {
            $($(#[$doc])* pub const $kind: Kinds = Kinds(1 << $bit);)*

            pub fn names(self) -> impl Iterator<Item = &'static str> {
                [$((Kinds::$kind, $name)),*].into_iter().filter(move |(kind, _)| self.has(*kind)).map(|(_, name)| name)
            }
        }
    };
}

kinds! {
    INT 0 "int"
    FLOAT 1 "float"
    BOOL 2 "bool"
    STR 3 "str"
    LIST 4 "list"
    TUPLE 5 "tuple"
    DICT 6 "dict"
    SET 7 "set"
    /// An `array`, `bytes` or `bytearray`.
    PACKED 8 "array"
    /// An instance of one of the program's classes, or such a class, a function or a module.
    DEFINED 9 "object"
    /// Known to be none of the others.
    OTHER 10 "other"
    NONE 11 "None"
    UNKNOWN 12 "unknown"
    /// Beside `INT`: it may need all 64 bits of a word, as a hash does.
    WIDE 13 "wide"
}

impl Kinds {
    pub const NUMBER: Kinds = Kinds(Kinds::INT.0 | Kinds::FLOAT.0);
    pub const SEQUENCE: Kinds = Kinds(Kinds::STR.0 | Kinds::LIST.0 | Kinds::TUPLE.0 | Kinds::PACKED.0);

    /// Any of them.
    pub fn has(self, others: Kinds) -> bool {
        self.0 & others.0 != 0
    }

    pub fn without(self, others: Kinds) -> Kinds {
        Kinds(self.0 & !others.0)
    }

    pub fn among(self, others: Kinds) -> Kinds {
        Kinds(self.0 & others.0)
    }

    /// Some of these, and otherwise at most `None`, which programs test for before they use a value.
    pub fn is_only(self, others: Kinds) -> bool {
        self.has(others) && self.without(others | Kinds::NONE).0 == 0
    }
}

impl BitOr for Kinds {
    type Output = Kinds;

    fn bitor(self, other: Kinds) -> Kinds {
        Kinds(self.0 | other.0)
    }
}

/// Something that the program defines or imports. A class goes by its body.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Object {
    Function(Unit),
    /// A function that gets its first argument from where it was looked up.
    Bound(Unit),
    /// What Python 2 makes of a function that is read from its class. It is called alike, but is another object.
    Unbound(Unit),
    ClassMethod(Unit),
    StaticMethod(Unit),
    Property(Unit),
    Class(Unit),
    /// Of the class or of a subclass.
    Instance(Unit),
    Super(Unit),
    Module(usize),
    /// A builtin such as `len`, or a library's dotted name such as `math.sqrt`.
    External(Rc<str>),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Type {
    pub kinds: Kinds,
    pub objects: BTreeSet<Object>,
    /// What iterating gives, besides `parts`.
    item: Option<Rc<Type>>,
    /// Of a dict.
    value: Option<Rc<Type>>,
    /// Of tuples, by position.
    parts: Rc<[Type]>,
}

const DEEPEST: usize = 6;
const MOST_NODES: usize = 64;
const MOST_PARTS: usize = 6;
const MOST_OBJECTS: usize = 24;

impl From<Kinds> for Type {
    fn from(kinds: Kinds) -> Type {
        Type { kinds, ..Type::default() }
    }
}

impl From<Object> for Type {
    fn from(object: Object) -> Type {
        let kinds = if matches!(object, Object::External(_)) { Kinds::UNKNOWN } else { Kinds::DEFINED };
        Type { kinds, objects: [object].into(), ..Type::default() }
    }
}

impl FromIterator<Type> for Type {
    fn from_iter<I: IntoIterator<Item = Type>>(types: I) -> Type {
        types.into_iter().reduce(|all, next| all.or(&next)).unwrap_or_default()
    }
}

impl Type {
    pub fn unknown() -> Type {
        Kinds::UNKNOWN.into()
    }

    pub fn container(kinds: Kinds, item: Type) -> Type {
        Type { kinds, item: Some(item.into()), ..Type::default() }
    }

    pub fn mapping(kinds: Kinds, key: Type, value: Type) -> Type {
        Type { value: Some(value.into()), ..Type::container(kinds, key) }
    }

    pub fn tuple(parts: Vec<Type>) -> Type {
        if parts.len() > MOST_PARTS {
            return Type::container(Kinds::TUPLE, parts.into_iter().collect());
        }
        Type { kinds: Kinds::TUPLE, parts: parts.into(), ..Type::default() }
    }

    pub fn with_items(self, item: Type) -> Type {
        Type { item: Some(item.into()), parts: Rc::default(), ..self }
    }

    /// Nothing has been seen to flow here.
    pub fn is_empty(&self) -> bool {
        self.kinds == Kinds::default()
    }

    pub fn or_unknown(self) -> Type {
        if self.is_empty() { Type::unknown() } else { self }
    }

    /// The one thing of the program's that this can be, if there is just one.
    pub fn sole_object(&self) -> Option<&Object> {
        self.objects.first().filter(|_| self.objects.len() == 1)
    }

    pub fn or(mut self, other: &Type) -> Type {
        self.add(other);
        self
    }

    pub fn add(&mut self, other: &Type) {
        self.kinds = self.kinds | other.kinds;
        for object in &other.objects {
            if self.objects.len() < MOST_OBJECTS {
                self.objects.insert(object.clone());
            }
        }
        for (own, more) in [(&mut self.item, &other.item), (&mut self.value, &other.value)] {
            match (own.as_mut(), more) {
                (Some(own), Some(more)) if own != more => Rc::make_mut(own).add(more),
                (None, Some(_)) => own.clone_from(more),
                _ => {}
            }
        }
        if !other.parts.is_empty() && self.parts != other.parts {
            let part = |parts: &[Type], index| parts.get(index).cloned().unwrap_or_default();
            let positions = 0..self.parts.len().max(other.parts.len());
            self.parts = positions.map(|index| part(&self.parts, index).or(&part(&other.parts, index))).collect();
        }
    }

    /// Forgets what is nested deeply, so that a recursive structure has a finite type. One that branches at
    /// every level is cut sooner, since it would grow exponentially.
    pub fn trimmed(&self) -> Type {
        let depth = (1..=DEEPEST).take_while(|depth| self.nodes_to(*depth) <= MOST_NODES).last();
        self.trimmed_to(depth.unwrap_or(1))
    }

    /// How deep the types inside go, if this goes so deep.
    fn inner_depth(&self, depth: usize) -> Option<usize> {
        depth.checked_sub(if self.parts.len() > 3 { 2 } else { 1 })
    }

    fn nodes_to(&self, depth: usize) -> usize {
        let inner = self.item.iter().chain(&self.value).map(Rc::as_ref).chain(&*self.parts);
        1 + self.inner_depth(depth).map_or(0, |depth| inner.map(|inner| inner.nodes_to(depth)).sum())
    }

    fn trimmed_to(&self, depth: usize) -> Type {
        let flat = Type { kinds: self.kinds, objects: self.objects.clone(), ..Type::default() };
        let Some(depth) = self.inner_depth(depth) else { return flat };
        let trim = |inner: &Option<Rc<Type>>| inner.as_ref().map(|inner| inner.trimmed_to(depth).into());
        let parts = self.parts.iter().map(|part| part.trimmed_to(depth)).collect();
        Type { item: trim(&self.item), value: trim(&self.value), parts, ..flat }
    }

    /// What iterating gives, as far as the built-in containers go.
    pub fn items(&self) -> Type {
        self.parts.iter().fold(self.loose_items(), Type::or)
    }

    fn loose_items(&self) -> Type {
        let kinds = self.kinds.among(Kinds::STR | Kinds::UNKNOWN);
        self.item.iter().fold(kinds.into(), |all: Type, item| all.or(item))
    }

    /// By position, if it is a tuple that is known so.
    pub fn parts(&self) -> Option<&[Type]> {
        Some(&*self.parts).filter(|_| self.kinds == Kinds::TUPLE && self.item.is_none())
    }

    /// The item at a place of a sequence.
    pub fn part(&self, index: usize) -> Type {
        self.parts.get(index).into_iter().fold(self.loose_items(), Type::or)
    }

    /// What a slice of it is.
    pub fn sliced(&self) -> Type {
        if self.kinds.has(Kinds::TUPLE) { Type::container(Kinds::TUPLE, self.items()) } else { self.clone() }
    }

    pub fn values(&self) -> Type {
        self.value.iter().fold(self.kinds.among(Kinds::UNKNOWN).into(), |all: Type, value| all.or(value))
    }

    pub fn instances(&self) -> impl Iterator<Item = Unit> {
        self.objects.iter().filter_map(|object| if let Object::Instance(class) = object { Some(*class) } else { None })
    }

    /// The one thing from outside the program that this names.
    pub fn external(&self) -> Option<&str> {
        match (self.objects.len(), self.objects.first()) {
            (1, Some(Object::External(name))) => Some(name),
            _ => None,
        }
    }
}
