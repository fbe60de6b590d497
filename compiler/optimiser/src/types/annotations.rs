//! Annotations, read as hints.

use ophid_frontend::hir::{BinaryOp, Constant, DictItem, Element, Expr, ExprKind, Function, LocalId, ScopeKind};
use ophid_frontend::hir::{StmtKind, Variable};

use super::classes::Family;
use super::{Kinds, Object, Place, Type, Types};
use crate::{Unit, text_of};

impl<'a> Types<'a> {
    pub(super) fn annotate_function(&mut self, unit: Unit, function: &'a Function) {
        let scope = self.units.scope(unit);
        for (name, annotation) in
            function.annotate.iter().flat_map(|annotate| self.annotations(unit, annotate)).collect::<Vec<_>>()
        {
            let named = (scope.parameters.positional + scope.parameters.keyword_only) as usize;
            let place = match scope.locals[..named].iter().position(|local| local.name == name) {
                Some(index) => Place::Local(unit, LocalId(index as u32)),
                None if name == "return" => Place::Result(unit),
                None => continue,
            };
            self.hint(place, unit, annotation);
        }
    }

    /// The annotations in a class body stand for the attributes of its instances, as in a dataclass.
    pub(super) fn annotate_field(&mut self, class: Unit, name: &'a str, annotation: &Expr) {
        if matches!(self.classes.family(class), Family::Own | Family::Library | Family::NamedTuple) {
            self.classes.add_field(class, name);
            self.write_field(Some(class), name, &Type::default());
            self.hint(Place::Field(Some(class), name), class, annotation);
        }
    }

    /// The names and annotations in an `__annotate__` function that `near` makes.
    pub(super) fn annotations(&self, near: Unit, annotate: &'a Expr) -> Vec<(&'a str, &'a Expr)> {
        let ExprKind::Function(function) = &annotate.kind else { return Vec::new() };
        let last = self.units.scope(near.sibling(function.scope)).body.last().map(|stmt| &stmt.kind);
        let Some(StmtKind::Return(Expr { kind: ExprKind::Dict(items), .. })) = last else { return Vec::new() };
        let pair = |item: &'a DictItem| {
            if let DictItem::Pair(key, value) = item { Some((text_of(key)?, value)) } else { None }
        };
        items.iter().filter_map(pair).collect()
    }

    fn hint(&mut self, place: Place<'a>, near: Unit, annotation: &Expr) {
        if !self.annotated.contains(&place)
            && let hint = self.meaning(near, annotation)
            && !hint.kinds.has(Kinds::UNKNOWN)
        {
            self.write(place, &hint);
            self.annotated.insert(place);
        }
    }

    fn meaning(&self, near: Unit, annotation: &Expr) -> Type {
        match &annotation.kind {
            ExprKind::Constant(Constant::None) => Kinds::NONE.into(),
            ExprKind::Constant(Constant::Str(text)) => self.meaning_of_text(near, text).unwrap_or_else(Type::unknown),
            ExprKind::Binary { left, op: BinaryOp::Or, right } => {
                self.meaning(near, left).or(&self.meaning(near, right))
            }
            ExprKind::Item { object, key } => {
                let arguments: Vec<_> = match &key.kind {
                    ExprKind::Tuple(parts) => parts.iter().map(|(Element::One(it) | Element::Star(it))| it).collect(),
                    _ => vec![key],
                };
                let arguments = arguments.into_iter().filter(|it| it.kind != ExprKind::Constant(Constant::Ellipsis));
                generic(name_in(object).unwrap_or_default(), arguments.map(|it| self.meaning(near, it)).collect())
            }
            _ => name_in(annotation).map_or_else(Type::unknown, |name| self.meaning_of_name(near, name)),
        }
    }

    fn meaning_of_text(&self, near: Unit, text: &[u8]) -> Option<Type> {
        const LONGEST: usize = 100;
        let text =
            std::str::from_utf8(text).ok().filter(|text| text.len() <= LONGEST && !text.contains(['"', '\'']))?;
        let module = ophid_frontend::lower(text).ok()?;
        let StmtKind::Expr(annotation) = &module.scopes.first()?.body.last()?.kind else { return None };
        Some(self.meaning(near, annotation))
    }

    fn meaning_of_name(&self, near: Unit, name: &str) -> Type {
        let is_class =
            |unit: &Unit| self.units.scope(*unit).kind == ScopeKind::Class && self.units.scope(*unit).name == name;
        match name {
            "int" => Kinds::INT.into(),
            "float" => Kinds::FLOAT.into(),
            "bool" => Kinds::BOOL.into(),
            "str" => Kinds::STR.into(),
            "bytes" | "bytearray" => Type::container(Kinds::PACKED, Kinds::INT.into()),
            _ => self
                .units
                .of_module(near.module)
                .find(is_class)
                .map_or_else(Type::unknown, |it| Object::Instance(it).into()),
        }
    }
}

fn name_in(expr: &Expr) -> Option<&str> {
    match &expr.kind {
        ExprKind::Attribute { name, .. }
        | ExprKind::Load { variable: Variable::Global(name) | Variable::Name(name), .. } => Some(name),
        // In a class, a name is looked up in its namespace first.
        ExprKind::Intrinsic(_, operands) => operands.get(1).and_then(text_of),
        _ => None,
    }
}

fn generic(name: &str, arguments: Vec<Type>) -> Type {
    match (name.to_lowercase().as_str(), &arguments[..]) {
        ("list", [item]) => Type::container(Kinds::LIST, item.clone()),
        ("set" | "frozenset", [item]) => Type::container(Kinds::SET, item.clone()),
        ("tuple", [item]) => Type::container(Kinds::TUPLE, item.clone()),
        ("tuple", _) => Type::tuple(arguments),
        ("dict", [key, value]) => Type::mapping(Kinds::DICT, key.clone(), value.clone()),
        ("optional", [inner]) => inner.clone().or(&Kinds::NONE.into()),
        _ => Type::unknown(),
    }
}
