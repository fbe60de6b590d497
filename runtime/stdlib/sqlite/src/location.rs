//! Leads SQLite, which knows nothing of the virtual folders, to the database that a program names.

use std::ffi::CString;

use ophid_runtime::os::bundle::{self, Item};
use ophid_runtime::os::{copies, path};
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;
use percent_encoding::{NON_ALPHANUMERIC, percent_decode, percent_encode};

/// The path in a `file:` URI, and its query.
fn split_uri(uri: &[u8]) -> Option<(Vec<u8>, &[u8])> {
    let rest = uri.strip_prefix(b"file:")?;
    let rest = rest.strip_prefix(b"//localhost").or_else(|| rest.strip_prefix(b"//")).unwrap_or(rest);
    // A drive follows the slash that ends the host.
    let rest = if cfg!(windows) && matches!(rest, [b'/', _, b':', ..]) { &rest[1..] } else { rest };
    let mut parts = rest.split(|byte| *byte == b'#').next()?.splitn(2, |byte| *byte == b'?');
    Some((percent_decode(parts.next()?).collect(), parts.next().unwrap_or_default()))
}

/// What to open, and whether that is a URI.
///
/// An embedded database is read-only, since changes to its copy would be lost. So a real one behind it comes first.
pub fn resolve(name: &Value, is_uri: bool) -> PyResult<(CString, bool)> {
    let (unchanged, native) = (path::resolve(name)?, path::native(name)?);
    let uri = split_uri(&native).filter(|(file, _)| is_uri && !file.contains(&0));
    let (file, query) = uri.clone().unwrap_or((native.clone(), b""));
    let named = Value::from(Bytes::from_slice(&file));
    let real = path::resolve(&named)?;
    let (file, query) = match bundle::find(&named)? {
        Some(Item::File(_)) if !path::exists(&real) => (copies::for_reading(&named)?, &b"mode=ro&immutable=1"[..]),
        _ => {
            bundle::prepare_to_create(&named)?;
            if uri.is_none() || real.as_bytes() == file {
                return Ok((unchanged, is_uri));
            }
            (real, query)
        }
    };
    let uri = [format!("file:{}?", percent_encode(file.as_bytes(), NON_ALPHANUMERIC)).as_bytes(), query].concat();
    Ok((CString::new(uri).unwrap_or(unchanged), true))
}
