//! What a module's code asks of other modules: its imports, its abilities, and the names that it mentions.
//!
//! The standard library imports much inside functions that few programs call. So each function at the top of a standard
//! module is a part of its own, which seems to be reached only once code that is reached mentions its name.

mod abilities;
mod conditions;
mod references;
mod seldom;

use std::collections::{BTreeMap, BTreeSet};

use ophid_bytecode::features::{ABSOLUTE_IMPORT, PYTHON2};
use ophid_frontend::hir::visit::{self, Visitor};
use ophid_frontend::hir::{self, Argument, Constant, Element, Expr, ExprKind, Import, Intrinsic, Reach, ScopeKind};
use ophid_frontend::hir::{Stmt, StmtKind, Target, TextPart, Variable};

pub use self::abilities::Ability;
use self::abilities::{attribute_name, global_name, last_name, literal};
use self::conditions::Conditions;
pub use self::references::{ANYTHING, OWN_ROOT, References};
use super::Platform;
use super::dynamic::{IMPORTING_BUILTINS, IMPORTING_MEMBERS};
use super::finder::Found;
use super::{python2, standard};

/// The level of an import that tries the importer's package first, which is -1 in Python 2.
pub const IMPLICIT: u32 = u32::MAX;

/// The builtins of Python 2 that run code which no statement names, beside those of Python 3.
const OLD_IMPORTING: [&str; 3] = ["_py2_exec", "execfile", "input"];

const COMPILING: [&str; 3] = ["compile", "eval", "exec"];

/// The standard functions whose first argument names a module: to import it, and to read its files.
const IMPORTING: [&str; 4] = ["__import__", "find_spec", "import_module", "run_module"];
const BROWSING: [&str; 2] = ["files", "get_data"];

#[derive(Clone, Debug, Default)]
pub struct Part {
    /// `None` for the part that always counts.
    pub function: Option<String>,
    pub imports: Vec<Import>,
    /// The modules that it spells out in strings, to import them other than by a statement.
    pub named: BTreeSet<String>,
    /// The packages whose files it may list.
    pub browsed: BTreeSet<String>,
    pub globals: BTreeSet<String>,
    /// Attributes, keywords, and strings that could be names.
    pub members: BTreeSet<String>,
    pub abilities: BTreeSet<Ability>,
}

struct Surveyor<'a> {
    module: &'a hir::Module,
    text: &'a str,
    is_standard: bool,
    /// By where each starts in the text.
    imports: BTreeMap<usize, Vec<&'a Import>>,
    parts: Vec<Part>,
    current: usize,
    conditions: Conditions<'a>,
    /// Whether the walk is in a branch for another system, or another version of Python.
    is_foreign: bool,
    is_in_annotation: bool,
}

pub fn parts(module: &hir::Module, text: &str, found: &Found, platform: &Platform) -> Vec<Part> {
    let mut imports = BTreeMap::<_, Vec<_>>::new();
    module.imports.iter().for_each(|import| imports.entry(import.span.start).or_default().push(import));
    let is_standard = found.is_standard();
    let mut surveyor = Surveyor {
        module,
        text,
        is_standard,
        imports,
        parts: vec![Part::default()],
        current: 0,
        conditions: Conditions::new(platform, found.is_python2),
        is_foreign: false,
        is_in_annotation: false,
    };
    visit::walk_body(&mut surveyor, &module.scopes[0].body);

    let mut parts = surveyor.parts;
    let imports_all = module.imports.iter().any(|import| import.names == ["*"]);
    let sees_builtins = module.imports.iter().any(|import| import.module == "builtins");
    for part in &mut parts {
        let has = |names: &BTreeSet<String>| COMPILING.iter().any(|name| names.contains(*name));
        let holds_builtins = sees_builtins || part.globals.contains("__builtins__");
        if has(&part.globals) || holds_builtins && (!is_standard || has(&part.members)) {
            part.abilities.insert(Ability::Compile);
        }
        if imports_all {
            part.members.extend(part.globals.iter().cloned());
        }
    }
    if is_standard {
        seldom::defer(&mut parts, &found.name);
    } else {
        name_modules_in_text(&mut parts[0], text, found);
    }
    parts
}

/// A wrong guess only bundles one module more.
fn name_modules_in_text(part: &mut Part, text: &str, found: &Found) {
    let (is_own, contains) = (found.is_own(), if found.is_python2 { python2::is_standard } else { standard::contains });
    let is_name = |name: &&str| name.split('.').all(is_identifier);
    let is_standard = |name: &&str| name.split('.').next().is_some_and(contains);
    let (imports, launches_python) = (part.abilities.contains(&Ability::Import), part.members.contains("<executable>"));
    // Source text for `exec`, `-c`, `timeit` or `doctest`.
    let runs_text = imports || launches_python || part.members.contains("timeit") || part.members.contains("doctest");
    for line in text.lines().filter(|line| runs_text && line.contains("import ") && !line.trim_start().starts_with('#'))
    {
        let pieces = line.split("\\n").flat_map(|piece| piece.split(['"', '\'', ';', '>', ':']));
        let names = pieces.flat_map(imported_by).filter(is_name);
        part.named.extend(names.filter(|name| is_own || is_standard(name)).map(Into::into));
    }
    let quoted = || text.split(['"', '\'']).filter(is_name).filter(is_standard);
    if launches_python && part.members.contains("-m") {
        part.named.extend(quoted().map(|name| format!("{name}.__main__")));
    }
    if imports {
        part.named.extend(quoted().map(Into::into));
    }
}

pub fn is_identifier(word: &str) -> bool {
    word.starts_with(|c: char| !c.is_numeric()) && word.chars().all(|c| c.is_alphanumeric() || c == '_')
}

/// The modules in what looks like an import statement.
fn imported_by(statement: &str) -> Vec<&str> {
    match statement.trim_start().split_once(' ') {
        Some(("import", rest)) => rest.split(',').filter_map(|item| item.split_whitespace().next()).collect(),
        Some(("from", rest)) => rest.split_whitespace().take(1).collect(),
        _ => Vec::new(),
    }
}

impl<'a> Surveyor<'a> {
    fn part(&mut self) -> &mut Part {
        &mut self.parts[self.current]
    }

    fn mention(&mut self, name: &str) {
        if !self.part().members.contains(name) {
            self.part().members.insert(name.to_owned());
        }
    }

    fn grant(&mut self, ability: Ability, is_able: bool) {
        self.part().abilities.extend(is_able.then_some(ability));
    }

    fn constant(&mut self, constant: &Constant) {
        const LONGEST_NAME: usize = 64;
        match constant {
            Constant::Str(text) if text.len() <= LONGEST_NAME && !text.contains(&b' ') => {
                String::from_utf8_lossy(text).split(['.', ':']).for_each(|name| self.mention(name));
            }
            Constant::Tuple(items) => items.iter().for_each(|item| self.constant(item)),
            _ => {}
        }
    }

    fn global(&mut self, name: &str) {
        self.grant(Ability::Import, IMPORTING_BUILTINS.contains(&name) || IMPORTING_MEMBERS.contains(&name));
        self.grant(Ability::Import, self.module.features & PYTHON2 != 0 && OLD_IMPORTING.contains(&name));
        if !self.is_standard && matches!(name, "breakpoint" | "help") {
            self.mention(&format!("<{name}>"));
        }
        self.part().globals.insert(name.to_owned());
    }

    /// An attribute, or a name after `from … import`.
    fn member(&mut self, name: &str) {
        self.mention(name);
        // What the standard library does with these is in the table of its imports.
        match name {
            _ if self.is_standard => {}
            "load_source" if self.module.features & PYTHON2 != 0 => self.grant(Ability::Import, true),
            "executable" => self.mention("<executable>"),
            "path" | "__path__" => self.mention("<path>"),
            _ => {}
        }
    }

    fn call(&mut self, callee: &'a Expr, arguments: &'a [Argument]) {
        self.grant(Ability::ChooseCodec, abilities::chooses_codec(callee, arguments));
        if let Some(name) = arguments.first().and_then(|first| literal(first.value()))
            && let Some(function) = last_name(callee)
            && name.split('.').all(|word| is_identifier(&word.replace('-', "_")))
            && !self.is_standard
        {
            self.part().named.extend(IMPORTING.contains(&function).then(|| name.to_owned()));
            self.part().browsed.extend(BROWSING.contains(&function).then(|| name.to_owned()));
        }
        self.operand(callee);
        let only_inspects = abilities::only_inspects(callee, arguments);
        for argument in arguments {
            if let Argument::Keyword(name, _) = argument {
                self.mention(name);
            }
            if only_inspects { self.operand(argument.value()) } else { self.expr(argument.value()) }
        }
    }

    fn branch(&mut self, body: &'a [Stmt], is_foreign: bool) {
        let outer = self.is_foreign;
        self.is_foreign |= is_foreign;
        visit::walk_body(self, body);
        self.is_foreign = outer;
    }

    /// Walks an expression whose value is used on the spot, and goes nowhere else.
    fn operand(&mut self, expr: &'a Expr) {
        self.grant(Ability::Reflect, abilities::reflects(expr));
        self.grant(Ability::Import, attribute_name(expr).is_some_and(|name| IMPORTING_MEMBERS.contains(&name)));
        match &expr.kind {
            ExprKind::Load { .. } => global_name(expr).into_iter().for_each(|name| self.global(name)),
            ExprKind::Constant(constant) => self.constant(constant),
            ExprKind::Attribute { object, name } => {
                self.member(name);
                self.operand(object);
            }
            ExprKind::Call { callee, arguments } => self.call(callee, arguments),
            ExprKind::Compare { first, rest } => {
                self.operand(first);
                rest.iter().for_each(|(_, operand)| self.operand(operand));
            }
            ExprKind::Text(parts) => {
                for part in parts {
                    if let TextPart::Field { value, spec, .. } = part {
                        [value].into_iter().chain(spec).for_each(|it| self.operand(it));
                    }
                }
            }
            ExprKind::Tuple(elements) => {
                elements.iter().for_each(|(Element::One(value) | Element::Star(value))| self.operand(value));
            }
            ExprKind::Intrinsic(intrinsic, operands) => {
                self.mention(&format!("<{}>", intrinsic.name()));
                if let (Intrinsic::ImportFrom, [_, name]) = (intrinsic, &operands[..]) {
                    let name = literal(name).unwrap_or_default();
                    self.member(name);
                    self.grant(Ability::Reflect, abilities::is_reflecting_member(name));
                    self.grant(Ability::Import, IMPORTING_MEMBERS.contains(&name));
                }
                // These fetch attributes whose names are not in the code.
                let is_open_pattern = *intrinsic == Intrinsic::MatchClass && self.text.contains("__match_args__");
                let is_all_of_sys = *intrinsic == Intrinsic::ImportStar && self.text.contains("from sys ");
                self.grant(Ability::Reflect, is_open_pattern || is_all_of_sys);
                visit::walk_expr(self, expr);
            }
            ExprKind::Function(function) => {
                let (scope, outer) = (self.module.scope(function.scope), self.is_in_annotation);
                self.is_in_annotation = scope.kind == ScopeKind::Annotation;
                visit::walk_body(self, &scope.body);
                self.is_in_annotation = outer;
                visit::walk_expr(self, expr);
            }
            _ => visit::walk_expr(self, expr),
        }
    }
}

impl<'a> Visitor<'a> for Surveyor<'a> {
    fn stmt(&mut self, stmt: &'a Stmt) {
        let span = stmt.source.clone().unwrap_or_default();
        let imports: Vec<_> = self.imports.extract_if(span.clone(), |_, _| true).flat_map(|(_, found)| found).collect();
        for import in imports {
            let reach = if self.is_foreign { Reach::Guarded } else { import.reach };
            let is_implicit = import.level == 0 && self.module.features & (PYTHON2 | ABSOLUTE_IMPORT) == PYTHON2;
            let level = if is_implicit { IMPLICIT } else { import.level };
            self.part().imports.push(Import { reach, level, ..import.clone() });
        }
        let (source, is_standard_top) = (&self.text[span], self.is_standard && self.current == 0);
        match &stmt.kind {
            _ if is_standard_top && source.starts_with("__all__") => {}
            StmtKind::If { orelse, .. }
                if is_standard_top && source.starts_with("if __name__ ==") && source.contains("__main__") =>
            {
                visit::walk_body(self, orelse);
            }
            StmtKind::If { test, body, orelse } => {
                let outcome = self.conditions.outcome(test);
                self.expr(test);
                self.branch(body, outcome == Some(false));
                self.branch(orelse, outcome == Some(true));
            }
            StmtKind::Assign { targets, value } if let [Target::Variable(Variable::Global(name))] = &targets[..] => {
                match &value.kind {
                    ExprKind::Function(function) if is_standard_top && !name.ends_with("__") => {
                        visit::walk_expr(self, value);
                        self.current = self.parts.len();
                        self.parts.push(Part { function: Some(name.clone()), ..Part::default() });
                        visit::walk_body(self, &self.module.scope(function.scope).body);
                        self.current = 0;
                    }
                    _ => {
                        self.conditions.assign(name, value);
                        self.expr(value);
                    }
                }
            }
            _ => visit::walk_stmt(self, stmt),
        }
    }

    /// A builtin that takes an encoding may be given any, once it is stored or passed on.
    fn expr(&mut self, expr: &'a Expr) {
        if let ExprKind::Tuple(_) = expr.kind {
            return visit::walk_expr(self, expr);
        }
        self.grant(Ability::ChooseCodec, !self.is_in_annotation && abilities::encoding_position(expr).is_some());
        self.operand(expr);
    }
}
