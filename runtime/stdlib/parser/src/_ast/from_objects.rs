//! From Python objects to the front end's trees. Checks that each field holds what the grammar says.

use ophid_frontend::MAX_NESTING;
use ophid_frontend::hir::Constant;
use ophid_frontend::tree::{Item, Node, Position};
use ophid_runtime::exec::stack;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;
use ophid_runtime::types::complex::Complex;
use ophid_runtime::types::float;
use ophid_runtime::types::int::IntRef;

use super::classes::{self, Field, Kind, position_names};

/// `expected` names the class of the root.
pub fn root(object: &Value, expected: &'static str) -> PyResult<Node> {
    if !object.class().is_subclass(&classes::all()?[expected].class) {
        fail!(TypeError, "expected {expected} node, got {}", object.class().name());
    }
    node(object, expected, 0)
}

fn deeper(depth: usize) -> PyResult<usize> {
    stack::check(" during compilation")?;
    if depth == MAX_NESTING {
        fail!(RecursionError, "maximum recursion depth exceeded during compilation");
    }
    Ok(depth + 1)
}

/// The class of the grammar that `object` is an instance of, among the alternatives of `family`.
fn kind_of(object: &Value, family: &'static str) -> PyResult<(&'static str, &'static Kind)> {
    let kinds = classes::all()?;
    let wanted = &kinds[family];
    if !wanted.is_abstract {
        return Ok((family, wanted));
    }
    let known = |class: &Value| {
        let class = class.downcast::<Class>()?;
        let (name, kind) = kinds.get_key_value(class.name().as_str()?)?;
        (kind.class.is(class) && !kind.is_abstract && class.is_subclass(&wanted.class)).then_some((*name, kind))
    };
    match object.class().mro().iter().find_map(known) {
        Some(found) => Ok(found),
        None => fail!(TypeError, "expected some sort of {family}, but got {}", ops::repr(object)?),
    }
}

fn node(object: &Value, family: &'static str, depth: usize) -> PyResult<Node> {
    let (depth, (name, kind)) = (deeper(depth)?, kind_of(object, family)?);
    let position = kind.has_position.then(|| position(object, family)).transpose()?;
    let fields = kind.fields.iter().map(|each| field(object, name, each, depth)).collect::<PyResult<Vec<_>>>()?;
    if name == "Constant"
        && let Some(complex) = ops::get_attr(object, name!("value"))?.exact::<Complex>()
        && complex.real.to_bits() != 0
    {
        // A literal is real or imaginary.
        let node = |kind, fields| Item::Node(Node { kind, position, fields });
        let parts = [Constant::Float(complex.real), Constant::Imaginary(-complex.imag)];
        let [real, imag] = parts.map(|part| node("Constant", vec![Item::Constant(part)]));
        return Ok(Node { kind: "BinOp", position, fields: vec![real, node("Sub", Vec::new()), imag] });
    }
    Ok(Node { kind: name, position, fields })
}

fn position(object: &Value, family: &str) -> PyResult<Position> {
    let number = |name: &Obj<Str>, default: Option<i32>| match (ops::find_attr(object, name)?, default) {
        (Some(value), _) if !value.is_none() || default.is_none() => int(&value),
        (_, Some(default)) => Ok(default),
        _ => fail!(TypeError, "required field \"{name}\" missing from {family}"),
    };
    let [line, column, end_line, end_column] = position_names();
    let (line, column) = (number(line, None)?, number(column, None)?);
    let (end_line, end_column) = (number(end_line, Some(line))?, number(end_column, Some(column))?);
    if line > end_line || line < 0 && end_line != line {
        fail!(ValueError, "AST node line range ({line}, {end_line}) is not valid");
    } else if column.min(end_column) < 0 && column != end_column {
        fail!(
            ValueError,
            "AST node column range ({column}, {end_column}) for line range ({line}, {end_line}) is not valid"
        );
    } else if line == end_line && column > end_column {
        fail!(ValueError, "line {line}, column {column}-{end_column} is not a valid range");
    }
    let [line, column, end_line, end_column] = [line, column, end_line, end_column].map(|number| number.max(0) as u32);
    Ok(Position { line, column, end_line, end_column })
}

fn int(value: &Value) -> PyResult<i32> {
    let Some(int) = IntRef::of(value) else { fail!(ValueError, "invalid integer value: {}", ops::repr(value)?) };
    let small = int.to_i64().and_then(|int| int.try_into().ok());
    small.ok_or_else(|| error!(OverflowError, "Python int too large to convert to C int"))
}

fn field(object: &Value, owner: &str, field: &Field, depth: usize) -> PyResult<Item> {
    let name = &field.name;
    match ops::find_attr(object, name)? {
        None if field.is_list => Ok(Item::List(Vec::new())),
        None if field.is_optional => Ok(Item::Missing),
        None => fail!(TypeError, "required field \"{name}\" missing from {owner}"),
        Some(value) if field.is_list => {
            let Some(list) = value.downcast::<List>() else {
                fail!(TypeError, "{owner} field \"{name}\" must be a list, not a {}", value.class().name())
            };
            list.to_vec().iter().map(|each| item(each, field.holds, depth)).collect::<PyResult<_>>().map(Item::List)
        }
        Some(value) => match item(&value, field.holds, depth)? {
            Item::Missing if !field.is_optional => fail!(ValueError, "field '{name}' is required for {owner}"),
            item => Ok(item),
        },
    }
}

fn item(value: &Value, holds: &'static str, depth: usize) -> PyResult<Item> {
    Ok(match holds {
        "constant" => Item::Constant(constant(value, depth)?),
        _ if value.is_none() => Item::Missing,
        "int" => Item::Constant(Constant::Int(int(value)?.into())),
        "identifier" | "string" => match value.exact::<Str>() {
            Some(text) => Item::Name(text.to_utf8()?.to_owned()),
            None => fail!(TypeError, "AST {holds} must be of type str"),
        },
        family => Item::Node(node(value, family, depth)?),
    })
}

fn constant(value: &Value, outer: usize) -> PyResult<Constant> {
    Ok(match value {
        _ if value.is_none() => Constant::None,
        _ if value.is(&Value::ELLIPSIS) => Constant::Ellipsis,
        _ if let Some(truth) = value.as_bool() => Constant::Bool(truth),
        _ if let Some(int) = IntRef::exact(value) => match int.to_i64() {
            Some(small) => Constant::Int(small),
            None => Constant::BigInt(int.to_prefixed("0x", 16)?.to_string()),
        },
        _ if let Some(float) = float::exact(value) => Constant::Float(float),
        _ if let Some(complex) = value.exact::<Complex>() => Constant::Imaginary(complex.imag),
        _ if let Some(text) = value.exact::<Str>() => Constant::Str(text.as_bytes().into()),
        _ if let Some(bytes) = value.exact::<Bytes>() => Constant::Bytes(bytes.as_slice().into()),
        _ if let Some(items) = value.exact::<Tuple>() => {
            if items.iter().any(|item| item.exact::<Complex>().is_some_and(|complex| complex.real.to_bits() != 0)) {
                fail!(NotImplementedError, "a tuple in a Constant cannot hold a complex number with a real part");
            }
            let depth = deeper(outer)?;
            Constant::Tuple(items.iter().map(|item| constant(item, depth)).collect::<PyResult<_>>()?)
        }
        _ => fail!(TypeError, "got an invalid type in Constant: {}", value.class().name()),
    })
}
