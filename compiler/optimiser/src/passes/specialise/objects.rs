//! Truth, identity, comparisons, attributes and items.

use ophid_frontend::hir::{BinaryOp, CompareOp};

use super::values::Known;
use super::{Done, Specialiser};
use crate::mir::{Op, Operand, Operation, Symbol, Type};
use crate::types::{Kinds, Type as Guess, Whereabouts, comparison_method};

/// The guard that reads such an item, if the evidence is strong that the object is a sequence and the key an integer.
pub fn indexing(object: &Guess, key: &Guess) -> Option<Op> {
    // What would be an error is ruled out by the program's own tests, such as `isinstance`.
    let kinds = object.kinds.without(Kinds::NUMBER | Kinds::WIDE | Kinds::BOOL);
    let is_sure = kinds.is_only(Kinds::SEQUENCE);
    let key_kinds = if is_sure { key.kinds.without(Kinds::SEQUENCE) } else { key.kinds };
    let is_index = key_kinds.is_only(Kinds::INT | Kinds::WIDE | Kinds::UNKNOWN) && key.objects.is_empty();
    let is_sequence = is_sure || key.kinds.has(Kinds::INT) && kinds.is_only(Kinds::SEQUENCE | Kinds::UNKNOWN);
    let guards = [
        (Kinds::PACKED, Op::PackedAt),
        (Kinds::LIST, Op::ListAt),
        (Kinds::STR, Op::TextAt),
        (Kinds::TUPLE, Op::TupleAt),
    ];
    let guard = guards.into_iter().find(|(kind, _)| object.kinds.has(*kind)).map(|(_, guard)| guard);
    let is_either = guard == Some(Op::ListAt) && object.kinds.has(Kinds::STR);
    (if is_either { Some(Op::SequenceAt) } else { guard })
        .filter(|_| is_index && is_sequence && object.objects.is_empty())
}

/// Replacing such a value frees nothing.
fn is_scalar(guess: &Guess) -> bool {
    let known = guess.kinds.without(if guess.kinds.has(Kinds::NUMBER) { Kinds::UNKNOWN } else { Kinds::default() });
    known == Kinds::NONE || known.is_only(Kinds::NUMBER | Kinds::WIDE | Kinds::BOOL)
}

impl Specialiser<'_> {
    /// Whether each instance among these objects is of a class that the program shows whole, and has none of the methods.
    fn lacks(&self, guess: &Guess, methods: &[&'static str]) -> bool {
        let is_absent = |method| self.types.special(guess, method).is_empty();
        // A classic instance gets its special methods from `__getattr__` too.
        let older = |method| match method {
            "__bool__" => "__nonzero__",
            "__eq__" => "__cmp__",
            _ => "__getattr__",
        };
        guess.instances().all(|class| self.types.classes.is_self_contained(class))
            && methods.iter().all(|&method| is_absent(method) && (!self.types.is_python2 || is_absent(older(method))))
    }

    pub(super) fn truth(&mut self, old: &Operation) -> Done {
        let (operand, guess) = (self.get(&old.operands[0]), self.guess(&old.operands[0]));
        let is_plain = !guess.kinds.has(Kinds::UNKNOWN | Kinds::OTHER | Kinds::WIDE)
            && self.lacks(&guess, &["__bool__", "__len__"]);
        let truth = match self.type_of(&operand) {
            Type::Bool => operand,
            of if of.is_numeric() => self.truth_of_number(operand),
            _ => self.lent(&old.operands[0]).filter(|_| is_plain).map(|object| {
                self.emit(if guess.kinds.has(Kinds::DEFINED) { Op::IsThere } else { Op::IsTrue }, [object])
            })?,
        };
        self.give(old, truth)
    }

    pub(super) fn identity(&mut self, old: &Operation) -> Done {
        let operands = self.operands_for(Op::Is, &old.operands);
        operands.iter().all(|operand| self.is_lendable(operand)).then(|| self.replace(old, Op::Is, operands))?
    }

    pub(super) fn compare_objects(&mut self, old: &Operation) -> Done {
        let [left, symbol @ Operand::Symbol(Symbol::Comparison(op)), right] = &old.operands[..] else { return None };
        let (guesses, is_equality) =
            ([self.guess(left), self.guess(right)], matches!(op, CompareOp::Eq | CompareOp::Ne));
        let are_texts = guesses.iter().all(|it| it.kinds.is_only(Kinds::STR));
        let is_plain = |it: &Guess| {
            it.kinds.without(Kinds::STR | Kinds::INT | Kinds::DEFINED | Kinds::NONE) == Kinds::default()
                && self.lacks(it, &["__eq__", "__ne__"])
        };
        if (are_texts || is_equality && guesses.iter().all(is_plain))
            && let (Some(left), Some(right)) = (self.lent(left), self.lent(right))
        {
            let answer = match op {
                CompareOp::Eq if are_texts => self.emit(Op::EqualsText, [left, right]),
                CompareOp::Ne if are_texts => {
                    let are_equal = self.emit(Op::EqualsText, [left, right]);
                    self.emit(Op::Not, [are_equal])
                }
                _ => self.emit(Op::Holds, [left, symbol.clone(), right]),
            };
            return self.give(old, answer);
        } else if is_equality
            && old.op == Op::Test
            && self.is_busy
            && guesses.iter().any(|it| it.kinds.is_only(Kinds::STR))
        {
            let operands = self.operands_for(Op::TestText, &old.operands);
            return self.replace(old, Op::TestText, operands);
        }
        self.call_operator(old, comparison_method(*op)?)
    }

    pub(super) fn add_texts(&mut self, old: &Operation) -> Done {
        let [left, symbol, right] = &old.operands[..] else { return None };
        let is_sum = old.op == Op::Binary && *symbol == Symbol::Operator(BinaryOp::Add).into();
        (is_sum && self.is_busy && self.guess(&old.results[0].into()).kinds == Kinds::STR).then_some(())?;
        let operands = vec![self.get(left), self.get(right)];
        self.replace(old, Op::AddText, operands)
    }

    pub(super) fn named_attribute(&mut self, old: &Operation) -> Done {
        let Operand::Symbol(Symbol::Attribute(name)) = &old.operands[1] else { return None };
        let is_likely = self.is_busy && self.types.may_be_named_tuple(&self.guess(&old.operands[0]), name);
        let operands = is_likely.then(|| self.operands_for(old.op, &old.operands))?;
        self.replace(old, Op::NamedAttribute, operands)
    }

    pub(super) fn field(&mut self, object: Operand, way: &'static str, name: Operand) -> Operand {
        self.emit(Op::Field, [object, Symbol::Word(way).into(), name])
    }

    fn whereabouts(&self, old: &Operation) -> Option<Whereabouts> {
        let [object, Operand::Symbol(Symbol::Attribute(name)), ..] = &old.operands[..] else { return None };
        self.types.whereabouts(&self.guess(object), name).filter(|_| self.can_guard())
    }

    pub(super) fn attribute(&mut self, old: &Operation) -> Done {
        let (whereabouts, object, name) =
            (self.whereabouts(old)?, self.lent(&old.operands[0])?, old.operands[1].clone());
        let way = match whereabouts {
            Whereabouts::Instance => "field",
            Whereabouts::NamedTuple => "named_item",
            Whereabouts::Class => "constant",
            Whereabouts::Module => "member",
            Whereabouts::Property(getter) => {
                let call = self.pure_call(getter, vec![object.clone()])?;
                let getter = self.field(object, "getter_of", name);
                return self.call_pure(old, getter, &[call]);
            }
        };
        let found = self.field(object, way, name);
        self.give(old, found)
    }

    pub(super) fn store_attribute(&mut self, old: &Operation) -> Done {
        let [object, name @ Operand::Symbol(Symbol::Attribute(text)), value] = &old.operands[..] else { return None };
        self.whereabouts(old)
            .filter(|it| *it == Whereabouts::Instance && is_scalar(&self.types.field(&self.guess(object), text)))?;
        let operands = vec![self.lent(object)?, name.clone(), self.copied(value)?];
        self.replace(old, Op::PutField, operands)
    }

    /// The sequence and the index, for a guard.
    fn place(&mut self, old: &Operation) -> Option<(Op, [Operand; 2])> {
        let guard = indexing(&self.guess(&old.operands[0]), &self.guess(&old.operands[1]))
            .filter(|_| self.can_guard_errors())?;
        let (object, key) = (self.lent(&old.operands[0])?, self.get(&old.operands[1]));
        self.can_convert(&key, Type::Int).then(|| (guard, [object, self.convert(key, Type::Int)]))
    }

    pub(super) fn item(&mut self, old: &Operation) -> Done {
        let Some((guard, place)) = self.place(old) else {
            return self.call_special(old, "__getitem__").or_else(|| self.item_by_method(old));
        };
        let guard = match guard {
            Op::ListAt if matches!(place[1], Operand::Int(..0)) => Op::ListBack,
            Op::ListAt if self.guess(&old.operands[0]).kinds.is_only(Kinds::LIST) => Op::SureListAt,
            other => other,
        };
        self.replace(old, guard, place.into())
    }

    fn item_by_method(&mut self, old: &Operation) -> Done {
        let methods =
            self.types.subscript_methods(&self.guess(&old.operands[0]), "__getitem__", &self.guess(&old.operands[1]));
        let operands = (self.is_busy && !methods.is_empty()).then(|| self.operands_for(old.op, &old.operands))?;
        self.replace(old, Op::ItemByMethod, operands)
    }

    pub(super) fn store_item(&mut self, old: &Operation) -> Done {
        let object = self.guess(&old.operands[0]);
        if !object.kinds.without(Kinds::UNKNOWN).is_only(Kinds::LIST | Kinds::PACKED) || !is_scalar(&object.items()) {
            return self.call_special(old, "__setitem__");
        }
        let value = self.copied(&old.operands[2])?;
        let (guard, [object, index]) = self.place(old)?;
        self.replace(old, if guard == Op::PackedAt { Op::PutPacked } else { Op::PutInList }, vec![object, index, value])
    }

    pub(super) fn unpack(&mut self, old: &Operation) -> Done {
        if let Known::Tuple(parts) = self.known(&old.operands[0]) {
            return self.define_all(old, parts);
        }
        let is_sequence = self.guess(&old.operands[0]).kinds.is_only(Kinds::TUPLE | Kinds::LIST);
        let whole = self.lent(&old.operands[0]).filter(|_| is_sequence && !self.expects_errors)?;
        self.replace(old, Op::Parts, vec![whole])
    }
}
