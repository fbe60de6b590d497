//! The tests by which code tells systems and versions of Python apart. They decide only what a build reports.

use std::cmp::Ordering;
use std::collections::HashMap;

use ophid_frontend::hir::{CompareOp, Constant, Element, Expr, ExprKind};

use super::abilities::{attribute_name, global_name, last_name, literal};
use crate::imports::{Platform, System};

pub struct Conditions<'a> {
    platform: &'a Platform,
    version: [i64; 3],
    /// The globals that hold the outcome of such a test.
    flags: HashMap<&'a str, bool>,
}

impl<'a> Conditions<'a> {
    pub fn new(platform: &'a Platform, is_python2: bool) -> Self {
        Self { platform, version: if is_python2 { [2, 7, 18] } else { [3, 14, 0] }, flags: HashMap::new() }
    }

    pub fn assign(&mut self, global: &'a str, value: &Expr) {
        match self.outcome(value) {
            Some(outcome) => self.flags.insert(global, outcome),
            None => self.flags.remove(global),
        };
    }

    /// `None` if it is not known when building.
    pub fn outcome(&self, test: &Expr) -> Option<bool> {
        let joined = |operands: &[Expr], decisive: bool| {
            let outcomes: Vec<_> = operands.iter().map(|it| self.outcome(it)).collect();
            if outcomes.contains(&Some(decisive)) { Some(decisive) } else { outcomes.into_iter().min()? }
        };
        match &test.kind {
            ExprKind::Not(operand) => self.outcome(operand).map(|outcome| !outcome),
            ExprKind::And(operands) => joined(operands, false),
            ExprKind::Or(operands) => joined(operands, true),
            ExprKind::Compare { first, rest } if let [(op, second)] = &rest[..] => self.compare(first, *op, second),
            ExprKind::Call { callee, arguments }
                if let (ExprKind::Attribute { object, name }, [start]) = (&callee.kind, &arguments[..])
                    && name == "startswith" =>
            {
                let (text, starts) = (self.fact(object)?, choices(start.value())?);
                Some(starts.iter().any(|start| text.starts_with(start)))
            }
            _ => {
                let name = last_name(test)?;
                self.flags
                    .get(name)
                    .copied()
                    .or_else(|| is_windows_flag(name).then_some(self.platform.system == System::Windows))
            }
        }
    }

    fn compare(&self, left: &Expr, op: CompareOp, right: &Expr) -> Option<bool> {
        if matches!(op, CompareOp::In | CompareOp::NotIn) {
            let is_in = match literal(left) {
                Some(part) => self.fact(right)?.contains(part),
                None => choices(right)?.contains(&self.fact(left)?.as_str()),
            };
            return Some(is_in == (op == CompareOp::In));
        }
        let order = match self.fact(left) {
            Some(fact) => fact.as_str().cmp(literal(right)?),
            None => version_order(left, right, self.version)?,
        };
        match op {
            CompareOp::Lt => Some(order.is_lt()),
            CompareOp::Le => Some(order.is_le()),
            CompareOp::Eq => Some(order.is_eq()),
            CompareOp::Ne => Some(order.is_ne()),
            CompareOp::Gt => Some(order.is_gt()),
            CompareOp::Ge => Some(order.is_ge()),
            _ => None,
        }
    }

    fn fact(&self, expr: &Expr) -> Option<String> {
        let (expr, is_called) =
            if let ExprKind::Call { callee, .. } = &expr.kind { (&**callee, true) } else { (expr, false) };
        let ExprKind::Attribute { object, name } = &expr.kind else { return None };
        match (global_name(object), name.as_str(), is_called) {
            (Some("sys"), "platform", false) if self.version[0] == 2 => {
                Some(self.platform.name().replace("linux", "linux2"))
            }
            (Some("sys"), "platform", false) => Some(self.platform.name().to_owned()),
            (Some("os"), "name", false) => Some(self.platform.os_name().to_owned()),
            (Some("platform"), "system", true) => Some(self.platform.system_name().to_owned()),
            (_, "lower", true) => self.fact(object).map(|fact| fact.to_lowercase()),
            _ => None,
        }
    }
}

/// Such as `WIN` or `is_windows`, which is often imported from another module.
fn is_windows_flag(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    let word = name.trim_start_matches('_').trim_start_matches("is_").trim_start_matches("on_");
    ["mswindows", "win", "win32", "windows"].contains(&word)
}

/// The constants in a display, or the one constant.
fn items(expr: &Expr) -> Option<Vec<&Constant>> {
    match &expr.kind {
        ExprKind::Constant(Constant::Tuple(items)) => Some(items.iter().collect()),
        ExprKind::Constant(only) => Some(vec![only]),
        ExprKind::Tuple(elements) | ExprKind::List(elements) | ExprKind::Set(elements) => {
            let constants = elements.iter().map(|element| match element {
                Element::One(Expr { kind: ExprKind::Constant(constant), .. }) => Some(constant),
                _ => None,
            });
            constants.collect()
        }
        _ => None,
    }
}

fn choices(expr: &Expr) -> Option<Vec<&str>> {
    items(expr)?
        .into_iter()
        .map(|it| if let Constant::Str(text) = it { str::from_utf8(text).ok() } else { None })
        .collect()
}

/// Of `sys.version_info`, or its start, against numbers.
fn version_order(version: &Expr, other: &Expr, own: [i64; 3]) -> Option<Ordering> {
    let numbers = items(other)?.into_iter().map(|it| if let Constant::Int(number) = it { Some(*number) } else { None });
    let numbers: Vec<i64> = numbers.collect::<Option<_>>()?;
    let (whole, length) = match &version.kind {
        ExprKind::Item { object, key } => match &key.kind {
            ExprKind::Constant(Constant::Int(0)) | ExprKind::Slice { .. } => (&**object, numbers.len()),
            _ => return None,
        },
        ExprKind::Attribute { object, name } if name == "major" => (&**object, 1),
        _ => (version, own.len()),
    };
    (attribute_name(whole) == Some("version_info")).then(|| own.iter().take(length).cmp(&numbers))
}
