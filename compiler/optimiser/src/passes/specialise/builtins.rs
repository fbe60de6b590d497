//! Calls of the builtins that the runtime knows by identity.

use ophid_frontend::hir::BinaryOp;

use super::arithmetic::{likely_numeric, may_be, numeric};
use super::values::Known;
use super::{Done, Specialiser};
use crate::mir::{Op, Operand, Operation, Symbol, Type, Value};
use crate::types::{Kinds, Object, Type as Guess};

/// Python's name, the runtime's, and whether a call that no guard has vouched for still has a shortcut.
const FUNCTIONS: [(&str, &str, bool); 28] = [
    ("abs", "Abs", true),
    ("divmod", "Divmod", false),
    ("enumerate", "Enumerate", false),
    ("float", "Float", false),
    ("getattr", "GetAttr", true),
    ("int", "Int", false),
    ("isinstance", "IsInstance", true),
    ("len", "Len", true),
    ("max", "Max", true),
    ("min", "Min", true),
    ("next", "Next", true),
    ("ord", "Ord", true),
    ("range", "Range", false),
    ("reversed", "Reversed", false),
    ("type", "Type", true),
    ("__builtin__.isinstance", "OldIsInstance", true),
    ("__builtin__.range", "ListRange", false),
    ("_py2_div", "ClassicDivide", true),
    ("_py2_idiv", "ClassicDivideInPlace", true),
    ("_py2_slice", "SimpleSlice", true),
    ("math.cos", "Cos", false),
    ("math.exp", "Exp", false),
    ("math.fabs", "Fabs", false),
    ("math.floor", "Floor", false),
    ("math.log", "Log", false),
    ("math.sin", "Sin", false),
    ("math.sqrt", "Sqrt", true),
    ("math.tan", "Tan", false),
];

/// The functions of `math` that are methods of Rust's `f64`, wherever the result is finite.
const FLOAT_METHODS: [(&str, &str); 7] =
    [("Cos", "cos"), ("Exp", "exp"), ("Fabs", "abs"), ("Log", "ln"), ("Sin", "sin"), ("Sqrt", "sqrt"), ("Tan", "tan")];

/// The methods of built-in types that have a shortcut.
const METHODS: [(Kinds, &str, &str); 4] = [
    (Kinds::DICT, "get", "DictGet"),
    (Kinds::LIST, "append", "ListAppend"),
    (Kinds::LIST, "pop", "ListPop"),
    (Kinds::SET, "add", "SetAdd"),
];

pub fn named(name: &str) -> Option<&'static str> {
    FUNCTIONS.iter().find(|(python, ..)| *python == name).map(|(_, known, _)| *known)
}

/// Whether it stands for Python 2's `/`.
pub fn is_division(builtin: &str) -> bool {
    matches!(builtin, "ClassicDivide" | "ClassicDivideInPlace")
}

/// The number that an argument is to be unboxed as.
pub fn parameter(builtin: &str, argument: &Guess, count: usize) -> Option<Type> {
    match (builtin, count) {
        ("Range" | "ListRange", _) => may_be(argument, Kinds::INT).then_some(Type::Int),
        ("Float" | "Int", 1) | ("Divmod", 2) => numeric(argument),
        ("Abs" | "Floor", 1) | ("Max" | "Min", 2..) => likely_numeric(argument),
        (_, 1) if FLOAT_METHODS.iter().any(|(known, _)| *known == builtin) => {
            numeric(argument).or(may_be(argument, Kinds::NUMBER).then_some(Type::Number))
        }
        _ => None,
    }
}

impl Specialiser<'_> {
    pub(super) fn call_builtin(&mut self, old: &Operation, callee: Operand) -> Done {
        if let (Operand::Builtin("Reversed"), [_, range]) = (&callee, &old.operands[..])
            && let Known::Range([start, stop, _]) = self.known(range)
        {
            let [first, end] =
                [stop, start].map(|bound| self.arithmetic([bound, Operand::Int(1)], BinaryOp::Sub, Type::Int));
            return self.imagine(old, Known::Range([first, end, Operand::Int(-1)]));
        } else if let Operand::Builtin(builtin) = callee
            && self.can_guard()
            && self.on_numbers(old, builtin).or_else(|| self.on_objects(old, builtin)).is_some()
        {
            return Some(());
        }
        let guess = self.guess(&old.operands[0]);
        let function = FUNCTIONS.iter().find(|(name, _, has_shortcut)| *has_shortcut && guess.external() == Some(name));
        let builtin = function.map(|(_, known, _)| *known).or_else(|| self.built_in_method(&callee))?;
        let operands =
            [vec![callee, Operand::Builtin(builtin)], self.operands_for(Op::Call, &old.operands[1..])].concat();
        self.replace(old, Op::CallBuiltin, operands)
    }

    fn built_in_method(&self, callee: &Operand) -> Option<&'static str> {
        let (receiver, name) = self.receivers.get(&callee.value()?)?;
        let is_likely = |kinds| receiver.has(kinds) || receiver.is_only(Kinds::UNKNOWN);
        METHODS.iter().find(|(kinds, method, _)| method == name && is_likely(*kinds)).map(|(.., known)| *known)
    }

    /// Notes what a method that has been looked up in the general way is likely to be of.
    pub(super) fn note_method(&mut self, old: &Operation) {
        if let (Operand::Symbol(Symbol::Attribute(name)), Some(method)) =
            (&old.operands[1], self.get(&old.results[0].into()).value())
        {
            self.receivers.insert(method, (self.guess(&old.operands[0]).kinds, name.clone()));
        }
    }

    /// Whether a `for` takes the range at once, or if it `is_reversible` takes `reversed` of it.
    fn is_only_iterated(&self, range: Value, is_reversible: bool) -> bool {
        match self.demand.user(range).filter(|_| !self.retreats.real.contains(&range)) {
            Some(call) if call.op == Op::Call && is_reversible && call.operands.len() == 2 => {
                self.guess(&call.operands[0]).external() == Some("reversed")
                    && self.is_only_iterated(call.results[0], false)
            }
            user => user.is_some_and(|user| user.op == Op::Begin),
        }
    }

    fn on_numbers(&mut self, old: &Operation, builtin: &str) -> Done {
        if is_division(builtin) {
            return self.classic_division(old);
        }
        let (arguments, result) = (&old.operands[1..], old.results[0]);
        let scalar = |argument| {
            self.scalar(argument, parameter(builtin, &self.guess(argument), arguments.len()))
                .filter(|(_, of)| of.is_numeric())
        };
        let numbers: Vec<_> = arguments.iter().map(scalar).collect::<Option<_>>()?;
        let user = self.demand.user(result).map(|user| (user.op, user.results.len()));
        let is_whole = numbers.iter().all(|(_, of)| *of != Type::Float);
        let float_method = FLOAT_METHODS.iter().find(|(known, _)| *known == builtin).map(|(_, method)| *method);
        let is_known = match (builtin, numbers.len()) {
            ("Range" | "ListRange", 1..=3) => is_whole && self.is_only_iterated(result, numbers.len() < 3),
            ("Divmod", 2) => {
                user == Some((Op::Unpack, 2)) && numbers.iter().all(|(_, of)| *of == Type::Int) && !self.expects_errors
            }
            ("Max" | "Min", 2..) => {
                numbers.iter().all(|(_, of)| *of != Type::Wide)
                    || numbers.iter().all(|(_, of)| matches!(of, Type::Int | Type::Wide))
            }
            ("Abs" | "Float" | "Int" | "Floor", 1) => true,
            (_, count) => count == 1 && float_method.is_some() && !self.expects_errors,
        };
        let types: Vec<_> = numbers.iter().map(|(_, of)| *of).collect();
        let mut numbers: Vec<_> =
            is_known.then(|| numbers.into_iter().map(|(operand, of)| self.convert(operand, of)).collect())?;
        let value = match builtin {
            "Range" | "ListRange" => {
                let mut bounds: Vec<_> = numbers.into_iter().map(|bound| self.convert(bound, Type::Int)).collect();
                bounds.splice(..0, (bounds.len() == 1).then_some(Operand::Int(0)));
                bounds.resize(3, Operand::Int(1));
                return self.imagine(old, Known::Range(bounds.try_into().ok()?));
            }
            "Divmod" => {
                let parts = [BinaryOp::FloorDiv, BinaryOp::Mod]
                    .map(|op| self.arithmetic([numbers[0].clone(), numbers[1].clone()], op, Type::Int));
                return self.imagine(old, Known::Tuple(parts.into()));
            }
            "Max" | "Min" => {
                let mixed = if types.contains(&Type::Wide) { Type::Wide } else { Type::Number };
                let common = if types.iter().all(|of| *of == types[0]) { types[0] } else { mixed };
                let numbers = Vec::from_iter(numbers.into_iter().map(|number| self.convert(number, common)));
                numbers.into_iter().reduce(|best, next| {
                    self.method_of(best, if builtin == "Max" { "greatest" } else { "least" }, [next])
                })?
            }
            "Abs" => self.method_of(numbers.remove(0), "absolute", []),
            "Float" => self.real(numbers.remove(0), false),
            "Int" | "Floor" if matches!(types[0], Type::Int | Type::Wide) => numbers.remove(0),
            "Int" => self.emit(Op::Truncate, numbers),
            _ => {
                let real = self.real(numbers.remove(0), builtin == "Floor");
                let raw = self.emit(Op::FloatMethod, [real, Symbol::Word(float_method.unwrap_or("floor")).into()]);
                if builtin == "Floor" { self.emit(Op::Truncate, [raw]) } else { self.method_of(raw, "finite", []) }
            }
        };
        self.give(old, value)
    }

    fn on_objects(&mut self, old: &Operation, builtin: &str) -> Done {
        let (first, result) = (old.operands.get(1)?, old.results[0]);
        let (guess, is_alone) = (self.guess(first), old.operands.len() == 2);
        let is_sized = guess.kinds.is_only(Kinds::SEQUENCE | Kinds::DICT | Kinds::SET);
        let op = match (builtin, &old.operands[2..]) {
            ("Len", []) if guess.kinds.is_only(Kinds::STR) => Op::TextLength,
            ("Len", []) if is_sized => Op::Length,
            ("Ord", []) if guess.kinds.is_only(Kinds::STR) && !self.expects_errors => Op::CodePoint,
            ("Type", []) => Op::ClassOf,
            ("IsInstance", [class]) if self.is_plain_class(&self.guess(class)) => Op::IsInstance,
            // A guard on a string would fail for each `unicode`.
            ("OldIsInstance", [class])
                if self.is_plain_class(&self.guess(class)) && self.guess(class).external() != Some("str") =>
            {
                Op::IsOldInstance
            }
            ("Enumerate", [] | [Operand::Int(_)]) if self.demand.is_paired(result) => {
                let start = if is_alone { Operand::Int(0) } else { old.operands[2].clone() };
                let known =
                    Known::Enumerate { iterable: self.get(first), is_list: guess.kinds.is_only(Kinds::LIST), start };
                return self.imagine(old, known);
            }
            _ => return None,
        };
        let operands = old.operands[1..].iter().map(|argument| self.lent(argument)).collect::<Option<_>>()?;
        self.replace(old, op, operands)
    }

    /// One that has no metaclass to answer for it.
    fn is_plain_class(&self, class: &Guess) -> bool {
        match class.sole_object() {
            Some(Object::Class(class)) => self.types.classes.is_self_contained(*class),
            Some(Object::External(name)) => {
                ["bool", "bytes", "dict", "float", "int", "list", "set", "str", "tuple"].contains(&&**name)
            }
            _ => false,
        }
    }
}
