//! Which attributes the instances of a shape have, and in which words.
//!
//! An instance starts with the root shape of its class, and moves to a child shape for each new attribute. Once it runs
//! out of words, loses an attribute or shows its `__dict__`, it moves to a shape that says "look in the dict".
//!
//! It starts with room for what its class's methods assign to `self`, and a quarter more if that is six or more.

use std::cell::RefCell;

use crate::memory::{Flag, Locked, ShapeId, shapes};
use crate::prelude::*;

const MOST_INLINE: u32 = 64;
/// Instances that are used as maps would otherwise make shapes without end.
const MOST_SHAPES_PER_CLASS: usize = 512;

#[derive(Default)]
struct Node {
    /// The word for the dict. `None` if instances take no attributes.
    dict_word: Option<u32>,
    /// The names of the words after the dict's. `None` if the attributes are in the dict.
    names: Option<Vec<Obj<Str>>>,
    children: Vec<(Obj<Str>, ShapeId)>,
}

static NODES: Locked<RefCell<Vec<Node>>> = Locked::new(RefCell::new(Vec::new()));

/// Where an instance keeps the attribute of some name.
#[derive(Clone, Copy)]
pub(crate) enum Home {
    /// It cannot have one.
    Nowhere,
    /// It has one, in this word.
    Word(u32),
    /// It has none yet.
    Absent,
    /// It may have one, in the dict that this word may hold.
    Dict(u32),
}

/// Makes room in the tables of shapes.
pub(super) fn reserve(count: usize) {
    NODES.borrow_mut().reserve(count);
    shapes::reserve(count);
}

fn register(class: &Class, shape: ShapeId, node: Node) -> ShapeId {
    let mut nodes = NODES.borrow_mut();
    if nodes.len() <= shape.index() {
        nodes.resize_with(shape.index() + 1, Node::default);
    }
    nodes[shape.index()] = node;
    class.shapes.borrow_mut().push(shape);
    shape
}

pub(super) fn forget(shape: ShapeId) {
    let node = std::mem::take(&mut NODES.borrow_mut()[shape.index()]);
    drop(node);
}

/// How many attributes the methods of a class and of its bases assign to `self`.
pub(super) fn expected_attributes(class: &Class) -> u32 {
    const LEAST: usize = 2;
    if !class.storage.has_dict || class.def().is_metaclass() {
        return 0;
    }
    let ancestors: Vec<_> = class.bases().iter().filter_map(|base| Some(base.downcast::<Class>()?.mro())).collect();
    let ancestors = ancestors.iter().flat_map(|mro| mro.iter()).filter_map(Value::downcast::<Class>);
    let dicts =
        ancestors.filter(|ancestor| !ancestor.is_native()).map(|ancestor| ancestor.dict()).chain([class.dict()]);
    let lists = dicts.filter_map(|dict| dict.get_name(name!("__static_attributes__"))?.into_obj::<Tuple>().ok());
    let mut names: Vec<u64> = lists.flat_map(|names| names.iter().map(Value::identity).collect::<Vec<_>>()).collect();
    names.sort_unstable();
    names.dedup();
    // Other code tends to add to a large object, and one attribute too many would move them all to a dict.
    let spare = if names.len() >= 6 { names.len() / 4 } else { 0 };
    (names.len() + spare).max(LEAST) as u32
}

/// Makes room in new instances, unless there is that much already.
pub(crate) fn expect_attributes(class: &Obj<Class>, count: u32) {
    let room = shapes::info(class.instance_shape()).words.saturating_sub(class.storage.slots + 1);
    if !class.is_native() && (1..count.min(MOST_INLINE)).contains(&room) {
        class.make_room_for(count);
    }
}

pub(super) fn root(class: &Obj<Class>, inline: u32, fixed: Option<Core>) -> ShapeId {
    let (storage, inline) = (class.storage, inline.min(MOST_INLINE));
    // A class object keeps its attributes in its own dict.
    let dict_word = (storage.has_dict && !class.def().is_metaclass()).then_some(storage.slots);
    let shape = shapes::define(class, dict_word.map_or(storage.slots, |word| word + 1 + inline), fixed);
    register(class, shape, Node { dict_word, names: (inline > 0).then(Vec::new), children: Vec::new() })
}

/// The shape for instances of `class` that have this many words and no inline attributes.
pub(super) fn without_inline(class: &Obj<Class>, words: u32) -> ShapeId {
    let fits = |shape: &&ShapeId| {
        shapes::info(**shape).words == words
            && NODES.borrow()[shape.index()].names.is_none()
            && **shape != class.own_shape.get()
    };
    let known = class.shapes.borrow().iter().rfind(fits).copied();
    known.unwrap_or_else(|| {
        let dict_word = NODES.borrow()[class.instance_shape().index()].dict_word;
        register(class, shapes::define(class, words, None), Node { dict_word, ..Node::default() })
    })
}

/// Gives a class object a shape of its own, so that an inline cache can tell it from other classes.
pub(crate) fn individualize(class: &Obj<Class>) -> ShapeId {
    if class.as_value().shape() != class.own_shape.get() {
        let shape = register(class, shapes::duplicate(class.as_value().shape()), Node::default());
        class.as_value().reshape(shape);
        class.own_shape.set(shape);
    }
    class.own_shape.get()
}

pub(crate) fn home(shape: ShapeId, name: &Obj<Str>) -> Home {
    let node = &NODES.borrow()[shape.index()];
    match (node.dict_word, &node.names) {
        (None, _) => Home::Nowhere,
        (Some(word), None) => Home::Dict(word),
        (Some(word), Some(names)) => match position_of(names, name) {
            Some(index) => Home::Word(word + 1 + index as u32),
            None => Home::Absent,
        },
    }
}

/// The names are interned.
#[inline(always)]
fn position_of(names: &[Obj<Str>], name: &Obj<Str>) -> Option<usize> {
    match name.as_value().has_flag(Flag::Interned) {
        true => names.iter().position(|known| known.is(name)),
        false => names.iter().position(|known| **known == **name),
    }
}

pub(super) fn dict_word(shape: ShapeId) -> Option<u32> {
    NODES.borrow()[shape.index()].dict_word
}

/// Lends the names of the attributes that follow the dict's word, unless they are in the dict.
#[inline(always)]
pub(super) fn with_inline_names<R>(shape: ShapeId, read: impl FnOnce(&[Obj<Str>]) -> R) -> Option<R> {
    NODES.borrow()[shape.index()].names.as_deref().map(read)
}

/// The shape that an instance takes with one more attribute, and the word for that. `None` if there is no room.
pub(crate) fn extended(class: &Obj<Class>, shape: ShapeId, name: &Obj<Str>) -> Option<(ShapeId, u32)> {
    let (dict_word, mut names) = {
        let node = &NODES.borrow()[shape.index()];
        let (dict_word, names) = (node.dict_word?, node.names.as_ref()?);
        if let Some((_, child)) = node.children.iter().find(|(known, _)| known.is(name)) {
            return Some((*child, dict_word + 1 + names.len() as u32));
        }
        (dict_word, names.clone())
    };
    let (inline, words) = (names.len() as u32, shapes::info(shape).words);
    if class.shapes.borrow().len() >= MOST_SHAPES_PER_CLASS {
        return None;
    }
    if dict_word + 1 + inline == words {
        if inline < MOST_INLINE && shapes::info(class.instance_shape()).words == words {
            class.make_room_for(inline + (inline / 2).max(2));
        }
        return None;
    }
    names.push(name.clone());
    let child = Node { dict_word: Some(dict_word), names: Some(names), children: Vec::new() };
    let child = register(class, shapes::duplicate(shape), child);
    NODES.borrow_mut()[shape.index()].children.push((name.clone(), child));
    Some((child, dict_word + 1 + inline))
}
