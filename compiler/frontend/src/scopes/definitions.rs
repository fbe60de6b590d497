//! The blocks of functions, classes, annotations and type parameters.

use std::rc::Rc;

use ruff_python_ast::visitor::Visitor;
use ruff_python_ast::{self as ast, Expr, TypeParam};
use ruff_text_size::{Ranged, TextRange};

use super::collect::Collector;
use super::{BlockId, BlockKind, NAMESPACE_CELL, Part, Privacy, REACHED_ANNOTATIONS, TYPE_PARAMETERS};

pub(super) const ANNOTATION: BlockKind = BlockKind::Annotation("an annotation");

impl Collector {
    pub fn function(&mut self, node: &ast::StmtFunctionDef) {
        self.bind(&node.name, &node.name);
        self.defaults(&node.parameters);
        node.decorator_list.iter().for_each(|decorator| self.visit_decorator(decorator));
        let around = self.type_parameters(node.type_params.as_deref(), node.name.range, None);
        self.inside(around, |this| {
            let annotations = node.parameters.iter().filter_map(|parameter| parameter.annotation());
            let mut annotations = annotations.chain(node.returns.as_deref()).peekable();
            if annotations.peek().is_some() {
                let signature = this.add_block(ANNOTATION, node, Part::Signature);
                this.table[signature].evaluated = !this.table.future.annotations;
                this.inside(signature, |this| annotations.for_each(|annotation| this.visit_expr(annotation)));
            }
            let kind = if node.is_async { BlockKind::AsyncFunction } else { BlockKind::Function };
            let body = this.add_block(kind, node, Part::Body);
            this.table[body].name = node.name.range;
            this.inside(body, |this| {
                this.parameters(&node.parameters);
                this.visit_body(&node.body);
            });
        });
    }

    pub fn lambda(&mut self, node: &ast::ExprLambda) {
        node.parameters.iter().for_each(|parameters| self.defaults(parameters));
        let body = self.add_block(BlockKind::Function, node, Part::Body);
        self.inside(body, |this| {
            node.parameters.iter().for_each(|parameters| this.parameters(parameters));
            this.visit_expr(&node.body);
        });
    }

    fn defaults(&mut self, parameters: &ast::Parameters) {
        parameters.iter().filter_map(|parameter| parameter.default()).for_each(|default| self.visit_expr(default));
    }

    fn parameters(&mut self, parameters: &ast::Parameters) {
        let named = parameters.iter_non_variadic_params().map(|parameter| &parameter.parameter);
        for ast::Parameter { name, .. } in named.chain(parameters.vararg.as_deref()).chain(parameters.kwarg.as_deref())
        {
            let symbol = self.bind(name, name);
            symbol.assigned = false;
            if std::mem::replace(&mut symbol.parameter, true) {
                self.fail(format!("duplicate argument '{name}' in function definition"), name);
            }
        }
    }

    pub fn class(&mut self, node: &ast::StmtClassDef) {
        self.bind(&node.name, &node.name);
        node.decorator_list.iter().for_each(|decorator| self.visit_decorator(decorator));
        let around = self.type_parameters(node.type_params.as_deref(), node.name.range, Some(&node.name));
        self.inside(around, |this| {
            node.arguments.iter().for_each(|arguments| this.visit_arguments(arguments));
            let body = this.add_block(BlockKind::Class, node, Part::Body);
            this.table[body].name = node.name.range;
            this.table[body].privacy = Some(Rc::new(Privacy { class: node.name.to_string(), only: None }));
            if node.type_params.is_some() {
                this.bind(TYPE_PARAMETERS, node);
                this.inside(body, |this| this.symbol(TYPE_PARAMETERS).used = true);
            }
            this.inside(body, |this| this.visit_body(&node.body));
        });
    }

    pub fn type_alias(&mut self, node: &ast::StmtTypeAlias) {
        self.visit_expr(&node.name);
        let around = self.type_parameters(node.type_params.as_deref(), node.name.range(), None);
        self.inside(around, |this| this.lazy(&node.value, node.name.range(), "a type alias"));
    }

    /// Gives the block in which the rest of the definition stands.
    fn type_parameters(
        &mut self,
        parameters: Option<&ast::TypeParams>,
        name: TextRange,
        class: Option<&str>,
    ) -> BlockId {
        let Some(parameters) = parameters else { return self.at.block };
        let kind = BlockKind::Annotation("the definition of a generic");
        let block = self.add_block(kind, parameters, Part::TypeParameters);
        self.table[block].name = name;
        if let Some(class) = class {
            let only = Some(parameters.iter().map(|parameter| parameter.name().to_string()).collect());
            self.table[block].privacy = Some(Rc::new(Privacy { class: class.to_owned(), only }));
        }
        self.inside(block, |this| parameters.iter().for_each(|parameter| this.type_parameter(parameter)));
        block
    }

    fn type_parameter(&mut self, parameter: &TypeParam) {
        let name = parameter.name();
        if std::mem::replace(&mut self.bind(name, name).type_parameter, true) {
            self.fail(format!("duplicate type parameter '{name}'"), parameter);
        }
        if name == NAMESPACE_CELL {
            self.fail(format!("reserved name '{name}' cannot be used for type parameter"), parameter);
        }
        if let TypeParam::TypeVar(ast::TypeParamTypeVar { bound: Some(bound), .. }) = parameter {
            self.lazy(
                bound,
                name.range,
                if bound.is_tuple_expr() { "a TypeVar constraint" } else { "a TypeVar bound" },
            );
        }
        if let Some(default) = parameter.default() {
            let description = match parameter {
                TypeParam::TypeVar(_) => "a TypeVar default",
                TypeParam::TypeVarTuple(_) => "a TypeVarTuple default",
                TypeParam::ParamSpec(_) => "a ParamSpec default",
            };
            self.lazy(default, name.range, description);
        }
    }

    fn lazy(&mut self, value: &Expr, name: TextRange, description: &'static str) {
        let block = self.add_block(BlockKind::Annotation(description), value, Part::Lazy);
        self.table[block].name = name;
        self.inside(block, |this| this.visit_expr(value));
    }

    pub fn annotated_assignment(&mut self, node: &ast::StmtAnnAssign) {
        match &*node.target {
            Expr::Name(name) if node.simple => self.annotated_name(name),
            Expr::Name(name) if node.value.is_none() => self.refuse_debug(&name.id, name),
            target => self.visit_expr(target),
        }
        let kind = self.block().kind;
        let evaluated = node.simple && !kind.is_function_like() && !self.table.future.annotations;
        let block = match self.block().annotations {
            Some(shared) if evaluated => shared,
            _ => self.add_block(ANNOTATION, node, Part::Signature),
        };
        self.table[block].evaluated = evaluated;
        if evaluated {
            self.block().annotations = Some(block);
            // A module's annotations may be asked for while it is still running.
            if kind == BlockKind::Module || self.at.in_branch {
                self.block().tracks_annotations = true;
                self.inside(block, |this| this.symbol(REACHED_ANNOTATIONS).used = true);
            }
        }
        self.inside(block, |this| this.visit_expr(&node.annotation));
        node.value.iter().for_each(|value| self.visit_expr(value));
    }

    fn annotated_name(&mut self, name: &ast::ExprName) {
        let symbol = self.bind(&name.id, name.range());
        symbol.annotated = true;
        let declared = if symbol.global { Some("global") } else { symbol.nonlocal.then_some("nonlocal") };
        if let Some(keyword) = declared.filter(|_| self.at.block != BlockId::MODULE) {
            self.fail(format!("annotated name '{}' can't be {keyword}", name.id), name);
        }
    }
}
