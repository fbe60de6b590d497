//! The functions through which `ssl` loads what Windows trusts.

use ophid_runtime::codecs::Name;
use ophid_runtime::os::failure;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;
use ophid_runtime::types::set::FROZENSET;

use crate::os::{self, Stored};

fn content(stored: &Stored) -> (Value, Value) {
    let encoding = match stored.encoding {
        0x1 => "x509_asn".into(),
        0x1_0000 => "pkcs_7_asn".into(),
        other => other.into(),
    };
    (Bytes::from_slice(&stored.bytes).into(), encoding)
}

#[builtins("_ssl")]
pub mod functions {
    use super::*;

    /// The certificates in a store such as "ROOT" or "CA", each with its encoding and what it is trusted for.
    #[def("enum_certificates(store_name)")]
    fn certificates(Name(store): Name) -> PyResult<Vec<Value>> {
        let describe = |stored: Stored| {
            let (bytes, encoding) = content(&stored);
            let purposes = stored.purposes.map(|all| all.into_iter().map(Value::from).collect::<Vec<_>>());
            let trust =
                purposes.map_or(Ok(Value::TRUE), |all| ops::call(FROZENSET.class().as_value(), [&all.into()]))?;
            Ok((bytes, encoding, trust).into())
        };
        os::certificates(store).map_err(failure)?.into_iter().map(describe).collect()
    }

    /// The revocation lists in a store, each with its encoding.
    #[def("enum_crls(store_name)")]
    fn revocation_lists(Name(store): Name) -> PyResult<Vec<Value>> {
        Ok(os::revocation_lists(store).map_err(failure)?.iter().map(|stored| content(stored).into()).collect())
    }
}
