//! `exec` and `import *`, which can bind the variables of a function.

use ophid_frontend::hir::{CompareOp, Expr, ExprKind, Intrinsic, LocalId, Role, Stmt, StmtKind};

use super::{Lowerer, dialect, discard};
use crate::ast;

impl Lowerer<'_> {
    /// Gives an open function the dict for its variables.
    pub fn open(&mut self, out: &mut Vec<Stmt>) {
        if self.block().is_open() {
            let (at, names) = (self.at().unseen(), self.unit.add_local(".names", Role::Variable, false));
            self.unit.names = Some(names);
            out.push(at.assign(names, at.expr(ExprKind::Dict(Vec::new()))));
        }
    }

    pub fn exec(&mut self, parts: &[ast::Expr], out: &mut Vec<Stmt>) {
        match (parts, self.unit.names) {
            ([code], Some(names)) => {
                let code = self.expr(code);
                let (at, code) = (self.at(), self.hold("code", code, out));
                self.through_names(names, dialect(at, "exec", [at.take(code), at.none(), at.load(names)]), out);
            }
            _ => {
                let mut arguments = self.exprs(parts);
                arguments.resize(3, self.at().none());
                out.push(discard(dialect(self.at(), "exec", arguments)));
            }
        }
    }

    pub fn import_star(&mut self, module: Expr, out: &mut Vec<Stmt>) {
        let at = self.at();
        match self.unit.names {
            Some(names) => self.through_names(names, dialect(at, "import_star", [module, at.load(names)]), out),
            None => out.push(at.run(Intrinsic::ImportStar, [module])),
        }
    }

    /// Copies the function's variables into the dict before `action`, and back afterwards, even if it fails.
    fn through_names(&mut self, names: LocalId, action: Expr, out: &mut Vec<Stmt>) {
        let at = self.at().unseen();
        out.push(at.assign(names, dialect(at, "names", [at.load(names)])));
        let copy_back = |name| {
            let value = at.expr(ExprKind::Item { object: at.load(names).into(), key: at.str(name).into() });
            (name, at.compare(at.str(name), CompareOp::In, at.load(names)), value)
        };
        let copies = self.block().variables().map(copy_back);
        let cleanup: Vec<_> =
            copies.map(|(name, test, value)| at.when(test, vec![at.assign(self.slot(name), value)])).collect();
        let action = discard(action);
        out.push(if cleanup.is_empty() { action } else { at.stmt(StmtKind::Finally { body: vec![action], cleanup }) });
    }
}
