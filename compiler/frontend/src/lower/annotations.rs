//! Annotations: evaluated on demand by an `__annotate__` function, or kept as strings under the future import.

use ruff_python_ast as ast;

use super::unit::Heading;
use super::{At, Lowerer};
use crate::diagnostic::Result;
use crate::hir::{
    CompareOp, DictItem, Expr, ExprKind, Function, Intrinsic, ScopeKind, Stmt, StmtKind, Target, Variable,
};
use crate::scopes::{BlockId, Part, REACHED_ANNOTATIONS};

/// `annotationlib.Format.VALUE_WITH_FAKE_GLOBALS`, the last format that the compiler's own functions support.
const LAST_FORMAT: usize = 2;

impl<'a> Lowerer<'a> {
    pub fn annotated_assignment(&mut self, node: &'a ast::StmtAnnAssign, out: &mut Vec<Stmt>) -> Result<()> {
        let at = self.at(node);
        if let Some(value) = self.optional(&node.value)? {
            out.push(at.store(self.target(&node.target)?, value));
        } else if !node.target.is_name_expr() {
            let operands = match self.single_target(&node.target)? {
                Target::Attribute { object, .. } => vec![object],
                Target::Item { object, key, .. } => vec![object, key],
                Target::Variable(_) | Target::Unpack { .. } => Vec::new(),
            };
            out.extend(operands.into_iter().map(|operand| at.stmt(StmtKind::Expr(operand))));
        }
        if self.block().kind.is_function_like() {
            return Ok(());
        }
        self.unit.has_annotations = true;
        let Some(name) = node.target.as_name_expr().filter(|_| node.simple) else { return Ok(()) };
        let name = self.mangled(&name.id);
        if self.table.future.annotations {
            let entry =
                Target::Item { object: at.load(self.variable("__annotations__")), key: at.str(&name), at: at.0 };
            out.push(at.store(entry, self.annotation(&node.annotation)?));
        } else {
            if let Some(reached) = self.reached_annotations(self.unit.context.block) {
                out.push(at.run(Intrinsic::SetAdd, [at.load(reached), at.int(self.unit.deferred.len())]));
            }
            self.unit.deferred.push((name, &node.annotation));
        }
        Ok(())
    }

    /// The set of the numbers of those annotations of `owner` that have run, if it keeps one.
    fn reached_annotations(&mut self, owner: BlockId) -> Option<Variable> {
        self.table[owner].tracks_annotations.then(|| match owner {
            BlockId::MODULE => Variable::Global(REACHED_ANNOTATIONS.to_owned()),
            class => self.owned(class, REACHED_ANNOTATIONS),
        })
    }

    /// Makes what the annotated assignments of a module or class write to. Its body has been lowered.
    pub fn annotation_storage(&mut self, at: At) -> Vec<Stmt> {
        let empty_set = at.expr(ExprKind::Set(Vec::new()));
        if !(self.table.future.annotations && self.unit.has_annotations) {
            let reached = self.reached_annotations(self.unit.context.block);
            return Vec::from_iter(reached.map(|reached| at.assign(reached, empty_set)));
        }
        // A module has this name even when nothing uses it.
        let is_module = self.unit.context.block == BlockId::MODULE;
        let mut storage = Vec::from_iter(is_module.then(|| at.assign(self.variable(REACHED_ANNOTATIONS), empty_set)));
        let create = at.assign(self.variable("__annotations__"), at.expr(ExprKind::Dict(Vec::new())));
        let is_missing =
            at.compare(at.str("__annotations__"), CompareOp::NotIn, at.intrinsic(Intrinsic::Namespace, []));
        storage.push(if self.has_namespace() { at.when(is_missing, vec![create]) } else { create });
        storage
    }

    /// The `__annotate__` of a module or class whose body has been lowered.
    pub fn variable_annotations(&mut self, owner: BlockId, at: At) -> Result<Option<Expr>> {
        let Some(block) = self.table[owner].annotations else { return Ok(None) };
        let deferred = std::mem::take(&mut self.unit.deferred);
        let function = self.evaluator(Heading::new(block, "__annotate__", at), "format", |this| {
            let Some(reached) = this.reached_annotations(owner) else { return this.annotation_dict(deferred, at) };
            let found = this.temporary("annotations");
            let mut body = vec![at.assign(found, at.expr(ExprKind::Dict(Vec::new())))];
            for (number, (name, annotation)) in deferred.into_iter().enumerate() {
                let at = this.at(annotation);
                let add = at.run(Intrinsic::DictInsert, [at.load(found), at.str(&name), this.annotation(annotation)?]);
                body.push(at.when(at.compare(at.int(number), CompareOp::In, at.load(reached.clone())), vec![add]));
            }
            Ok(at.block(body, at.take(found)))
        })?;
        Ok(Some(at.function(function)))
    }

    pub fn signature_annotations(&mut self, node: &'a ast::StmtFunctionDef) -> Result<Option<Expr>> {
        let at = self.at(&node.name);
        // CPython lists the positional-only parameters after the other positional ones.
        let mut parameters: Vec<_> = node.parameters.iter().collect();
        let (only, others) = (node.parameters.posonlyargs.len(), node.parameters.args.len());
        parameters[..only + others].rotate_left(only);
        let mut annotations: Vec<_> = parameters
            .into_iter()
            .filter_map(|parameter| Some((self.mangled(parameter.name()), parameter.annotation()?)))
            .collect();
        annotations.extend(node.returns.as_deref().map(|annotation| ("return".to_owned(), annotation)));
        if annotations.is_empty() {
            return Ok(None);
        }
        let heading = Heading::new(self.table.block_of(node, Part::Signature), "__annotate__", at);
        let qualname = format!("{}.__annotate__", self.qualname(&node.name, ScopeKind::Function));
        let function = self.evaluator(heading, "format", |this| {
            this.unit.scope.qualname = qualname;
            this.annotation_dict(annotations, at)
        })?;
        Ok(Some(at.function(function)))
    }

    fn annotation_dict(&mut self, annotations: Vec<(String, &'a ast::Expr)>, at: At) -> Result<Expr> {
        let pair = |(name, annotation): (String, _)| Ok(DictItem::Pair(at.str(&name), self.annotation(annotation)?));
        Ok(at.expr(ExprKind::Dict(annotations.into_iter().map(pair).collect::<Result<_>>()?)))
    }

    fn annotation(&mut self, node: &'a ast::Expr) -> Result<Expr> {
        if self.table.future.annotations { Ok(self.at(node).str(&self.unparse(node)?)) } else { self.type_expr(node) }
    }

    /// As a type, `*Ts` stands for the one item of `Ts`.
    pub fn type_expr(&mut self, node: &'a ast::Expr) -> Result<Expr> {
        let ast::Expr::Starred(star) = node else { return self.expr(node) };
        let (at, item) = (self.at(node), self.temporary("unpacked"));
        Ok(at.block(vec![at.unpack(&[item], None, self.expr(&star.value)?)], at.take(item)))
    }

    /// A function of one of `annotationlib`'s formats, which gives `value`.
    pub fn evaluator(
        &mut self,
        heading: Heading,
        parameter: &str,
        value: impl FnOnce(&mut Self) -> Result<Expr>,
    ) -> Result<Function> {
        let at = At::line(heading.header_line);
        self.scope(heading, |this| {
            let format = this.hidden_parameter(parameter);
            this.unit.scope.parameters.positional_only = 1;
            let refuse = at.raise(at.intrinsic(Intrinsic::NotImplementedError, []));
            let check = at.when(at.compare(at.load(format), CompareOp::Gt, at.int(LAST_FORMAT)), vec![refuse]);
            Ok(vec![check, at.give(value(this)?)])
        })
    }
}
