//! Calls of the program's own functions, methods and classes, which go to their quick versions behind a guard.

use ophid_frontend::hir::survey::positional_arguments;
use ophid_frontend::hir::{Argument, Expr, ExprKind};

use super::builder::{Builder, Built, Operand};
use super::expressions::constant;
use super::functions::Variant;
use super::node::{Form, Head, Lender, Node};
use crate::specialise::Unit;
use crate::specialise::signature::{self, Source};
use crate::specialise::types::{Kinds, Object, Type};

const MOST_CANDIDATES: usize = 4;

/// A function that a call may reach.
pub struct Candidate<'a> {
    unit: Unit,
    /// For a constructor, this gives the recipe.
    guard: Node<'a>,
    arguments: Vec<Node<'a>>,
    /// Those of the last arguments.
    keywords: Vec<&'a str>,
    constructs: bool,
}

impl<'a> Candidate<'a> {
    pub fn new(unit: Unit, guard: Node<'a>, arguments: Vec<Node<'a>>) -> Self {
        Candidate { unit, guard, arguments, keywords: Vec::new(), constructs: false }
    }
}

impl<'a> Builder<'_, 'a> {
    /// Only a call whose result nothing else on the quick path uses `may_store`.
    pub fn call(&mut self, callee: &'a Expr, arguments: &'a [Argument], may_store: bool) -> Built<Node<'a>> {
        let (guess, positional) = (self.types.of(callee), positional_arguments(arguments));
        let title = signature::title(callee);
        if let (Some(name), Some(positional)) = (guess.external(), &positional) {
            return self.builtin(name, callee, positional);
        }
        let receiver =
            if let ExprKind::Attribute { object, name } = &callee.kind { Some((object, name.as_str())) } else { None };
        if guess.objects.is_empty() {
            return match (receiver, positional.as_deref()) {
                (Some((dict, "get")), Some([key, default @ ..]))
                    if default.len() < 2 && self.types.of(dict).kinds.has(Kinds::DICT) =>
                {
                    let dict = self.operand(dict)?;
                    self.get(dict, key, default.first().copied())
                }
                _ => self.refuse(format!("calls {title}")),
            };
        }
        let Some((values, keywords)) = signature::plain_arguments(arguments) else {
            return self.refuse(format!("calls {title} with `*` or `**`"));
        };
        let method = receiver.filter(|_| guess.objects.iter().all(|it| matches!(it, Object::Bound(_))));
        if let Some((object, name)) = method
            && self
                .types
                .members(&self.types.of(object), name)
                .objects
                .iter()
                .any(|it| matches!(it, Object::ClassMethod(_)))
        {
            return self.refuse(format!("calls the class method {title} through an instance"));
        }
        let (mut bindings, is_shared) = (Vec::new(), guess.objects.len() > 1);
        let mut target = self.expr(method.map_or(callee, |(object, _)| object))?.borrowed();
        if is_shared || method.is_some() {
            target = self.hold(target, if method.is_some() { "receiver" } else { "callee" }, &mut bindings);
        }
        let mut given = Vec::from_iter(method.map(|_| target.clone()));
        for value in values {
            let node = self.expr(value)?;
            given.push(if is_shared { self.hold(node, "argument", &mut bindings) } else { node });
        }
        let mut candidates = Vec::new();
        for object in &guess.objects {
            let (unit, guard, attribute) = match (object, method) {
                (Object::Bound(unit), Some((_, name))) => (*unit, "has_method", Some(Node::attribute(name))),
                (Object::Function(unit), None) => (*unit, "is_def", None),
                (Object::Class(class), None)
                    if let [unit] = self.functions_in(&self.types.initializer(*class), "__init__")?[..] =>
                {
                    (unit, "recipe", None)
                }
                _ => return self.refuse(format!("calls {title}")),
            };
            let constructs = guard == "recipe";
            let guard = target.clone().method(guard, attribute.into_iter().chain([Node::def(unit)]), Form::Other);
            candidates.push(Candidate {
                unit,
                guard,
                arguments: given.clone(),
                keywords: keywords.clone(),
                constructs,
            });
        }
        Ok(Node::block(bindings, self.dispatch(candidates, None, may_store)?))
    }

    pub fn functions_in(&self, methods: &Type, name: &str) -> Built<Vec<Unit>> {
        let function = |method: &Object| match method {
            Object::Function(unit) => Ok(*unit),
            _ => self.refuse(format!("may call a `{name}` that is no plain function")),
        };
        methods.objects.iter().map(function).collect()
    }

    /// `left.__add__(right)` or the like.
    pub fn call_operator(
        &mut self,
        left: Operand<'a>,
        (method, special): (&'static str, &'static str),
        right: Node<'a>,
    ) -> Built<Node<'a>> {
        let (units, mut bindings) = (self.functions_in(&self.types.special(&left.guess, method), method)?, Vec::new());
        let left = self.hold(left.node.borrowed(), "left", &mut bindings);
        let right = self.hold(right.borrowed(), "right", &mut bindings);
        let candidate = |unit| {
            let guard = [Node::path("Special", special), Node::def(unit), right.clone()];
            Candidate::new(
                unit,
                left.clone().method("has_operator", guard, Form::Other),
                vec![left.clone(), right.clone()],
            )
        };
        let result = self.dispatch(units.into_iter().map(candidate).collect(), None, false)?;
        let result = match result.form {
            Form::Borrowed(_) => result.read("implemented", []),
            Form::Owned => result.attempt("if_implemented", [], Form::Owned),
            _ => result,
        };
        Ok(Node::block(bindings, result))
    }

    /// Calls the first candidate whose guard holds.
    pub fn dispatch(
        &mut self,
        candidates: Vec<Candidate<'a>>,
        otherwise: Option<Node<'a>>,
        may_store: bool,
    ) -> Built<Node<'a>> {
        let mut arms = Vec::new();
        for candidate in candidates {
            arms.extend(self.arm(candidate, may_store)?);
            if arms.len() > MOST_CANDIDATES {
                return self.refuse(format!("may call any of more than {MOST_CANDIDATES} functions"));
            }
        }
        // Nothing may fail after a store, so no result of one is converted.
        let is_owned = may_store && self.has_effects;
        let settle = |node: Node<'a>| if is_owned { node.owned() } else { node };
        let mut result = otherwise.map(settle);
        for (guard, call) in arms.into_iter().rev() {
            let (is_guarded, call) =
                (call.operands.first().is_some_and(|it| it.head == Head::Attempt("recipe")), settle(call));
            result = Some(match result {
                Some(later) => Node::choice(guard.method("is_some", [], Form::Bool), call, later),
                None if is_guarded => call,
                None => guard.then(call),
            });
        }
        result.map_or_else(|| self.refuse("calls a function that always raises"), Ok)
    }

    /// The guard and the call. `None` for a function that always raises.
    fn arm(&mut self, candidate: Candidate<'a>, may_store: bool) -> Built<Option<(Node<'a>, Node<'a>)>> {
        let Candidate { unit, guard, mut arguments, keywords, constructs } = candidate;
        let title = format!("`{}`", self.functions.units.scope(unit).qualname);
        if constructs {
            arguments.insert(0, Node { head: Head::Attempt("recipe"), ..guard.clone() });
        }
        let Some(sources) = signature::bind(self.types, self.functions.units, unit, arguments.len(), &keywords) else {
            return self.refuse(format!("calls {title} with arguments that are bound when it runs"));
        };
        let source = |source| match source {
            Source::Argument(index) => arguments[index].clone(),
            Source::Default(value) => constant(value),
        };
        let arguments: Vec<_> = sources.into_iter().map(source).collect();
        let parts = |node: &Node| if let Form::Parts(count, _) = node.form { Some(count) } else { None };
        let variant = Variant { unit, constructs, parts: arguments.iter().map(parts).collect() };
        let number = match self.functions.request(self.types, variant) {
            Ok(Some(number)) => number,
            Ok(None) => return Ok(None),
            Err(reason) => return self.refuse(format!("calls {title}, which {reason}")),
        };
        let function = &self.functions.all[number];
        let (result, size, stores) = (function.result, function.size, function.stores);
        let passed = |(node, parameter): (Node<'a>, &Form)| {
            if matches!(parameter, Form::Borrowed(_)) { node.borrowed() } else { node }
        };
        let arguments: Vec<_> = arguments.into_iter().zip(&function.parameters).map(passed).collect();
        if stores && !may_store {
            return self.refuse(format!("uses the result of {title}, which stores"));
        }
        self.has_effects |= stores;
        self.grow(size)?;
        let form = match result {
            Form::Borrowed(_) => Form::Borrowed(Lender::of(&arguments)),
            Form::Parts(count, _) => Form::Parts(count, Lender::of(&arguments)),
            form => form,
        };
        Ok(Some((guard, Node::new(Head::Call(number), arguments, form))))
    }
}
