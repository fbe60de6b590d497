//! The strings in one of the program's own modules, and the paths and names of modules that it makes from them.

use std::collections::{BTreeSet, HashMap};

use ophid_frontend::hir::visit::{self, Visitor};
use ophid_frontend::hir::{self, Argument, BinaryOp, Constant, Element, Expr, ExprKind, Scope};
use ophid_frontend::hir::{Stmt, StmtKind, Target, TextPart, Variable};

use super::abilities::{attribute_name, global_name, last_name};

/// Stands for a part of a string that is not known when building.
pub const ANYTHING: &str = "*";
/// Starts a path that is made from `__file__`, and stands for the folder in which the module was looked for.
pub const OWN_ROOT: &str = "\0";

const LONGEST_STRING: usize = 300;
/// How many expressions are looked at for one value, and how many alternatives it may have.
const FUEL: usize = 64;
const MOST_VALUES: usize = 16;

/// They change nothing that matters here about a path, or about a list of them.
const TRANSPARENT: [&str; 11] = [
    "absolute",
    "abspath",
    "as_posix",
    "expanduser",
    "fspath",
    "list",
    "normpath",
    "realpath",
    "resolve",
    "sorted",
    "str",
];

#[derive(Clone, Debug, Default)]
pub struct References {
    /// Each literal that is no docstring, and each f-string.
    pub strings: BTreeSet<String>,
    /// What it joins from parts.
    pub paths: BTreeSet<String>,
    /// What it puts on `sys.path`.
    pub search_folders: BTreeSet<String>,
    /// What it gives to `import_module` or `__import__`.
    pub imported: BTreeSet<String>,
}

/// A variable is known by its name alone, and may have any value that is ever assigned to that.
struct Reader<'a> {
    file: String,
    scope: &'a Scope,
    assigned: HashMap<&'a str, Vec<(&'a Scope, &'a Expr)>>,
    paths: Vec<(&'a Scope, &'a Expr)>,
    search_folders: Vec<(&'a Scope, &'a Expr)>,
    imported: Vec<(&'a Scope, &'a Expr)>,
    strings: BTreeSet<String>,
}

impl References {
    /// `path` is the module's.
    pub fn of(module: &hir::Module, path: &str) -> Self {
        let (assigned, paths, search_folders, imported, strings) = Default::default();
        let file = format!("{OWN_ROOT}/{path}");
        let mut reader = Reader { file, scope: &module.scopes[0], assigned, paths, search_folders, imported, strings };
        for scope in &module.scopes {
            reader.scope = scope;
            visit::walk_body(&mut reader, &scope.body);
        }
        let values = |exprs: &[(&Scope, &Expr)]| {
            exprs.iter().flat_map(|(scope, expr)| reader.values(scope, expr, &mut { FUEL })).collect()
        };
        let [paths, search_folders, imported] =
            [&reader.paths, &reader.search_folders, &reader.imported].map(|exprs| values(exprs));
        Self { strings: reader.strings, paths, search_folders, imported }
    }
}

fn name_of<'a>(scope: &'a Scope, variable: &'a Variable) -> &'a str {
    match variable {
        Variable::Local(id) => &scope.local(*id).name,
        Variable::Free(id) => &scope.free[id.0 as usize],
        Variable::Global(name) | Variable::Name(name) => name,
    }
}

fn texts(constant: &Constant) -> Vec<String> {
    match constant {
        Constant::Str(text) if text.len() <= LONGEST_STRING => vec![String::from_utf8_lossy(text).into_owned()],
        Constant::Tuple(items) => items.iter().flat_map(texts).collect(),
        _ => Vec::new(),
    }
}

fn is_search_path(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Attribute { object, name } => {
            name == "path" && last_name(object).is_some_and(|it| it.ends_with("sys"))
        }
        _ => global_name(expr) == Some("path"),
    }
}

/// Each way to take one value of each part, with `separator` between them.
fn joined(parts: impl IntoIterator<Item = Vec<String>>, separator: &str) -> Vec<String> {
    let join = |starts: Vec<String>, ends: Vec<String>| {
        let all = starts.iter().flat_map(|start| ends.iter().map(move |end| format!("{start}{separator}{end}")));
        all.take(MOST_VALUES).collect()
    };
    parts.into_iter().reduce(join).unwrap_or_else(|| vec![".".to_owned()])
}

/// A template for `%` or `format`, with [`ANYTHING`] for each field.
fn without_fields(template: &str) -> String {
    let (mut text, mut rest) = (String::new(), template);
    while let Some(start) = rest.find(['%', '{']) {
        let is_end = |c: char| if rest[start..].starts_with('{') { c == '}' } else { c.is_ascii_alphabetic() };
        text = text + &rest[..start] + ANYTHING;
        rest = rest[start..].split_once(is_end).map_or("", |(_, after)| after);
    }
    text + rest
}

impl<'a> Reader<'a> {
    fn values(&self, scope: &Scope, expr: &Expr, fuel: &mut usize) -> Vec<String> {
        let mut values = if *fuel == 0 { Vec::new() } else { self.known_values(scope, expr, fuel) };
        values.truncate(MOST_VALUES);
        if values.is_empty() { vec![ANYTHING.to_owned()] } else { values }
    }

    fn known_values(&self, scope: &Scope, expr: &Expr, fuel: &mut usize) -> Vec<String> {
        *fuel -= 1;
        let mut of = |expr: &Expr| self.values(scope, expr, fuel);
        let above = |paths, levels: usize| joined([paths, vec!["/..".repeat(levels)]], "");
        match &expr.kind {
            ExprKind::Constant(constant) => texts(constant),
            ExprKind::Load { variable, .. } => match name_of(scope, variable) {
                "__file__" => vec![self.file.clone()],
                name => {
                    let assigned = self.assigned.get(name).into_iter().flatten().take(MOST_VALUES);
                    assigned.flat_map(|(scope, value)| self.values(scope, value, fuel)).collect()
                }
            },
            ExprKind::Attribute { object, name } if name == "parent" => above(of(object), 1),
            ExprKind::Attribute { name, .. } if name == "pardir" => vec!["..".to_owned()],
            ExprKind::Attribute { name, .. } if name == "sep" => vec!["/".to_owned()],
            ExprKind::Item { object, key }
                if let ExprKind::Attribute { object, name } = &object.kind
                    && let ExprKind::Constant(Constant::Int(index @ 0..16)) = key.kind
                    && name == "parents" =>
            {
                above(of(object), index as usize + 1)
            }
            ExprKind::Binary { left, op: BinaryOp::TrueDiv, right } => joined([of(left), of(right)], "/"),
            ExprKind::Binary { left, op: BinaryOp::Add, .. } if matches!(left.kind, ExprKind::List(_)) => of(left),
            ExprKind::Binary { left, op: BinaryOp::Add, right } if is_search_path(left) => of(right),
            ExprKind::Binary { left, op: BinaryOp::Add, right } => joined([of(left), of(right)], ""),
            ExprKind::Binary { left, op: BinaryOp::Mod, .. } => of(left).iter().map(|it| without_fields(it)).collect(),
            ExprKind::Text(parts) => {
                let parts = parts.iter().map(|part| match part {
                    TextPart::Literal(text) => vec![String::from_utf8_lossy(text).into_owned()],
                    TextPart::Field { value, .. } => of(value),
                });
                joined(parts, "")
            }
            ExprKind::Tuple(elements) | ExprKind::List(elements) | ExprKind::Set(elements) => {
                elements.iter().flat_map(|(Element::One(value) | Element::Star(value))| of(value)).collect()
            }
            ExprKind::Or(operands) => operands.iter().flat_map(of).collect(),
            ExprKind::Conditional { then, otherwise, .. } => [of(then), of(otherwise)].concat(),
            ExprKind::Call { callee, arguments } => {
                let object = if let ExprKind::Attribute { object, .. } = &callee.kind { Some(&**object) } else { None };
                let given = || arguments.iter().filter(|it| matches!(it, Argument::Positional(_))).map(Argument::value);
                match (last_name(callee).unwrap_or_default(), object, given().next()) {
                    ("join" | "Path" | "PurePath", ..) => joined(given().map(of), "/"),
                    ("joinpath", ..) => joined(object.into_iter().chain(given()).map(of), "/"),
                    ("dirname", _, Some(path)) => above(of(path), 1),
                    ("with_name", Some(path), Some(name)) => joined([above(of(path), 1), of(name)], "/"),
                    ("format", Some(template), _) => of(template).iter().map(|it| without_fields(it)).collect(),
                    (name, _, Some(only)) | (name, Some(only), None) if TRANSPARENT.contains(&name) => of(only),
                    _ => Vec::new(),
                }
            }
            _ => Vec::new(),
        }
    }

    fn assign(&mut self, target: &'a Target, value: &'a Expr) {
        match target {
            Target::Variable(variable) => {
                self.assigned.entry(name_of(self.scope, variable)).or_default().push((self.scope, value));
            }
            Target::Attribute { object, name, .. } if name == "path" && global_name(object) == Some("sys") => {
                self.search_folders.push((self.scope, value));
            }
            Target::Item { object, .. } if is_search_path(object) => self.search_folders.push((self.scope, value)),
            _ => {}
        }
    }

    fn call(&mut self, call: &'a Expr, callee: &'a Expr, arguments: &'a [Argument]) {
        let here = |argument: &'a Argument| (self.scope, argument.value());
        match (last_name(callee).unwrap_or_default(), &callee.kind) {
            ("append" | "extend" | "insert", ExprKind::Attribute { object, .. }) if is_search_path(object) => {
                self.search_folders.extend(arguments.last().map(here));
            }
            ("addsitedir", _) => self.search_folders.extend(arguments.first().map(here)),
            ("__import__" | "import_module", _) => self.imported.extend(arguments.first().map(here)),
            ("join", ExprKind::Attribute { object, .. }) if last_name(object) != Some("path") => {}
            ("Path" | "join" | "joinpath" | "with_name", _) => self.paths.push((self.scope, call)),
            _ => {}
        }
    }
}

impl<'a> Visitor<'a> for Reader<'a> {
    fn stmt(&mut self, stmt: &'a Stmt) {
        match &stmt.kind {
            StmtKind::Assign { targets, .. } if matches!(&targets[..], [Target::Variable(it)] if name_of(self.scope, it) == "__doc__") =>
            {
                return;
            }
            StmtKind::Assign { targets, value } => targets.iter().for_each(|target| self.assign(target, value)),
            StmtKind::For { target, iterable: value, .. } => self.assign(target, value),
            StmtKind::AugAssign { target: target @ Target::Attribute { .. }, value, .. } => self.assign(target, value),
            _ => {}
        }
        visit::walk_stmt(self, stmt);
    }

    fn expr(&mut self, expr: &'a Expr) {
        match &expr.kind {
            ExprKind::Constant(constant) => self.strings.extend(texts(constant)),
            ExprKind::Text(parts) => {
                let parts = parts.iter().map(|part| match part {
                    TextPart::Literal(text) => String::from_utf8_lossy(text),
                    TextPart::Field { .. } => ANYTHING.into(),
                });
                self.strings.insert(parts.collect());
            }
            ExprKind::Binary { op: BinaryOp::TrueDiv, right, .. } if attribute_name(right).is_none() => {
                self.paths.push((self.scope, expr));
            }
            ExprKind::Binary { op: BinaryOp::Add, right, .. } if matches!(&right.kind, ExprKind::Constant(Constant::Str(text)) if text.starts_with(b"/")) =>
            {
                self.paths.push((self.scope, expr));
            }
            ExprKind::Call { callee, arguments } => self.call(expr, callee, arguments),
            _ => {}
        }
        visit::walk_expr(self, expr);
    }
}
