//! The types that operators and subscripts give.

use ophid_frontend::hir::{BinaryOp, CompareOp, Constant, Expr, ExprKind};

use super::{Kinds, Type, Types};

pub fn operator_method(op: BinaryOp) -> &'static str {
    match op {
        BinaryOp::Add => "__add__",
        BinaryOp::Sub => "__sub__",
        BinaryOp::Mul => "__mul__",
        BinaryOp::MatMul => "__matmul__",
        BinaryOp::TrueDiv => "__truediv__",
        BinaryOp::FloorDiv => "__floordiv__",
        BinaryOp::Mod => "__mod__",
        BinaryOp::Pow => "__pow__",
        BinaryOp::LShift => "__lshift__",
        BinaryOp::RShift => "__rshift__",
        BinaryOp::And => "__and__",
        BinaryOp::Or => "__or__",
        BinaryOp::Xor => "__xor__",
    }
}

/// `None` for identity and membership.
pub fn comparison_method(op: CompareOp) -> Option<&'static str> {
    Some(match op {
        CompareOp::Lt => "__lt__",
        CompareOp::Le => "__le__",
        CompareOp::Eq => "__eq__",
        CompareOp::Ne => "__ne__",
        CompareOp::Gt => "__gt__",
        CompareOp::Ge => "__ge__",
        CompareOp::Is | CompareOp::IsNot | CompareOp::In | CompareOp::NotIn => return None,
    })
}

fn arithmetic(op: BinaryOp, left: Kinds, right: Kinds) -> Kinds {
    let (whole, numeric) = (Kinds::INT | Kinds::BOOL, Kinds::NUMBER | Kinds::BOOL | Kinds::UNKNOWN);
    if !left.has(numeric) || !right.has(numeric) {
        return Kinds::default();
    }
    let both = left | right;
    let is_bitwise = matches!(op, BinaryOp::And | BinaryOp::Or | BinaryOp::Xor | BinaryOp::LShift | BinaryOp::RShift);
    let may_be_whole = |side: Kinds| side.has(whole | Kinds::UNKNOWN);
    let when = |holds: bool, kinds: Kinds| if holds { kinds } else { Kinds::default() };
    let is_narrowed = matches!(op, BinaryOp::And | BinaryOp::Mod) && !right.has(Kinds::WIDE);
    let int = Kinds::INT | when(!is_narrowed, both.among(Kinds::WIDE));
    if !both.has(Kinds::NUMBER | Kinds::BOOL) {
        Kinds::UNKNOWN
    } else if is_bitwise {
        let keeps_truth =
            left.has(Kinds::BOOL) && right.has(Kinds::BOOL) && !matches!(op, BinaryOp::LShift | BinaryOp::RShift);
        when(both.has(Kinds::INT) || !keeps_truth, int) | when(keeps_truth, Kinds::BOOL)
    } else if op == BinaryOp::TrueDiv {
        Kinds::FLOAT
    } else {
        when(may_be_whole(left) && may_be_whole(right), int | both.among(Kinds::UNKNOWN)) | both.among(Kinds::FLOAT)
    }
}

impl Types<'_> {
    pub(super) fn binary(&mut self, op: BinaryOp, left: &Type, right: &Type) -> Type {
        let mut result = self.call_special(left, operator_method(op), std::slice::from_ref(right));
        if op == BinaryOp::Mod && left.kinds.has(Kinds::STR) {
            return Kinds::STR.into();
        }
        result.add(&self.operate(op, left, right));
        self.or_unknown(result)
    }

    /// As far as the built-in types go.
    pub(super) fn operate(&self, op: BinaryOp, left: &Type, right: &Type) -> Type {
        // A `long` or a `unicode` makes its like of whatever it meets.
        let other = if self.is_python2 { (left.kinds | right.kinds).among(Kinds::OTHER) } else { Kinds::default() };
        let is_container = |side: &&Type| side.kinds.is_only(Kinds::SEQUENCE | Kinds::SET | Kinds::DICT);
        let containers: Type = [left, right].into_iter().filter(is_container).cloned().collect();
        if containers.is_empty() {
            (arithmetic(op, left.kinds, right.kinds) | other).into()
        } else if containers.kinds.has(Kinds::TUPLE) {
            Type::container(Kinds::TUPLE, containers.items())
        } else {
            containers
        }
    }

    pub(super) fn item(&mut self, object: &Type, key: &Expr, key_type: &Type) -> Type {
        let mut result = self.call_subscript(object, "__getitem__", std::slice::from_ref(key_type));
        result.add(&match &key.kind {
            ExprKind::Slice { .. } => object.sliced(),
            _ if object.kinds.has(Kinds::DICT) || key_type.kinds.is_only(Kinds::STR | Kinds::TUPLE) => object.values(),
            ExprKind::Constant(Constant::Int(index @ 0..)) => object.part(*index as usize),
            _ => object.items(),
        });
        self.or_unknown(result)
    }

    /// The program's own `__getitem__` or `__setitem__`. An unknown object is likely to have one if the key is a tuple.
    pub fn subscript_methods(&self, object: &Type, name: &'static str, key: &Type) -> Type {
        if key.kinds.is_only(Kinds::TUPLE) { self.members(object, name) } else { self.special(object, name) }
    }

    pub(super) fn call_subscript(&mut self, object: &Type, name: &'static str, arguments: &[Type]) -> Type {
        let methods = self.subscript_methods(object, name, &arguments[0]);
        self.call_methods(&methods, arguments)
    }

    /// The special methods of those among the objects that are known to be instances.
    pub fn special(&self, object: &Type, name: &'static str) -> Type {
        if !object.kinds.has(Kinds::DEFINED) {
            return Type::default();
        }
        let mut instances = object.clone();
        instances.kinds = Kinds::DEFINED;
        self.members(&instances, name)
    }

    pub(super) fn call_special(&mut self, object: &Type, name: &'static str, arguments: &[Type]) -> Type {
        let methods = self.special(object, name);
        self.call_methods(&methods, arguments)
    }

    pub(super) fn iterate(&mut self, iterable: &Type) -> Type {
        let own = self.call_special(iterable, "__iter__", &[]).items();
        self.or_unknown(own.or(&iterable.items()))
    }
}
