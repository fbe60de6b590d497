//! One walk over a body, which carries types from its expressions to the places that it stores to.

use ophid_frontend::hir::{
    Argument, CellRef, Constant, DictItem, Element, Expr, ExprKind, Flavor, Function, Intrinsic,
};
use ophid_frontend::hir::{LocalId, Scope, ScopeKind, Stmt, StmtKind, Target, TextPart, Variable, survey};

use super::calls::Arguments;
use super::{Kinds, Object, Phase, Place, Type, Types, comparison_method, library, python2};
use crate::{Unit, text_of};

struct Flow<'t, 'a> {
    types: &'t mut Types<'a>,
    unit: Unit,
    scope: &'a Scope,
}

pub(super) fn follow(types: &mut Types, unit: Unit) {
    let scope = types.units.scope(unit);
    if scope.kind != ScopeKind::Annotation {
        Flow { types, unit, scope }.body(&scope.body);
    }
}

pub fn constant(constant: &Constant) -> Type {
    const NARROW: u128 = 1 << 62;
    const WIDEST: u128 = 1 << 65;
    match constant {
        Constant::None => Kinds::NONE.into(),
        Constant::Bool(_) => Kinds::BOOL.into(),
        Constant::Int(_) | Constant::BigInt(_) => match crate::integer_of(constant).map(i128::unsigned_abs) {
            Some(..NARROW) => Kinds::INT.into(),
            Some(NARROW..=WIDEST) => (Kinds::INT | Kinds::WIDE).into(),
            _ => Kinds::OTHER.into(),
        },
        Constant::Float(_) => Kinds::FLOAT.into(),
        Constant::Str(_) => Kinds::STR.into(),
        Constant::Bytes(_) => Type::container(Kinds::PACKED, Kinds::INT.into()),
        Constant::Tuple(parts) => Type::tuple(parts.iter().map(self::constant).collect()),
        Constant::Ellipsis | Constant::Imaginary(_) => Kinds::OTHER.into(),
    }
}

impl<'a> Flow<'_, 'a> {
    fn body(&mut self, body: &'a [Stmt]) {
        body.iter().for_each(|stmt| self.stmt(stmt));
    }

    fn stmt(&mut self, stmt: &'a Stmt) {
        match &stmt.kind {
            StmtKind::Pass | StmtKind::Reset(_) | StmtKind::Break | StmtKind::Continue | StmtKind::Reraise => {}
            StmtKind::Delete(target) => drop(self.load_target(target)),
            StmtKind::Expr(value) | StmtKind::Raise { exception: value, .. } => drop(self.expr(value)),
            StmtKind::Assign { targets, value } => {
                self.note_annotations(targets, value);
                let value = self.expr(value);
                targets.iter().for_each(|target| self.store(target, &value));
            }
            StmtKind::AugAssign { target, op, value, target_at, .. } => {
                let (old, value) = (self.load_target(target), self.expr(value));
                let old = match target {
                    Target::Variable(Variable::Local(local)) => self.types.observed_local(self.unit, *local, old),
                    _ => self.types.observed_at(self.unit, *target_at, old),
                };
                let new = self.types.binary(*op, &old, &value);
                self.store(target, &new);
                if self.types.phase == Phase::Recording {
                    self.types.updated.insert(stmt, old);
                }
            }
            StmtKind::If { test, body, orelse } | StmtKind::While { test, body, orelse } => {
                self.expr(test);
                [body, orelse].into_iter().for_each(|block| self.body(block));
            }
            StmtKind::For { target, iterable, body, orelse } => {
                let iterable = self.expr(iterable);
                let item = self.types.iterate(&iterable);
                self.store(target, &item);
                [body, orelse].into_iter().for_each(|block| self.body(block));
            }
            StmtKind::Return(value) => {
                let value = self.expr(value);
                if self.scope.flavor == Flavor::Plain {
                    self.types.write(Place::Result(self.unit), &value);
                }
            }
            StmtKind::Try { body, handlers, orelse } => {
                [body, orelse].into_iter().chain(handlers.iter().map(|it| &it.body)).for_each(|block| self.body(block));
            }
            StmtKind::Finally { body, cleanup } => [body, cleanup].into_iter().for_each(|block| self.body(block)),
            StmtKind::With { manager, target, body, .. } => {
                let manager = self.expr(manager);
                let entered = self.types.call_special(&manager, "__enter__", &[]);
                target
                    .iter()
                    .for_each(|target| self.store(target, if entered.is_empty() { &manager } else { &entered }));
                self.body(body);
            }
        }
    }

    fn note_annotations(&mut self, targets: &'a [Target], value: &'a Expr) {
        let fields = match targets {
            _ if self.scope.kind != ScopeKind::Class => return,
            [Target::Variable(Variable::Name(name))] if name == "__annotate_func__" => {
                self.types.annotations(self.unit, value)
            }
            // Under `from __future__ import annotations`.
            [Target::Item { key, .. }] if text_of(value).is_some() => Vec::from_iter(text_of(key).zip(Some(value))),
            _ => return,
        };
        fields.into_iter().for_each(|(name, annotation)| self.types.annotate_field(self.unit, name, annotation));
    }

    fn place(&self, variable: &'a Variable) -> Option<Place<'a>> {
        let (mut unit, mut cell) = match variable {
            Variable::Local(local) => (self.unit, CellRef::Local(*local)),
            Variable::Free(free) => (self.unit, CellRef::Free(*free)),
            Variable::Name(name) if self.scope.kind == ScopeKind::Class => return Some(Place::Member(self.unit, name)),
            Variable::Global(name) | Variable::Name(name) => return Some(Place::Global(self.unit.module, name)),
        };
        loop {
            match cell {
                CellRef::Local(local) => return Some(Place::Local(unit, local)),
                CellRef::Free(free) => {
                    let (outer, function) = self.types.makers.get(&unit)?;
                    (unit, cell) = (*outer, *function.closure.get(free.0 as usize)?);
                }
            }
        }
    }

    fn load(&self, variable: &'a Variable) -> Type {
        let place = self.place(variable).filter(|place| self.types.places.contains_key(place));
        match (place, variable) {
            (Some(place), _) => self.types.read(place),
            (None, Variable::Global(name) | Variable::Name(name)) => match Place::Global(self.unit.module, name) {
                global if self.types.globals.contains(&(self.unit.module, name)) => self.types.read(global),
                _ if self.types.is_python2 => python2::builtin(name),
                _ => Object::External(name.as_str().into()).into(),
            },
            (None, _) => self.types.or_unknown(Type::default()),
        }
    }

    fn store_variable(&mut self, variable: &'a Variable, value: &Type) {
        match self.place(variable) {
            Some(Place::Member(class, name)) => self.types.define_member(class, name, value),
            place => place.into_iter().for_each(|place| self.types.write(place, value)),
        }
    }

    fn load_target(&mut self, target: &'a Target) -> Type {
        match target {
            Target::Variable(variable) => self.load(variable),
            Target::Attribute { object, name, .. } => self.attribute(object, name),
            Target::Item { object, key, .. } => self.item(object, key),
            Target::Unpack { .. } => Type::unknown(),
        }
    }

    fn store(&mut self, target: &'a Target, value: &Type) {
        match target {
            Target::Variable(variable) => self.store_variable(variable, value),
            Target::Attribute { object, name, .. } => {
                let object = self.expr(object);
                self.types.store_attribute(&object, name, value);
            }
            Target::Item { object, key, .. } => {
                let (container, key_type) = (self.expr(object), self.expr(key));
                self.types.call_subscript(&container, "__setitem__", &[key_type.clone(), value.clone()]);
                let item = if matches!(key.kind, ExprKind::Slice { .. }) { value.items() } else { value.clone() };
                self.enlarge(object, &holding(&container, key_type, item));
            }
            Target::Unpack { targets, star, .. } => {
                for (index, target) in targets.iter().enumerate() {
                    let part = match star {
                        Some(star) if index == *star => Type::container(Kinds::LIST, value.items()),
                        Some(star) if index > *star => value.items(),
                        _ => value.part(index),
                    };
                    self.store(target, &self.types.or_unknown(part));
                }
            }
        }
    }

    /// The container that `expr` names has gained something. Of the other names for it, only those of callers hear of that.
    fn enlarge(&mut self, expr: &'a Expr, addition: &Type) {
        match &expr.kind {
            ExprKind::Load { variable, .. } => {
                let place = self.place(variable).filter(|place| self.types.places.contains_key(place));
                if let Some(Place::Local(unit, local)) = place
                    && (local.0 as usize) < self.types.units.scope(unit).parameters.count()
                {
                    self.types.write(Place::Added(unit, local), addition);
                }
                place.into_iter().for_each(|place| self.types.write(place, addition));
            }
            ExprKind::Attribute { object, name } => {
                let object = self.expr(object);
                self.types.enlarge_field(&object, name, addition);
            }
            ExprKind::Item { object, .. } => {
                let outer = self.expr(object);
                self.enlarge(object, &holding(&outer, Type::default(), addition.clone()));
            }
            _ => {}
        }
    }

    fn expr(&mut self, expr: &'a Expr) -> Type {
        let found = self.evaluate(expr);
        self.record(expr, found)
    }

    fn record(&mut self, expr: &Expr, found: Type) -> Type {
        let found = self.types.or_unknown(self.types.observed(self.unit, expr, found));
        if self.types.phase == Phase::Recording {
            self.types.expressions.insert(expr, found.clone());
        }
        found
    }

    fn all(&mut self, exprs: impl IntoIterator<Item = &'a Expr>) -> Type {
        exprs.into_iter().map(|expr| self.expr(expr)).collect()
    }

    /// For operands that do not decide the type.
    fn after(&mut self, exprs: impl IntoIterator<Item = &'a Expr>, kinds: Kinds) -> Type {
        exprs.into_iter().for_each(|expr| drop(self.expr(expr)));
        kinds.into()
    }

    fn attribute(&mut self, object: &'a Expr, name: &'a str) -> Type {
        let object = self.expr(object);
        self.types.attribute(&object, name)
    }

    fn item(&mut self, object: &'a Expr, key: &'a Expr) -> Type {
        let (object, key_type) = (self.expr(object), self.expr(key));
        self.types.item(&object, key, &key_type)
    }

    fn elements(&mut self, elements: &'a [Element]) -> Vec<Type> {
        let element = |element: &'a Element| match element {
            Element::One(value) => self.expr(value),
            Element::Star(iterable) => self.expr(iterable).items(),
        };
        elements.iter().map(element).collect()
    }

    fn evaluate(&mut self, expr: &'a Expr) -> Type {
        match &expr.kind {
            ExprKind::Constant(value) => {
                self.types.has_other_numbers |= matches!(value, Constant::Imaginary(_));
                constant(value)
            }
            ExprKind::Load { variable, .. } => self.load(variable),
            ExprKind::Take(local) => self.types.read(Place::Local(self.unit, *local)),
            ExprKind::Cell(_) => Kinds::OTHER.into(),
            ExprKind::Assign { variable, value } => {
                let value = self.expr(value);
                self.store_variable(variable, &value);
                value
            }
            ExprKind::Block { body, value } => {
                self.body(body);
                self.expr(value)
            }
            ExprKind::Attribute { object, name } => self.attribute(object, name),
            ExprKind::Item { object, key } => self.item(object, key),
            ExprKind::Slice { start, stop, step } => self.after([&**start, stop, step], Kinds::OTHER),
            ExprKind::Unary { operand, .. } => self.expr(operand),
            ExprKind::Not(operand) => self.after([&**operand], Kinds::BOOL),
            ExprKind::Binary { left, op, right } => {
                let (left, right) = (self.expr(left), self.expr(right));
                self.types.binary(*op, &left, &right)
            }
            ExprKind::Compare { first, rest } => {
                let mut left = self.expr(first);
                for (op, right) in rest {
                    let right = [self.expr(right)];
                    comparison_method(*op).map(|method| self.types.call_special(&left, method, &right));
                    if self.types.is_python2 && comparison_method(*op).is_some() {
                        self.types.call_special(&left, "__cmp__", &right);
                    }
                    [left] = right;
                }
                Kinds::BOOL.into()
            }
            ExprKind::And(operands) | ExprKind::Or(operands) => self.all(operands),
            ExprKind::Conditional { test, then, otherwise } => {
                self.expr(test);
                self.all([&**then, otherwise])
            }
            ExprKind::Call { callee, arguments } => self.call(callee, arguments),
            ExprKind::Tuple(elements) => Type::tuple(self.elements(elements)),
            ExprKind::List(elements) => Type::container(Kinds::LIST, self.elements(elements).into_iter().collect()),
            ExprKind::Set(elements) => Type::container(Kinds::SET, self.elements(elements).into_iter().collect()),
            ExprKind::Dict(items) => {
                let item = |item: &'a DictItem| match item {
                    DictItem::Pair(key, value) => Type::mapping(Kinds::DICT, self.expr(key), self.expr(value)),
                    DictItem::DoubleStar(mapping) => self.expr(mapping),
                };
                items.iter().map(item).chain([Kinds::DICT.into()]).collect()
            }
            ExprKind::Text(parts) => {
                let field =
                    |part: &'a TextPart| if let TextPart::Field { value, .. } = part { Some(value) } else { None };
                self.after(parts.iter().filter_map(field), Kinds::STR)
            }
            ExprKind::Function(function) => self.function(function),
            ExprKind::Yield(value) | ExprKind::YieldFrom(value) => {
                let value = self.expr(value);
                let item = if matches!(expr.kind, ExprKind::Yield(_)) { value } else { self.types.iterate(&value) };
                self.types.write(Place::Result(self.unit), &item);
                Type::unknown()
            }
            ExprKind::Await(value) => self.after([&**value], Kinds::UNKNOWN),
            ExprKind::Intrinsic(intrinsic, operands) => self.intrinsic(*intrinsic, operands),
        }
    }

    fn function(&mut self, function: &'a Function) -> Type {
        let unit = self.unit.sibling(function.scope);
        if self.types.makers.insert(unit, (self.unit, function)).is_none() {
            self.types.annotate_function(unit, function);
        }
        let parameters = (0..self.types.units.scope(unit).parameters.positional).rev();
        for (index, default) in parameters.zip(function.defaults.iter().rev()) {
            let default = self.expr(default);
            self.types.write(Place::Local(unit, LocalId(index)), &default);
        }
        Object::Function(unit).into()
    }

    fn call(&mut self, callee: &'a Expr, written: &'a [Argument]) -> Type {
        let mut arguments = Arguments::default();
        for argument in written {
            match argument {
                Argument::Positional(value) if arguments.rest.is_none() => arguments.positional.push(self.expr(value)),
                Argument::Positional(value) => arguments.rest.get_or_insert_default().add(&self.expr(value)),
                Argument::Star(values) => match self.expr(values) {
                    ref tuple if let Some(parts) = tuple.parts().filter(|_| arguments.rest.is_none()) => {
                        arguments.positional.extend_from_slice(parts)
                    }
                    other => arguments.rest.get_or_insert_default().add(&other.items()),
                },
                Argument::Keyword(name, value) => arguments.keywords.push((name, self.expr(value))),
                Argument::DoubleStar(mapping) => drop(self.expr(mapping)),
            }
        }
        let positional = &arguments.positional[..];
        let (callee, built_in) = match &callee.kind {
            ExprKind::Intrinsic(Intrinsic::ClassBuilder, _) if let [body, _, bases @ ..] = positional => {
                let Some(&Object::Function(class)) = body.objects.first() else { return Type::unknown() };
                self.types.define_class(class, bases, !arguments.keywords.is_empty());
                return Object::Class(class).into();
            }
            ExprKind::Attribute { object, name } => {
                let receiver = self.expr(object);
                library::addition(name, positional).into_iter().for_each(|addition| self.enlarge(object, &addition));
                let found = self.types.attribute(&receiver, name);
                let method = if self.types.is_python2 { python2::method } else { library::method };
                (self.record(callee, found), method(&receiver, name, positional))
            }
            _ => (self.expr(callee), Type::default()),
        };
        match (callee.external(), written) {
            (Some("array.array"), [Argument::Positional(code), ..]) if let Some(code) = text_of(code) => {
                return library::array(code);
            }
            (Some("collections.namedtuple"), [_, Argument::Positional(fields), ..]) => {
                let texts = match &fields.kind {
                    ExprKind::List(elements) => survey::plain_elements(elements).unwrap_or_default(),
                    _ => vec![fields],
                };
                self.types
                    .classes
                    .tuple_fields
                    .extend(texts.into_iter().filter_map(text_of).flat_map(|text| text.split([' ', ','])));
            }
            (Some("_py2_set_slice"), [_, Argument::Positional(list), ..]) => {
                library::addition("extend", &positional[..1])
                    .into_iter()
                    .for_each(|addition| self.enlarge(list, &addition));
            }
            (Some("heapq.heappush"), [Argument::Positional(heap), _]) => {
                library::addition("append", positional).into_iter().for_each(|addition| self.enlarge(heap, &addition));
            }
            _ => {}
        }
        self.take_back_additions(&callee, written);
        if callee.objects.is_empty() && !built_in.is_empty() {
            return built_in;
        }
        built_in.or(&self.types.call(&callee, &arguments))
    }

    fn take_back_additions(&mut self, callee: &Type, arguments: &'a [Argument]) {
        for object in &callee.objects {
            let (unit, first) = match *object {
                Object::Function(unit) | Object::Unbound(unit) => (unit, 0),
                Object::Bound(unit) => (unit, 1),
                _ => continue,
            };
            for (index, argument) in
                (first..).zip(arguments).take_while(|(_, it)| matches!(it, Argument::Positional(_)))
            {
                let addition = self.types.places.get(&Place::Added(unit, LocalId(index))).cloned();
                addition.into_iter().for_each(|addition| self.enlarge(argument.value(), &addition));
            }
        }
    }

    fn intrinsic(&mut self, intrinsic: Intrinsic, operands: &'a [Expr]) -> Type {
        let types: Vec<_> = operands.iter().map(|operand| self.expr(operand)).collect();
        match (intrinsic, &types[..]) {
            (Intrinsic::ImportName, _) => self.import(operands).unwrap_or_else(Type::unknown),
            (Intrinsic::ImportFrom, [module, _]) if let Some(name) = text_of(&operands[1]) => {
                self.types.attribute(module, name)
            }
            (Intrinsic::Iter, [iterable]) => Type::container(Kinds::OTHER, self.types.iterate(iterable)),
            (Intrinsic::ListAppend | Intrinsic::SetAdd, [container, item])
            | (Intrinsic::DictInsert, [container, _, item]) => {
                self.enlarge(&operands[0], &holding(container, types[1].clone(), item.clone()));
                Kinds::NONE.into()
            }
            (Intrinsic::CallSuper, [.., receiver]) => {
                let class = self.types.makers.get(&self.unit).map(|(class, _)| *class).filter(|_| !receiver.is_empty());
                class.map(|class| Object::Super(class).into()).unwrap_or_default()
            }
            (Intrinsic::Len, _) => Kinds::INT.into(),
            _ => Type::unknown(),
        }
    }

    fn import(&self, operands: &[Expr]) -> Option<Type> {
        let [name, listed, Expr { kind: ExprKind::Constant(Constant::Int(level)), .. }] = operands else { return None };
        let name = text_of(name)?;
        let name = if listed.kind == ExprKind::Constant(Constant::None) { name.split('.').next()? } else { name };
        let at_level = |level| self.types.units.absolute_name(self.unit.module, name, level);
        let name = match usize::try_from(*level) {
            Ok(level) => at_level(level)?,
            // Python 2 looks in the importer's package first.
            Err(_) => at_level(1).filter(|it| self.types.units.module_named(it).is_some()).or_else(|| at_level(0))?,
        };
        Some(self.types.units.module_named(&name).map_or_else(|| Object::External(name.into()), Object::Module).into())
    }
}

/// What a container gains by a store.
fn holding(container: &Type, key: Type, item: Type) -> Type {
    if container.kinds.has(Kinds::DICT) {
        Type::mapping(Kinds::default(), key, item)
    } else if container.kinds.is_only(Kinds::PACKED) {
        // It converts what it is given.
        Type::default()
    } else {
        Type::container(Kinds::default(), item)
    }
}
