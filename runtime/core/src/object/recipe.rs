//! How to make an instance without calling its `__init__`, where all that does is to store attributes.

use std::cell::{Cell, RefCell};

use super::descriptor::{self, Content, SlotMember};
use super::shape;
use crate::memory::ShapeId;
use crate::prelude::*;
use crate::types::code::{Code, Def, Stored};
use crate::types::function::Function;
use crate::types::object::Object;
use crate::types::str::intern;

/// The compiler describes no `__init__` with more.
const MOST_ARGUMENTS: usize = 12;

const UNKNOWN: usize = 0;
const REFUSED: usize = usize::MAX;

/// A class forgets it whenever one of its attributes changes.
#[derive(Default)]
pub(crate) struct Recipe {
    /// How many the `__init__` has, with `self`.
    parameters: Cell<usize>,
    /// The identity of the `__init__`, and its description if it was compiled.
    initializer: Cell<Option<(u64, &'static Def)>>,
    /// Otherwise its code, which has a shortcut.
    generated: Slot<Option<Obj<Code>>>,
    /// Of the finished instance.
    shape: Cell<ShapeId>,
    /// Where each argument goes.
    words: [Cell<u8>; MOST_ARGUMENTS],
    has_others: Cell<bool>,
    /// The words that get a constant, or else a new list.
    others: RefCell<Vec<(u32, Option<Value>)>>,
}

impl Recipe {
    pub(super) fn forget(&self) {
        self.parameters.set(UNKNOWN);
    }

    /// The recipe of a class, if it has one for so many arguments.
    #[inline(always)]
    pub fn of(class: &Obj<Class>, arguments: usize) -> Option<&Recipe> {
        let recipe = &class.recipe;
        if recipe.parameters.get() == UNKNOWN {
            recipe.parameters.set(work_out(class).unwrap_or(REFUSED));
        }
        let is_unchanged = || match recipe.initializer.get() {
            Some((identity, def)) => def.made(identity),
            None => recipe.is_still_generated(class),
        };
        (recipe.parameters.get() == arguments + 1 && is_unchanged()).then_some(recipe)
    }

    #[inline(never)]
    fn is_still_generated(&self, class: &Obj<Class>) -> bool {
        let has_code = |function: &Obj<Function>| {
            self.generated.peek(|code| code.as_ref().is_some_and(|code| function.code.peek(|own| own.is(code))))
        };
        class
            .special(Special::Init)
            .is_some_and(|it| it.downcast().is_some_and(|function| has_code(function) && function.closes_over_object()))
    }

    /// `count` is the number of arguments that the recipe was asked for.
    #[inline(always)]
    pub fn build(&self, count: usize, mut argument: impl FnMut(usize) -> Value) -> Value {
        let instance = allocate(self.shape.get());
        for (index, word) in self.words.iter().enumerate().take(count) {
            instance.initialize_word(word.get().into(), argument(index));
        }
        if self.has_others.get() {
            self.fill_others(&instance);
        }
        instance
    }

    #[inline(never)]
    fn fill_others(&self, instance: &Value) {
        for (word, constant) in self.others.borrow().iter() {
            instance.initialize_word(*word, constant.clone().unwrap_or_else(|| List::from_vec(Vec::new()).into()));
        }
    }
}

#[inline(never)]
fn allocate(shape: ShapeId) -> Value {
    #[inline(never)]
    fn slowly(shape: ShapeId) -> Value {
        Obj::with_shape(shape, Object).into()
    }
    Obj::with_shape_quickly(shape, Object).map_or_else(|| slowly(shape), Value::from)
}

/// Gives the number of parameters.
#[cold]
fn work_out(class: &Obj<Class>) -> Option<usize> {
    let protocol = class.protocol();
    let is_plain = protocol.plain_new && protocol.plain_get && !protocol.has_finalizer;
    if !is_plain || class.def().core != Some(Core::Object) || class.is_abstract.get() {
        return None;
    }
    let initializer = class.special(Special::Init).filter(|_| class.has_plain_metaclass())?;
    let code = initializer.downcast::<Function>()?.code();
    let (recipe, mut shape, mut others) = (&class.recipe, class.instance_shape(), Vec::new());
    for (name, stored) in fields(&code, protocol.plain_set)? {
        let word;
        (shape, word) = match &class.lookup(&name) {
            Some(found) if let Some(slot) = found.downcast::<SlotMember>() => match slot.content {
                Content::Slot(word) if slot.name.is(&name) && class.is_subclass(&slot.owner) => (shape, word),
                _ => return None,
            },
            // Any other class could become a descriptor's.
            Some(found) if descriptor::has_set(found) || !found.class().is_native() => return None,
            _ => shape::extended(class, shape, &name)?,
        };
        match stored {
            Stored::Argument(index) => recipe.words.get(index)?.set(word.try_into().ok()?),
            Stored::Int(int) => others.push((word, Some(int.into()))),
            Stored::Float(float) => others.push((word, Some(float.into()))),
            Stored::Bool(truth) => others.push((word, Some(truth.into()))),
            Stored::None => others.push((word, Some(Value::NONE))),
            Stored::List => others.push((word, None)),
        }
    }
    recipe.has_others.set(!others.is_empty());
    recipe.others.replace(others);
    recipe.shape.set(shape);
    recipe.initializer.set(code.def.map(|def| (initializer.identity(), def)));
    recipe.generated.set(code.def.is_none().then(|| code.clone()));
    Some(code.parameters.count())
}

/// What an `__init__` stores, if that is all that it does to an instance whose class `has_plain_set`, or has not.
fn fields(code: &Code, has_plain_set: bool) -> Option<Vec<(Obj<Str>, Stored)>> {
    if let Some(def) = code.def {
        return Some(
            def.stored_fields()
                .filter(|_| has_plain_set)?
                .iter()
                .map(|(name, stored)| (intern::text(name), *stored))
                .collect(),
        );
    }
    let fields = code.shortcut.as_ref()?.fields.as_ref().filter(|fields| has_plain_set || fields.is_frozen)?;
    let count = code.parameters.count();
    let takes_each =
        fields.names.len() + 1 == count && code.parameters.positional as usize == count && count <= MOST_ARGUMENTS;
    let stored = |(place, name): &(usize, Obj<Str>)| Some((name.clone(), Stored::Argument(place.checked_sub(1)?)));
    fields.names.iter().map(stored).collect::<Option<_>>().filter(|_| takes_each)
}
