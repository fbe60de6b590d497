//! `class`: a call of the class builder with the body as a function.

use ruff_python_ast as ast;

use super::functions::decorate;
use super::unit::Heading;
use super::{At, Lowerer};
use crate::diagnostic::Result;
use crate::hir::{Argument, Expr, ExprKind, Intrinsic, Stmt, Variable};
use crate::scopes::{CLASS_CELL, NAMESPACE_CELL, Part, TYPE_PARAMETERS};

impl<'a> Lowerer<'a> {
    pub fn class_definition(&mut self, node: &'a ast::StmtClassDef) -> Result<Stmt> {
        let at = self.at(node).definition(self.source.position(&node.name));
        let decorators = self.decorators(&node.decorator_list)?;
        let class = match &node.type_params {
            None => self.class(node)?,
            Some(parameters) => self.generic(parameters, &node.name, Vec::new(), |this, _, parameters| {
                Ok(vec![at.assign(this.variable(TYPE_PARAMETERS), parameters), at.give(this.class(node)?)])
            })?,
        };
        Ok(at.assign(self.variable(&node.name), decorate(class, decorators)))
    }

    fn class(&mut self, node: &'a ast::StmtClassDef) -> Result<Expr> {
        let at = self.at(node).definition(self.source.position(&node.name));
        let heading = Heading::new(self.table.block_of(node, Part::Body), &node.name, at);
        let body =
            self.scope(Heading { first_line: self.source.line(node), ..heading }, |this| this.class_body(node))?;
        let mut arguments = vec![Argument::Positional(at.function(body)), Argument::Positional(at.str(&node.name))];
        arguments.extend(self.positional_arguments(node.bases())?);
        if node.type_params.is_some() {
            let parameters = at.load(self.variable(TYPE_PARAMETERS));
            arguments.push(Argument::Positional(at.intrinsic(Intrinsic::GenericBase, [parameters])));
        }
        arguments.extend(self.keyword_arguments(node.keywords())?);
        Ok(at.expr(ExprKind::Call { callee: at.intrinsic(Intrinsic::ClassBuilder, []).into(), arguments }))
    }

    fn class_body(&mut self, node: &'a ast::StmtClassDef) -> Result<Vec<Stmt>> {
        let at = self.at(node);
        let class = self.unit.context.block;
        let mut body = vec![
            define(at, "__module__", at.load(Variable::Name("__name__".to_owned()))),
            define(at, "__qualname__", at.str(&self.unit.scope.qualname)),
            define(at, "__firstlineno__", at.int(at.0.line as usize)),
        ];
        if node.type_params.is_some() {
            body.push(define(at, "__type_params__", at.load(self.variable(TYPE_PARAMETERS))));
        }
        if self.block().captured.contains(NAMESPACE_CELL) {
            body.push(at.assign(self.slot(class, NAMESPACE_CELL), at.intrinsic(Intrinsic::Namespace, [])));
        }

        let (doc, rest) = self.split_docstring(&node.body);
        let statements = self.body(rest)?;
        body.extend(self.annotation_storage(at));
        body.extend(doc.map(|doc| self.assign_docstring(doc)));
        body.extend(statements);

        let at = at.unseen();
        body.extend(self.variable_annotations(class, at)?.map(|annotate| define(at, "__annotate_func__", annotate)));
        let attributes = at.tuple(self.unit.static_attributes.iter().map(|name| at.str(name)));
        body.push(define(at, "__static_attributes__", attributes));
        body.extend(self.offered_cell(NAMESPACE_CELL, at).map(|cell| define(at, "__classdictcell__", cell)));
        if let Some(cell) = self.offered_cell(CLASS_CELL, at) {
            body.extend([define(at, "__classcell__", cell.clone()), at.give(cell)]);
        }
        Ok(body)
    }

    /// A cell for `type.__new__` to fill, if anything inside the class uses it.
    fn offered_cell(&mut self, name: &str, at: At) -> Option<Expr> {
        self.block().captured.contains(name).then(|| at.expr(ExprKind::Cell(self.cell(self.unit.context.block, name))))
    }
}

fn define(at: At, name: &str, value: Expr) -> Stmt {
    at.assign(Variable::Name(name.to_owned()), value)
}
