//! Calls carry the types of their arguments to the parameters, and the type of the result back.

use ophid_frontend::hir::{Flavor, LocalId};

use super::{Kinds, Object, Place, Type, Types, library};
use crate::Unit;

#[derive(Default)]
pub(super) struct Arguments<'a> {
    /// Up to the first `*`.
    pub positional: Vec<Type>,
    /// What the further positional parameters may get.
    pub rest: Option<Type>,
    pub keywords: Vec<(&'a str, Type)>,
}

impl<'a> Types<'a> {
    pub(super) fn call(&mut self, callee: &Type, arguments: &Arguments) -> Type {
        let mut result = Type::default();
        for object in &callee.objects {
            result.add(&match *object {
                Object::Function(function) | Object::Unbound(function) => self.enter(function, 0, arguments),
                Object::Bound(function) => self.enter(function, 1, arguments),
                Object::Class(class) => {
                    self.enter_methods(&self.initializer(class), arguments);
                    Object::Instance(class).into()
                }
                Object::Instance(_) => self.enter_methods(&self.special(&object.clone().into(), "__call__"), arguments),
                Object::External(ref name) => self.call_external(name, arguments),
                _ => continue,
            });
        }
        if callee.objects.is_empty() && callee.kinds.has(Kinds::UNKNOWN) {
            result.add(&decorated_class(arguments).unwrap_or_else(Type::unknown));
        }
        result
    }

    pub(super) fn call_external(&mut self, name: &str, arguments: &Arguments) -> Type {
        if self.is_python2
            && let Some(result) = self.call_old_builtin(name, arguments)
        {
            return result;
        }
        let first = arguments.positional.first().cloned().unwrap_or_default();
        let wrap = |wrapper: fn(Unit) -> Object| {
            let functions =
                first.objects.iter().filter_map(|it| if let Object::Function(it) = it { Some(*it) } else { None });
            functions.map(|function| wrapper(function).into()).collect()
        };
        match name {
            "classmethod" => wrap(Object::ClassMethod),
            "staticmethod" => wrap(Object::StaticMethod),
            "property" => wrap(Object::Property),
            "super" => first.objects.iter().filter_map(as_super).collect(),
            "map" => {
                let positional = arguments.positional.iter().skip(1).map(Type::items).collect();
                Type::container(Kinds::OTHER, self.call(&first, &Arguments { positional, ..Arguments::default() }))
            }
            _ => {
                for (_, key) in arguments.keywords.iter().filter(|(name, _)| *name == "key") {
                    self.call(key, &Arguments { positional: vec![first.items()], ..Arguments::default() });
                }
                let known = library::call(name, &arguments.positional).or_else(|| decorated_class(arguments));
                known.unwrap_or_else(Type::unknown)
            }
        }
    }

    pub(super) fn call_methods(&mut self, methods: &Type, positional: &[Type]) -> Type {
        if methods.objects.is_empty() {
            return Type::default();
        }
        self.enter_methods(methods, &Arguments { positional: positional.to_vec(), ..Arguments::default() })
    }

    fn enter_methods(&mut self, methods: &Type, arguments: &Arguments) -> Type {
        let enter = |method: &Object| {
            if let Object::Function(it) = method { self.enter(*it, 1, arguments) } else { Type::unknown() }
        };
        methods.objects.iter().map(enter).collect()
    }

    /// The first `skipped` parameters get no arguments.
    fn enter(&mut self, function: Unit, skipped: u32, arguments: &Arguments) -> Type {
        let scope = self.units.scope(function);
        let given = arguments.positional.iter().chain(arguments.rest.iter().cycle());
        for (index, argument) in (skipped..scope.parameters.positional).zip(given) {
            self.write(Place::Local(function, LocalId(index)), argument);
        }
        if scope.parameters.star_args {
            let further =
                arguments.positional.iter().skip(scope.parameters.positional.saturating_sub(skipped) as usize);
            let mut all = Type::tuple(further.cloned().collect());
            arguments.rest.iter().for_each(|rest| all.add(&Type::container(Kinds::TUPLE, rest.clone())));
            self.write(
                Place::Local(function, LocalId(scope.parameters.positional + scope.parameters.keyword_only)),
                &all,
            );
        }
        for (name, argument) in &arguments.keywords {
            if let Some(index) = scope.locals[..scope.parameters.count()].iter().position(|local| local.name == *name) {
                self.write(Place::Local(function, LocalId(index as u32)), argument);
            }
        }
        match scope.flavor {
            Flavor::Plain => self.held(Place::Result(function)),
            Flavor::Generator => Type::container(Kinds::OTHER, self.held(Place::Result(function))),
            Flavor::Coroutine | Flavor::AsyncGenerator => Kinds::OTHER.into(),
        }
    }
}

fn as_super(class: &Object) -> Option<Type> {
    if let Object::Class(class) = class { Some(Object::Super(*class).into()) } else { None }
}

/// A class decorator such as `dataclass` nearly always gives the class back.
fn decorated_class(arguments: &Arguments) -> Option<Type> {
    let [only] = &arguments.positional[..] else { return None };
    matches!(only.objects.first()?, Object::Class(_)).then(|| only.clone())
}
