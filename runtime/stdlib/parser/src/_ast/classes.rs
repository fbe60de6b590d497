//! Makes a class for each line of `grammar.txt`.
//!
//! A line is a name, with its fields in brackets. An indented one derives from the last that is not. After a field's
//! type, `?` means optional and `*` a list. `@` gives nodes a position, and `@?` one whose end is optional.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use ophid_runtime::prelude::*;
use ophid_runtime::types::class::{TYPE, generic_alias};
use ophid_runtime::types::str::{STR, intern};
use ophid_runtime::types::{int::INT, list::LIST, object::OBJECT};

use super::node::{AST, Node};

pub fn position_names() -> [&'static Obj<Str>; 4] {
    [name!("lineno"), name!("col_offset"), name!("end_lineno"), name!("end_col_offset")]
}

pub struct Kind {
    pub class: Obj<Class>,
    pub fields: Vec<Field>,
    /// An abstract class has alternatives, and no fields.
    pub is_abstract: bool,
    pub has_position: bool,
    shared: OnceCell<Value>,
}

impl Kind {
    /// The one instance that stands for an operator or a context in every tree.
    pub fn shared(&self) -> PyResult {
        if let Some(instance) = self.shared.get() {
            return Ok(instance.clone());
        }
        let instance = Obj::with_class(&self.class, Node)?;
        Ok(self.shared.get_or_init(|| instance.into()).clone())
    }
}

pub struct Field {
    pub name: Obj<Str>,
    /// The name of a class of nodes, or `identifier`, `string`, `int` or `constant`.
    pub holds: &'static str,
    pub is_list: bool,
    /// It, or each of its items, may be `None`.
    pub is_optional: bool,
}

pub type Kinds = BTreeMap<&'static str, Kind>;

pub fn all() -> PyResult<&'static Kinds> {
    static KINDS: Lazy<Kinds> = Lazy::new();
    if let Some(kinds) = KINDS.peek() {
        return Ok(kinds);
    }
    let kinds = create()?;
    Ok(KINDS.get(|| kinds))
}

fn create() -> PyResult<Kinds> {
    let (mut kinds, mut family, mut has_position) = (Kinds::new(), AST.class().clone(), false);
    let mut lines = include_str!("grammar.txt").lines();
    while let Some(line) = lines.next() {
        let (signature, position) = line.split_once(" @").map_or((line.trim(), None), |(head, end)| (head, Some(end)));
        let (name, fields) = signature.split_once('(').unwrap_or((signature, ""));
        let fields: Vec<_> = fields.trim_end_matches(')').split(", ").filter_map(field).collect();
        let alternatives: Vec<_> = lines.clone().map_while(|next| next.strip_prefix(' ')).collect();
        let is_derived = line.starts_with(' ');
        let is_abstract = !is_derived && !alternatives.is_empty();
        let doc = if is_abstract { format!("{name} = {}", listing(name, &alternatives)) } else { signature.to_owned() };

        let namespace = namespace(&fields, doc);
        if !is_derived {
            let attributes = position.iter().flat_map(|_| position_names()).map(Obj::to_value);
            namespace.set_name(name!("_attributes"), Tuple::from_vec(attributes.collect()).into());
        }
        if position == Some("?") {
            position_names()[2..].iter().for_each(|name| namespace.set_name(name, Value::NONE));
        }
        let bases = Tuple::of([if is_derived { &family } else { AST.class() }.to_value()]);
        let class = ops::call(TYPE.class().as_value(), [&name.into(), bases.as_value(), namespace.as_value()])?;
        let class: Obj<Class> = class.into_obj().map_err(|_| error!(SystemError, "type() gave no class"))?;
        if !is_derived {
            (family, has_position) = (class.clone(), position.is_some());
        }
        kinds.insert(name, Kind { class, fields, is_abstract, has_position, shared: OnceCell::new() });
    }
    kinds.values().filter(|kind| !kind.is_abstract).try_for_each(|kind| annotate(kind, &kinds))?;
    Ok(kinds)
}

fn field(declaration: &'static str) -> Option<Field> {
    let (holds, name) = declaration.split_once(' ')?;
    let (is_list, is_optional) = (holds.ends_with('*'), holds.contains('?'));
    Some(Field { name: intern::text(name), holds: holds.trim_end_matches(['?', '*']), is_list, is_optional })
}

fn listing(name: &str, alternatives: &[&str]) -> String {
    let has_fields = alternatives.iter().any(|alternative| alternative.contains('('));
    alternatives.join(&if has_fields { format!("\n{} | ", " ".repeat(name.len())) } else { " | ".to_owned() })
}

fn namespace(fields: &[Field], doc: String) -> Obj<Dict> {
    let (namespace, names) = (Dict::new(), Tuple::from_vec(fields.iter().map(|field| field.name.to_value()).collect()));
    namespace.set_name(name!("_fields"), names.to_value());
    namespace.set_name(name!("__match_args__"), names.into());
    namespace.set_name(name!("__module__"), "ast".into());
    namespace.set_name(name!("__doc__"), doc.into());
    for field in fields.iter().filter(|field| field.is_optional && !field.is_list) {
        namespace.set_name(&field.name, Value::NONE);
    }
    namespace
}

fn annotate(kind: &Kind, kinds: &Kinds) -> PyResult<()> {
    let types = Dict::new();
    for field in &kind.fields {
        let one = match field.holds {
            "identifier" | "string" => STR.class(),
            "int" => INT.class(),
            "constant" => OBJECT.class(),
            node => &kinds[node].class,
        };
        let annotation = match field {
            Field { is_list: true, .. } => generic_alias(LIST.class(), one.as_value())?,
            Field { is_optional: true, .. } => ops::binary(BinaryOp::Or, one.as_value(), &Value::NONE)?,
            _ => one.to_value(),
        };
        types.set_name(&field.name, annotation);
    }
    ops::set_attr(kind.class.as_value(), name!("_field_types"), types.as_value())?;
    ops::set_attr(kind.class.as_value(), name!("__annotations__"), types.as_value())
}
