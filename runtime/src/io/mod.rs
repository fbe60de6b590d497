//! Files and streams.

pub mod standard;

use crate::prelude::*;

/// `file.write(text)`
pub fn write_text(file: &Value, text: &Obj<Str>) -> PyResult<()> {
    if file.is(&Value::ELLIPSIS) {
        return std::io::Write::write_all(&mut std::io::stdout(), text.as_bytes()).map_err(crate::os::failure);
    }
    ops::call_method(file, name!("write"), [text.as_value()]).map(drop)
}

/// `file.flush()`
pub fn flush(file: &Value) -> PyResult<()> {
    if file.is(&Value::ELLIPSIS) {
        return std::io::Write::flush(&mut std::io::stdout()).map_err(crate::os::failure);
    }
    ops::call_method(file, name!("flush"), []).map(drop)
}
