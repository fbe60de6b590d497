//! The Rust signatures of busy functions, and the places that the arguments of a call take in them.

use ophid_frontend::hir::{Argument, Constant, Expr, ExprKind};

use crate::Unit;
use crate::mir::Type;
use crate::types::Types;

#[derive(Clone, Debug, PartialEq)]
pub struct Signature {
    /// Each is a number, borrowed or owned.
    pub parameters: Vec<Type>,
    pub result: Type,
}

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

/// One source for each parameter, given `count` arguments. `None` if the call is wrong, or needs the runtime's binder.
pub fn bind<'a>(types: &Types<'a>, unit: Unit, count: usize, keywords: &[&str]) -> Option<Vec<Source<'a>>> {
    let (scope, defaults) = (types.units.scope(unit), &types.maker(unit)?.defaults);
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
