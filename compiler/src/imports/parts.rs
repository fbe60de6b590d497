//! What a module's code asks of other modules: its imports, and the names that it mentions.
//!
//! The standard library imports much inside functions that few programs call. So each function at the top of a standard
//! module is a part of its own, which counts only once some code that counts mentions its name.

use std::collections::{BTreeMap, BTreeSet};

use ophid_frontend::hir::visit::{self, Visitor};
use ophid_frontend::hir::{self, Argument, Constant, Expr, ExprKind, Import, Stmt, StmtKind, Target, Variable};

use super::finder::Found;
use super::{implied, standard};
use crate::program::Folder;

const COMPILING: [&str; 3] = ["compile", "eval", "exec"];

#[derive(Clone, Debug, Default)]
pub struct Part {
    /// `None` for the part that always counts.
    pub function: Option<String>,
    pub imports: Vec<Import>,
    /// The modules that it may import other than by a statement.
    pub computed: BTreeSet<String>,
    /// The packages whose files it may list.
    pub browsed: BTreeSet<String>,
    pub globals: BTreeSet<String>,
    /// Attributes, keywords, and strings that could be names.
    pub members: BTreeSet<String>,
    pub compiles_source: bool,
}

struct Surveyor<'a> {
    module: &'a hir::Module,
    text: &'a str,
    is_standard: bool,
    /// By where each starts in the text.
    imports: BTreeMap<usize, Vec<&'a Import>>,
    parts: Vec<Part>,
    current: usize,
}

pub fn survey(module: &hir::Module, text: &str, found: &Found) -> Vec<Part> {
    let mut imports = BTreeMap::<_, Vec<_>>::new();
    module.imports.iter().for_each(|import| imports.entry(import.span.start).or_default().push(import));
    let is_standard = found.folder == Folder::Standard && !found.is_own();
    let mut surveyor = Surveyor { module, text, is_standard, imports, parts: vec![Part::default()], current: 0 };
    visit::walk_body(&mut surveyor, &module.scopes[0].body);

    let mut parts = surveyor.parts;
    let imports_all = module.imports.iter().any(|import| import.names == ["*"]);
    let sees_builtins = module.imports.iter().any(|import| import.module == "builtins");
    for part in &mut parts {
        let has = |names: &BTreeSet<String>| COMPILING.iter().any(|name| names.contains(*name));
        let holds_builtins = sees_builtins || part.globals.contains("__builtins__");
        part.compiles_source = has(&part.globals) || holds_builtins && (!is_standard || has(&part.members));
        let names = || part.globals.iter().chain(&part.members);
        let implied: Vec<_> = names().flat_map(|name| implied::by_mention(name, found)).map(str::to_owned).collect();
        part.computed.extend(implied);
        if imports_all {
            part.members.extend(part.globals.iter().cloned());
        }
    }
    if is_standard {
        defer(&mut parts, &found.name);
    } else {
        guess_computed(&mut parts[0], text);
    }
    parts
}

/// Moves each [deferred](implied::deferred) import into parts that only other modules can wake.
fn defer(parts: &mut Vec<Part>, importer: &str) {
    let mut moved = Vec::new();
    for (module, name) in implied::deferred(importer) {
        let imports = parts.iter().flat_map(|part| &part.imports).filter(|it| it.module == module).cloned().collect();
        moved.push(Part { function: Some(name.to_owned()), imports, ..Part::default() });
    }
    for part in parts.iter_mut() {
        for (module, name) in implied::deferred(importer) {
            part.imports.retain(|import| import.module != module);
            part.members.remove(name);
        }
    }
    parts.append(&mut moved);
}

/// A wrong guess only bundles one module more.
fn guess_computed(part: &mut Part, text: &str) {
    let is_name = |name: &&str| {
        name.split('.').all(|word| !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || "_-".contains(c)))
    };
    let is_standard = |name: &&str| name.split('.').next().is_some_and(standard::contains);
    let launches_python = part.members.contains("executable");
    for line in text.lines().filter(|line| !line.trim_start().starts_with('#')) {
        let arguments = |call| {
            let rests = line.split(call).skip(1).filter_map(|rest| rest.trim_start().strip_prefix(['"', '\'']));
            rests.filter_map(|rest| rest.split(['"', '\'']).next()).filter(is_name).map(String::from)
        };
        part.computed
            .extend(["__import__(", "import_module(", "find_spec(", "run_module("].into_iter().flat_map(arguments));
        part.browsed.extend(["resources.files(", "get_data("].into_iter().flat_map(arguments));
        if launches_python {
            part.browsed.extend(["\"-m\",", "'-m',"].into_iter().flat_map(arguments));
        }
        // Source text for `exec`, `-c` or `doctest`.
        if line.contains("import ") && (part.compiles_source || launches_python || line.contains(">>>")) {
            let pieces = line.split("\\n").flat_map(|piece| piece.split(['"', '\'', ';', '>', ':']));
            part.computed.extend(pieces.flat_map(imported_by).filter(is_name).filter(is_standard).map(Into::into));
        }
    }
    if launches_python && part.members.contains("-m") {
        let quoted = text.split(['"', '\'']).filter(is_name).filter(is_standard);
        part.computed.extend(quoted.map(|name| format!("{name}.__main__")));
    }
    if ["sys.path", "__path__"].iter().any(|path| text.contains(path)) {
        part.computed.insert("_frozen_importlib".to_owned());
    }
    let is_importer = |name: &String| name.contains("import") || name == "patch" || name == "find_spec";
    if part.globals.iter().chain(&part.members).any(is_importer) {
        let quoted = text.split(['"', '\'']).filter(is_name).filter(is_standard);
        part.computed.extend(quoted.map(Into::into));
    }
}

/// The modules in what looks like an import statement.
fn imported_by(statement: &str) -> Vec<&str> {
    match statement.trim_start().split_once(' ') {
        Some(("import" | "from", rest)) => rest.split(',').filter_map(|item| item.split_whitespace().next()).collect(),
        _ => Vec::new(),
    }
}

impl Surveyor<'_> {
    fn part(&mut self) -> &mut Part {
        &mut self.parts[self.current]
    }

    fn mention(&mut self, name: &str) {
        if !self.part().members.contains(name) {
            self.part().members.insert(name.to_owned());
        }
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
}

impl<'a> Visitor<'a> for Surveyor<'a> {
    fn stmt(&mut self, stmt: &'a Stmt) {
        let span = stmt.source.clone().unwrap_or_default();
        let imports: Vec<_> = self.imports.extract_if(span.clone(), |_, _| true).flat_map(|(_, found)| found).collect();
        self.part().imports.extend(imports.into_iter().cloned());
        if !self.is_standard || self.current != 0 {
            return visit::walk_stmt(self, stmt);
        }
        let source = &self.text[span];
        match &stmt.kind {
            _ if source.starts_with("__all__") => {}
            StmtKind::If { orelse, .. } if source.starts_with("if __name__ ==") && source.contains("__main__") => {
                visit::walk_body(self, orelse);
            }
            StmtKind::Assign { targets, value: value @ Expr { kind: ExprKind::Function(function), .. } }
                if let [Target::Variable(Variable::Global(name))] = &targets[..]
                    && !name.ends_with("__") =>
            {
                visit::walk_expr(self, value);
                self.current = self.parts.len();
                self.parts.push(Part { function: Some(name.clone()), ..Part::default() });
                visit::walk_body(self, &self.module.scope(function.scope).body);
                self.current = 0;
            }
            _ => visit::walk_stmt(self, stmt),
        }
    }

    fn expr(&mut self, expr: &'a Expr) {
        match &expr.kind {
            ExprKind::Load { variable: Variable::Global(name) | Variable::Name(name), .. } => {
                self.part().globals.insert(name.clone());
            }
            ExprKind::Attribute { name, .. } => self.mention(name),
            ExprKind::Constant(constant) => self.constant(constant),
            ExprKind::Intrinsic(intrinsic, _) => self.mention(&format!("<{}>", intrinsic.name())),
            ExprKind::Function(function) => visit::walk_body(self, &self.module.scope(function.scope).body),
            ExprKind::Call { callee, arguments } => {
                for argument in arguments {
                    if let Argument::Keyword(name, _) = argument {
                        self.mention(name);
                    }
                }
                if let ExprKind::Load { variable: Variable::Global(name) | Variable::Name(name), .. } = &callee.kind
                    && let Some(implied) = implied::by_call(name, arguments.len(), self.is_standard)
                {
                    self.mention(implied);
                }
            }
            _ => {}
        }
        visit::walk_expr(self, expr);
    }
}
