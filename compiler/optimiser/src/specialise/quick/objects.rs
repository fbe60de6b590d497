//! Reading attributes and items.

use ophid_frontend::hir::Expr;

use super::arithmetic::integer;
use super::builder::{Builder, Built, Operand};
use super::calls::Candidate;
use super::node::{Form, Head, Node};
use crate::specialise::types::{Kinds, Object};

/// The runtime's methods that read an item and store one, and the key in the form that they take.
pub struct Subscript<'a> {
    pub read: &'static str,
    pub store: &'static str,
    pub key: Node<'a>,
}

fn is_indexed(object: &Operand) -> bool {
    object.guess.kinds.has(Kinds::SEQUENCE) && !object.guess.kinds.has(Kinds::DICT)
}

impl<'a> Builder<'_, 'a> {
    pub fn attribute(&mut self, object: Operand<'a>, name: &'a str) -> Built<Node<'a>> {
        let has = |test: fn(&Object) -> bool| object.guess.objects.iter().any(test);
        let members = self.types.members(&object.guess, name);
        let way = if has(|it| matches!(it, Object::Module(_) | Object::External(_))) {
            "member"
        } else if has(|it| matches!(it, Object::Class(_))) && name != "__name__" {
            "constant"
        } else if members.objects.iter().any(|it| matches!(it, Object::Property(_))) {
            return self.property(object.node, name, &members.objects.into_iter().collect::<Vec<_>>());
        } else if members.objects.iter().any(|it| matches!(it, Object::Function(_) | Object::ClassMethod(_)))
            && !self.types.is_field(name)
        {
            return self.refuse(format!("binds the method `{name}`"));
        } else {
            match (self.is_field(&object, name), members.is_empty()) {
                (true, true) => "field",
                (true, false) => "field_or_constant",
                (false, false) => "constant",
                (false, true) => {
                    return self.refuse(format!("reads `{name}`, which the program's classes do not assign"));
                }
            }
        };
        Ok(object.node.read(way, [Node::attribute(name)]))
    }

    pub fn is_field(&self, object: &Operand, name: &'a str) -> bool {
        self.types.is_field(name) && object.guess.kinds.has(Kinds::DEFINED | Kinds::UNKNOWN)
    }

    fn property(&mut self, object: Node<'a>, name: &'a str, members: &[Object]) -> Built<Node<'a>> {
        let mut bindings = Vec::new();
        let object = self.hold(object.borrowed(), "object", &mut bindings);
        let mut candidates = Vec::new();
        for member in members {
            let Object::Property(unit) = *member else {
                return self.refuse(format!("reads `{name}`, a property of only some classes"));
            };
            let guard = object.clone().method("has_getter", [Node::attribute(name), Node::def(unit)], Form::Other);
            candidates.push(Candidate::new(unit, guard, vec![object.clone()]));
        }
        Ok(Node::block(bindings, self.dispatch(candidates, None, false)?))
    }

    pub fn key(&mut self, object: &Operand, key: &'a Expr) -> Built<Operand<'a>> {
        Ok(Operand { node: self.expr_as(key, is_indexed(object))?, guess: self.types.of(key) })
    }

    pub fn item(&mut self, object: Operand<'a>, key: Operand<'a>) -> Built<Node<'a>> {
        if let (Form::Parts(count, lender), Head::Int(index)) = (object.node.form, &key.node.head)
            && let Some(index) = usize::try_from(*index).ok().filter(|index| *index < count)
        {
            return Ok(Node::new(Head::Index(index), [object.node], Form::Borrowed(lender)));
        }
        self.subscript(object, key, None)
    }

    /// Reads an item, or stores one if there is a value.
    pub fn subscript(
        &mut self,
        mut object: Operand<'a>,
        mut key: Operand<'a>,
        value: Option<Node<'a>>,
    ) -> Built<Node<'a>> {
        let (method, special) = if value.is_some() { ("__setitem__", "SetItem") } else { ("__getitem__", "GetItem") };
        let (methods, stores) = (self.types.subscript_methods(&object.guess, method, &key.guess), value.is_some());
        let built_in = |this: &Self, object: Operand<'a>, key, value: Option<Node<'a>>| {
            let Subscript { read, store, key } = this.built_in_subscript(&object, key)?;
            Ok(match value {
                Some(value) => object.node.borrowed().attempt(store, [key, value.owned()], Form::Other),
                None => object.node.read(read, [key]),
            })
        };
        if methods.is_empty() {
            return built_in(self, object, key, value);
        }
        let mut bindings = Vec::new();
        object.node = self.hold(object.node.borrowed(), "object", &mut bindings);
        key.node = self.hold(key.node, "key", &mut bindings);
        let value = value.map(|value| self.hold(value, "item", &mut bindings));
        let mut candidates = Vec::new();
        for unit in self.functions_in(&methods, method)? {
            let guard = object.node.clone().method(
                "has_special",
                [Node::path("Special", special), Node::def(unit)],
                Form::Other,
            );
            let arguments = [object.node.clone(), key.node.clone()].into_iter().chain(value.clone()).collect();
            candidates.push(Candidate::new(unit, guard, arguments));
        }
        let may_be_built_in = object.guess.kinds.has(Kinds::SEQUENCE | Kinds::DICT | Kinds::UNKNOWN);
        let otherwise = may_be_built_in.then(|| built_in(self, object, key, value)).transpose()?;
        // Like a method, a store gives one value to drop.
        let otherwise = otherwise.map(|node| if stores { Node { form: Form::Owned, ..node } } else { node });
        Ok(Node::block(bindings, self.dispatch(candidates, otherwise, stores)?))
    }

    fn built_in_subscript(&self, object: &Operand<'a>, key: Operand<'a>) -> Built<Subscript<'a>> {
        self.lacks(&key.guess, &["__hash__", "__eq__", "__index__"])?;
        let kinds = object.guess.kinds;
        if kinds.is_only(Kinds::OTHER) && key.guess.kinds.is_only(Kinds::STR) {
            return self.refuse("looks a string up in what is no dict");
        }
        if !is_indexed(object) && !key.guess.kinds.is_only(Kinds::INT) || kinds.is_only(Kinds::DICT) {
            return Ok(Subscript { read: "at_key", store: "put_key", key: key.node.borrowed() });
        }
        let (read, store) = match kinds {
            _ if kinds.is_only(Kinds::LIST) => ("list_at", "put_in_list"),
            _ if kinds.is_only(Kinds::TUPLE) => ("tuple_at", "put_at"),
            _ if kinds.has(Kinds::PACKED) => ("packed_at", "put_packed"),
            _ => ("at", "put_at"),
        };
        let index = Some(key.node).filter(|_| key.guess.kinds.has(Kinds::INT | Kinds::UNKNOWN)).and_then(integer);
        index.map_or_else(
            || self.refuse("indexes a sequence with what is no `int`"),
            |key| Ok(Subscript { read, store, key }),
        )
    }

    /// `item in container`
    pub fn contains(&mut self, container: Operand<'a>, item: Operand<'a>) -> Built<Node<'a>> {
        self.lacks(&container.guess, &["__contains__", "__iter__"])?;
        self.lacks(&item.guess, &["__hash__", "__eq__"])?;
        if container.guess.kinds.is_only(Kinds::OTHER | Kinds::PACKED) {
            return self.refuse("searches what is no list, tuple, set, dict or string");
        }
        Ok(container.node.borrowed().attempt("has", [item.node.borrowed()], Form::Bool))
    }
}
