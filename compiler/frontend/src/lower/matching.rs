//! `match`: a chain of `if`s over a subject that is evaluated once.

use ruff_python_ast as ast;

use super::Lowerer;
use super::patterns::{Matcher, refuse_irrefutable};
use super::statements::{Branch, chain};
use crate::diagnostic::Result;
use crate::hir::Stmt;

impl<'a> Lowerer<'a> {
    pub fn match_statement(&mut self, node: &'a ast::StmtMatch, out: &mut Vec<Stmt>) -> Result<()> {
        let value = self.expr(&node.subject)?;
        let subject = self.temporary("subject");
        out.push(self.at(node).assign(subject, value));

        // The cases share their temporaries, so that there are few to release before a body runs.
        let mut parts = Vec::new();
        let mut branches = Vec::new();
        for (index, case) in node.cases.iter().enumerate() {
            let at = self.at(&case.pattern);
            if case.guard.is_none() && index + 1 < node.cases.len() {
                refuse_irrefutable(&case.pattern)?;
            }
            let (mut tests, bindings) = Matcher::new(self, &mut parts).case(&case.pattern, subject)?;
            let mut body = Vec::new();
            match self.optional(&case.guard)? {
                Some(guard) if bindings.is_empty() => tests.push(guard),
                Some(guard) => tests.push(at.block(bindings, guard)),
                None => body = bindings,
            }
            body.extend([&subject].into_iter().chain(&parts).map(|&local| at.reset(local)));
            body.extend(self.body_in(self.branch(), &case.body)?);
            let source = self.source.header(case, case.body.first());
            if tests.is_empty() {
                body[0].source = Some(source);
                out.extend(chain(branches, body));
                return Ok(());
            }
            branches.push(Branch { at, source, test: at.all(tests), body });
        }
        let unmatched = [&subject].into_iter().chain(&parts).map(|&local| self.at(node).reset(local)).collect();
        out.extend(chain(branches, unmatched));
        Ok(())
    }
}
