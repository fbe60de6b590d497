//! Gives the arguments of a call their places when compiling, for the function that inference expects it to reach.

use std::collections::HashMap;

use ophid_frontend::hir::visit::{self, Visitor};
use ophid_frontend::hir::{Argument, Constant, Expr, ExprKind, Variable};

use super::types::{Object, Types};
use super::{Unit, Units};

/// The longest tuple that the runtime takes as arguments.
pub const MOST_DIRECT: usize = 12;

/// Where a parameter gets its value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Source<'a> {
    Argument(usize),
    Default(&'a Constant),
}

/// The values, and the keywords of the last ones. `None` if one is starred.
pub fn plain_arguments(arguments: &[Argument]) -> Option<(Vec<&Expr>, Vec<&str>)> {
    let mut keywords = Vec::new();
    for argument in arguments {
        match argument {
            Argument::Positional(_) => {}
            Argument::Keyword(name, _) => keywords.push(name.as_str()),
            Argument::Star(_) | Argument::DoubleStar(_) => return None,
        }
    }
    Some((arguments.iter().map(Argument::value).collect(), keywords))
}

/// What an explanation calls a callee.
pub fn title(callee: &Expr) -> String {
    match &callee.kind {
        ExprKind::Attribute { name, .. } => format!("`.{name}`"),
        ExprKind::Load { variable: Variable::Global(name), .. } => format!("`{name}`"),
        _ => "a computed function".to_owned(),
    }
}

/// One source for each parameter, given `count` arguments. `None` if the call is wrong, or needs the runtime's binder.
pub fn bind<'a>(
    types: &Types<'a>,
    units: Units<'a>,
    unit: Unit,
    count: usize,
    keywords: &[&str],
) -> Option<Vec<Source<'a>>> {
    let (scope, defaults) = (units.scope(unit), &types.maker(unit)?.defaults);
    let (wanted, positional) = (scope.parameters.positional as usize, count - keywords.len());
    let source = |index: usize| {
        let keyword = keywords.iter().position(|keyword| *keyword == scope.locals[index].name);
        match keyword.filter(|_| index >= scope.parameters.positional_only as usize) {
            _ if index < positional => Some(Source::Argument(index)),
            Some(keyword) => Some(Source::Argument(positional + keyword)),
            None => match &defaults[(index + defaults.len()).checked_sub(wanted)?].kind {
                // Any other constant would not be the very object that the function holds.
                ExprKind::Constant(
                    value @ (Constant::None | Constant::Bool(_) | Constant::Float(_) | Constant::Str(_)),
                ) => Some(Source::Default(value)),
                ExprKind::Constant(value @ Constant::Int(int)) if i32::try_from(*int).is_ok() => {
                    Some(Source::Default(value))
                }
                _ => None,
            },
        }
    };
    let sources: Vec<_> = (0..wanted).map(source).collect::<Option<_>>()?;
    let used = sources.iter().filter(|source| matches!(source, Source::Argument(_))).count();
    (used == count && scope.parameters.count() == wanted).then_some(sources)
}

/// A call with keywords or defaults that is made with one positional argument for each parameter.
pub struct Resolved<'a> {
    pub unit: Unit,
    pub is_bound: bool,
    /// Without the receiver. The arguments stay in their order.
    pub sources: Vec<Source<'a>>,
}

pub fn resolve<'a>(
    units: Units<'a>,
    types: &Types<'a>,
    busy: impl Iterator<Item = Unit>,
) -> HashMap<*const Expr, Resolved<'a>> {
    let mut calls = Calls { units, types, resolved: HashMap::new() };
    busy.for_each(|unit| visit::walk_body(&mut calls, &units.scope(unit).body));
    calls.resolved
}

struct Calls<'t, 'a> {
    units: Units<'a>,
    types: &'t Types<'a>,
    resolved: HashMap<*const Expr, Resolved<'a>>,
}

impl<'a> Calls<'_, 'a> {
    fn resolve(&self, callee: &Expr, arguments: &[Argument]) -> Option<Resolved<'a>> {
        let ((_, keywords), guess) = (plain_arguments(arguments)?, self.types.of(callee));
        let (unit, is_bound) = match guess.objects.first().filter(|_| guess.objects.len() == 1)? {
            Object::Function(unit) => (*unit, false),
            Object::Bound(unit) if matches!(callee.kind, ExprKind::Attribute { .. }) => (*unit, true),
            _ => return None,
        };
        let skipped = usize::from(is_bound);
        let shift =
            |source| if let Source::Argument(index) = source { Source::Argument(index - skipped) } else { source };
        let sources = bind(self.types, self.units, unit, arguments.len() + skipped, &keywords)?;
        let sources: Vec<_> = sources.into_iter().skip(skipped).map(shift).collect();
        let order =
            sources.iter().filter_map(|source| if let Source::Argument(index) = source { Some(index) } else { None });
        let needs_binding = !keywords.is_empty() || sources.len() > arguments.len();
        (needs_binding && order.is_sorted() && sources.len() <= MOST_DIRECT).then_some(Resolved {
            unit,
            is_bound,
            sources,
        })
    }
}

impl<'a> Visitor<'a> for Calls<'_, 'a> {
    fn expr(&mut self, expr: &'a Expr) {
        if let ExprKind::Call { callee, arguments } = &expr.kind
            && let Some(resolved) = self.resolve(callee, arguments)
        {
            self.resolved.insert(expr, resolved);
        }
        visit::walk_expr(self, expr);
    }
}
