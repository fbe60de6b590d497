//! The exceptions of `ssl`, with the reasons that OpenSSL gives, since programs test for those.

use ophid_runtime::prelude::*;
use rustls::{CertificateError, Error, InvalidMessage, PeerIncompatible};

use crate::verify::Refusal;

pub static ERROR: TypeDef = TypeDef::of::<Exception>("ssl.SSLError")
    .doc("An error in TLS.")
    .base(&exc::OSError)
    .members(&[methods::MEMBERS])
    .subclassable();

const fn kind(name: &'static str, doc: &'static str) -> TypeDef {
    TypeDef::of::<Exception>(name).doc(doc).base(&ERROR).subclassable()
}

pub static END_OF_FILE: TypeDef = kind("ssl.SSLEOFError", "The connection ended without a notice of closing.");
pub static SYSTEM_CALL: TypeDef = kind("ssl.SSLSyscallError", "A system call failed beneath TLS.");
pub static VERIFICATION: TypeDef =
    kind("ssl.SSLCertVerificationError", "A certificate was refused.").second_base(&exc::ValueError);
pub static WANT_READ: TypeDef = kind("ssl.SSLWantReadError", "Try again when there is more to read.");
pub static WANT_WRITE: TypeDef = kind("ssl.SSLWantWriteError", "Try again when more can be written.");
pub static ZERO_RETURN: TypeDef = kind("ssl.SSLZeroReturnError", "The connection was closed in good order.");

#[rustfmt::skip]
pub const ALERTS: &[(u8, &str)] = &[
    (0, "CLOSE_NOTIFY"), (10, "UNEXPECTED_MESSAGE"), (20, "BAD_RECORD_MAC"), (22, "RECORD_OVERFLOW"),
    (30, "DECOMPRESSION_FAILURE"), (40, "HANDSHAKE_FAILURE"), (42, "BAD_CERTIFICATE"), (43, "UNSUPPORTED_CERTIFICATE"),
    (44, "CERTIFICATE_REVOKED"), (45, "CERTIFICATE_EXPIRED"), (46, "CERTIFICATE_UNKNOWN"), (47, "ILLEGAL_PARAMETER"),
    (48, "UNKNOWN_CA"), (49, "ACCESS_DENIED"), (50, "DECODE_ERROR"), (51, "DECRYPT_ERROR"), (70, "PROTOCOL_VERSION"),
    (71, "INSUFFICIENT_SECURITY"), (80, "INTERNAL_ERROR"), (90, "USER_CANCELLED"), (100, "NO_RENEGOTIATION"),
    (110, "UNSUPPORTED_EXTENSION"), (111, "CERTIFICATE_UNOBTAINABLE"), (112, "UNRECOGNIZED_NAME"),
    (113, "BAD_CERTIFICATE_STATUS_RESPONSE"), (114, "BAD_CERTIFICATE_HASH_VALUE"), (115, "UNKNOWN_PSK_IDENTITY"),
];

#[builtins("ssl.SSLError")]
mod methods {
    use super::*;

    #[def("__str__(self, /)")]
    fn str(this: &Value) -> PyResult<Obj<Str>> {
        let message = ops::get_attr(this, name!("strerror"))?;
        ops::str(&if message.is_none() { ops::get_attr(this, name!("args"))? } else { message })
    }
}

/// `cause` is the part of OpenSSL that would report it, and the reason.
fn raise(
    class: &'static TypeDef,
    code: i64,
    cause: Option<(&str, &str)>,
    text: &str,
    more: &[(&str, Value)],
) -> Raised {
    let message = cause.map_or_else(|| text.to_owned(), |(library, reason)| format!("[{library}: {reason}] {text}"));
    let (library, reason) = cause.unzip();
    let made = ops::call(class.class().as_value(), [&code.into(), &message.into()]).and_then(|error| {
        for (name, value) in [("library", library.into()), ("reason", reason.into())].iter().chain(more) {
            ops::set_attr(&error, &ophid_runtime::types::str::intern::text(name), value)?;
        }
        Ok(error)
    });
    made.map_or_else(|raised| raised, |error| exceptions::raise_value(&error, &[]))
}

pub fn plain(text: &str) -> Raised {
    raise(&ERROR, 1, None, text, &[])
}

pub fn from_library(library: &str, reason: &str) -> Raised {
    raise(&ERROR, 1, Some((library, reason)), &reason.to_lowercase().replace('_', " "), &[])
}

pub fn because(reason: &str) -> Raised {
    from_library("SSL", reason)
}

/// OpenSSL says no more than the first words, whatever is wrong with a file.
pub fn in_pem(fault: &str) -> Raised {
    raise(&ERROR, 9, None, &format!("[SSL] PEM lib: {fault}"), &[])
}

/// For the argument of a setter.
pub fn undeleted<T>(value: Option<T>) -> PyResult<T> {
    value.ok_or_else(|| error!(AttributeError, "attribute cannot be deleted"))
}

pub fn want_read() -> Raised {
    raise(&WANT_READ, 2, None, "The operation did not complete (read)", &[])
}

pub fn want_write() -> Raised {
    raise(&WANT_WRITE, 3, None, "The operation did not complete (write)", &[])
}

pub fn closed() -> Raised {
    raise(&ZERO_RETURN, 6, None, "TLS/SSL connection has been closed (EOF)", &[])
}

pub fn end_of_file() -> Raised {
    raise(&END_OF_FILE, 8, Some(("SSL", "UNEXPECTED_EOF_WHILE_READING")), "EOF occurred in violation of protocol", &[])
}

pub fn refused(refusal: Refusal, host: &str) -> Raised {
    let message = match refusal {
        Refusal::WrongHost | Refusal::WrongAddress => {
            format!("{}, certificate is not valid for '{host}'.", refusal.message())
        }
        _ => refusal.message().to_owned(),
    };
    let text = format!("certificate verify failed: {message}");
    let details = [("verify_code", refusal.code().into()), ("verify_message", message.into())];
    raise(&VERIFICATION, 1, Some(("SSL", "CERTIFICATE_VERIFY_FAILED")), &text, &details)
}

pub fn from_tls(error: &Error) -> Raised {
    match error {
        Error::InvalidCertificate(CertificateError::BadSignature) => because("BAD_SIGNATURE"),
        Error::AlertReceived(alert) => match (u8::from(*alert), ALERTS.iter().find(|it| it.0 == u8::from(*alert))) {
            (116, _) => because("TLSV13_ALERT_CERTIFICATE_REQUIRED"),
            (..48, Some((_, name))) => because(&format!("SSLV3_ALERT_{name}")),
            (_, Some((_, name))) => because(&format!("TLSV1_ALERT_{name}")),
            (_, None) => plain(&error.to_string()),
        },
        Error::InvalidMessage(InvalidMessage::InvalidContentType | InvalidMessage::UnknownProtocolVersion) => {
            because("WRONG_VERSION_NUMBER")
        }
        Error::NoCertificatesPresented => because("PEER_DID_NOT_RETURN_A_CERTIFICATE"),
        Error::DecryptError => because("DECRYPTION_FAILED_OR_BAD_RECORD_MAC"),
        Error::PeerIncompatible(PeerIncompatible::NoCipherSuitesInCommon) => because("NO_SHARED_CIPHER"),
        Error::PeerIncompatible(PeerIncompatible::NoKxGroupsInCommon) => because("NO_SUITABLE_KEY_SHARE"),
        Error::PeerIncompatible(PeerIncompatible::NoSignatureSchemesInCommon) => {
            because("NO_SHARED_SIGNATURE_ALGORITHMS")
        }
        Error::PeerIncompatible(_) => raise(&ERROR, 1, Some(("SSL", "UNSUPPORTED_PROTOCOL")), &error.to_string(), &[]),
        error => plain(&error.to_string()),
    }
}
