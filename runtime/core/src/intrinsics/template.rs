//! Template string literals.

use crate::exec::Frame;
use crate::prelude::*;
use crate::types::template::{Interpolation, Template};

pub fn template(_: &Frame, strings: &Value, fields: &Value) -> PyResult {
    let interpolation = |field: PyResult| {
        let mut parts = [Value::NONE; 4];
        ops::unpack(&field?, &mut parts)?;
        let [value, expression, conversion, format_spec] = parts;
        Ok(Value::new(Interpolation { value, expression, conversion, format_spec }))
    };
    let interpolations = ops::items(fields)?.map(interpolation).collect::<PyResult<_>>()?;
    Ok(Template::create(ops::to_vec(strings)?, interpolations))
}
